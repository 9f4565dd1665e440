"""Regions: the parts of the lot-type space into which branching divides the plan's lot-types."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from lotsmith.solver.kernels.greedy import nearest_within
from lotsmith.solver.kernels.jit import Ints, LotTypes, Rows, Singles
from lotsmith.solver.kernels.lists import distinct, extent, largest, measure
from lotsmith.solver.problem import Problem, as_lot_types


@dataclass(frozen=True)
class Listing:
    """`rows` of a shared `pool`, which is sorted by the sizes in `order`, each with an upper estimate of its saving."""

    pool: LotTypes
    order: Ints
    rows: Rows
    savings: Singles

    @classmethod
    def of(cls, lot_types: LotTypes) -> Self:
        pool, count = lot_types[np.lexsort(lot_types.T[::-1])], len(lot_types)
        return cls(pool, np.arange(pool.shape[1]), np.arange(count, dtype=np.int32), np.zeros(count, np.float32))

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, keep: np.ndarray) -> Self:
        return type(self)(self.pool, self.order, self.rows[keep], self.savings[keep])

    def best(self, count: int) -> LotTypes:
        return self.pool[self.rows[largest(self.savings, count)]]

    def shortlist(self, count: int) -> Self:
        """About `count` of the rows with the largest savings, in their order."""
        if len(self) <= count:
            return self
        stride = len(self) // count // 8 + 1
        sample, rank = self.savings[::stride], count // stride
        return self.where(np.flatnonzero(self.savings >= np.partition(sample, -rank)[-rank])[: 2 * count])

    @cached_property
    def extent(self) -> tuple[Ints, Ints]:
        return extent(self.pool, self.rows)


@dataclass(frozen=True)
class Region:
    """Exactly `count` different lot-types from `low` to `high` with a total in `totals`.

    `members`, once known, lists all of them that can still be in a better plan. `seeds` are some good ones, best first.
    """

    count: int
    low: Ints
    high: Ints
    totals: Ints
    seeds: LotTypes
    members: Listing | None = None

    @classmethod
    def listing(cls, lot_types: LotTypes, count: int) -> Self:
        members = Listing.of(lot_types)
        return cls(count, *members.extent, np.unique(lot_types.sum(axis=1)), lot_types[:0], members)

    @cached_property
    def next_total(self) -> Ints:
        """For each number of pieces, the least allowed total from there on."""
        beyond = int(self.high.sum()) + 2
        return np.append(self.totals, 2 * beyond)[np.searchsorted(self.totals, np.arange(beyond))]

    @property
    def present_totals(self) -> Ints:
        if self.members is None:
            return self.totals
        return np.unique(measure(self.members.pool, self.members.rows, np.ones_like(self.low)))

    def best(self, count: int) -> LotTypes:
        """The best lot-types known, as many as there are up to `count`."""
        if self.members is None:
            return self.seeds[:count]
        return distinct(np.concatenate([self.seeds, self.members.best(count)]), count)

    def holds(self, lot_types: LotTypes) -> np.ndarray:
        """Which of these lot-types lie within the region's limits."""
        within = ((lot_types >= self.low) & (lot_types <= self.high)).all(axis=1)
        return within & np.isin(lot_types.sum(axis=1), self.totals)

    def split(self, weights: Ints, limit: int) -> tuple[Self, Self]:
        """The parts whose weighted pieces sum to at most `limit`, and to more.

        Without `members`, the weights must pick one size or all.
        """
        if self.members is not None:
            lower = measure(self.members.pool, self.members.rows, weights) <= limit
            first, second = (
                replace(self, members=self.members.where(side), seeds=self.seeds[:0]) for side in (lower, ~lower)
            )
            return first, second
        if weights.all():
            parts = (
                replace(self, totals=self.totals[self.totals <= limit]),
                replace(self, totals=self.totals[self.totals > limit]),
            )
        else:
            parts = (
                replace(self, high=np.where(weights, limit, self.high)),
                replace(self, low=np.where(weights, limit + 1, self.low)),
            )
        return parts[0].reseeded(), parts[1].reseeded()

    def reseeded(self) -> Self:
        """The region with its seeds moved inside it. It has no seeds afterwards only if it is empty."""
        if not len(self.totals):
            return replace(self, seeds=self.seeds[:0])
        seeds = self.seeds if len(self.seeds) else self.low[None].astype(np.int16)
        moved = nearest_within(seeds[:8], self.low, self.high, self.totals)
        both = np.concatenate([seeds[self.holds(seeds)], moved])
        return replace(self, seeds=distinct(both, len(both)))


def free_region(problem: Problem, count: int) -> Region:
    """All lot-types that the rules offer."""
    space = problem.space
    if space.catalogue is not None:
        return Region.listing(as_lot_types(space.catalogue, problem.size_count), count)
    low, high, totals = (np.array(each, np.int64) for each in (space.low, space.high, space.totals))
    return Region(count, low, high, totals, problem.required[:0])


def free_counts(problem: Problem) -> list[int]:
    """How many lot-types, besides the required ones, an optimal plan can be taken to choose.

    Without a charge per lot-type, a plan can be padded to the most that are allowed at no cost.
    """
    space, required = problem.space, len(problem.required)
    offered = space.count - sum(not space.offers(pieces) for pieces in space.required)
    most = min(problem.max_lot_types - required, offered, problem.branch_count)
    return list(range(0 if required else 1, most + 1)) if problem.per_lot_type else [most]


def root_regions(problem: Problem, count: int, seeds: LotTypes) -> list[Region]:
    """The regions of all plans with `count` lot-types besides the required ones."""
    regions = [Region.listing(problem.required, len(problem.required))] if len(problem.required) else []
    if count:
        free = free_region(problem, count)
        regions.append(replace(free, seeds=seeds).reseeded() if free.members is None else replace(free, seeds=seeds))
    return regions
