"""Puts right what a crash or an outage left behind. Every API and worker process runs it; they skip each other."""

import logging
import math
import time
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, func, select, update

from app.broker import Message
from app.jobs.control import drop_empty_batches
from app.repeating import Repeating
from app.service import Service
from app.store import lifecycle, workers
from app.store.tables import jobs

IN_FLIGHT = timedelta(seconds=3)
"""How long a message may take from the commit to the queue, or from the queue to the claim."""
AT_ONCE = 1000

log = logging.getLogger(__name__)


def sweeper(service: Service) -> Repeating:
    return Repeating("sweeper", service.settings.sweep_seconds, _Sweeper(service).sweep)


class _Sweeper:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._last_contact = self._in_contact_since = -math.inf

    def sweep(self) -> None:
        service, settings = self._service, self._service.settings
        stale = timedelta(seconds=settings.stale_seconds)
        with service.database.read() as connection:
            now = connection.execute(select(func.now())).scalar_one()
        # No heartbeat can be stored while PostgreSQL is down or recovering, so silence counts only after an outage.
        if self._seconds_in_contact() > settings.stale_seconds:
            requeue_running(service, jobs.c.heartbeat_at < now - stale)
            workers.forget_silent(service.database, stale)
        if settings.retention_days:
            _delete_old(service, timedelta(days=settings.retention_days))
        _publish_lost(service)

    def _seconds_in_contact(self) -> float:
        """Call just after the database has answered: for how long it has done so without a long break."""
        now, settings = time.monotonic(), self._service.settings
        if now - self._last_contact > settings.sweep_seconds + settings.stale_seconds / 2:
            self._in_contact_since = now
        self._last_contact = now
        return now - self._in_contact_since


def requeue_running(service: Service, abandoned: ColumnElement[bool]) -> None:
    query = select(jobs).where(jobs.c.state == "running", abandoned).limit(1).with_for_update(skip_locked=True)
    while True:
        with service.database.transaction() as connection:
            if (job := connection.execute(query).first()) is None:
                return
            detail = "The worker stopped sending heartbeats"
            messages = lifecycle.release(connection, job, "worker_lost", detail, service.settings.max_attempts)
        service.broker.publish(messages)


def _publish_lost(service: Service) -> None:
    """The queue is first in, first out: a queued job published before the message now at its head has none left."""
    head = service.broker.next_published_at()
    lost = (
        select(jobs.c.id)
        .where(jobs.c.state == "queued", jobs.c.published_at < (head or func.now()) - IN_FLIGHT)
        .order_by(jobs.c.queued_at, jobs.c.serial)
        .limit(AT_ONCE)
        .with_for_update(skip_locked=True)
    )
    stamp = update(jobs).where(jobs.c.id.in_(lost)).values(published_at=func.now())
    with service.database.read() as connection:
        rows = sorted(connection.execute(stamp.returning(jobs.c.queued_at, jobs.c.id, jobs.c.published_at)))
    service.broker.publish(Message(row.id, row.published_at) for row in rows)
    for row in rows:
        log.warning("Job published again, since its message was lost", extra={"job_id": row.id})


def _delete_old(service: Service, age: timedelta) -> None:
    old = select(jobs.c.id).where(jobs.c.finished_at < func.now() - age)
    old = old.limit(AT_ONCE).with_for_update(skip_locked=True)
    with service.database.transaction() as connection:
        rows = connection.execute(delete(jobs).where(jobs.c.id.in_(old)).returning(jobs.c.id, jobs.c.batch_id)).all()
        lifecycle.announce_removal(connection, [row.id for row in rows])
    if batch_ids := [row.batch_id for row in rows if row.batch_id]:
        drop_empty_batches(service, batch_ids)
