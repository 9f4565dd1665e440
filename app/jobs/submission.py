"""Accepting orders: check, commit, then publish."""

import hashlib
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4

from pydantic import BaseModel
from sqlalchemy import Connection, bindparam, func, insert, select

from app.access.caller import Caller
from app.broker import Message
from app.errors import QueueFull
from app.jobs.batches import read_batch
from app.jobs.models import Batch, Job
from app.jobs.queries import read_job, visible
from app.service import Service
from app.store import lifecycle
from app.store.tables import batches, idempotency_keys, jobs
from lotsmith import Fault, InputError, Order, Outcome, Review, prepare, review

log = logging.getLogger(__name__)

_TEAM_TURN = select(func.pg_advisory_xact_lock(1, func.hashtext(bindparam("team"))))
_TEAM_QUEUE = select(func.count()).where(jobs.c.team == bindparam("team"), jobs.c.state == "queued")


@dataclass(frozen=True)
class Parent:
    """The job that an order runs again, and the plan to start from."""

    id: UUID
    plan: Outcome | None


@dataclass(frozen=True)
class _Draft:
    job: dict[str, Any]
    order: dict[str, Any]


def validate(service: Service, order: Order) -> Review:
    """Refuse exactly what `submit` would, but store nothing."""
    return review(order, service.settings.limits)


def submit(
    service: Service,
    caller: Caller,
    order: Order,
    *,
    external_id: str | None = None,
    idempotency_key: str | None = None,
    reading: BaseModel | None = None,
    parent: Parent | None = None,
) -> Job:
    """Queue `order`, as the caller gave it. `reading` is the report on the table that it came from."""
    draft = _draft(service, caller, order, external_id, reading, parent)
    fingerprint = idempotency_key and _fingerprint([order], "job", external_id, parent and parent.id)
    with service.database.transaction() as connection:
        if earlier := _earlier(connection, caller, idempotency_key, fingerprint):
            return read_job(connection, caller, earlier)
        if parent:
            still_there = select(jobs).where(jobs.c.id == parent.id).with_for_update(read=True, key_share=True)
            visible(connection.execute(still_there).first(), caller)
        messages = _queue(service, connection, caller, [draft])
        _remember(connection, caller, idempotency_key, fingerprint, job_id=messages[0].job_id)
        job = read_job(connection, caller, messages[0].job_id)
    _publish(service, caller, messages)
    return job


def submit_batch(
    service: Service,
    caller: Caller,
    orders: Sequence[Order],
    *,
    name: str | None = None,
    external_id: str | None = None,
    idempotency_key: str | None = None,
    reading: BaseModel | None = None,
) -> Batch:
    """Queue one job per order: all of them, or none."""
    if len(orders) > (most := service.settings.max_batch_jobs):
        raise InputError.at("", f"The batch has {len(orders):,} orders; the limit is {most:,}")
    batch_id, drafts = uuid4(), []
    for order in orders:
        try:
            drafts.append(_draft(service, caller, order, external_id, reading, None))
        except InputError as error:
            about = f"In '{order.name or len(drafts) + 1}': "
            raise InputError(Fault(pointer=each.pointer, detail=about + each.detail) for each in error.faults) from None
        drafts[-1].job["batch_id"] = batch_id
    fingerprint = idempotency_key and _fingerprint(orders, "batch", external_id, name)
    with service.database.transaction() as connection:
        if earlier := _earlier(connection, caller, idempotency_key, fingerprint):
            return read_batch(connection, caller, earlier)
        connection.execute(insert(batches).values(id=batch_id, team=caller.team, name=name, external_id=external_id))
        messages = _queue(service, connection, caller, drafts)
        _remember(connection, caller, idempotency_key, fingerprint, batch_id=batch_id)
        batch = read_batch(connection, caller, batch_id)
    _publish(service, caller, messages)
    return batch


def _draft(
    service: Service,
    caller: Caller,
    order: Order,
    external_id: str | None,
    reading: BaseModel | None,
    parent: Parent | None,
) -> _Draft:
    applied = prepare(order, service.settings.limits)
    job = {
        "id": uuid4(),
        "team": caller.team,
        "name": order.name,
        "external_id": external_id,
        "parent_id": parent and parent.id,
        "branches": len(order.branches),
        "sizes": len(order.sizes),
        "time_limit_seconds": order.options.time_limit_seconds,
    }
    stored = {
        "applied": applied.model_dump_json(),
        "given_rules": order.rules.model_dump_json(),
        "reading": reading and reading.model_dump_json(),
        "start": parent and parent.plan and parent.plan.model_dump_json(include=set(Outcome.model_fields)),
    }
    return _Draft(job, stored)


def _fingerprint(orders: Sequence[Order], *details: object) -> str:
    """Of what was asked for, not of the bytes: a retry has a new multipart boundary, and may order keys anew."""
    digest = hashlib.sha256(repr(details).encode())
    for order in orders:
        digest.update(order.model_dump_json().encode())
    return digest.hexdigest()


def _earlier(connection: Connection, caller: Caller, key: str | None, fingerprint: str | None) -> UUID | None:
    """What `key` made before. A team's submissions take turns from here to the commit, so twins and the cap hold."""
    connection.execute(_TEAM_TURN, {"team": caller.team})
    if not key:
        return None
    query = select(idempotency_keys).where(idempotency_keys.c.team == caller.team, idempotency_keys.c.key == key)
    row = connection.execute(query).first()
    if row and row.fingerprint != fingerprint:
        raise InputError.at("", "This Idempotency-Key was already used for a different request")
    return (row.job_id or row.batch_id) if row else None


def _remember(connection: Connection, caller: Caller, key: str | None, fingerprint: str | None, **made: UUID) -> None:
    if key:
        connection.execute(insert(idempotency_keys).values(team=caller.team, key=key, fingerprint=fingerprint, **made))


def _queue(service: Service, connection: Connection, caller: Caller, drafts: Sequence[_Draft]) -> list[Message]:
    queued, most = connection.execute(_TEAM_QUEUE, {"team": caller.team}).scalar_one(), service.settings.max_queued_jobs
    if queued + len(drafts) > most:
        raise QueueFull(f"Your team has {queued:,} queued jobs and sent {len(drafts):,} more; the limit is {most:,}")
    rows = [lifecycle.create(connection, draft.job, draft.order) for draft in drafts]
    return [Message(row.id, row.published_at) for row in rows]


def _publish(service: Service, caller: Caller, messages: list[Message]) -> None:
    service.broker.publish(messages)
    for message in messages:
        log.info("Job accepted", extra={"job_id": message.job_id, "team": caller.team})
