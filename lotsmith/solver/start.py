"""The start plan: score, fix, adjust, then k-medians."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels.greedy import centre_groups, nearest_within
from lotsmith.solver.kernels.jit import Ints, LotTypes
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.local_search import Medians, polish
from lotsmith.solver.plan import make_plan
from lotsmith.solver.problem import Problem, as_lot_types
from lotsmith.solver.regions import Region, free_counts, free_region
from lotsmith.solver.search import Search

SCORED_BRANCHES = 200
POOL_ENTRIES = 5e7


def offer_first_plan(search: Search, hints: LotTypes) -> None:
    """Something to return at once: the hinted lot-types, nothing at all, or the overall size curve in a few totals."""
    problem = search.problem
    count = free_counts(problem)[-1]
    if problem.multiplicities[0] == 0 and problem.window[0] == 0:
        nothing = np.zeros(problem.branch_count, np.int64)
        search.offer(make_plan(problem, np.zeros((1, problem.size_count), np.int16), nothing, nothing))
    if len(hints) or not count:
        search.try_lot_types(hints[:count])
    if search.plan is None and count:
        region, need = free_region(problem, count), problem.arrays.need.sum(axis=0) + 1e-9
        if region.members is not None:
            ranks = np.argsort(region.members.pool.sum(axis=1), kind="stable")
            search.try_lot_types(region.members.pool[ranks[np.linspace(len(ranks) - 1, 0, count).astype(int)]])
        else:
            totals = np.linspace(region.totals[-1], region.totals[0], count)
            curves = np.rint(np.outer(totals, need / need.sum())).astype(np.int16)
            search.try_lot_types(nearest_within(curves, region.low, region.high, region.totals))


def start_pool(problem: Problem, floor: Floor) -> LotTypes:
    """Lot-types that suit many branches, or else any; none only if the required ones leave no choice."""
    region = free_region(problem, free_counts(problem)[-1])
    if not region.count:
        return region.seeds
    if region.members is None:
        found = np.concatenate([_centres(problem, region, floor), _favourites(problem, region, floor)])
        return found if len(found) else region.reseeded().seeds
    return np.concatenate([_favourites(problem, region, floor), region.members.pool[:: 1 + len(region.members) // 200]])


def offer_start_plan(search: Search, floor: Floor, hints: LotTypes, pool: LotTypes) -> LotTypes:
    """Look for a good plan, and return the pool of lot-types that it was chosen from."""
    problem, counts = search.problem, free_counts(search.problem)
    if not counts[-1]:
        return hints[:0]
    region = free_region(problem, counts[-1])
    pool = distinct(
        np.concatenate([hints, pool]),
        max(len(hints) + 2 * region.count, int(POOL_ENTRIES * 10 * problem.table.shape[1] / problem.table.size)),
    )
    if problem.branch_count <= SCORED_BRANCHES:
        own = distinct(own_best(problem, region, floor, np.arange(problem.branch_count)), region.count + 1)
        if len(own) <= region.count:
            search.try_lot_types(own)
    medians = Medians(search, region, pool, floor.prices.supply)
    chosen = hints[: region.count]
    for count in filter(None, counts):
        chosen = medians.fill(chosen, count)
        search.try_lot_types(chosen)
        chosen, _ = medians.improve(chosen)
        search.try_lot_types(chosen)
    if search.plan is not None and search.plan.supply_price != floor.prices.supply:
        polish(search, region, pool, chosen, search.plan.supply_price)
    return distinct(np.concatenate([chosen, pool]), len(pool) + len(chosen))


def offered_only(problem: Problem, lot_types: Iterable[list[int]]) -> LotTypes:
    """Those of some earlier lot-types that this order's rules offer."""
    space, rows = problem.space, dict.fromkeys(map(tuple, lot_types))
    fitting = (
        row for row in rows if len(row) == problem.size_count and space.offers(row) and row not in space.required
    )
    return as_lot_types(fitting, problem.size_count)


def own_best(problem: Problem, region: Region, floor: Floor, branches: Ints) -> LotTypes:
    """The lot-type that each of these branches has in the floor, as far as the region holds one of that total."""
    found = [region.seeds[:0]]
    for total in np.intersect1d(floor.totals[branches], region.totals):
        alike = branches[floor.totals[branches] == total]
        if region.members is None:
            groups = np.full(problem.branch_count, -1)
            groups[alike] = np.arange(len(alike))
            found.append(_centre(problem, replace(region, totals=np.array([total])), floor, groups))
        else:
            listed, sizes = region.members.pool[region.members.pool.sum(axis=1) == total], np.arange(problem.size_count)
            costs = (problem.table[sizes, listed, floor.multiples[b], b].sum(axis=1) for b in alike)
            found.append(listed[list(map(np.argmin, costs))])
    return np.concatenate(found)


def _centres(problem: Problem, region: Region, floor: Floor) -> LotTypes:
    """The best lot-type for all branches together, and for bands of branches that want similar lot totals."""
    ranks = np.argsort(np.argsort(floor.totals, kind="stable"))
    bands = [min(count, problem.branch_count) for count in (1, region.count, 3 * region.count)]
    return np.concatenate([_centre(problem, region, floor, ranks * count // len(ranks)) for count in bands])


def _favourites(problem: Problem, region: Region, floor: Floor) -> LotTypes:
    """Branches' own best lot-types, scored by how many branches they are best for."""
    sample = np.unique(np.linspace(0, problem.branch_count - 1, SCORED_BRANCHES).astype(int))
    scores = Counter(map(tuple, own_best(problem, region, floor, sample).tolist()))
    return as_lot_types((pieces for pieces, _ in scores.most_common(24 + 4 * region.count)), problem.size_count)


def _centre(problem: Problem, region: Region, floor: Floor, groups: Ints) -> LotTypes:
    return centre_groups(
        problem.table, problem.multiplicities, groups, floor.multiples, int(groups.max()) + 1, floor.prices.supply,
        region.low, region.high, region.totals,
    )  # fmt: skip
