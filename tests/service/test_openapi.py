"""The OpenAPI document is true: its examples run, and generated requests get only what it describes."""

import subprocess
import sys
from pathlib import Path

from tests.service.orders import small_order

# Many orders that fit the schema are rightly refused, such as one with ragged rows.
CHECKS = ["--checks=all", "--exclude-checks=positive_data_acceptance"]
BOUNDS = ["--phases=examples,coverage,fuzzing", "--max-examples=8", "--seed=1", "--suppress-health-check=all"]


def test_every_example_runs_as_it_stands(api):
    document, ran = api.fetch("/openapi.json"), 0
    job_example = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["examples"]
    parent = api.finished(api.submit(job_example["With rules"]["value"]))["id"]
    for path, item in document["paths"].items():
        content = item.get("post", {}).get("requestBody", {}).get("content", {})
        for example in content.get("application/json", {}).get("examples", {}).values():
            response = api.post(path.format(job_id=parent), json=example["value"]).raise_for_status()
            if response.status_code == 202:
                ended = api.fetch(response.headers["Location"], wait=60)
                assert {job["status"] for job in ended.get("jobs", [ended])} == {"optimal"}
            ran += 1
    assert ran >= 8


def test_schemathesis_finds_nothing(start_service, tmp_path):
    service = start_service(max_time_limit_seconds=60)
    batch = service.client.post("/v1/batches", json={"orders": [small_order()]}).json()
    service.client.finished(batch["jobs"][0]["id"])
    known = f'[parameters]\njob_id = "{batch["jobs"][0]["id"]}"\nbatch_id = "{batch["id"]}"\n'
    (tmp_path / "schemathesis.toml").write_text(known)
    program = Path(sys.executable).with_name("schemathesis")
    command = [program, "run", f"{service.url}/openapi.json", *CHECKS, *BOUNDS, "--exclude-method=DELETE"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-6000:]
    assert '"level": "ERROR"' not in service.output()
