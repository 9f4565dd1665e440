"""What service tests assert again and again."""

import json

import psutil
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.service_runner import eventually


def refusal(response, status=422):
    """The faults of a problem document, as {pointer: detail}."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return {fault["pointer"]: fault["detail"] for fault in response.json()["errors"]}


def history(client, job_id):
    return client.fetch(f"/v1/jobs/{job_id}/events")["events"]


def assert_finished_once(client, job_id):
    events = history(client, job_id)
    assert [event["number"] for event in events] == list(range(1, len(events) + 1))
    assert [event["number"] for event in events if event["kind"] == "finished"] == [len(events)]
    bounds = [event["lower_bound"] for event in events if event["lower_bound"] is not None]
    assert all(later >= earlier - 1e-6 * max(1, earlier) for earlier, later in zip(bounds, bounds[1:], strict=False))


def with_plan(client, job_id, attempt=1):
    """The job, once this attempt is solving and a plan is stored."""
    return client.job_when(
        job_id,
        lambda job: job["attempt"] >= attempt and job["status"] == "feasible" and job["progress"]["elapsed_seconds"],
    )


def metric(client, name, **labels):
    families = text_string_to_metric_families(client.get("/metrics").raise_for_status().text)
    samples = (sample for family in families for sample in family.samples)
    return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())


def streamed(lines):
    return (json.loads(line.removeprefix("data: ")) for line in lines if line.startswith("data: "))


def assert_all_end(processes):
    def ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert processes
    assert eventually(lambda: all(map(ended, processes)), 30)
