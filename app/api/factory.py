"""The FastAPI app. `app.state.service` is the `Service`, and `app.state.changes` lets a route wait for a job."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI

from app import pages
from app.api.bodies import complete_openapi
from app.api.gate import Gate
from app.api.problems import documented, install_problems
from app.api.routes import batches, downloads, events, health, jobs, submitting
from app.api.statuses import Statuses
from app.api.waiting import Changes
from app.jobs.sweeper import sweeper
from app.service import Service

DESCRIPTION = """Prepack (lot-type) design, with a proof of how good the plan is.

Submit an order to `/v1/jobs`, poll its `Location` (add `?wait=30` to wait for the end), then fetch `/result`."""


def create_app(service: Service) -> FastAPI:
    app = FastAPI(
        title="Lotsmith",
        version=version("lotsmith"),
        description=DESCRIPTION,
        lifespan=_lifespan,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.changes, app.state.statuses = service, Changes(service.database.url), Statuses(service)
    for group in (jobs, submitting, events, downloads, batches):
        app.include_router(group.router, prefix="/v1", responses=documented(401, 403, 422, 503))
    app.include_router(health.router)
    install_problems(app)
    complete_openapi(app)
    pages.install(app)
    app.add_middleware(Gate, service=service)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    listening = asyncio.create_task(app.state.changes.listen())
    with sweeper(app.state.service):
        yield
    listening.cancel()
