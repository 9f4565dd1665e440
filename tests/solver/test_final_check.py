"""Each plan is checked against its order before it is returned: a solver gone wrong raises, and claims nothing."""

from dataclasses import replace

import numpy as np
import pytest

from lotsmith.solver.methods import METHODS
from lotsmith.solver.outcome import BrokenPlan
from lotsmith.solver.plan import make_plan
from tests.solver.checks import solve

ORDER = {
    "sizes": ["S", "M"],
    "branches": [{"id": "a", "demand": [1, 2]}, {"id": "b", "demand": [2, 0.5]}, {"id": "c", "demand": [3, 3]}],
    "max_lot_types": 2,
    "multiplicities": [1],
    "pieces_per_size": {"min": 0, "max": 3},
    "pieces_per_lot": {"min": 2, "max": 4},
    "total_supply": {"min": 7, "max": 12},
}


def solve_with_a_faulty_method(monkeypatch, spoil):
    monkeypatch.setitem(METHODS, "auto", lambda search, *_: spoil(search))
    return solve(ORDER)


@pytest.mark.parametrize(
    ("lot_types", "rule"),
    [
        ([[1, 2], [2, 1], [2, 2]], "max_lot_types"),
        ([[1, 2], [1, 2], [3, 3]], "the rules for lot-types"),
        ([[1, 1], [1, 1], [1, 1]], "total_supply"),
    ],
)
def test_a_plan_that_breaks_a_rule_is_not_returned(monkeypatch, lot_types, rule):
    def spoil(search):
        search.plan = make_plan(search.problem, np.array(lot_types, np.int16), np.arange(3), np.zeros(3, np.int64))

    with pytest.raises(BrokenPlan, match=f"breaks {rule}$"):
        solve_with_a_faulty_method(monkeypatch, spoil)


def test_a_plan_with_a_wrong_cost_is_not_returned(monkeypatch):
    def spoil(search):
        search.plan = replace(search.plan, cost=search.cost - 0.01)

    with pytest.raises(BrokenPlan, match="The plan costs"):
        solve_with_a_faulty_method(monkeypatch, spoil)


def test_a_bound_above_the_plan_is_not_returned(monkeypatch):
    def spoil(search):
        search.bound = search.cost + 0.01

    with pytest.raises(BrokenPlan, match="a bound of"):
        solve_with_a_faulty_method(monkeypatch, spoil)
