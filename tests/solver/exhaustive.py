"""The optimum by exhaustive search over all sets of lot-types. It shares no code with the solver."""

import math
from itertools import combinations

import numpy as np

from tests.solver.orders import applicable_lot_types, each_size


def delivery_costs(order, lot_types):
    """The cost of each delivery, infinite where it is not allowed: (lot-types, multiplicities, branches)."""
    rates = {"over": 1, "under": 1, "per_lot": 0} | order.get("costs", {})
    lots = np.array(sorted(set(order["multiplicities"])))
    demand = np.array([branch["demand"] for branch in order["branches"]], float)
    stock = np.array([each_size(order, branch.get("stock", 0)) for branch in order["branches"]], float)
    shelves = np.array(lot_types)[:, None, None, :] * lots[:, None, None] + stock
    costs = np.where((shelves >= order.get("presentation_minimum", 0)).all(axis=3), 0.0, math.inf)
    for scenario in order.get("scenarios", [{"probability": 1, "factor": 1}]):
        excess = shelves - scenario["factor"] * demand
        costs += scenario["probability"] * (excess * np.where(excess > 0, rates["over"], -rates["under"])).sum(axis=3)
    return costs + rates["per_lot"] * lots[:, None]


def exhaustive_optimum(order):
    """The least cost of any plan, or None if there is no plan."""
    lot_types = applicable_lot_types(order)
    required = len(set(map(tuple, order.get("required_lot_types", []))))
    charge, lots = order.get("costs", {}).get("per_lot_type", 0), sorted(set(order["multiplicities"]))
    costs, supplies = delivery_costs(order, lot_types), np.outer(np.sum(lot_types, axis=1), lots)
    best = math.inf
    if not required and lots[0] == 0 and order["total_supply"]["min"] == 0:
        best = costs[0, 0].sum()
    for count in range(max(1, required), min(order["max_lot_types"], len(lot_types)) + 1):
        free = combinations(range(required, len(lot_types)), count - required)
        sets = np.array([(*range(required), *chosen) for chosen in free])
        # Without the window each branch takes its cheapest delivery, and the window only adds to that cost.
        windowless = costs.min(axis=1)[sets].min(axis=1).sum(axis=1) + charge * count
        for row in np.argsort(windowless):
            if windowless[row] >= best:
                break
            chosen = sets[row]
            best = min(best, _within_window(order, np.vstack(costs[chosen]), supplies[chosen].ravel()) + charge * count)
    return None if math.isinf(best) else float(best)


def _within_window(order, costs, supplies):
    """The least cost of one option per branch, from `costs` (options, branches), by a table over all total supplies."""
    low, high = order["total_supply"]["min"], min(order["total_supply"]["max"], costs.shape[1] * supplies.max())
    before = np.maximum(np.arange(high + 1) - supplies[:, None], -1)
    cheapest = np.full(high + 2, math.inf)
    cheapest[0] = 0
    for options in costs.T:
        cheapest[:-1] = (cheapest[before] + options[:, None]).min(axis=0)
    return cheapest[low:].min(initial=math.inf)
