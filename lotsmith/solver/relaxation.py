"""A node's master problem on a working set of lot-types, solved approximately by the volume algorithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels import volume
from lotsmith.solver.kernels.costs import two_best
from lotsmith.solver.kernels.jit import Doubles, Ints, LotTypes, Singles, Singles3
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.problem import Prices
from lotsmith.solver.search import Search
from lotsmith.solver.tune import P


@dataclass(frozen=True)
class Scaling:
    """What makes steps in the prices well conditioned: each branch's usual supply, and how far its price ranges."""

    centre: Singles
    branches: Singles
    supply: float

    @classmethod
    def of(cls, search: Search, floor: Floor, prices: Prices) -> Self:
        problem, plan = search.problem, search.plan
        assert plan is not None
        centre = floor.totals * problem.multiplicities[floor.multiples]
        regret = np.maximum(prices.branches - floor.prices.branches + (prices.supply - floor.prices.supply) * centre, 0)
        branches = (regret + P.reg * regret.mean() + 1e-12) / ((1 + P.reg) * regret.mean() + 1e-12)
        totals = np.append(plan.lot_types.sum(axis=1), 0)
        spread = float(((totals[plan.assigned] * problem.multiplicities[plan.multiples] - centre) ** 2 / branches).sum())
        return cls(centre.astype(np.float32), branches.astype(np.float32), P.mu / (spread + len(centre)))


@dataclass(frozen=True)
class Ascent:
    """Where a run of the volume algorithm ended. `value` is an estimate, not a bound; `shares` estimates y."""

    value: float
    centred_prices: Singles
    supply_price: float
    savings: Doubles
    shares: Doubles
    promising: Ints
    promise: float
    step: float


class Relaxation:
    """The working set, one block of rows per region, with its costs at the supply price it was built for."""

    def __init__(
        self, search: Search, scaling: Scaling, blocks: Sequence[LotTypes], counts: Sequence[int], prices: Prices
    ) -> None:
        problem = search.problem
        self.search, self.scaling, self.counts = search, scaling, list(counts)
        self.lot_types = np.concatenate(blocks)
        self.ends = np.cumsum([len(block) for block in blocks])
        self.spans = [slice(end - len(block), end) for end, block in zip(self.ends.tolist(), blocks, strict=True)]
        self.sheet_price = prices.supply
        self.sheet: Singles3 = two_best(
            problem.rough_table, problem.multiplicities, self.lot_types, prices.supply, scaling.centre, search.control.halt
        )
        search.control.check()
        self.fixed = problem.offset + problem.per_lot_type * sum(counts)
        self.start = (prices.branches + prices.supply * scaling.centre.astype(float)).astype(np.float32)
        centre = float(scaling.centre.sum(dtype=float))
        self.window = problem.window[0] - centre, problem.window[1] - centre

    def ascend(
        self,
        target: float,
        enough: float,
        iterations: int,
        step: float,
        start: Ascent | None = None,
        layout: tuple[Ints, Ints, Sequence[int]] | None = None,
    ) -> Ascent:
        """Run the volume algorithm; `layout` (rows, ends, counts) regroups the working set for a trial branching."""
        rows, ends, counts = layout or (np.arange(len(self.lot_types)), self.ends, self.counts)
        sizes = np.diff(ends, prepend=0)
        value, prices, supply_price, savings, shares, promising, promise, step = volume.ascend(
            self.sheet, rows, ends, np.minimum(counts, sizes), start.centred_prices if start else self.start,
            self.sheet_price, start.supply_price if start else self.sheet_price, self.scaling.branches,
            self.scaling.supply, *self.window, target - self.fixed, enough - self.fixed, iterations, step,
            np.array([P.grow, P.fails, P.shrink, P.weight]), self.search.control.halt,
        )  # fmt: skip
        self.search.control.check()
        return Ascent(value + self.fixed, prices, supply_price, savings, shares, promising, promise + self.fixed, step)

    def prices(self, ascent: Ascent) -> Prices:
        centre = self.scaling.centre.astype(float)
        return Prices(ascent.centred_prices - ascent.supply_price * centre, ascent.supply_price)

    def tops(self, ascent: Ascent, region: int) -> Doubles:
        """The savings that the region counts, in falling order; 0 where the working set is short of lot-types."""
        savings, count = ascent.savings[self.spans[region]], self.counts[region]
        return np.sort(np.append(savings, np.zeros(count)))[: -count - 1 : -1]

    def ranked(self, ascent: Ascent, region: int) -> LotTypes:
        """The region's lot-types, those in use first, then by saving."""
        span = self.spans[region]
        return self.lot_types[span][np.lexsort((-ascent.savings[span], ascent.shares[span] < 0.01))]

    def renewed(self, ascent: Ascent, additions: Sequence[LotTypes], keep: Sequence[int]) -> Self:
        """A working set of each region's best `keep` lot-types and its `additions`, at the prices reached."""
        blocks = []
        for region, added in enumerate(additions):
            both = np.concatenate([self.ranked(ascent, region)[: keep[region]], added])
            blocks.append(distinct(both, len(both)))
        return type(self)(self.search, self.scaling, blocks, self.counts, self.prices(ascent))
