"""Orders from a demand table, with stock and lot-types from tables of their own."""

from collections.abc import Mapping
from typing import Any

from lotsmith.errors import Fault, InputError
from lotsmith.order import Branch, Order, parse_order
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.reader import read_demand
from lotsmith.tables.report import Article, Reading
from lotsmith.tables.side_tables import StockTable, read_lot_types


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
    """One order per article read, each under the same `rules`. Raises `InputError`.

    An order is called `name`, or else after its article; one of several is called after both.
    """
    reading = read_demand(demand, options)
    several = len(reading.articles) > 1
    sizes = list(dict.fromkeys(size for article in reading.articles for size in article.sizes))
    held = None if stock is None else StockTable(stock, sizes, options)
    orders = []
    for article in reading.articles:
        title = f"{name}: {article.name}"[-200:] if name and several else name or article.name
        try:
            data = {**rules, "name": title, **_demand(article, held, several)}
            orders.append(parse_order(_with_lot_types(data, catalogue, current_lot_types)))
        except InputError as error:
            if not several:
                raise
            raise InputError(
                Fault(pointer=fault.pointer, detail=f"Article '{article.name}': {fault.detail}")
                for fault in error.faults
            ) from None
    reading.report.notes += dict.fromkeys(held.notes if held else [])
    return orders, reading


def with_tables(
    order: Order,
    *,
    stock: bytes | None = None,
    catalogue: bytes | None = None,
    current_lot_types: bytes | None = None,
    options: ReadOptions | None = None,
    notes: list[str] | None = None,
) -> Order:
    """`order` with its stock, its catalogue or today's packs taken from tables. Raises `InputError`.

    What there is to say about the reading is added to `notes`.
    """
    data = order.model_dump(mode="json", exclude_unset=True)
    if stock is not None:
        held = StockTable(stock, order.sizes, options)
        name = options.article[0] if options and options.article else order.name if len(held.articles) > 1 else None
        data |= _demand(Article(name=name, sizes=order.sizes, branches=order.branches), held, False)
        if notes is not None:
            notes += held.notes
    return parse_order(_with_lot_types(data, catalogue, current_lot_types))


def _demand(article: Article, held: StockTable | None, one_of_many: bool) -> dict[str, Any]:
    branches = article.branches
    if held:
        stock = held.for_order(article.name, article.sizes, branches, one_of_many=one_of_many)
        branches = [
            Branch(id=each.id, demand=each.demand, stock=row) for each, row in zip(branches, stock, strict=True)
        ]
    return {"sizes": article.sizes, "branches": branches}


def _with_lot_types(data: dict[str, Any], catalogue: bytes | None, current: bytes | None) -> dict[str, Any]:
    if catalogue is not None:
        data["catalogue"] = read_lot_types(catalogue, data["sizes"])
    if current is not None and isinstance(what_if := data.get("what_if") or {}, Mapping):
        lot_types = read_lot_types(current, data["sizes"], pointer="/current_lot_types")
        data["what_if"] = {**what_if, "current_lot_types": lot_types}
    return data
