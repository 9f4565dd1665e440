"""Waiting for a job to change without holding a database connection: one connection per process listens for all."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar
from uuid import UUID

import psycopg

from app.store.database import CONNECT_OPTIONS
from app.store.lifecycle import CHANNEL

LOOK_AGAIN_SECONDS = 2.0
"""Covers what sends no notification, such as a move up the queue, and notifications missed during a reconnect."""

T = TypeVar("T")


class Changes:
    def __init__(self, database_url: str) -> None:
        self._url = database_url
        self._waiting: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._loop: asyncio.AbstractEventLoop | None = None
        self.closed = False

    async def listen(self) -> None:
        self._loop = asyncio.get_running_loop()
        while True:
            with suppress(psycopg.Error):
                connection = await psycopg.AsyncConnection.connect(self._url, autocommit=True, **CONNECT_OPTIONS)
                async with connection:
                    await connection.execute(f"LISTEN {CHANNEL}")
                    async for notice in connection.notifies():
                        for changed in self._waiting.get(notice.payload, ()):
                            changed.set()
            await asyncio.sleep(1)

    async def until(
        self, look: Callable[[], Awaitable[T]], done: Callable[[T], bool], seconds: float, *job_ids: UUID
    ) -> T:
        """What `look` finds, once it is `done`, or after `seconds`. It looks again whenever one of the jobs changes."""
        deadline = time.monotonic() + seconds
        with self._watching(job_ids) as changed:
            while not done(found := await look()) and (left := deadline - time.monotonic()) > 0 and not self.closed:
                with suppress(TimeoutError):
                    await asyncio.wait_for(changed.wait(), min(left, LOOK_AGAIN_SECONDS))
                changed.clear()
        return found

    def close(self) -> None:
        """Send every waiting client its answer now. May be called from a signal handler."""
        self.closed = True
        if self._loop:
            self._loop.call_soon_threadsafe(self._wake_all)

    def _wake_all(self) -> None:
        for group in self._waiting.values():
            for changed in group:
                changed.set()

    @contextmanager
    def _watching(self, job_ids: tuple[UUID, ...]) -> Iterator[asyncio.Event]:
        changed, keys = asyncio.Event(), set(map(str, job_ids))
        for key in keys:
            self._waiting[key].add(changed)
        try:
            yield changed
        finally:
            for key in keys:
                self._waiting[key].remove(changed)
                if not self._waiting[key]:
                    del self._waiting[key]
