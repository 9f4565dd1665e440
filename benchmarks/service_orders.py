"""Seeded synthetic orders for the service benchmark and the tests."""

import random
from collections.abc import Sequence
from typing import Any


def ordinary_order(branches: int, seed: int = 1) -> dict[str, Any]:
    """Four sizes around one curve. With 1,303 branches it has the shape of the third instance in the paper."""
    return {
        "name": f"Synthetic, {branches:,} branches",
        **_demand(branches, curve=[9, 21, 21, 9], volumes=(4, 14), slack=0.02, seed=seed),
        "max_lot_types": min(5, 1 + branches // 8),
        "multiplicities": [1, 2, 3],
        "pieces_per_size": {"min": 0, "max": 5},
        "pieces_per_lot": {"min": 3, "max": 15},
    }


def scattered_order() -> dict[str, Any]:
    """Size curves so scattered that the solver finds plans at once, but no proof."""
    return {
        "name": "Scattered curves",
        **_demand(700, curve=[1.2] * 22, volumes=(25, 150), slack=0.05, seed=1),
        "max_lot_types": 10,
        "multiplicities": [1, 2, 3, 4],
        "pieces_per_size": {"min": 0, "max": 5},
        "pieces_per_lot": {"min": 20, "max": 50},
    }


def _demand(
    branches: int, curve: Sequence[float], volumes: tuple[float, float], slack: float, seed: int
) -> dict[str, Any]:
    """Each branch's size curve is a Dirichlet draw with the parameters `curve`."""
    draw, rows = random.Random(seed), []
    for _ in range(branches):
        shares, volume = [draw.gammavariate(weight, 1) for weight in curve], draw.uniform(*volumes)
        rows.append([round(volume * share / sum(shares), 2) for share in shares])
    total = sum(map(sum, rows))
    return {
        "sizes": [str(size) for size in range(len(curve))],
        "branches": [{"id": f"B{number}", "demand": row} for number, row in enumerate(rows)],
        "total_supply": {"min": int((1 - slack) * total), "max": int((1 + slack) * total) + 1},
    }
