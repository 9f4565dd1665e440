"""Steps (2) and (4): the master's first columns, and pricing, which brings further columns and the bound."""

from dataclasses import dataclass

import numpy as np

from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.jit import Ints, LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.pricing import price
from lotsmith.solver.reference.best_fits import best_fits
from lotsmith.solver.reference.master import Master, MasterSolution
from lotsmith.solver.regions import free_region

BEST_FITS = 3
LOT_TYPES_PER_STEP = 10
PAIRS_PER_CHUNK = 20_000
PRICING_ROOM = 256
MOST_SURVIVORS = 100_000


@dataclass(frozen=True)
class PricingStep:
    """`added` counts new columns. A plan that breaks no cut costs at least `bound`; one that uses a given lot-type
    costs at least `bound_of_rest` less that lot-type's saving.
    """

    added: int
    bound: float
    bound_of_rest: float


def add_first_columns(master: Master) -> None:
    """Give each branch its three best lot-types and those of the start plan, with multiplicities around the best."""
    search, everyone = master.search, np.arange(master.problem.branch_count)
    assert search.plan is not None
    branches, fits = best_fits(search, BEST_FITS)
    started = search.plan.lot_types if len(search.plan.lot_types) else fits[:1]
    lot_types = np.concatenate([fits, started.repeat(len(everyone), axis=0)])
    pairs = np.concatenate([branches, np.tile(everyone, len(started))])
    for first in range(0, len(pairs), PAIRS_PER_CHUNK):
        _add_around_best(master, lot_types[first : first + PAIRS_PER_CHUNK], pairs[first : first + PAIRS_PER_CHUNK])
    master.add(started[search.plan.assigned], everyone, search.plan.multiples)


def price_columns(master: Master, solution: MasterSolution) -> PricingStep:
    """Add the deliveries that gain, for the lot-types that save most beyond the price of a slot and of their cuts.

    Once no lot-type does, the duals extend to the complete LP, and the bound is the master's value.
    """
    search, problem, slots = master.search, master.problem, master.slots
    charged = np.flatnonzero(solution.charges)
    region = free_region(problem, len(charged) + max(slots, LOT_TYPES_PER_STEP))
    priced = price(search, region, solution.prices, solution.slot_price, PRICING_ROOM + 4 * region.count)
    search.count(pricing_steps=1)
    both = np.concatenate([master.lot_types[charged], priced.found.pool[priced.found.rows[priced.leaders]]])
    lot_types = distinct(both, len(both))
    savings = problem.savings(lot_types, solution.prices, search.control)
    savings[: len(charged)] -= solution.charges[charged]

    # Every other lot-type saves at most the last of `tops`, and a slot may also stay empty.
    tops = np.sort(np.append(savings, [max(priced.tops[-1], 0.0)] * slots))[::-1][:slots]
    paid = problem.paid(solution.prices) - (slots - 1) * float(solution.cut_prices.sum())
    tolerance, added = 1e-9 * max(1.0, solution.slot_price), 0
    for row in np.argsort(-savings, kind="stable")[:LOT_TYPES_PER_STEP]:
        if savings[row] > solution.slot_price + tolerance:
            added += _add_gaining(master, solution, lot_types[row : row + 1])
    return PricingStep(added, paid - float(tops.sum()), paid - float(tops[:-1].sum()))


def survivors(master: Master, solution: MasterSolution, step: PricingStep) -> LotTypes | None:
    """All lot-types that can be in a better plan that breaks no cut, or None if they are too many to list."""
    search, needed = master.search, step.bound_of_rest - master.search.cutoff
    priced = price(search, free_region(master.problem, 1), solution.prices, needed, MOST_SURVIVORS)
    search.count(pricing_steps=1)
    if priced.ceiling > needed:
        return None
    return priced.found.pool[priced.found.rows[priced.found.savings > np.float64(needed)]]


def _add_around_best(master: Master, lot_types: LotTypes, branches: Ints) -> None:
    """For each pair of lot-type and branch, add the best multiplicity and, if allowed, one more and one less."""
    problem, costs = master.problem, np.zeros((len(branches), len(master.problem.multiplicities)))
    for size in range(problem.size_count):
        master.search.control.check()
        costs += problem.table[size, lot_types[:, size], :, branches]
    best = problem.multiplicities[costs.argmin(axis=1)]
    pairs, multiples = np.nonzero(np.abs(problem.multiplicities - best[:, None]) <= 1)
    master.add(lot_types[pairs], branches[pairs], multiples)


def _add_gaining(master: Master, solution: MasterSolution, lot_type: LotTypes) -> int:
    """For each branch that gains from this lot-type (1, sizes), add the multiplicity that gains most."""
    problem, prices, control = master.problem, solution.prices, master.search.control
    costs = delivery_costs(problem.table, lot_type, control.halt)[0]
    control.check()
    gains = prices.branches + prices.supply * problem.supplies(lot_type.sum(axis=1))[:, None] - costs
    branches = np.flatnonzero(gains.max(axis=0) > 0)
    return master.add(lot_type.repeat(len(branches), axis=0), branches, gains.argmax(axis=0)[branches])
