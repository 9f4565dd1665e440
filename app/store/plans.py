"""A job's stored result: only ever replaced by one that is at least as good."""

import math
from uuid import UUID

from sqlalchemy import Connection, bindparam, or_, select
from sqlalchemy.dialects.postgresql import insert

from app.store.tables import results
from lotsmith.result import Result, StopReason, relative_gap

_insert = insert(results)
_NEW = {"objective": _insert.excluded.objective, "body": _insert.excluded.body}
_REPLACE = _insert.on_conflict_do_update(index_elements=[results.c.job_id], set_=_NEW)
_IMPROVE = _insert.on_conflict_do_update(
    index_elements=[results.c.job_id],
    set_=_NEW,
    where=or_(results.c.objective.is_(None), _insert.excluded.objective <= results.c.objective),
)
_BODY = select(results.c.body).where(results.c.job_id == bindparam("job_id"))
_BODY_IF_BETTER = _BODY.where(results.c.objective < bindparam("objective"))


def stored_result(connection: Connection, job_id: UUID) -> str | None:
    return connection.execute(_BODY, {"job_id": job_id}).scalar()


def offer_plan(connection: Connection, job_id: UUID, plan: Result) -> None:
    connection.execute(_IMPROVE, {"job_id": job_id, "objective": plan.objective, "body": plan.model_dump_json()})


def seal(
    connection: Connection, job_id: UUID, last: Result | None, bound: float | None, stop_reason: StopReason
) -> Result | None:
    """Store and return the final result: the `last` one, with the best plan and `bound` that any attempt reached."""
    if last is None or last.status not in ("optimal", "infeasible"):
        to_beat = math.inf if last is None or last.objective is None else last.objective
        body = connection.execute(_BODY_IF_BETTER, {"job_id": job_id, "objective": to_beat}).scalar()
        last = _best(last, Result.model_validate_json(body) if body else None, bound, stop_reason)
    if last is not None:
        connection.execute(_REPLACE, {"job_id": job_id, "objective": last.objective, "body": last.model_dump_json()})
    return last


def _best(last: Result | None, stored: Result | None, bound: float | None, stop_reason: StopReason) -> Result | None:
    """All bounds are for the same order, so the highest holds. The status is the solver's and is never raised."""
    known = [each for each in (last, stored) if each is not None]
    if not known:
        return None
    best = min(known, key=lambda each: math.inf if each.objective is None else each.objective)
    bounds = [each for each in (bound, *(each.lower_bound for each in known)) if each is not None]
    final = best.model_copy(update={"stop_reason": stop_reason, "lower_bound": max(bounds, default=None)})
    if final.objective is not None and final.lower_bound is not None:
        final.lower_bound = min(final.lower_bound, final.objective)
        final.gap = relative_gap(final.objective, final.lower_bound)
    return final
