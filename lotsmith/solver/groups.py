"""A bound for orders with too many sizes to price in good time: solve groups of sizes apart.

Cut down to some of the sizes, a plan is a plan for those sizes alone. Once the window is paid for by a supply price,
its cost is the sum over such groups, so the sum of their bounds is a bound.
"""

from dataclasses import replace

import numpy as np

from lotsmith.order import Options
from lotsmith.result import Statistics
from lotsmith.solver.floor import find_floor
from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.kernels.lists import distinct
from lotsmith.solver.node import Node, NodeSolver
from lotsmith.solver.plan import branch_prices
from lotsmith.solver.problem import Prices, Problem
from lotsmith.solver.regions import free_counts, root_regions
from lotsmith.solver.relaxation import Scaling
from lotsmith.solver.search import Search
from lotsmith.solver.start import offer_start_plan, start_pool
from lotsmith.space import LotTypeSpace

GENERATION_ROUNDS = 12
PRICING_ROUNDS = 3


def bound_by_groups(search: Search, count: int, groups: int, supply_price: float, most_vectors: float) -> float:
    """A bound on the plans with `count` lot-types in all. Raises `TooMuchWork` if a group is still too wide.

    Each group takes every so-manyth size, so that each sees how branches differ in volume and in size curve.
    """
    problem = search.problem
    bound = problem.paid(Prices(np.zeros(1), supply_price)) + problem.per_lot_type * count
    for first in range(groups):
        sizes = np.arange(first, problem.size_count, groups)
        part, taken = _cut_down(problem, sizes, supply_price)
        bound += taken + _root_bound(search, Search(part, search.control, Statistics()), sizes, most_vectors)
    return bound


def _cut_down(problem: Problem, sizes: Ints, supply_price: float) -> tuple[Problem, float]:
    """The problem of these sizes with no window, and what was taken off its costs to make the least of them 0."""
    space, arrays = problem.space, problem.arrays
    table = problem.table[sizes]
    table -= supply_price * np.outer(np.arange(table.shape[1]), problem.multiplicities)[:, :, None]
    least = table.min(axis=(1, 2), keepdims=True)
    table -= least
    corners = np.array([space.low, space.high, *space.required])[:, sizes]
    low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    totals = tuple(range(sum(low), min(sum(high), space.all_totals[-1]) + 1))
    part = replace(
        problem,
        order=problem.order.model_copy(update={"options": Options()}),
        arrays=replace(arrays, costs=arrays.costs.model_copy(update={"per_lot_type": 0.0})),
        space=LotTypeSpace(tuple(low), tuple(high), totals, None, ()),
        table=table,
        rough_table=table.astype(np.float32),
        offset=0.0,
        window=(0, problem.branch_count * int(problem.multiplicities[-1]) * totals[-1]),
        required=np.zeros((0, len(sizes)), np.int16),
        cost_unit=0.0,
    )
    return part, float(least.sum()) - 1e-11 * float(np.abs(least).sum())


def _root_bound(whole: Search, search: Search, sizes: Ints, most_vectors: float) -> float:
    assert whole.plan is not None
    problem, hints = search.problem, np.ascontiguousarray(whole.plan.lot_types[:, sizes])
    floor = find_floor(problem, search.control)
    pool = offer_start_plan(search, floor, distinct(hints, len(hints)), start_pool(problem, floor))
    if search.plan is None:
        return floor.cost
    prices = branch_prices(problem, search.plan)
    node = Node(root_regions(problem, free_counts(problem)[-1], pool), prices, floor.cost)
    solver = NodeSolver(search, Scaling.of(search, floor, prices), node, search.cutoff)
    for _ in range(PRICING_ROUNDS):
        solver.generate(GENERATION_ROUNDS)
        if not solver.price(0.0, most_vectors) or solver.ascent.value - solver.bound < 0.002 * solver.bound:
            break
        solver.take_priced()
    return max(floor.cost, min(solver.bound, search.cutoff))
