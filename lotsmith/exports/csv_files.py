"""The two tables that ERP systems import."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from lotsmith.exports.plan import Batch, Plan, plans_of
from lotsmith.order import Order
from lotsmith.result import Result

Row = Sequence[str | int]

LOT_TYPES_HEADER = ("lot_type", "size", "pieces_per_lot")
ALLOCATION_HEADER = ("branch", "lot_type", "lots", "pieces")
FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


def lot_types_csv(order: Order, result: Result, *, semicolon: bool = False) -> bytes:
    """One row per lot-type and size, with the pieces of that size in one lot."""
    return _csv(LOT_TYPES_HEADER, _lot_type_rows(Plan(order, result), semicolon), semicolon)


def allocation_csv(order: Order, result: Result, *, semicolon: bool = False) -> bytes:
    """One row per branch, with its lot-type, its number of lots, and the pieces in all those lots."""
    return _csv(ALLOCATION_HEADER, _allocation_rows(Plan(order, result)), semicolon)


def batch_lot_types_csv(batch: Batch, *, semicolon: bool = False) -> bytes:
    """`lot_types_csv` for several articles, with the article in front."""
    rows = ((plan.article, *row) for plan in plans_of(batch) for row in _lot_type_rows(plan, semicolon))
    return _csv(("article", *LOT_TYPES_HEADER), rows, semicolon)


def batch_allocation_csv(batch: Batch, *, semicolon: bool = False) -> bytes:
    """`allocation_csv` for several articles, with the article in front."""
    rows = ((plan.article, *row) for plan in plans_of(batch) for row in _allocation_rows(plan))
    return _csv(("article", *ALLOCATION_HEADER), rows, semicolon)


def _lot_type_rows(plan: Plan, decimal_comma: bool) -> Iterator[Row]:
    """Quantities are whole, so decimal commas concern sizes only: a European Excel would open 7.5 as a date."""
    sizes = [re.sub(r"^([0-9]{1,2})\.5$", r"\1,5", size) if decimal_comma else size for size in plan.order.sizes]
    for lot_type in plan.result.lot_types:
        for size, pieces in zip(sizes, lot_type.pieces, strict=True):
            yield lot_type.id, size, pieces


def _allocation_rows(plan: Plan) -> Iterator[Row]:
    return ((line.branch, line.lot_type, line.lots, sum(line.pieces)) for line in plan.lines)


def _csv(header: Row, rows: Iterable[Row], semicolon: bool) -> bytes:
    """With `semicolon` the file is for a European Excel, which needs the byte-order mark to see UTF-8."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=";" if semicolon else ",")
    writer.writerow(header)
    writer.writerows([_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig" if semicolon else "utf-8")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    return f"'{text}" if FORMULA_START.match(text) else text
