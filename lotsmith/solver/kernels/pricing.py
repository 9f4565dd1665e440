"""Upper estimates of savings, size by size, in 16-bit lanes.

A lane is a pair of multiplicity and branch. It holds the price that is left after the sizes fixed so far and the
cheapest choice in every other size. Fixing a size takes its excess over that cheapest choice off the lane. No lot-type
below a node saves more than the sum over branches of their largest lane. Prices are rounded up and excesses down, so
every estimate is at least the true saving.

`words` holds rows of `width` lanes: first one row per depth of the search, then the excess of each size and count.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels import lanes
from lotsmith.solver.kernels.jit import (
    Doubles,
    Flag,
    Ints,
    LotTypes,
    Rows,
    Singles,
    Table,
    Words,
    halted,
    helper,
    inlined,
    kernel,
)
from lotsmith.solver.kernels.lanes import LANE_MAX, LANES


@helper
def _blocks(first: Ints, last: Ints, starts: Ints, branch_count: int) -> tuple[Ints, Ints]:
    """The offsets of the live vectors, grouped by block of branches, and where each group ends."""
    offsets, ends = np.empty(starts[-1] // LANES, np.int64), np.empty(branch_count // LANES + 1, np.int64)
    count, groups = 0, 0
    for block in range(0, branch_count, LANES):
        before = count
        for m in range(len(first)):
            if first[m] <= block < last[m]:
                offsets[count], count = starts[m] + block - first[m], count + 1
        if count > before:
            ends[groups], groups = count, groups + 1
    return offsets, ends[:groups]


@kernel
def lay_out(
    table: Table, multiplicities: Ints, branch_prices: Doubles, supply_price: float, low: Ints, high: Ints, halt: Flag
) -> tuple[Words, Words, Ints, Ints, Ints, float]:
    """The lanes for lot-types from `low` to `high`: the root's row, the excess rows, where each size's rows begin,
    the offsets and group ends of the vectors, and the cost that one lane unit stands for.

    Branches are sorted by volume, so those that can gain from a multiplicity are neighbours; the rest get no lanes.
    """
    sizes, _, multiplicity_count, branch_count = table.shape
    cheapest, left = np.empty((multiplicity_count, sizes, branch_count)), np.empty((multiplicity_count, branch_count))
    first, last = np.zeros(multiplicity_count, np.int64), np.zeros(multiplicity_count, np.int64)
    starts, top = np.zeros(multiplicity_count + 1, np.int64), 1e-200
    for m, lots in enumerate(multiplicities):
        price = left[m]
        for b in range(branch_count):
            price[b] = branch_prices[b]
        for s in range(sizes):
            least, row, paid = cheapest[m, s], table[s, low[s], m], supply_price * lots * low[s]
            for b in range(branch_count):
                least[b] = row[b] - paid
            for count in range(low[s] + 1, high[s] + 1):
                row, paid = table[s, count, m], supply_price * lots * count
                for b in range(branch_count):
                    least[b] = min(least[b], row[b] - paid)
            for b in range(branch_count):
                price[b] -= least[b]
        begin, end = 0, branch_count
        while end and price[end - 1] <= 0:
            end -= 1
        while begin < end and price[begin] <= 0:
            begin += 1
        for b in range(branch_count):
            top = max(top, price[b])
        first[m], last[m] = begin - begin % LANES, end
        starts[m + 1] = starts[m] + (end - first[m] + LANES - 1) // LANES * LANES
    width, scale, size_rows = starts[-1], (LANE_MAX - 2) / top, np.empty(sizes, np.int64)
    row_count = 0
    for s in range(sizes):
        size_rows[s], row_count = (row_count - low[s]) * width, row_count + high[s] - low[s] + 1
    root, excess = lanes.aligned(width)[:width], lanes.aligned(row_count * width)
    for m, lots in enumerate(multiplicities):
        price, out = left[m, first[m] : last[m]], root[starts[m] :]
        for b in range(len(price)):
            out[b] = np.int32(max(price[b], 0.0) * scale) + np.int32(price[b] > 0)
        for s in range(sizes * (not halted(halt))):
            least = cheapest[m, s, first[m] : last[m]]
            for count in range(low[s], high[s] + 1):
                row, paid = table[s, count, m, first[m] : last[m]], supply_price * lots * count
                out = excess[size_rows[s] + count * width + starts[m] :]
                for b in range(len(row)):
                    out[b] = np.int32(max(0.0, min(float(LANE_MAX), (row[b] - paid - least[b]) * scale)))
    offsets, ends = _blocks(first, last, starts, branch_count)
    return root, excess, size_rows, offsets, ends, 1 / scale


@inlined
def _descend(stack: Words, here: int, below: int, excess: Words, row: int, offsets: Ints, ends: Ints) -> int:
    """Take an excess row off the lanes at `here`, store them at `below`, and return their estimate."""
    sums, vector = lanes.zeros(), np.uint64(0)
    for group in range(len(ends)):
        best, end = lanes.zeros(), np.uint64(ends[group])
        while vector < end:
            at = offsets[vector]
            left = lanes.less_or_zero(lanes.load(stack, here + at), lanes.load(excess, row + at))
            lanes.store(stack, below + at, left)
            best, vector = lanes.larger(best, left), vector + np.uint64(1)
        sums = lanes.accumulate(sums, best)
    return lanes.total(sums)


@helper
def _stack(root: Words, depth: int) -> Words:
    stack = lanes.aligned((depth + 1) * len(root))
    for lane in range(len(root)):
        stack[lane] = root[lane]
    return stack


@kernel
def probe(root: Words, excess: Words, size_rows: Ints, offsets: Ints, ends: Ints, low: Ints, high: Ints) -> Doubles:
    """For each size, the best estimate with that size alone fixed. The lower it is, the more decisive the size."""
    stack, best = _stack(root, 1), np.zeros(len(low))
    for s in range(len(low)):
        for count in range(low[s], high[s] + 1):
            row = size_rows[s] + count * len(root)
            best[s] = max(best[s], _descend(stack, 0, len(root), excess, row, offsets, ends))
    return best


@helper
def _keep_better_half(found: LotTypes, estimates: Any) -> tuple[int, int]:
    """Drop at least half of a full list; return how many stay and the largest estimate that may have gone."""
    low, high = -1, 0
    for estimate in estimates:
        high = max(high, estimate)
    while high - low > 1:
        middle, above = (low + high) // 2, 0
        for estimate in estimates:
            above += estimate > middle
        low, high = (middle, high) if 2 * above > len(estimates) else (low, middle)
    kept = 0
    for row in range(len(estimates)):
        if estimates[row] > high:
            for s in range(found.shape[1]):
                found[kept, s] = found[row, s]
            estimates[kept], kept = estimates[row], kept + 1
    return kept, high


@kernel
def search(
    root: Words,
    excess: Words,
    size_rows: Ints,
    offsets: Ints,
    ends: Ints,
    low: Ints,
    high: Ints,
    next_total: Ints,
    order: Ints,
    threshold: int,
    room: int,
    split_depth: int,
    part: int,
    parts: int,
    most_nodes: int,
    halt: Flag,
) -> tuple[LotTypes, Ints, int, int]:
    """Depth-first over the sizes in `order`: the lot-types whose estimate is above `threshold`, in that order.

    `next_total[t]` is the least allowed total from t on. Whenever `room` is full the threshold rises. The subtrees at
    `split_depth` are dealt out to `parts` by a hash. Returns lot-types, estimates, the final threshold and the number
    of nodes; the list is unfinished if that number is above `most_nodes`.
    """
    depths, width = len(order), len(root)
    stack, pieces, spare = _stack(root, depths), low.copy(), np.zeros(depths + 1, np.int64)
    for depth in range(depths - 1, -1, -1):
        spare[depth] = spare[depth + 1] + high[order[depth]] - low[order[depth]]
    found, estimates = np.empty((room, len(low)), np.int16), np.empty(room, np.int64)
    depth, count, nodes, total = 0, 0, 0, low.sum() - 1
    pieces[order[0]] -= 1
    while depth >= 0 and nodes <= most_nodes:
        s = order[depth]
        if pieces[s] == high[s]:
            pieces[s], total, depth = low[s], total - high[s] + low[s], depth - 1
            continue
        pieces[s], total = pieces[s] + 1, total + 1
        if next_total[total] > total + spare[depth + 1]:
            continue
        if depth == split_depth:
            code = 0
            for above in range(depth + 1):
                code = ((code + pieces[order[above]] + 1) * 48271) % 2147483647
            if (code >> 8) % parts != part:
                continue
        if halted(halt):
            break
        nodes += 1
        row = size_rows[s] + pieces[s] * width
        estimate = _descend(stack, depth * width, (depth + 1) * width, excess, row, offsets, ends)
        if estimate <= threshold:
            continue
        if depth + 1 < depths:
            depth, total = depth + 1, total - 1
            pieces[order[depth]] -= 1
            continue
        for size in range(len(pieces)):
            found[count, size] = pieces[size]
        estimates[count], count = estimate, count + 1
        if count == room:
            count, threshold = _keep_better_half(found, estimates)
    return found[:count], estimates[:count], threshold, nodes


@kernel
def scan(
    root: Words,
    excess: Words,
    size_rows: Ints,
    offsets: Ints,
    ends: Ints,
    unit: float,
    pool: LotTypes,
    rows: Rows,
    order: Ints,
    threshold: float,
    halt: Flag,
) -> tuple[Singles, int]:
    """An upper estimate of the saving of each listed row of `pool`, and the number of nodes it took.

    Neighbours that agree on the first sizes in `order` share that work. An estimate is only made sharp while it stays
    above `threshold`.
    """
    depths, width = len(order), len(root)
    stack, path = _stack(root, depths), np.empty(depths, np.int16)
    estimates, known, estimate, nodes = np.empty(len(rows), np.float32), 0, 0.0, 0
    unit *= 1 + 2e-7  # so that rounding to single precision cannot lower an estimate
    for position, member in enumerate(rows):
        depth = 0
        while depth < known and path[depth] == pool[member, order[depth]]:
            depth += 1
        if depth < known or not known:
            if halted(halt):
                break
            while True:
                path[depth] = pool[member, order[depth]]
                row = size_rows[order[depth]] + path[depth] * width
                estimate = unit * _descend(stack, depth * width, (depth + 1) * width, excess, row, offsets, ends)
                depth, nodes = depth + 1, nodes + 1
                if depth == depths or estimate <= threshold:
                    break
            known = depth
        estimates[position] = estimate
    return estimates, nodes
