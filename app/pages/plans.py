"""A finished job's plan, or the plan at one point of its curve, as the pages show it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.errors import NotFound
from app.jobs.models import Job
from app.jobs.queries import get_order, get_result
from app.pages.recent import Recent
from app.pages.routing import Visitor
from lotsmith import Result
from lotsmith.arrays import Floats, Ints
from lotsmith.exports.plan import Plan


@dataclass(frozen=True)
class ShownPlan(Plan):
    """Arrays have the shape (branches, sizes)."""

    @cached_property
    def delivered(self) -> Ints:
        return np.array([line.pieces for line in self.lines], dtype=np.int64)

    @cached_property
    def over_and_short(self) -> tuple[Floats, Floats]:
        return self.arrays.over_and_short(self.delivered)

    @cached_property
    def wanted_per_lot(self) -> dict[str, list[float]]:
        """The curve that each lot-type in use stands for: what its branches need of each size, divided by its lots."""
        served, need = np.array([line.lot_type for line in self.lines]), self.arrays.need
        used = [each for each in self.result.lot_types if each.lots]
        return {each.id: (need[served == each.id].sum(axis=0) / each.lots).tolist() for each in used}

    @cached_property
    def today(self) -> "ShownPlan":
        """Today's packs as they were allocated for the comparison."""
        assert self.result.comparison
        return ShownPlan(self.order, Result.model_construct(**dict(self.result.comparison.current)))


_recent: Recent[ShownPlan] = Recent(4)


def plan_of(visit: Visitor, job: Job, packs: int | None = None) -> ShownPlan:
    """`job` has been fetched for this visitor, which is the access check. Once it has finished, it never changes."""

    def load() -> ShownPlan:
        if packs:
            whole = plan_of(visit, job)
            order = whole.order.model_copy(update={"max_lot_types": packs})
            return ShownPlan(order, _at_point(whole.result, packs))
        service, caller = visit.service, visit.caller
        return ShownPlan(get_order(service, caller, job.id), get_result(service, caller, job.id))

    return _recent.get((job.id, packs), load) if job.finished else load()


def _at_point(result: Result, packs: int) -> Result:
    for point in result.sweep.points if result.sweep else []:
        if point.max_lot_types == packs:
            outcome = {name: value for name, value in point if name != "max_lot_types"}
            rules = result.rules.model_copy(update={"max_lot_types": packs})
            return result.model_copy(update={**outcome, "rules": rules, "comparison": None})
    raise NotFound(f"This job has no plan for {packs} different packs")
