"""Signing in with an API key, and out again."""

import re

from fastapi import Request, Response

from app.errors import Unauthorized
from app.pages import session
from app.pages.rendering import render
from app.pages.routing import Posted, go_to, page_router

router = page_router()


@router.get("/sign-in")
def sign_in_page(request: Request, next: str = "/") -> Response:
    if not session.service_of(request).keys.enabled():
        return go_to(request, _own_page(next))
    return render(request, "sign_in.html", next=_own_page(next), refused=False)


@router.post("/sign-in")
def sign_in(request: Request, form: Posted) -> Response:
    destination = _own_page(str(form.get("next", "")))
    try:
        caller = session.service_of(request).keys.authenticate(str(form.get("key", "")).strip())
    except Unauthorized:
        return render(request, "sign_in.html", 403, next=destination, refused=True)
    response = go_to(request, destination)
    if caller.key_id:
        session.start_session(request, response, caller.key_id)
    return response


@router.post("/sign-out")
def sign_out(request: Request, _form: Posted) -> Response:
    response = go_to(request, "/sign-in")
    session.end_session(response)
    return response


def _own_page(address: str) -> str:
    """Browsers read //host and /\\host as another site."""
    return address if re.fullmatch(r"/(?!/)[\w/.?&=%+~-]*", address, re.ASCII) else "/"
