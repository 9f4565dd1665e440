"""Two jobs side by side."""

from typing import Annotated
from uuid import UUID

from fastapi import Query, Response

from app.errors import Conflict
from app.jobs.queries import get_job
from app.pages.plans import ShownPlan, plan_of
from app.pages.routing import Visit, page_router
from app.pages.words import job_name, rule_lines
from lotsmith import InputError
from lotsmith.order import Costs

router = page_router()


@router.get("/compare")
def compare_page(visit: Visit, job: Annotated[list[UUID] | None, Query()] = None) -> Response:
    if not job or len(set(job)) != 2:
        raise InputError.at("", "Tick exactly two jobs in the list to see them side by side")
    jobs = sorted((get_job(visit.service, visit.caller, each) for each in set(job)), key=lambda each: each.created_at)
    for each in jobs:
        if not each.status:
            raise Conflict(f"'{job_name(each)}' has no result to compare")
    first, second = plans = [plan_of(visit, each) for each in jobs]
    rules = [rule_lines(plan.order.rules) for plan in plans]
    same_demand = (first.order.sizes, first.order.branches) == (second.order.sizes, second.order.branches)
    return visit.page(
        "compare.html",
        sides=list(zip(jobs, plans, strict=True)),
        rules=[(label, rules[0].get(label), rules[1].get(label)) for label in rules[0] | rules[1]],
        same_demand=same_demand,
        same_costs=_cost_basis(first) == _cost_basis(second),
        changed_branches=_changed_branches(first, second),
        most_pieces=max((max(each.pieces) for plan in plans for each in plan.result.lot_types), default=0),
    )


def _cost_basis(plan: ShownPlan) -> tuple[object, ...]:
    return plan.order.costs or Costs(), plan.order.scenarios


def _changed_branches(first: ShownPlan, second: ShownPlan) -> tuple[int, int] | None:
    """Of the branches in both plans: how many get another delivery, and how many there are."""
    before = {line.branch: line.pieces for line in first.lines}
    changed = [before[line.branch] != line.pieces for line in second.lines if line.branch in before]
    return (sum(changed), len(changed)) if changed and first.order.sizes == second.order.sizes else None
