"""A plan in the solver's terms, and the best plan for fixed lot-types."""

import math
from dataclasses import dataclass

import numpy as np

from lotsmith.solver.control import Control
from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.jit import ALLOWED_BELOW, Ints, LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.knapsack import pack
from lotsmith.solver.problem import Prices, Problem


@dataclass(frozen=True)
class Plan:
    """`lot_types` begins with the required ones and holds no other that is unused.

    For each branch, `assigned` is a row of `lot_types` (0 with no lots) and `multiples` an index of a multiplicity.
    """

    lot_types: LotTypes
    assigned: Ints
    multiples: Ints
    cost: float
    supply_price: float = 0.0


@dataclass(frozen=True)
class Allocation:
    """The best plan below the cutoff, if one was found. `unsettled` bounds whatever the search had to leave open."""

    plan: Plan | None
    unsettled: float


def make_plan(problem: Problem, lot_types: LotTypes, assigned: Ints, multiples: Ints, price: float = 0.0) -> Plan:
    """Cost an assignment. `lot_types` may hold repeats and unused rows, and need not hold the required ones."""
    served = problem.multiplicities[multiples] > 0
    used = np.flatnonzero(np.bincount(assigned[served], minlength=len(lot_types)))
    kept = with_required(problem, lot_types[used])
    rows = {pieces.tobytes(): row for row, pieces in enumerate(kept)}
    renumbered = np.array([rows.get(pieces.tobytes(), 0) for pieces in lot_types], np.int64)
    entries = problem.table[
        np.arange(problem.size_count)[:, None], lot_types[assigned].T, multiples, np.arange(problem.branch_count)
    ]
    cost = problem.offset + float(entries.sum()) + problem.per_lot_type * len(kept)
    return Plan(kept, renumbered[assigned] * served, multiples, cost if cost < ALLOWED_BELOW else math.inf, price)


def branch_prices(problem: Problem, plan: Plan) -> Prices:
    """Prices to start from: what each branch costs in the plan."""
    pieces = np.vstack([plan.lot_types, np.zeros(problem.size_count, np.int16)])[plan.assigned]
    costs = problem.table[np.arange(problem.size_count)[:, None], pieces.T, plan.multiples, np.arange(len(pieces))]
    shipped = pieces.sum(axis=1) * problem.multiplicities[plan.multiples]
    return Prices(costs.sum(axis=0) - plan.supply_price * shipped, plan.supply_price)


def with_required(problem: Problem, lot_types: LotTypes) -> LotTypes:
    both = np.concatenate([problem.required, lot_types])
    return distinct(both, len(both))


def allocate(problem: Problem, lot_types: LotTypes, cutoff: float, work: float, control: Control) -> Allocation:
    """Give each branch its best multiple of one of these lot-types, within the window.

    Against the cutoff all the lot-types are paid for, used or not: a plan that uses fewer belongs to a smaller set.
    """
    lot_types = with_required(problem, lot_types)
    if not len(lot_types):
        return Allocation(None, math.inf)
    costs = delivery_costs(problem.table, lot_types, control.halt).reshape(-1, problem.branch_count)
    fixed = problem.offset + problem.per_lot_type * len(lot_types)
    supplies = problem.supplies(lot_types.sum(axis=1))
    packing = pack(costs, supplies, problem.window, cutoff - fixed, work, control)
    unsettled = fixed + packing.bound if packing.bound < packing.cost else math.inf
    if packing.options is None:
        return Allocation(None, unsettled)
    assigned, multiples = np.divmod(packing.options, len(problem.multiplicities))
    return Allocation(make_plan(problem, lot_types, assigned, multiples, packing.relaxed.price), unsettled)
