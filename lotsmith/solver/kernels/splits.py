"""Candidates for branching, and what each would gain. They only steer the search."""

import numpy as np

from lotsmith.solver.kernels.jit import Doubles, Doubles2, Flag, Ints, Ints2, LotTypes, Singles, Singles3, Words, kernel
from lotsmith.solver.kernels.volume import ascend

IN_USE = 0.005


@kernel
def weigh(lot_types: LotTypes, features: Ints2) -> Ints2:
    """Each feature's weighted sum of each lot-type's pieces: (features, lot-types)."""
    values = np.zeros((len(features), len(lot_types)), np.int64)
    for feature in range(len(features)):
        for row in range(len(lot_types)):
            for s in range(lot_types.shape[1]):
                values[feature, row] += features[feature, s] * lot_types[row, s]
    return values


@kernel
def fractional_splits(values: Ints2, shares: Doubles, ends: Ints, counts: Ints) -> tuple[Ints2, Doubles]:
    """Every split that divides the lot-types in use, as (region, feature, limit, the whole part of the share that lies
    at or below the limit), and how far each of those shares is from a whole number.
    """
    room = len(values) * len(shares)
    splits, fractions, found, begin = np.empty((room, 4), np.int64), np.empty(room), 0, 0
    for region, end in enumerate(ends):
        used = begin + np.flatnonzero(shares[begin:end] > IN_USE)
        for feature in range(len(values)):
            limit = -(1 << 40)
            while len(used):
                above, lower, whole = 1 << 40, 0.0, 0.0
                for row in used:
                    value, whole = values[feature, row], whole + shares[row]
                    lower += shares[row] * (value <= limit)
                    above = min(above, value) if value > limit else above
                if above == 1 << 40:
                    break
                if lower:
                    share = lower * counts[region] / whole
                    splits[found, 0], splits[found, 1], splits[found, 2] = region, feature, (limit + above - 1) // 2
                    splits[found, 3], fractions[found] = min(int(share), counts[region] - 1), min(share % 1, -share % 1)
                    found += 1
                limit = above
        begin = end
    return splits[:found], fractions[:found]


@kernel
def try_splits(
    flat: Words,
    constants: Doubles,
    values: Ints2,
    ends: Ints,
    counts: Ints,
    splits: Ints2,
    prices: Singles3,
    scales: Singles,
    target: float,
    enough: float,
    iterations: int,
    halt: Flag,
) -> Doubles2:
    """Strong branching: the values that the two nearest children of each split reach in a short ascent.

    Each starts from its `prices` (splits, 2, branches), which are replaced by those it reached.
    """
    reached, rows, no_supply = np.empty((len(splits), 2)), np.empty(len(constants), np.int64), np.zeros(5)
    new_ends, new_counts = np.empty(len(ends) + 1, np.int64), np.empty(len(ends) + 1, np.int64)
    for trial in range(len(splits)):
        region, feature, limit, share = splits[trial, 0], splits[trial, 1], splits[trial, 2], splits[trial, 3]
        begin, end = ends[region - 1] if region else 0, ends[region]
        middle, last = begin, end
        for row in range(len(rows)):
            if not begin <= row < end:
                rows[row] = row
            elif values[feature, row] <= limit:
                rows[middle], middle = row, middle + 1
            else:
                rows[last - 1], last = row, last - 1
        for other in range(len(ends)):
            new_ends[other + (other >= region)] = ends[other]
            new_counts[other + (other >= region)] = min(counts[other], ends[other] - (ends[other - 1] if other else 0))
        for side in range(2):
            new_ends[region], new_counts[region] = middle, min(share + side, middle - begin)
            new_counts[region + 1] = min(counts[region] - share - side, end - middle)
            start = prices[trial, side]
            answer = ascend(
                flat, constants, rows, new_ends, new_counts, start, scales, no_supply, target, enough, iterations, halt
            )
            reached[trial, side], best = answer[0], answer[1]
            for b in range(len(start)):
                start[b] = best[b]
    return reached
