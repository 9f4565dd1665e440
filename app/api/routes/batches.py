"""Routes on batches that exist."""

from uuid import UUID

from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Ctx, IfNoneMatch, Wait
from app.api.polling import NOT_MODIFIED, poll, status_response
from app.api.problems import documented
from app.jobs import batches, control
from app.jobs.models import Batch

router = APIRouter(tags=["Batches"], responses=documented(404))


@router.get("/batches/{batch_id}", response_model=Batch, responses=NOT_MODIFIED)
async def get_batch(batch_id: UUID, ctx: Ctx, held: IfNoneMatch = None, wait: Wait = 0) -> Response:
    """One state for the whole batch, and its jobs."""

    async def read() -> Batch:
        return await run_in_threadpool(batches.get_batch, ctx.service, ctx.caller, batch_id)

    unfinished = [job.id for job in (await read()).jobs if not job.finished] if wait else []
    return await poll(ctx, read, held, wait, *unfinished[-4:])  # The last to start are the likeliest to end it.


@router.post("/batches/{batch_id}/cancel", response_model=Batch)
def cancel_batch(batch_id: UUID, ctx: Ctx) -> Response:
    """Cancel every job of the batch that has not finished."""
    return status_response(control.cancel_batch(ctx.service, ctx.caller, batch_id))


@router.delete("/batches/{batch_id}", status_code=204)
def delete_batch(batch_id: UUID, ctx: Ctx) -> None:
    """Remove the batch and all its jobs."""
    control.delete_batch(ctx.service, ctx.caller, batch_id)
