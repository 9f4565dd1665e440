"""The volume algorithm: subgradient ascent along an average of past subgradients.

It works on a sheet, counts everything in the sheet's steps, and only proposes prices. Bounds are computed elsewhere.
"""

import numpy as np

from lotsmith.solver.kernels import lanes
from lotsmith.solver.kernels.jit import Doubles, Flag, Ints, Singles, Words, halted, helper, kernel
from lotsmith.solver.kernels.sheet import MIDDLE, REACH, fill_savings, padded, serve

ZERO, ONE, FURTHEST = np.float32(0), np.float32(1), np.float32(REACH)

# The step grows after a success along the average direction, and shrinks after PATIENCE failures in a row.
FIRST_STEP, GROWTH, SHRINKING, PATIENCE = 0.1, 1.1, 0.66, 10
# The weight of the newest subgradient in the average.
BLEND = 0.06


@helper
def _choose(savings: Doubles, ends: Ints, counts: Ints, chosen: Ints) -> float:
    """Write the positions of each region's largest savings into `chosen`, and return their sum."""
    begin, first, saved = 0, 0, 0.0
    for region, end in enumerate(ends):
        filled, count = 0, counts[region]
        for position in range(begin, end):
            if filled == count and (count == 0 or savings[position] <= savings[chosen[first + count - 1]]):
                continue
            filled = min(filled + 1, count)
            place = first + filled - 1
            while place > first and savings[chosen[place - 1]] < savings[position]:
                chosen[place], place = chosen[place - 1], place - 1
            chosen[place] = position
        begin, first = end, first + count
    for position in chosen:
        saved += savings[position]
    return saved


@helper
def _window_slope(supply_price: float, supply: float, low: float, high: float) -> float:
    if supply_price > 0 or (supply_price == 0 and supply < low):
        return low - supply
    return high - supply if supply_price < 0 or supply > high else 0.0


@helper
def _move(best: Singles, direction: Singles, scales: Singles, stride: float, prices: Singles, words: Words) -> int:
    """Set `prices` a stride from `best`, and `words` to the nearest whole steps; return the sum of those."""
    total, length = np.int32(0), np.float32(stride)
    for b in range(len(best)):
        price = max(-FURTHEST, min(FURTHEST, best[b] + length * scales[b] * direction[b]))
        whole = np.int32(np.rint(price))
        prices[b], words[b], total = price, whole + np.int32(MIDDLE), np.int32(total + whole)
    return int(total)


@kernel
def ascend(
    sheet: Words,
    constants: Doubles,
    rows: Ints,
    ends: Ints,
    counts: Ints,
    start: Singles,
    scales: Singles,
    supply: Doubles,
    target: float,
    enough: float,
    iterations: int,
    halt: Flag,
) -> tuple[float, Singles, float, Doubles, Doubles, Ints, float]:
    """Raise the bound in which each region takes `counts` of its `rows` of the sheet.

    Region r has `rows[ends[r - 1]:ends[r]]`. `supply` holds the sheet's supply price, how far that may move, the scale
    of its moves, and the window's ends; all zeros go with a sheet of one layer. Steps aim at `target`, are stretched by
    `scales`, and end at `enough`. Returns the best value; its branch prices, supply price and savings; how often each
    row was chosen (an estimate of y); and the most promising choice that was met, with a hopeful estimate of its cost.
    """
    sheet_price, most_shift, supply_scale, low, high = supply[0], supply[1], supply[2], supply[3], supply[4]
    width = padded(len(start))
    layer = len(constants) * width if most_shift else 0
    best, best_price, best_value, supply_price = start.copy(), sheet_price, -1e300, sheet_price
    prices, direction = np.empty_like(start), np.zeros_like(start)
    words, served = lanes.aligned(width)[:width], lanes.aligned(width)
    savings, best_savings, shares = np.empty(len(rows)), np.zeros(len(rows)), np.zeros(len(rows))
    chosen, promising, promise = np.zeros(counts.sum(), np.int64), np.zeros(counts.sum(), np.int64), 1e300
    mean_supply, step, length, failures, improved = 0.0, FIRST_STEP, 0.0, 0, False
    for iteration in range(iterations):
        shift = int(np.rint(supply_price - sheet_price))
        paid = (sheet_price + shift) * (low if sheet_price + shift > 0 else high)
        value = paid + _move(best, direction, scales, length, prices, words)
        fill_savings(sheet, constants, rows, words, shift, savings)
        value -= _choose(savings, ends, counts, chosen)
        supplied, cost = serve(sheet, layer, rows, chosen, words, shift, served)
        cost += paid - 2 * REACH * (width - len(start))
        weight = max(BLEND, 1 / (iteration + 1))
        for position in range(len(shares)):
            shares[position] *= 1 - weight
        for position in chosen:
            shares[position] += weight
            cost -= constants[rows[position]]
        if cost < promise:
            promise = cost
            for place in range(len(chosen)):
                promising[place] = chosen[place]
        mean_supply += weight * (supplied - mean_supply)
        blend, agreement, norm = np.float32(weight), ZERO, ZERO
        for b in range(len(start)):
            unserved = ONE - np.float32(np.int32(served[b]))
            agreement += scales[b] * unserved * direction[b]
            direction[b] += blend * (unserved - direction[b])
            norm += scales[b] * direction[b] * direction[b]
        if value > best_value:
            best_value, best_price, failures, improved = value, supply_price, 0, iteration > 0
            best, prices, best_savings, savings = prices, best, savings, best_savings
            step = min(2.0, step * GROWTH) if agreement > 0 else step
        else:
            failures += 1 if improved else 3
            if failures >= PATIENCE:
                step, failures = step * SHRINKING, 0
        steepness = norm + supply_scale * _window_slope(best_price, mean_supply, low, high) ** 2
        if best_value >= enough or steepness < 1e-9 or step < 1e-5 or halted(halt):
            break
        length = step * (target - best_value) / steepness
        # A proximal step: the supply price rests at 0 unless the window pushes it off.
        raised = best_price + length * supply_scale * (low - mean_supply)
        lowered = best_price + length * supply_scale * (high - mean_supply)
        supply_price = raised if raised > 0 else min(lowered, 0.0)
        supply_price = max(sheet_price - most_shift, min(sheet_price + most_shift, supply_price))
    return best_value, best, np.rint(best_price), best_savings, shares, promising, promise
