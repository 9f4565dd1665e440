"""An order as the solver sees it: one cost table, the lot-types on offer, and the supply window."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from lotsmith.arrays import OrderArrays
from lotsmith.order import Order
from lotsmith.solver.control import Control
from lotsmith.solver.kernels.costs import exact_savings, fill_size
from lotsmith.solver.kernels.jit import Doubles, Ints, LotTypes, RoughTable, Table
from lotsmith.space import LotTypeSpace


@dataclass(frozen=True)
class Prices:
    """A price for each branch (alpha) and one per piece supplied (mu). Any prices give a valid bound."""

    branches: Doubles
    supply: float


@dataclass(frozen=True)
class Problem:
    """Branches are sorted by volume: the solver's branch b is the order's branch `positions[b]`.

    A plan costs `offset`, plus its entries of `table`, plus `per_lot_type` for each lot-type in it.
    """

    order: Order
    arrays: OrderArrays
    space: LotTypeSpace
    positions: Ints
    table: Table
    rough_table: RoughTable
    offset: float
    multiplicities: Ints
    window: tuple[int, int]
    max_lot_types: int
    required: LotTypes
    cost_unit: float

    @classmethod
    def of(cls, order: Order, control: Control) -> Self:
        """The problem of an order whose rules are all filled in."""
        assert order.multiplicities and order.max_lot_types and order.total_supply
        arrays, space = OrderArrays.of(order), LotTypeSpace.of(order)
        positions = np.argsort(arrays.need.sum(axis=1), kind="stable")
        multiplicities = np.array(sorted(set(order.multiplicities)), np.int64)
        shape = (len(order.sizes), space.most_per_size + 1, len(multiplicities), len(positions))
        table, rough_table, costs = np.empty(shape), np.empty(shape, np.float32), arrays.costs

        def fill(size: int) -> float:
            shortfalls = np.outer(arrays.factors, arrays.demand[positions, size]) - arrays.stock[positions, size]
            least, per_lot = arrays.least[positions, size].astype(float), costs.per_lot if size == 0 else 0.0
            taken = fill_size(
                table[size], shortfalls, arrays.probabilities, least, multiplicities, costs.over, costs.under, per_lot,
                control.halt,
            )  # fmt: skip
            control.check()
            rough_table[size] = table[size]
            return taken

        sizes = range(len(order.sizes))
        offset = math.fsum(control.map(fill, sizes) if table.size > 1_000_000 else map(fill, sizes))
        window = order.total_supply.min or 0, order.total_supply.max or 0
        return cls(
            order, arrays, space, positions, table, rough_table, offset, multiplicities, window, order.max_lot_types,
            as_lot_types(space.required, len(order.sizes)), _cost_unit(arrays),
        )  # fmt: skip

    @property
    def branch_count(self) -> int:
        return len(self.positions)

    @property
    def size_count(self) -> int:
        return len(self.table)

    @property
    def per_lot_type(self) -> float:
        return self.arrays.costs.per_lot_type

    @property
    def piece_cost(self) -> float:
        """The most that one piece more or less changes a cost by."""
        return max(self.arrays.costs.over, self.arrays.costs.under)

    def with_at_most(self, lot_types: int) -> Self:
        return replace(self, max_lot_types=lot_types)

    def supplies(self, totals: Ints) -> Ints:
        """The pieces shipped (w) for each lot total and multiplicity, flattened."""
        return np.outer(totals, self.multiplicities).ravel()

    def savings(self, lot_types: LotTypes, prices: Prices, control: Control) -> Doubles:
        savings = exact_savings(
            self.table, self.multiplicities, lot_types, prices.branches, prices.supply, control.halt
        )
        control.check()
        return savings

    def paid(self, prices: Prices) -> float:
        """The bound before any saving is taken off, less a margin for all rounding in double precision."""
        for_supply = prices.supply * self.window[0 if prices.supply > 0 else 1]
        magnitude = self.offset + float(np.abs(prices.branches).sum()) + abs(for_supply)
        return self.offset + float(prices.branches.sum()) + for_supply - 1e-11 * magnitude


def as_lot_types(rows: Iterable[Sequence[int]], size_count: int) -> LotTypes:
    return np.array(list(rows), np.int16).reshape(-1, size_count)


def _cost_unit(arrays: OrderArrays) -> float:
    """A number that every plan's cost is a whole multiple of, or 0 if the data has too many digits for one."""
    demand, stock = _decimal_unit(arrays.demand), _decimal_unit(arrays.stock)
    if not demand or not stock:
        return 0.0
    costs, parts = arrays.costs, []
    for probability, factor in zip(arrays.probabilities.tolist(), arrays.factors.tolist(), strict=True):
        excess = _common_unit([stock, _exact(factor) * demand])
        parts += [_exact(probability) * _exact(cost) * excess for cost in (costs.over, costs.under)]
    return float(_common_unit([*parts, _exact(costs.per_lot), _exact(costs.per_lot_type)]))


def _decimal_unit(values: Doubles) -> Fraction:
    for digits in range(7):
        scaled = np.rint(values * 10**digits)
        if scaled.max() < 1e10 and np.array_equal(scaled / 10**digits, values):
            return Fraction(math.gcd(10**digits, int(np.gcd.reduce(scaled.astype(np.int64).ravel()))), 10**digits)
    return Fraction(0)


def _exact(number: float) -> Fraction:
    return Fraction(repr(number))


def _common_unit(numbers: list[Fraction]) -> Fraction:
    denominator = math.lcm(*(number.denominator for number in numbers))
    return Fraction(math.gcd(*(int(number * denominator) for number in numbers)), denominator)
