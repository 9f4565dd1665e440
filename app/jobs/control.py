"""Cancelling and deleting."""

from contextlib import suppress
from uuid import UUID

from sqlalchemy import Connection, delete, exists, select

from app.access.caller import Caller
from app.errors import NotFound
from app.jobs.batches import get_batch
from app.jobs.models import Batch, Job
from app.jobs.queries import read_job, visible
from app.service import Service
from app.store import lifecycle
from app.store.tables import batches, jobs


def cancel_job(service: Service, caller: Caller, job_id: UUID) -> Job:
    """Stop the job and keep its best plan. A running job ends a moment later; a finished one stays as it is."""
    with service.database.transaction() as connection:
        lifecycle.cancel(connection, _locked(connection, caller, job_id))
        return read_job(connection, caller, job_id)


def delete_job(service: Service, caller: Caller, job_id: UUID) -> None:
    """Remove the job with all its data. If it is running, its worker notices and stops."""
    with service.database.transaction() as connection:
        job = _locked(connection, caller, job_id)
        connection.execute(delete(jobs).where(jobs.c.id == job_id))
        lifecycle.announce_removal(connection, [job_id])
    if job.batch_id:
        drop_empty_batches(service, [job.batch_id])


def cancel_batch(service: Service, caller: Caller, batch_id: UUID) -> Batch:
    """From the last job to the first, so that a worker that is set free does not start the next."""
    for job in reversed(get_batch(service, caller, batch_id).jobs):
        with suppress(NotFound):
            cancel_job(service, caller, job.id)
    return get_batch(service, caller, batch_id)


def delete_batch(service: Service, caller: Caller, batch_id: UUID) -> None:
    members = [job.id for job in get_batch(service, caller, batch_id).jobs]
    with service.database.transaction() as connection:
        connection.execute(delete(batches).where(batches.c.id == batch_id))
        lifecycle.announce_removal(connection, members)


def drop_empty_batches(service: Service, among: list[UUID]) -> None:
    empty = ~exists().where(jobs.c.batch_id == batches.c.id)
    with service.database.read() as connection:
        connection.execute(delete(batches).where(batches.c.id.in_(among), empty))


def _locked(connection: Connection, caller: Caller, job_id: UUID) -> lifecycle.JobRow:
    query = select(jobs).where(jobs.c.id == job_id, caller.sees(jobs)).with_for_update()
    return visible(connection.execute(query).first(), caller)
