"""How large an order may be. The service sets these through its settings."""

from collections.abc import Iterator

from pydantic import BaseModel, Field

from lotsmith.errors import Fault, InputError
from lotsmith.order import Order
from lotsmith.space import LotTypeSpace

Measure = tuple[str, str, float, float]


class Limits(BaseModel):
    max_branches: int = 50_000
    max_sizes: int = 64
    max_lot_types: int = 20
    max_multiplicities: int = 100
    max_scenarios: int = 50
    max_catalogue: int = Field(default=10_000, description="Lot-types in a catalogue")
    max_pieces_per_lot: int = 1000
    max_amount: float = Field(default=1e12, description="Largest demand, stock or cost")
    max_cost_table: int = Field(
        default=50_000_000, description="Entries: branches x sizes x multiplicities x (most pieces per size + 1)"
    )
    max_time_limit_seconds: float = 3600


def check_given(order: Order, limits: Limits) -> None:
    """Refuse an order that is past a limit as it was sent."""
    _refuse_excess(_given_measures(order, limits))


def check_applied(order: Order, limits: Limits) -> None:
    """Refuse an order, with its rules filled in, whose lots or cost table would be too large."""
    space = LotTypeSpace.of(order)
    most = max([space.most_per_size, *map(max, order.what_if and order.what_if.current_lot_types or [])])
    entries = len(order.branches) * len(order.sizes) * len(set(order.multiplicities or [])) * (most + 1)
    table = "The cost table (branches x sizes x multiplicities x (most pieces per size + 1))"
    _refuse_excess(
        iter(
            [
                ("/pieces_per_lot", "The largest lot", space.all_totals[-1], limits.max_pieces_per_lot),
                ("/multiplicities", table, entries, limits.max_cost_table),
            ]
        )
    )


def _refuse_excess(measures: Iterator[Measure]) -> None:
    faults = [
        Fault(pointer=pointer, detail=f"{what} is {value:,.15g}; the limit is {limit:,.15g}")
        for pointer, what, value, limit in measures
        if value > limit
    ]
    if faults:
        raise InputError(faults)


def _given_measures(order: Order, limits: Limits) -> Iterator[Measure]:
    yield "/branches", "The number of branches", len(order.branches), limits.max_branches
    yield "/sizes", "The number of sizes", len(order.sizes), limits.max_sizes
    yield "/max_lot_types", "The number of lot-types", order.max_lot_types or 0, limits.max_lot_types
    yield "/multiplicities", "The number of multiplicities", len(order.multiplicities or []), limits.max_multiplicities
    yield "/scenarios", "The number of scenarios", len(order.scenarios or []), limits.max_scenarios
    seconds = order.options.time_limit_seconds
    yield "/options/time_limit_seconds", "The time limit in seconds", seconds, limits.max_time_limit_seconds
    if order.what_if:
        yield "/what_if/sweep_up_to", "The number of lot-types", order.what_if.sweep_up_to or 0, limits.max_lot_types
    if lot := order.pieces_per_lot:
        largest = max(lot.allowed or [lot.min or 0])
        yield "/pieces_per_lot", "The lot total", largest, limits.max_pieces_per_lot
    for pointer, lot_types, most in (
        ("/catalogue", order.catalogue, limits.max_catalogue),
        ("/required_lot_types", order.required_lot_types, limits.max_lot_types),
        ("/what_if/current_lot_types", order.what_if and order.what_if.current_lot_types, limits.max_lot_types),
    ):
        if lot_types:
            yield pointer, "The number of lot-types", len(lot_types), most
            yield pointer, "The largest lot", max(map(sum, lot_types)), limits.max_pieces_per_lot
    for name, cost in order.costs or ():
        yield f"/costs/{name}", "The cost", cost, limits.max_amount
    for position, branch in enumerate(order.branches):
        for field, row in (("demand", branch.demand), ("stock", branch.stock)):
            if row and max(row) > limits.max_amount:
                pointer = f"/branches/{position}/{field}/{row.index(max(row))}"
                yield pointer, f"The {field} of branch '{branch.id}'", max(row), limits.max_amount
                return
