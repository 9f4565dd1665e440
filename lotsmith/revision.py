"""A new order from an old one: the 'run again with a change' question."""

from collections.abc import Mapping
from typing import Any

from lotsmith.errors import InputError
from lotsmith.order import Order, parse_order
from lotsmith.result import Outcome


def revise(
    order: Order, changes: Mapping[str, Any], previous: Outcome | None = None, *, keep_lot_types: bool = False
) -> Order:
    """`order` with `changes` applied as a JSON merge patch (RFC 7396): null drops a rule, so that it is derived anew.

    New `branches` also drop the supply window, unless the changes give one, since it was set for the old demand.
    With `keep_lot_types`, the lot-types of `previous` are the only ones, and only the allocation is open.
    """
    data = order.model_dump(mode="json")
    if "branches" in changes and "total_supply" not in changes:
        data.pop("total_supply", None)
    if isinstance(lot := changes.get("pieces_per_lot"), Mapping) and (
        "allowed" in lot or "allowed" in data.get("pieces_per_lot", {})
    ):
        data.pop("pieces_per_lot", None)
    data = _merged(data, changes)
    if keep_lot_types:
        if previous is None or not previous.lot_types:
            raise InputError.at("/keep_lot_types", "There are no lot-types to keep: the earlier run has no plan")
        if data.get("sizes") != order.sizes:
            raise InputError.at("/sizes", "The lot-types can only be kept if the sizes stay the same")
        kept = [lot_type.pieces for lot_type in previous.lot_types]
        data |= {"catalogue": kept, "required_lot_types": kept, "max_lot_types": len(kept)}
        for replaced in ("pieces_per_size", "pieces_per_lot"):
            data.pop(replaced, None)
        if "what_if" not in changes:
            data.pop("what_if", None)
    return parse_order(data)


def _merged(target: Any, patch: Any) -> Any:
    if not isinstance(patch, Mapping):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for name, value in patch.items():
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = _merged(merged.get(name), value)
    return merged
