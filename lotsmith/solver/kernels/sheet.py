"""The sheet: the costs of a few lot-types in 16-bit lanes, for finding prices fast. No bound rests on it.

A sheet has four layers of (lot-types, branches): priced cost and supply of each branch's best multiplicity, then of
the runner-up. Costs are counted in steps from the branch's price at the start, plus MIDDLE. Prices stay within REACH
steps of that start, so a cost far above it can be cut off, and one far below it kept as a constant of its lot-type.
Supply is counted from the branch's usual supply, which makes branch prices almost independent of the supply price.
"""

from typing import Any

import numpy as np

from lotsmith.solver.kernels import lanes
from lotsmith.solver.kernels.costs import sum_sizes
from lotsmith.solver.kernels.jit import (
    Doubles,
    Flag,
    Ints,
    LotTypes,
    RoughTable,
    Singles,
    Words,
    halted,
    helper,
    inlined,
    kernel,
)
from lotsmith.solver.kernels.lanes import LANES

MIDDLE, REACH = 32768, 8191
CUT_OFF = np.float32(2 * REACH)
MOST_SUPPLY = np.float32(1024)
ZERO, HALF = np.float32(0), np.float32(0.5)


@inlined
def padded(branch_count: int) -> int:
    return (branch_count + LANES - 1) // LANES * LANES


@helper
def _two_best(table: RoughTable, multiplicities: Ints, pieces: Any, price: Any, work: Any) -> None:
    costs, best, best_supply, second, second_supply = work[0], work[1], work[2], work[3], work[4]
    for b in range(len(costs)):
        best[b], best_supply[b], second[b], second_supply[b] = 1e30, 0, 1e30, 0
    for m, lots in enumerate(multiplicities):
        supply = np.float32(lots * sum_sizes(table, pieces, m, costs))
        for b in range(len(costs)):
            cost = costs[b] - price * supply
            first, first_supply, other, other_supply = best[b], best_supply[b], second[b], second_supply[b]
            loser, loser_supply = max(cost, first), first_supply if cost < first else supply
            best[b], best_supply[b] = min(cost, first), supply if cost < first else first_supply
            second[b], second_supply[b] = min(loser, other), loser_supply if loser < other else other_supply


@kernel
def tabulate(
    table: RoughTable,
    multiplicities: Ints,
    lot_types: LotTypes,
    branch_prices: Singles,
    supply_price: float,
    centre: Singles,
    cost_step: float,
    supply_step: float,
    halt: Flag,
) -> tuple[Words, Doubles, int]:
    """The sheet, each lot-type's constant, and how many steps the supply price may move."""
    count, width = len(centre), padded(len(centre))
    layer, work = len(lot_types) * width, np.empty((6, count), np.float32)
    sheet, constants, widest = lanes.aligned(4 * layer)[: 4 * layer], np.zeros(len(lot_types)), 1
    per_cost, per_supply, below = np.float32(1 / cost_step), np.float32(1 / supply_step), work[5]
    for row in range(len(lot_types)):
        if halted(halt):
            break
        _two_best(table, multiplicities, lot_types[row], np.float32(supply_price), work)
        best, constant = work[1], ZERO
        for b in range(count):
            below[b] = max(ZERO, branch_prices[b] - best[b] - CUT_OFF * np.float32(cost_step))
            constant += below[b]
        constants[row] = constant / cost_step
        for rank in range(2):
            costs, supplies, at = work[1 + 2 * rank], work[2 + 2 * rank], 2 * rank * layer + row * width
            cost_lanes, supply_lanes, largest = sheet[at : at + width], sheet[at + layer :], np.int32(0)
            for b in range(count):
                steps = max(min((costs[b] + below[b] - branch_prices[b]) * per_cost, CUT_OFF), -CUT_OFF)
                supply = max(min((supplies[b] - centre[b]) * per_supply, MOST_SUPPLY), -MOST_SUPPLY)
                whole = np.int32(np.rint(supply if steps < CUT_OFF else ZERO))
                cost_lanes[b], supply_lanes[b] = np.int32(steps + np.float32(MIDDLE) + HALF), whole
                largest = max(largest, np.int32(abs(whole)))
            cost_lanes[count:], widest = MIDDLE + 2 * REACH, max(widest, int(largest))
    return sheet, constants, REACH // widest


