"""Stopping and threads. Time limit, gap target and cancellation all end a solve through one flag."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Self, TypeVar

import numpy as np

from lotsmith.result import StopReason

Item = TypeVar("Item")
Answer = TypeVar("Answer")

POLL_SECONDS = 0.02
FIRST_PLAN_GRACE_SECONDS = 0.4


class Stopped(Exception):
    """Unwinds the solver once it has to stop. The plan and the bound live in `Search`, so nothing is lost."""


class Control:
    """Watches the clock and the stop request from a thread of its own, and sets `halt`, which kernels poll."""

    def __init__(self, deadline: float, stop: Callable[[], bool] | None = None, threads: int = 1) -> None:
        self.halt = np.zeros(1, np.uint8)
        self.reason: StopReason | None = None
        self.awaiting_plan = True
        self.on_tick: Callable[[], None] = lambda: None
        self.threads = threads
        self._deadline, self._stop, self._requested_at = deadline, stop, 0.0
        self._interrupts: list[Callable[[], object]] = []
        self._owner, self._failure = threading.current_thread(), list[BaseException]()
        self._finished, self._mapping = threading.Event(), False
        self._watchdog = threading.Thread(target=self._watch, name="lotsmith-watchdog", daemon=True)
        self._pool = ThreadPoolExecutor(max(1, threads - 1), thread_name_prefix="lotsmith")

    def __enter__(self) -> Self:
        self._watchdog.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = 1
        self._pool.shutdown()
        self._finished.set()
        self._watchdog.join()
        if self._failure:
            raise self._failure[0]

    def check(self) -> None:
        """Raise `Stopped` if it is time. Kernel output may be used only after this has passed."""
        if threading.current_thread() is self._owner:
            self._poll()
        if self.halt[0]:
            raise Stopped

    def request(self, reason: StopReason) -> None:
        if self.reason is None:
            self._requested_at, self.reason = time.monotonic(), reason

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    @contextmanager
    def interruptible(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Call `interrupt` again and again after a halt, since OR-Tools forgets one that comes before its solve."""
        self._interrupts.append(interrupt)
        try:
            yield
        finally:
            self._interrupts.remove(interrupt)

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Apply `function` on all threads; the answers keep the order of `items`. Nested calls run in place."""
        if self.threads == 1 or len(items) < 2 or self._mapping:
            return [function(item) for item in items]
        answers: dict[int, Answer] = {}
        waiting = iter(list(enumerate(items)))

        def work() -> None:
            try:
                for position, item in waiting:
                    answers[position] = function(item)
            finally:
                deque(waiting, maxlen=0)  # after a failure, no thread begins another item

        self._mapping = True
        helpers = [self._pool.submit(work) for _ in range(min(self.threads, len(items)) - 1)]
        try:
            work()
        finally:
            wait(helpers)
            self._mapping = False
        for helper in helpers:
            helper.result()
        return [answers[position] for position in range(len(items))]

    def _poll(self) -> None:
        if self.reason is None:
            if self._stop is not None and self._stop():
                self.request("cancelled")
            elif self.seconds_left <= 0:
                self.request("time_limit")
        # A plan a moment late is worth more than none on time.
        if self.reason and not (
            self.awaiting_plan and time.monotonic() < self._requested_at + FIRST_PLAN_GRACE_SECONDS
        ):
            self.halt[0] = 1

    def _watch(self) -> None:
        while not self._finished.wait(POLL_SECONDS):
            try:
                if not self.halt[0]:
                    self._poll()
                if not self.halt[0]:
                    self.on_tick()
            except BaseException as error:
                self._failure.append(error)
                self.halt[0] = 1
            if self.halt[0]:
                for interrupt in list(self._interrupts):
                    interrupt()
