"""The worker's end of the solver process. Threads do the pipes' blocking, so a stuck solver never stalls the worker."""

import queue
import subprocess
import threading
from contextlib import suppress
from typing import IO

import psutil

from app.errors import SetupError
from app.processes import describe_exit, python_module
from app.settings import Settings
from app.store.lifecycle import Claim

START_TRIES = 3


class SolverHandle:
    _idle_mb: float
    """The memory of the process when it became ready; 0 until then."""

    def __init__(self, settings: Settings) -> None:
        self._memory_cap_mb = settings.solve_memory_mb
        self._start()

    def make_ready(self, leaving: threading.Event) -> bool:
        """Wait for a warm, idle process; False if the worker is to leave first.

        A process that has kept much memory is replaced, so that one job's leftovers do not count against the next.
        """
        if self._idle_mb and self.memory_mb() - self._idle_mb > max(50, (self._memory_cap_mb - self._idle_mb) / 8):
            self.close()
        if self._popen.poll() is not None:
            self._start()
        failures = 0
        while not self._idle_mb and not leaving.is_set():
            word, content = self.receive(0.1) or ("", "")
            if word == "ready":
                self._idle_mb = self.memory_mb()
            elif word == "exit" and (failures := failures + 1) == START_TRIES:
                raise SetupError(f"The solver cannot start. {content}")
            elif word == "exit":
                self._start()
        return not leaving.is_set()

    def solve(self, claim: Claim) -> None:
        start = f"start {claim.start}\n" if claim.start else ""
        self._outgoing.put(f'job "{claim.job_id}"\n{start}order {claim.order}\n')

    def ask_to_stop(self) -> None:
        self._outgoing.put("stop null\n")

    def receive(self, seconds: float) -> tuple[str, str] | None:
        """The next message. The last of a process is `exit`, with a sentence on how it ended."""
        try:
            return self._incoming.get(timeout=seconds)
        except queue.Empty:
            return None

    def memory_mb(self) -> float:
        try:
            return self._process.memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def close(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.kill()
        self._popen.wait()

    def _start(self) -> None:
        command = python_module("worker.solver_process")
        self._popen = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._process = psutil.Process(self._popen.pid)
        self._idle_mb = 0.0
        self._incoming: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        self._outgoing: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        threading.Thread(target=_read, args=[self._popen, self._incoming, self._outgoing], daemon=True).start()
        threading.Thread(target=_write, args=[self._popen.stdin, self._outgoing], daemon=True).start()


def _read(
    process: subprocess.Popen[bytes],
    incoming: queue.SimpleQueue[tuple[str, str]],
    outgoing: queue.SimpleQueue[str | None],
) -> None:
    assert process.stdout
    with process.stdout as lines:
        for line in lines:
            if line.endswith(b"\n"):  # Otherwise the process died in the middle of it.
                word, _, content = line.decode().partition(" ")
                incoming.put((word, content))
    incoming.put(("exit", f"The solver process {describe_exit(process.wait())}"))
    outgoing.put(None)


def _write(pipe: IO[bytes], outgoing: queue.SimpleQueue[str | None]) -> None:
    with suppress(BrokenPipeError), pipe:
        for text in iter(outgoing.get, None):
            pipe.write(text.encode())
            pipe.flush()
