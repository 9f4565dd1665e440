"""One measurement, in a process of its own: reads jobs as JSON, runs them in turns, and prints what it measured."""

import json
import math
import resource
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

import lotsmith
from benchmarks.synthetic import synthetic_order

Json = dict[str, Any]

REPEAT_SECONDS = 10.0


def solve(order: Json, job: Json) -> Callable[[], Json]:
    parsed = _warm(order, job)

    def run() -> Json:
        result = lotsmith.solve(parsed)
        return _summary(result) | {"statistics": result.statistics.model_dump()}

    return run


def highs(order: Json, job: Json) -> Callable[[], Json]:
    from benchmarks.complete_ilp import solve_complete_ilp

    def run() -> Json:
        answer = solve_complete_ilp(order, job["cap"])
        return {"finished": answer.finished, "objective": answer.objective, "lower_bound": answer.lower_bound}

    return run


def sweep(order: Json, job: Json) -> Callable[[], Json]:
    """One sweep, with the time that all the separate solves have together."""
    parsed = _warm(order, job | {"cap": job["cap"] * job["up_to"]})
    return lambda: _summed(lotsmith.sweep(parsed, job["up_to"]).points)


def separate(order: Json, job: Json) -> Callable[[], Json]:
    orders = [_warm(order | {"max_lot_types": most}, job) for most in range(1, job["up_to"] + 1)]
    return lambda: _summed([lotsmith.solve(each) for each in orders])


def pricing(order: Json, job: Json) -> Callable[[], Json]:
    """The slowest pricing search of a solve up to its first branching, run again by itself."""
    from lotsmith.result import Statistics
    from lotsmith.solver.control import Control
    from lotsmith.solver.pricing import price
    from lotsmith.solver.search import Search

    calls, phases = [], list[str]()

    def recording(search: Search, *arguments: Any, **options: Any) -> Any:
        before = search.statistics.pricing_nodes
        priced = price(search, *arguments, **options)
        calls.append((search.statistics.pricing_nodes - before, search.problem, arguments, options))
        return priced

    parsed = _warm(order, job | {"threads": 1})
    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            if name.startswith("lotsmith.solver.") and getattr(module, "price", None) is price:
                patches.enter_context(patch.object(module, "price", recording))
        lotsmith.solve(parsed, on_progress=lambda now: phases.append(now.phase), stop=lambda: "branching" in phases)
    if not calls:
        return lambda: {"finished": False, "note": "no pricing"}
    _, problem, arguments, options = max(calls, key=lambda call: call[0])
    control = Control(math.inf, threads=job["threads"])

    def run() -> Json:
        search = Search(problem, control, Statistics())
        price(search, *arguments, **options)
        return {"finished": True, "statistics": search.statistics.model_dump()}

    return run


TASKS = {"solve": solve, "highs": highs, "sweep": sweep, "separate": separate, "pricing": pricing}


def _warm(order: Json, job: Json) -> lotsmith.Order:
    """The order with the job's options, after a small solve has loaded the kernels and the libraries."""
    options = {"method": job.get("method", "auto"), "threads": job["threads"]}
    lotsmith.solve(lotsmith.parse_order(synthetic_order("shape-1") | {"options": options}))
    seconds = min(job["cap"], lotsmith.Limits().max_time_limit_seconds)
    return lotsmith.parse_order(order | {"options": options | {"time_limit_seconds": seconds}})


def _summary(outcome: lotsmith.Outcome) -> Json:
    note = "memory limit" if outcome.stop_reason == "memory_limit" else None
    finished = outcome.stop_reason == "completed"
    return {"finished": finished, "objective": outcome.objective, "lower_bound": outcome.lower_bound, "note": note}


def _summed(outcomes: Any) -> Json:
    summaries = [_summary(each) for each in outcomes]
    planned = [each for each in summaries if each["objective"] is not None]
    sums = {figure: sum(each[figure] for each in planned) for figure in ("objective", "lower_bound")}
    return sums | {"finished": all(each["finished"] for each in summaries)}


def _peak_bytes() -> int:
    """On Linux, `getrusage` would also count what the parent held when it started this process."""
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    jobs = json.load(sys.stdin)
    runs = [TASKS[job["task"]](job["order"], job) for job in jobs]
    answers, times = dict[int, Json](), [list[float]() for _ in jobs]
    for _ in range(jobs[0]["repeats"]):
        for position, run in enumerate(runs):
            started = time.perf_counter()
            answer = run()
            times[position].append(time.perf_counter() - started)
            if position not in answers:
                answers[position] = answer | {"peak_bytes": _peak_bytes()}
            answers[position]["finished"] = answer["finished"]
        if max(map(sum, times)) >= REPEAT_SECONDS or not all(answer["finished"] for answer in answers.values()):
            break
    print(json.dumps([answers[position] | {"seconds": statistics.median(own)} for position, own in enumerate(times)]))


if __name__ == "__main__":
    main()
