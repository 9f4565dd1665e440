"""Wherever a solve stops, its plan is allowed and its bound is at most the optimum; neither ever moves backward."""

import threading
from functools import cache
from itertools import count

import pytest

import lotsmith
from benchmarks.synthetic import synthetic_order
from lotsmith.solver import reporter
from tests.solver.checks import assert_plan_holds, assert_truthful, at_most, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import mixed_order, small_order, with_options


def stop_at_poll(last):
    """A stop request from the solver's own `last`-th poll on. Its watchdog polls too, at times that do not repeat."""
    solver, polls, asked = threading.current_thread(), count(1), threading.Event()

    def stop():
        if threading.current_thread() is solver and next(polls) >= last:
            asked.set()
        return asked.is_set()

    return stop


@cache
def cases(method):
    orders = [small_order(kind, seed) for kind in ("integrality gap", "far window", "holes") for seed in range(4)]
    orders += [mixed_order(seed) for seed in range(20) if method == "auto"]
    return [(order, exhaustive_optimum(order)) for order in orders]


@pytest.mark.usefixtures("without_heuristics")
def test_a_solve_stopped_at_any_poll_tells_the_truth(method):
    stopped_short = 0
    for order, optimum in cases(method):
        for last in (round(1.7**power) for power in count()):
            result = solve(order, method=method, stop=stop_at_poll(last))
            assert_truthful(order, result, optimum)
            if result.status in ("optimal", "infeasible"):
                break
            assert result.stop_reason == "cancelled"
            stopped_short += (
                result.status == "feasible" and result.objective > optimum + 1e-6 and result.lower_bound > 0
            )
    assert stopped_short >= 10


@pytest.mark.usefixtures("without_heuristics")
def test_every_bound_on_the_way_is_at_most_the_optimum_and_none_falls(method, proven_bounds):
    most_steps = 0
    for order, optimum in cases(method):
        proven_bounds.clear()
        solve(order, method=method)
        assert proven_bounds == sorted(proven_bounds), order["name"]
        assert optimum is None or at_most(proven_bounds[-1], optimum), order["name"]
        most_steps = max(most_steps, len(set(proven_bounds)))
    assert most_steps >= 3


@pytest.mark.usefixtures("without_heuristics")
def test_reported_progress_only_improves_and_ends_at_the_result(method, monkeypatch):
    monkeypatch.setattr(reporter, "PROGRESS_SECONDS", 0)
    monkeypatch.setattr(reporter, "PLAN_SECONDS", 0)
    for order, optimum in cases(method):
        if optimum is not None:
            heard, plans = [], []
            result = solve(order, method=method, on_progress=heard.append, on_plan=plans.append)
            bounds = [each.lower_bound for each in heard]
            costs = [each.objective for each in heard if each.objective is not None]
            assert bounds == sorted(bounds) and at_most(bounds[-1], optimum), order["name"]
            assert costs == sorted(costs, reverse=True), order["name"]
            assert (costs[-1], bounds[-1]) == pytest.approx((result.objective, result.lower_bound)), order["name"]
            assert plans
            for plan in plans:
                assert_truthful(order, plan, optimum)


@pytest.mark.usefixtures("without_heuristics")
@pytest.mark.parametrize("target", [0.01, 0.1, 0.5])
def test_a_gap_target_is_met_with_a_true_bound(method, target):
    reasons = set()
    for order, optimum in cases(method):
        result = solve(order, method=method, relative_gap=target)
        assert_truthful(order, result, optimum)
        if result.status == "feasible":
            assert result.gap <= target and result.stop_reason == "gap_reached", order["name"]
        reasons.add(result.stop_reason)
    assert "gap_reached" in reasons


def test_a_time_limit_ends_a_solve_that_would_take_hours(method):
    order = with_options(synthetic_order("64-sizes"), method=method, time_limit_seconds=0.2)
    result = lotsmith.solve(lotsmith.Order.model_validate(order))
    assert result.stop_reason == "time_limit"
    if result.status != "unknown":
        assert_plan_holds(order, result)
