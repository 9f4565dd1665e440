"""The list of jobs, with the jobs of a batch together."""

from dataclasses import dataclass
from uuid import UUID

from fastapi import Response
from pydantic import ValidationError

from app.jobs.batches import get_batch
from app.jobs.models import Batch, Job, JobFilter
from app.jobs.queries import get_job, list_jobs
from app.pages.routing import Visit, Visitor, page_router
from lotsmith import InputError

router = page_router()

FILTERS = ("search", "state", "team", "cursor")
MOST_FETCHES = 12


@dataclass(frozen=True)
class Group:
    """The listed jobs of one batch, or a single job."""

    batch: Batch | None
    jobs: list[Job]


@router.get("/jobs")
def jobs_page(visit: Visit, job: UUID | None = None) -> Response:
    """`job` is one that is already picked for a comparison."""
    given = {name: text for name in FILTERS if (text := visit.request.query_params.get(name, "").strip())}
    try:
        wanted = JobFilter.model_validate(given)
    except ValidationError as error:
        raise InputError.from_validation(error) from None
    groups, older = _groups(visit, wanted)
    busy = any(not each.finished for group in groups for each in group.jobs)
    picked = get_job(visit.service, visit.caller, job) if job else None
    return visit.page("jobs.html", groups=groups, older=older, wanted=wanted, picked=picked, busy=busy)


def _groups(visit: Visitor, wanted: JobFilter) -> tuple[list[Group], str | None]:
    """A page, and the cursor of the next. Reads on while a page ends in a batch, which takes up only a few lines."""
    members: dict[UUID, list[Job]] = {}
    cursor = wanted.cursor
    for _ in range(MOST_FETCHES):
        page = list_jobs(visit.service, visit.caller, wanted.model_copy(update={"cursor": cursor}))
        for job in page.jobs:
            members.setdefault(job.batch_id or job.id, []).append(job)
        cursor = page.next_cursor
        if not cursor or not page.jobs[-1].batch_id or len(members) > 2 * wanted.limit:
            break
    groups = [
        Group(get_batch(visit.service, visit.caller, key) if jobs[0].batch_id else None, jobs[::-1])
        for key, jobs in members.items()
    ]
    return groups, cursor
