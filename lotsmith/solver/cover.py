"""The root's restricted ILP, and the cover cut that it justifies."""

import numpy as np

from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.node import ROOT_ITERATIONS, NodeSolver, cover_of
from lotsmith.solver.relaxation import Relaxation
from lotsmith.solver.restricted import solve_restricted

EPSILON = 0.15
MOST_BOOLEANS = 600
EFFORT = 0.05


def add_cover(solver: NodeSolver) -> None:
    """Solve the ILP restricted to the lot-types with y >= epsilon and the best plan's, and add its cover cut.

    If that leaves CP-SAT too large a core, the lot-types with the least y are left out.
    """
    search, span, count = solver.search, solver.relaxation.spans[-1], solver.counts[-1]
    shares, working = solver.ascent.shares[span], solver.relaxation.lot_types[span]
    own = search.chosen if len(solver.regions) > bool(len(search.problem.required)) else working
    fixed = [solver.relaxation.lot_types[each] for each in solver.relaxation.spans[:-1]]
    both = np.concatenate([own, working[np.argsort(-shares, kind="stable")]])
    widest = len(distinct(both[: len(own) + int((shares >= EPSILON).sum())], len(both)))
    for size in dict.fromkeys([max(widest, count), max(min(widest, count + 2), count), count]):
        blocks, gap = [*fixed, distinct(both, size)], search.cost - solver.ascent.value
        if len(blocks[-1]) < count:
            return
        restricted = Relaxation(search, solver.scaling, blocks, solver.counts, solver.prices, gap)
        prices = restricted.ascend(search.cost * (1 + 1e-5), search.cost, 2 * ROOT_ITERATIONS).prices
        verdict = solve_restricted(search, blocks, solver.counts, prices, search.cost, MOST_BOOLEANS, EFFORT)
        search.offer(verdict.plan)
        solver.lower_cutoff()
        if verdict.settled:
            solver.covers += (cover_of(np.concatenate(blocks)),)
            search.count(cover_cuts=1)
            return
