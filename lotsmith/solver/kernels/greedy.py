"""Best lot-types for a cost that separates by size.

Each size's cost is convex in its pieces, so adding the cheapest next piece passes through the best lot-type of every
total. `totals` is always sorted; `low` and `high` bound each size.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels.jit import (
    ALLOWED_BELOW,
    FORBIDDEN,
    Doubles3,
    Flag,
    Ints,
    LotTypes,
    Table,
    halted,
    helper,
    kernel,
)


@helper
def grow(costs: Any, low: Ints, high: Ints, totals: Ints, pieces: Any, steps: Any, by_total: Any) -> None:
    """From `costs` (sizes, pieces), write the least cost of each total into `by_total`.

    `pieces` ends as the best lot-type of the last total, if that can be reached. `steps` is scratch, one per size.
    """
    cost, total = 0.0, 0
    for s in range(len(low)):
        count = low[s]
        while count < high[s] and costs[s, count] > ALLOWED_BELOW:
            count += 1
        pieces[s], cost, total = count, cost + costs[s, count], total + count
        steps[s] = costs[s, count + 1] - costs[s, count] if count < high[s] else FORBIDDEN
    for position, wanted in enumerate(totals):
        while total < wanted:
            size, step = 0, steps[0]
            for s in range(1, len(low)):
                size, step = (s, steps[s]) if steps[s] < step else (size, step)
            if step > ALLOWED_BELOW:
                break
            count = pieces[size] + 1
            pieces[size], cost, total = count, cost + step, total + 1
            steps[size] = costs[size, count + 1] - costs[size, count] if count < high[size] else FORBIDDEN
        by_total[position] = min(cost, FORBIDDEN) if total == wanted else FORBIDDEN


@helper
def best_lot_type(costs: Any, paid_per_piece: float, low: Ints, high: Ints, totals: Ints, pieces: Any) -> bool:
    """Write the lot-type with the least cost, less what its pieces are paid, into `pieces`; false if there is none."""
    by_total, steps = np.empty(len(totals)), np.empty(len(low))
    grow(costs, low, high, totals, pieces, steps, by_total)
    best, least = 0, FORBIDDEN
    for position, total in enumerate(totals):
        if by_total[position] - paid_per_piece * total < least:
            best, least = position, by_total[position] - paid_per_piece * total
    grow(costs, low, high, totals[best : best + 1], pieces, steps, by_total)
    return least < ALLOWED_BELOW


@kernel
def least_costs(table: Table, low: Ints, high: Ints, totals: Ints, halt: Flag) -> Doubles3:
    """Each branch's least cost over all lot-types of each total: (totals, multiplicities, branches)."""
    sizes, values, multiplicity_count, branch_count = table.shape
    least = np.empty((len(totals), multiplicity_count, branch_count))
    costs, by_total = np.empty((sizes, values)), np.empty(len(totals))
    pieces, steps = np.empty(sizes, np.int16), np.empty(sizes)
    for m in range(multiplicity_count):
        for b in range(branch_count):
            if halted(halt):
                return least
            for s in range(sizes):
                for count in range(low[s], high[s] + 1):
                    costs[s, count] = table[s, count, m, b]
            grow(costs, low, high, totals, pieces, steps, by_total)
            for position in range(len(totals)):
                least[position, m, b] = by_total[position]
    return least


@kernel
def centre_groups(
    table: Table,
    multiplicities: Ints,
    groups: Ints,
    chosen: Ints,
    group_count: int,
    supply_price: float,
    low: Ints,
    high: Ints,
    totals: Ints,
) -> LotTypes:
    """The best lot-type for each group of branches that has one, with the `chosen` multiplicities kept.

    `groups` and `chosen` have one index per branch; a negative group leaves the branch out.
    """
    sizes, values = table.shape[0], table.shape[1]
    costs, lots = np.zeros((group_count, sizes, values)), np.zeros(group_count)
    members = np.flatnonzero(groups >= 0)
    for s in range(sizes):
        for count in range(low[s], high[s] + 1):
            for b in members:
                costs[groups[b], s, count] += table[s, count, chosen[b], b]
    for b in members:
        lots[groups[b]] += multiplicities[chosen[b]]
    centres, found = np.empty((group_count, sizes), np.int16), 0
    for group in range(group_count):
        found += best_lot_type(costs[group], supply_price * lots[group], low, high, totals, centres[found])
    return centres[:found]


@kernel
def nearest_within(lot_types: LotTypes, low: Ints, high: Ints, totals: Ints) -> LotTypes:
    """For each lot-type, the nearest one within the limits; none at all if the limits admit none."""
    costs, found = np.empty((len(low), high.max() + 1)), 0
    nearest = np.empty_like(lot_types)
    for row in range(len(lot_types)):
        for s in range(len(low)):
            for count in range(costs.shape[1]):
                costs[s, count] = (count - lot_types[row, s]) ** 2
        found += best_lot_type(costs, 0.0, low, high, totals, nearest[found])
    return nearest[:found]
