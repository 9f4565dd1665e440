"""Rules that an order leaves out are derived from its demand, and never against the rules that it gives."""

import random

import pytest

import lotsmith
from benchmarks.synthetic import synthetic_order
from tests.library.orders import RULES, bare_order, branches, full_order
from tests.solver.checks import assert_plan_holds, solve
from tests.solver.orders import KINDS, mixed_order, small_order


def partly_given(seed):
    """An order under any mix of business rules, with some of the paper's rules, or one end of them, left out."""
    order, draw = mixed_order(seed), random.Random(seed)
    for rule in RULES:
        if draw.random() < 0.4:
            order.pop(rule, None)
        elif isinstance(order.get(rule), dict) and draw.random() < 0.5:
            order[rule].pop(draw.choice(["min", "max"]), None)
    return order


def holds(applied, given):
    if isinstance(given, dict):
        return all(holds(applied[name], value) for name, value in given.items())
    return applied == given


def test_given_rules_stay_and_the_rest_make_a_valid_order_that_needs_no_more():
    for seed in range(300):
        given = partly_given(seed)
        applied = lotsmith.prepare(lotsmith.parse_order(given))
        data = applied.model_dump(mode="json")
        assert holds(data, given), given["name"]
        assert data["multiplicities"] and data["max_lot_types"] and set(data["total_supply"]) == {"min", "max"}
        assert lotsmith.prepare(lotsmith.parse_order(data)) == applied, given["name"]


def test_preparing_leaves_the_order_itself_alone():
    order = bare_order()
    assert lotsmith.prepare(order) != order == bare_order()


def test_a_complete_order_is_applied_as_it_is():
    assert lotsmith.prepare(full_order()) == full_order()


@pytest.mark.parametrize("kind", KINDS)
def test_demand_alone_always_has_a_plan(kind):
    for seed in range(3):
        order = {name: small_order(kind, seed)[name] for name in ("name", "sizes", "branches")}
        result = solve(order, relative_gap=0.5)
        assert_plan_holds(order | result.rules.model_dump(mode="json"), result)


def test_the_window_lies_within_five_percent_of_demand():
    demand = {name: synthetic_order("shape-3")[name] for name in ("sizes", "branches")}
    window = lotsmith.prepare(lotsmith.parse_order(demand)).total_supply
    assert (window.min, window.max) == pytest.approx((11_400, 12_600), abs=2)


@pytest.mark.parametrize("rule", [{"costs": {"under": 3}}, {"costs": {"per_lot": 1}}, {"presentation_minimum": 1}])
def test_the_window_stays_open_where_the_orders_own_rules_decide_the_supply(rule):
    applied = lotsmith.prepare(bare_order(**rule))
    most = len(applied.branches) * max(applied.multiplicities) * applied.pieces_per_lot.max
    assert (applied.total_supply.min, applied.total_supply.max) == (0, most)


def test_stock_lowers_the_derived_supply():
    rows = [[10, 20, 10]] * 10
    window = lotsmith.prepare(bare_order(branches=branches(*rows, stock=[5, 10, 5]))).total_supply
    assert window.min <= 200 <= window.max < 220


def test_a_branch_may_get_nothing_only_if_one_needs_next_to_nothing():
    assert 0 not in lotsmith.prepare(bare_order()).multiplicities
    assert 0 in lotsmith.prepare(bare_order(branches=branches([0, 0, 0], [4, 8, 4]))).multiplicities


def test_the_multiplicities_reach_the_largest_branch_within_the_limit():
    order = bare_order(branches=branches([2, 4, 2], [2, 4, 2], [20_000, 40_000, 20_000]))
    applied = lotsmith.prepare(order, lotsmith.Limits(max_multiplicities=12))
    assert len(applied.multiplicities) <= 12
    assert max(applied.multiplicities) * applied.pieces_per_lot.max >= 80_000


def test_there_is_room_for_all_required_lot_types():
    assert lotsmith.prepare(bare_order(required_lot_types=[[1, 1, n] for n in range(6)])).max_lot_types == 6


def test_a_catalogue_needs_no_rules_for_pieces():
    applied = lotsmith.prepare(bare_order(catalogue=[[1, 2, 1]]))
    assert (applied.pieces_per_size, applied.pieces_per_lot) == (None, None)
