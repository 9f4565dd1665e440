"""The first sheet: the verdict, the figures and the rules."""

from collections.abc import Sequence

from lotsmith.exports.plan import Plan
from lotsmith.exports.sheet import Sheet, Value
from lotsmith.result import Result
from lotsmith.wording import comparison_verdict, counted, explanation, rule_lines, verdict

LABEL_WIDTH, VALUE_WIDTH = 42, 46

Figure = tuple[str, Value, str]


def summary_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    """One page per plan."""
    starts = []
    for plan in plans:
        starts.append(sheet.row)
        result = plan.result
        sheet.paragraph(plan.article or plan.order.name or "Lot-type plan", 1, 55, "title")
        sheet.paragraph(verdict(result), 1, 70, "verdict")
        sheet.paragraph(explanation(result), 1, 85, "muted")
        if result.comparison:
            sheet.paragraph(comparison_verdict(result.comparison), 1, 85)
        rules = result.rules if result.rules.max_lot_types else plan.order.rules
        _section(sheet, "Order", _order_figures(plan))
        _section(sheet, "Fit to demand", _fit_figures(result))
        _section(sheet, "Cost", _cost_figures(result))
        _section(sheet, "Rules", [(label, text, "wrap") for label, text in rule_lines(rules)])
        sheet.row += 2
    sheet.page.set_h_pagebreaks(starts[1:])
    sheet.widths = {0: LABEL_WIDTH, 1: VALUE_WIDTH}


def batch_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    """One line per article."""
    sheet.heading(f"Lot-type plans for {counted(len(plans), 'article')}", "title")
    sheet.row += 1
    styles = ["cell text", "cell text", "cell whole", "cell strong whole", "cell whole", "cell share", "cell cost"]
    sheet.header(["Article", "Verdict", "Lot-types", "Lots to order", "Pieces", "Demand covered", "Cost"], styles)
    sheet.freeze(rows=3, columns=1)
    for plan in plans:
        result = plan.result
        lots = sum(each.lots for each in result.lot_types)
        covered = result.fit.demand_covered if result.fit else None
        figures = [len(result.lot_types), lots, result.total_supply, covered, result.objective]
        sheet.line([plan.article, verdict(result), *figures], styles)
    lots = sum(each.lots for plan in plans for each in plan.result.lot_types)
    pieces = sum(plan.result.total_supply or 0 for plan in plans)
    sheet.line(["Total", None, None, lots, pieces, None, None], ["total"] * 3 + ["total whole"] * 4)


def _section(sheet: Sheet, title: str, figures: list[Figure]) -> None:
    if not (shown := [figure for figure in figures if figure[1] is not None]):
        return
    sheet.row += 1
    sheet.heading(title)
    for label, value, style in shown:
        if isinstance(value, str) and len(value) > VALUE_WIDTH:
            sheet.page.set_row(sheet.row, min(400, 15 * (1 + len(value) // VALUE_WIDTH)))
        sheet.line([label, value], ["cell", f"cell {style} left"])


def _order_figures(plan: Plan) -> list[Figure]:
    result = plan.result
    return [
        ("Status", result.status, ""),
        ("Branches", len(plan.order.branches), "whole"),
        ("Demand in pieces", float(plan.arrays.expected_demand.sum()), "tenths"),
        ("Stock in pieces", float(plan.arrays.stock.sum()) or None, "tenths"),
        ("Lot-types", len(result.lot_types) or None, "whole"),
        ("Lots to order", sum(each.lots for each in result.lot_types) if plan.lines else None, "strong whole"),
        ("Pieces in those lots", result.total_supply, "whole"),
    ]


def _fit_figures(result: Result) -> list[Figure]:
    if not (fit := result.fit):
        return []
    return [
        ("Demand covered", fit.demand_covered, "share"),
        ("Pieces over", fit.pieces_over, "tenths"),
        ("Pieces short", fit.pieces_short, "tenths"),
    ]


def _cost_figures(result: Result) -> list[Figure]:
    if not (parts := result.cost_breakdown):
        return [("Cost of this plan", result.objective, "strong cost")]
    return [
        ("Cost of pieces over", parts.over, "cost"),
        ("Cost of pieces short", parts.under, "cost"),
        ("Cost of handling", parts.handling or None, "cost"),
        ("Cost of lot-types", parts.lot_types or None, "cost"),
        ("Cost of this plan", result.objective, "strong cost"),
        ("No plan can cost less than", result.lower_bound, "cost"),
    ]
