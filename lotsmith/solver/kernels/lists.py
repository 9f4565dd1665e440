"""Selections from long lists of lot-types."""

import numpy as np

from lotsmith.solver.kernels.jit import Ints, LotTypes, Rows, Singles, kernel


@kernel
def largest(values: Singles, count: int) -> Ints:
    """The positions of the `count` largest values, largest first; of equal ones the earlier. For small counts."""
    count = min(count, len(values))
    best, filled = np.empty(count, np.int64), 0
    for position, value in enumerate(values):
        if filled == count and (count == 0 or value <= values[best[count - 1]]):
            continue
        filled = min(filled + 1, count)
        place = filled - 1
        while place and values[best[place - 1]] < value:
            best[place], place = best[place - 1], place - 1
        best[place] = position
    return best


@kernel
def extent(pool: LotTypes, rows: Rows) -> tuple[Ints, Ints]:
    """The fewest and the most pieces of each size among these rows."""
    low, high = np.full(pool.shape[1], 32767), np.zeros(pool.shape[1], np.int64)
    for row in rows:
        for s in range(pool.shape[1]):
            low[s], high[s] = min(low[s], pool[row, s]), max(high[s], pool[row, s])
    return low, high


@kernel
def measure(pool: LotTypes, rows: Rows, weights: Ints) -> Ints:
    """The weighted sum of each row's pieces."""
    sums = np.empty(len(rows), np.int64)
    for position, row in enumerate(rows):
        total = 0
        for s in range(len(weights)):
            total += weights[s] * pool[row, s]
        sums[position] = total
    return sums


@kernel
def distinct(lot_types: LotTypes, most: int) -> LotTypes:
    """The first `most` different rows, in their order."""
    slots = 4 * min(most, len(lot_types)) + 1
    seen, kept, count = np.full(slots, -1), np.empty((min(most, len(lot_types)), lot_types.shape[1]), np.int16), 0
    for row in range(len(lot_types)):
        if count == most:
            break
        code = 0
        for pieces in lot_types[row]:
            code = (code * 1_000_003 + pieces + 1) & 0xFFFFFFFFFF
        slot, repeated = code % slots, False
        while seen[slot] >= 0 and not repeated:
            repeated = True
            for s in range(lot_types.shape[1]):
                repeated &= kept[seen[slot], s] == lot_types[row, s]
            slot = (slot + 1) % slots
        if not repeated:
            for s in range(lot_types.shape[1]):
                kept[count, s] = lot_types[row, s]
            seen[slot], count = count, count + 1
    return kept[:count]
