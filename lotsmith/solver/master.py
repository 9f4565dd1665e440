"""The master LP in GLOP, in its dual form, with the prices boxed near those of the volume algorithm.

Inside the box, a delivery that always gains enters its lot-type's saving linearly, one that never gains drops out,
and only the rest need a row. That keeps the LP small however many branches there are.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix

from lotsmith.solver.glop import LinearProgramme, solve_lp
from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.jit import Doubles, Doubles3, Ints
from lotsmith.solver.problem import Prices
from lotsmith.solver.relaxation import Ascent, Relaxation

OPEN_DELIVERIES = 250
FREE_BRANCHES = 150
SPARE_LOT_TYPES = 8
MOST_MOVES = 3


@dataclass(frozen=True)
class _Box:
    """Gain and centred supply of each delivery (lot-types, multiplicities, branches); how far prices may move."""

    gains: Doubles3
    supplies: Doubles3
    widths: Doubles
    supply_width: float


def solve_master(relaxation: Relaxation, ascent: Ascent, enough: float) -> Ascent:
    """`ascent` with better prices, and the value, savings and y that go with them. The box moves while that pays."""
    search, prices = relaxation.search, ascent.prices
    problem, centre = search.problem, relaxation.scaling.centre.astype(float)
    best = _evaluated(relaxation, ascent, prices)
    for move in range(MOST_MOVES):
        rows, regions = _contenders(relaxation, best)
        lot_types = relaxation.lot_types[rows]
        shipped = np.outer(lot_types.sum(axis=1), problem.multiplicities)[:, :, None]
        gains = (
            prices.branches + prices.supply * shipped - delivery_costs(problem.table, lot_types, search.control.halt)
        )
        search.control.check()
        box = _box(gains, shipped - centre, problem.piece_cost, move)
        window = relaxation.window
        solution = solve_lp(
            search, _programme(box, regions, relaxation.counts, prices.supply, window), "use_preprocessing:false"
        )
        if solution is None:
            break
        free = np.flatnonzero(box.widths)
        shift, branches = float(solution.variables[len(free)]), prices.branches.copy()
        branches[free] += solution.variables[: len(free)]
        moved = Prices(branches - shift * centre, prices.supply + shift)
        shares = np.zeros(len(relaxation.lot_types))
        shares[rows] = -solution.duals[: len(rows)]
        trial = _evaluated(relaxation, replace(best, shares=shares), moved)
        gained, missing = trial.value - best.value, enough - best.value
        if gained > 0:
            best, prices = trial, moved
        if best.value >= enough or gained < missing / 4:
            break
    return best


def _evaluated(relaxation: Relaxation, ascent: Ascent, prices: Prices) -> Ascent:
    problem = relaxation.search.problem
    savings = problem.savings(relaxation.lot_types, prices, relaxation.search.control)
    ascent = replace(ascent, savings=savings, prices=prices)
    saved = sum(float(relaxation.tops(ascent, region).sum()) for region in range(len(relaxation.counts)))
    return replace(ascent, value=problem.paid(prices) + relaxation.fixed - problem.offset - saved)


def _contenders(relaxation: Relaxation, ascent: Ascent) -> tuple[Ints, Ints]:
    """The rows that may be among their region's largest savings somewhere in the box, and their regions."""
    rows = []
    for span, count in zip(relaxation.spans, relaxation.counts, strict=True):
        ranks = np.lexsort((-ascent.savings[span], ascent.shares[span] < 0.01))
        used = int((ascent.shares[span] >= 0.01).sum())
        rows.append(span.start + ranks[: min(max(used, count) + SPARE_LOT_TYPES, 3 * count + 2 * SPARE_LOT_TYPES)])
    return np.concatenate(rows), np.repeat(np.arange(len(rows)), [len(each) for each in rows])


def _box(gains: Doubles3, supplies: Doubles3, piece_cost: float, move: int) -> _Box:
    """The widest box with about OPEN_DELIVERIES deliveries whose gain changes sign in it."""
    branch_count = gains.shape[2]
    free = np.zeros(branch_count, bool)
    stride = -(-branch_count // FREE_BRANCHES)
    free[move % stride :: stride] = True
    distances = np.abs(gains.max(axis=1)[:, free]).ravel()
    width = np.partition(distances, OPEN_DELIVERIES)[OPEN_DELIVERIES] if len(distances) > OPEN_DELIVERIES else np.inf
    width = float(np.clip(width, 1e-3 * piece_cost, 4 * piece_cost))
    supply_width = width / (1 + np.abs(supplies).max()) if stride == 1 else 0.0
    return _Box(gains, supplies, width * free, supply_width)


def _programme(
    box: _Box, regions: Ints, counts: list[int], price: float, window: tuple[float, float]
) -> LinearProgramme:
    """Columns: the free branches' price changes, the supply price's change, the window's term, a threshold per region,
    each lot-type's saving above it, and the gain of each open pair. Rows: one per lot-type, the window's two ends, and
    one per open delivery.
    """
    free = np.flatnonzero(box.widths)
    count, shift = len(box.gains), len(free)
    thresholds, excesses = shift + 2, shift + 2 + len(counts)
    first_gain = excesses + count
    pinned = box.widths == 0
    constants = np.maximum(box.gains[:, :, pinned].max(axis=1), 0).sum(axis=1)

    gains, supplies = box.gains[:, :, free], box.supplies[:, :, free]
    swing = box.supply_width * np.abs(supplies)
    lowest = (gains - swing).max(axis=1, keepdims=True)
    possible = (gains + swing >= lowest) & (gains + swing + box.widths[free] > 0)
    linear = (possible.sum(axis=1) == 1) & (lowest[:, 0] >= box.widths[free])
    lot, m, branch = np.nonzero(possible & linear[:, None])
    constants += np.bincount(lot, gains[lot, m, branch], count)
    slopes = np.bincount(lot, supplies[lot, m, branch], count)
    open_lot, open_m, open_branch = np.nonzero(possible & ~linear[:, None])
    pairs, pair = np.unique(open_lot * len(free) + open_branch, return_inverse=True)
    lots, deliveries = np.arange(count), count + 2 + np.arange(len(pair))

    blocks: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
        (lot, branch, 1.0),
        (lots, shift, slopes),
        (lots, thresholds + regions, -1.0),
        (lots, excesses + lots, -1.0),
        (pairs // len(free), first_gain + np.arange(len(pairs)), 1.0),
        (count + np.arange(2), shift + 1, 1.0),
        (count + np.arange(2), shift, -np.array(window)),
        (deliveries, open_branch, 1.0),
        (deliveries, shift, supplies[open_lot, open_m, open_branch]),
        (deliveries, first_gain + pair, -1.0),
    ]
    rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*block) for block in blocks), strict=True))
    row_high = np.concatenate([-constants, price * np.array(window), -gains[open_lot, open_m, open_branch]])
    costs = np.concatenate([-np.ones(shift), [0, -1], counts, np.ones(count), np.zeros(len(pairs))])
    reach = np.concatenate([box.widths[free], [box.supply_width, np.inf]])
    rest = len(costs) - len(reach)
    matrix = coo_matrix((values, (rows, columns)), shape=(len(row_high), len(costs))).tocsr()
    low, high = np.append(-reach, np.zeros(rest)), np.append(reach, np.full(rest, np.inf))
    return LinearProgramme(costs, low, high, matrix, np.full(len(row_high), -np.inf), row_high)
