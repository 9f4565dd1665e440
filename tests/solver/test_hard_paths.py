"""What only hard orders reach, forced on small ones so that exhaustive search can check it."""

from collections import Counter

import pytest

from lotsmith.solver import node, pricing, root, stages, tree
from tests.solver.checks import assert_solved, at_most, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import mixed_order, small_order

pytestmark = pytest.mark.usefixtures("without_heuristics")


def assert_exact(proven_bounds, seeds):
    for seed in seeds:
        shape = {"branches": (6, 12)}
        for order in (mixed_order(seed, **shape), small_order("integrality gap", seed, **shape)):
            proven_bounds.clear()
            optimum = exhaustive_optimum(order)
            assert_solved(order, solve(order, threads=2), optimum)
            assert optimum is None or at_most(max(proven_bounds), optimum), order["name"]


@pytest.fixture
def count_calls(monkeypatch):
    calls = Counter()

    def watch(module, name):
        function = getattr(module, name)

        def counted(*arguments, **named):
            calls[name] += 1
            return function(*arguments, **named)

        monkeypatch.setattr(module, name, counted)
        return calls

    return watch


@pytest.mark.parametrize("most_listed", [4, 1000])
def test_stages_lose_no_plan(monkeypatch, proven_bounds, count_calls, most_listed):
    monkeypatch.setattr(root, "QUICK_VECTORS", 0)
    monkeypatch.setattr(stages, "FIRST_REACH", 0.03)
    monkeypatch.setattr(stages, "MOST_LISTED", most_listed)
    calls = count_calls(node, "next_reach")
    assert_exact(proven_bounds, range(25))
    assert calls["next_reach"] >= 10


def test_groups_of_sizes_give_valid_bounds_and_regions_need_no_lists(monkeypatch, proven_bounds, count_calls):
    for module, name in ((root, "QUICK_VECTORS"), (root, "STAGE_VECTORS"), (tree, "LISTING_VECTORS")):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(root, "GROUP_SIZES", (1, 2, 3))
    monkeypatch.setattr(root, "MANY_BRANCHES", 0)
    calls = count_calls(root, "bound_by_groups")
    assert_exact(proven_bounds, range(25, 50))
    assert calls["bound_by_groups"] >= 20


def test_a_search_past_its_memory_budget_is_still_exact(monkeypatch, proven_bounds, count_calls):
    monkeypatch.setattr(tree, "OPEN_NODE_BYTES", 0)
    monkeypatch.setattr(tree, "ENUMERATED_SETS", 1)
    monkeypatch.setattr(pricing, "SERIAL_VECTORS", 0)
    calls = count_calls(tree, "branch")
    assert_exact(proven_bounds, range(50, 75))
    assert calls["branch"] >= 30


def test_the_means_for_stalled_nodes_are_exact(monkeypatch, proven_bounds, count_calls):
    for name, value in {"STALLS": 0, "STALLED_SETS": 1, "ENUMERATED_SETS": 1}.items():
        monkeypatch.setattr(tree, name, value)
    monkeypatch.setattr("lotsmith.solver.closing.CORE_BOOLEANS", 20)
    count_calls(tree, "solve_core")
    calls = count_calls(tree, "totals_rule_out")
    assert_exact(proven_bounds, range(75, 100))
    assert calls["totals_rule_out"] >= 10 and calls["solve_core"] >= 10


def test_an_order_is_solved_in_which_only_a_required_lot_type_meets_the_minimum():
    order = {
        "name": "only the required one fits",
        "sizes": ["S", "M"],
        "branches": [{"id": "a", "demand": [2, 2]}],
        "max_lot_types": 2,
        "multiplicities": [1],
        "pieces_per_size": {"min": 0, "max": 1},
        "pieces_per_lot": {"min": 1, "max": 2},
        "total_supply": {"min": 0, "max": 9},
        "presentation_minimum": 2,
        "required_lot_types": [[3, 2]],
    }
    assert_solved(order, solve(order), 1.0)
