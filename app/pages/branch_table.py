"""One page of a plan's branches. Searching and sorting happen here, so the browser only ever holds a page."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, Field

from app.pages.plans import ShownPlan

Column = Literal["branch", "pack", "lots", "pieces", "demand", "over", "short", "off"]
TEXT_COLUMNS = ("branch", "pack")
SHADE_STEPS = (0.5, 1.5, 3)
"""A cell's shade deepens at these many pieces off. Under half a piece is as near as whole pieces get."""


class PlanQuery(BaseModel):
    packs: int | None = Field(default=None, ge=1)
    q: str = ""
    sort: Column = "off"
    reverse: bool = False
    page: int = Field(default=1, ge=1)
    rows: int = Field(default=25, ge=1, le=2000)

    @property
    def descending(self) -> bool:
        """Figures start with the largest, and names with the first."""
        return (self.sort in TEXT_COLUMNS) == self.reverse

    def but(self, **changes: Any) -> dict[str, Any]:
        """The query of another view of the table, which starts at its first page unless told."""
        return self.model_copy(update={"page": 1} | changes).model_dump(exclude_defaults=True)


@dataclass(frozen=True)
class Cell:
    pieces: int
    demand: float
    stock: float
    off: float

    @property
    def shade(self) -> str:
        depth = sum(abs(self.off) > step + 1e-9 for step in SHADE_STEPS)
        return f"{'over' if self.off > 0 else 'short'}-{depth}" if depth else ""


@dataclass(frozen=True)
class BranchTable:
    rows: list[dict[str, Any]]
    matches: int
    first: int
    page: int
    pages: int


def branch_table(plan: ShownPlan, query: PlanQuery) -> BranchTable:
    (over, short), demand, lines = plan.over_and_short, plan.arrays.expected_demand, plan.lines
    columns: dict[str, list[Any]] = {
        "branch": [line.branch for line in lines],
        "pack": [line.lot_type for line in lines],
        "lots": [line.lots for line in lines],
        "pieces": plan.delivered.sum(axis=1).tolist(),
        "demand": demand.sum(axis=1).tolist(),
        "over": over.sum(axis=1).tolist(),
        "short": short.sum(axis=1).tolist(),
        "off": np.round((over + short).sum(axis=1), 9).tolist(),
    }
    wanted, values = query.q.strip().casefold(), columns[query.sort]
    found = [row for row, line in enumerate(lines) if wanted in line.branch.casefold()]
    found.sort(
        key=(lambda row: _natural(values[row])) if query.sort == "branch" else values.__getitem__,
        reverse=query.descending,
    )
    pages = max(1, math.ceil(len(found) / query.rows))
    page = min(query.page, pages)
    start = (page - 1) * query.rows

    def shown(row: int) -> dict[str, Any]:
        by_size = (plan.delivered[row], demand[row], plan.arrays.stock[row], over[row] - short[row])
        cells = [Cell(*each) for each in zip(*(part.tolist() for part in by_size), strict=True)]
        return {name: column[row] for name, column in columns.items()} | {"cells": cells}

    return BranchTable([shown(row) for row in found[start : start + query.rows]], len(found), start + 1, page, pages)


def _natural(name: str) -> list[str | int]:
    """Branch 9 comes before branch 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]+)", name.casefold()))]
