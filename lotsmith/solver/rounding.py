"""Plans drawn from the master's y, and improved by local search. Nothing here affects what is proven."""

import numpy as np

from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.local_search import Medians, polish, recentre
from lotsmith.solver.node import NodeSolver
from lotsmith.solver.regions import free_region
from lotsmith.solver.search import Search

MOST_DRAWS = 24
DRAWS_PER_GAP = 1500
# Draws times branches. With many branches a draw is slow, and there are few local optima.
MOST_WORK = 100_000


class Rounding:
    """`pool` holds the best lot-types met so far."""

    def __init__(self, search: Search, pool: LotTypes) -> None:
        self.search, self.pool = search, pool
        self._random = np.random.default_rng(0)

    def draw(self, solver: NodeSolver, draws: int | None = None) -> bool:
        """Draw sets by their y and improve each; by default, the more the wider the gap. True if one was better."""
        search, before, span, count = self.search, self.search.cost, solver.relaxation.spans[-1], solver.counts[-1]
        for lot_types in solver.candidates:
            search.try_lot_types(lot_types)
        solver.candidates.clear()
        working, shares = solver.relaxation.lot_types[span], solver.ascent.shares[span] + 1e-6
        both = np.concatenate([search.chosen, solver.relaxation.ranked(solver.ascent, -1), self.pool])
        self.pool = distinct(both, max(len(self.pool), len(working)))
        medians = Medians(search, free_region(search.problem, count), self.pool, solver.prices.supply)
        for drawn in range(min(draws or MOST_DRAWS, 1 + MOST_WORK // search.problem.branch_count)):
            if not draws and drawn * search.cost >= DRAWS_PER_GAP * (search.cutoff - solver.ascent.value):
                break
            keys = shares / (self._random.exponential(size=len(shares)) if drawn else 1)
            chosen = medians.fill(working[np.argsort(-keys, kind="stable")[:count]], count)
            search.try_lot_types(medians.improve(chosen)[0])
        recentre(search)
        solver.lower_cutoff()
        return search.cost < before

    def polish_best(self) -> None:
        search, chosen = self.search, self.search.chosen
        if len(chosen) and search.plan is not None:
            polish(search, free_region(search.problem, len(chosen)), self.pool, chosen, search.plan.supply_price)
            recentre(search)
