"""The search tree. Nodes are taken best bound first, so that the proven bound keeps rising.

They are solved in batches against a fixed cutoff, and their results merged in order. The search
therefore takes the same path on any number of threads.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, count

import numpy as np

from lotsmith.solver.branching import branch
from lotsmith.solver.closing import Expansion, enumerate_sets, set_count, solve_core, totals_rule_out
from lotsmith.solver.master import solve_master
from lotsmith.solver.node import Node, NodeSolver
from lotsmith.solver.relaxation import Scaling
from lotsmith.solver.search import Search

OPEN_NODE_BYTES = 600e6
SMALLEST_BATCH, LARGEST_BATCH = 8, 32
GENERATION_ROUNDS, PRICING_ROUNDS = 3, 4
ENUMERATED_SETS = 6
STALLED_SETS = 300
STALLS = 3
LISTING_VECTORS = 1e8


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
            if node.bound < min(search.cutoff, node.target):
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
            for expansion in search.control.map(partial(self._expand, cutoff=cutoff), batch):
                self.merge(expansion)
        search.prove(self.bound)

    def _next_batch(self) -> list[Node]:
        """The next nodes. One that starts a stage goes alone, so that its pricing has all threads."""
        batch: list[Node] = []
        size = min(max(SMALLEST_BATCH, len(self._heap) // 8), LARGEST_BATCH)
        while len(batch) < size and (self._stack or self._heap):
            node = self._stack[-1] if self._stack else self._heap[0][2]
            if batch and not (node.depth and batch[0].depth):
                break
            self._stack.pop() if self._stack else heapq.heappop(self._heap)
            self._account(node, -1)
            if node.bound < self.search.cutoff:
                batch.append(node)
        return batch

    def _account(self, node: Node, change: int) -> None:
        """Keep count of the memory that open nodes hold; an array that several share counts once."""
        arrays: list[np.ndarray] = [node.prices.branches]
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
        cutoff = min(cutoff, node.target)
        waiting = [node.sibling.node] if node.sibling else []
        if set_count(node.regions) <= ENUMERATED_SETS:
            return replace(enumerate_sets(self.search, node.regions, cutoff), children=waiting)
        if node.by_total and totals_rule_out(self.search, node.regions, cutoff):
            return Expansion(waiting)
        solver = NodeSolver(self.search, self.scaling, node, cutoff)
        for remaining in reversed(range(PRICING_ROUNDS)):
            solver.generate(GENERATION_ROUNDS)
            if not _price(solver) or not remaining:
                break
            solver.take_priced()
        return conclude(solver)


def _price(solver: NodeSolver) -> bool:
    """List a region if this node starts a stage or if that is cheap; otherwise only find its largest savings."""
    if solver.node.reach is not None:
        return solver.price(solver.node.reach)
    return solver.price(math.inf, LISTING_VECTORS, or_shortest=True)


def conclude(solver: NodeSolver) -> Expansion:
    expansion = _close_or_branch(solver)
    expansion.children += filter(None, [solver.next_stage, solver.sibling])
    return expansion


def _close_or_branch(solver: NodeSolver) -> Expansion:
    """Close a priced node or branch on it. Where branching has stopped helping, heavier means get a try first."""
    search, cutoff, stalls = solver.search, solver.cutoff, solver.node.stalls
    if stalls >= STALLS and not solver.closed:
        solver.ascent = solve_master(solver.relaxation, solver.ascent, cutoff)
        _price(solver)
    if solver.closed:
        return Expansion(candidates=solver.candidates)
    if set_count(solver.regions) <= (STALLED_SETS if stalls >= STALLS else ENUMERATED_SETS):
        return enumerate_sets(search, solver.regions, cutoff)
    plan, settled = solve_core(solver) if stalls in (STALLS, 4 * STALLS) else (None, False)
    if settled:
        return Expansion(plans=[plan])
    # A set that the prices put well below the cutoff, and that is no better plan, has failed at the window.
    by_total = stalls >= STALLS or solver.ascent.promise < (solver.bound + cutoff) / 2
    return Expansion(branch(solver, by_total), [plan], solver.candidates)
