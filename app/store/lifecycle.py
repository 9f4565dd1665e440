"""Every change of a job's state.

    queued -> running -> succeeded | failed | cancelled,  running -> queued,  queued -> cancelled

Claiming a job raises its attempt number. Each later write first locks the row under that number, so a duplicate
message or a worker that was given up on changes nothing. Each change adds a numbered event and wakes waiting clients.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import Connection, bindparam, func, insert, select, update

from app.broker import Message
from app.store import counters, plans
from app.store.tables import AnyRow, events, jobs, orders
from lotsmith.result import Progress, Result, StopReason, relative_gap

CHANNEL = "lotsmith_jobs"
JobRow = AnyRow

log = logging.getLogger(__name__)

_THE_JOB = jobs.c.id == bindparam("job_id")
_CHANGE = update(jobs).where(_THE_JOB).returning(jobs)
_BEAT = _CHANGE.values(heartbeat_at=func.now())
_END = _CHANGE.values(finished_at=func.clock_timestamp())
_REQUEUE = _CHANGE.values(queued_at=func.clock_timestamp(), published_at=func.clock_timestamp())
_HOLD = _BEAT.where(jobs.c.state == "running", jobs.c.attempt == bindparam("held_attempt"))
_CLAIM = _BEAT.where(jobs.c.state == "queued").values(
    state="running",
    phase="starting",
    elapsed_seconds=0,
    attempt=jobs.c.attempt + 1,
    last_event=jobs.c.last_event + 1,
    started_at=func.coalesce(jobs.c.started_at, func.clock_timestamp()),
)
_INPUT = select(orders.c.applied, orders.c.start).where(orders.c.job_id == bindparam("job_id"))
_NOTIFY = select(func.pg_notify(CHANNEL, bindparam("job_id")))
_ADD_JOB, _ADD_ORDER, _ADD_EVENT = insert(jobs).returning(jobs), insert(orders), insert(events)


@dataclass(frozen=True)
class Claim:
    """The right to run one attempt at a job. `order` and `start` are JSON."""

    job_id: UUID
    attempt: int
    time_limit_seconds: float
    order: str
    start: str | None


def create(connection: Connection, job: dict[str, Any], order: dict[str, Any]) -> JobRow:
    """Add a queued job, from the values of its rows in `jobs` and `orders`."""
    row = connection.execute(_ADD_JOB, job | {"last_event": 1}).one()
    connection.execute(_ADD_ORDER, order | {"job_id": row.id})
    connection.execute(_ADD_EVENT, _event(row, "queued"))
    return row


def claim(connection: Connection, job_id: UUID, worker: str) -> Claim | None:
    """None if the job is gone, finished or taken."""
    job = connection.execute(_CLAIM, {"job_id": job_id, "worker": worker}).first()
    if job is None:
        return None
    _record(connection, job, "started", f"Attempt {job.attempt}")
    order, parent_plan = connection.execute(_INPUT, {"job_id": job_id}).one()
    own_plan = plans.stored_result(connection, job_id) if job.status else None
    return Claim(job_id, job.attempt, job.time_limit_seconds, order, own_plan or parent_plan)


def hold(connection: Connection, claim: Claim) -> JobRow | None:
    """Beat the job's heart and lock its row. None if the claim has lapsed, and the attempt must end silently."""
    return connection.execute(_HOLD, {"job_id": claim.job_id, "held_attempt": claim.attempt}).first()


def advance(connection: Connection, job: JobRow, progress: Sequence[Progress], plan: Result | None) -> JobRow:
    """Store what a running solve has reported. A bound from an earlier attempt still holds, so bounds never fall."""
    if not progress and plan is None:
        return job
    now = {name: getattr(job, name) for name in Progress.model_fields}
    history: list[dict[str, Any]] = []
    for step in progress:
        before, now = now, _merged(now, step)
        if any(now[name] != before[name] for name in ("phase", "objective", "lower_bound")):
            history.append(_event(job, "progress") | now | {"number": job.last_event + len(history) + 1})
    if history:
        connection.execute(_ADD_EVENT, history)
    if plan is not None:
        plans.offer_plan(connection, job.id, plan)
        now["status"] = plan.status
    connection.execute(_NOTIFY, {"job_id": str(job.id)})
    return connection.execute(_CHANGE, now | {"job_id": job.id, "last_event": job.last_event + len(history)}).one()


