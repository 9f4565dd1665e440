"""The cost table, and what is read from it for given lot-types.

`table[size, pieces, multiplicity, branch]` (T) sums over sizes to the cost of a delivery. It is convex in `pieces`,
apart from a run of FORBIDDEN entries at the low end; `kernels.greedy` relies on that.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels.jit import (
    ALLOWED_BELOW,
    FORBIDDEN,
    Doubles,
    Doubles2,
    Doubles3,
    Flag,
    Ints,
    LotTypes,
    RoughTable,
    Singles,
    Singles2,
    Singles3,
    Table,
    halted,
    helper,
    kernel,
)


@kernel
def fill_size(
    entries: Doubles3,
    shortfalls: Doubles2,
    probabilities: Doubles,
    least: Doubles,
    multiplicities: Ints,
    over: float,
    under: float,
    per_lot: float,
    halt: Flag,
) -> float:
    """Fill one size's `entries` (pieces, multiplicities, branches) from demand less stock (scenarios, branches).

    Each branch's smallest entry is taken off and the sum of these returned, so that huge demand costs no precision.
    """
    smallest = np.full(len(least), FORBIDDEN)
    for pieces in range(entries.shape[0]):
        for m, lots in enumerate(multiplicities):
            if halted(halt):
                return 0.0
            row, delivered = entries[pieces, m], float(pieces * lots)
            for b in range(len(row)):
                row[b] = per_lot * lots if delivered >= least[b] else FORBIDDEN
            for scenario, probability in enumerate(probabilities):
                shortfall = shortfalls[scenario]
                for b in range(len(row)):
                    excess = delivered - shortfall[b]
                    row[b] += probability * max(over * excess, -under * excess)
            for b in range(len(row)):
                smallest[b] = min(smallest[b], row[b])
    taken = 0.0
    for b in range(len(smallest)):
        smallest[b] = smallest[b] if smallest[b] < ALLOWED_BELOW else 0.0
        taken += smallest[b]
    for pieces in range(entries.shape[0]):
        for m in range(len(multiplicities)):
            row = entries[pieces, m]
            for b in range(len(row)):
                row[b] -= smallest[b]
    return taken


@helper
def sum_sizes(table: Any, pieces: Any, m: int, costs: Any) -> int:
    """Write each branch's cost for the m-th multiplicity of one lot-type into `costs`; return the lot's total."""
    size_count, total = len(pieces), 0
    for b in range(len(costs)):
        costs[b] = 0
    for s in range(0, size_count - 3, 4):
        first, second = table[s, pieces[s], m], table[s + 1, pieces[s + 1], m]
        third, fourth = table[s + 2, pieces[s + 2], m], table[s + 3, pieces[s + 3], m]
        for b in range(len(costs)):
            costs[b] += (first[b] + second[b]) + (third[b] + fourth[b])
    for s in range(size_count - size_count % 4, size_count):
        row = table[s, pieces[s], m]
        for b in range(len(costs)):
            costs[b] += row[b]
    for s in range(size_count):
        total += pieces[s]
    return total


@kernel
def delivery_costs(table: Table, lot_types: LotTypes, halt: Flag) -> Doubles3:
    """The cost (c) of every delivery of these lot-types: (lot-types, multiplicities, branches)."""
    costs = np.empty((len(lot_types), table.shape[2], table.shape[3]))
    for row in range(len(lot_types)):
        if halted(halt):
            break
        for m in range(table.shape[2]):
            sum_sizes(table, lot_types[row], m, costs[row, m])
    return costs


@kernel
def exact_savings(
    table: Table, multiplicities: Ints, lot_types: LotTypes, branch_prices: Doubles, supply_price: float, halt: Flag
) -> Doubles:
    """For each lot-type, the sum over branches of the positive part of price less cost, at the best multiplicity."""
    savings, costs, gains = np.zeros(len(lot_types)), np.empty(len(branch_prices)), np.empty(len(branch_prices))
    for row in range(len(lot_types)):
        if halted(halt):
            break
        for b in range(len(gains)):
            gains[b] = 0.0
        for m, lots in enumerate(multiplicities):
            paid = supply_price * lots * sum_sizes(table, lot_types[row], m, costs)
            for b in range(len(gains)):
                gains[b] = max(gains[b], branch_prices[b] + paid - costs[b])
        saving = 0.0
        for b in range(len(gains)):
            saving += gains[b]
        savings[row] = saving
    return savings


@kernel
def best_deliveries(
    table: RoughTable, multiplicities: Ints, lot_types: LotTypes, supply_price: float, halt: Flag
) -> Singles3:
    """Priced cost and supply of each branch's best multiplicity of each lot-type: (2, lot-types, branches)."""
    best, costs = np.empty((2, len(lot_types), table.shape[3]), np.float32), np.empty(table.shape[3], np.float32)
    for row in range(len(lot_types)):
        if halted(halt):
            break
        least, supply = best[0, row], best[1, row]
        for b in range(len(costs)):
            least[b], supply[b] = FORBIDDEN, 0
        for m, lots in enumerate(multiplicities):
            shipped = np.float32(lots * sum_sizes(table, lot_types[row], m, costs))
            paid = np.float32(supply_price) * shipped
            for b in range(len(costs)):
                cost, so_far, supplied = costs[b] - paid, least[b], supply[b]
                least[b], supply[b] = min(cost, so_far), shipped if cost < so_far else supplied
    return best


@kernel
def rough_savings(costs: Singles2, branch_prices: Singles) -> Doubles:
    """Savings from priced costs (lot-types, branches), in single precision: for heuristics, never for a bound."""
    savings = np.empty(len(costs))
    for row in range(len(costs)):
        saving, cost = np.float32(0), costs[row]
        for b in range(len(cost)):
            saving += max(np.float32(0), branch_prices[b] - cost[b])
        savings[row] = saving
    return savings
