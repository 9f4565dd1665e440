"""Routes that take an order or a table."""

from uuid import UUID

from fastapi import APIRouter, Request, Response
from pydantic import Field

from app.api import bodies
from app.api.dependencies import Context, Ctx, IdempotencyKey
from app.api.intake import Intake, batch_intake, heavy, job_intake, read_body
from app.api.polling import status_response
from app.api.problems import documented
from app.api.rerun_intake import rerun_intake
from app.api.uploads import Upload
from app.errors import UnsupportedType
from app.jobs import queries, submission
from app.jobs.models import Batch, Job
from app.jobs.rerun import rerun
from lotsmith import InputError, Review
from lotsmith.tables import Reading, Report, read_demand

router = APIRouter(tags=["Submit"], responses=documented(400, 413, 415))


class Validation(Review):
    reading: Report | None = Field(default=None, description="How the table was read, if one was sent")


@router.post("/jobs", status_code=202, response_model=Job | Batch, responses=documented(429), openapi_extra=bodies.JOB)
async def submit_job(request: Request, ctx: Ctx, key: IdempotencyKey = None) -> Response:
    """Queue an order, sent as JSON or as a demand table with rules. Rules left out are derived from the demand.

    The answer is the job, or a batch if a table is sent with `all_articles` or with several `article` fields.
    """
    body = await read_body(request, ctx.service.settings)

    def accept() -> Job | Batch:
        intake = job_intake(body, ctx.service.settings)
        if isinstance(body, Upload) and body.wants_batch:
            return _submit_batch(ctx, intake, key)
        order, reference, reading = intake.orders[0], intake.external_id, intake.reading
        return submission.submit(
            ctx.service, ctx.caller, order, external_id=reference, idempotency_key=key, reading=reading
        )

    return status_response(await heavy(accept), 202)


@router.post("/batches", status_code=202, response_model=Batch, responses=documented(429), openapi_extra=bodies.BATCH)
async def submit_batch(request: Request, ctx: Ctx, key: IdempotencyKey = None) -> Response:
    """Queue one job for each order, or for each article of a table: all of them, or none."""
    body = await read_body(request, ctx.service.settings)
    return status_response(await heavy(lambda: _submit_batch(ctx, batch_intake(body, ctx.service.settings), key)), 202)


@router.post(
    "/jobs/{job_id}/rerun",
    status_code=202,
    response_model=Job,
    responses=documented(404, 429),
    openapi_extra=bodies.RERUN,
)
async def rerun_job(job_id: UUID, request: Request, ctx: Ctx, key: IdempotencyKey = None) -> Response:
    """Queue the job's order again with changes, starting from its plan.

    JSON is a merge patch on the order, in which null drops a rule. Multipart may carry a new `demand` table.
    """
    body = await read_body(request, ctx.service.settings, rerun=True)

    def accept() -> Job:
        asked = rerun_intake(body, queries.get_order(ctx.service, ctx.caller, job_id), ctx.service.settings)
        return rerun(ctx.service, ctx.caller, job_id, idempotency_key=key, **vars(asked))

    return status_response(await heavy(accept), 202)


@router.post("/validate", openapi_extra=bodies.JOB)
async def validate_order(request: Request, ctx: Ctx) -> Validation:
    """Check what `POST /v1/jobs` would take, and queue nothing: the rules as applied, the lot-type count, warnings."""
    body = await read_body(request, ctx.service.settings)

    def check() -> Validation:
        intake = job_intake(body, ctx.service.settings)
        if len(intake.orders) > 1:
            raise InputError.at("/article", "One article is validated at a time; pick it with 'article'")
        return Validation(**dict(submission.validate(ctx.service, intake.orders[0])), reading=intake.reading)

    return await heavy(check)


@router.post("/preview", response_model=Reading, openapi_extra=bodies.PREVIEW)
async def preview_table(request: Request, ctx: Ctx) -> Response:
    """Show how a demand table is read: its articles, sizes and branches, and what was taken and left out."""
    body = await read_body(request, ctx.service.settings)
    if not isinstance(body, Upload):
        raise UnsupportedType("Send multipart/form-data with a 'demand' file")
    text = await heavy(lambda: read_demand(body.required_demand(), body.options).model_dump_json())
    return Response(text, media_type="application/json")


def _submit_batch(ctx: Context, intake: Intake, key: str | None) -> Batch:
    return submission.submit_batch(ctx.service, ctx.caller, idempotency_key=key, **vars(intake))
