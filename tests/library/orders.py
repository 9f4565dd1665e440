"""A tiny order to change, and how to read a refusal."""

import pytest

import lotsmith

DEMAND = {
    "sizes": ["S", "M", "L"],
    "branches": [{"id": "0012", "demand": [1, 2, 1]}, {"id": "0013", "demand": [2, 4.5, 1.5]}],
}
RULES = {
    "max_lot_types": 2,
    "multiplicities": [1, 2],
    "pieces_per_size": {"min": 0, "max": 2},
    "pieces_per_lot": {"min": 3, "max": 5},
    "total_supply": {"min": 10, "max": 14},
}


def bare_order(**changes):
    return lotsmith.parse_order(DEMAND | changes)


def full_order(**changes):
    return lotsmith.parse_order(DEMAND | RULES | changes)


def branches(*rows, **fields):
    return [{"id": f"b{number}", "demand": row} | fields for number, row in enumerate(rows)]


def refusal(action, *arguments, **options):
    """The causes for which `action` refuses, by their pointers."""
    with pytest.raises(lotsmith.InputError) as refused:
        action(*arguments, **options)
    return {fault.pointer: fault.detail for fault in refused.value.faults}
