"""One node of the search tree: generate columns, price exactly, bound, and drop what cannot be in a better plan."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.kernels.lists import distinct, largest
from lotsmith.solver.local_search import propose
from lotsmith.solver.pricing import Priced, TooMuchWork, price
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import Region
from lotsmith.solver.relaxation import Relaxation, Scaling
from lotsmith.solver.search import Search
from lotsmith.solver.stages import list_room, next_reach

ROOT_ITERATIONS, NODE_ITERATIONS = 200, 150
# The share of the gap that lot-types outside the working set may cost the bound.
ROOT_LOSS, NODE_LOSS = 0.03, 0.07
SHORTLIST = 1500
SEEDS = 400
NODE_ROOM = 30_000

Cover = frozenset[bytes]


@dataclass(frozen=True)
class Node:
    """The plans that take each region's count of lot-types. None that is below the cutoff costs less than `bound`.

    Plans that cost `target` or more are left to another node. A node with a `reach` starts a stage (see `stages`).
    Every plan whose lot-types all lie in one of the `covers` has been looked at. `stalls` counts the generations
    since branching last raised the bound. The bound also holds for the `sibling` and all behind it.
    `by_total` says that the node's parent suspected the window, and split on lot totals if it could.
    """

    regions: list[Region]
    prices: Prices
    bound: float
    covers: tuple[Cover, ...] = ()
    target: float = math.inf
    reach: float | None = None
    stalls: int = 0
    depth: int = 0
    sibling: "Sibling | None" = None
    by_total: bool = False


@dataclass(frozen=True)
class Sibling:
    """The node that waits behind this one: it moves one more lot-type from region `gives` to region `takes`."""

    node: Node
    gives: int
    takes: int


def cover_of(lot_types: LotTypes) -> Cover:
    return frozenset(pieces.tobytes() for pieces in lot_types)


@dataclass
class NodeSolver:
    """Column generation at a node. `candidates` collects sets of lot-types that look like better plans."""

    search: Search
    scaling: Scaling
    node: Node
    cutoff: float
    candidates: list[LotTypes] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.regions, self.covers = self.node.regions, self.node.covers
        # A new stage starts from the root's own bound again: that is what orders its nodes and shows their progress.
        self.bound = self.node.bound if self.node.depth else 0.0
        self.target = self.node.target
        self.next_stage: Node | None = None
        self.sibling = self.node.sibling.node if self.node.sibling else None
        self.counts = [region.count for region in self.regions]
        self.keep = [20 + 8 * count for count in self.counts]
        blocks = [region.best(keep) for region, keep in zip(self.regions, self.keep, strict=True)]
        self.relaxation = Relaxation(
            self.search, self.scaling, blocks, self.counts, self.node.prices, self.cutoff - self.bound
        )
        self._ascend()

    @property
    def closed(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def prices(self) -> Prices:
        return self.ascent.prices

    def lower_cutoff(self) -> None:
        """Take note of a better plan."""
        self.cutoff = min(self.cutoff, self.search.cutoff)

    def extend(self, additions: list[LotTypes]) -> None:
        """Add lot-types to each region's working set, and find new prices."""
        self.relaxation = self.relaxation.renewed(self.ascent, additions, self.keep, self._room)
        self._ascend()

    def extend_last(self, lot_types: LotTypes) -> None:
        """At the root, the last region is that of the lot-types that are free to choose."""
        self.extend([lot_types[:0]] * (len(self.regions) - 1) + [lot_types])

    def generate(self, rounds: int) -> None:
        """Add the lot-types that a cheap search finds, for as long as they matter to the bound."""
        near = [self._neighbourhood(region) for region in self.regions]
        for _ in range(rounds * any(near)):
            additions, loss = [], 0.0
            for position, region in enumerate(near):
                tops, ranked = (
                    self.relaxation.tops(self.ascent, position),
                    self.relaxation.ranked(self.ascent, position),
                )
                if region is None:
                    additions.append(ranked[:0])
                    continue
                keep, threshold = self.keep[position], tops[-1] - 0.02 * self._room
                additions.append(propose(self.search, region, ranked[: keep // 2], self.prices, threshold, keep))
                known, count = ranked[: 3 * region.count], region.count
                both = distinct(np.concatenate([known, additions[-1][:count]]), 4 * count)
                savings = self.search.problem.savings(both, self.prices, self.search.control)
                loss += np.sort(savings)[-count:].sum() - np.sort(savings[: len(known)])[-count:].sum()
            if not self._matters(loss):
                return
            self.extend(additions)

    def price(self, reach: float = math.inf, most_vectors: float = math.inf, *, or_shortest: bool = False) -> bool:
        """Price all regions exactly, raise the bound and drop lot-types. True if another round looks worthwhile.

        Lot-types are listed down to `reach` below the last saving that counts, or as far as the gap if that is less.
        A region that takes more than `most_vectors` raises `TooMuchWork`, or with `or_shortest` gets no reach at all.
        """
        search, problem, noise = self.search, self.search.problem, 1e-6 * abs(self.cutoff)
        staged = reach > 0 and not self.node.depth and self.next_stage is None
        gap = max(self.cutoff - self.ascent.value, 0) + 0.15 * self._room
        room = list_room(problem.size_count) if staged else NODE_ROOM
        self.priced = []
        for position, region in enumerate(self.regions):
            last = self.relaxation.tops(self.ascent, position)[-1] - noise
            threshold = last - (min(reach, gap) if region.members is None else gap)
            try:
                self.priced.append(price(search, region, self.prices, threshold, room, most_vectors))
            except TooMuchWork:
                if not or_shortest:
                    raise
                self.priced.append(price(search, region, self.prices, last, room))
        search.count(pricing_steps=1)
        saved = sum(float(priced.tops.sum()) for priced in self.priced)
        self.value = problem.paid(self.prices) + problem.per_lot_type * sum(self.counts) - saved
        self.bound = max(self.bound, self.value + self._cover_gain())
        if self.node.sibling and self.regions is self.node.regions:
            self.sibling = self._bound_sibling(self.node.sibling)
        if self.closed:
            return False
        if staged and self.ascent.value - self.value < 0.1 * (self.cutoff - self.value):
            self._stage(room)
        self.regions = [self._survivors(position) for position in range(len(self.regions))]
        return self._matters(self.ascent.value - self.value)

    def take_priced(self) -> None:
        self.extend([priced.found.best(keep) for priced, keep in zip(self.priced, self.keep, strict=True)])

    @property
    def _room(self) -> float:
        """The scale of this node's gap; never 0. At the root the working set's value stands in for a bound."""
        reached = self.bound if self.node.depth else max(self.bound, self.ascent.value)
        return max(self.cutoff - reached, 2e-5 * abs(self.cutoff), self.search.tolerance)

    def _matters(self, loss: float) -> bool:
        """Whether lot-types outside the working set cost the bound enough to go on."""
        missing = self.cutoff - self.ascent.value
        return (
            loss > -missing
            if missing <= 0
            else loss > (NODE_LOSS if self.node.depth else ROOT_LOSS) * max(missing, 0.2 * self._room)
        )

    def _ascend(self) -> None:
        margin = 0.3 * max(self.cutoff - self.bound, 0) if self.node.depth else 0.0
        margin = max(margin, self.search.tolerance, 1e-5 * abs(self.cutoff))
        ascent = self.relaxation.ascend(
            self.cutoff + 2 * margin, self.cutoff + margin, NODE_ITERATIONS if self.node.depth else ROOT_ITERATIONS
        )
        self.ascent = ascent
        if ascent.promise < self.search.cost:
            self.candidates.append(self.relaxation.lot_types[ascent.promising])

    def _neighbourhood(self, region: Region) -> Region | None:
        """Where to look for columns cheaply; nowhere if pricing the whole region is cheap itself."""
        if region.members is None:
            return region
        if max(len(each.members) for each in self.regions if each.members is not None) < 3 * SHORTLIST:
            return None
        return replace(region, members=region.members.shortlist(SHORTLIST))

    def _bound_sibling(self, sibling: Sibling) -> Node:
        """At these prices each lot-type moved loses at least the last saving that one region counts, and gains at most
        the first that the other does not. That holds only while no lot-type has been dropped for this node's counts.
        """
        taker, count = self.priced[sibling.takes], self.counts[sibling.takes]
        beyond = taker.found.savings[largest(taker.found.savings, count + 1)[count:]].tolist()
        rise = self.priced[sibling.gives].tops[-1] - max(0.0, taker.ceiling, *beyond)
        if rise < 0:
            return sibling.node
        return replace(sibling.node, prices=self.prices, bound=max(sibling.node.bound, self.value + rise))

    def _stage(self, room: int) -> None:
        """If the lists do not hold all better plans, settle for those they hold, and leave the rest to a new node."""
        priced = min(self.priced, key=lambda each: each.tops[-1] - each.ceiling)
        reach, gap = float(priced.tops[-1] - priced.ceiling), self.cutoff - self.value
        target = self.value + reach - 1e-9 * (abs(self.value) + priced.tops[-1])
        if reach < gap and target > max(self.bound, self.node.bound) + 0.02 * gap:
            regions = [self._survivors(position) for position in range(len(self.regions))]
            further = next_reach(priced, reach, gap, room)
            self.next_stage = Node(regions, self.prices, target, self.covers, reach=further)
            self.target = self.cutoff = target

    def _survivors(self, position: int) -> Region:
        """Choosing a lot-type lowers the region's savings by its shortfall against the last one counted; where that
        is the whole gap, the lot-type is in no better plan.
        """
        region, priced = self.regions[position], self.priced[position]
        needed = priced.tops[-1] - (self.cutoff - self.value)
        if priced.ceiling <= needed:
            members = priced.found.where(priced.found.savings > np.float64(needed))
            return replace(region, members=members, seeds=region.seeds[:0])
        seeds = np.concatenate(
            [self.relaxation.ranked(self.ascent, position), priced.found.shortlist(SEEDS).best(SEEDS)]
        )
        return replace(region, seeds=distinct(seeds, SEEDS))

    def _cover_gain(self) -> float:
        """What the cover cuts add: a plan not yet looked at has a lot-type outside each cover, so if the leading
        lot-types all lie inside one, some region must give up its last for the best one outside.
        """
        gain = 0.0
        if self.value < self.cutoff and all(len(each.leaders) == len(each.tops) for each in self.priced):
            for cover in self.covers:
                gain = max(gain, min(each.tops[-1] - _best_outside(each, cover) for each in self.priced))
        return gain


def _best_outside(priced: Priced, cover: Cover) -> float:
    """An upper bound on the saving of any lot-type outside the cover."""
    found = priced.found
    for position in (priced.leaders[0], *largest(found.savings, len(cover) + 1)):
        if found.pool[found.rows[position]].tobytes() not in cover:
            return max(float(found.savings[position]), priced.ceiling, priced.tops[0] * (position == priced.leaders[0]))
    return priced.ceiling
