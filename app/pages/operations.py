"""The operations view."""

from fastapi import Response

from app.jobs.models import JobFilter
from app.jobs.overview import overview
from app.jobs.queries import list_jobs
from app.pages.routing import Visit, page_router

router = page_router()

QUEUE_SHOWN = 10


@router.get("/operations")
def operations_page(visit: Visit) -> Response:
    now = overview(visit.service, visit.caller)
    waiting = list_jobs(visit.service, visit.caller, JobFilter(state="queued", limit=200)).jobs
    waiting.sort(key=lambda job: job.queue_position or 0)
    return visit.page("operations.html", now=now, waiting=waiting[:QUEUE_SHOWN])
