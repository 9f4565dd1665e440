"""Running a solve in a terminal: the progress line, and Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

import lotsmith
from app.cli.terminal import printable
from lotsmith.result import Progress
from lotsmith.wording import amount, gap_percent

PATIENCE_SECONDS = 4.0
LOG_SECONDS = 5.0


def warm_up(console: Console) -> None:
    """Load the solver before the clock starts, and say why if that takes long."""
    notice = "Loading the solver. Its first use on a machine compiles it, which can take a minute or two."
    timer = threading.Timer(PATIENCE_SECONDS, console.print, [notice])
    timer.start()
    try:
        lotsmith.warm_up()
    finally:
        timer.cancel()


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C or TERM sets. A second one has its usual effect."""
    stop = threading.Event()
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def interrupted(*_: object) -> None:
        stop.set()
        restore()

    for number in usual:
        signal.signal(number, interrupted)
    try:
        yield stop
    finally:
        restore()


@contextmanager
def progress_line(console: Console, title: str) -> Iterator[Callable[[Progress], None]]:
    """A callback for `lotsmith.solve`. A terminal gets one line that updates; a log gets a line every few seconds."""
    started = logged = time.monotonic()
    latest = Progress(phase="starting")

    def line() -> Text:
        hint = " | Ctrl-C keeps the best plan" * console.is_terminal
        text = printable(title) + _describe(latest, time.monotonic() - started) + hint
        return Text(text, no_wrap=True, overflow="crop")

    def heard(progress: Progress) -> None:
        nonlocal latest, logged
        latest = progress
        if not console.is_terminal and time.monotonic() - logged >= LOG_SECONDS:
            logged = time.monotonic()
            console.print(line())

    if not console.is_terminal:
        yield heard
        return
    with Live(console=console, get_renderable=line, transient=True, refresh_per_second=5, redirect_stdout=False):
        yield heard


def _describe(progress: Progress, seconds: float) -> str:
    parts = [f"{seconds:.0f} s"]
    if progress.objective is not None:
        parts.append(f"best {amount(progress.objective)}")
    if progress.lower_bound is not None:
        parts.append(f"bound {amount(progress.lower_bound)}")
    if progress.gap is not None:
        parts.append(f"gap {gap_percent(progress.gap)}")
    return " | ".join([*parts, progress.phase])
