"""What all pages share: security headers, refusals shown as pages, the visitor, and checked forms."""

from collections.abc import AsyncIterator, Callable, Coroutine
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from starlette.datastructures import FormData, Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from app.access.caller import Caller
from app.errors import Refusal, Unauthorized
from app.pages import session
from app.pages.rendering import render
from app.service import Service
from app.store.database import DATABASE_DOWN
from lotsmith import InputError

HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
MOST_FIELDS = 5000
NO_SUCH_PAGE = "There is no page at this address"


class PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            try:
                response = await handler(request)
            except Unauthorized:
                response = _to_sign_in(request)
            except Refusal as refusal:
                response = refused(request, refusal.status, str(refusal))
            except HTTPException as error:
                response = refused(request, error.status_code, str(error.detail))
            except InputError as error:
                response = refused(request, 422, ". ".join(fault.detail for fault in error.faults))
            except RequestValidationError:
                response = refused(request, 404, NO_SUCH_PAGE)
            except DATABASE_DOWN:
                response = refused(request, 503, "The database is not answering. Try again in a moment")
            session.keep_form_cookie(request, response)
            response.headers.update(HEADERS)
            response.headers.setdefault("Cache-Control", "no-store")
            return response

        return handle


def page_router() -> APIRouter:
    return APIRouter(route_class=PageRoute)


def by_script(request: Request) -> bool:
    """Whether the page's own script asks, which patches the answer into the page that is open."""
    return request.headers.get("x-requested-with") == "fetch"


def go_to(request: Request, address: str) -> Response:
    if by_script(request):
        return Response(status_code=204, headers={"Location": address})
    return RedirectResponse(address, 303)


def refused(request: Request, status: int, message: str) -> Response:
    if by_script(request):
        return Response(message, status, media_type="text/plain")
    return render(request, "refused.html", status_code=status, status=status, message=message)


def no_such_page(otherwise: ASGIApp) -> ASGIApp:
    """For an address that no route has: a page if a browser asks, and `otherwise` for all other clients."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        if "text/html" not in Headers(scope=scope).get("accept", "") or scope["path"].startswith("/v1/"):
            return await otherwise(scope, receive, send)
        response = refused(Request(scope), 404, NO_SUCH_PAGE)
        response.headers.update(HEADERS)
        return await response(scope, receive, send)

    return answer


def _to_sign_in(request: Request) -> Response:
    if by_script(request):
        return refused(request, 401, "You are signed out. Sign in again in another tab; what you entered here is kept")
    here = f"{request.url.path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
    return go_to(request, "/sign-in" if here == "/" else f"/sign-in?{urlencode({'next': here})}")


@dataclass(frozen=True)
class Visitor:
    request: Request
    service: Service
    caller: Caller

    def page(self, template: str, **context: Any) -> Response:
        return render(self.request, template, **context)

    def go_to(self, address: str) -> Response:
        return go_to(self.request, address)


def _visitor(request: Request) -> Visitor:
    request.state.visitor = session.signed_in(request)
    return Visitor(request, session.service_of(request), request.state.visitor)


async def _checked_form(request: Request) -> AsyncIterator[FormData]:
    largest = session.service_of(request).settings.max_request_bytes
    async with request.form(max_files=10, max_fields=MOST_FIELDS, max_part_size=largest) as form:
        await run_in_threadpool(session.check_form, request, form.get(session.TOKEN_FIELD))
        yield form


Visit = Annotated[Visitor, Depends(_visitor)]
Posted = Annotated[FormData, Depends(_checked_form)]
