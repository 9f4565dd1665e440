"""A worker: one Celery consumer with one warm solver process. More workers solve more jobs at once.

Celery's solo pool runs the task in the consuming thread, so a busy worker takes no message that an idle one could.
"""

import logging
import os
import signal
import threading
from contextlib import closing, suppress
from uuid import UUID

from celery.worker import state

from app.broker import SOLVE_TASK
from app.jobs.sweeper import sweeper
from app.logs import configure_logging
from app.processes import collect_garbage_rarely
from app.repeating import Repeating
from app.service import Service
from app.settings import Settings
from app.store import lifecycle, workers
from app.store.database import DATABASE_DOWN, cause_of
from app.store.schema import schema_fault
from worker.attempt import Attempt
from worker.solver_handle import SolverHandle

log = logging.getLogger(__name__)


def work(settings: Settings) -> None:
    """Take jobs until TERM or INT. A job that is running then is stored with its plan and queued again."""
    configure_logging(settings.log_level)
    collect_garbage_rarely()
    leaving = threading.Event()
    name = workers.worker_name(os.getpid())

    def leave(*_: object) -> None:
        state.should_stop = 0
        leaving.set()

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, leave)

    with closing(Service(settings)) as service, closing(SolverHandle(settings)) as solver:
        log.info("Loading the solver; its first start on a machine compiles it, which can take a minute or two")
        if not (solver.make_ready(leaving) and _await_schema(service, leaving)):
            return

        service.broker.celery.set_current()  # The pool looks the task up in the current app.

        @service.broker.celery.task(name=SOLVE_TASK, shared=False)
        def solve(job_id: str) -> None:
            if solver.make_ready(leaving) and (claim := _claim(service, UUID(job_id), name, leaving)):
                Attempt(service, solver, claim, leaving).run()
                solver.make_ready(leaving)

        presence = Repeating("heartbeat", settings.stale_seconds / 5, lambda: workers.announce(service.database, name))
        with sweeper(service), presence:
            log.info("Worker ready", extra={"worker": name})
            service.broker.celery.WorkController(
                pool="solo", concurrency=1, without_mingle=True, without_gossip=True, without_heartbeat=True
            ).start()
        with suppress(*DATABASE_DOWN):
            workers.withdraw(service.database, name)


def _await_schema(service: Service, leaving: threading.Event) -> bool:
    reported = None
    while not leaving.is_set():
        try:
            fault = schema_fault(service.database)
        except DATABASE_DOWN as error:
            fault = cause_of(error)
        if fault is None:
            return True
        if fault != reported:
            log.warning("Waiting for the database", extra={"cause": fault})
        reported = fault
        leaving.wait(1)
    return False


def _claim(service: Service, job_id: UUID, name: str, leaving: threading.Event) -> lifecycle.Claim | None:
    """Waits out a database outage, so that the queue keeps its order."""
    while not leaving.is_set():
        try:
            with service.database.transaction() as connection:
                return lifecycle.claim(connection, job_id, name)
        except DATABASE_DOWN:
            leaving.wait(1)
    return None
