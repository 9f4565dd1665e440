"""The bundled example: a synthetic forecast for one shirt in a chain of 120 branches."""

import math
import random

from lotsmith.order import Branch, Order

SIZES = ["XS", "S", "M", "L", "XL", "XXL"]
BRANCHES = 120
# The share of branches, and where their size curve peaks: city centres sell smaller sizes than country towns.
CATCHMENTS = [(0.3, 1.75), (0.45, 2.45), (0.25, 3.15)]


def example_order() -> Order:
    """The example with its rules, the same on every call."""
    branches = _branches()
    demand = sum(sum(branch.demand) for branch in branches)
    return Order.model_validate(
        {
            "name": "Linen shirt (synthetic example)",
            "sizes": SIZES,
            "branches": branches,
            "max_lot_types": 4,
            "multiplicities": list(range(1, 9)),
            "pieces_per_size": {"min": 0, "max": 4},
            "pieces_per_lot": {"min": 6, "max": 14},
            "total_supply": {"min": int(round(0.97 * demand, -1)), "max": int(round(1.03 * demand, -1))},
        }
    )


def example_table() -> bytes:
    """The example's demand as a CSV file."""
    rows = [["branch", *SIZES], *([branch.id, *(f"{value:g}" for value in branch.demand)] for branch in _branches())]
    return "".join(",".join(row) + "\n" for row in rows).encode()


def _branches() -> list[Branch]:
    draw = random.Random(7)
    shares, peaks = zip(*CATCHMENTS, strict=True)
    branches = []
    for number in range(1, BRANCHES + 1):
        volume = min(100.0, max(9.0, draw.lognormvariate(3.45, 0.45)))
        peak = draw.choices(peaks, shares)[0] + draw.gauss(0, 0.1)
        curve = [math.exp(-(((size - peak) / 1.4) ** 2) / 2) * draw.uniform(0.93, 1.07) for size in range(len(SIZES))]
        branches.append(Branch(id=f"{number:04}", demand=[round(volume * share / sum(curve), 1) for share in curve]))
    return branches
