"""An order's way through the running service."""

import json
from uuid import uuid4

import pytest

from benchmarks.service_runner import eventually
from lotsmith.example import example_table
from tests.service.checks import assert_finished_once, history, metric, refusal, streamed, with_plan
from tests.service.orders import assert_valid_plan, hard_order, small_order

STREAM = {"Accept": "text/event-stream"}


def test_an_order_comes_back_with_a_proven_plan(api):
    accepted = api.post("/v1/jobs", json=small_order())
    assert accepted.status_code == 202
    job = api.get(accepted.headers["Location"], params={"wait": 60})
    assert (job.json()["state"], job.json()["status"], job.json()["attempt"]) == ("succeeded", "optimal", 1)
    assert "Retry-After" not in job.headers
    result = api.result(job.json()["id"])
    assert_valid_plan(small_order(), result)
    assert result["objective"] == job.json()["progress"]["objective"] == pytest.approx(0.5)
    assert_finished_once(api, job.json()["id"])


def test_a_table_with_no_rules_gets_derived_ones_and_a_useful_plan(api):
    job = api.post("/v1/jobs", files={"demand": ("C:\\plans\\Linen shirt.csv", example_table())}).json()
    result, order = api.result(job["id"]), api.fetch(f"/v1/jobs/{job['id']}/order")
    assert job["name"] == "Linen shirt"
    assert_valid_plan(order, result)
    assert result["fit"]["demand_covered"] > 0.85
    assert api.fetch(f"/v1/jobs/{job['id']}/reading")["branch_count"] == len(order["branches"])


def test_an_impossible_window_succeeds_as_infeasible_and_names_what_can_be_reached(api):
    job_id = api.submit(small_order(total_supply={"min": 100, "max": 200}))
    assert api.finished(job_id)["state"] == "succeeded"
    assert api.result(job_id)["status"] == "infeasible"
    assert "24" in api.result(job_id)["message"]  # Three branches, two lots of four pieces each.
    assert "no plan" in refusal(api.get(f"/v1/jobs/{job_id}/allocation.csv"), 409)[""]


def test_floats_and_integers_past_64_bits_survive_storage(api):
    demand = [0.1 + 0.2, 1e-300, 1.2345678901234567, *[1.0] * 37]
    order = {
        "sizes": [str(size) for size in range(40)],
        "branches": [{"id": "1", "demand": demand}],
        "pieces_per_size": {"min": 0, "max": 4},
        "pieces_per_lot": {"min": 0, "max": 160},
        "options": {"time_limit_seconds": 2},
    }
    job_id = api.submit(order)
    assert api.fetch(f"/v1/jobs/{job_id}/order")["branches"][0]["demand"] == demand
    assert api.result(job_id)["statistics"]["applicable_lot_types"] in (5**40, 5**40 - 1)


def test_cancel_keeps_the_plan_and_bound_that_were_stored_while_it_ran(api):
    job_id = api.submit(hard_order())
    with_plan(api, job_id)
    running = api.job_when(job_id, lambda job: job["progress"]["gap"] is not None)
    so_far = api.get(f"/v1/jobs/{job_id}/result")
    assert so_far.headers["Lotsmith-Job-State"] == running["state"] == "running"
    assert 0 < metric(api, "lotsmith_running_job_gap", job_id=job_id) <= 1

    assert api.post(f"/v1/jobs/{job_id}/cancel").json()["cancel_requested"]
    result = api.result(job_id)
    assert (api.job(job_id)["state"], result["status"], result["stop_reason"]) == ("cancelled", "feasible", "cancelled")
    assert_valid_plan(hard_order(), result)
    assert result["objective"] <= so_far.json()["objective"]
    assert result["lower_bound"] >= running["progress"]["lower_bound"]
    assert_finished_once(api, job_id)


def test_cancelling_a_finished_job_changes_nothing(api):
    job = api.finished(api.submit(small_order()))
    assert api.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_deleting_a_running_job_frees_its_worker(api):
    job_id = api.submit(hard_order())
    with_plan(api, job_id)
    assert api.delete(f"/v1/jobs/{job_id}").status_code == 204
    assert api.result(api.submit(small_order()))["status"] == "optimal"
    for part in ("", "/result", "/order", "/events"):
        refusal(api.get(f"/v1/jobs/{job_id}{part}"), 404)


def test_the_stream_is_live_and_resumes_after_the_last_event_id(api):
    job_id = api.submit(hard_order(seconds=1.5))
    with api.stream("GET", f"/v1/jobs/{job_id}/events", headers=STREAM) as stream:
        events = streamed(stream.iter_lines())
        seen = [next(events), next(events)]
    with api.stream("GET", f"/v1/jobs/{job_id}/events", headers=STREAM | {"Last-Event-ID": "2"}) as stream:
        seen += streamed(stream.iter_lines())
    assert seen == history(api, job_id)
    assert (seen[-1]["state"], api.job(job_id)["stop_reason"]) == ("succeeded", "time_limit")
    assert api.get(f"/v1/jobs/{job_id}/events", headers=STREAM | {"Last-Event-ID": str(len(seen))}).status_code == 204


def test_metrics_count_outcomes_and_outlast_deleted_jobs(api):
    def counts():
        optimal = metric(api, "lotsmith_jobs_finished_total", state="succeeded", status="optimal")
        return optimal, metric(api, "lotsmith_solve_seconds_count")

    api.finished(api.submit(small_order()))
    before = counts()
    api.delete(f"/v1/jobs/{api.finished(api.submit(small_order()))['id']}")
    assert counts() == (before[0] + 1, before[1] + 1)
    assert metric(api, "lotsmith_live_workers") == 1


def test_logs_are_json_and_follow_a_job_by_its_id(served):
    job_id = served.client.submit(small_order())

    def messages():
        lines = [json.loads(line) for line in served.output().splitlines() if job_id in line]
        return {line["message"] for line in lines if line["job_id"] == job_id}

    assert eventually(lambda: messages() == {"Job accepted", "Job started", "Job finished"})


def test_the_api_process_loads_neither_or_tools_nor_numba(served):
    served.client.finished(served.client.submit(small_order()))
    served.client.post("/v1/validate", json=small_order()).raise_for_status()
    [api], [solver] = served.family("api"), served.family("worker.solver_process")
    if not hasattr(api, "memory_maps"):
        pytest.skip("this system does not list a process's libraries")

    def heavy(process):
        return {name for name in ("ortools", "llvmlite") for each in process.memory_maps() if name in each.path}

    assert (heavy(api), heavy(solver)) == (set(), {"ortools", "llvmlite"})


def test_health_checks_answer_head_as_well(api):
    assert [api.head(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]


def test_unknown_ids_and_methods_get_problem_documents(api):
    refusal(api.get(f"/v1/jobs/{uuid4()}"), 404)
    refusal(api.get("/v1/jobs/no-id"), 404)
    refusal(api.put("/v1/jobs"), 405)
    assert api.put("/v1/jobs").headers["Allow"] == "GET, POST"
