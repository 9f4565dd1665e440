"""Reads job statuses for polls. Polls that arrive during one query share the next, so load makes each cheaper."""

import asyncio
from uuid import UUID

from starlette.concurrency import run_in_threadpool

from app.access.caller import Caller
from app.jobs.models import Job
from app.jobs.queries import jobs_by_id, visible
from app.service import Service


class Statuses:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._turn = asyncio.Lock()
        self._wanted: set[UUID] = set()
        self._next_query: asyncio.Task[dict[UUID, Job]] | None = None

    async def get(self, caller: Caller, job_id: UUID) -> Job:
        """The answer is never older than the call, as its query has yet to start."""
        self._wanted.add(job_id)
        self._next_query = self._next_query or asyncio.create_task(self._query())
        found = await asyncio.shield(self._next_query)
        return visible(found.get(job_id), caller)

    async def _query(self) -> dict[UUID, Job]:
        async with self._turn:
            wanted, self._wanted, self._next_query = self._wanted, set(), None
            return await run_in_threadpool(jobs_by_id, self._service, wanted)
