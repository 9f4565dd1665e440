"""The reference method's own parts, and its second opinion on orders too large for an oracle."""

import numpy as np
import pytest

from benchmarks.synthetic import Shape, synthetic_order
from lotsmith.solver.reference import loop, restricted_ilp
from lotsmith.solver.reference.best_fits import best_fits
from tests.solver.checks import assert_plan_holds, assert_solved, assert_truthful, solve
from tests.solver.exhaustive import delivery_costs, exhaustive_optimum
from tests.solver.orders import KINDS, applicable_lot_types, small_order
from tests.solver.searches import new_search


@pytest.mark.parametrize("kind", KINDS)
def test_the_three_best_lot_types_are_those_of_full_enumeration(kind):
    for seed in range(6):
        order = small_order(kind, seed, ["limits_by_size", "allowed_totals"][: seed % 3])
        search, lot_types = new_search(order), applicable_lot_types(order)
        costs = delivery_costs(order, lot_types).min(axis=1)[:, search.problem.positions]
        branches, fits = best_fits(search, 3)
        for branch, own in enumerate(costs.T):
            rows = {lot_types.index(tuple(pieces)) for pieces in fits[np.equal(branches, branch)].tolist()}
            assert sorted(own[list(rows)]) == pytest.approx(sorted(own)[:3], rel=1e-14, abs=1e-12), order["name"]


def test_the_first_lp_has_the_papers_rows_and_columns():
    """Each branch's three best lot-types, one of them the start plan's, at 1 or 2 lots of the 1, 2 and 4 allowed."""
    order = {
        "sizes": ["one size"],
        "branches": [{"id": "a", "demand": [10.75]}, {"id": "b", "demand": [12.25]}, {"id": "c", "demand": [12]}],
        "max_lot_types": 1,
        "multiplicities": [1, 2, 4],
        "pieces_per_size": {"min": 9, "max": 14},
        "pieces_per_lot": {"min": 9, "max": 14},
        "total_supply": {"min": 0, "max": 100},
    }
    first = solve(order, method="reference").statistics.first_lp
    pairs, lot_types = 3 * 3, len([10, 11, 12, 13])
    assert (first.variables, first.rows) == (2 * pairs + lot_types, 3 + 3 + pairs)


@pytest.mark.usefixtures("without_heuristics")
def test_the_survivors_end_the_loop_when_no_cut_is_tried(monkeypatch):
    monkeypatch.setattr(loop, "EPSILON", 2.0)
    monkeypatch.setattr(loop, "MOST_WIDENED_CUTS", 0)
    ended_by_survivors = 0
    for seed in range(5):
        order = small_order("integrality gap", seed)
        result = solve(order, method="reference")
        assert_solved(order, result, exhaustive_optimum(order))
        ended_by_survivors += result.statistics.cp_sat_solves > result.statistics.cover_cuts == 0
    assert ended_by_survivors >= 2


@pytest.mark.usefixtures("without_heuristics")
def test_a_restricted_ilp_too_large_to_solve_gives_no_cut_and_no_proof(monkeypatch):
    monkeypatch.setattr(restricted_ilp, "MOST_BOOLEANS", 0)
    order = small_order("integrality gap", 0)
    result = solve(order, method="reference")
    assert (result.status, result.stop_reason, result.statistics.cover_cuts) == ("feasible", "memory_limit", 0)
    assert_truthful(order, result, exhaustive_optimum(order))


@pytest.mark.parametrize("seed", range(3))
def test_both_methods_prove_the_same_optimum_among_a_million_lot_types(seed):
    order = synthetic_order("second opinion", Shape(30, 9, 3, (0, 4), (9, 22), (600, 630), scatter=0.2), seed)
    auto, reference = solve(order), solve(order, method="reference")
    assert auto.statistics.applicable_lot_types > 10**6
    assert (reference.status, reference.objective) == ("optimal", auto.objective)
    assert auto.status == "optimal"
    assert_plan_holds(order, reference)
    assert reference.statistics.last_lp.rows > reference.statistics.first_lp.rows
