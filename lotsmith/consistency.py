"""Checks that span several fields of an order."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

from lotsmith.errors import MOST_FAULTS
from lotsmith.fields import per_size

if TYPE_CHECKING:
    from lotsmith.order import Order

Path = tuple[str | int, ...]
Faults = Iterator[tuple[Path, str]]


def order_faults(order: Order) -> list[tuple[Path, str]]:
    """The place and cause of each contradiction in the order."""
    faults = list(islice(chain(_repeats(order), _ragged_rows(order), _rule_faults(order)), MOST_FAULTS))
    return faults or [*_lot_rule_faults(order), *_method_faults(order)]


def _repeats(order: Order) -> Faults:
    sizes: dict[str, int] = {}
    for position, size in enumerate(order.sizes):
        if sizes.setdefault(size, position) != position:
            yield ("sizes", position), f"Size '{size}' is listed twice"
    ids: dict[str, int] = {}
    for position, branch in enumerate(order.branches):
        if ids.setdefault(branch.id, position) != position:
            yield ("branches", position, "id"), f"Duplicate id: branch '{branch.id}' is listed twice"


def _ragged_rows(order: Order) -> Faults:
    count = len(order.sizes)
    for position, branch in enumerate(order.branches):
        for field, row in (("demand", branch.demand), ("stock", branch.stock)):
            if row is not None and len(row) != count:
                cause = f"Branch '{branch.id}' has {len(row)} {field} values, but there are {count} sizes"
                yield ("branches", position, field), cause
    for path, value in _per_size_rules(order):
        if isinstance(value, list) and len(value) != count:
            yield path, f"The list has {len(value)} entries, but there are {count} sizes"


def _per_size_rules(order: Order) -> Iterator[tuple[Path, object]]:
    yield ("presentation_minimum",), order.presentation_minimum
    if order.pieces_per_size:
        yield ("pieces_per_size", "min"), order.pieces_per_size.min
        yield ("pieces_per_size", "max"), order.pieces_per_size.max
    for path, lot_types in (
        (("catalogue",), order.catalogue),
        (("required_lot_types",), order.required_lot_types),
        (("what_if", "current_lot_types"), order.what_if and order.what_if.current_lot_types),
    ):
        for position, pieces in enumerate(lot_types or []):
            yield (*path, position), pieces


def _rule_faults(order: Order) -> Faults:
    for name, rule in (("pieces_per_lot", order.pieces_per_lot), ("total_supply", order.total_supply)):
        if rule and rule.min is not None and rule.max is not None and rule.min > rule.max:
            yield (name,), f"min ({rule.min}) is above max ({rule.max})"
    lot = order.pieces_per_lot
    if lot and lot.allowed and (lot.min is not None or lot.max is not None):
        yield ("pieces_per_lot",), "Give either allowed, or min and max, not both"
    if order.scenarios and abs((total := sum(each.probability for each in order.scenarios)) - 1) > 1e-6:
        yield ("scenarios",), f"The probabilities add up to {total:.7g}, not to 1"
    required = len({tuple(pieces) for pieces in order.required_lot_types or []})
    if order.max_lot_types and required > order.max_lot_types:
        yield ("required_lot_types",), f"{required} lot-types are required, but max_lot_types is {order.max_lot_types}"


def _lot_rule_faults(order: Order) -> Faults:
    """Why the two pieces_per_* rules admit no lot-type, if that is so."""
    if order.catalogue or not order.pieces_per_size:
        return
    count, rule = len(order.sizes), order.pieces_per_size
    low = per_size(rule.min, count)
    high = None if rule.max is None else per_size(rule.max, count)
    for size, least, most in zip(order.sizes, low, high or low, strict=True):
        if least > most:
            yield ("pieces_per_size",), f"No lot-type fits: min ({least}) is above max ({most}) for size '{size}'"
            return
    lot = order.pieces_per_lot
    if not lot or order.required_lot_types:
        return
    fewest, largest = sum(low), float("inf") if high is None else sum(high)
    if lot.allowed:
        fits = any(fewest <= total <= largest for total in lot.allowed)
    else:
        fits = (lot.min or 0) <= largest and (lot.max is None or lot.max >= fewest)
    if not fits:
        span = f"at least {fewest}" if high is None else f"{fewest} to {largest}"
        yield (
            ("pieces_per_lot",),
            f"No lot-type fits: pieces_per_size gives lots of {span} pieces, and this allows none",
        )


def _method_faults(order: Order) -> Faults:
    """The rules that the paper's model, and so the reference method, has no place for."""
    if order.options.method != "reference":
        return
    beyond_the_paper = {
        "costs": order.costs and order.costs.model_dump(exclude_defaults=True),
        "stock": any(any(branch.stock or ()) for branch in order.branches),
        "presentation_minimum": any(per_size(order.presentation_minimum, 1)),
        "scenarios": order.scenarios,
        "catalogue": order.catalogue,
        "required_lot_types": order.required_lot_types,
    }
    if used := ", ".join(rule for rule, given in beyond_the_paper.items() if given):
        cause = f"The method 'reference' is the published one, which knows no business rules, and this order has {used}"
        yield ("options", "method"), f"{cause}. Use the method 'auto'"
