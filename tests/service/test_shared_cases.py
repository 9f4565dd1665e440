"""The shared benchmark orders, through the running service and past an independent checker."""

import json
import runpy

import pytest

from tests.conftest import SHARED

pytestmark = pytest.mark.shared


def plan_faults(order, result):
    return runpy.run_path(str(SHARED / "check_plan.py"))["plan_faults"](order, result)


def test_an_uploaded_table_comes_back_optimal(api):
    table = SHARED / "demand/chain-7-sizes.csv"
    job_id = api.post("/v1/jobs", files={"demand": (table.name, table.read_bytes())}).json()["id"]
    result = api.result(job_id)
    assert result["status"] == "optimal"
    assert plan_faults(api.fetch(f"/v1/jobs/{job_id}/order"), result) == []


@pytest.mark.parametrize("name", ["kurta-forecast", "table-1", "table-2", "table-3", "table-4", "table-5"])
def test_an_order_comes_back_optimal_at_the_best_known_cost(api, name):
    order = json.loads((SHARED / f"orders/{name}.json").read_text())
    best = json.loads((SHARED / "orders/best-known.json").read_text())[name]["cost"]
    result = api.result(api.submit(order))
    assert result["status"] == "optimal"
    assert plan_faults(order, result) == []
    assert result["objective"] <= best * (1 + 1e-9)


@pytest.mark.parametrize("name", ["tiny", "tiny-rules"])
def test_tiny_orders_give_their_listed_optimum(api, name):
    cases = [json.loads(line) for line in (SHARED / f"orders/{name}.jsonl").read_text().splitlines()]
    for case, job_id in [(case, api.submit(case["order"])) for case in cases]:
        result, label = api.result(job_id), case["order"]["name"]
        assert result["status"] == ("infeasible" if case["optimum"] is None else "optimal"), label
        if case["optimum"] is not None:
            assert result["objective"] == pytest.approx(case["optimum"], rel=1e-6, abs=1e-6), label
            assert plan_faults(case["order"], result) == [], label
