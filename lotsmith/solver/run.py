"""Wires a solve together: the order's own plan first, then the what-if questions, all within one time limit."""

import time
from collections.abc import Callable
from contextlib import suppress

from lotsmith.order import Order
from lotsmith.result import ModelSize, Outcome, Progress, Result, Statistics
from lotsmith.solver.attempt import Groundwork, attempt, no_plan, outcome_of
from lotsmith.solver.control import Control, Stopped
from lotsmith.solver.problem import Problem
from lotsmith.solver.reporter import Reporter
from lotsmith.solver.search import Search
from lotsmith.solver.start import offered_only
from lotsmith.space import LotTypeSpace


def run(
    order: Order,
    started: float,
    start: Outcome | None,
    stop: Callable[[], bool] | None,
    on_progress: Callable[[Progress], None] | None,
    on_plan: Callable[[Result], None] | None,
) -> Result:
    """Solve an order whose rules are all filled in; see `lotsmith.solve`."""
    statistics = _statistics(order)

    def result_of(outcome: Outcome) -> Result:
        counts = statistics.model_copy(update={"solve_seconds": time.monotonic() - started})
        return Result(**dict(outcome), statistics=counts, rules=order.rules)

    reporter = Reporter(started, on_progress, on_plan and (lambda outcome: on_plan(result_of(outcome))))
    search, groundwork = None, Groundwork()
    with Control(started + order.options.time_limit_seconds, stop, order.options.threads) as control, suppress(Stopped):
        search = reporter.search = Search(Problem.of(order, control), control, statistics)
        search.on_change = control.on_tick = reporter.update
        hints = offered_only(search.problem, [each.pieces for each in start.lot_types] if start else [])
        attempt(search, hints, groundwork)
    reporter.update(final=True)
    return result_of(outcome_of(search) if search else no_plan(control.reason or "time_limit"))


def _statistics(order: Order) -> Statistics:
    branches, lot_types = len(order.branches), LotTypeSpace.of(order).count
    variables = branches * lot_types * len(set(order.multiplicities or [])) + lot_types
    complete = ModelSize(variables=variables, rows=branches * lot_types + branches + 3)
    return Statistics(applicable_lot_types=lot_types, complete_ilp=complete)
