"""A new job from an old one, with some rules or the demand changed."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from pydantic import BaseModel

from app.access.caller import Caller
from app.jobs.models import Job
from app.jobs.queries import get_given_rules, get_job, get_order, get_result
from app.jobs.submission import Parent, submit
from app.service import Service
from lotsmith import Order, revise


def revised_order(
    service: Service, caller: Caller, job_id: UUID, changes: Mapping[str, Any], *, keep_lot_types: bool = False
) -> tuple[Order, Parent]:
    """The job's order with `changes`, a JSON merge patch.

    Rules that the caller left out are derived anew, to suit the changes. Only when the lot-types are kept for the same
    demand do they stay as they were applied.
    """
    job, order = get_job(service, caller, job_id), get_order(service, caller, job_id)
    previous = get_result(service, caller, job_id) if job.status else None
    if not keep_lot_types or "branches" in changes:
        order = order.model_copy(update=dict(get_given_rules(service, caller, job_id)))
    revised = revise(order, changes, previous, keep_lot_types=keep_lot_types)
    can_start = previous is not None and bool(previous.lot_types) and revised.sizes == order.sizes
    return revised, Parent(job_id, previous if can_start else None)


def rerun(
    service: Service,
    caller: Caller,
    job_id: UUID,
    changes: Mapping[str, Any],
    *,
    keep_lot_types: bool = False,
    external_id: str | None = None,
    idempotency_key: str | None = None,
    reading: BaseModel | None = None,
) -> Job:
    """Queue the revised order, linked to its parent and started from the parent's plan.

    It belongs to the parent's team, also when an operator asks, and takes over its `external_id` unless given one.
    """
    old = get_job(service, caller, job_id)
    order, parent = revised_order(service, caller, job_id, changes, keep_lot_types=keep_lot_types)
    return submit(
        service,
        Caller(old.team),
        order,
        external_id=external_id or old.external_id,
        idempotency_key=idempotency_key,
        reading=reading,
        parent=parent,
    )
