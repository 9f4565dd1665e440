"""From the solver's plan to the result that users see, checked against the order on the way."""

import math

import numpy as np

from lotsmith.arrays import OrderArrays
from lotsmith.collector import collector_paused
from lotsmith.order import Order
from lotsmith.result import (
    OPTIMALITY_TOLERANCE,
    CostBreakdown,
    Fit,
    Outcome,
    SizeFit,
    StopReason,
    relative_gap,
)
from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.plan import Plan
from lotsmith.solver.problem import Problem


class BrokenPlan(RuntimeError):
    """The solver contradicts the order or itself. That is a bug, and no result is better than a wrong one."""


@collector_paused()
def describe(problem: Problem, plan: Plan, bound: float, reason: StopReason) -> Outcome:
    """The plan in the order's terms, costed afresh from the demand as given."""
    order, arrays = problem.order, problem.arrays
    ranks = sorted(
        range(len(plan.lot_types)), key=lambda row: (plan.lot_types[row].sum(), plan.lot_types[row].tolist())
    )
    lot_types = plan.lot_types[ranks].astype(np.int64)
    rows, lots = np.zeros((2, problem.branch_count), np.int64)
    rows[problem.positions] = np.argsort(ranks or [0])[plan.assigned]
    lots[problem.positions] = problem.multiplicities[plan.multiples]
    delivered = lots[:, None] * lot_types[rows] if ranks else np.zeros(arrays.demand.shape, np.int64)
    _check(problem, lot_types, lots, delivered)

    over, short = (float(pieces.sum()) for pieces in arrays.over_and_short(delivered))
    costs = arrays.costs
    parts = (costs.over * over, costs.under * short, costs.per_lot * int(lots.sum()), costs.per_lot_type * len(ranks))
    objective = tidy(math.fsum(parts))
    tolerance = OPTIMALITY_TOLERANCE * max(1.0, objective)
    if abs(objective - plan.cost) > tolerance / 2 or bound > objective + tolerance:
        raise BrokenPlan(f"The plan costs {objective}, but the solver has {plan.cost} and a bound of {bound}")
    bound = min(tidy(bound), objective)
    optimal, names = objective - bound <= tolerance, [_name(row) for row in range(len(ranks))]
    ordered = np.bincount(rows, lots, len(ranks)).astype(np.int64).tolist()
    return Outcome.model_validate(
        {
            "status": "optimal" if optimal else "feasible",
            "stop_reason": "completed" if optimal else reason,
            "objective": objective,
            "lower_bound": bound,
            "gap": relative_gap(objective, bound),
            "total_supply": int(delivered.sum()),
            "lot_types": [
                {"id": name, "pieces": pieces, "lots": count}
                for name, pieces, count in zip(names, lot_types.tolist(), ordered, strict=False)
            ],
            "assignments": [
                {"branch": branch.id, "deliveries": [{"lot_type": names[row], "lots": count}] if count else []}
                for branch, row, count in zip(order.branches, rows.tolist(), lots.tolist(), strict=True)
            ],
            "cost_breakdown": CostBreakdown(**dict(zip(CostBreakdown.model_fields, map(tidy, parts), strict=True))),
            "fit": _fit(order, arrays, delivered, over, short),
        }
    )


def tidy(number: float) -> float:
    """Without the noise of summing: 1930.97, not 1930.9700000000003."""
    return float(f"{number:.13g}")


def _check(problem: Problem, lot_types: Ints, lots: Ints, delivered: Ints) -> None:
    order, space = problem.order, problem.space
    assert order.total_supply is not None and order.multiplicities is not None
    chosen = set(map(tuple, lot_types.tolist()))
    kept = {
        "max_lot_types": len(lot_types) <= problem.max_lot_types,
        "the rules for lot-types": all(space.offers(pieces) or pieces in space.required for pieces in chosen),
        "required_lot_types": chosen.issuperset(space.required),
        "multiplicities": np.isin(lots, order.multiplicities).all(),
        "total_supply": (order.total_supply.min or 0) <= delivered.sum() <= (order.total_supply.max or 0),
        "presentation_minimum": (delivered >= problem.arrays.least).all(),
    }
    if broken := [rule for rule, holds in kept.items() if not holds]:
        raise BrokenPlan(f"The plan breaks {', '.join(broken)}")


def _fit(order: Order, arrays: OrderArrays, delivered: Ints, over: float, short: float) -> Fit:
    demand, stock, supply = (
        pieces.sum(axis=0).tolist() for pieces in (arrays.expected_demand, arrays.stock, delivered)
    )
    return Fit(
        pieces_over=tidy(over),
        pieces_short=tidy(short),
        demand_covered=tidy(max(0.0, 1 - short / sum(demand))) if sum(demand) else 1.0,
        by_size=[
            SizeFit(size=size, demand=tidy(wanted), stock=tidy(held), supply=sent)
            for size, wanted, held, sent in zip(order.sizes, demand, stock, supply, strict=True)
        ],
    )


def _name(row: int) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    return (_name(row // 26 - 1) if row >= 26 else "") + chr(ord("A") + row % 26)
