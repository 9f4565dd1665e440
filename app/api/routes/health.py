"""Liveness, readiness and metrics."""

import asyncio
from collections.abc import Callable

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel, Field

from app.api.dependencies import Ctx
from app.api.metrics import metrics_text
from app.api.problems import documented
from app.broker import BROKER_ERRORS
from app.jobs.overview import live_workers
from app.service import Service
from app.store.database import DATABASE_DOWN
from app.store.schema import schema_fault

PROBE_SECONDS = 3

router = APIRouter(tags=["Operations"])
_PROBES = CapacityLimiter(8)


class Readiness(BaseModel):
    ready: bool
    database: str = Field(description="ok, or what is wrong")
    broker: str = Field(description="ok, or what is wrong")
    workers: int | None = Field(description="Live workers. With none, jobs are still accepted, and wait")


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def health() -> dict[str, str]:
    """The API process is alive. Needs no key."""
    return {"status": "ok"}


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", response_model=Readiness, responses={503: {"model": Readiness, "description": "Not ready"}})
async def readiness(request: Request) -> Response:
    """Whether PostgreSQL and Redis answer, and which is down. Needs no key."""
    service: Service = request.app.state.service
    workers = None

    def check_database() -> str | None:
        nonlocal workers
        if (fault := schema_fault(service.database)) is None:
            workers = len(live_workers(service))
        return fault

    database, broker = await asyncio.gather(_probe("PostgreSQL", check_database), _probe("Redis", service.broker.ping))
    answer = Readiness(ready=database == broker == "ok", database=database, broker=broker, workers=workers)
    return JSONResponse(answer.model_dump(), 200 if answer.ready else 503)


@router.get(
    "/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}, **documented(401, 403, 503)}
)
def metrics(ctx: Ctx) -> Response:
    """Prometheus metrics for the whole service. Needs an operator key once there are keys."""
    return Response(metrics_text(ctx.service, ctx.caller), media_type=CONTENT_TYPE_PLAIN_0_0_4)


async def _probe(server: str, check: Callable[[], str | None]) -> str:
    """The driver's own words stay in the log: they name hosts, and this route is open to all."""
    try:
        async with asyncio.timeout(PROBE_SECONDS):
            return await to_thread.run_sync(check, abandon_on_cancel=True, limiter=_PROBES) or "ok"
    except DATABASE_DOWN + BROKER_ERRORS:
        return f"down: {server} does not answer"
