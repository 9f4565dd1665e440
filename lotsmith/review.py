"""What can be said about an order without solving it."""

from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel

from lotsmith.arrays import OrderArrays
from lotsmith.defaults import prepare
from lotsmith.errors import Fault
from lotsmith.limits import Limits
from lotsmith.order import Order, Rules
from lotsmith.space import LotTypeSpace


class Review(BaseModel):
    rules: Rules
    applicable_lot_types: int
    total_demand: float
    warnings: list[Fault]


def review(order: Order, limits: Limits | None = None) -> Review:
    """The rules as they would be applied, the number of lot-types, and what looks wrong."""
    order = prepare(order, limits)
    arrays, space = OrderArrays.of(order), LotTypeSpace.of(order)
    return Review(
        rules=order.rules,
        applicable_lot_types=space.count,
        total_demand=float(arrays.demand.sum()),
        warnings=[Fault(pointer=pointer, detail=detail) for pointer, detail in _warnings(order, arrays, space)],
    )


def name_branches(order: Order, rows: list[int]) -> str:
    """'branch 'A'' or '7 branches ('A', 'B', 'C', ...)'."""
    names = ", ".join(f"'{order.branches[row].id}'" for row in rows[:5])
    return f"branch {names}" if len(rows) == 1 else f"{len(rows):,} branches ({names}{', ...' * (len(rows) > 5)})"


def _warnings(order: Order, arrays: OrderArrays, space: LotTypeSpace) -> Iterator[tuple[str, str]]:
    assert order.multiplicities and order.total_supply
    low, high = order.total_supply.min or 0, order.total_supply.max or 0
    least, most = min(order.multiplicities) * space.all_totals[0], max(order.multiplicities) * space.all_totals[-1]
    count, volumes = len(order.branches), arrays.need.sum(axis=1)
    needed = float(volumes.sum())
    if high < count * least or low > count * most:
        reach = f"these rules deliver from {count * least:,} to {count * most:,} pieces"
        yield "/total_supply", f"No plan can meet the window of {low:,} to {high:,} pieces: {reach}"
    elif high < 0.8 * needed or low > 1.25 * needed:
        yield "/total_supply", f"The window of {low:,} to {high:,} pieces is far from the {needed:,.0f} needed"
    if not arrays.demand.any():
        yield "/branches", "All demand is zero"
    if rows := (volumes > 1.25 * most).nonzero()[0].tolist():
        who = name_branches(order, rows)
        yield "/multiplicities", f"The largest delivery, {most:,} pieces, is well short of the demand of {who}"
    if rows := (volumes < least / 2).nonzero()[0].tolist():
        who = name_branches(order, rows)
        detail = f"The smallest delivery, {least:,} pieces, is over twice the demand of {who}; consider allowing 0 lots"
        yield "/multiplicities", detail
    widest = [max(column) for column in zip(space.high, *space.required, strict=True)]
    beyond = arrays.least > [max(order.multiplicities) * pieces for pieces in widest]
    if rows := np.flatnonzero(beyond.any(axis=1)).tolist():
        yield "/presentation_minimum", f"No delivery reaches the presentation minimum in {name_branches(order, rows)}"
    if order.catalogue and (order.pieces_per_size or order.pieces_per_lot):
        yield "/catalogue", "With a catalogue, pieces_per_size and pieces_per_lot are not used"
