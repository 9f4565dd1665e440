"""Real processes are killed, frozen and restarted. Every accepted job must still finish once, with a valid plan."""

import signal
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from uuid import UUID

import psutil
import psycopg
import pytest
import redis

from app.broker import Broker, Message
from benchmarks.service_runner import LOTSMITH, Process, Served, eventually
from tests.service.checks import assert_all_end, assert_finished_once, history, metric, with_plan
from tests.service.orders import assert_valid_plan, hard_order, small_order

STALE_SECONDS = 5


@pytest.fixture(scope="module")
def _two_workers(tmp_path_factory):
    quick = {"stale_seconds": STALE_SECONDS, "sweep_seconds": 0.3, "overrun_seconds": 2}
    with Served(tmp_path_factory.mktemp("faults"), workers=2, **quick) as service:
        yield service


@pytest.fixture
def service(_two_workers):
    yield _two_workers
    for job in _two_workers.client.fetch("/v1/jobs")["jobs"]:
        _two_workers.client.delete(f"/v1/jobs/{job['id']}")


@pytest.fixture
def solving(service):
    """The id of a job that is in mid-solve."""
    return with_plan(service.client, service.client.submit(hard_order()))["id"]


@contextmanager
def frozen(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.suspend()
    try:
        yield
    finally:
        for process in processes:
            if process.is_running():
                process.resume()


def supervisor(service):
    return psutil.Process(service.popen.pid)


def server(service, name):
    [process] = [child for child in supervisor(service).children() if child.name().startswith(name)]
    return process


def worker_of(service, job_id):
    with psycopg.connect(service.database_url) as connection:
        [name] = connection.execute("SELECT worker FROM jobs WHERE id = %s", [job_id]).fetchone()
    return psutil.Process(int(name.rpartition(":")[2]))


def solver_of(service, job_id):
    [solver] = worker_of(service, job_id).children()
    return solver


def assert_small_job_solved(service, job_id):
    result = service.client.result(job_id)
    assert result["status"] == "optimal"
    assert_valid_plan(small_order(), result)
    assert_finished_once(service.client, job_id)


def assert_goes_on(service, job_id, attempt):
    """The job runs on in this attempt, and ends with a plan at least as good as the one it had."""
    client = service.client
    assert with_plan(client, job_id, attempt)["state"] == "running"
    had = client.fetch(f"/v1/jobs/{job_id}/result")["objective"]
    client.post(f"/v1/jobs/{job_id}/cancel")
    result = client.result(job_id)
    assert_valid_plan(hard_order(), result)
    assert result["objective"] <= had
    assert client.job(job_id)["attempt"] == attempt
    assert_finished_once(client, job_id)


def test_a_duplicate_message_changes_nothing(service, solving):
    done = service.client.finished(service.client.submit(small_order()))
    messages = [Message(UUID(job_id), datetime.now(UTC)) for job_id in (solving, done["id"])]
    Broker(service.broker_url, "lotsmith").publish(messages * 2)
    assert_small_job_solved(service, service.client.submit(small_order()))
    assert service.client.job(done["id"]) == done
    assert_goes_on(service, solving, attempt=1)


def test_a_killed_solver_is_replaced(service, solving):
    retries = metric(service.client, "lotsmith_job_retries_total", cause="solver_died")
    solver_of(service, solving).kill()
    assert_goes_on(service, solving, attempt=2)
    assert metric(service.client, "lotsmith_job_retries_total", cause="solver_died") == retries + 1


def test_a_killed_worker_takes_its_solver_along_and_loses_no_job(service, solving):
    solver = solver_of(service, solving)
    worker_of(service, solving).kill()
    assert_all_end([solver])
    assert_goes_on(service, solving, attempt=2)


def test_a_killed_api_disturbs_no_job(service, solving):
    queued = service.client.submit(small_order())
    [api] = service.family("api")
    api.kill()
    assert_small_job_solved(service, queued)
    assert_goes_on(service, solving, attempt=1)


def test_term_in_mid_solve_hands_the_job_on_without_counting_against_it(service, solving):
    worker = worker_of(service, solving)
    family = [worker, *worker.children()]
    worker.terminate()
    assert_all_end(family)
    assert_goes_on(service, solving, attempt=2)
    [requeued] = [event for event in history(service.client, solving) if event["kind"] == "requeued"]
    assert "asked to stop" in requeued["detail"]


def test_a_worker_that_wakes_after_its_job_was_taken_over_changes_nothing(service, solving):
    with frozen(worker_of(service, solving)):
        assert_goes_on(service, solving, attempt=2)
        ended = service.client.job(solving), service.client.result(solving), history(service.client, solving)
    eventually(lambda: any("dropped" in line and solving in line for line in service.output().splitlines()))
    assert (service.client.job(solving), service.client.result(solving), history(service.client, solving)) == ended


def test_a_job_that_kills_its_solver_every_time_fails_and_says_why(service, solving):
    for attempt in (1, 2, 3):
        service.client.job_when(solving, lambda job, n=attempt: (job["state"], job["attempt"]) == ("running", n))
        solver_of(service, solving).send_signal(signal.SIGKILL)
    job = service.client.finished(solving)
    assert (job["state"], job["attempt"]) == ("failed", 3)
    assert "3 failed attempts" in job["error"] and "signal 9" in job["error"]
    assert_valid_plan(hard_order(), service.client.result(solving))
    assert_finished_once(service.client, solving)


def test_cancel_ends_a_solver_that_does_not_answer(service, solving):
    solver = solver_of(service, solving)
    solver.suspend()
    service.client.post(f"/v1/jobs/{solving}/cancel")
    assert service.client.finished(solving)["state"] == "cancelled"
    assert_valid_plan(hard_order(), service.client.result(solving))
    assert_all_end([solver])


def test_a_solver_that_hangs_is_ended_soon_after_its_time_limit(service):
    job_id = with_plan(service.client, service.client.submit(hard_order(seconds=3)))["id"]
    solver_of(service, job_id).suspend()
    job = service.client.finished(job_id)
    assert (job["state"], job["stop_reason"]) == ("succeeded", "time_limit")
    assert "past its time limit" in job["error"]
    assert_valid_plan(hard_order(), service.client.result(job_id))


def test_a_solve_past_the_memory_cap_ends_with_the_reason_and_its_best_plan(service, solving, tmp_path):
    """The job is handed to a worker whose cap is below what any solver process needs."""
    servers = {"database_url": service.database_url, "broker_url": service.broker_url}
    with_plan(service.client, service.client.submit(hard_order()))
    with Process([*LOTSMITH, "worker"], tmp_path / "worker.log", servers | {"solve_memory_mb": 20}) as capped:
        capped.await_output("Worker ready")
        with frozen(supervisor(service)):
            worker_of(service, solving).terminate()
            job = service.client.finished(solving)
    assert (job["state"], job["stop_reason"]) == ("succeeded", "memory_limit")
    assert "memory cap of 20 MB" in job["error"]
    assert_valid_plan(hard_order(), service.client.result(solving))
    assert_finished_once(service.client, solving)


def test_a_job_is_accepted_while_redis_is_stopped(service):
    with frozen(supervisor(service)):
        server(service, "valkey").kill()
        job_id = service.client.submit(small_order())
        readiness = service.client.get("/readyz")
        assert (readiness.status_code, readiness.json()["database"]) == (503, "ok")
        assert "down" in readiness.json()["broker"]
    assert_small_job_solved(service, job_id)


def test_a_job_is_accepted_while_redis_is_frozen(service, solving):
    with frozen(server(service, "valkey")):
        ids = [service.client.submit(small_order()) for _ in range(3)]
        assert "down" in service.client.get("/readyz").json()["broker"]
    for job_id in ids:
        assert_small_job_solved(service, job_id)
    assert_goes_on(service, solving, attempt=1)


def test_queued_jobs_survive_a_flush_of_redis(service, solving):
    also_solving = with_plan(service.client, service.client.submit(hard_order()))["id"]
    ids = [service.client.submit(small_order()) for _ in range(3)]
    with redis.Redis.from_url(service.broker_url.replace("redis+socket", "unix")) as queue:
        assert eventually(lambda: queue.llen("lotsmith") >= 3)
        queue.flushall()
    ids.append(service.client.submit(small_order()))
    assert_goes_on(service, also_solving, attempt=1)
    for job_id in ids:
        assert_small_job_solved(service, job_id)


def test_a_solve_goes_on_through_a_restart_of_postgresql(service, solving):
    postgres = server(service, "postgres")
    postgres.send_signal(signal.SIGQUIT)  # As in a crash: no checkpoint, and recovery at the next start.
    assert_all_end([postgres])
    eventually(lambda: service.client.get("/readyz").status_code == 200)
    assert_goes_on(service, solving, attempt=1)


def test_an_outage_of_postgresql_is_not_taken_for_a_lost_worker(service, solving):
    postgres = server(service, "postgres")
    with frozen(worker_of(service, solving)):  # So that the sweepers are back before its next heartbeat.
        with frozen(postgres, *postgres.children()):
            time.sleep(STALE_SECONDS + 0.5)
        time.sleep(0.5)
    assert_goes_on(service, solving, attempt=1)


def test_a_result_that_is_reached_while_postgresql_is_down_is_stored_afterwards(service):
    job_id = with_plan(service.client, service.client.submit(hard_order(seconds=3)))["id"]
    solver, postgres = solver_of(service, job_id), server(service, "postgres")
    with frozen(supervisor(service)):
        postgres.send_signal(signal.SIGINT)
        assert_all_end([postgres])
        assert "down" in service.client.get("/readyz").json()["database"]
        assert service.client.post("/v1/jobs", json=small_order()).status_code == 503
        assert service.client.get("/healthz").status_code == 200
        eventually(lambda: solver.cpu_percent(interval=1) == 0)
    job = service.client.finished(job_id)
    assert (job["state"], job["attempt"], job["stop_reason"]) == ("succeeded", 1, "time_limit")
    assert_valid_plan(hard_order(), service.client.result(job_id))
    assert_finished_once(service.client, job_id)
