"""Cost against the number of lot-types."""

from dataclasses import dataclass

from app.pages.charts.axis import Axis
from lotsmith.result import Sweep, SweepPoint


@dataclass(frozen=True)
class Mark:
    """`saved` is what the point costs less than the one before it."""

    point: SweepPoint
    x: float
    y: float | None
    saved: float | None


@dataclass(frozen=True)
class SweepChart:
    cost: Axis
    marks: list[Mark]
    floor: float | None

    @property
    def line(self) -> list[tuple[float, float]]:
        return [(mark.x, mark.y) for mark in self.marks if mark.y is not None]


def sweep_chart(sweep: Sweep) -> SweepChart:
    costs = [point.objective for point in sweep.points]
    axis = Axis.over(0, max([sweep.floor or 0, *(cost or 0 for cost in costs)]), 210, 12)
    marks = [
        Mark(
            point,
            x=round(100 * (at + 0.5) / len(costs), 2),
            y=None if cost is None else axis.at(cost),
            saved=None if cost is None or before is None else before - cost,
        )
        for at, (point, before, cost) in enumerate(zip(sweep.points, [None, *costs], costs, strict=False))
    ]
    return SweepChart(axis, marks, sweep.floor)
