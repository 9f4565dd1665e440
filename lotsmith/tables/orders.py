"""Orders from a demand table, with stock and lot-types from tables of their own."""

from collections.abc import Mapping, Sequence
from typing import Any

from lotsmith.order import Order, parse_order
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.reader import read_demand
from lotsmith.tables.report import Reading


def build_orders(
    demand: bytes,
    rules: Mapping[str, Any],
    options: ReadOptions | None = None,
    *,
    name: str | None = None,
    stock: bytes | None = None,
    catalogue: bytes | None = None,
    current_lot_types: bytes | None = None,
) -> tuple[list[Order], Reading]:
    """One order per article read, each under the same `rules`. Raises `InputError`."""
    reading = read_demand(demand, options)
    orders = [parse_order({**rules, **article.model_dump(), "name": name}) for article in reading.articles]
    return [
        with_tables(o, stock=stock, catalogue=catalogue, current_lot_types=current_lot_types) for o in orders
    ], reading


def with_tables(
    order: Order,
    *,
    stock: bytes | None = None,
    catalogue: bytes | None = None,
    current_lot_types: bytes | None = None,
    options: ReadOptions | None = None,
) -> Order:
    """`order` with its stock, its catalogue or today's packs taken from tables. Raises `InputError`."""
    data = order.model_dump(mode="json")
    if stock:
        held = {branch.id: branch.demand for branch in read_demand(stock).articles[0].branches}
        for branch in data["branches"]:
            branch["stock"] = held.get(branch["id"])
    if catalogue:
        data["catalogue"] = read_lot_types(catalogue, order.sizes)
    if current_lot_types:
        data.setdefault("what_if", {})["current_lot_types"] = read_lot_types(current_lot_types, order.sizes)
    return parse_order(data)


def read_lot_types(data: bytes, sizes: Sequence[str], *, pointer: str = "/catalogue") -> list[list[int]]:
    """The lot-types in a table, each as pieces in the order of `sizes`. Raises `TableError`."""
    table = read_demand(data).articles[0]
    return [[int(row.demand[table.sizes.index(size)]) for size in sizes] for row in table.branches]
