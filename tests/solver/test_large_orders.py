"""Orders at the limits, far beyond any oracle: wide ones, 20 lot-types, and 100 multiplicities.

A plan is planted in each, so that its cost caps the optimum and with it every valid bound.
"""

import random

import pytest

from tests.solver.checks import assert_plan_holds, at_most, solve

SHAPES = {
    "30 sizes": (30, 3, 3, 30),
    "64 sizes": (64, 3, 2, 18),
    "20 lot-types": (6, 20, 3, 120),
    "100 multiplicities": (6, 4, 100, 60),
}


def planted_order(sizes, lot_types, multiplicities, branches):
    """Demand that lies close to the deliveries of a random plan, and the cost of that plan."""
    draw = random.Random(sizes)
    planted = [[draw.randint(0, 3) for _ in range(sizes)] for _ in range(lot_types)]
    rows, cost, supply = [], 0.0, 0
    for number in range(branches):
        lots = draw.randint(1, multiplicities)
        delivered = [lots * pieces for pieces in planted[number % lot_types]]
        demand = [round(abs(pieces + draw.gauss(0, 0.45)), 2) for pieces in delivered]
        rows.append({"id": str(number), "demand": demand})
        cost += sum(abs(wanted - pieces) for wanted, pieces in zip(demand, delivered, strict=True))
        supply += sum(delivered)
    order = {
        "name": "planted",
        "sizes": [str(size) for size in range(sizes)],
        "branches": rows,
        "max_lot_types": lot_types,
        "multiplicities": list(range(1, multiplicities + 1)),
        "pieces_per_size": {"min": 0, "max": 4},
        "pieces_per_lot": {"min": 1, "max": 3 * sizes},
        "total_supply": {"min": supply - 20, "max": supply + 20},
    }
    return order, cost


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_a_large_order_gets_a_good_plan_and_a_valid_bound(shape):
    order, planted_cost = planted_order(*shape)
    result = solve(order, relative_gap=0.1, threads=2)
    assert_plan_holds(order, result)
    assert result.gap <= 0.1
    assert at_most(result.lower_bound, planted_cost)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_the_reference_method_gets_through_its_first_master_on_a_large_order(shape):
    order, planted_cost = planted_order(*shape)
    phases = set()
    result = solve(
        order,
        method="reference",
        on_progress=lambda now: phases.add(now.phase),
        stop=lambda: "pricing" in phases or "restricted ILP" in phases,
    )
    assert_plan_holds(order, result)
    assert result.statistics.lp_solves >= 1
    assert at_most(result.lower_bound, planted_cost)


def test_the_count_of_lot_types_is_exact_beyond_64_bits():
    order, _ = planted_order(64, 1, 1, 1)
    result = solve(order | {"pieces_per_lot": {"min": 1, "max": 256}})
    assert result.statistics.applicable_lot_types == 5**64 - 1
    assert str(5**64 - 1) in result.model_dump_json()
