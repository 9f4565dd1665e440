"""How the solver benchmark writes its figures."""

from collections.abc import Iterable

from benchmarks.solver_runner import Run

NOTHING = "–"


def table_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table_head(titles: list[str]) -> str:
    return f"{table_row(titles)}\n{table_row(['---'] + ['---:'] * (len(titles) - 1))}"


def figure(value: float) -> str:
    """Three significant digits, or all whole ones."""
    return f"{value:,.0f}" if value >= 999.5 else f"{value:.3g}"


def count(value: int | None) -> str:
    return NOTHING if value is None else f"{value:,}" if value < 10**13 else f"{value:.3e}"


def seconds(run: Run) -> str:
    if run.note or run.seconds is None:
        return run.note or NOTHING
    return f"{figure(run.seconds)} s" if run.finished else f"capped at {figure(run.seconds)} s"


def memory(run: Run) -> str:
    return NOTHING if run.peak_bytes is None else f"{run.peak_bytes / 1e6:,.0f} MB"


def cost(run: Run) -> str:
    return _without_plan(run) if run.objective is None else f"{run.objective:,.2f}"


def gap(run: Run) -> str:
    if run.gap is None:
        return _without_plan(run)
    return "0" if run.finished else f"{100 * run.gap:.3g}%"


def ratio(run: Run, base: Run) -> str:
    """How many times as long as `base` the run took; a least value if it was capped."""
    if run.note or not run.seconds or not base.finished or not base.seconds:
        return NOTHING
    return f"{'' if run.finished else '> '}{figure(run.seconds / base.seconds)}×"


def _without_plan(run: Run) -> str:
    return "infeasible" if run.finished else NOTHING if run.seconds is None else "no plan"
