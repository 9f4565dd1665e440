"""The floor: the best plan if every branch could have a lot-type of its own."""

import math
from dataclasses import dataclass

import numpy as np

from lotsmith.solver.control import Control
from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.greedy import least_costs
from lotsmith.solver.kernels.jit import ALLOWED_BELOW, FORBIDDEN, Doubles2, Ints
from lotsmith.solver.knapsack import QUICK, narrowed, pack
from lotsmith.solver.problem import Prices, Problem, as_lot_types


@dataclass(frozen=True)
class Floor:
    """`cost` leaves out the charge per lot-type, and is infinite if even the floor has no plan.

    At `prices` no lot-type saves anything. `totals` and `multiples` are each branch's own lot total and multiplicity
    index. `window` holds every total supply that a plan can have. `unservable` marks branches with no allowed delivery.
    """

    cost: float
    prices: Prices
    totals: Ints
    multiples: Ints
    window: tuple[int, int]
    unservable: Ints


def find_floor(problem: Problem, control: Control) -> Floor:
    totals = np.array(problem.space.all_totals, np.int64)
    costs, supplies = costs_by_total(problem, control), problem.supplies(totals)
    packing = pack(costs, supplies, problem.window, math.inf, QUICK, control)
    relaxed = packing.relaxed
    own_totals, multiples = np.divmod(
        relaxed.options if packing.options is None else packing.options, len(problem.multiplicities)
    )
    return Floor(
        cost=(problem.offset + packing.bound) * (1 - 1e-11),
        prices=Prices(relaxed.priced_costs, relaxed.price),
        totals=totals[own_totals],
        multiples=multiples,
        window=narrowed(costs, supplies, problem.window),
        unservable=np.flatnonzero(relaxed.priced_costs > ALLOWED_BELOW / 2),
    )


def costs_by_total(problem: Problem, control: Control) -> Doubles2:
    """Each branch's least cost for each lot total and multiplicity: (totals x multiplicities, branches)."""
    space, totals = problem.space, problem.space.all_totals
    listed = as_lot_types((*(space.catalogue or ()), *space.required), problem.size_count)
    if space.catalogue is None and space.totals:
        low, high = np.array([space.low, space.high], np.int64)
        costs = least_costs(problem.table, low, high, np.array(totals, np.int64), control.halt)
        costs[~np.isin(totals, space.totals)] = FORBIDDEN
    else:
        costs = np.full((len(totals), *problem.table.shape[2:]), FORBIDDEN)
    for row, position in enumerate(np.searchsorted(totals, listed.sum(axis=1))):
        own = delivery_costs(problem.table, listed[row : row + 1], control.halt)[0]
        control.check()
        np.minimum(costs[position], own, out=costs[position])
    control.check()
    return costs.reshape(-1, problem.branch_count)
