"""The web pages: server-rendered, on the same operations as the API."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from app.pages import batch, compare, downloads, job, job_list, operations, sign_in
from app.pages.order_form import routes as order_form
from app.pages.routing import no_such_page


def install(app: FastAPI) -> None:
    """Add the pages to `app`, whose `state.service` is the `Service`."""
    for page in (order_form, job_list, job, downloads, batch, compare, operations, sign_in):
        app.include_router(page.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"), name="static")
    app.router.default = no_such_page(app.router.default)
