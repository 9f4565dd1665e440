"""The life cycle's guarantees, with the test in the worker's place."""

from datetime import timedelta
from uuid import UUID

import pytest
from alembic import command
from sqlalchemy import func, select, update
from sqlalchemy.exc import IntegrityError

from app.store import lifecycle
from app.store.schema import alembic_config
from app.store.tables import batches, events, idempotency_keys, jobs, orders, results
from benchmarks.service_runner import eventually
from lotsmith import Progress, Result
from tests.service.orders import small_order


@pytest.fixture
def job_id(idle):
    accepted = idle.client.post("/v1/jobs", json=small_order(), headers={"Idempotency-Key": "k"})
    return UUID(accepted.json()["id"])


def plan(objective, lower_bound):
    return Result(status="feasible", objective=objective, lower_bound=lower_bound)


def crash(connection, claim):
    return lifecycle.release(connection, lifecycle.hold(connection, claim), "solver_died", "It crashed", 3)


def test_the_migrations_give_the_declared_schema(store):
    with store.database.transaction() as connection:
        command.check(alembic_config(connection))
        names = connection.exec_driver_sql("SELECT conname FROM pg_constraint WHERE contype = 'c'").scalars().all()
    checks = {
        each.name for table in jobs.metadata.tables.values() for each in table.constraints if "sqltext" in vars(each)
    }
    assert checks and checks <= set(names)


def test_a_job_is_claimed_once_and_an_old_claim_is_void(store, job_id):
    with store.database.transaction() as connection:
        first = lifecycle.claim(connection, job_id, "a")
        assert lifecycle.claim(connection, job_id, "b") is None
        crash(connection, first)
        second = lifecycle.claim(connection, job_id, "b")
        assert lifecycle.hold(connection, first) is None
        assert lifecycle.hold(connection, second).attempt == 2


def test_a_later_attempt_starts_from_the_stored_plan_and_never_ends_worse(store, idle, job_id):
    with store.database.transaction() as connection:
        first = lifecycle.claim(connection, job_id, "a")
        progress = [Progress(phase="search", objective=10, lower_bound=8)]
        lifecycle.advance(connection, lifecycle.hold(connection, first), progress, plan(10, 7))
        crash(connection, first)
        second = lifecycle.claim(connection, job_id, "a")
        assert Result.model_validate_json(second.start).objective == 10
        progress = [Progress(phase="search", objective=12, lower_bound=1)]
        job = lifecycle.advance(connection, lifecycle.hold(connection, second), progress, plan(12, 1))
        assert job.lower_bound == 8
        lifecycle.finish(connection, job, plan(11, 2), "time_limit")
    result = idle.client.result(str(job_id))
    assert (result["status"], result["objective"], result["lower_bound"], result["gap"]) == ("feasible", 10, 8, 0.2)


def test_a_cancelled_job_whose_worker_is_lost_does_not_run_again(store, idle, job_id):
    with store.database.transaction() as connection:
        claim = lifecycle.claim(connection, job_id, "a")
        lifecycle.advance(connection, lifecycle.hold(connection, claim), [], plan(10, 7))
    idle.client.post(f"/v1/jobs/{job_id}/cancel")
    with store.database.transaction() as connection:
        assert crash(connection, claim) == []
    assert (idle.client.job(str(job_id))["state"], idle.client.result(str(job_id))["objective"]) == ("cancelled", 10)


def test_the_database_refuses_a_success_without_a_result(store, job_id):
    with pytest.raises(IntegrityError), store.database.transaction() as connection:
        connection.execute(update(jobs).values(state="succeeded", finished_at=func.now()))


def test_delete_leaves_nothing_of_a_job(store, idle, job_id):
    with store.database.transaction() as connection:
        job = lifecycle.hold(connection, lifecycle.claim(connection, job_id, "a"))
        lifecycle.finish(connection, job, plan(1, 0), "time_limit")
    idle.client.delete(f"/v1/jobs/{job_id}")
    with store.database.read() as connection:
        for table in (jobs, orders, results, events, idempotency_keys):
            assert connection.scalar(select(func.count()).select_from(table)) == 0


def test_retention_removes_old_finished_jobs_only(store, idle):
    batch = idle.client.post("/v1/batches", json={"orders": [small_order()]}).json()
    recent, waiting = idle.client.submit(small_order()), idle.client.submit(small_order())
    idle.client.post(f"/v1/batches/{batch['id']}/cancel")
    idle.client.post(f"/v1/jobs/{recent}/cancel")
    with store.database.read() as connection:
        connection.execute(update(jobs).values(created_at=func.now() - timedelta(days=90)))
        long_ago = update(jobs).values(finished_at=func.now() - timedelta(days=31))
        connection.execute(long_ago.where(jobs.c.batch_id.is_not(None)))
        assert eventually(lambda: connection.scalar(select(func.count()).select_from(batches)) == 0)
    assert [job["id"] for job in idle.client.fetch("/v1/jobs")["jobs"]] == [waiting, recent]
