"""The questions answered beside the plan: today's packs, and cost against the number of lot-types."""

import math
from collections.abc import Callable

from lotsmith.order import Order, WhatIf
from lotsmith.result import Comparison, Outcome, Statistics, Sweep, SweepPoint
from lotsmith.solver.attempt import Attempts
from lotsmith.solver.control import Control
from lotsmith.solver.outcome import tidy
from lotsmith.solver.search import Search

COMPARISON_SHARE = 0.25


def allocate_current(attempts: Attempts, lot_types: list[list[int]], follow: Callable[[Search], None]) -> Outcome:
    """The best plan from today's packs alone. They are exempt from the rules for lot-types, but not from the rest."""
    current = Attempts(_with_only(attempts.order, lot_types), attempts.deadline, attempts.stop)
    current.solve(len(lot_types), COMPARISON_SHARE, lot_types, Statistics(), follow)
    outcome = current.outcome(len(lot_types))
    if outcome.status == "infeasible":
        outcome.message = f"Today's packs cannot meet the rules. {outcome.message}"
    return outcome


def compare(current: Outcome, new: Outcome) -> Comparison:
    if current.objective is None or current.fit is None or new.objective is None or new.fit is None:
        return Comparison(current=current)
    return Comparison(
        current=current,
        cost_saved=_difference(current.objective, new.objective),
        pieces_over_saved=_difference(current.fit.pieces_over, new.fit.pieces_over),
        pieces_short_saved=_difference(current.fit.pieces_short, new.fit.pieces_short),
    )


def solve_sweep(attempts: Attempts, up_to: int, follow: Callable[[Search], None]) -> None:
    """Solve for each number of lot-types not yet done, each from the plan before it; then let all learn from all."""
    problem = attempts.problem
    if problem is None:
        return
    waiting = [most for most in range(max(1, len(problem.required)), up_to + 1) if most not in attempts.searches]
    for position, most in enumerate(waiting):
        if attempts.halted:
            control = Control(attempts.deadline)
            control.request(attempts.halted)
            attempts.searches[most] = Search(problem.with_at_most(most), control, Statistics())
        else:
            before = attempts.searches.get(most - 1)
            hints = before.plan.lot_types.tolist() if before and before.plan else []
            attempts.solve(most, 1 / (len(waiting) - position), hints, Statistics(), follow)
    for search in attempts.searches.values():
        for other in attempts.searches.values():
            search.learn_from(other)


def sweep_of(attempts: Attempts, up_to: int, known: dict[int, Outcome]) -> Sweep:
    """The sweep as users see it; `known` holds outcomes that are described already."""
    required, floor, points = len(set(map(tuple, attempts.order.required_lot_types or []))), attempts.floor, []
    for most in range(1, up_to + 1):
        if most < required:
            outcome = Outcome(status="infeasible", message=f"required_lot_types alone holds {required} lot-types.")
        else:
            outcome = known.get(most) or attempts.outcome(most)
        points.append(SweepPoint(**dict(outcome), max_lot_types=most))
    return Sweep(points=points, floor=float(f"{floor.cost:.10g}") if floor and math.isfinite(floor.cost) else None)


def _with_only(order: Order, lot_types: list[list[int]]) -> Order:
    return order.model_copy(
        update={
            "catalogue": lot_types,
            "required_lot_types": None,
            "max_lot_types": len(lot_types),
            "what_if": WhatIf(current_lot_types=lot_types),
            "options": order.options.model_copy(update={"method": "auto", "relative_gap": 0.0}),
        }
    )


def _difference(old: float, new: float) -> float:
    return tidy(round(old - new, 9))
