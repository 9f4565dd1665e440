"""The oracles and the plan check are themselves checked: by hand, against each other, and on spoilt results."""

import pytest

from benchmarks.complete_ilp import solve_complete_ilp
from benchmarks.synthetic import synthetic_order
from tests.solver.checks import assert_plan_holds, assert_truthful, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import mixed_order

TWO_BRANCHES = {
    "name": "two branches",
    "sizes": ["S", "M"],
    "branches": [{"id": "a", "demand": [1, 2]}, {"id": "b", "demand": [2, 0.5]}],
    "max_lot_types": 1,
    "multiplicities": [1],
    "pieces_per_size": {"min": 0, "max": 2},
    "pieces_per_lot": {"min": 1, "max": 4},
    "total_supply": {"min": 0, "max": 8},
}


@pytest.mark.parametrize(
    ("changes", "optimum"),
    [
        pytest.param({}, 2.5, id="one lot-type between the two demands"),
        pytest.param({"max_lot_types": 2}, 0.5, id="only the half piece is missed"),
        pytest.param({"total_supply": {"min": 8, "max": 8}}, 2.5, id="(2, 2) for both"),
        pytest.param({"total_supply": {"min": 2, "max": 2}}, 3.5, id="(1, 0) for both"),
        pytest.param({"total_supply": {"min": 5, "max": 5}}, None, id="two equal lots are even"),
        pytest.param({"max_lot_types": 2, "costs": {"per_lot_type": 3}}, 5.5, id="a second lot-type saves only 2"),
        pytest.param(
            {"required_lot_types": [[3, 3]], "total_supply": {"min": 0, "max": 12}}, 6.5, id="(3, 3) for both"
        ),
        pytest.param({"multiplicities": [0, 1], "costs": {"per_lot": 9}}, 5.5, id="shipping nothing is cheapest"),
    ],
)
def test_both_oracles_give_the_optimum_worked_out_by_hand(changes, optimum):
    order = TWO_BRANCHES | changes
    assert exhaustive_optimum(order) == pytest.approx(optimum)
    assert solve_complete_ilp(order).objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(40))
def test_the_oracles_agree_under_any_mix_of_rules(seed):
    order = mixed_order(seed, most_sets=200)
    optimum, answer = exhaustive_optimum(order), solve_complete_ilp(order)
    assert answer.objective == (None if optimum is None else pytest.approx(optimum, rel=1e-6, abs=1e-6))


def test_the_complete_ilp_has_the_size_in_the_papers_table():
    answer = solve_complete_ilp(synthetic_order("shape-1"), relaxed=True)
    assert (answer.variables, answer.rows) == (1550, 513)


@pytest.mark.parametrize(
    "changes",
    [
        {"max_lot_types": 1},
        {"multiplicities": [2]},
        {"pieces_per_size": {"min": 0, "max": 1}},
        {"pieces_per_lot": {"allowed": [4]}},
        {"total_supply": {"min": 7, "max": 8}},
        {"catalogue": [[1, 2]]},
        {"required_lot_types": [[2, 2]]},
        {"presentation_minimum": 2},
        {"costs": {"per_lot": 0.001}},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_the_plan_check_notices_each_broken_rule(changes):
    order = TWO_BRANCHES | {"max_lot_types": 2}
    result = solve(order)
    assert_plan_holds(order, result)
    with pytest.raises(AssertionError):
        assert_plan_holds(order | changes, result)


@pytest.mark.parametrize("optimum", [2.4999, None])
def test_the_result_check_notices_a_false_proof(optimum):
    with pytest.raises(AssertionError):
        assert_truthful(TWO_BRANCHES, solve(TWO_BRANCHES), optimum)
