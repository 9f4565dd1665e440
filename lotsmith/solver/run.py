"""Wires a solve together: the order's own plan and the what-if questions, all within one time limit."""

import time
from collections.abc import Callable

from lotsmith.order import Order, WhatIf
from lotsmith.result import ModelSize, Outcome, Progress, Result, Statistics
from lotsmith.solver.attempt import Attempts
from lotsmith.solver.reporter import Reporter
from lotsmith.solver.what_if import allocate_current, compare, solve_sweep, sweep_of
from lotsmith.space import LotTypeSpace

SHARE_BESIDE_A_SWEEP = 0.5


def run(
    order: Order,
    started: float,
    start: Outcome | None,
    stop: Callable[[], bool] | None,
    on_progress: Callable[[Progress], None] | None,
    on_plan: Callable[[Result], None] | None,
) -> Result:
    """Solve an order whose rules are all filled in; see `lotsmith.solve`."""
    assert order.max_lot_types is not None
    most, questions, statistics = order.max_lot_types, order.what_if or WhatIf(), _statistics(order)

    def result_of(outcome: Outcome) -> Result:
        counts = statistics.model_copy(update={"solve_seconds": time.monotonic() - started})
        return Result(**dict(outcome), statistics=counts, rules=order.rules)

    reporter = Reporter(started, on_progress, (lambda outcome: on_plan(result_of(outcome))) if on_plan else None)
    attempts = Attempts(order, started + order.options.time_limit_seconds, stop)
    packs, up_to = questions.current_lot_types, questions.sweep_up_to
    current = allocate_current(attempts, packs, reporter.follow_aside("today's packs")) if packs else None
    hints = [each.pieces for each in start.lot_types] if start else packs or []
    attempts.solve(most, SHARE_BESIDE_A_SWEEP if up_to else 1.0, hints, statistics, reporter.follow)
    if up_to:
        solve_sweep(attempts, up_to, reporter.follow_aside("sweep"))
    reporter.update(final=True)

    outcome = attempts.outcome(most)
    sweep = sweep_of(attempts, up_to, {most: outcome}) if up_to else None
    return result_of(outcome).model_copy(update={"sweep": sweep, "comparison": current and compare(current, outcome)})


def _statistics(order: Order) -> Statistics:
    branches, lot_types = len(order.branches), LotTypeSpace.of(order).count
    variables = branches * lot_types * len(set(order.multiplicities or [])) + lot_types
    complete = ModelSize(variables=variables, rows=branches * lot_types + branches + 3)
    return Statistics(applicable_lot_types=lot_types, complete_ilp=complete)
