"""Both methods against exhaustive search and against the complete ILP in HiGHS, on the paper's problem."""

from functools import cache

import pytest

from benchmarks.complete_ilp import solve_complete_ilp
from benchmarks.synthetic import Shape, synthetic_order
from tests.solver.checks import assert_plan_holds, assert_solved, solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import KINDS, applicable_lot_types, small_order

SEEDS = range(12)


@cache
def cases(kind):
    orders = [small_order(kind, seed) for seed in SEEDS]
    return [(order, exhaustive_optimum(order)) for order in orders]


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_exhaustive_search(method, kind):
    for order, optimum in cases(kind):
        result = solve(order, method=method)
        assert_solved(order, result, optimum)
        assert result.statistics.applicable_lot_types == len(applicable_lot_types(order))


@pytest.mark.usefixtures("without_heuristics")
@pytest.mark.parametrize("kind", KINDS)
def test_the_proof_finds_the_optimum_from_a_poor_start(method, kind):
    for order, optimum in cases(kind):
        assert_solved(order, solve(order, method=method), optimum)


@cache
def beyond_exhaustive_search(seed):
    """16 scattered branches and 3 to 5 of 70 lot-types: up to 12 million sets."""
    shape = Shape(16, 4, 3 + seed % 3, (0, 2), (2, 6), (100 + seed, 100 + 2 * seed), multiplicities=2, scatter=0.7)
    order = synthetic_order(f"scattered {seed}", shape, seed)
    return order, solve_complete_ilp(order)


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_the_complete_ilp(method, seed):
    order, answer = beyond_exhaustive_search(seed)
    result = solve(order, method=method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(answer.objective, rel=1e-6))
    assert result.statistics.complete_ilp.model_dump() == {"variables": answer.variables, "rows": answer.rows}
    assert_plan_holds(order, result)


def test_the_cases_hold_real_integrality_gaps():
    gaps = [1 - solve_complete_ilp(order, relaxed=True).objective / best for order, best in cases("integrality gap")]
    assert sum(gap > 0.005 for gap in gaps) >= 3


def test_the_cases_hold_windows_that_only_parity_rules_out():
    for order, optimum in cases("parity"):
        assert optimum is None
        assert solve_complete_ilp(order, relaxed=True).objective is not None


def test_the_cases_hold_single_totals_that_can_and_cannot_be_met():
    assert {optimum is None for _, optimum in cases("single total")} == {True, False}


def test_the_cases_reach_every_part_of_the_method(method):
    parts = ["lp_solves", "pricing_steps", "cover_cuts", "cp_sat_solves"] + ["branch_nodes"] * (method == "auto")
    results = [solve(order, method=method) for order, _ in cases("integrality gap") + cases("far window")]
    # CP-SAT also settles feasibility; only a solve that went on to an LP shows the restricted ILP at work.
    counts = [result.statistics for result in results if result.statistics.lp_solves]
    assert [part for part in parts if not any(getattr(each, part) for each in counts)] == []
