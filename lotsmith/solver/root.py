"""The root of the search tree, which gets far more care than other nodes."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lotsmith.solver.closing import Expansion
from lotsmith.solver.floor import Floor
from lotsmith.solver.groups import bound_by_groups
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.local_search import Medians, polish, propose
from lotsmith.solver.master import solve_master
from lotsmith.solver.node import ROOT_ITERATIONS, Node, NodeSolver, cover_of
from lotsmith.solver.plan import branch_prices
from lotsmith.solver.pricing import TooMuchWork
from lotsmith.solver.regions import free_region, root_regions
from lotsmith.solver.relaxation import Relaxation, Scaling
from lotsmith.solver.restricted import solve_restricted
from lotsmith.solver.search import Search
from lotsmith.solver.stages import first_reach
from lotsmith.solver.start import own_best
from lotsmith.solver.tree import conclude

EPSILON = 0.15
GENERATION_ROUNDS = 25
PRICING_ROUNDS = 5
COVER_BOOLEANS = 600
QUICK_VECTORS = 6e7
STAGE_VECTORS = 3e9
GROUP_VECTORS = 2e10
GROUP_SIZES = (6, 9, 12, 16, 22, 32)
MOST_RESTARTS, WIDE_RESTARTS = 24, 40
EXPLORATIONS = 6
EXPLORED_BRANCHES = 40


class Root:
    def __init__(self, search: Search, floor: Floor, pool: LotTypes) -> None:
        self.search, self.floor, self.pool = search, floor, pool
        assert search.plan is not None
        self.prices = branch_prices(search.problem, search.plan)
        self.scaling = Scaling.of(search, floor, self.prices)
        self._wide, self._groups = False, math.inf
        self._random = np.random.default_rng(0)

    def solve(self, count: int, bound: float, prove: Callable[[float], None]) -> Expansion:
        """Bound the plans with `count` lot-types besides the required ones, and tell `prove` of each bound."""
        search = self.search
        search.enter("master")
        self._groups = math.inf
        node = Node(root_regions(search.problem, count, self.pool), self.prices, bound)
        solver = NodeSolver(search, self.scaling, node, search.cutoff)
        solver.generate(GENERATION_ROUNDS)
        if count and self._round(solver):
            solver.extend([self.pool[:0]] * (len(solver.regions) - 1) + [self._best_free()])
            solver.generate(GENERATION_ROUNDS)
        for remaining in reversed(range(PRICING_ROUNDS)):
            if not solver.covers or not remaining:
                solver.ascent = solve_master(solver.relaxation, solver.ascent, solver.cutoff)
                search.enter("restricted ILP")
                self._add_cover(solver)
            search.enter("pricing")
            again = self._price(solver, prove)
            prove(min(solver.bound, solver.target))
            if not again or not remaining:
                break
            solver.take_priced()
            solver.generate(GENERATION_ROUNDS)
        self.prices = solver.prices
        return conclude(solver)

    def polish_best(self) -> None:
        chosen = self._best_free()
        if len(chosen) and self.search.plan is not None:
            polish(
                self.search,
                free_region(self.search.problem, len(chosen)),
                self.pool,
                chosen,
                self.search.plan.supply_price,
            )

    def _best_free(self) -> LotTypes:
        assert self.search.plan is not None
        return self.search.plan.lot_types[len(self.search.problem.required) :]

    def _round(self, solver: NodeSolver, restarts: int | None = None) -> bool:
        """Draw sets of lot-types by their y and improve each; the wider the gap, the more. True if one was better."""
        search, before, span = self.search, self.search.cost, solver.relaxation.spans[-1]
        for lot_types in solver.candidates:
            search.try_lot_types(lot_types)
        solver.candidates.clear()
        working, shares = solver.relaxation.lot_types[span], solver.ascent.shares[span] + 1e-6
        both = np.concatenate(
            [self._best_free(), solver.relaxation.ranked(solver.ascent, len(solver.regions) - 1), self.pool]
        )
        self.pool = distinct(both, max(len(self.pool), len(working)))
        count = solver.counts[-1]
        medians = Medians(search, free_region(search.problem, count), self.pool, solver.prices.supply)
        for restart in range(restarts or WIDE_RESTARTS):
            gap = (search.cutoff - solver.ascent.value) / max(search.cost, 1e-9)
            if restarts is None and restart >= min(1500 * gap, MOST_RESTARTS):
                break
            keys = shares / (self._random.exponential(size=len(shares)) if restart else 1)
            chosen = medians.fill(working[np.argsort(-keys, kind="stable")[:count]], count)
            search.try_lot_types(medians.improve(chosen)[0])
        solver.lower_cutoff()
        return search.cost < before

    def _add_cover(self, solver: NodeSolver) -> None:
        """Solve the ILP restricted to the lot-types with y >= epsilon and the best plan's, and add its cover cut.

        If that leaves CP-SAT too large a core, the lot-types with the least y are left out.
        """
        search, span, count = self.search, solver.relaxation.spans[-1], solver.counts[-1]
        shares, working = solver.ascent.shares[span], solver.relaxation.lot_types[span]
        ranked = working[np.argsort(-shares, kind="stable")]
        own = self._best_free() if len(solver.regions) > bool(len(search.problem.required)) else working
        fixed = [solver.relaxation.lot_types[each] for each in solver.relaxation.spans[:-1]]
        both = np.concatenate([own, ranked])
        widest = len(distinct(both[: len(own) + int((shares >= EPSILON).sum())], len(both)))
        for size in dict.fromkeys([max(widest, count), max(min(widest, count + 2), count), count]):
            blocks = [*fixed, distinct(both, size)]
            if len(blocks[-1]) < count:
                return
            restricted = Relaxation(
                search, self.scaling, blocks, solver.counts, solver.prices, search.cost - solver.ascent.value
            )
            ascent = restricted.ascend(search.cost * (1 + 1e-5), search.cost, 2 * ROOT_ITERATIONS)
            verdict = solve_restricted(
                search, blocks, solver.counts, ascent.prices, search.cost, COVER_BOOLEANS, effort=0.05
            )
            search.offer(verdict.plan)
            solver.lower_cutoff()
            if verdict.settled:
                solver.covers += (cover_of(np.concatenate(blocks)),)
                search.count(cover_cuts=1)
                return

    def _explore(self, solver: NodeSolver) -> None:
        """Before costly pricing, look for lot-types far from the working set: from those of the dearest branches."""
        search, last = self.search, len(solver.regions) - 1
        for _ in range(EXPLORATIONS):
            prices, floor = solver.prices, self.floor.prices
            regrets = prices.branches - floor.branches + (prices.supply - floor.supply) * self.scaling.centre
            dearest = np.argsort(-regrets * self._random.uniform(0.5, 1, len(regrets)))[:EXPLORED_BRANCHES]
            starts = own_best(search.problem, solver.regions[last], self.floor, dearest)
            threshold = solver.relaxation.tops(solver.ascent, last)[-1] + 0.01 * abs(
                solver.cutoff - solver.ascent.value
            )
            found = propose(search, solver.regions[last], starts, prices, threshold, 200, 2 * search.problem.size_count)
            if not len(found):
                return
            solver.extend([found[:0]] * last + [found])
            solver.generate(GENERATION_ROUNDS)

    def _price(self, solver: NodeSolver, prove: Callable[[float], None]) -> bool:
        """Price with as long a reach as the work allows. While that is short, groups of sizes give a bound sooner."""
        search, sizes = self.search, self.search.problem.size_count

        def prove_by_groups(groups: int) -> None:
            if 1 < groups < self._groups:
                self._groups = groups
                bound = bound_by_groups(search, sum(solver.counts), groups, solver.prices.supply, GROUP_VECTORS)
                solver.bound = max(solver.bound, bound)
                prove(min(solver.bound, solver.target))

        if not self._wide:
            with suppress(TooMuchWork):
                return solver.price(math.inf, QUICK_VECTORS)
            with suppress(TooMuchWork):
                prove_by_groups(math.ceil(sizes / GROUP_SIZES[0]))
                self._explore(solver)
                last_saving = solver.relaxation.tops(solver.ascent, len(solver.regions) - 1)[-1]
                return solver.price(first_reach(last_saving, solver.cutoff - solver.ascent.value), STAGE_VECTORS)
            self._wide = True
            with suppress(TooMuchWork):
                prove_by_groups(math.ceil(sizes / GROUP_SIZES[1]))
            self._round(solver, WIDE_RESTARTS)
            with suppress(TooMuchWork):
                for size in GROUP_SIZES[2:]:
                    prove_by_groups(math.ceil(sizes / size))
        return solver.price(0.0)
