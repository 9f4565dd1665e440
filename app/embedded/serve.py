"""`lotsmith serve`: start the servers, the API and the workers, keep them running, and stop them in order."""

import logging
import os
import secrets
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field

from sqlalchemy import true

from app.access.caller import LOCAL
from app.api.listening import address_of, check_exposure, listen
from app.embedded.folder import DataFolder, locked_folder, stop_process
from app.embedded.postgres import Postgres
from app.embedded.valkey import Valkey
from app.errors import SetupError
from app.jobs.models import JobFilter
from app.jobs.overview import live_workers
from app.jobs.queries import list_jobs
from app.jobs.submission import submit
from app.jobs.sweeper import requeue_running
from app.processes import describe_exit, python_module
from app.service import Service
from app.settings import PREFIX, Settings
from app.store.database import DATABASE_DOWN
from app.store.schema import migrate
from app.store.workers import worker_name
from lotsmith.example import example_order

log = logging.getLogger(__name__)
Say = Callable[[str], None]


@dataclass
class Part:
    """A process that is started again if it ends, unless it keeps refusing to start."""

    name: str
    start: Callable[[], subprocess.Popen[bytes]]
    process: subprocess.Popen[bytes] = field(init=False)
    errors_at: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.process = self.start()

    def keep_running(self) -> None:
        if (code := self.process.poll()) is None:
            return
        self.errors_at = [at for at in self.errors_at if at > time.monotonic() - 120] + [time.monotonic()] * (code > 0)
        if code == 2 or len(self.errors_at) == 3:
            raise SetupError(f"The {self.name} cannot start; its message is above")
        log.warning("The %s %s; starting it again", self.name, describe_exit(code))
        time.sleep(0.5)
        self.process = self.start()


def serve(settings: Settings, host: str, port: int, workers: int, example: bool, say: Say) -> None:
    """Runs until INT, TERM or HUP."""
    leaving = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: leaving.set())
    with locked_folder(settings.data_dir) as folder, listen(host, port) as listener:
        own_database = settings.database_url is None
        settings, servers = _start_servers(settings, folder, say)
        with closing(Service(settings)) as service:
            migrate(service.database)
            if settings.operator_key:
                service.keys.adopt_operator_key(settings.operator_key.get_secret_value())
            check_exposure(service, listener)
            if own_database:
                requeue_running(service, true())  # The folder was unlocked, so their workers are gone.
            if example and _queue_example(service):
                say("Queued an example order, as this is the first start.")
            _run_roles(service, folder, listener, workers, servers, leaving, say)


def _start_servers(settings: Settings, folder: DataFolder, say: Say) -> tuple[Settings, list[Part]]:
    urls, servers = {}, []
    if settings.database_url is None:
        say(f"Starting PostgreSQL, with its data in {folder.path}")
        postgres = Postgres(folder)
        urls["database_url"] = postgres.url
        servers.append(Part("embedded PostgreSQL", postgres.start))
    if settings.broker_url is None:
        valkey = Valkey(folder)
        urls["broker_url"] = valkey.url
        servers.append(Part("embedded Valkey", valkey.start))
    return settings.model_copy(update=urls), servers


def _queue_example(service: Service) -> bool:
    mine = secrets.token_hex(8)
    first = service.database.remember("first_start", mine) == mine
    if first := first and not list_jobs(service, LOCAL, JobFilter(limit=1)).jobs:
        submit(service, LOCAL, example_order())
    return first


def _run_roles(
    service: Service,
    folder: DataFolder,
    listener: socket.socket,
    workers: int,
    servers: list[Part],
    leaving: threading.Event,
    say: Say,
) -> None:
    urls = {f"{PREFIX}{name.upper()}": getattr(service.settings, name) for name in ("database_url", "broker_url")}

    def role(name: str, *command: str, pass_fds: tuple[int, ...] = ()) -> Part:
        options = {"env": os.environ | urls, "pass_fds": pass_fds}
        return Part(name, lambda: folder.spawn(python_module(*command), signal.SIGKILL, **options))

    def watch(until: Callable[[], bool]) -> bool:
        while not until() and not leaving.wait(0.1):
            for part in (*servers, *roles):
                part.keep_running()
        return not leaving.is_set()

    roles = [role("API", "app", "api", "--socket-fd", str(listener.fileno()), pass_fds=(listener.fileno(),))]
    try:
        # One worker comes first, so that the kernels are compiled once.
        roles += [role("worker", "worker") for _ in range(min(1, workers))]
        say(f"Lotsmith is at {address_of(listener)}  (Ctrl-C stops it)")
        if workers:
            say("Loading the solver. The first start compiles it, which can take a minute or two.")
        if workers and watch(until=lambda: _is_live(service, roles[1])):
            roles += [role("worker", "worker") for _ in range(workers - 1)]
            say("The solver is ready.")
        watch(until=lambda: False)
    finally:
        for part in roles:
            part.process.terminate()
        for part in roles:
            stop_process(part.process, signal.SIGCONT)


def _is_live(service: Service, worker: Part) -> bool:
    with suppress(*DATABASE_DOWN):
        return worker_name(worker.process.pid) in (each.name for each in live_workers(service))
    return False
