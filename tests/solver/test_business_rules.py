"""The default method against exhaustive search, under each business rule, each pair of them, and any mix."""

from itertools import combinations

import pytest

from tests.solver.checks import assert_solved, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import RULES, mixed_order, small_order


def assert_exact(order, method="auto"):
    """Returns whether the order has a plan."""
    optimum = exhaustive_optimum(order)
    assert_solved(order, solve(order, method=method), optimum)
    return optimum is not None


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_solved_exactly(rule):
    assert sum(assert_exact(small_order("plain", seed, [rule])) for seed in range(10)) >= 5


def test_each_pair_of_rules_is_solved_exactly():
    pairs = enumerate(combinations(RULES, 2))
    assert sum(assert_exact(small_order("plain", seed, rules)) for seed, rules in pairs) >= 50


def test_all_rules_at_once_are_solved_exactly():
    assert sum(assert_exact(small_order("plain", seed, RULES)) for seed in range(30)) >= 15


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_any_mix_of_rules_is_solved_exactly(first):
    assert 25 <= sum(assert_exact(mixed_order(seed)) for seed in range(first, first + 50)) < 50


@pytest.mark.usefixtures("without_heuristics")
@pytest.mark.parametrize("first", range(300, 500, 50))
def test_the_proof_finds_the_optimum_of_any_mix_from_a_poor_start(first):
    assert 25 <= sum(assert_exact(mixed_order(seed)) for seed in range(first, first + 50)) < 50


@pytest.mark.parametrize("rule", ["limits_by_size", "allowed_totals", "no_delivery"])
def test_the_reference_method_takes_rules_that_only_describe_lot_types_and_multiplicities(rule):
    assert sum(assert_exact(small_order("plain", seed, [rule]), "reference") for seed in range(10)) >= 5
