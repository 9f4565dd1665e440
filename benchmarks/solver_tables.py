"""The solver benchmark's tables. Each yields its lines of Markdown as soon as they are measured."""

from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks import solver_cells as cells
from benchmarks.solver_cells import table_head, table_row
from benchmarks.solver_job import Json
from benchmarks.solver_runner import Run, Runner

METHODS = {"auto": "auto", "reference": "reference", "highs": "HiGHS"}
SWEEP_UP_TO = 6
SCENARIOS = [{"probability": share, "factor": factor} for share, factor in ((0.25, 0.7), (0.5, 1.0), (0.25, 1.3))]
COSTS = {"under": 3, "per_lot": 0.35}


@dataclass(frozen=True)
class Benchmark:
    """`best_known` holds the least known cost of some of the `orders`."""

    runner: Runner
    orders: dict[str, Json]
    best_known: dict[str, float]
    methods: list[str]
    statistics: bool
    moments: list[float]


def compare(benchmark: Benchmark) -> Iterator[str]:
    """Time, peak memory and gap of each method."""
    methods, measured = benchmark.methods, dict[tuple[str, str], Run]()
    titles = [f"{METHODS[method]} {figure}" for method in methods for figure in ("time", "memory", "gap")]
    yield table_head(["order", "cost", *titles, *(f"{METHODS[each]} / {METHODS[methods[0]]}" for each in methods[1:])])
    for name, order in benchmark.orders.items():
        runs = [benchmark.runner.method(order, method) for method in methods]
        benchmark.runner.cross_check(name, [*runs, Run(objective=benchmark.best_known.get(name))])
        measured |= {(name, method): run for method, run in zip(methods, runs, strict=True) if run.statistics}
        best = min(runs, key=lambda run: (run.objective is None, run.objective))
        figures = [cell(run) for run in runs for cell in (cells.seconds, cells.memory, cells.gap)]
        yield table_row([name, cells.cost(best), *figures, *(cells.ratio(run, runs[0]) for run in runs[1:])])
    if benchmark.statistics:
        yield ""
        yield from _statistics(measured)


def _statistics(measured: dict[tuple[str, str], Run]) -> Iterator[str]:
    """What the paper's Table 2 reports."""
    models = {"first_lp": "first LP", "last_lp": "last LP", "complete_ilp": "complete ILP"}
    sizes = [(model, part) for model in models for part in ("variables", "rows")]
    titles = [f"{models[model]} {part}" for model, part in sizes]
    yield table_head(["order", "method", "time", *titles, "cover cuts", "pricing steps"])
    for (name, method), run in measured.items():
        counts = [(run.statistics[model] or {}).get(part) for model, part in sizes]
        counts += [run.statistics["cover_cuts"], run.statistics["pricing_steps"]]
        yield table_row([name, method, cells.seconds(run), *map(cells.count, counts)])


def rules(benchmark: Benchmark) -> Iterator[str]:
    """Each order as it is, and with under = 3, a handling cost of 0.35 and three scenarios."""
    yield table_head(["order", "plain time", "plain gap", "time with rules", "gap with rules", "with rules / plain"])
    for name, order in benchmark.orders.items():
        orders = (order, order | {"costs": COSTS, "scenarios": SCENARIOS})
        plain, ruled = benchmark.runner.in_turns(*({"task": "solve", "order": each} for each in orders))
        figures = [cell(run) for run in (plain, ruled) for cell in (cells.seconds, cells.gap)]
        yield table_row([name, *figures, cells.ratio(ruled, plain)])


def sweep(benchmark: Benchmark) -> Iterator[str]:
    """One sweep from 1 to 6 lot-types, against six separate solves."""
    yield table_head(["order", "sweep", "separate solves", "separate / sweep"])
    for name, order in benchmark.orders.items():
        tasks = ({"task": task, "order": order, "up_to": SWEEP_UP_TO} for task in ("sweep", "separate"))
        swept, separate = benchmark.runner.in_turns(*tasks)
        if swept.finished and separate.finished:
            benchmark.runner.cross_check(name, [swept, separate])
        yield table_row([name, cells.seconds(swept), cells.seconds(separate), cells.ratio(separate, swept)])


def anytime(benchmark: Benchmark) -> Iterator[str]:
    """Cost and proven gap under each of several time limits."""
    titles = ["order", "time limit", "time", "memory", "cost", "proven gap"]
    yield table_head(titles + ["above best known"] * bool(benchmark.best_known))
    for name, order in benchmark.orders.items():
        best = benchmark.best_known.get(name)
        runs = [benchmark.runner.run("solve", order, cap=moment, repeats=1) for moment in benchmark.moments]
        benchmark.runner.cross_check(name, [*runs, Run(objective=best)])
        for moment, run in zip(benchmark.moments, runs, strict=True):
            figures = [cell(run) for cell in (cells.seconds, cells.memory, cells.cost, cells.gap)]
            above = f"{run.objective / best - 1:+.3%}" if best and run.objective is not None else cells.NOTHING
            yield table_row([name, f"{moment:g} s", *figures] + [above] * bool(benchmark.best_known))


def threads(benchmark: Benchmark) -> Iterator[str]:
    """The largest pricing search before branching, on one thread and on two."""
    yield table_head(["order", "pricing nodes", "one thread", "two threads", "one / two"])
    for name, order in benchmark.orders.items():
        one, two = benchmark.runner.in_turns(*({"task": "pricing", "order": order, "threads": n} for n in (1, 2)))
        nodes = cells.count(one.statistics.get("pricing_nodes"))
        yield table_row([name, nodes, cells.seconds(one), cells.seconds(two), cells.ratio(one, two)])


MODES = {"compare": compare, "rules": rules, "sweep": sweep, "anytime": anytime, "threads": threads}
