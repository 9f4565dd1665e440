"""An order's demand, stock and scenarios as arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lotsmith.fields import per_size
from lotsmith.order import Costs, Order

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True)
class OrderArrays:
    """`demand`, `stock` and `least` have shape (branches, sizes); `least` is the smallest delivery allowed."""

    demand: Floats
    stock: Floats
    least: Ints
    probabilities: Floats
    factors: Floats
    costs: Costs

    @classmethod
    def of(cls, order: Order) -> Self:
        demand = np.array([branch.demand for branch in order.branches], dtype=np.float64)
        stock = np.zeros_like(demand)
        for row, branch in enumerate(order.branches):
            if branch.stock is not None:
                stock[row] = branch.stock
        minimum = np.array(per_size(order.presentation_minimum, len(order.sizes)))
        least = np.maximum(0, minimum - np.floor(stock)).astype(np.int64)
        scenarios = np.array([(each.probability, each.factor) for each in order.scenarios or []] or [(1.0, 1.0)])
        return cls(demand, stock, least, scenarios[:, 0].copy(), scenarios[:, 1].copy(), order.costs or Costs())

    @property
    def expected_demand(self) -> Floats:
        return self.demand * float(self.probabilities @ self.factors)

    @property
    def need(self) -> Floats:
        """What each branch lacks per size: expected demand less stock, and at least the presentation minimum."""
        return np.maximum(self.expected_demand - self.stock, self.least)

    def over_and_short(self, delivered: Ints) -> tuple[Floats, Floats]:
        """Expected pieces above and below demand, each (branches, sizes), for a delivery of that shape."""
        over, short = np.zeros_like(self.demand), np.zeros_like(self.demand)
        for probability, factor in zip(self.probabilities, self.factors, strict=True):
            excess = delivered + (self.stock - factor * self.demand)
            over += probability * np.maximum(excess, 0)
            short += probability * np.maximum(-excess, 0)
        return over, short
