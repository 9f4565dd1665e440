"""Orders for service tests, and a check of a plan that shares no code with the solver."""

import pytest

from benchmarks.service_orders import scattered_order


def small_order(**changes):
    """Two lot-types fit three branches exactly, but for half a piece in branch 0003: the optimum is 0.5."""
    return {
        "name": "Three shops",
        "sizes": ["S", "M", "L"],
        "branches": [
            {"id": "0001", "demand": [1, 2, 1]},
            {"id": "0002", "demand": [2, 4, 2]},
            {"id": "0003", "demand": [2, 1, 0.5]},
        ],
        "max_lot_types": 2,
        "multiplicities": [1, 2],
        "pieces_per_size": {"min": 0, "max": 2},
        "pieces_per_lot": {"min": 3, "max": 4},
        "total_supply": {"min": 14, "max": 17},
    } | changes


def hard_order(seconds=600):
    """Has a plan at once, and runs to its time limit."""
    return scattered_order() | {"options": {"time_limit_seconds": seconds, "threads": 1}}


def assert_valid_plan(order, result):
    pieces = {lot_type["id"]: lot_type["pieces"] for lot_type in result["lot_types"]}
    assert 1 <= len(pieces) <= order["max_lot_types"]
    for lot in pieces.values():
        assert order["pieces_per_size"]["min"] <= min(lot) <= max(lot) <= order["pieces_per_size"]["max"]
        assert order["pieces_per_lot"]["min"] <= sum(lot) <= order["pieces_per_lot"]["max"]
    cost = supply = 0
    for branch, assignment in zip(order["branches"], result["assignments"], strict=True):
        [delivery] = assignment["deliveries"] or [{"lot_type": next(iter(pieces)), "lots": 0}]
        assert assignment["branch"] == branch["id"]
        assert delivery["lots"] in order["multiplicities"]
        shelf = [delivery["lots"] * count for count in pieces[delivery["lot_type"]]]
        cost += sum(abs(have - want) for have, want in zip(shelf, branch["demand"], strict=True))
        supply += sum(shelf)
    assert order["total_supply"]["min"] <= supply <= order["total_supply"]["max"]
    assert result["objective"] == pytest.approx(cost)
    assert result["lower_bound"] <= result["objective"] + 1e-9