@inlined
def _shifted(sheet: Words, at: int, layer: int, minus_shift: Any) -> Any:
    return lanes.plus(lanes.load(sheet, at), lanes.times(lanes.load(sheet, at + layer), minus_shift))


@inlined
def _cost(sheet: Words, at: int, layer: int, minus_shift: Any) -> Any:
    return lanes.smaller(_shifted(sheet, at, layer, minus_shift), _shifted(sheet, at + 2 * layer, layer, minus_shift))


@helper
def fill_savings(sheet: Words, constants: Doubles, rows: Ints, prices: Words, shift: int, savings: Doubles) -> None:
    """The saving of each of `rows`, with the supply price moved by `shift` steps."""
    width, minus_shift = len(prices), lanes.spread(-shift)
    for position, row in enumerate(rows):
        sums, at, layer = lanes.zeros(), row * width, len(constants) * width
        if shift:
            for b in range(0, width, LANES):
                gain = lanes.less_or_zero(lanes.load(prices, b), _cost(sheet, at + b, layer, minus_shift))
                sums = lanes.accumulate(sums, gain)
        else:
            for b in range(0, width, LANES):
                sums = lanes.accumulate(sums, lanes.less_or_zero(lanes.load(prices, b), lanes.load(sheet, at + b)))
        savings[position] = constants[row] + lanes.total(sums)


@helper
def serve(sheet: Words, layer: int, rows: Ints, chosen: Ints, prices: Words, shift: int, served: Words) -> Any:
    """Let the `chosen` of `rows` serve every branch that gains, and count in `served` how often each branch is.

    Returns the supply, and the cost with each branch served once. A `layer` of 0 stands for a sheet of one layer.
    """
    width, minus_shift, one = len(prices), lanes.spread(-shift), lanes.spread(1)
    supply_sums, cost_sums = lanes.zeros(), lanes.zeros()
    for b in range(0, width, LANES):
        price, count, supply, least = lanes.load(prices, b), lanes.zeros(), lanes.spread(MIDDLE), lanes.spread(-1)
        for position in chosen:
            at = rows[position] * width + b
            if layer:
                first, cost = _shifted(sheet, at, layer, minus_shift), _cost(sheet, at, layer, minus_shift)
                takes = lanes.smaller(lanes.less_or_zero(price, cost), one)
                second = lanes.smaller(lanes.less_or_zero(first, cost), takes)
                supply = lanes.plus(
                    supply, lanes.times(lanes.less_or_zero(takes, second), lanes.load(sheet, at + layer))
                )
                supply = lanes.plus(supply, lanes.times(second, lanes.load(sheet, at + 3 * layer)))
            else:
                cost = lanes.load(sheet, at)
                takes = lanes.smaller(lanes.less_or_zero(price, cost), one)
            count, least = lanes.plus(count, takes), lanes.smaller(least, cost)
        lanes.store(served, b, count)
        supply_sums, cost_sums = lanes.accumulate(supply_sums, supply), lanes.accumulate(cost_sums, least)
    return lanes.total(supply_sums) - MIDDLE * width, lanes.total(cost_sums) - MIDDLE * width


@kernel
def flatten(sheet: Words, shift: int) -> Words:
    """A sheet of one layer, for a supply price that stays `shift` steps from the start."""
    layer = len(sheet) // 4
    flat, minus_shift = lanes.aligned(layer)[:layer], lanes.spread(-shift)
    for at in range(0, layer, LANES):
        lanes.store(flat, at, _cost(sheet, at, layer, minus_shift))
    return flat
