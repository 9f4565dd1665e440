"""Routes on jobs that exist."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Ctx, IfNoneMatch, Wait
from app.api.polling import NOT_MODIFIED, poll, status_response
from app.api.problems import documented
from app.errors import NotFound
from app.jobs import control, queries
from app.jobs.models import Job, JobFilter, JobPage
from lotsmith import Order, Result
from lotsmith.tables import Report

router = APIRouter(tags=["Jobs"], responses=documented(404))


@router.get("/jobs/{job_id}", response_model=Job, responses=NOT_MODIFIED)
async def get_job(job_id: UUID, ctx: Ctx, held: IfNoneMatch = None, wait: Wait = 0) -> Response:
    """The job's state and progress. `Retry-After` is sent for as long as it has not finished."""
    return await poll(ctx, lambda: ctx.statuses.get(ctx.caller, job_id), held, wait, job_id)


@router.get("/jobs", response_model=JobPage)
def list_jobs(ctx: Ctx, wanted: Annotated[JobFilter, Query()]) -> Response:
    """Jobs, newest first."""
    return Response(queries.list_jobs(ctx.service, ctx.caller, wanted).model_dump_json(), media_type="application/json")


@router.get("/jobs/{job_id}/result", response_model=Result, responses=documented(409))
def get_result(job_id: UUID, ctx: Ctx) -> Response:
    """The result, or the best so far. The header `Lotsmith-Job-State` tells which."""
    text, state = queries.result_json(ctx.service, ctx.caller, job_id)
    return Response(text, headers={"Lotsmith-Job-State": state}, media_type="application/json")


@router.get("/jobs/{job_id}/order", response_model=Order)
def get_order(job_id: UUID, ctx: Ctx) -> Response:
    """The order as applied, with every rule filled in."""
    return Response(queries.order_json(ctx.service, ctx.caller, job_id), media_type="application/json")


@router.get("/jobs/{job_id}/reading", response_model=Report)
def get_reading(job_id: UUID, ctx: Ctx) -> dict[str, Any]:
    """What was taken from the job's demand table, and what was left out."""
    if (report := queries.get_reading(ctx.service, ctx.caller, job_id)) is None:
        raise NotFound("This job's demand did not come as a table")
    return report


@router.post("/jobs/{job_id}/cancel", response_model=Job)
def cancel_job(job_id: UUID, ctx: Ctx) -> Response:
    """Stop, and keep the best plan and bound. A running job ends within two seconds; a finished one stays as it is."""
    return status_response(control.cancel_job(ctx.service, ctx.caller, job_id))


@router.delete("/jobs/{job_id}", status_code=204)
def delete_job(job_id: UUID, ctx: Ctx) -> None:
    """Remove the job with its order, result and events, stopping it if it runs."""
    control.delete_job(ctx.service, ctx.caller, job_id)
