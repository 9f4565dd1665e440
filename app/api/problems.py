"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from app.errors import Refusal
from app.store.database import DATABASE_DOWN, cause_of
from lotsmith.errors import MOST_FAULTS, Fault, InputError, pointer_to
from lotsmith.tables import TableError

PROBLEM_TYPE = "application/problem+json"

log = logging.getLogger(__name__)

_MEANINGS = {
    400: "The request is malformed",
    401: "The key is missing, unknown or revoked",
    403: "Not allowed for this key, or, without keys, not a local request",
    404: "There is no such thing for this team",
    409: "There is no result yet",
    413: "The request is too large",
    415: "The body has a type that is not accepted",
    422: "The input is refused; `errors` has each place and cause",
    429: "The team has too many queued jobs",
    503: "The database is unreachable",
}


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault]
    option: str | None = Field(default=None, description="For a table: the reading option that settles the matter")
    articles: list[str] | None = Field(default=None, description="For a table: the articles to choose from")


def problem(
    status: int, faults: str | Sequence[Fault], headers: Mapping[str, str] | None = None, **members: Any
) -> Response:
    faults = [Fault(detail=faults)] if isinstance(faults, str) else faults
    detail = str(faults[0]) + (f" (and {len(faults) - 1} more)" if faults[1:] else "")
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=list(faults), **members)
    return Response(body.model_dump_json(exclude_none=True), status, headers, PROBLEM_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI responses for these error statuses."""
    content = {PROBLEM_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def database_problem(error: Exception) -> Response:
    log.warning("The database is unreachable", extra={"cause": cause_of(error)})
    return problem(503, "The database is unreachable; try again shortly", {"Retry-After": "2"})


def install_problems(app: FastAPI) -> None:
    expected = (Refusal, InputError, RequestValidationError, HTTPException, ClientDisconnect, *DATABASE_DOWN)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return problem(error.status, str(error), error.headers)
        case TableError():
            return problem(422, error.faults, option=error.option, articles=error.articles or None)
        case InputError():
            return problem(422, error.faults)
        case RequestValidationError():
            return _parameter_problem(error)
        case HTTPException(status_code=405):
            return problem(405, error.detail, {"Allow": _allowed_methods(request)})
        case HTTPException():
            return problem(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return problem(400, "The request ended before its body did")
    if isinstance(error, DATABASE_DOWN):
        return database_problem(error)
    return problem(500, "Something went wrong in the service; its log has the details")


def _parameter_problem(error: RequestValidationError) -> Response:
    found = error.errors()[:MOST_FAULTS]
    if any(each["loc"][0] == "path" for each in found):
        return problem(404, "There is nothing with this id")
    return problem(422, [Fault(detail=each["msg"], pointer=pointer_to(each["loc"])) for each in found])


def _allowed_methods(request: Request) -> str:
    """Of all routes on this path; Starlette names only those of the first."""
    return ", ".join(
        method
        for method in ("GET", "HEAD", "POST", "DELETE")
        if any(route.matches({**request.scope, "method": method})[0] == Match.FULL for route in request.app.routes)
    )
