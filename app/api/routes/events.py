"""A job's history, as a list or as a live stream of server-sent events."""

from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Context, Ctx
from app.api.problems import documented
from app.errors import Refusal
from app.jobs.models import History
from app.jobs.queries import get_history
from app.store.database import DATABASE_DOWN

STREAM_TYPE = "text/event-stream"
KEEP_ALIVE_SECONDS = 15
LAST_NUMBER = 2**31 - 1

router = APIRouter(tags=["Jobs"], responses=documented(404))


@router.get(
    "/jobs/{job_id}/events",
    response_model=History,
    responses={200: {"content": {STREAM_TYPE: {}}}, 204: {"description": "The stream has ended; do not reconnect"}},
)
async def get_events(
    job_id: UUID,
    request: Request,
    ctx: Ctx,
    after: Annotated[int, Query(ge=0, le=LAST_NUMBER, description="Only events with a higher number")] = 0,
    last_event_id: Annotated[int, Header(alias="Last-Event-ID", ge=0, le=LAST_NUMBER)] = 0,
) -> Response:
    """The numbered history of states, phases and bounds; under `Accept: text/event-stream`, live until the job ends."""
    after = max(after, last_event_id)
    history = await run_in_threadpool(get_history, ctx.service, ctx.caller, job_id, after)
    if STREAM_TYPE not in request.headers.get("accept", ""):
        return Response(history.model_dump_json(), media_type="application/json")
    if history.complete and not history.events:
        return Response(status_code=204)
    return event_stream(ctx, job_id, after)


def event_stream(ctx: Context, job_id: UUID, after: int) -> Response:
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(_stream(ctx, job_id, after), headers=headers, media_type=STREAM_TYPE)


async def _stream(ctx: Context, job_id: UUID, after: int) -> AsyncIterator[str]:
    """Ends early if the job is deleted, the key is revoked or a server goes; the client then resumes or is refused."""
    yield "retry: 1000\n\n"
    with suppress(Refusal, *DATABASE_DOWN):
        while not ctx.changes.closed:
            look = partial(run_in_threadpool, _history_while_allowed, ctx, job_id, after)
            history = await ctx.changes.until(look, _has_news, KEEP_ALIVE_SECONDS, job_id)
            yield (
                "".join(f"id: {each.number}\ndata: {each.model_dump_json()}\n\n" for each in history.events) or ":\n\n"
            )
            if history.complete:
                return
            after = history.events[-1].number if history.events else after


def _has_news(history: History) -> bool:
    return history.complete or bool(history.events)


def _history_while_allowed(ctx: Context, job_id: UUID, after: int) -> History:
    if ctx.caller.key_id:
        ctx.service.keys.by_id(ctx.caller.key_id)
    return get_history(ctx.service, ctx.caller, job_id, after)
