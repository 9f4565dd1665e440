"""Starting Lotsmith's own processes, and making sure that none outlives its parent."""

import ctypes
import gc
import signal
import sys

_PR_SET_PDEATHSIG = 1


def python_module(module: str, *arguments: str) -> list[str]:
    """The command that runs `module`. -P keeps a folder named `app` or `worker` in the working folder out of it."""
    return [sys.executable, "-P", "-m", module, *arguments]


def end_with_parent(how: signal.Signals) -> None:
    """Have Linux send `how` to this process once its parent is gone. Other systems have no such call."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how))


def collect_garbage_rarely() -> None:
    """Call once all is imported. By default the collector stalls requests, and doubles the time for a large order."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with status {code}"
    hint = ", as happens when the machine runs out of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
