"""The root of the search tree, which gets far more care than other nodes."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.local_search import Medians, polish, propose
from lotsmith.solver.master import solve_master
from lotsmith.solver.node import Node, NodeSolver, cover_of
from lotsmith.solver.plan import with_required
from lotsmith.solver.pricing import TooMuchWork, price
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import free_region, root_regions
from lotsmith.solver.relaxation import Relaxation, Scaling
from lotsmith.solver.restricted import solve_restricted
from lotsmith.solver.search import Search
from lotsmith.solver.tree import Expansion, conclude
from lotsmith.solver.tune import P

EPSILON = 0.15
GENERATION_ROUNDS = 25
PRICING_ROUNDS = 5
COVER_BOOLEANS = 600
FIRST_PRICING_VECTORS = 1e10
WIDE_RESTARTS = 40


class Root:
    def __init__(self, search: Search, floor: Floor, pool: LotTypes) -> None:
        self.search, self.floor, self.pool = search, floor, pool
        self.prices = self._plan_prices()
        self.scaling = Scaling.of(search, floor, self.prices)
        self._random = np.random.default_rng(0)

    def solve(self, count: int, bound: float, prove: Callable[[float], None]) -> Expansion:
        """Bound the plans with `count` lot-types besides the required ones, and tell `prove` of each bound."""
        search = self.search
        search.enter("master")
        node = Node(root_regions(search.problem, count, self.pool), self.prices, bound)
        solver = NodeSolver(search, self.scaling, node, search.cutoff, P.rit)
        solver.generate(GENERATION_ROUNDS)
        if count and self._round(solver):
            solver.extend([self.pool[:0]] * (len(solver.regions) - 1) + [self._best_free()])
            solver.generate(GENERATION_ROUNDS)
        for remaining in reversed(range(PRICING_ROUNDS)):
            if not solver.covers or not remaining:
                solver.adopt(*solve_master(solver.relaxation, solver.ascent, solver.cutoff))
                if P.debug: print("  lp", solver.ascent.value, search.statistics.last_lp)
                search.enter("restricted ILP")
                self._add_cover(solver)
            search.enter("pricing")
            try:
                again = solver.price(FIRST_PRICING_VECTORS)
            except TooMuchWork:
                self._approach(solver, prove)
                again = solver.price()
            prove(solver.bound)
            if P.debug: print("  priced", solver.value, solver.bound, [r.members and len(r.members) for r in solver.regions], search.statistics.pricing_nodes)
            if not again or not remaining:
                break
            solver.take_priced()
            solver.generate(GENERATION_ROUNDS)
        self.prices = solver.prices
        return conclude(solver)

    def polish_best(self) -> None:
        chosen = self._best_free()
        if len(chosen) and self.search.plan is not None:
            polish(self.search, free_region(self.search.problem, len(chosen)), self.pool, chosen, self.search.plan.supply_price)

    def _best_free(self) -> LotTypes:
        assert self.search.plan is not None
        return self.search.plan.lot_types[len(self.search.problem.required) :]

    def _plan_prices(self) -> Prices:
        """Prices to start from: what each branch costs in the best plan."""
        problem, plan = self.search.problem, self.search.plan
        assert plan is not None
        pieces = np.vstack([plan.lot_types, np.zeros(problem.size_count, np.int16)])[plan.assigned]
        costs = problem.table[np.arange(problem.size_count)[:, None], pieces.T, plan.multiples, np.arange(len(pieces))]
        shipped = pieces.sum(axis=1) * problem.multiplicities[plan.multiples]
        return Prices(costs.sum(axis=0) - plan.supply_price * shipped, plan.supply_price)

    def _round(self, solver: NodeSolver, restarts: int | None = None) -> bool:
        """Draw sets of lot-types by their y and improve each; the wider the gap, the more. True if one was better."""
        search, before, span = self.search, self.search.cost, solver.relaxation.spans[-1]
        for lot_types in solver.candidates:
            search.try_lot_types(lot_types)
        solver.candidates.clear()
        working, shares = solver.relaxation.lot_types[span], solver.ascent.shares[span] + 1e-6
        both = np.concatenate([self._best_free(), solver.relaxation.ranked(solver.ascent, len(solver.regions) - 1), self.pool])
        self.pool = distinct(both, max(len(self.pool), len(working)))
        count = solver.counts[-1]
        medians = Medians(search, free_region(search.problem, count), self.pool, solver.prices.supply)
        for restart in range(restarts or WIDE_RESTARTS):
            gap = (search.cutoff - solver.ascent.value) / max(search.cost, 1e-9)
            if restarts is None and restart >= min(P.rest * gap, 24):
                break
            keys = shares / (self._random.exponential(size=len(shares)) if restart else 1)
            chosen = medians.fill(working[np.argsort(-keys, kind="stable")[:count]], count)
            search.try_lot_types(medians.improve(chosen)[0])
        solver.cutoff = search.cutoff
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
            restricted = Relaxation(search, self.scaling, blocks, solver.counts, solver.prices)
            ascent = restricted.ascend(search.cost * (1 + 1e-5), search.cost, 2 * P.rit, P.step)
            verdict = solve_restricted(
                search, blocks, solver.counts, restricted.prices(ascent), search.cost, COVER_BOOLEANS, effort=0.05
            )
            if P.debug: print("  cover", size, ascent.value, verdict.settled, verdict.plan and verdict.plan.cost)
            search.offer(verdict.plan)
            solver.cutoff = search.cutoff
            if verdict.settled:
                solver.covers += (cover_of(np.concatenate(blocks)),)
                search.count(cover_cuts=1)
                return

    def _approach(self, solver: NodeSolver, prove: Callable[[float], None]) -> None:
        """Bounds for an order too wide to price at the master's prices in good time.

        At the floor's prices nothing saves and pricing is instant. Prices on the way from there to the master's give
        ever better bounds for ever more work.
        """
        search, problem, region = self.search, self.search.problem, solver.regions[-1]
        self._round(solver, WIDE_RESTARTS)
        start, goal, starts = self.floor.prices, solver.prices, solver.relaxation.ranked(solver.ascent, len(solver.regions) - 1)
        for weight in np.arange(0.04, 1, 0.04):
            prices = Prices(start.branches + weight * (goal.branches - start.branches), start.supply + weight * (goal.supply - start.supply))
            known = np.concatenate([propose(search, region, starts, prices, 0.0, region.count), starts])
            threshold = np.sort(problem.savings(distinct(known, len(known)), prices, search.control))[-region.count :][0]
            saved = sum(price(search, each, prices, threshold, 1000).tops.sum() for each in solver.regions)
            search.count(pricing_steps=1)
            solver.bound = max(solver.bound, problem.paid(prices) + problem.per_lot_type * sum(solver.counts) - saved)
            prove(solver.bound)
