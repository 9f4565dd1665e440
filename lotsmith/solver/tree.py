"""The search tree. Nodes are taken best bound first, so that the proven bound keeps rising.

They are solved in batches of a fixed size against a fixed cutoff, and their results merged in order. The search
therefore takes the same path on any number of threads.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, combinations, count, product

import numpy as np

from lotsmith.solver.branching import branch
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.knapsack import EXACT
from lotsmith.solver.master import solve_master
from lotsmith.solver.node import Node, NodeSolver
from lotsmith.solver.plan import Plan, allocate
from lotsmith.solver.regions import Region
from lotsmith.solver.relaxation import Scaling
from lotsmith.solver.restricted import solve_restricted
from lotsmith.solver.search import Search
from lotsmith.solver.tune import P

OPEN_NODE_BYTES = 600e6
ENUMERATED_SETS = 6
STALLS_BEFORE_CP_SAT = 3
CORE_LOT_TYPES = 400
CORE_BOOLEANS = 1500


@dataclass
class Expansion:
    """What became of a node. `unsettled` bounds any part of it that could be neither closed nor branched on."""

    children: list[Node] = field(default_factory=list)
    plans: list[Plan | None] = field(default_factory=list)
    candidates: list[LotTypes] = field(default_factory=list)
    unsettled: float = math.inf


class Tree:
    def __init__(self, search: Search, scaling: Scaling, on_better: Callable[[], None]) -> None:
        self.search, self.scaling, self.on_better = search, scaling, on_better
        self.unsettled = math.inf
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._sequence = count()
        self._bytes, self._users = 0, dict[int, int]()

    @property
    def bound(self) -> float:
        open_bounds = (node.bound for node in chain(self._stack, (entry[2] for entry in self._heap[:1])))
        return min(self.unsettled, min(open_bounds, default=math.inf))

    def merge(self, expansion: Expansion) -> None:
        """Take over a node's results. Past the memory budget children go on a stack, which stays short."""
        search, before = self.search, self.search.cost
        for plan in expansion.plans:
            search.offer(plan)
        for lot_types in expansion.candidates:
            search.try_lot_types(lot_types)
        self.unsettled = min(self.unsettled, expansion.unsettled)
        for node in sorted(expansion.children, key=lambda child: -child.bound):
            if node.bound < search.cutoff:
                self._account(node, 1)
                if self._stack or self._bytes > OPEN_NODE_BYTES:
                    self._stack.append(node)
                else:
                    heapq.heappush(self._heap, (node.bound, -next(self._sequence), node))
        if search.cost < before:
            self.on_better()

    def run(self) -> None:
        search = self.search
        while True:
            search.prove(self.bound)
            batch, cutoff = self._next_batch(), search.cutoff
            if not batch:
                break
            search.count(branch_nodes=len(batch))
            for expansion in search.control.map(lambda node, cutoff=cutoff: self._expand(node, cutoff), batch):
                self.merge(expansion)
            if P.debug and search.statistics.branch_nodes % 500 < len(batch): print(search.statistics.branch_nodes, len(self._heap), self.bound, cutoff, self._bytes >> 20, batch[0].depth, [(r.count, r.members and len(r.members)) for r in batch[0].regions])
        search.prove(self.bound)

    def _next_batch(self) -> list[Node]:
        batch: list[Node] = []
        while len(batch) < P.batch and (self._stack or self._heap):
            node = self._stack.pop() if self._stack else heapq.heappop(self._heap)[2]
            self._account(node, -1)
            if node.bound < self.search.cutoff:
                batch.append(node)
        return batch

    def _account(self, node: Node, change: int) -> None:
        """Keep count of the memory that open nodes hold; an array that several share counts once."""
        arrays = [node.prices.branches]
        for region in node.regions:
            members = region.members
            arrays += [region.seeds] if members is None else [members.pool, members.rows, members.savings]
        self._bytes += change * 1000 * len(node.regions)
        for array in arrays:
            users = self._users.pop(id(array), 0)
            if users + change:
                self._users[id(array)] = users + change
            self._bytes += array.nbytes * (bool(users + change) - bool(users))

    def _expand(self, node: Node, cutoff: float) -> Expansion:
        if _set_count(node.regions) <= ENUMERATED_SETS:
            return _enumerate(self.search, node.regions, cutoff)
        solver = NodeSolver(self.search, self.scaling, node, cutoff, P.it)
        for remaining in reversed(range(P.rounds)):
            solver.generate(P.inner)
            if not solver.price() or not remaining:
                break
            solver.take_priced()
        return conclude(solver)


def conclude(solver: NodeSolver) -> Expansion:
    """Close a priced node or branch on it. Where branching has stopped helping, GLOP and CP-SAT get a try first."""
    search, cutoff = solver.search, solver.cutoff
    stalled = solver.node.stalls >= STALLS_BEFORE_CP_SAT
    if P.debug > 1: print("node", solver.node.depth, solver.node.bound, solver.bound, [(r.count, r.members and len(r.members)) for r in solver.regions])
    if stalled and not solver.closed:
        solver.adopt(*solve_master(solver.relaxation, solver.ascent, cutoff))
        solver.price()
    if solver.closed:
        return Expansion(candidates=solver.candidates)
    if _set_count(solver.regions) <= ENUMERATED_SETS:
        return _enumerate(search, solver.regions, cutoff)
    plans = []
    listings = [region.members for region in solver.regions if region.members is not None]
    if stalled and len(listings) == len(solver.regions) and sum(map(len, listings)) <= CORE_LOT_TYPES:
        blocks = [members.pool[members.rows] for members in listings]
        verdict = solve_restricted(search, blocks, solver.counts, solver.prices, cutoff, CORE_BOOLEANS, effort=0.5)
        plans.append(verdict.plan)
        if verdict.settled:
            return Expansion(plans=plans)
    return Expansion(branch(solver), plans, solver.candidates)


def _set_count(regions: list[Region]) -> float:
    counts = [None if region.members is None else math.comb(len(region.members), region.count) for region in regions]
    return 0 if 0 in counts else math.inf if None in counts else math.prod(filter(None, counts))


def _enumerate(search: Search, regions: list[Region], cutoff: float) -> Expansion:
    """Allocate every set of lot-types that a small node holds."""
    expansion = Expansion()
    if _set_count(regions):
        choices = (combinations(r.members.pool[r.members.rows], r.count) for r in regions if r.members is not None)
        for parts in product(*choices):
            allocation = allocate(search.problem, np.array(list(chain(*parts))), cutoff, EXACT, search.control)
            expansion.plans.append(allocation.plan)
            expansion.unsettled = min(expansion.unsettled, allocation.unsettled)
    return expansion
