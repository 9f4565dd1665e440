"""The volume algorithm: subgradient ascent along an average of past subgradients.

It works in single precision on a few lot-types, and only proposes prices. Bounds are computed from them elsewhere.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels.jit import Doubles, Flag, Ints, Singles, Singles3, halted, helper, kernel

ZERO, ONE = np.float32(0), np.float32(1)


@helper
def _savings(sheet: Singles3, rows: Ints, prices: Singles, shift: Any, savings: Doubles) -> None:
    for position, row in enumerate(rows):
        saving = ZERO
        if shift == 0:
            for b in range(len(prices)):
                saving += max(ZERO, prices[b] - sheet[0, np.uint64(row), b])
        else:
            at = np.uint64(row)
            for b in range(len(prices)):
                cost = min(sheet[0, at, b] - shift * sheet[1, at, b], sheet[2, at, b] - shift * sheet[3, at, b])
                saving += max(ZERO, prices[b] - cost)
        savings[position] = saving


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
def _serve(sheet: Singles3, row: int, prices: Singles, shift: Any, unserved: Singles, cheapest: Singles) -> float:
    """Let one lot-type serve every branch that gains from it; return the supply."""
    supplied, at = ZERO, np.uint64(row)
    if shift == 0:
        for b in range(len(prices)):
            cost = sheet[0, at, b]
            served = ONE if prices[b] > cost else ZERO
            unserved[b], cheapest[b] = unserved[b] - served, min(cheapest[b], cost)
            supplied += served * sheet[1, at, b]
    else:
        for b in range(len(prices)):
            first, second = sheet[1, at, b], sheet[3, at, b]
            cost, other = sheet[0, at, b] - shift * first, sheet[2, at, b] - shift * second
            served = ONE if prices[b] > min(cost, other) else ZERO
            unserved[b], cheapest[b] = unserved[b] - served, min(cheapest[b], min(cost, other))
            supplied += served * (first if cost <= other else second)
    return float(supplied)


@helper
def _window_slope(supply_price: float, supply: float, low: float, high: float) -> float:
    if supply_price > 0 or (supply_price == 0 and supply < low):
        return low - supply
    return high - supply if supply_price < 0 or supply > high else 0.0


@kernel
def ascend(
    sheet: Singles3,
    rows: Ints,
    ends: Ints,
    counts: Ints,
    start: Singles,
    sheet_price: float,
    start_price: float,
    scales: Singles,
    supply_scale: float,
    low: float,
    high: float,
    target: float,
    enough: float,
    iterations: int,
    step: float,
    tuning: Doubles,
    halt: Flag,
) -> tuple[float, Singles, float, Doubles, Doubles, Ints, float, float]:
    """Raise the bound in which each region takes `counts` of its `rows` of `sheet` (see `two_best`).

    Region r has `rows[ends[r - 1]:ends[r]]`. Supply, with `low` and `high`, counts from the branches' centres. Steps
    aim at `target`, are stretched by `scales`, and end at `enough`. Returns the best value; its branch prices, supply
    price and savings; how often each row was chosen (an estimate of y); the most promising choice that was met, with
    an optimistic estimate of its cost; and the step length reached.
    """
    branch_count = len(start)
    best, best_price, best_value = start.copy(), start_price, -1e300
    prices, supply_price = start.copy(), start_price
    direction, unserved, cheapest = np.zeros_like(start), np.empty_like(start), np.empty_like(start)
    savings, best_savings, shares = np.empty(len(rows)), np.zeros(len(rows)), np.zeros(len(rows))
    chosen, promising, promise = np.zeros(counts.sum(), np.int64), np.zeros(counts.sum(), np.int64), 1e300
    mean_supply, failures = 0.0, 0
    for iteration in range(iterations):
        shift = np.float32(supply_price - sheet_price)
        _savings(sheet, rows, prices, shift, savings)
        paid = supply_price * (low if supply_price > 0 else high)
        value, supply = paid - _choose(savings, ends, counts, chosen), 0.0
        for b in range(branch_count):
            unserved[b], cheapest[b] = 1, 1e30
        for position in chosen:
            supply += _serve(sheet, rows[position], prices, shift, unserved, cheapest)
        cost, agreement = paid, ZERO
        for b in range(branch_count):
            value += prices[b]
            cost += cheapest[b]
            agreement += scales[b] * unserved[b] * direction[b]
        if cost < promise:
            promise = cost
            for place in range(len(chosen)):
                promising[place] = chosen[place]
        if value > best_value:
            best_value, best_price, failures = value, supply_price, 0
            best, prices, best_savings, savings = prices, best, savings, best_savings
            step = min(2.0, step * tuning[0]) if agreement > 0 else step
        else:
            failures += 1
            if failures >= tuning[1]:
                step, failures = step * tuning[2], 0
        weight = max(tuning[3], 1 / (iteration + 1))
        for position in range(len(shares)):
            shares[position] *= 1 - weight
        for position in chosen:
            shares[position] += weight
        mean_supply += weight * (supply - mean_supply)
        blend, norm = np.float32(weight), ZERO
        for b in range(branch_count):
            direction[b] += blend * (unserved[b] - direction[b])
            norm += scales[b] * direction[b] * direction[b]
        steepness = norm + supply_scale * _window_slope(best_price, mean_supply, low, high) ** 2
        if best_value >= enough or steepness < 1e-9 or step < 1e-6 or halted(halt):
            break
        length = step * (target - best_value) / steepness
        stride = np.float32(length)
        for b in range(branch_count):
            prices[b] = best[b] + stride * scales[b] * direction[b]
        # A proximal step: the supply price rests at 0 unless the window pushes it off.
        raised, lowered = (
            best_price + length * supply_scale * (low - mean_supply),
            best_price + length * supply_scale * (high - mean_supply),
        )
        supply_price = raised if raised > 0 else min(lowered, 0.0)
    return best_value, best, best_price, best_savings, shares, promising, promise, step
