"""The multiple-choice knapsack, solved exactly: find the supply price, then finish the open branches by DP."""

import math
from dataclasses import dataclass

import numpy as np

from lotsmith.solver.control import Control
from lotsmith.solver.kernels import knapsack as kernels
from lotsmith.solver.kernels.jit import ALLOWED_BELOW, Doubles, Doubles2, Ints

EXACT = math.inf
QUICK = 2e6


@dataclass(frozen=True)
class Choice:
    """One option per branch, each the cheapest at `price`."""

    price: float
    options: Ints
    priced_costs: Doubles
    cost: float
    supply: int


@dataclass(frozen=True)
class Packing:
    """The best options found below the cutoff, if any. No solution below the cutoff costs less than `bound`."""

    options: Ints | None
    cost: float
    bound: float
    relaxed: Choice


def narrowed(costs: Doubles2, supplies: Ints, window: tuple[int, int]) -> tuple[int, int]:
    """The window cut down to the range and the stride of the totals that can be reached; it may come out empty."""
    least, most, stride = kernels.reachable(costs, supplies)
    low, high, stride = max(window[0], least), min(window[1], most), stride or 1
    return low + (least - low) % stride, high - (high - least) % stride


def pack(
    costs: Doubles2, supplies: Ints, window: tuple[int, int], cutoff: float, work: float, control: Control
) -> Packing:
    """Choose an option per branch from `costs` (options, branches) with the supply inside `window`.

    The answer is optimal unless the DP needs more than `work` steps; `bound` then lies below the cost.
    """

    def choose(price: float) -> Choice:
        control.check()
        return Choice(price, *kernels.cheapest_options(costs, supplies, price))

    near, cutoff = choose(0.0), min(cutoff, ALLOWED_BELOW)
    if near.cost >= cutoff:
        return Packing(None, math.inf, math.inf, near)
    if window[0] <= near.supply <= window[1]:
        return Packing(near.options, near.cost, near.cost, near)
    low, high = narrowed(costs, supplies, window)
    if low > high:
        return Packing(None, math.inf, math.inf, near)
    sign, target = (1, low) if near.supply < low else (-1, high)

    far, price = None, sign * max(near.cost / max(near.supply, target), 1e-6)
    while True:
        tried = choose(price)
        noise = 1e-13 * (1 + tried.cost + abs(price) * (tried.supply + target))
        bound = tried.cost + price * (target - tried.supply) - noise
        if bound >= cutoff:
            return Packing(None, math.inf, math.inf, tried)
        # At the price where the lines of `near` and `far` cross, a choice that is no better proves both optimal.
        if far is not None and near.cost + price * (target - near.supply) <= bound + 3 * noise:
            break
        near, far = (tried, far) if sign * (target - tried.supply) > 0 else (near, tried)
        price = 4 * price if far is None else sign * abs((far.cost - near.cost) / (far.supply - near.supply))

    options = near.options.copy()
    supply = target - kernels.approach(supplies, options, far.options, target - near.supply)
    least, widest = kernels.cheapest_changes(costs, supplies, price, options, cutoff - bound)
    # Some optimum changes at most 3 * widest branches: among more, some changes cancel out and can be undone for free.
    reach = 4.0 * max(widest, abs(target - supply)) ** 2
    status, found = kernels.finish(
        costs, supplies, price, options, np.argsort(least, kind="stable"), least, low - supply, high - supply, reach,
        cutoff - bound, 100 * noise, work, control.halt,
    )  # fmt: skip
    control.check()
    cost = float(costs[options, np.arange(len(options))].sum()) if found else math.inf
    return Packing(options if found else None, cost, bound if status == kernels.GAVE_UP else cost, tried)
