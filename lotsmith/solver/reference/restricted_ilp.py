"""Step (5): the paper's ILP on a few lot-types, handed whole to CP-SAT."""

import math

import numpy as np

from lotsmith.solver.cp_sat import IntegerProgramme
from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.jit import Doubles3, LotTypes
from lotsmith.solver.plan import make_plan
from lotsmith.solver.search import PROOF_TOLERANCE, Search

MOST_BOOLEANS = 300_000


def settle(search: Search, lot_types: LotTypes) -> bool:
    """Offer the best plan on these lot-types. True once it is proven that they hold none below the cutoff."""
    if not len(lot_types):
        return True
    if len(lot_types) * search.problem.table[0, 0].size > MOST_BOOLEANS:
        return False
    costs = delivery_costs(search.problem.table, lot_types, search.control.halt)
    search.control.check()
    while True:
        # Costs are exact in the cost unit. Without one, rounding moves each by half a step at most. That is within the
        # proof's tolerance unless the best plan's cost halves; then the step has to shrink with it.
        unit, scale = search.unit, max(1.0, search.cost)
        step = unit or 2.0 ** math.floor(math.log2(PROOF_TOLERANCE * scale / (4 * search.problem.branch_count)))
        if not _solve(search, lot_types, costs, step):
            return False
        if unit or 2 * max(1.0, search.cost) >= scale:
            return True


def _solve(search: Search, lot_types: LotTypes, costs: Doubles3, step: float) -> bool:
    """Offer the best plan below the cutoff, with `costs` (lot-types, multiplicities, branches) in whole steps."""
    problem, model = search.problem, IntegerProgramme()
    rounding = 0 if step == search.unit else problem.branch_count / 2
    limit = math.floor((search.cutoff - problem.offset) / step + rounding)
    steps = np.minimum(np.rint(costs / step), limit + 1).astype(np.int64)
    supplies = problem.supplies(lot_types.sum(axis=1))
    y = model.booleans(len(lot_types))
    model.linear(y, [1] * len(y), 0, problem.max_lot_types)
    for _ in range(problem.branch_count):
        search.control.check()
        own = model.booleans(len(supplies))
        model.exactly_one(own)
        for chosen, deliveries in zip(y, np.reshape(own, (len(y), -1)).tolist(), strict=True):
            model.at_most_one([*deliveries, -chosen - 1])
    x = list(range(len(y), model.size))
    model.linear(x, supplies.tolist() * problem.branch_count, *problem.window)
    model.minimise(x, steps.transpose(2, 0, 1).ravel().tolist(), limit)
    solution = model.solve(search, presolve=False)
    if solution.values is not None:
        taken = solution.values[len(y) :].reshape(problem.branch_count, -1).argmax(axis=1)
        search.offer(make_plan(problem, lot_types, *np.divmod(taken, len(problem.multiplicities))))
    return solution.proven
