"""What routes ask FastAPI for."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Query, Request
from fastapi.security import HTTPBearer
from starlette.concurrency import run_in_threadpool

from app.access.caller import Caller
from app.api.statuses import Statuses
from app.api.waiting import Changes
from app.service import Service

LONGEST_WAIT = 60


@dataclass(frozen=True)
class Context:
    service: Service
    caller: Caller
    changes: Changes
    statuses: Statuses


class _Authenticate(HTTPBearer):
    """One dependency does it all, since each further one adds to the cost of a poll."""

    async def __call__(self, request: Request) -> Context:  # type: ignore[override]
        state = request.app.state
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        key = token.strip() if scheme.lower() == "bearer" else None
        caller = state.service.keys.remembered(key) or await run_in_threadpool(state.service.keys.authenticate, key)
        return Context(state.service, caller, state.changes, state.statuses)


_authenticate = _Authenticate(scheme_name="key", description="From `lotsmith keys create`; not needed until one exists")

Ctx = Annotated[Context, Depends(_authenticate)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern="^[ -~]{1,255}$",
        description="A repeat with the same key returns the same job; the same key with another body is refused",
    ),
]
IfNoneMatch = Annotated[str | None, Header(alias="If-None-Match", description="The ETag of the answer you hold")]
Wait = Annotated[
    float,
    Query(
        ge=0,
        allow_inf_nan=False,
        description=f"Wait up to this many seconds ({LONGEST_WAIT} at most) for it to finish or, "
        "with If-None-Match, to change",
    ),
]
