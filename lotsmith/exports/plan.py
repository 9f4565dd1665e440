"""A result joined with its order, in the form that every export needs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lotsmith.arrays import OrderArrays
from lotsmith.order import Order
from lotsmith.result import Result

Batch = Sequence[tuple[Order, Result]]


@dataclass(frozen=True)
class BranchLine:
    branch: str
    lot_type: str
    lots: int
    pieces: list[int]


@dataclass(frozen=True)
class Plan:
    order: Order
    result: Result
    article: str = ""

    @cached_property
    def arrays(self) -> OrderArrays:
        return OrderArrays.of(self.order)

    @cached_property
    def lines(self) -> list[BranchLine]:
        """One line per branch, in the order's sequence; a branch that gets nothing has no lot-type and 0 lots."""
        contents = {lot_type.id: lot_type.pieces for lot_type in self.result.lot_types}
        lines = []
        for assignment in self.result.assignments:
            if assignment.deliveries:
                (delivery,) = assignment.deliveries
                pieces = [delivery.lots * each for each in contents[delivery.lot_type]]
                lines.append(BranchLine(assignment.branch, delivery.lot_type, delivery.lots, pieces))
            else:
                lines.append(BranchLine(assignment.branch, "", 0, [0] * len(self.order.sizes)))
        return lines

    @cached_property
    def branches_served(self) -> Counter[str]:
        return Counter(line.lot_type for line in self.lines)


def plans_of(batch: Batch) -> list[Plan]:
    """The plans of a batch, each under a name of its own."""
    names = [order.name or f"Article {number}" for number, (order, _) in enumerate(batch, 1)]
    uses = Counter(names)
    return [
        Plan(order, result, name if uses[name] == 1 else f"{name} ({number})")
        for number, (name, (order, result)) in enumerate(zip(names, batch, strict=True), 1)
    ]
