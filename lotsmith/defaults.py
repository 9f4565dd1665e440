"""Rules that an order leaves out, derived from its demand."""

import math

import numpy as np

from lotsmith.arrays import Floats, OrderArrays
from lotsmith.fields import MOST_PIECES, per_size
from lotsmith.limits import Limits, check_applied, check_given
from lotsmith.order import Order, PiecesPerLot, PiecesPerSize, SupplyWindow
from lotsmith.space import LotTypeSpace

LOT_TYPES = 4
WINDOW = 0.05
MULTIPLICITIES = 40


def prepare(order: Order, limits: Limits | None = None) -> Order:
    """The order as applied: checked against the limits, with every rule filled in. Applying it twice changes nothing.

    Derived rules never contradict given ones. Raises `InputError` past a limit.
    """
    limits = limits or Limits()
    check_given(order, limits)
    applied = order.model_copy()
    if order.max_lot_types is None:
        required = len(order.required_lot_types or [])
        applied.max_lot_types = min(limits.max_lot_types, max(required, min(LOT_TYPES, len(order.branches))))
    if not _complete(order):
        arrays = OrderArrays.of(order)
        if not order.catalogue:
            applied.pieces_per_lot = _pieces_per_lot(order, arrays, limits)
            applied.pieces_per_size = _pieces_per_size(applied, arrays)
        space = LotTypeSpace.of(applied)
        applied.multiplicities = order.multiplicities or _multiplicities(arrays, space, limits)
        check_applied(applied, limits)
        applied.total_supply = _window(applied, arrays, space)
    check_applied(applied, limits)
    return applied


def _complete(order: Order) -> bool:
    lot = order.pieces_per_lot
    lot_rules = () if order.catalogue else (order.pieces_per_size, *(() if lot and lot.allowed else (lot,)))
    ends_given = all(
        rule and rule.min is not None and rule.max is not None for rule in (order.total_supply, *lot_rules)
    )
    return ends_given and order.multiplicities is not None


def _pieces_per_lot(order: Order, arrays: OrderArrays, limits: Limits) -> PiecesPerLot:
    """From what a small branch needs up to a carton of about three pieces a size."""
    given, size_rule, count = order.pieces_per_lot or PiecesPerLot(), order.pieces_per_size, len(order.sizes)
    if given.allowed:
        return given
    volumes = _volumes(arrays.need)
    carton = max(count, min(30, max(12, 3 * count)))
    most_lots = max(order.multiplicities or [MULTIPLICITIES]) or 1
    usual, large, small = np.quantile(volumes, [0.75, 0.95, 0.1])
    most = max(min(carton, math.ceil(1.25 * usual)), math.ceil(large / most_lots) if order.multiplicities else 1, 2)
    fewest_possible = sum(per_size(size_rule.min if size_rule else None, count))
    most = max(most, int(arrays.least.max(axis=0).sum()), fewest_possible and fewest_possible + count // 2)
    most = given.max if given.max is not None else max(min(most, limits.max_pieces_per_lot), fewest_possible)
    fewest = min(most, max(1, min(round(small), most // 2), fewest_possible))
    if size_rule and size_rule.max is not None:
        possible = sum(per_size(size_rule.max, count))
        fewest = min(fewest, max(fewest_possible, (possible + 1) // 2))
    if given.min is not None:
        fewest, most = given.min, most if given.max is not None else max(most, given.min)
    return PiecesPerLot(min=fewest, max=min(most, MOST_PIECES))


def _pieces_per_size(order: Order, arrays: OrderArrays) -> PiecesPerSize:
    """Up to half as much again as the best-selling size's share of the largest lot."""
    given, lot = order.pieces_per_size or PiecesPerSize(), order.pieces_per_lot
    assert lot is not None
    low = 0 if given.min is None else given.min
    if given.max is not None:
        return PiecesPerSize(min=low, max=given.max)
    largest = max(lot.allowed or [lot.max or 0])
    by_size = arrays.need.sum(axis=0)
    share = by_size.max() / by_size.sum() if by_size.any() else 1.0
    most = max(min(largest, math.ceil(1.5 * share * largest)), int(arrays.least.max()), *per_size(low, 1))
    return PiecesPerSize(min=low, max=most)


def _multiplicities(arrays: OrderArrays, space: LotTypeSpace, limits: Limits) -> list[int]:
    """Enough lots for the largest branch, in widening steps if many; 0 too if a branch needs next to nothing."""
    totals = [total for total in space.all_totals if total] or [1]
    volumes = arrays.need.sum(axis=1)
    most = int(min(MOST_PIECES, max(3, math.ceil(1.25 * volumes.max() / totals[-1]), arrays.least.max())))
    none = [0] if volumes.min() < totals[0] / 2 else []
    table_room = limits.max_cost_table // (arrays.demand.size * (space.most_per_size + 1))
    count = max(1, min(MULTIPLICITIES, limits.max_multiplicities, table_room) - len(none))
    if most <= count:
        return none + list(range(1, most + 1))
    dense = (count + 1) // 2
    ladder = np.geomspace(dense, most, count - dense + 1).round().astype(int).tolist()
    return none + sorted({*range(1, dense + 1), *ladder})


def _window(order: Order, arrays: OrderArrays, space: LotTypeSpace) -> SupplyWindow:
    """Within 5% of demand, widened to hold a total that can be reached.

    The window stays open where the order's own costs or minimums decide how much to deliver, and at the end that a
    half-given window leaves out.
    """
    given, lots = order.total_supply or SupplyWindow(), np.array(sorted(order.multiplicities or []))
    most = len(order.branches) * int(lots[-1]) * space.all_totals[-1]
    own_economics = arrays.costs.over != arrays.costs.under or arrays.costs.per_lot or arrays.least.any()
    if given.min is not None or given.max is not None or own_economics or space.required:
        return SupplyWindow(min=given.min or 0, max=max(most, given.min or 0) if given.max is None else given.max)
    volumes = arrays.need.sum(axis=1)
    demand, midpoints = float(volumes.sum()), (lots[1:] + lots[:-1]) / 2
    totals = space.totals[:: 1 + len(space.totals) // 40] + space.totals[-1:]
    reached = [total * int(lots[np.searchsorted(midpoints * total, volumes)].sum()) for total in totals]
    nearest = min(reached, key=lambda supply: abs(supply - demand))
    low, high = math.floor((1 - WINDOW) * demand), math.ceil((1 + WINDOW) * demand)
    if low <= nearest <= high:
        return SupplyWindow(min=low, max=min(high, most))
    low, high = min(low, math.floor((1 - WINDOW) * nearest)), max(high, math.ceil((1 + WINDOW) * nearest))
    return SupplyWindow(min=low, max=min(high, most))


def _volumes(need: Floats) -> Floats:
    volumes = need.sum(axis=1)
    return volumes[volumes > 0] if volumes.any() else np.ones(1)
