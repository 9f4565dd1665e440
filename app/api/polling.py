"""Cheap polling of a job or a batch: ETag, Retry-After, and the long poll."""

import hashlib
from collections.abc import Awaitable, Callable
from typing import Any
from uuid import UUID

from fastapi import Response

from app.api.dependencies import LONGEST_WAIT, Context
from app.jobs.models import Batch, Job

NOT_MODIFIED: dict[int | str, dict[str, Any]] = {304: {"description": "Nothing has changed since If-None-Match"}}


def status_response(status: Job | Batch, code: int = 200, held: str | None = None) -> Response:
    body = status.model_dump_json().encode()
    tag = f'"{hashlib.blake2b(body, digest_size=12).hexdigest()}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    if not status.finished:
        headers["Retry-After"] = "1"
    if code == 202:
        headers["Location"] = f"/v1/{'jobs' if isinstance(status, Job) else 'batches'}/{status.id}"
    if held and (tag in held or held == "*"):
        return Response(status_code=304, headers=headers)
    return Response(body, code, headers, "application/json")


async def poll(
    ctx: Context, read: Callable[[], Awaitable[Job | Batch]], held: str | None, wait: float, *job_ids: UUID
) -> Response:
    async def look() -> Response:
        return status_response(await read(), held=held)

    def worth_sending(response: Response) -> bool:
        return "Retry-After" not in response.headers or (held is not None and response.status_code != 304)

    return await (ctx.changes.until(look, worth_sending, min(wait, LONGEST_WAIT), *job_ids) if wait else look())
