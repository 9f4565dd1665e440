"""What the order model takes, and how it refuses the rest: with the place and the cause."""

import math

import pytest

import lotsmith
from lotsmith.errors import MOST_FAULTS, pointer_to
from tests.library.orders import DEMAND, RULES, bare_order, branches, full_order, refusal

BUSINESS_RULES = {
    "costs": {"over": 1, "under": 3, "per_lot": 0.25, "per_lot_type": 5},
    "branches": branches([1, 2, 1], stock=[0, 1, 0]),
    "presentation_minimum": [0, 1, 0],
    "scenarios": [{"probability": 0.5, "factor": 0.8}, {"probability": 0.5, "factor": 1.2}],
    "catalogue": [[1, 2, 1]],
    "required_lot_types": [[1, 1, 1]],
}


def test_only_sizes_and_branches_are_needed():
    options = {"time_limit_seconds": 60, "relative_gap": 0, "method": "auto", "threads": 2}
    assert bare_order().model_dump(mode="json") == DEMAND | {"options": options}


def test_an_order_with_every_rule_comes_back_from_json_unchanged():
    order = full_order(**BUSINESS_RULES)
    assert order.model_dump(mode="json", exclude={"options"}) == DEMAND | RULES | BUSINESS_RULES
    assert lotsmith.Order.model_validate_json(order.model_dump_json()) == order


def test_a_whole_number_may_be_written_with_a_decimal_point():
    order = full_order(max_lot_types=2.0, multiplicities=[1.0], pieces_per_size={"max": [2.0, 2, 2]})
    assert [type(each) for each in (order.max_lot_types, *order.multiplicities, *order.pieces_per_size.max)] == [
        int
    ] * 5


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, 1e16, "2", True, None])
def test_demand_must_be_a_finite_number_from_zero_up(value):
    assert list(refusal(bare_order, branches=branches([1, value, 1]))) == ["/branches/0/demand/1"]


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"max_lot_type": 2}, "/max_lot_type", "Extra inputs"),
        ({"costs": {"overs": 2}}, "/costs/overs", "Extra inputs"),
        ({"sizes": []}, "/sizes", "at least 1"),
        ({"sizes": ["S", " ", "L"]}, "/sizes/1", "blank"),
        ({"sizes": ["S", "M", "S"]}, "/sizes/2", "'S' is listed twice"),
        ({"name": "a\0b"}, "/name", "NUL"),
        ({"branches": []}, "/branches", "at least 1"),
        ({"branches": branches([1, 1, 1], id=12)}, "/branches/0/id", "string"),
        ({"branches": branches([1, 1, 1], [2, 2, 2], id="a")}, "/branches/1/id", "'a' is listed twice"),
        ({"branches": branches([1, 1])}, "/branches/0/demand", "'b0' has 2 demand values, but there are 3 sizes"),
        ({"branches": branches([1, 1, 1], stock=[1])}, "/branches/0/stock", "1 stock values"),
        ({"max_lot_types": 0}, "/max_lot_types", "greater than or equal to 1"),
        ({"max_lot_types": 2.5}, "/max_lot_types", "integer"),
        ({"multiplicities": []}, "/multiplicities", "at least 1"),
        ({"multiplicities": [1, -1]}, "/multiplicities/1", "greater than or equal to 0"),
        ({"pieces_per_size": {"max": "two"}}, "/pieces_per_size/max", "a whole number"),
        ({"pieces_per_size": {"max": [2, 2]}}, "/pieces_per_size/max", "2 entries, but there are 3 sizes"),
        ({"pieces_per_size": {"min": [0, 3, 0], "max": 2}}, "/pieces_per_size", "for size 'M'"),
        ({"pieces_per_lot": {"min": 5, "max": 4}}, "/pieces_per_lot", "min (5) is above max (4)"),
        ({"pieces_per_lot": {"min": 7, "max": 9}}, "/pieces_per_lot", "lots of 0 to 6 pieces"),
        ({"pieces_per_lot": {"allowed": [8, 12]}}, "/pieces_per_lot", "No lot-type fits"),
        ({"pieces_per_lot": {"allowed": [4], "min": 3}}, "/pieces_per_lot", "not both"),
        ({"pieces_per_size": {"min": 2}}, "/pieces_per_lot", "at least 6 pieces"),
        ({"total_supply": {"min": 9, "max": 8}}, "/total_supply", "min (9) is above max (8)"),
        ({"costs": {"under": -1}}, "/costs/under", "greater than or equal to 0"),
        ({"presentation_minimum": [1]}, "/presentation_minimum", "3 sizes"),
        ({"scenarios": [{"probability": 0.9, "factor": 1}]}, "/scenarios", "add up to 0.9"),
        ({"catalogue": [[1, 1, 1], [1, 1]]}, "/catalogue/1", "3 sizes"),
        ({"required_lot_types": [[1, 1, 1], [1, 2, 1], [2, 2, 1]]}, "/required_lot_types", "max_lot_types is 2"),
        ({"what_if": {"current_lot_types": [[1]]}}, "/what_if/current_lot_types/0", "3 sizes"),
        ({"options": {"method": "fast"}}, "/options/method", "'auto' or 'reference'"),
        ({"options": {"time_limit_seconds": 0}}, "/options/time_limit_seconds", "greater than 0"),
        ({"options": {"relative_gap": 5}}, "/options/relative_gap", "less than or equal to 1"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(changes, pointer, cause):
    faults = refusal(full_order, **changes)
    assert list(faults) == [pointer]
    assert cause in faults[pointer]


def test_all_contradictions_are_reported_at_once_up_to_a_limit():
    faults = refusal(full_order, sizes=["S", "S", "L"], total_supply={"min": 2, "max": 1})
    assert list(faults) == ["/sizes/1", "/total_supply"]
    assert len(refusal(full_order, branches=branches(*[[1]] * 1000))) == MOST_FAULTS


def test_what_is_no_object_is_refused_as_a_whole():
    assert list(refusal(lotsmith.parse_order, [])) == [""]


def test_a_pointer_escapes_slashes_and_tildes():
    assert pointer_to(["a/b", 0, "~c"]) == "/a~1b/0/~0c"


@pytest.mark.parametrize("rule", ["catalogue", "required_lot_types"])
def test_listed_lot_types_make_up_for_rules_that_admit_none(rule):
    order = full_order(pieces_per_lot={"min": 7, "max": 9}, **{rule: [[1, 2, 1]]})
    assert lotsmith.review(order).applicable_lot_types == 1


@pytest.mark.parametrize("rule", BUSINESS_RULES)
def test_the_reference_method_refuses_business_rules_by_name(rule):
    cause = refusal(full_order, options={"method": "reference"}, **{rule: BUSINESS_RULES[rule]})["/options/method"]
    assert f"this order has {'stock' if rule == 'branches' else rule}. Use the method 'auto'" in cause


def test_the_reference_method_takes_rules_that_change_nothing():
    neutral = {
        "costs": {"over": 1},
        "presentation_minimum": [0, 0, 0],
        "branches": branches([1, 2, 1], stock=[0, 0, 0]),
    }
    assert full_order(options={"method": "reference"}, **neutral).options.method == "reference"


def test_the_reference_method_takes_its_own_derived_rules():
    order = bare_order(branches=branches([0, 0, 0], [4, 8, 4]), options={"method": "reference"})
    applied = lotsmith.prepare(order)
    assert 0 in applied.multiplicities
    assert lotsmith.parse_order(applied.model_dump(mode="json")) == applied
