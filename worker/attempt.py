"""One attempt at a job: feed the solver process, store what it reports, and end it in time."""

import json
import logging
import math
import threading
import time
from typing import Literal

from sqlalchemy import Connection

from app.broker import Message
from app.service import Service
from app.store import lifecycle
from app.store.database import DATABASE_DOWN, cause_of
from lotsmith import Progress, Result
from worker.solver_handle import SolverHandle

LOOK_SECONDS = 0.05
STORE_SECONDS = 0.2
PLAN_SECONDS = 1.0
GRACE_SECONDS = 1.25
"""From asking the solver to stop to killing it. With `STORE_SECONDS`, this keeps a cancel under two seconds."""
FAREWELL_SECONDS = 5
"""How long a worker that is leaving waits for an unreachable database."""

Cause = Literal["cancelled", "leaving", "memory", "overrun", "lapsed"]

log = logging.getLogger(__name__)


class Attempt:
    def __init__(
        self, service: Service, solver: SolverHandle, claim: lifecycle.Claim, leaving: threading.Event
    ) -> None:
        self._service, self._settings, self._solver = service, service.settings, solver
        self._claim, self._leaving = claim, leaving
        self._log = logging.LoggerAdapter(log, {"job_id": claim.job_id, "attempt": claim.attempt})
        self._started = time.monotonic()
        self._progress: list[Progress] = []
        self._plan: str | None = None
        self._stored_at, self._plan_stored_at = self._started, -math.inf
        self._stop_cause: Cause | None = None
        self._kill_at = math.inf
        self._database_down = False

    def run(self) -> None:
        self._log.info("Job started")
        self._solver.solve(self._claim)
        try:
            word, content = self._follow()
        except BaseException:
            self._solver.close()
            raise
        if word != "result" or self._stop_cause == "memory":
            self._solver.close()
        self._conclude(word, content)

    def _follow(self) -> tuple[str, str]:
        """Until the solver's last message on this job, which is returned."""
        while True:
            message = self._solver.receive(LOOK_SECONDS)
            while message:
                word, content = message
                if word == "progress":
                    self._progress.append(Progress.model_validate_json(content))
                elif word == "plan":
                    self._plan = content
                else:
                    return message
                message = self._solver.receive(0)
            if time.monotonic() - self._stored_at >= STORE_SECONDS:
                self._store()
            self._enforce()

    def _enforce(self) -> None:
        now, memory = time.monotonic(), self._solver.memory_mb() / self._settings.solve_memory_mb
        if memory > 1:
            self._stop("memory")
        if now - self._started > self._claim.time_limit_seconds + self._settings.overrun_seconds:
            self._stop("overrun")
        if self._leaving.is_set():
            self._stop("leaving")
        if now > self._kill_at or memory > 1.25:
            self._solver.close()

    def _stop(self, cause: Cause) -> None:
        if self._stop_cause is None:
            self._log.info("Stopping the solver: %s", cause)
            self._stop_cause, self._kill_at = cause, time.monotonic() + GRACE_SECONDS
            self._solver.ask_to_stop()

    def _store(self) -> None:
        """Heartbeat, progress and plan out; cancel flag in. While the database is down, the solve goes on."""
        plan_due = self._stop_cause is None and time.monotonic() - self._plan_stored_at >= PLAN_SECONDS
        plan = self._unstored_plan() if plan_due else None
        try:
            with self._service.database.transaction() as connection:
                if job := lifecycle.hold(connection, self._claim):
                    lifecycle.advance(connection, job, self._progress, plan)
        except DATABASE_DOWN as error:
            self._note_outage(error)
        else:
            self._progress, self._database_down = [], False
            if plan:
                self._plan, self._plan_stored_at = None, time.monotonic()
            if job is None or job.cancel_requested:
                self._stop("cancelled" if job else "lapsed")
        self._stored_at = time.monotonic()

    def _conclude(self, word: str, content: str) -> None:
        """Waits for the database for as long as it takes, since the result exists nowhere else."""
        result = Result.model_validate_json(content) if word == "result" else None
        complaint = "" if result else content if word == "exit" else json.loads(content)
        plan = None if _with_plan(result) else self._unstored_plan()
        patience = FAREWELL_SECONDS
        while patience:
            try:
                with self._service.database.transaction() as connection:
                    if (job := lifecycle.hold(connection, self._claim)) is None:
                        self._log.warning("The job was deleted or taken over; this attempt's work is dropped")
                        return
                    job = lifecycle.advance(connection, job, self._progress, plan)
                    messages = self._settle(connection, job, result, complaint, final=word == "refused")
            except DATABASE_DOWN as error:
                self._note_outage(error)
                patience -= self._leaving.is_set()
                time.sleep(1)
            else:
                self._service.broker.publish(messages)
                return

    def _settle(
        self, connection: Connection, job: lifecycle.JobRow, result: Result | None, complaint: str, final: bool
    ) -> list[Message]:
        cause, settings = self._stop_cause, self._settings
        if result and result.stop_reason != "cancelled":
            lifecycle.finish(connection, job, result, result.stop_reason)
        elif job.cancel_requested:
            lifecycle.finish(connection, job, result, "cancelled")
        elif final:
            lifecycle.finish(connection, job, None, "cancelled", f"The worker's limits refuse the order: {complaint}")
        elif cause == "memory":
            reason = f"The solve passed the memory cap of {settings.solve_memory_mb:,} MB (LOTSMITH_SOLVE_MEMORY_MB)"
            lifecycle.finish(connection, job, _with_plan(result), "memory_limit", reason)
        elif cause == "overrun":
            reason = f"The solver was stopped {settings.overrun_seconds:g} s past its time limit"
            lifecycle.finish(connection, job, _with_plan(result), "time_limit", reason)
        elif cause == "leaving":
            job = lifecycle.advance(connection, job, [], _with_plan(result))
            return lifecycle.release(connection, job, "worker_stopped", "The worker was asked to stop", None)
        else:
            detail = complaint or "The solver stopped without being asked to"
            return lifecycle.release(connection, job, "solver_died", detail, settings.max_attempts)
        return []

    def _unstored_plan(self) -> Result | None:
        return Result.model_validate_json(self._plan) if self._plan else None

    def _note_outage(self, error: Exception) -> None:
        if not self._database_down:
            self._log.warning("The database is unreachable; keeping the work until it is back: %s", cause_of(error))
        self._database_down = True


def _with_plan(result: Result | None) -> Result | None:
    return result if result and result.objective is not None else None
