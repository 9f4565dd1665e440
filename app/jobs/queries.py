"""Reading jobs. Another team's job is answered exactly like one that does not exist."""

import json
from collections.abc import Collection
from typing import Any, TypeVar
from uuid import UUID

from sqlalchemy import ARRAY, Connection, Text, Uuid, any_, bindparam, case, func, literal_column, or_, select, tuple_

from app.access.caller import Caller
from app.errors import Conflict, NotFound
from app.jobs.models import Event, History, Job, JobFilter, JobPage
from app.service import Service
from app.store.tables import AnyRow, events, jobs, orders, results
from lotsmith import Order, Progress, Result, Rules

MOST_EVENTS = 5000

Owned = TypeVar("Owned", AnyRow, Job)

_ahead = jobs.alias("ahead")
_QUEUED = literal_column("'queued'", Text)  # Not a parameter, so that a prepared plan can use the partial index.
_position = (
    select(func.count())
    .where(_ahead.c.state == _QUEUED)
    .where(tuple_(_ahead.c.queued_at, _ahead.c.serial) <= tuple_(jobs.c.queued_at, jobs.c.serial))
    .scalar_subquery()
)
JOB_VIEW = select(jobs, case((jobs.c.state == _QUEUED, _position)).label("queue_position"))
_ONE_JOB = JOB_VIEW.where(jobs.c.id == bindparam("job_id"))
_SOME_JOBS = JOB_VIEW.where(jobs.c.id == any_(bindparam("job_ids", type_=ARRAY(Uuid))))


def job_from(row: AnyRow) -> Job:
    values = dict(zip(row._fields, row, strict=True))
    return Job.model_validate(values | {"progress": Progress.model_validate(values)})


def visible(row: Owned | None, caller: Caller, what: str = "job") -> Owned:
    if row is None or not (caller.operator or row.team == caller.team):
        raise NotFound(f"There is no such {what}")
    return row


def read_job(connection: Connection, caller: Caller, job_id: UUID) -> Job:
    return job_from(visible(connection.execute(_ONE_JOB, {"job_id": job_id}).first(), caller))


def get_job(service: Service, caller: Caller, job_id: UUID) -> Job:
    with service.database.read() as connection:
        return read_job(connection, caller, job_id)


def jobs_by_id(service: Service, job_ids: Collection[UUID]) -> dict[UUID, Job]:
    """Those that exist, of any team: pass each through `visible`."""
    with service.database.read() as connection:
        return {row.id: job_from(row) for row in connection.execute(_SOME_JOBS, {"job_ids": list(job_ids)})}


def list_jobs(service: Service, caller: Caller, wanted: JobFilter) -> JobPage:
    """Newest first."""
    query = JOB_VIEW.where(caller.sees(jobs)).order_by(jobs.c.serial.desc()).limit(wanted.limit + 1)
    for name in ("state", "external_id", "batch_id", "parent_id", "team"):
        if (value := getattr(wanted, name)) is not None:
            query = query.where(jobs.c[name] == value)
    if wanted.search:
        columns = (jobs.c.name, jobs.c.external_id)
        query = query.where(or_(*(column.icontains(wanted.search, autoescape=True) for column in columns)))
    if wanted.cursor:
        query = query.where(jobs.c.serial < int(wanted.cursor))
    with service.database.read() as connection:
        rows = connection.execute(query).all()
    page = rows[: wanted.limit]
    return JobPage(jobs=list(map(job_from, page)), next_cursor=str(page[-1].serial) if rows[wanted.limit :] else None)


def get_history(service: Service, caller: Caller, job_id: UUID, after: int = 0) -> History:
    """The events numbered above `after`, `MOST_EVENTS` at a time."""
    query = select(events).where(events.c.job_id == job_id, events.c.number > after).order_by(events.c.number)
    with service.database.read() as connection:
        job = read_job(connection, caller, job_id)
        found = [Event.model_validate(row._asdict()) for row in connection.execute(query.limit(MOST_EVENTS))]
    return History(events=found, complete=found[-1].kind == "finished" if found else job.finished)


def order_json(service: Service, caller: Caller, job_id: UUID) -> str:
    return _stored(service, caller, job_id, orders.c.applied).text


def result_json(service: Service, caller: Caller, job_id: UUID) -> tuple[str, str]:
    """The result or the best so far, and the state of the job at that moment. Raises `Conflict` while there is none."""
    row = _stored(service, caller, job_id, results.c.body)
    if row.text is None and row.finished_at is None:
        raise Conflict(f"The job is {row.state} and has no result yet")
    if row.text is None:
        raise Conflict(f"The job has no result. {row.error or 'It was cancelled before a plan was found'}")
    return row.text, row.state


def get_order(service: Service, caller: Caller, job_id: UUID) -> Order:
    """The order as applied."""
    return Order.model_validate_json(order_json(service, caller, job_id))


def get_result(service: Service, caller: Caller, job_id: UUID) -> Result:
    return Result.model_validate_json(result_json(service, caller, job_id)[0])


def get_given_rules(service: Service, caller: Caller, job_id: UUID) -> Rules:
    """The rules that the caller gave; the others were derived."""
    return Rules.model_validate_json(_stored(service, caller, job_id, orders.c.given_rules).text)


def get_reading(service: Service, caller: Caller, job_id: UUID) -> dict[str, Any] | None:
    """The report on how the demand table was read; None for an order that came as JSON."""
    text = _stored(service, caller, job_id, orders.c.reading).text
    return json.loads(text) if text else None


def _stored(service: Service, caller: Caller, job_id: UUID, column: Any) -> AnyRow:
    query = select(jobs.c.team, jobs.c.state, jobs.c.error, jobs.c.finished_at, column.label("text"))
    with service.database.read() as connection:
        row = connection.execute(query.outerjoin_from(jobs, column.table).where(jobs.c.id == job_id)).first()
    return visible(row, caller)
