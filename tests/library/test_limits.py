"""Each limit takes an order that just meets it, and refuses one just past it, naming both figures."""

import pytest

import lotsmith
from tests.library.orders import bare_order, branches, full_order, refusal

HALVES = [{"probability": 0.5, "factor": 0.8}, {"probability": 0.5, "factor": 1.2}]


@pytest.mark.parametrize(
    ("limit", "value", "changes", "pointer"),
    [
        ("max_branches", 2, {}, "/branches"),
        ("max_sizes", 3, {}, "/sizes"),
        ("max_lot_types", 2, {}, "/max_lot_types"),
        ("max_lot_types", 6, {"what_if": {"sweep_up_to": 6}}, "/what_if/sweep_up_to"),
        ("max_lot_types", 3, {"what_if": {"current_lot_types": [[1, 1, 1]] * 3}}, "/what_if/current_lot_types"),
        ("max_multiplicities", 2, {}, "/multiplicities"),
        ("max_scenarios", 2, {"scenarios": HALVES}, "/scenarios"),
        ("max_catalogue", 2, {"catalogue": [[1, 1, 1], [1, 2, 1]]}, "/catalogue"),
        ("max_pieces_per_lot", 5, {}, "/pieces_per_lot"),
        ("max_pieces_per_lot", 9, {"catalogue": [[3, 3, 3]]}, "/catalogue"),
        ("max_pieces_per_lot", 9, {"required_lot_types": [[3, 3, 3]]}, "/required_lot_types"),
        ("max_amount", 70, {"branches": branches([1, 1, 1], [1, 1, 70])}, "/branches/1/demand/2"),
        ("max_amount", 70, {"branches": branches([1, 1, 1], stock=[70, 0, 0])}, "/branches/0/stock/0"),
        ("max_amount", 70, {"costs": {"per_lot": 70}}, "/costs/per_lot"),
        ("max_cost_table", 2 * 3 * 2 * 3, {}, "/multiplicities"),
        ("max_time_limit_seconds", 60, {}, "/options/time_limit_seconds"),
    ],
)
def test_a_limit_is_the_last_value_that_is_taken(limit, value, changes, pointer):
    order = full_order(**changes)
    assert lotsmith.prepare(order, lotsmith.Limits(**{limit: value})) == order
    faults = refusal(lotsmith.prepare, order, lotsmith.Limits(**{limit: value - 1}))
    assert list(faults) == [pointer]
    assert faults[pointer].endswith(f"is {value}; the limit is {value - 1}")


def test_derived_rules_stay_within_the_limits():
    limits = lotsmith.Limits(max_lot_types=1, max_multiplicities=2, max_pieces_per_lot=4)
    applied = lotsmith.prepare(bare_order(branches=branches([10, 20, 10], [30, 50, 20])), limits)
    assert (applied.max_lot_types, len(applied.multiplicities), applied.pieces_per_lot.max) == (1, 2, 4)


def test_a_loose_rule_that_another_one_tightens_is_within_the_limits():
    for loose in ({"pieces_per_size": {"min": 0, "max": 10**6}}, {"pieces_per_lot": {"min": 3, "max": 10**6}}):
        assert lotsmith.prepare(full_order(**loose), lotsmith.Limits(max_cost_table=100)) == full_order(**loose)


@pytest.mark.parametrize("action", [lotsmith.solve, lotsmith.review])
def test_solving_and_reviewing_keep_the_limits(action):
    assert list(refusal(action, full_order(), limits=lotsmith.Limits(max_branches=1))) == ["/branches"]
