"""What must hold of a result, checked in exact arithmetic against the order's JSON with none of the solver's code."""

from collections import Counter
from fractions import Fraction

import pytest

import lotsmith
from tests.solver.orders import each_size, lot_totals, with_options

# Far above the rounding of the oracles, and far below the 1e-6 that `optimal` allows.
NOISE = 1e-9


def solve(order, *, method="auto", threads=1, relative_gap=0, **callbacks):
    """Solve with a time limit that no loaded machine reaches."""
    options = {"method": method, "threads": threads, "relative_gap": relative_gap, "time_limit_seconds": 600}
    return lotsmith.solve(lotsmith.Order.model_validate(with_options(order, **options)), **callbacks)


def assert_solved(order, result, optimum):
    """The result proves the oracle's answer, where None stands for no plan."""
    assert result.status == ("infeasible" if optimum is None else "optimal"), order["name"]
    assert result.stop_reason == "completed", order["name"]
    assert_truthful(order, result, optimum)


def assert_truthful(order, result, optimum):
    """Whatever the result claims is true, however early its solve was stopped."""
    name = order["name"]
    if result.status in ("infeasible", "unknown"):
        assert result.message and result.objective is None and not result.assignments, name
    else:
        assert_plan_holds(order, result)
        assert optimum is not None and at_most(optimum, result.objective), name
    if result.status == "infeasible":
        assert optimum is None, name
    elif optimum is not None:
        assert at_most(result.lower_bound, optimum), name


def at_most(value, limit):
    return value <= limit + NOISE * max(1, limit)


def assert_plan_holds(order, result):
    """The plan keeps every rule, and its figures are its own."""
    name, pieces = order["name"], {each.id: each.pieces for each in result.lot_types}
    required = order.get("required_lot_types", [])
    assert len(set(map(tuple, pieces.values()))) == len(result.lot_types) <= order["max_lot_types"], name
    assert all(each in pieces.values() for each in required), name
    assert all(each.pieces in required or (each.lots and _offered(order, each.pieces)) for each in result.lot_types)
    assert [each.branch for each in result.assignments] == [branch["id"] for branch in order["branches"]], name

    lots, over, short = Counter(), Fraction(), Fraction()
    minimums = each_size(order, order.get("presentation_minimum", 0))
    for branch, assignment in zip(order["branches"], result.assignments, strict=True):
        assert len(assignment.deliveries) <= 1, name
        assert sum(delivery.lots for delivery in assignment.deliveries) in order["multiplicities"], name
        lots.update({delivery.lot_type: delivery.lots for delivery in assignment.deliveries})
        for size, held in enumerate(each_size(order, branch.get("stock", 0))):
            shelf = Fraction(held) + sum(each.lots * pieces[each.lot_type][size] for each in assignment.deliveries)
            assert shelf >= minimums[size], name
            for scenario in order.get("scenarios", [{"probability": 1, "factor": 1}]):
                wanted = Fraction(scenario["factor"]) * Fraction(branch["demand"][size])
                over += Fraction(scenario["probability"]) * max(shelf - wanted, 0)
                short += Fraction(scenario["probability"]) * max(wanted - shelf, 0)

    assert lots == Counter({each.id: each.lots for each in result.lot_types}), name
    assert result.total_supply == sum(count * sum(pieces[each]) for each, count in lots.items()), name
    assert order["total_supply"]["min"] <= result.total_supply <= order["total_supply"]["max"], name
    _assert_figures(order, result, float(over), float(short), lots.total())


def _offered(order, pieces):
    if "catalogue" in order:
        return pieces in order["catalogue"]
    low, high = (each_size(order, order["pieces_per_size"][end]) for end in ("min", "max"))
    return sum(pieces) in lot_totals(order) and all(a <= p <= b for a, p, b in zip(low, pieces, high, strict=True))


def _assert_figures(order, result, over, short, lots):
    def near(value):
        return pytest.approx(value, rel=NOISE, abs=NOISE)

    name, rates = order["name"], {"over": 1, "under": 1, "per_lot": 0, "per_lot_type": 0} | order.get("costs", {})
    parts = {
        "over": rates["over"] * over,
        "under": rates["under"] * short,
        "handling": rates["per_lot"] * lots,
        "lot_types": rates["per_lot_type"] * len(result.lot_types),
    }
    assert result.cost_breakdown.model_dump() == near(parts), name
    assert result.objective == near(sum(parts.values())), name
    assert (result.fit.pieces_over, result.fit.pieces_short) == near((over, short)), name
    assert sum(size.supply for size in result.fit.by_size) == result.total_supply, name
    slack = result.objective - result.lower_bound
    assert slack >= 0 and result.gap == near(slack / result.objective if result.objective else 0), name
    assert (result.status == "optimal") == (slack <= 1e-6 * max(1, result.objective)), name
