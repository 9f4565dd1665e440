"""Prometheus metrics. All come from the database, so any API process reports the whole service."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from app.access.caller import Caller
from app.jobs.overview import Overview, overview
from app.service import Service
from app.store.counters import SOLVE_BUCKETS, read_counters

# Reported from 0, so that a rate sees the first of each.
USUAL_OUTCOMES = ("succeeded/optimal", "succeeded/feasible", "failed/none", "failed/feasible", "cancelled/feasible")
RETRY_CAUSES = ("solver_died", "worker_lost", "worker_stopped")


@dataclass(frozen=True)
class _Snapshot:
    now: Overview
    totals: dict[str, dict[str, float]]

    def collect(self) -> Iterator[Metric]:
        yield from _gauges(self.now)
        yield from _totals(self.totals)


def metrics_text(service: Service, caller: Caller) -> bytes:
    now = overview(service, caller)
    with service.database.read() as connection:
        return generate_latest(_Snapshot(now, read_counters(connection)))


def _gauges(now: Overview) -> Iterator[Metric]:
    yield GaugeMetricFamily("lotsmith_queue_depth", "Jobs that are queued", now.queued)
    yield GaugeMetricFamily("lotsmith_queue_oldest_seconds", "Age of the oldest queued job", now.oldest_queued_seconds)
    yield GaugeMetricFamily("lotsmith_running_jobs", "Jobs that are running", len(now.running))
    yield GaugeMetricFamily("lotsmith_live_workers", "Workers with a fresh heartbeat", len(now.workers))
    gaps = GaugeMetricFamily("lotsmith_running_job_gap", "Proven gap of a running job", labels=["job_id", "team"])
    for job in now.running:
        if job.progress.gap is not None:
            gaps.add_metric([str(job.id), job.team], job.progress.gap)
    yield gaps


def _totals(totals: dict[str, dict[str, float]]) -> Iterator[Metric]:
    finished = CounterMetricFamily("lotsmith_jobs_finished", "Jobs by outcome", labels=["state", "status"])
    for outcome, count in (dict.fromkeys(USUAL_OUTCOMES, 0.0) | totals["finished"]).items():
        finished.add_metric(outcome.split("/"), count)
    yield finished
    retries = CounterMetricFamily("lotsmith_job_retries", "Running jobs that were queued again", labels=["cause"])
    for cause in RETRY_CAUSES:
        retries.add_metric([cause], totals["retries"].get(cause, 0))
    yield retries
    counts = accumulate(totals["solve_bucket"].get(bound, 0) for bound in SOLVE_BUCKETS)
    buckets = list(zip(SOLVE_BUCKETS, counts, strict=True))
    yield HistogramMetricFamily("lotsmith_solve_seconds", "Solve times", buckets, totals["solve_seconds"].get("", 0))
