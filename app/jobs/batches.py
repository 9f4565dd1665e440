"""Reading batches. A batch has no state of its own: it follows from its jobs."""

from collections import Counter
from collections.abc import Collection
from typing import get_args
from uuid import UUID

from sqlalchemy import Connection, select

from app.access.caller import Caller
from app.errors import Conflict
from app.jobs.models import Batch, State
from app.jobs.queries import JOB_VIEW, get_order, get_result, job_from, visible
from app.service import Service
from app.store.tables import batches, jobs
from lotsmith import Order, Result


def read_batch(connection: Connection, caller: Caller, batch_id: UUID) -> Batch:
    batch = visible(connection.execute(select(batches).where(batches.c.id == batch_id)).first(), caller, "batch")
    rows = connection.execute(JOB_VIEW.where(jobs.c.batch_id == batch_id).order_by(jobs.c.serial))
    members = list(map(job_from, rows))
    counts = Counter(job.state for job in members)
    ends = [job.finished_at for job in members if job.finished_at]
    return Batch(
        **batch._asdict(),
        state=_state(counts),
        counts={state: counts[state] for state in get_args(State)},
        finished_at=max(ends, default=batch.created_at) if len(ends) == len(members) else None,
        jobs=members,
    )


def get_batch(service: Service, caller: Caller, batch_id: UUID) -> Batch:
    with service.database.read() as connection:
        return read_batch(connection, caller, batch_id)


def batch_results(service: Service, caller: Caller, batch: Batch) -> list[tuple[Order, Result]]:
    """The order and result of every job, for a combined export. A job without a result stands in it as `unknown`.

    Raises `Conflict` until all have finished, since a partial export could be taken for the whole order.
    """
    if not batch.finished:
        waiting = batch.counts["queued"] + batch.counts["running"]
        raise Conflict(f"{waiting} of the batch's {len(batch.jobs)} jobs have not finished yet")
    return [
        (
            get_order(service, caller, job.id),
            get_result(service, caller, job.id)
            if job.status
            else Result(status="unknown", stop_reason="cancelled", message=job.error or "The job was cancelled"),
        )
        for job in batch.jobs
    ]


def _state(states: Collection[State]) -> State:
    if set(states) == {"queued"}:
        return "queued"
    if "queued" in states or "running" in states:
        return "running"
    return "failed" if "failed" in states else "cancelled" if "cancelled" in states else "succeeded"