def finish(
    connection: Connection, job: JobRow, result: Result | None, stop_reason: StopReason, error: str | None = None
) -> JobRow:
    """End a locked job with the best that is known of it.

    It has succeeded if there is a result that nobody cancelled. `error` is kept as the reason for an early end.
    """
    result = plans.seal(connection, job.id, result, job.lower_bound, stop_reason)
    if stop_reason == "cancelled":
        state = "cancelled" if job.cancel_requested else "failed"
    else:
        state = "succeeded" if result else "failed"
    values = {"state": state, "phase": "finished", "error": error, "objective": None, "gap": None}
    if result:
        values |= result.model_dump(include={"status", "stop_reason", "objective", "lower_bound", "gap"})
    seconds = max(job.elapsed_seconds, result.statistics.solve_seconds if result else 0)
    job = _change(connection, _END, job, "finished", error, values | {"elapsed_seconds": seconds})
    counters.count_finished(connection, state, job.status, seconds if job.attempt else None)
    log.info("Job finished", extra={"job_id": job.id, "state": state, "status": job.status, "error": error})
    return job


def release(connection: Connection, job: JobRow, cause: str, detail: str, max_failures: int | None) -> list[Message]:
    """Queue a locked running job again, and return the message to publish after the commit.

    With `max_failures`, the attempt counts as failed, and the job fails with the last one.
    """
    if job.cancel_requested:
        finish(connection, job, None, "cancelled")
        return []
    failures = job.failures + (max_failures is not None)
    if max_failures is not None and failures >= max_failures:
        finish(connection, job, None, "cancelled", f"Gave up after {failures} failed attempts. In the last: {detail}")
        return []
    values = {"state": "queued", "phase": "queued", "failures": failures, "worker": None}
    job = _change(connection, _REQUEUE, job, "requeued", detail, values)
    counters.count_retry(connection, cause)
    log.warning("Job queued again", extra={"job_id": job.id, "cause": cause, "detail": detail})
    return [Message(job.id, job.published_at)]


def cancel(connection: Connection, job: JobRow) -> None:
    """A locked queued job ends at once; a running one gets a flag that its worker watches."""
    if job.finished_at is None and not job.cancel_requested:
        job = _change(connection, _CHANGE, job, "cancel_requested", None, {"cancel_requested": True})
        if job.state == "queued":
            finish(connection, job, None, "cancelled")


def announce_removal(connection: Connection, job_ids: Sequence[UUID]) -> None:
    for job_id in job_ids:
        connection.execute(_NOTIFY, {"job_id": str(job_id)})
        log.info("Job deleted", extra={"job_id": job_id})


def _merged(before: dict[str, Any], step: Progress) -> dict[str, Any]:
    objective = before["objective"] if step.objective is None else step.objective
    bound = max((each for each in (before["lower_bound"], step.lower_bound) if each is not None), default=None)
    gap = None if objective is None or bound is None else relative_gap(objective, bound)
    return step.model_dump() | {"objective": objective, "lower_bound": bound, "gap": gap}


def _change(
    connection: Connection, statement: Any, job: JobRow, kind: str, detail: str | None, values: dict[str, Any]
) -> JobRow:
    job = connection.execute(statement, values | {"job_id": job.id, "last_event": job.last_event + 1}).one()
    _record(connection, job, kind, detail)
    return job


def _record(connection: Connection, job: JobRow, kind: str, detail: str | None) -> None:
    connection.execute(_ADD_EVENT, _event(job, kind, detail))
    connection.execute(_NOTIFY, {"job_id": str(job.id)})


def _event(job: JobRow, kind: str, detail: str | None = None) -> dict[str, Any]:
    standing = {name: getattr(job, name) for name in ("state", *Progress.model_fields)}
    return standing | {"job_id": job.id, "number": job.last_event, "kind": kind, "detail": detail}
