"""The workbook to send on as it is."""

from lotsmith.exports.plan import Batch, Plan, plans_of
from lotsmith.exports.plan_sheets import allocation_sheet, lot_types_sheet, sizes_sheet
from lotsmith.exports.sheet import Book
from lotsmith.exports.summary_sheet import batch_sheet, summary_sheet
from lotsmith.exports.what_if_sheets import comparison_sheet, sweep_sheet
from lotsmith.order import Order
from lotsmith.result import Result
from lotsmith.wording import counted


def workbook(order: Order, result: Result) -> bytes:
    """The result as an xlsx file. Without a plan there is only the summary, which says why."""
    book, plans = Book(order.name or "Lot-type plan"), [Plan(order, result)]
    summary_sheet(book.sheet("Summary"), plans)
    _add_plans(book, plans)
    return book.to_bytes()


def batch_workbook(batch: Batch) -> bytes:
    """One xlsx file for several articles: a line for each, then the sheets of `workbook` with the article in front."""
    book, plans = Book(f"Lot-type plans for {counted(len(batch), 'article')}"), plans_of(batch)
    batch_sheet(book.sheet("Summary"), plans)
    _add_plans(book, plans)
    summary_sheet(book.sheet("Articles in detail"), plans)
    return book.to_bytes()


def _add_plans(book: Book, plans: list[Plan]) -> None:
    planned = [plan for plan in plans if plan.lines]
    for name, write, chosen in (
        ("Lot-types", lot_types_sheet, planned),
        ("Allocation", allocation_sheet, planned),
        ("Totals by size", sizes_sheet, planned),
        ("How many lot-types", sweep_sheet, [plan for plan in plans if plan.result.sweep]),
        ("Today's packs", comparison_sheet, [plan for plan in plans if plan.result.comparison]),
    ):
        if chosen:
            write(book.sheet(name), chosen)
