"""One solve of one problem, from the first plan to the proof."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotsmith.result import Outcome, StopReason
from lotsmith.solver.feasibility import find_witness
from lotsmith.solver.floor import Floor, find_floor
from lotsmith.solver.infeasibility import explain
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.methods import METHODS
from lotsmith.solver.outcome import describe, tidy
from lotsmith.solver.search import Search
from lotsmith.solver.start import offer_first_plan, offer_start_plan


@dataclass
class Groundwork:
    """What solves of one order with different numbers of lot-types can share."""

    floor: Floor | None = None
    pool: LotTypes | None = None


def attempt(search: Search, hints: LotTypes, groundwork: Groundwork) -> None:
    """Run the order's method until it ends or `Stopped` is raised; `hints` are lot-types to start from."""
    search.enter("feasibility")
    offer_first_plan(search, hints)
    floor = groundwork.floor = groundwork.floor or find_floor(search.problem, search.control)
    if math.isinf(floor.cost):
        return explain(search, floor)
    problem = search.problem = replace(search.problem, window=floor.window)
    search.prove(floor.cost + problem.per_lot_type * len(problem.required))

    search.enter("start plan")
    pool = offer_start_plan(search, floor, hints)
    if search.plan is None:
        witness = find_witness(search, problem.window)
        if witness.plan is None:
            return explain(search, floor) if witness.proven else None
        search.offer(witness.plan)
        search.try_lot_types(witness.plan.lot_types)
        pool = np.concatenate([witness.plan.lot_types[len(problem.required) :], pool])
    search.prove(floor.cost + problem.per_lot_type * len(problem.required))
    return METHODS[problem.order.options.method](search, floor, pool)


def outcome_of(search: Search) -> Outcome:
    """Where a search stands. One that ran to its end and is still open had to leave a node for lack of memory."""
    wanted = search.problem.order.options.relative_gap
    reason: StopReason = "gap_reached" if wanted and search.closed else search.control.reason or "memory_limit"
    if search.infeasible_because:
        return Outcome(status="infeasible", message=search.infeasible_because)
    if search.plan is None:
        return no_plan(reason, search.bound)
    return describe(search.problem, search.plan, search.bound, reason)


def no_plan(reason: StopReason, bound: float = 0.0) -> Outcome:
    message = "The solve stopped before it found a plan or proved that there is none. Give it more time."
    return Outcome(status="unknown", stop_reason=reason, message=message, lower_bound=tidy(bound))
