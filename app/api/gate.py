"""What every request passes first, to the API or a page: the rule for a service without keys, and the size limit."""

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.access.loopback import foreign_sign
from app.api.problems import database_problem, problem
from app.service import Service
from app.store.database import DATABASE_DOWN


class Gate:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._keys = app, service.keys
        self._most_bytes = service.settings.max_request_bytes
        self._too_large = f"The request is larger than the limit of {self._most_bytes:,} bytes"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (refusal := await self._refusal(scope)):
            return await refusal(scope, receive, send)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._most_bytes:
                raise HTTPException(413, self._too_large)
            return message

        return await self._app(scope, receive_within_limit, send)

    async def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        peer = (scope.get("client") or [""])[0]
        try:
            sign = not self._keys.known_enabled and foreign_sign(peer, scope["method"], headers)
            if sign and not await run_in_threadpool(self._keys.enabled):
                return problem(403, f"Without API keys the service only answers its own machine's user, but {sign}")
        except DATABASE_DOWN as error:
            return database_problem(error)
        if int(headers.get("content-length", 0)) > self._most_bytes:
            return problem(413, self._too_large)
        return None
