"""A solve that completes gives the same plan every time, on any number of threads."""

import pytest

from benchmarks.synthetic import Shape, synthetic_order
from tests.solver.checks import solve
from tests.solver.orders import mixed_order, small_order


def assert_repeats(order, method):
    first, *others = (solve(order, method=method, threads=threads) for threads in (1, 1, 2, 2))
    assert first.stop_reason == "completed"
    for other in others:
        assert other.model_dump(exclude={"statistics", "rules"}) == first.model_dump(exclude={"statistics", "rules"})
    return first.statistics


@pytest.mark.parametrize("kind", ["ties", "zero demand", "integrality gap"])
def test_the_plan_repeats_where_many_are_equally_good(method, kind):
    for seed in range(5):
        assert_repeats(small_order(kind, seed), method)


def test_the_plan_repeats_under_business_rules():
    for seed in range(20):
        assert_repeats(mixed_order(seed), "auto")


def test_the_plan_repeats_when_threads_share_a_search_tree():
    nodes = 0
    for seed in range(3):
        order = synthetic_order("whole pieces", Shape(60, 6, 4, (0, 3), (4, 12), (700, 740), scatter=0.8), seed)
        for branch in order["branches"]:
            branch["demand"] = [round(value) for value in branch["demand"]]
        nodes += assert_repeats(order, "auto").branch_nodes
    assert nodes >= 20
