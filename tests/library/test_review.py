"""What is said of an order before it is solved."""

import pytest

import lotsmith
from benchmarks.synthetic import synthetic_order
from tests.library.orders import bare_order, branches, full_order
from tests.solver.orders import applicable_lot_types, mixed_order


@pytest.mark.parametrize(("number", "count"), [(1, 50), (2, 1211), (3, 1211), (4, 1290), (5, 1_159_533_584)])
def test_the_lot_types_of_the_papers_five_shapes_are_counted_as_in_its_table(number, count):
    assert lotsmith.review(lotsmith.parse_order(synthetic_order(f"shape-{number}"))).applicable_lot_types == count


def test_the_count_of_lot_types_is_that_of_listing_them():
    for seed in range(200):
        order = mixed_order(seed)
        assert lotsmith.review(lotsmith.parse_order(order)).applicable_lot_types == len(applicable_lot_types(order))


def test_a_sound_order_gets_its_applied_rules_and_no_warning():
    review = lotsmith.review(bare_order())
    assert (review.rules, review.total_demand, review.warnings) == (lotsmith.prepare(bare_order()).rules, 12, [])


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"total_supply": {"min": 21, "max": 30}}, "/total_supply", "these rules deliver from 6 to 20 pieces"),
        ({"total_supply": {"min": 0, "max": 5}}, "/total_supply", "No plan can meet the window of 0 to 5"),
        ({"total_supply": {"min": 18, "max": 20}}, "/total_supply", "far from the 12 needed"),
        ({"branches": branches([0, 0, 0])}, "/branches", "All demand is zero"),
        ({"branches": branches([1, 2, 1], [9, 9, 9])}, "/multiplicities", "well short of the demand of branch 'b1'"),
        ({"branches": branches([0, 1, 0], [3, 4, 3])}, "/multiplicities", "'b0'; consider allowing 0 lots"),
        ({"presentation_minimum": [5, 0, 0]}, "/presentation_minimum", "2 branches ('0012', '0013')"),
        ({"catalogue": [[1, 2, 1]]}, "/catalogue", "are not used"),
    ],
)
def test_a_doubtful_order_gets_a_warning_with_its_place(changes, pointer, words):
    warnings = lotsmith.review(full_order(**changes)).warnings
    assert [warning.pointer for warning in warnings if words in warning.detail] == [pointer]


def test_a_warning_names_five_branches_and_counts_the_rest():
    warnings = lotsmith.review(full_order(branches=branches(*[[9, 9, 9]] * 1200))).warnings
    assert any("1,200 branches ('b0', 'b1', 'b2', 'b3', 'b4', ...)" in warning.detail for warning in warnings)
