"""Ways to close a node outright: where it is small, or where branching on y has stopped raising the bound."""

import math
from dataclasses import dataclass, field
from itertools import chain, combinations, product

import numpy as np

from lotsmith.solver.kernels.greedy import least_costs
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.knapsack import EXACT, QUICK, pack
from lotsmith.solver.node import Node, NodeSolver
from lotsmith.solver.plan import Plan, allocate
from lotsmith.solver.regions import Region
from lotsmith.solver.restricted import solve_restricted
from lotsmith.solver.search import Search

CORE_LOT_TYPES = 400
CORE_BOOLEANS = 1500
CORE_EFFORT = 0.05


@dataclass
class Expansion:
    """What became of a node. `unsettled` bounds any part of it that could be neither closed nor branched on."""

    children: list[Node] = field(default_factory=list)
    plans: list[Plan | None] = field(default_factory=list)
    candidates: list[LotTypes] = field(default_factory=list)
    unsettled: float = math.inf


def set_count(regions: list[Region]) -> float:
    """How many sets of lot-types the regions hold; infinite while one is not listed."""
    counts = [None if region.members is None else math.comb(len(region.members), region.count) for region in regions]
    return 0 if 0 in counts else math.inf if None in counts else math.prod(filter(None, counts))


def enumerate_sets(search: Search, regions: list[Region], cutoff: float) -> Expansion:
    """Allocate every set of lot-types that a small node holds."""
    best, unsettled = None, math.inf
    if set_count(regions):
        choices = (combinations(r.members.pool[r.members.rows], r.count) for r in regions if r.members is not None)
        for parts in product(*choices):
            allocation = allocate(search.problem, np.array(list(chain(*parts))), cutoff, EXACT, search.control)
            unsettled = min(unsettled, allocation.unsettled)
            if allocation.plan and (best is None or allocation.plan.cost < best.cost):
                best = allocation.plan
    return Expansion(plans=[best], unsettled=unsettled)


def totals_rule_out(search: Search, regions: list[Region], cutoff: float) -> bool:
    """Whether the window is out of reach below the cutoff even if each branch had its own lot-type from any region.

    This sees what no LP does: that multiples of these lot totals may not add up to a total in the window.
    """
    problem, costs, supplies = search.problem, [], []
    for region in regions:
        low, high = (region.low, region.high) if region.members is None else region.members.extent
        totals = region.present_totals
        costs.append(
            least_costs(problem.table, low, high, totals, search.control.halt).reshape(-1, problem.branch_count)
        )
        supplies.append(problem.supplies(totals))
        search.control.check()
    room = cutoff - problem.offset - problem.per_lot_type * sum(region.count for region in regions)
    room += 1e-11 * abs(cutoff)
    return (
        pack(np.concatenate(costs), np.concatenate(supplies), problem.window, room, QUICK, search.control).bound >= room
    )


def solve_core(solver: NodeSolver) -> tuple[Plan | None, bool]:
    """Hand a node with short lists to CP-SAT. Returns any better plan, and whether the node is settled."""
    listings = [region.members for region in solver.regions if region.members is not None]
    if len(listings) < len(solver.regions) or sum(map(len, listings)) > CORE_LOT_TYPES:
        return None, False
    blocks = [members.pool[members.rows] for members in listings]
    verdict = solve_restricted(
        solver.search, blocks, solver.counts, solver.prices, solver.cutoff, CORE_BOOLEANS, CORE_EFFORT
    )
    return verdict.plan, verdict.settled
