"""The data folder: its lock, and the record of the processes and sockets that belong to it while it is in use."""

import fcntl
import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from app.errors import SetupError
from app.processes import end_with_parent

RUNTIME_PREFIX = "lotsmith-"
STOP_SECONDS = 15


class FolderInUse(SetupError):
    pass


class DataFolder:
    """A data folder that this process has locked. `runtime` is a short private path for sockets."""

    def __init__(self, path: Path) -> None:
        self.path = path
        base = tempfile.gettempdir()
        self.runtime = Path(tempfile.mkdtemp(prefix=RUNTIME_PREFIX, dir=base if _suits_sockets(base) else "/tmp"))
        self._children: list[tuple[subprocess.Popen[bytes], float, signal.Signals]] = []
        self._urls: dict[str, str] = {}
        self._save()

    def spawn(self, command: Sequence[str], stop: signal.Signals, **options: Any) -> subprocess.Popen[bytes]:
        """Start a process that gets `stop` when the folder is released, or when this process dies.

        It has a session of its own, so that Ctrl-C reaches only this process, which then stops all in order.
        """
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=lambda: end_with_parent(stop),
            **options,
        )
        self._children = [child for child in self._children if child[0].poll() is None]
        self._children.append((process, psutil.Process(process.pid).create_time(), stop))
        self._save()
        return process

    def publish(self, name: str, url: str) -> None:
        """Let other commands on this folder find a running server."""
        self._urls[name] = url
        self._save()

    def release(self) -> None:
        for process, _, stop in reversed(self._children):
            stop_process(process, stop)
        shutil.rmtree(self.runtime, ignore_errors=True)
        _record_file(self.path).unlink(missing_ok=True)

    def _save(self) -> None:
        processes = [[process.pid, born, int(stop)] for process, born, stop in self._children]
        record = {"path": str(self.path), "runtime": str(self.runtime), "processes": processes, **self._urls}
        write_private(_record_file(self.path), json.dumps(record))


@contextmanager
def locked_folder(path: Path) -> Iterator[DataFolder]:
    """Raises `FolderInUse`. The lock is the kernel's, so a crash never leaves it behind."""
    path = path.expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (path / "lock").open("a")
    except OSError as error:
        raise SetupError(f"Cannot use {path} as the data folder: {error.strerror}") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise FolderInUse(f"The data folder {path} is already in use by another Lotsmith") from None
        _clear_leftovers(path)
        folder = DataFolder(path)
        try:
            yield folder
        finally:
            folder.release()


def read_record(path: Path) -> dict[str, Any]:
    try:
        return json.loads(_record_file(path.expanduser()).read_text())
    except (OSError, ValueError):
        return {}


def stop_process(process: subprocess.Popen[bytes], how: signal.Signals) -> None:
    process.send_signal(how)
    try:
        process.wait(STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def write_private(path: Path, text: str) -> None:
    """Replace the file in one step; only its owner can read it."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)


def _record_file(path: Path) -> Path:
    return path / "running.json"


def _suits_sockets(folder: str) -> bool:
    """Short, plain, and reachable by the user that PostgreSQL runs as."""
    plain = len(folder) < 55 and all(each.isascii() and (each.isalnum() or each in "/._-") for each in folder)
    return plain and (os.geteuid() != 0 or all(step.stat().st_mode & 0o001 for step in Path(folder, "x").parents))


def _clear_leftovers(path: Path) -> None:
    """End what a killed run left. A copied folder's record is about another, and a process id may be reused."""
    record = read_record(path)
    if record.get("path") != str(path):
        return
    for pid, born, stop in reversed(record["processes"]):
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            if abs(process.create_time() - born) < 1:
                _end_stranger(process, stop)
    if Path(record["runtime"]).name.startswith(RUNTIME_PREFIX):
        shutil.rmtree(record["runtime"], ignore_errors=True)


def _end_stranger(process: psutil.Process, how: int) -> None:
    """As it is no child of this process, it may stay a zombie, which counts as ended."""
    process.send_signal(how)
    for _ in range(10 * STOP_SECONDS):
        if process.status() == psutil.STATUS_ZOMBIE:
            return
        with suppress(psutil.TimeoutExpired):
            process.wait(0.1)
    process.kill()
