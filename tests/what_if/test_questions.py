"""Sweeps, comparisons and runs from an earlier plan, against exhaustive search."""

from itertools import count

import pytest

import lotsmith
from tests.solver.checks import assert_solved, assert_truthful, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import applicable_lot_types, mixed_order, small_order


def swept(order, **arguments):
    return solve(order | {"what_if": {"sweep_up_to": order["max_lot_types"]}}, **arguments)


def points_with_optima(order, result):
    required = len({tuple(each) for each in order.get("required_lot_types", [])})
    assert [point.max_lot_types for point in result.sweep.points] == list(range(1, order["max_lot_types"] + 1))
    for point in result.sweep.points:
        fewer = order | {"max_lot_types": point.max_lot_types}
        yield fewer, point, exhaustive_optimum(fewer) if point.max_lot_types >= required else None


@pytest.mark.parametrize("seed", range(60))
def test_each_point_of_a_sweep_is_the_optimum_for_its_number(seed):
    order = mixed_order(seed)
    result = swept(order)
    for fewer, point, optimum in points_with_optima(order, result):
        assert_solved(fewer, point, optimum)
        assert optimum is None or result.sweep.floor <= optimum + 1e-6 * max(1, optimum)


@pytest.mark.parametrize("polls", [0, 3, 10, 30, 100])
def test_a_stopped_sweep_claims_nothing_false(polls):
    for seed in range(12):
        order, calls = small_order("plain", seed), count()
        result = swept(order, stop=lambda calls=calls: next(calls) >= polls)
        for fewer, point, optimum in points_with_optima(order, result):
            assert_truthful(fewer, point, optimum)


def test_a_sweep_may_go_beyond_the_orders_own_number_and_ends_at_the_floor():
    demands = [[1, 2], [2, 1], [3, 3]]
    branches = [{"id": str(row), "demand": [pieces + 0.25 for pieces in each]} for row, each in enumerate(demands)]
    order = {"sizes": ["S", "M"], "branches": branches, "max_lot_types": 1, "total_supply": {"min": 0, "max": 99}}
    result = solve(order | {"multiplicities": [1], "what_if": {"sweep_up_to": 4}})
    assert len(result.lot_types) == 1
    # With its own lot-type each branch is a quarter short in both sizes.
    assert [point.objective for point in result.sweep.points[2:]] == [1.5, 1.5] == [result.sweep.floor] * 2


def test_todays_packs_are_allocated_optimally_or_shown_to_fail():
    statuses = set()
    for seed in range(60):
        order = mixed_order(seed)
        packs = [list(map(int, pieces)) for pieces in applicable_lot_types(order)[::7][-2:]]
        result = solve(order | {"what_if": {"current_lot_types": packs}})
        today = {name: rule for name, rule in order.items() if name != "required_lot_types"}
        today |= {"catalogue": packs, "max_lot_types": len(packs)}
        current, optimum = result.comparison.current, exhaustive_optimum(order)
        assert_solved(order, result, optimum)
        assert_solved(today, current, exhaustive_optimum(today))
        statuses.add((current.status, result.status))
        if current.status == result.status == "optimal":
            assert result.comparison.cost_saved == pytest.approx(
                current.objective - optimum, abs=1e-6 * max(1, optimum)
            )
        if current.status == "infeasible":
            assert current.message.startswith("Today's packs cannot") and result.comparison.cost_saved is None
    assert statuses >= {("optimal", "optimal"), ("infeasible", "optimal")}


@pytest.mark.parametrize("seed", range(30))
def test_a_start_plan_that_no_longer_fits_does_no_harm(seed):
    order = mixed_order(seed)
    assert_solved(order, solve(order, start=solve(mixed_order(seed + 1))), exhaustive_optimum(order))


def test_a_run_from_an_earlier_plan_has_that_plan_first():
    orders = [small_order("plain", seed) for seed in range(10)]
    solved = [(order, result) for order in orders if (result := solve(order)).status == "optimal"]
    assert solved
    for order, earlier in solved:
        reports = []
        solve(order, start=earlier, on_progress=reports.append)
        first = next(report.objective for report in reports if report.objective is not None)
        assert first == pytest.approx(earlier.objective)


def test_kept_lot_types_are_only_allocated_anew():
    order = small_order("plain", 1) | {"total_supply": {"min": 0, "max": 10_000}}
    earlier = solve(order)
    changes = {"branches": order["branches"][1:], "total_supply": order["total_supply"]}
    result = lotsmith.run_again(lotsmith.parse_order(order), earlier, changes, keep_lot_types=True)
    kept = [each.pieces for each in earlier.lot_types]
    assert [each.pieces for each in result.lot_types] == kept
    assert result.objective == pytest.approx(exhaustive_optimum(order | changes | {"catalogue": kept}))
