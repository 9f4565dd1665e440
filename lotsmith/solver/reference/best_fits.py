"""Each branch's best-fitting lot-types, by a dynamic programme over sizes that keeps a few of each total."""

import math

import numpy as np

from lotsmith.solver.kernels.jit import Doubles2, LotTypes
from lotsmith.solver.search import Search

CHUNK_ENTRIES = 500_000


def best_fits(search: Search, count: int) -> tuple[list[int], LotTypes]:
    """Pairs of a branch and one of its `count` cheapest lot-types, each costed at its best multiplicity."""
    problem = search.problem
    _, values, multiplicity_count, _ = problem.table.shape
    chunk = max(1, CHUNK_ENTRIES // (multiplicity_count * values * count * (problem.space.totals[-1] + 1)))
    branches, fits = [], []
    for first in range(0, problem.branch_count, chunk):
        table = problem.table[..., first : first + chunk]
        width = table.shape[3]
        costs, pieces = _cheapest(search, table.transpose(0, 3, 2, 1).reshape(len(table), -1, values), count)
        # Among the best overall, a lot-type is also among the best for its own best multiplicity.
        by_branch = zip(costs.reshape(width, -1), pieces.reshape(width, -1, len(table)), strict=True)
        for branch, (own_costs, own) in enumerate(by_branch, first):
            ranked = own[np.argsort(own_costs, kind="stable")[: np.isfinite(own_costs).sum()]]
            best = list(dict.fromkeys(map(tuple, ranked.tolist())))[:count]
            branches += [branch] * len(best)
            fits += best
    return branches, np.array(fits, np.int16)


def _cheapest(search: Search, table: np.ndarray, count: int) -> tuple[Doubles2, np.ndarray]:
    """For each case in `table` (sizes, cases, pieces), the costs (cases, count) and pieces (cases, count, sizes) of
    its cheapest lot-types. The cost is infinite where there are too few.
    """
    space, cases = search.problem.space, np.arange(table.shape[1])[:, None]
    total_count, trail = space.totals[-1] + 1, []
    costs = np.full((len(cases), total_count, count), math.inf)
    costs[:, 0, 0] = 0
    for entries, low, high in zip(table, space.low, space.high, strict=True):
        search.control.check()
        grown = np.full((len(cases), total_count, high - low + 1, count), math.inf)
        for pieces in range(low, high + 1):
            grown[:, pieces:, pieces - low] = costs[:, : total_count - pieces] + entries[:, pieces, None, None]
        costs, taken = _smallest(grown.reshape(len(cases), total_count, -1), count)
        trail.append(taken.astype(np.int16))

    costs, taken = _smallest(costs[:, space.totals].reshape(len(cases), -1), count)
    totals, ranks = np.array(space.totals)[taken // count], taken % count
    lot_types = np.empty((len(cases), count, len(table)), np.int16)
    for size in reversed(range(len(table))):
        extra, ranks = np.divmod(trail[size][cases, totals, ranks], count)
        lot_types[:, :, size] = space.low[size] + extra
        totals = np.maximum(totals - lot_types[:, :, size], 0)
    return costs, lot_types


def _smallest(values: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The `count` smallest values along the last axis, and their positions. It overwrites `values`."""
    smallest, positions = [], []
    for _ in range(count):
        positions.append(values.argmin(axis=-1, keepdims=True))
        smallest.append(np.take_along_axis(values, positions[-1], -1))
        np.put_along_axis(values, positions[-1], math.inf, -1)
    return np.concatenate(smallest, -1), np.concatenate(positions, -1)
