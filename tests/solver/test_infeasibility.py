"""An order with no plan says which rules collide and what would mend it."""

import re

from tests.solver.checks import solve
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.orders import small_order

SHELVES = {
    "name": "shelves",
    "sizes": ["S", "M"],
    "branches": [
        {"id": "north", "demand": [2, 2], "stock": [2, 0]},
        {"id": "south", "demand": [2, 2], "stock": [0, 2]},
    ],
    "max_lot_types": 2,
    "multiplicities": [1],
    "pieces_per_size": {"min": 0, "max": 2},
    "pieces_per_lot": {"min": 2, "max": 2},
    "total_supply": {"min": 0, "max": 100},
    "presentation_minimum": 2,
}


def test_the_totals_offered_as_a_mend_are_the_nearest_that_have_a_plan():
    for seed in range(8):
        order = small_order("parity", seed)
        asked, message = order["total_supply"]["min"], solve(order).message
        below, above = map(int, re.search(r"nearest totals that can be reached: (\d+) and (\d+)", message).groups())
        windows = [(below, below), (below + 1, above - 1), (above, above)]
        optima = [exhaustive_optimum(order | {"total_supply": {"min": low, "max": high}}) for low, high in windows]
        assert below < asked < above
        assert [optimum is not None for optimum in optima] == [True, False, True]


def test_minimums_that_need_two_lot_types_collide_with_allowing_one():
    assert solve(SHELVES).objective == 0
    result = solve(SHELVES | {"max_lot_types": 1})
    assert result.status == "infeasible"
    assert "max_lot_types" in result.message and "presentation_minimum" in result.message


def test_a_branch_that_no_delivery_brings_up_to_the_minimum_is_named():
    result = solve(SHELVES | {"branches": [*SHELVES["branches"], {"id": "empty", "demand": [1, 1]}]})
    assert result.status == "infeasible"
    assert "'empty'" in result.message and "north" not in result.message


def test_minimums_that_overfill_the_window_collide_with_it():
    result = solve(SHELVES | {"pieces_per_lot": {"min": 1, "max": 2}, "total_supply": {"min": 0, "max": 3}})
    assert result.status == "infeasible"
    assert "total_supply" in result.message and "presentation_minimum" in result.message
