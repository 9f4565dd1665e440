"""The sheets that answer 'how many lot-types?' and 'what do we gain over today's packs?'."""

from collections.abc import Sequence

from lotsmith.exports.plan import Plan
from lotsmith.exports.sheet import Sheet, Value
from lotsmith.result import Outcome
from lotsmith.wording import comparison_lines, comparison_verdict, verdict


def sweep_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    titles = ["Most lot-types", "Cost", "Saved by the last one", "None costs less than", "Demand covered", "Verdict"]
    styles = ["cell whole", "cell strong cost", "cell cost", "cell cost", "cell share", "cell inset"]
    for plan in plans:
        assert plan.result.sweep
        sheet.heading(_titled(plan, "How many lot-types are worth it?"))
        sheet.header([*titles, f"Lot-types ({_size_span(plan)})"], [*styles, "cell"])
        before: float | None = None
        for point in plan.result.sweep.points:
            saved = None if before is None or point.objective is None else before - point.objective
            covered = point.fit.demand_covered if point.fit else None
            figures: list[Value] = [point.max_lot_types, point.objective, saved, point.lower_bound, covered]
            sheet.page.set_row(sheet.row, 15 * max(1, len(point.lot_types)))
            sheet.line([*figures, verdict(point), _contents(point)], [*styles, "cell wrap"])
            before = point.objective
        floor: list[Value] = ["Floor", plan.result.sweep.floor, None, None, None, "If each branch had its own lot-type"]
        sheet.line([*floor, None], [style.replace("cell", "total") for style in [*styles, "cell"]])
        sheet.row += 1


def comparison_sheet(sheet: Sheet, plans: Sequence[Plan]) -> None:
    styles = ["cell", "cell cost", "cell cost", "cell strong cost"]
    for plan in plans:
        comparison = plan.result.comparison
        assert comparison
        sheet.heading(_titled(plan, "What do we gain over today's packs?"))
        sheet.paragraph(comparison_verdict(comparison), 3, 75)
        sheet.header(["", "Today's packs", "New plan", "Saved"], styles)
        for line in comparison_lines(plan.result):
            sheet.line(line, styles)
        sheet.page.set_row(sheet.row, 15 * max(1, len(comparison.current.lot_types), len(plan.result.lot_types)))
        contents = [f"Lot-types ({_size_span(plan)})", _contents(comparison.current), _contents(plan.result), None]
        sheet.line(contents, ["cell", "cell wrap right", "cell wrap right", "cell"])
        sheet.row += 1


def _titled(plan: Plan, question: str) -> str:
    return f"{plan.article}: {question}" if plan.article else question


def _size_span(plan: Plan) -> str:
    return f"{plan.order.sizes[0]} to {plan.order.sizes[-1]}"


def _contents(outcome: Outcome) -> str:
    return "\n".join(f"{each.lots:,} lots of {'-'.join(map(str, each.pieces))}" for each in outcome.lot_types)
