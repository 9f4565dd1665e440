"""The root of the search tree, which gets far more care than other nodes."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lotsmith.solver.closing import Expansion
from lotsmith.solver.cover import add_cover
from lotsmith.solver.floor import Floor
from lotsmith.solver.groups import bound_by_groups
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.local_search import propose
from lotsmith.solver.master import solve_master
from lotsmith.solver.node import Node, NodeSolver, cover_of
from lotsmith.solver.plan import branch_prices
from lotsmith.solver.pricing import TooMuchWork
from lotsmith.solver.regions import root_regions
from lotsmith.solver.relaxation import Scaling
from lotsmith.solver.rounding import Rounding
from lotsmith.solver.search import Search
from lotsmith.solver.stages import first_reach
from lotsmith.solver.start import own_best
from lotsmith.solver.tree import conclude

GENERATION_ROUNDS, PRICING_ROUNDS = 25, 5
# Work in pricing, in vectors of lanes: for a list of the whole gap, for a stage's list, and for a group of sizes.
QUICK_VECTORS, STAGE_VECTORS, GROUP_VECTORS = 6e7, 2e9, 1e10
GROUP_SIZES = (6, 9, 12, 16, 22, 32)
MANY_BRANCHES = 20_000
WIDE_DRAWS = 40
EXPLORATIONS, EXPLORED_BRANCHES = 6, 40


class Root:
    def __init__(self, search: Search, floor: Floor, pool: LotTypes) -> None:
        assert search.plan is not None
        self.search, self.floor, self.rounding = search, floor, Rounding(search, pool)
        self.prices = branch_prices(search.problem, search.plan)
        self.scaling = Scaling.of(search, floor, self.prices)
        self._wide, self._groups = False, math.inf
        self._random = np.random.default_rng(0)

    def solve(self, count: int, bound: float, prove: Callable[[float], None]) -> Expansion:
        """Bound the plans with `count` lot-types besides the required ones, and tell `prove` of each bound."""
        search, self._groups = self.search, math.inf
        search.enter("master")
        node = Node(root_regions(search.problem, count, self.rounding.pool), self.prices, bound)
        solver = NodeSolver(search, self.scaling, node, search.cutoff)
        solver.generate(GENERATION_ROUNDS)
        if search.problem.branch_count >= MANY_BRANCHES:
            # The next steps take seconds here, so a first bound should not wait for them.
            with suppress(TooMuchWork):
                solver.price(0.0, QUICK_VECTORS)
                prove(solver.bound)
        if count and self.rounding.draw(solver):
            solver.extend_last(search.chosen)
            solver.generate(GENERATION_ROUNDS)
        for remaining in reversed(range(PRICING_ROUNDS)):
            if not solver.covers or not remaining:
                solver.ascent = solve_master(solver.relaxation, solver.ascent, solver.cutoff)
                search.enter("restricted ILP")
                add_cover(solver)
            search.enter("pricing")
            again = self._price(solver, prove)
            prove(min(solver.bound, solver.target))
            if not again or not remaining:
                break
            solver.take_priced()
            solver.generate(GENERATION_ROUNDS)
        self.prices = solver.prices
        return conclude(solver)

    def _price(self, solver: NodeSolver, prove: Callable[[float], None]) -> bool:
        """Price with as long a reach as the work allows. While that is short, groups of sizes give a bound sooner."""

        def prove_by_groups(sizes: int) -> None:
            groups = math.ceil(self.search.problem.size_count / sizes)
            if 1 < groups < self._groups:
                self._groups = groups
                bound = bound_by_groups(self.search, sum(solver.counts), groups, solver.prices.supply, GROUP_VECTORS)
                solver.bound = max(solver.bound, bound)
                prove(min(solver.bound, solver.target))

        if not self._wide:
            with suppress(TooMuchWork):
                return solver.price(math.inf, QUICK_VECTORS)
            with suppress(TooMuchWork):
                prove_by_groups(GROUP_SIZES[0])
                self._explore(solver)
                last_saving, gap = solver.relaxation.tops(solver.ascent, -1)[-1], solver.cutoff - solver.ascent.value
                return solver.price(first_reach(last_saving, gap), STAGE_VECTORS)
            self._wide = True
            with suppress(TooMuchWork):
                prove_by_groups(GROUP_SIZES[1])
            self.rounding.draw(solver, WIDE_DRAWS)
            with suppress(TooMuchWork):
                for sizes in GROUP_SIZES[2:]:
                    prove_by_groups(sizes)
        return solver.price(0.0)

    def _explore(self, solver: NodeSolver) -> None:
        """Before costly pricing, look for lot-types far from the working set: from those of the dearest branches."""
        search, region, floor = self.search, solver.regions[-1], self.floor.prices
        for _ in range(EXPLORATIONS):
            prices, gap = solver.prices, abs(solver.cutoff - solver.ascent.value)
            regrets = prices.branches - floor.branches + (prices.supply - floor.supply) * self.scaling.centre
            dearest = np.argsort(-regrets * self._random.uniform(0.5, 1, len(regrets)))[:EXPLORED_BRANCHES]
            starts = own_best(search.problem, region, self.floor, dearest)
            threshold = solver.relaxation.tops(solver.ascent, -1)[-1] + 0.01 * gap
            found = propose(search, region, starts, prices, threshold, 200, 2 * search.problem.size_count)
            if cover_of(found) <= cover_of(solver.relaxation.lot_types):
                return
            solver.extend_last(found)
            solver.generate(GENERATION_ROUNDS)
