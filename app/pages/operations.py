"""The operations view."""

from fastapi import Response

from app.jobs.overview import overview
from app.jobs.queries import JOB_VIEW, job_from
from app.pages.routing import Visit, page_router
from app.store.tables import jobs

router = page_router()

_HEAD_OF_QUEUE = JOB_VIEW.where(jobs.c.state == "queued").order_by(jobs.c.queued_at, jobs.c.serial).limit(10)


@router.get("/operations")
def operations_page(visit: Visit) -> Response:
    now = overview(visit.service, visit.caller)
    with visit.service.database.read() as connection:
        waiting = list(map(job_from, connection.execute(_HEAD_OF_QUEUE)))
    return visit.page("operations.html", now=now, waiting=waiting)
