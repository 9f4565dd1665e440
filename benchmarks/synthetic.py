"""Seeded synthetic orders: a log-normal volume for each branch, times its own draw around a bell-shaped size curve.

The first five have the dimensions of Table 1 in Kießling, Kurz and Rambau, "An exact column-generation approach for
the lot-type design problem". The paper's demand is not public, so theirs is synthetic like all the rest.
"""

import math
import random
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Shape:
    """The pairs are a least and a most. `scatter` is about the relative error of a branch's share of an average
    size; `spread` is the standard deviation of the logarithm of its volume.
    """

    branches: int
    sizes: int
    max_lot_types: int
    per_size: tuple[int, int]
    per_lot: tuple[int, int]
    window: tuple[int, int]
    multiplicities: int = 3
    scatter: float = 0.15
    spread: float = 0.35


FOUR_SIZES = Shape(1303, 4, 5, (0, 5), (3, 15), (11_900, 12_100))
TWELVE_SIZES = Shape(682, 12, 5, (0, 5), (12, 30), (15_500, 16_200))

SUITE = {
    "shape-1": Shape(10, 4, 3, (0, 2), (4, 8), (54, 66)),
    "shape-2": Shape(10, 4, 5, (0, 5), (3, 15), (54, 66)),
    "shape-3": FOUR_SIZES,
    "shape-4": Shape(1328, 7, 4, (1, 3), (7, 14), (9702, 9898)),
    "shape-5": TWELVE_SIZES,
    "shape-3-noisy": replace(FOUR_SIZES, scatter=0.35),
    "shape-3-times-10": replace(FOUR_SIZES, branches=13_030, window=(119_000, 121_000)),
    "shape-5-noisy": replace(TWELVE_SIZES, scatter=0.45),
    "30-sizes": Shape(200, 30, 4, (0, 4), (20, 60), (11_700, 12_300)),
    "64-sizes": Shape(100, 64, 3, (0, 4), (40, 120), (11_700, 12_300)),
    "20-lot-types": Shape(500, 6, 20, (0, 5), (6, 20), (9800, 10_200)),
    "100-multiplicities": Shape(200, 6, 4, (0, 5), (6, 18), (58_800, 61_200), multiplicities=100, spread=0.6),
}


def synthetic_order(name: str, shape: Shape | None = None, seed: int = 0) -> dict[str, Any]:
    """The order's JSON, with every rule given and with demand that sums to about the middle of the window."""
    shape, draw = shape or SUITE[name], random.Random(seed)
    bell = [math.exp(-2 * ((2 * size + 1) / shape.sizes - 1.05) ** 2) for size in range(shape.sizes)]
    volumes = [draw.lognormvariate(0, shape.spread) for _ in range(shape.branches)]
    scale, branches = sum(shape.window) / 2 / sum(volumes), []
    for number, volume in enumerate(volumes, 1):
        curve = [draw.gammavariate(height * shape.sizes / sum(bell) / shape.scatter**2, 1) for height in bell]
        demand = [round(scale * volume * share / sum(curve), 2) for share in curve]
        branches.append({"id": f"{number:05}", "demand": demand})
    ranges = {"pieces_per_size": shape.per_size, "pieces_per_lot": shape.per_lot, "total_supply": shape.window}
    return {
        "name": f"{name} (synthetic)",
        "sizes": [f"size {size}" for size in range(1, shape.sizes + 1)],
        "branches": branches,
        "max_lot_types": shape.max_lot_types,
        "multiplicities": list(range(1, shape.multiplicities + 1)),
    } | {rule: {"min": least, "max": most} for rule, (least, most) in ranges.items()}
