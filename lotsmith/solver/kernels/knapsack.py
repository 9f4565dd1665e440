"""The multiple-choice knapsack: one option per branch, at least cost, with the total supply inside a window.

`costs` is (options, branches). `supplies` has one entry per option, the same for every branch.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels.jit import (
    ALLOWED_BELOW,
    FORBIDDEN,
    Doubles,
    Doubles2,
    Flag,
    Ints,
    halted,
    helper,
    kernel,
)

SOLVED, NONE_WITHIN_GAP, GAVE_UP = 0, 1, 2
MOST_STATES = 4_000_000


@kernel
def cheapest_options(costs: Doubles2, supplies: Ints, supply_price: float) -> tuple[Ints, Doubles, float, int]:
    """Each branch's option with the least priced cost; those priced costs; the plain total cost; the total supply."""
    choice, priced = np.zeros(costs.shape[1], np.int64), np.full(costs.shape[1], 1e300)
    for option, supply in enumerate(supplies):
        row, paid = costs[option], supply_price * supply
        for b in range(len(row)):
            cost, so_far, chosen = row[b] - paid, priced[b], choice[b]
            priced[b], choice[b] = min(cost, so_far), option if cost < so_far else chosen
    total_cost, total_supply = 0.0, 0
    for b, taken in enumerate(choice):
        total_cost += costs[taken, b]
        total_supply += supplies[taken]
    return choice, priced, total_cost, total_supply


@kernel
def reachable(costs: Doubles2, supplies: Ints) -> tuple[int, int, int]:
    """The least and most total supply, and a number that divides the distance between any two totals."""
    least, most, stride = 0, 0, 0
    for b in range(costs.shape[1]):
        low, high, first = -1, -1, -1
        for option, supply in enumerate(supplies):
            if costs[option, b] < ALLOWED_BELOW:
                if first < 0:
                    low = high = first = supply
                low, high, rest = min(low, supply), max(high, supply), abs(supply - first)
                while rest and stride != 1:
                    stride, rest = rest, stride % rest
        least, most = least + low, most + high
    return least, most, stride


@kernel
def approach(supplies: Ints, choice: Ints, beyond: Ints, missing: int) -> int:
    """Move branches from `choice` to `beyond` while that does not overshoot the `missing` supply; return the rest."""
    for b in range(len(choice)):
        change = supplies[beyond[b]] - supplies[choice[b]]
        if change * np.sign(missing) > 0 and abs(change) <= abs(missing):
            choice[b], missing = beyond[b], missing - change
    return missing


@helper
def _merge(old: Any, old_count: int, kept: Any, kept_count: int, out: Any, move: Any, reach: float, gap: float) -> int:
    """Merge the `kept` states with the `old` ones shifted by `move` (supply, cost, tag), both sorted by supply.

    A state is (supply change, reduced cost, trail entry, tag of the option just taken or -1).
    """
    change, extra, tag = move
    count, position = 0, 0
    for source in range(old_count + 1):
        supply, cost = (old[source, 0] + change, old[source, 1] + extra) if source < old_count else (1e300, 0.0)
        if source < old_count and (cost >= gap or abs(supply) > reach):
            continue
        while position < kept_count and (
            kept[position, 0] < supply or (kept[position, 0] == supply and kept[position, 1] <= cost)
        ):
            for field in range(4):
                out[count, field] = kept[position, field]
            count, position = count + 1, position + 1
        if source == old_count or (count and out[count - 1, 0] == supply):
            continue
        position += position < kept_count and kept[position, 0] == supply
        out[count, 0], out[count, 1], out[count, 2], out[count, 3] = supply, cost, old[source, 2], tag
        count += 1
    return count


@helper
def _with_room(rows: Any, used: int, needed: int) -> Any:
    if needed <= len(rows):
        return rows
    larger = np.empty((2 * needed, rows.shape[1]))
    for row in range(used):
        for field in range(rows.shape[1]):
            larger[row, field] = rows[row, field]
    return larger


@kernel
def cheapest_changes(
    costs: Doubles2, supplies: Ints, supply_price: float, choice: Ints, gap: float
) -> tuple[Doubles, int]:
    """Each branch's least reduced cost for another supply, and the largest change of supply that costs under `gap`."""
    least, widest = np.full(len(choice), FORBIDDEN), 0
    for b, chosen in enumerate(choice):
        for option, supply in enumerate(supplies):
            change = supply - supplies[chosen]
            reduced = costs[option, b] - costs[chosen, b] - supply_price * change
            if change and reduced < gap:
                least[b], widest = min(least[b], max(reduced, 0.0)), max(widest, abs(change))
    return least, widest


@kernel
def finish(
    costs: Doubles2,
    supplies: Ints,
    supply_price: float,
    choice: Ints,
    branches: Ints,
    least: Doubles,
    low: float,
    high: float,
    reach: float,
    gap: float,
    tolerance: float,
    work: float,
    halt: Flag,
) -> tuple[int, bool]:
    """Change `choice`, which is cheapest at the supply price, so that supply changes by `low` to `high` at least cost.

    A dynamic programme over the change in supply, up to `reach` either way, takes `branches` in the order of their
    `least` reduced cost. Only solutions less than `gap` above the Lagrangian bound count. Returns the status, and
    whether `choice` now holds a solution.
    """
    old, kept, out, trail = np.zeros((64, 4)), np.empty((64, 4)), np.empty((64, 4)), np.empty((64, 3))
    old[0, 2], old_count, trail_count = -1, 1, 0
    binding, status, best_trail, found = low if supply_price > 0 else high, SOLVED, -1, False
    if low <= 0 <= high and -supply_price * binding < gap:
        gap, found = -supply_price * binding, True
    for b in branches:
        if least[b] >= gap - tolerance * found:
            break
        if work < 0 or halted(halt) or old_count + trail_count > MOST_STATES:
            status = GAVE_UP
            break
        kept, kept_count = _with_room(kept, 0, old_count), 0
        for state in range(old_count):
            if old[state, 1] + least[b] < gap:
                for field in range(3):
                    old[kept_count, field] = kept[kept_count, field] = old[state, field]
                kept[kept_count, 3], kept_count = -1, kept_count + 1
        old_count = kept_count
        for option, supply in enumerate(supplies):
            change = supply - supplies[choice[b]]
            reduced = max(0.0, costs[option, b] - costs[choice[b], b] - supply_price * change)
            if change and reduced < gap:
                if kept_count > MOST_STATES or halted(halt):
                    status = GAVE_UP
                    break
                out, move = _with_room(out, 0, old_count + kept_count), (float(change), reduced, float(option))
                kept_count = _merge(old, old_count, kept, kept_count, out, move, reach, gap)
                kept, out, work = out, kept, work - kept_count
        trail = _with_room(trail, trail_count, trail_count + kept_count)
        for state in range(kept_count):
            if kept[state, 3] >= 0:
                trail[trail_count, 0], trail[trail_count, 1], trail[trail_count, 2] = kept[state, 2], b, kept[state, 3]
                kept[state, 2], trail_count = trail_count, trail_count + 1
                excess = kept[state, 1] + supply_price * (kept[state, 0] - binding)
                if low <= kept[state, 0] <= high and excess < gap:
                    gap, best_trail, found = excess, trail_count - 1, True
        old, kept, old_count = kept, old, kept_count
    while best_trail >= 0:
        choice[int(trail[best_trail, 1])] = int(trail[best_trail, 2])
        best_trail = int(trail[best_trail, 0])
    return status if found or status == GAVE_UP else NONE_WITHIN_GAP, found
