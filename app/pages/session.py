"""Who is looking at a page, and whether a posted form is one of our own."""

import hmac
import secrets
import time

from fastapi import Request, Response

from app.access.caller import Caller
from app.errors import Forbidden, Unauthorized
from app.service import Service

SESSION_COOKIE = "lotsmith_session"
FORM_COOKIE = "lotsmith_form"
TOKEN_FIELD = "form_token"
SESSION_SECONDS = 12 * 3600


def service_of(request: Request) -> Service:
    return request.app.state.service


def signed_in(request: Request) -> Caller:
    """The cookie names the key by its id, which is looked up on every request, so revoking a key takes hold at once."""
    service = service_of(request)
    if not service.keys.enabled():
        return service.keys.authenticate(None)
    claim, _, signature = request.cookies.get(SESSION_COOKIE, "").rpartition(".")
    if not _same(signature, _signature(service, "session", claim)):
        raise Unauthorized("Sign in to go on")
    key_id, _, expiry = claim.partition(".")
    if int(expiry) < time.time():
        raise Unauthorized("The session has ended")
    return service.keys.by_id(key_id)


def start_session(request: Request, response: Response, key_id: str) -> None:
    claim = f"{key_id}.{int(time.time()) + SESSION_SECONDS}"
    _set_cookie(request, response, SESSION_COOKIE, f"{claim}.{_signature(service_of(request), 'session', claim)}")


def end_session(response: Response) -> None:
    response.delete_cookie(SESSION_COOKIE, httponly=True, samesite="lax")


def form_token(request: Request) -> str:
    """What a form must send back. It belongs to the browser, not the session, so a form outlives a new sign-in."""
    if not request.cookies.get(FORM_COOKIE) and not hasattr(request.state, "new_form_cookie"):
        request.state.new_form_cookie = secrets.token_urlsafe(24)
    return _signature(service_of(request), "form", request.cookies.get(FORM_COOKIE) or request.state.new_form_cookie)


def keep_form_cookie(request: Request, response: Response) -> None:
    if value := getattr(request.state, "new_form_cookie", None):
        _set_cookie(request, response, FORM_COOKIE, value)


def check_form(request: Request, token: object) -> None:
    """Refuse a post that another site's page caused. Sec-Fetch-Site covers a sibling host, which can plant cookies."""
    cookie = request.cookies.get(FORM_COOKIE)
    foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if foreign or not cookie or not _same(str(token), _signature(service_of(request), "form", cookie)):
        raise Forbidden("This form did not come from this service, or cookies are off. Open the page again and retry")


def _signature(service: Service, purpose: str, text: str) -> str:
    return hmac.new(service.secret, f"{purpose}:{text}".encode(errors="replace"), "sha256").hexdigest()


def _same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def _set_cookie(request: Request, response: Response, name: str, value: str) -> None:
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https://")
    response.set_cookie(name, value, httponly=True, samesite="lax", secure=secure)
