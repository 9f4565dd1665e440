"""Measures a real `lotsmith serve` against its targets, and prints a Markdown table. Exits with 1 on a miss."""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median, quantiles

import lotsmith
from benchmarks.service_history import grow_history
from benchmarks.service_load import steady_load
from benchmarks.service_orders import ordinary_order, scattered_order
from benchmarks.service_runner import Client, Json, Served, eventually

POLLS_A_SECOND, POLL_SECONDS = 500, 20
BURST_JOBS, BURST_CLIENTS = 1000, 50
FEW_JOBS, MANY_JOBS = 100, 100_000


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str
    target: str
    met: bool

    def __str__(self) -> str:
        return f"| {self.what} | {self.measured} | {self.target} | {'yes' if self.met else 'NO'} |"


def overhead(folder: Path, order: Json) -> Iterator[Figure]:
    parsed = lotsmith.Order.model_validate(order)
    with Served(folder) as service:
        client = service.client

        def through_service() -> None:
            job_id = client.submit(order)
            client.fetch(f"/v1/jobs/{job_id}", wait=60)
            client.fetch(f"/v1/jobs/{job_id}/result")

        bare, served = _median_seconds(15, lambda: lotsmith.solve(parsed), through_service)
    measured = f"{served - bare:.3f} s more: {served:.3f} s against {bare:.3f} s"
    yield Figure(f"Submission to result, over the bare solve ({parsed.name})", measured, "0.3 s", served - bare <= 0.3)


def polling(folder: Path) -> Iterator[Figure]:
    with Served(folder) as service:
        client = service.client
        job_id = client.submit(scattered_order() | {"options": {"time_limit_seconds": 600}})
        client.job_when(job_id, lambda job: job["status"])
        load = steady_load(f"{service.url}/v1/jobs/{job_id}", POLLS_A_SECOND, POLL_SECONDS)
        started = time.perf_counter()
        client.post(f"/v1/jobs/{job_id}/cancel")
        state, seconds = client.finished(job_id)["state"], time.perf_counter() - started
    cuts = [1000 * each for each in quantiles(load.latencies, n=100)]
    rate = len(load.latencies) / load.seconds
    measured = f"{rate:.0f} a second, median {cuts[49]:.1f} ms, p99 {cuts[98]:.1f} ms, {load.failures} failed"
    met = cuts[98] < 100 and not load.failures and state == "cancelled"
    yield Figure("Status polls while one solve runs", measured, f"{POLLS_A_SECOND} a second, p99 under 100 ms", met)
    yield Figure("Cancelling that solve", f"{seconds:.2f} s", "2 s", seconds <= 2 and state == "cancelled")


def burst(folder: Path) -> Iterator[Figure]:
    orders = [ordinary_order(10, seed) for seed in range(BURST_JOBS)]
    with Served(folder, workers=2) as service, ThreadPoolExecutor(BURST_CLIENTS) as pool:
        client, started = service.client, time.perf_counter()
        ids = list(pool.map(client.submit, orders))
        accepted = time.perf_counter() - started
        eventually(lambda: client.fetch(f"/v1/jobs/{ids[-1]}", wait=60)["finished_at"], 600)
        finished = time.perf_counter() - started
        ends = Counter((job["status"], job["attempt"]) for job in map(client.finished, set(ids)))
    done = ends["optimal", 1]
    measured = f"{done:,} optimal at the first attempt; accepted in {accepted:.1f} s, done in {finished:.1f} s"
    yield Figure(f"{BURST_JOBS:,} small jobs at once to two workers", measured, "none lost", done == BURST_JOBS)


def history(folder: Path) -> Iterator[Figure]:
    """Two services are asked in turn, so that a change in the machine's speed touches both alike."""
    for name in ("few", "many"):
        (folder / name).mkdir()
    with Served(folder / "few") as few, Served(folder / "many") as many:
        requests = [_fill(service.client) for service in (few, many)]
        grow_history(many.database_url, MANY_JOBS)
        for what in requests[0]:
            short, long = _median_seconds(300, *(each[what] for each in requests))
            measured = f"{long / short:.2f} times: {1000 * long:.1f} ms against {1000 * short:.1f} ms"
            yield Figure(
                f"{what}, {MANY_JOBS:,} stored jobs against {FEW_JOBS}", measured, "2 times", long <= 2 * short
            )


def _fill(client: Client) -> dict[str, Callable[[], object]]:
    """Solve `FEW_JOBS` jobs, and return the requests to time."""
    ids = [client.submit(ordinary_order(10, seed) | {"external_id": f"PO-{seed}"}) for seed in range(FEW_JOBS)]
    client.finished(ids[-1])
    listing = partial(client.fetch, "/v1/jobs")
    return {
        "Polling a job": partial(client.job, ids[0]),
        "Listing the newest 50": listing,
        "Listing the oldest 50 by cursor": partial(listing, cursor=listing()["next_cursor"]),
        "Listing by state and team": partial(listing, state="succeeded", team="default"),
        "Finding by external id": partial(listing, external_id="PO-7"),
    }


def _median_seconds(rounds: int, *actions: Callable[[], object]) -> list[float]:
    """The actions take turns, after one round to warm up."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(1 + rounds):
        for action, own in zip(actions, times, strict=True):
            started = time.perf_counter()
            action()
            own.append(time.perf_counter() - started)
    return [median(own[1:]) for own in times]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service", description=__doc__)
    parser.add_argument("--order", type=Path, help="a JSON order for the overhead, in place of a synthetic one")
    parser.add_argument("--only", action="append", choices=["overhead", "polling", "burst", "history"])
    asked = parser.parse_args()
    order = json.loads(asked.order.read_text()) if asked.order else ordinary_order(1303)
    parts: dict[str, Callable[[Path], Iterator[Figure]]] = {
        "overhead": partial(overhead, order=order),
        "polling": polling,
        "burst": burst,
        "history": history,
    }
    print("| measure | measured | target | met |\n| --- | --- | --- | --- |", flush=True)
    missed = False
    for name in asked.only or parts:
        with tempfile.TemporaryDirectory() as folder:
            for figure in parts[name](Path(folder)):
                print(figure, flush=True)
                missed |= not figure.met
    sys.exit(missed)


if __name__ == "__main__":
    main()
