"""Heuristics that find good lot-types and good plans. Nothing here affects what is proven."""

import numpy as np

from lotsmith.solver.kernels.climb import climb
from lotsmith.solver.kernels.costs import best_deliveries, rough_savings
from lotsmith.solver.kernels.greedy import centre_groups
from lotsmith.solver.kernels.jit import ALLOWED_BELOW, LotTypes, Singles, Singles2
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.pricing import rescan
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import Region, free_region
from lotsmith.solver.search import Search

MOST_SWEEPS = 12


def propose(
    search: Search, region: Region, starts: LotTypes, prices: Prices, threshold: float, most: int, steps: int = 4
) -> LotTypes:
    """Up to `most` lot-types of the region that seem to save more than `threshold`, best first."""
    problem, control = search.problem, search.control
    if region.members is not None:
        listed = rescan(search, region.members, prices, threshold)
        return listed.where(listed.savings > threshold).best(most)
    found, savings = climb(
        problem.rough_table, problem.multiplicities, problem.piece_cost, starts, prices.branches.astype(np.float32),
        prices.supply, region.low, region.high, region.next_total, threshold, steps, control.halt,
    )  # fmt: skip
    control.check()
    return distinct(found[np.argsort(-savings, kind="stable")], most)


class Medians:
    """k-medians at a fixed supply price: replace one lot-type at a time by the best one for what the others leave."""

    def __init__(self, search: Search, region: Region, pool: LotTypes, supply_price: float) -> None:
        self.search, self.region, self.pool, self.supply_price = search, region, pool, supply_price
        self.pool_costs = self.costs(pool)
        allowed = np.where(self.pool_costs < ALLOWED_BELOW, self.pool_costs, 0)
        # What a branch costs while nothing serves it: more than anything that does.
        unserved = allowed.max(axis=0) + 2 * np.abs(allowed).max() * (allowed != self.pool_costs).any() + 1
        self.base: Singles = np.vstack([unserved, self.costs(search.problem.required)]).min(axis=0)

    def costs(self, lot_types: LotTypes) -> Singles2:
        """Each branch's priced cost at its best multiplicity: (lot-types, branches)."""
        return self._sheet(lot_types)[0]

    def fill(self, chosen: LotTypes, count: int) -> LotTypes:
        """Add or drop lot-types greedily until there are `count`."""
        costs = self.costs(chosen)
        while len(chosen) > count:
            kept = np.arange(len(chosen)) != np.argmin([self._others(costs, row).sum() for row in range(len(chosen))])
            chosen, costs = chosen[kept], costs[kept]
        while len(chosen) < count:
            best = int(np.argmax(rough_savings(self.pool_costs, self._others(costs, len(chosen)))))
            chosen, costs = np.vstack([chosen, self.pool[best]]), np.vstack([costs, self.pool_costs[best]])
        return chosen

    def improve(self, chosen: LotTypes) -> tuple[LotTypes, float]:
        """A local optimum reached from `chosen`, and its priced cost."""
        chosen, costs, unchanged = chosen.copy(), self.costs(chosen), 0
        for turn in range(MOST_SWEEPS * len(chosen)):
            row = turn % len(chosen)
            others = self._others(costs, row)
            candidates = self._candidates(chosen[row : row + 1], others)
            candidate_costs = self.costs(candidates)
            savings = rough_savings(candidate_costs, others)
            best = int(np.argmax(savings))
            if savings[best] > savings[0] * (1 + 1e-5):
                chosen[row], costs[row], unchanged = candidates[best], candidate_costs[best], 0
            unchanged += 1
            if unchanged >= len(chosen):
                break
        return chosen, float(self._others(costs, len(chosen)).sum(dtype=float))

    def _others(self, costs: Singles2, row: int) -> Singles:
        """Each branch's cost without the lot-type in `row`."""
        return np.minimum.reduce(np.vstack([self.base, costs[:row], costs[row + 1 :]]))

    def _candidates(self, current: LotTypes, others: Singles) -> LotTypes:
        """The current lot-type, the pool's best, the centre of the current one's branches, and what lies near them."""
        swap = self.pool[[np.argmax(rough_savings(self.pool_costs, others))]]
        starts = np.concatenate([current, swap, self._centre(current, others)])
        starts = distinct(starts, len(starts))
        prices = Prices(others.astype(float), self.supply_price)
        return np.concatenate([starts, propose(self.search, self.region, starts, prices, 0.0, 1, steps=8)])

    def _centre(self, current: LotTypes, others: Singles) -> LotTypes:
        problem, region, total = self.search.problem, self.region, int(current.sum())
        if region.members is not None or not total:
            return current[:0]
        cost, supply = self._sheet(current)[:, 0]
        multiples = np.searchsorted(problem.multiplicities, supply / total * (1 - 1e-6))
        served = (cost < others).astype(np.int64) - 1
        return centre_groups(
            problem.table, problem.multiplicities, served, multiples, 1, self.supply_price,
            region.low, region.high, region.totals,
        )  # fmt: skip

    def _sheet(self, lot_types: LotTypes) -> np.ndarray:
        problem, control = self.search.problem, self.search.control
        sheet = best_deliveries(problem.rough_table, problem.multiplicities, lot_types, self.supply_price, control.halt)
        control.check()
        return sheet


def polish(search: Search, region: Region, pool: LotTypes, chosen: LotTypes, supply_price: float) -> None:
    """Improve `chosen` to `region.count` lot-types and offer the plan; go on while its supply price keeps moving."""
    for _ in range(3):
        medians = Medians(search, region, pool, supply_price)
        chosen, _ = medians.improve(medians.fill(chosen, region.count))
        if not search.try_lot_types(chosen) or search.plan is None or search.plan.supply_price == supply_price:
            return
        supply_price = search.plan.supply_price


def recentre(search: Search) -> None:
    """Fit each lot-type of the best plan to its branches, and keep its total: that keeps the supply in any window."""
    problem, first = search.problem, len(search.problem.required)
    region = free_region(problem, len(search.chosen))
    while (plan := search.plan) is not None and region.members is None:
        centres = [
            centre_groups(
                problem.table, problem.multiplicities, (plan.assigned == row).astype(np.int64) - 1, plan.multiples, 1,
                0.0, region.low, region.high, np.array([pieces.sum()], np.int64),
            )
            for row, pieces in enumerate(search.chosen, first)
        ]  # fmt: skip
        if not centres or not search.try_lot_types(np.concatenate(centres)):
            return
