"""A job's page: live while it runs, then its plan."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import Query, Response

from app.jobs.control import cancel_job, delete_job
from app.jobs.models import Event, Job, JobFilter
from app.jobs.overview import live_workers
from app.jobs.queries import MOST_EVENTS, get_history, get_job, get_reading, list_jobs
from app.jobs.rerun import rerun
from app.pages.branch_table import PlanQuery, branch_table
from app.pages.charts.progress import progress_chart
from app.pages.charts.sweep import sweep_chart
from app.pages.formats import seconds_since
from app.pages.plans import plan_of
from app.pages.routing import Posted, Visit, Visitor, by_script, page_router
from lotsmith.flat_rules import rules_from_fields

router = page_router()


@router.get("/jobs/{job_id}")
def job_page(visit: Visit, job_id: UUID, query: Annotated[PlanQuery, Query()]) -> Response:
    job = get_job(visit.service, visit.caller, job_id)
    if not job.finished:
        no_worker = job.state == "queued" and not live_workers(visit.service)
        return visit.page("job/running.html", no_worker=no_worker, **_progress(visit, job))
    if by_script(visit.request):
        return visit.go_to(f"/jobs/{job.id}")
    plan = plan_of(visit, job, query.packs) if job.status else None
    sweep = plan and plan.result.sweep
    return visit.page(
        "job/finished.html",
        plan=plan,
        query=query,
        table=branch_table(plan, query) if plan and plan.lines else None,
        sweep=sweep_chart(sweep) if sweep and sweep.points else None,
        most_packs=visit.service.settings.max_lot_types,
        reruns=list_jobs(visit.service, visit.caller, JobFilter(parent_id=job.id, limit=10)).jobs,
        reading=get_reading(visit.service, visit.caller, job.id),
        **_progress(visit, job),
    )


@router.get("/jobs/{job_id}/branches")
def branches(visit: Visit, job_id: UUID, query: Annotated[PlanQuery, Query()]) -> Response:
    """The branch table alone, for the page's script."""
    job = get_job(visit.service, visit.caller, job_id)
    plan = plan_of(visit, job, query.packs)
    if not plan.lines:
        return visit.go_to(f"/jobs/{job.id}")
    return visit.page("job/branches.html", job=job, plan=plan, query=query, table=branch_table(plan, query))


@router.post("/jobs/{job_id}/stop")
def stop(visit: Visit, job_id: UUID, _form: Posted) -> Response:
    cancel_job(visit.service, visit.caller, job_id)
    return visit.go_to(f"/jobs/{job_id}")


@router.post("/jobs/{job_id}/sweep")
def sweep(visit: Visit, job_id: UUID, form: Posted) -> Response:
    changes = rules_from_fields({"sweep_up_to": str(form.get("sweep_up_to", ""))})
    return visit.go_to(f"/jobs/{rerun(visit.service, visit.caller, job_id, changes).id}#how-many")


@router.post("/jobs/{job_id}/delete")
def delete(visit: Visit, job_id: UUID, _form: Posted) -> Response:
    delete_job(visit.service, visit.caller, job_id)
    return visit.go_to("/jobs")


def _progress(visit: Visitor, job: Job) -> dict[str, Any]:
    events: list[Event] = []
    while True:
        more = get_history(visit.service, visit.caller, job.id, after=events[-1].number if events else 0).events
        events += more
        if len(more) < MOST_EVENTS:
            break
    now, starts = job.progress, [event.at for event in events if event.kind == "started"]
    if job.state == "running":  # The solver only reports when something changes, but time goes on.
        now = now.model_copy(update={"elapsed_seconds": max(now.elapsed_seconds, seconds_since(starts[-1]))})
    return {"job": job, "now": now, "progress": progress_chart(events, now)}
