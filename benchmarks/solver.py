"""How fast the solver is, beside the published method and the complete ILP in HiGHS.

Run `python -m benchmarks.solver [FOLDER]`. It prints Markdown, and exits with 1 if runs crash or contradict each other.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import lotsmith
from benchmarks.solver_job import REPEAT_SECONDS, Json
from benchmarks.solver_runner import Runner
from benchmarks.solver_tables import METHODS, MODES, Benchmark
from benchmarks.synthetic import SUITE, synthetic_order

BEST_KNOWN = "best-known.json"


def _parser() -> argparse.ArgumentParser:
    modes = "\n".join(f"  {name:9}{table.__doc__}" for name, table in MODES.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.solver",
        description=__doc__,
        epilog=f"modes:\n{modes}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help=f"orders as *.json, and perhaps {BEST_KNOWN} (default: a synthetic suite)")
    add("--mode", choices=MODES, default="compare", help="which table to print (default: compare)")
    add("--orders", nargs="+", metavar="NAME", help="only these orders")
    add("--methods", nargs="+", choices=METHODS, default=list(METHODS), help="compare: only these methods")
    add("--statistics", action="store_true", help="compare: also print what the paper's Table 2 reports")
    add("--after", nargs="+", type=float, default=[2, 60], metavar="S", help="anytime: time limits (default: 2 60)")
    add("--cap", type=float, default=60, metavar="S", help="seconds for each run (default: 60)")
    add("--memory", type=float, default=8, metavar="GB", help="memory for each run (default: 8)")
    add("--repeats", type=int, default=5, metavar="N", help="most repeats of a quick run, for a median (default: 5)")
    add("--threads", type=int, default=2, metavar="N", help="threads for the solver (default: 2)")
    return parser


def _orders(folder: Path | None, names: list[str] | None) -> dict[str, Json]:
    """The orders with every rule filled in, so that all methods get the same problem."""
    files = {path.stem: path for path in sorted(folder.glob("*.json")) if path.name != BEST_KNOWN} if folder else {}
    known = list(files if folder else SUITE)
    if not known:
        raise ValueError(f"{folder} holds no *.json")
    if unknown := [name for name in names or [] if name not in known]:
        raise ValueError(f"no order {', '.join(unknown)}; there are {', '.join(known)}")
    orders = {}
    for name in names or known:
        try:
            given = json.loads(files[name].read_bytes()) if folder else synthetic_order(name)
            orders[name] = lotsmith.prepare(lotsmith.parse_order(given)).model_dump(mode="json") | {"name": name}
        except ValueError as error:
            raise ValueError(f"{name} is not an order: {error}") from None
    return orders


def _best_known(folder: Path | None) -> dict[str, float]:
    """The file has the form {"order name": {"cost": 12.5}}."""
    if folder is None or not (folder / BEST_KNOWN).exists():
        return {}
    return {name: entry["cost"] for name, entry in json.loads((folder / BEST_KNOWN).read_bytes()).items()}


def _conditions(arguments: argparse.Namespace) -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("ortools", "highspy", "numba"))
    return (
        f"{'Orders in ' + arguments.folder.resolve().name if arguments.folder else 'Synthetic orders'}; "
        f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}, {libraries}. "
        f"A measurement has a fresh process, warm kernels, {arguments.threads} threads and {arguments.memory:g} GB. "
        f"A time is wall time: the median of up to {arguments.repeats} runs, begun within {REPEAT_SECONDS:g} s. "
        "Memory is the peak of the whole process."
    )


def main(flags: list[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(flags)
    if min(arguments.cap, arguments.memory, arguments.repeats, arguments.threads, *arguments.after) <= 0:
        parser.error("times, memory, repeats and threads must be above 0")
    try:
        orders = _orders(arguments.folder, arguments.orders)
    except ValueError as error:
        parser.error(str(error))
    # Compiling the kernels takes minutes on a new machine, and must not count against the first run's cap.
    subprocess.run([sys.executable, "-c", "import lotsmith; lotsmith.warm_up()"], check=True)
    runner = Runner(arguments.cap, arguments.repeats, arguments.threads, arguments.memory * 1e9)
    best_known = _best_known(arguments.folder)
    benchmark = Benchmark(runner, orders, best_known, arguments.methods, arguments.statistics, arguments.after)
    for line in MODES[arguments.mode](benchmark):
        print(line, flush=True)
    print(f"\n{_conditions(arguments)}")
    for fault in runner.faults:
        print(fault, file=sys.stderr)
    return int(bool(runner.faults))


if __name__ == "__main__":
    sys.exit(main())
