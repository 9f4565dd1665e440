"""A new order from an old one and some changes."""

import pytest

import lotsmith
from lotsmith.result import LotType, Outcome
from tests.library.orders import branches, full_order, refusal

KEPT = [[1, 2, 1], [1, 2, 0]]
PLAN = Outcome(status="optimal", lot_types=[LotType(id=str(pieces), pieces=pieces, lots=1) for pieces in KEPT])


def test_no_change_gives_the_same_order():
    assert lotsmith.revise(full_order(), {}) == full_order()


def test_changes_merge_into_rules_and_replace_lists():
    order = full_order(costs={"over": 2})
    revised = lotsmith.revise(order, {"costs": {"under": 3}, "total_supply": {"max": 20}, "multiplicities": [3]})
    assert revised == full_order(costs={"over": 2, "under": 3}, total_supply={"min": 10, "max": 20}, multiplicities=[3])
    assert order == full_order(costs={"over": 2})


def test_null_drops_a_rule_or_one_end_of_it():
    revised = lotsmith.revise(full_order(), {"max_lot_types": None, "total_supply": {"min": None}})
    assert revised == full_order(max_lot_types=None, total_supply={"max": 14})


def test_new_branches_drop_the_old_window_unless_the_changes_give_one():
    changes = {"branches": branches([5, 5, 5])}
    assert lotsmith.revise(full_order(), changes).total_supply is None
    window = {"total_supply": {"min": 12, "max": 18}}
    assert lotsmith.revise(full_order(), changes | window) == full_order(**changes, **window)


@pytest.mark.parametrize(("old", "new"), [({"min": 3, "max": 5}, {"allowed": [4]}), ({"allowed": [4]}, {"max": 5})])
def test_allowed_totals_and_a_range_of_totals_replace_each_other(old, new):
    assert lotsmith.revise(full_order(pieces_per_lot=old), {"pieces_per_lot": new}) == full_order(pieces_per_lot=new)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [({"colour": "red"}, "/colour"), ({"total_supply": {"min": 15}}, "/total_supply"), ({"sizes": None}, "/sizes")],
)
def test_a_revised_order_is_checked_like_any_other(changes, pointer):
    assert list(refusal(lotsmith.revise, full_order(), changes)) == [pointer]


def test_kept_lot_types_are_the_only_ones_and_all_required():
    order = full_order(max_lot_types=4, what_if={"sweep_up_to": 3})
    assert lotsmith.revise(order, {}, PLAN, keep_lot_types=True) == full_order(
        catalogue=KEPT, required_lot_types=KEPT, max_lot_types=2, pieces_per_size=None, pieces_per_lot=None
    )


@pytest.mark.parametrize("previous", [None, Outcome(status="infeasible")])
def test_lot_types_cannot_be_kept_without_a_plan(previous):
    assert list(refusal(lotsmith.revise, full_order(), {}, previous, keep_lot_types=True)) == ["/keep_lot_types"]


def test_lot_types_cannot_be_kept_for_other_sizes():
    changes = {"sizes": ["L", "M", "S"]}
    assert list(refusal(lotsmith.revise, full_order(), changes, PLAN, keep_lot_types=True)) == ["/sizes"]


def test_a_revised_order_shares_no_demand_with_the_old_one():
    order = full_order()
    lotsmith.revise(order, {}).branches[0].demand[0] += 1
    assert order == full_order()
