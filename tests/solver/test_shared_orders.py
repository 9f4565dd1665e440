"""The shared orders with known optima, past the checker that comes with them."""

import json
import runpy
from functools import cache

import pytest

from tests.conftest import SHARED
from tests.solver.checks import at_most, solve

pytestmark = pytest.mark.shared

BEST_KNOWN = SHARED / "orders/best-known.json"
CLOSED = {
    name: best["cost"]
    for name, best in (json.loads(BEST_KNOWN.read_text()) if BEST_KNOWN.exists() else {}).items()
    if best["prototype_gap"] == 0
}


@cache
def checker():
    return runpy.run_path(str(SHARED / "check_plan.py"))["plan_faults"]


@pytest.mark.parametrize(("name", "method"), [("tiny", "auto"), ("tiny", "reference"), ("tiny-rules", "auto")])
def test_tiny_orders_give_their_listed_optimum(name, method):
    for line in (SHARED / f"orders/{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        order, optimum, result = case["order"], case["optimum"], solve(case["order"], method=method)
        assert result.status == ("infeasible" if optimum is None else "optimal"), order["name"]
        if optimum is not None:
            assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6), order["name"]
            assert at_most(result.lower_bound, optimum), order["name"]
            assert checker()(order, result.model_dump(mode="json")) == [], order["name"]


@pytest.mark.parametrize("name", CLOSED)
def test_an_order_is_proven_at_no_more_than_its_best_known_cost(name):
    order = json.loads((SHARED / f"orders/{name}.json").read_text())
    result = solve(order, threads=2)
    assert result.status == "optimal"
    assert at_most(result.objective, CLOSED[name])
    assert checker()(order, result.model_dump(mode="json")) == []
