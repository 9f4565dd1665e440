"""A reading and a result, for a person at a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.cli.terminal import printable
from lotsmith.exports.plan import Plan
from lotsmith.result import Result, Sweep
from lotsmith.tables import Report
from lotsmith.tables.errors import quoted
from lotsmith.wording import amount, comparison_lines, comparison_verdict, counted, explanation, rule_lines, verdict

COLOURS = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "red"}

Row = Sequence[str | float | None]


def reading_lines(report: Report) -> list[str]:
    sheet = f" from sheet '{report.sheet}'" if report.sheet else ""
    lines = [
        f"Read {counted(report.branch_count, 'branch', 'branches')} and {amount(report.total_demand)} pieces{sheet}."
    ]
    if columns := [each.header or each.letter for each in report.columns if each.role in ("total", "left_out")]:
        lines.append(f"Columns left out: {quoted(columns)}.")
    if rows := [f"{each.row} ({each.reason})" for each in report.left_out_rows[:8]]:
        more = report.left_out_row_count - len(rows)
        lines.append(f"Rows left out: {', '.join(rows)}{f' and {more:,} more' if more else ''}.")
    return lines + report.notes


def print_result(console: Console, plan: Plan) -> None:
    order, result = plan.order, plan.result
    console.print()
    if order.name:
        console.print(printable(order.name), style="bold")
    console.print(f"{verdict(result)} ({result.status})", style=f"bold {COLOURS[result.status]}")
    console.print(printable(explanation(result)))
    if result.lot_types:
        _print_lot_types(console, plan)
    _print_figures(console, result)
    if result.sweep:
        _print_sweep(console, result.sweep)
    if result.comparison:
        console.print()
        console.print(printable(comparison_verdict(result.comparison)), style="bold")
        if result.comparison.current.objective is not None:
            _print_table(console, ["", "Today's packs", "New plan", "Saved"], comparison_lines(result))


def _print_lot_types(console: Console, plan: Plan) -> None:
    """Sizes run across, or down where the terminal is too narrow for that."""
    header = ["Lot-type", *plan.order.sizes, "Pieces per lot", "Lots to order", "Branches"]
    rows: list[Row] = [
        [each.id, *each.pieces, sum(each.pieces), each.lots, plan.branches_served[each.id]]
        for each in plan.result.lot_types
    ]
    if fit := plan.result.fit:
        rows.append(["Supply", *(each.supply for each in fit.by_size), None, None, None])
        rows.append(["Demand", *(round(each.demand) for each in fit.by_size), None, None, None])
    columns = list(zip(header, *rows, strict=True))
    if sum(3 + max(len(_shown(cell)) for cell in column) for column in columns) > console.width + 12:
        _print_table(console, columns[0], columns[1:])
    else:
        _print_table(console, header, rows)


def _print_figures(console: Console, result: Result) -> None:
    lines = []
    if result.objective is not None:
        lots = counted(sum(each.lots for each in result.lot_types), "lot")
        lines.append(("Order", f"{lots}, {counted(result.total_supply or 0, 'piece')}"))
        parts = [f"{name.replace('_', '-')} {amount(cost)}" for name, cost in result.cost_breakdown or () if cost]
        lines.append(("Cost", amount(result.objective) + (f" ({', '.join(parts)})" if parts else "")))
    if fit := result.fit:
        misfit = f"{amount(fit.pieces_over, 1)} pieces over, {amount(fit.pieces_short, 1)} short"
        lines.append(("Demand covered", f"{fit.demand_covered:.1%} ({misfit})"))
    space = counted(result.statistics.applicable_lot_types, "possible lot-type")
    lines.append(("Search", f"{result.statistics.solve_seconds:.2f} s over {space}"))
    grid = Table.grid(padding=(0, 2))
    for label, text in (*lines, ("", ""), *rule_lines(result.rules)):
        grid.add_row(Text(label, style="dim"), Text(text))
    console.print()
    _print_trimmed(console, grid)


def _print_sweep(console: Console, sweep: Sweep) -> None:
    console.print()
    console.print("How many lot-types are worth it?", style="bold")
    rows: list[Row] = [
        [str(point.max_lot_types), point.objective, point.lower_bound, verdict(point)] for point in sweep.points
    ]
    rows.append(["Floor", sweep.floor, None, "If each branch had its own"])
    _print_table(console, ["Lot-types", "Cost", "Bound", "Verdict"], rows)


def _print_table(console: Console, header: Row, rows: Iterable[Row]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, title in enumerate(header):
        table.add_column(
            Text(_shown(title)), justify="right" if position and title != "Verdict" else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(_shown(cell)) for cell in row))
    console.print()
    _print_trimmed(console, table)


def _print_trimmed(console: Console, table: Table) -> None:
    with console.capture() as captured:
        console.print(table)
    console.file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def _shown(cell: str | float | None) -> str:
    if cell is None or isinstance(cell, str):
        return printable(cell or "")
    return f"{cell:,}" if isinstance(cell, int) else f"{cell:,.2f}"
