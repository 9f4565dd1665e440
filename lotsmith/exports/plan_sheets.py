"""The sheets that say what to order and where to send it."""

from collections.abc import Iterator, Sequence

import numpy as np

from lotsmith.exports.plan import Plan
from lotsmith.exports.sheet import Sheet


def lot_types_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    for sizes, alike in _by_size_range(sheet, plans):
        lead = _lead(alike[0], "Article", "Lot-type")
        styles = ["cell text"] * len(lead) + ["cell edge whole"] + ["cell whole"] * (len(sizes) - 1)
        styles += ["cell edge whole", "cell strong whole", "cell whole", "cell whole"]
        _group_titles(sheet, len(lead), [("Pieces in one lot", len(sizes))])
        sheet.header([*lead, *sizes, "Pieces per lot", "Lots to order", "Pieces in all", "Branches"], styles)
        for plan in alike:
            for each in plan.result.lot_types:
                counts = [sum(each.pieces), each.lots, each.lots * sum(each.pieces), plan.branches_served[each.id]]
                sheet.line([*_lead(plan, plan.article, each.id), *each.pieces, *counts], styles)
            lots = sum(each.lots for each in plan.result.lot_types)
            served = sum(1 for line in plan.lines if line.lots)
            totals = [*[None] * (len(sizes) + 1), lots, plan.result.total_supply, served]
            sheet.line([*_lead(plan, plan.article, "Total"), *totals], _total_styles(styles))


def allocation_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    for sizes, alike in _by_size_range(sheet, plans):
        lead, count = _lead(alike[0], "Article", "Branch"), len(sizes)
        stocked = any(plan.arrays.stock.any() for plan in alike)
        beside = ["Expected demand" if alike[0].order.scenarios else "Demand"] + ["Stock"] * stocked
        number = "whole" if all((plan.arrays.expected_demand % 1 == 0).all() for plan in alike) else "tenths"
        styles = ["cell text"] * len(lead) + ["cell text", "cell strong whole", "cell whole"]
        for kind in ["whole"] + [f"muted {number}"] * len(beside):
            styles += [f"cell edge {kind}"] + [f"cell {kind}"] * (count - 1)
        _group_titles(sheet, len(lead) + 3, [(title, count) for title in ["Pieces delivered", *beside]])
        sheet.header([*lead, "Lot-type", "Lots", "Pieces", *sizes * (1 + len(beside))], styles)
        for plan in alike:
            stock = plan.arrays.stock.tolist() if stocked else [[]] * len(plan.lines)
            rows = [
                [line.lots, sum(line.pieces), *line.pieces, *demand, *held]
                for line, demand, held in zip(plan.lines, plan.arrays.expected_demand.tolist(), stock, strict=True)
            ]
            for line, numbers in zip(plan.lines, rows, strict=True):
                sheet.line([*_lead(plan, plan.article, line.branch), line.lot_type, *numbers], styles)
            totals = [sum(column) for column in zip(*rows, strict=True)]
            sheet.line([*_lead(plan, plan.article, "Total"), None, *totals], _total_styles(styles))


def sizes_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    lead = _lead(plans[0], "Article", "Size")
    stocked = any(plan.arrays.stock.any() for plan in plans)
    titles = ["Demand", *["Stock"] * stocked, "Pieces delivered", "Difference", "Pieces over", "Pieces short"]
    numbers = ["tenths", *["tenths"] * stocked, "strong whole", "signed", "tenths", "tenths"]
    styles = ["cell text"] * len(lead) + [f"cell {number}" for number in numbers]
    sheet.header([*lead, *titles], styles)
    sheet.freeze(rows=1, columns=len(lead))
    for plan in plans:
        delivered = np.array([line.pieces for line in plan.lines], dtype=np.int64)
        demand, stock = plan.arrays.expected_demand, plan.arrays.stock
        tables = [demand, *[stock] * stocked, delivered, delivered + stock - demand]
        columns = [table.sum(axis=0).tolist() for table in (*tables, *plan.arrays.over_and_short(delivered))]
        for size, *values in zip(plan.order.sizes, *columns, strict=True):
            sheet.line([*_lead(plan, plan.article, size), *values], styles)
        sheet.line([*_lead(plan, plan.article, "Total"), *map(sum, columns)], _total_styles(styles))


def _by_size_range(sheet: Sheet, plans: Sequence[Plan]) -> Iterator[tuple[list[str], list[Plan]]]:
    """Articles with the same sizes share a header; each other size range starts a block of its own."""
    ranges: dict[tuple[str, ...], list[Plan]] = {}
    for plan in plans:
        ranges.setdefault(tuple(plan.order.sizes), []).append(plan)
    for sizes, alike in ranges.items():
        if sheet.row:
            sheet.row += 1
        elif len(ranges) == 1:
            sheet.freeze(rows=2, columns=len(_lead(alike[0], "", "")))
        else:
            sheet.freeze(rows=0, columns=2)
        yield list(sizes), alike


def _lead(plan: Plan, article: str, label: str) -> list[str]:
    return [article, label] if plan.article else [label]


def _group_titles(sheet: Sheet, column: int, groups: list[tuple[str, int]]) -> None:
    for title, count in groups:
        sheet.span(column, column + count - 1, title, "group edge")
        column += count
    sheet.row += 1


def _total_styles(styles: list[str]) -> list[str]:
    return [style.replace("cell", "total") for style in styles]
