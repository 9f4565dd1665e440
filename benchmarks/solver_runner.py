"""Runs each measurement in a fresh process, and ends one that is past its time or its memory."""

import json
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

import lotsmith
from benchmarks.solver_job import REPEAT_SECONDS, Json
from lotsmith.result import OPTIMALITY_TOLERANCE, relative_gap

# HiGHS holds several copies of its model, so this is the least that it needs.
HIGHS_BYTES_PER_VARIABLE = 1000
GRACE_SECONDS = 30.0
WATCH_SECONDS = 0.25


@dataclass(frozen=True)
class Run:
    """`finished` says that the run ended with a proof. A `note` says why it has no time that could be compared."""

    finished: bool = False
    seconds: float | None = None
    peak_bytes: int | None = None
    objective: float | None = None
    lower_bound: float | None = None
    note: str | None = None
    statistics: Json = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        return None if self.objective is None else relative_gap(self.objective, self.lower_bound or 0.0)


@dataclass
class Runner:
    """`faults` collects what must not happen: runs that crash, and runs that contradict each other."""

    cap: float
    repeats: int
    threads: int
    memory_bytes: float
    faults: list[str] = field(default_factory=list)

    def method(self, order: Json, method: str) -> Run:
        if method == "highs":
            branches, lots = len(order["branches"]), len(set(order["multiplicities"]))
            variables = branches * lots * lotsmith.review(lotsmith.parse_order(order)).applicable_lot_types
            fits = variables * HIGHS_BYTES_PER_VARIABLE <= self.memory_bytes
            return self.run("highs", order) if fits else Run(note="too large")
        try:
            lotsmith.parse_order(order | {"options": {"method": method}})
        except lotsmith.InputError:
            return Run(note="refused")
        return self.run("solve", order, method=method)

    def run(self, task: str, order: Json, **settings: Any) -> Run:
        return self.in_turns({"task": task, "order": order} | settings)[0]

    def in_turns(self, *tasks: Json) -> list[Run]:
        """Runs that alternate in one process, so that a machine whose speed drifts slows them alike."""
        jobs: list[Json] = [
            {"cap": self.cap, "repeats": self.repeats, "threads": self.threads} | each for each in tasks
        ]
        with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as printed:
            json.dump(jobs, given)
            given.seek(0)
            command, root = [sys.executable, "-m", "benchmarks.solver_job"], Path(__file__).parents[1]
            process = psutil.Popen(command, stdin=given, stdout=printed, cwd=root)
            try:
                ended = self._watch(process, [job["cap"] * job.get("up_to", 1) for job in jobs])
            finally:
                if process.poll() is None:
                    process.kill()
                    process.wait()
            if ended is None and process.returncode:
                self.faults.append(f"{jobs[0]['order']['name']}: {jobs[0].get('method', jobs[0]['task'])} crashed")
                ended = Run(note="crashed")
            printed.seek(0)
            return [ended] * len(jobs) if ended else [Run(**each) for each in json.loads(printed.readlines()[-1])]

    def cross_check(self, name: str, runs: list[Run]) -> None:
        """Runs of one problem must agree: no bound above a plan's cost, and no plan where one proves there is none."""
        if costs := [run.objective for run in runs if run.objective is not None]:
            limit = min(costs) + OPTIMALITY_TOLERANCE * max(1.0, min(costs))
            if any((run.finished and run.objective is None) or (run.lower_bound or 0) > limit for run in runs):
                self.faults.append(f"{name}: one run's proof contradicts another's plan, which costs {min(costs)}")

    def _watch(self, process: psutil.Popen, caps: list[float]) -> Run | None:
        """Wait for the process to end. If it has to be ended instead, return what is known of its run."""
        deadline, peak = time.monotonic() + sum(caps) + len(caps) * REPEAT_SECONDS + GRACE_SECONDS, 0
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            if peak > self.memory_bytes:
                return Run(peak_bytes=peak, note="memory limit")
            if time.monotonic() > deadline:
                return Run(seconds=max(caps), peak_bytes=peak)
            time.sleep(WATCH_SECONDS)
        return None
