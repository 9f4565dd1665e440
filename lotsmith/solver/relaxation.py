"""A node's master problem on a working set of lot-types, solved approximately by the volume algorithm."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels import volume
from lotsmith.solver.kernels.jit import Doubles, Doubles2, Ints, Ints2, LotTypes, Singles
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.kernels.sheet import REACH, flatten, tabulate
from lotsmith.solver.kernels.splits import try_splits
from lotsmith.solver.problem import Prices
from lotsmith.solver.search import Search


@dataclass(frozen=True)
class Scaling:
    """What makes steps in the prices well conditioned: each branch's usual supply, and how far its price ranges.

    `regret` is what a branch usually loses against its own best lot-type, and `supply_step` the sheet's unit of supply.
    """

    centre: Singles
    branches: Singles
    supply: float
    regret: float
    supply_step: float

    @classmethod
    def of(cls, search: Search, floor: Floor, prices: Prices) -> Self:
        problem, plan = search.problem, search.plan
        assert plan is not None
        centre = floor.totals * problem.multiplicities[floor.multiples]
        regrets = np.maximum(
            prices.branches - floor.prices.branches + (prices.supply - floor.prices.supply) * centre, 0
        )
        regret = max(float(regrets.mean()), 0.05 * problem.piece_cost, 1e-12)
        branches = (regrets + regret) / (2 * regret)
        off_centre = (
            np.append(plan.lot_types.sum(axis=1), 0)[plan.assigned] * problem.multiplicities[plan.multiples] - centre
        )
        spread, supply_step = float((off_centre**2 / branches).sum()), 1.0 + int(np.abs(off_centre).max()) // 64
        return cls(
            centre.astype(np.float32), branches.astype(np.float32), 1 / (spread + len(centre)), regret, supply_step
        )


@dataclass(frozen=True)
class Ascent:
    """Where a run of the volume algorithm ended. `value` is an estimate, not a bound; `shares` estimates y."""

    value: float
    prices: Prices
    savings: Doubles
    shares: Doubles
    promising: Ints
    promise: float


class Relaxation:
    """The working set, one block of rows per region, on a sheet for prices near `prices`.

    The narrower the `gap` that is left to close, the nearer they stay and the finer are their steps.
    """

    def __init__(
        self,
        search: Search,
        scaling: Scaling,
        blocks: Sequence[LotTypes],
        counts: Sequence[int],
        prices: Prices,
        gap: float,
    ) -> None:
        problem = search.problem
        self.search, self.scaling, self.counts = search, scaling, list(counts)
        self.lot_types, sizes = np.concatenate(blocks), [len(block) for block in blocks]
        self.ends, self._taken = np.array(list(accumulate(sizes))), np.array(list(map(min, counts, sizes)))
        self.spans = [slice(end - size, end) for end, size in zip(self.ends.tolist(), sizes, strict=True)]
        self.fixed = problem.offset + problem.per_lot_type * sum(counts)
        centre = float(scaling.centre.sum(dtype=float))
        self.window = problem.window[0] - centre, problem.window[1] - centre

        self._step = min(max(8 * gap, scaling.regret / 16), 2 * scaling.regret) / REACH
        self._price_step = self._step / scaling.supply_step
        self._sheet_price = round(prices.supply / self._price_step)
        supply_price = self._sheet_price * self._price_step
        self._start = self._centred(prices)
        self._base = self.fixed + float(self._start.sum())
        self._sheet, self._constants, self._most_shift = tabulate(
            problem.rough_table, problem.multiplicities, self.lot_types,
            (self._start - supply_price * scaling.centre).astype(np.float32), supply_price, scaling.centre, self._step,
            scaling.supply_step, search.control.halt,
        )  # fmt: skip
        search.control.check()

    def ascend(self, target: float, enough: float, iterations: int) -> Ascent:
        """Run the volume algorithm, with steps that aim at `target`, until the value is `enough`."""
        scaling, (low, high) = self.scaling, (end / self.scaling.supply_step for end in self.window)
        supply = np.array(
            [self._sheet_price, self._most_shift, scaling.supply * scaling.supply_step**2, low, high], float
        )
        value, moves, supply_price, savings, shares, promising, promise = volume.ascend(
            self._sheet, self._constants, np.arange(len(self.lot_types)), self.ends, self._taken,
            np.zeros_like(scaling.centre), scaling.branches, supply, (target - self._base) / self._step,
            (enough - self._base) / self._step, iterations, self.search.control.halt,
        )  # fmt: skip
        self.search.control.check()
        prices = self._prices(moves, supply_price * self._price_step)
        value, promise = self._base + value * self._step, self._base + promise * self._step
        return Ascent(value, prices, savings * self._step, shares, promising, promise)

    def try_splits(
        self, ascent: Ascent, values: Ints2, splits: Ints2, missing: float, iterations: int
    ) -> tuple[Doubles2, Callable[[int], list[Prices]]]:
        """What the two nearest children of each split reach, on their way to `missing` above `ascent` and with its
        supply price kept; and a function from a split's position to their prices.
        """
        shift = round(ascent.prices.supply / self._price_step) - self._sheet_price
        shift = max(-self._most_shift, min(self._most_shift, shift))
        supply_price = (self._sheet_price + shift) * self._price_step
        base = self._base + supply_price * self.window[0 if supply_price > 0 else 1]
        start = ((self._centred(ascent.prices) - self._start) / self._step).astype(np.float32)
        moves, enough = np.tile(start, (len(splits), 2, 1)), (ascent.value + missing - base) / self._step
        reached = try_splits(
            flatten(self._sheet, shift), self._constants, values, self.ends, np.array(self.counts), splits, moves,
            self.scaling.branches, enough + missing / 2 / self._step, enough, iterations, self.search.control.halt,
        )  # fmt: skip
        self.search.control.check()
        return base + reached * self._step, lambda trial: [self._prices(each, supply_price) for each in moves[trial]]

    def _prices(self, moves: Singles, supply_price: float) -> Prices:
        centred = self._start + self._step * moves.astype(float)
        return Prices(centred - supply_price * self.scaling.centre.astype(float), supply_price)

    def _centred(self, prices: Prices) -> Doubles:
        return prices.branches + prices.supply * self.scaling.centre.astype(float)

    def tops(self, ascent: Ascent, region: int) -> Doubles:
        """The savings that the region counts, in falling order; 0 where the working set is short of lot-types."""
        savings, count = ascent.savings[self.spans[region]], self.counts[region]
        return np.sort(np.append(savings, np.zeros(count)))[: -count - 1 : -1]

    def ranked(self, ascent: Ascent, region: int) -> LotTypes:
        """The region's lot-types, those in use first, then by saving."""
        span = self.spans[region]
        return self.lot_types[span][np.lexsort((-ascent.savings[span], ascent.shares[span] < 0.01))]

    def renewed(self, ascent: Ascent, additions: Sequence[LotTypes], keep: Sequence[int], gap: float) -> Self:
        """A working set of each region's best `keep` lot-types and its `additions`, at the prices reached."""
        blocks = []
        for region, added in enumerate(additions):
            both = np.concatenate([self.ranked(ascent, region)[: keep[region]], added])
            blocks.append(distinct(both, len(both)))
        return type(self)(self.search, self.scaling, blocks, self.counts, ascent.prices, gap)
