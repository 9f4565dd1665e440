"""The order form's addresses. Each answers with the whole form, from which the script takes what has changed."""

from uuid import UUID

from fastapi import Response
from starlette.datastructures import FormData

from app.api.intake import heavy
from app.jobs.models import Batch, Job
from app.jobs.queries import get_given_rules, get_job, get_result
from app.pages.order_form.draft import Draft, draft_of
from app.pages.order_form.entries import DEFAULTS, Entries
from app.pages.order_form.sheet import Sheet
from app.pages.routing import Posted, Visit, Visitor, by_script, page_router
from lotsmith.tables import Report

router = page_router()


@router.get("/")
def new_order(visit: Visit) -> Response:
    response = _form(visit, Draft(Entries()), None)
    response.headers["Cache-Control"] = "private, no-cache"  # With no-store, Back would find the form emptied.
    return response


@router.post("/")
async def post_order(visit: Visit, form: Posted, preview: bool = False) -> Response:
    return await heavy(_answer, visit, form, None, preview)


@router.get("/jobs/{job_id}/again")
def change_order(visit: Visit, job_id: UUID, packs: int | None = None) -> Response:
    job = get_job(visit.service, visit.caller, job_id)
    entries = Entries.of_job(job, get_given_rules(visit.service, visit.caller, job_id), packs)
    collision = get_result(visit.service, visit.caller, job_id).message if job.status == "infeasible" else None
    return _form(visit, draft_of(visit, entries, job), job, collision=collision)


@router.post("/jobs/{job_id}/again")
async def post_changes(visit: Visit, job_id: UUID, form: Posted, preview: bool = False) -> Response:
    return await heavy(_answer, visit, form, job_id, preview)


def _answer(visit: Visitor, form: FormData, parent_id: UUID | None, preview: bool) -> Response:
    parent = get_job(visit.service, visit.caller, parent_id) if parent_id else None
    draft = draft_of(visit, Entries.posted(form), parent)
    if preview:
        return _form(visit, draft, parent)
    if made := draft.submit():
        return visit.go_to(f"/{'batches' if isinstance(made, Batch) else 'jobs'}/{made.id}")
    return _form(visit, draft, parent, 422)


def _form(
    visit: Visitor, draft: Draft, parent: Job | None, status_code: int = 200, collision: str | None = None
) -> Response:
    return visit.page(
        "order/form.html",
        status_code=status_code,
        draft=draft,
        parent=parent,
        collision=collision,
        sheet=Sheet(draft.report or Report(), draft.table_error.cells if draft.table_error else ()),
        echo_paste=not by_script(visit.request),
        defaults=DEFAULTS,
        most_bytes=visit.service.settings.max_request_bytes,
    )
