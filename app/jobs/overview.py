"""How the service is doing, for operators."""

from datetime import datetime, timedelta
from uuid import UUID

from pydantic import BaseModel
from sqlalchemy import func, select

from app.access.caller import Caller
from app.jobs.models import Job, JobFilter
from app.jobs.queries import list_jobs
from app.service import Service
from app.store.tables import jobs, workers


class Worker(BaseModel):
    name: str
    started_at: datetime
    heartbeat_at: datetime
    job_id: UUID | None


class Overview(BaseModel):
    queued: int
    oldest_queued_seconds: float
    workers: list[Worker]
    running: list[Job]
    recent_failures: list[Job]


def overview(service: Service, caller: Caller) -> Overview:
    """Raises `Forbidden` unless the caller is an operator."""
    caller.require_operator()
    queue = select(func.count(), func.min(jobs.c.queued_at), func.now()).where(jobs.c.state == "queued")
    with service.database.read() as connection:
        queued, oldest, now = connection.execute(queue).one()
    return Overview(
        queued=queued,
        oldest_queued_seconds=max(0, (now - oldest).total_seconds()) if oldest else 0,
        workers=live_workers(service),
        running=list_jobs(service, caller, JobFilter(state="running", limit=500)).jobs,
        recent_failures=list_jobs(service, caller, JobFilter(state="failed", limit=20)).jobs,
    )


def live_workers(service: Service) -> list[Worker]:
    its_job = select(jobs.c.id).where(jobs.c.state == "running", jobs.c.worker == workers.c.name).limit(1)
    alive = workers.c.heartbeat_at > func.now() - timedelta(seconds=service.settings.stale_seconds)
    query = select(workers, its_job.scalar_subquery().label("job_id")).where(alive).order_by(workers.c.name)
    with service.database.read() as connection:
        return [Worker.model_validate(row._asdict()) for row in connection.execute(query)]
