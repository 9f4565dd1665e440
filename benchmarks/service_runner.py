"""Real `lotsmith` processes and a client for them, shared by the service benchmark and the tests."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil

from app.embedded.folder import read_record
from app.processes import python_module

LOTSMITH = python_module("app")
FIRST_START_SECONDS = 400
Json = dict[str, Any]
T = TypeVar("T")


def eventually(probe: Callable[[], T | None], seconds: float = 60) -> T:
    """The first answer of `probe` that is true. A server that does not answer counts as 'not yet'."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if answer := probe():
                return answer
        time.sleep(0.05)
    raise TimeoutError(f"Still waiting after {seconds} s")


def environment(settings: Mapping[str, object]) -> dict[str, str]:
    """This process's environment with exactly these Lotsmith settings, given by their names in lower case."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("LOTSMITH_")}
    return inherited | {f"LOTSMITH_{name.upper()}": str(value) for name, value in settings.items()}


class Client(httpx.Client):
    def __init__(self, url: str, key: str | None = None) -> None:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, timeout=90, trust_env=False)

    def fetch(self, path: str, **params: Any) -> Json:
        return self.get(path, params=params).raise_for_status().json()

    def submit(self, order: Json) -> str:
        response = self.post("/v1/jobs", json=order)
        if response.status_code != 202:
            raise RuntimeError(f"Refused with {response.status_code}: {response.text}")
        return response.json()["id"]

    def job(self, job_id: str) -> Json:
        return self.fetch(f"/v1/jobs/{job_id}")

    def job_when(self, job_id: str, wanted: Callable[[Json], object], wait: float = 0) -> Json:
        """Rides out a database that is restarting."""

        def probe() -> Json | None:
            response = self.get(f"/v1/jobs/{job_id}", params={"wait": wait})
            job = response.status_code != 503 and response.raise_for_status().json()
            return job if job and wanted(job) else None

        return eventually(probe, 120)

    def finished(self, job_id: str) -> Json:
        return self.job_when(job_id, lambda job: job["finished_at"], wait=10)

    def result(self, job_id: str) -> Json:
        """The result, once the job has finished."""
        self.finished(job_id)
        return self.fetch(f"/v1/jobs/{job_id}/result")


class Process:
    """A command whose output goes to a file."""

    def __init__(self, command: Sequence[str], log: Path, settings: Mapping[str, object], **options: Any) -> None:
        self.log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(command, env=environment(settings), stdout=output, stderr=output, **options)

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def await_output(self, pattern: str) -> re.Match[str]:
        def probe() -> re.Match[str] | None:
            ended = self.popen.poll() is not None
            if not (found := re.search(pattern, self.output())) and ended:
                raise RuntimeError(f"The process ended:\n{self.output()}")
            return found

        return eventually(probe, FIRST_START_SECONDS)

    def family(self, *words: str) -> list[psutil.Process]:
        """The process and its descendants, or those among them whose command line has all these words."""
        found = []
        for process in [parent := psutil.Process(self.popen.pid), *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE and set(words) <= set(process.cmdline()):
                    found.append(process)
        return found

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.popen.send_signal(how)
        self.popen.send_signal(signal.SIGCONT)
        try:
            return self.popen.wait(40)
        finally:
            self.popen.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class Served(Process):
    """`lotsmith serve` on a free port, with its data under `folder`, ready to solve."""

    def __init__(
        self,
        folder: Path,
        *flags: str,
        workers: int = 1,
        program: Sequence[str] = LOTSMITH,
        popen_options: Mapping[str, Any] | None = None,
        **settings: object,
    ) -> None:
        self.data_dir = folder / "data"
        command = [*program, "serve", "--port=0", f"--data-dir={self.data_dir}", f"--workers={workers}", *flags]
        super().__init__(command, folder / "serve.log", settings, **(popen_options or {}))
        try:
            self.url = self.await_output(r"Lotsmith is at (\S+)")[1].replace("0.0.0.0", "127.0.0.1")
            self.client = Client(self.url)
            if workers:
                self.await_output("The solver is ready")
            eventually(lambda: self.client.get("/readyz").json()["workers"] == workers)
        except BaseException:
            self.stop()
            raise

    @property
    def database_url(self) -> str:
        return read_record(self.data_dir)["database_url"]

    @property
    def broker_url(self) -> str:
        return read_record(self.data_dir)["broker_url"]

    def run(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Another `lotsmith` command on the same data folder, such as `run("keys", "create")`."""
        return run_lotsmith(*arguments, data_dir=self.data_dir)


def run_lotsmith(*arguments: str, **settings: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*LOTSMITH, *arguments], env=environment(settings), capture_output=True, text=True, timeout=120
    )
