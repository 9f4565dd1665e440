"""Bars by size, each with a mark at the demand that it is meant to meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.pages.charts.axis import Axis
from lotsmith.result import Fit, LotType

LONGEST_LABEL = 10
MOST_BLOCKS = 12
PHONE_WIDTH = 300


@dataclass(frozen=True)
class Bar:
    size: str
    label: str
    middle: float
    value: int
    stock: float
    top: float
    stock_top: float
    demand: float | None
    demand_at: float | None


@dataclass(frozen=True)
class SizeChart:
    """`least_width` is in pixels: any narrower, and the labels would touch. `seams` divide a bar into its pieces."""

    bars: list[Bar]
    axis: Axis
    bar_width: float
    least_width: int
    seams: list[float]

    @property
    def fits_upright(self) -> bool:
        """Too wide for a phone as it is, but not with the labels turned."""
        short = all(bar.value < 10 and len(bar.label) <= 6 for bar in self.bars)
        return short and self.least_width > PHONE_WIDTH >= 11 * len(self.bars)

    @property
    def curve(self) -> list[tuple[float, float]]:
        return [(bar.middle, bar.demand_at) for bar in self.bars if bar.demand_at is not None]


def pack_charts(
    sizes: Sequence[str], lot_types: Sequence[LotType], wanted: dict[str, list[float]], most: int = 0
) -> list[SizeChart]:
    """One chart per lot-type, all on one scale, which reaches at least `most` pieces."""
    tallest = max([1, most, *(max(each.pieces) for each in lot_types)])
    highest = max([tallest, *(min(max(curve), 2 * tallest) for curve in wanted.values())])
    axis = Axis(0, highest, 1, min(104, 8 + round(26 * highest)), 8)
    seams = [axis.at(count) for count in range(1, tallest)] if highest <= MOST_BLOCKS else []
    no_stock = [0.0] * len(sizes)
    return [
        _chart(sizes, each.pieces, no_stock, wanted.get(each.id), axis, len(str(tallest)), seams) for each in lot_types
    ]


def supply_chart(fit: Fit) -> SizeChart:
    rows = fit.by_size
    highest = max(max(row.demand, row.stock + row.supply) for row in rows)
    supply, stock, demand = [row.supply for row in rows], [row.stock for row in rows], [row.demand for row in rows]
    axis = Axis.over(0, highest, 170, 8)
    chart = _chart([row.size for row in rows], supply, stock, demand, axis, max(4, len(f"{highest:,.0f}")), [])
    return replace(chart, bar_width=min(chart.bar_width, 9))


def _chart(
    sizes: Sequence[str],
    values: Sequence[int],
    stock: Sequence[float],
    demand: Sequence[float] | None,
    axis: Axis,
    digits: int,
    seams: list[float],
) -> SizeChart:
    slot = 100 / len(sizes)
    bars = [
        Bar(
            size=size,
            label=size if len(size) <= LONGEST_LABEL else size[: LONGEST_LABEL - 1] + "…",
            middle=round(slot * (at + 0.5), 3),
            value=values[at],
            stock=stock[at],
            top=axis.at(stock[at] + values[at]),
            stock_top=axis.at(stock[at]),
            demand=demand[at] if demand else None,
            demand_at=axis.at(min(demand[at], axis.high)) if demand else None,
        )
        for at, size in enumerate(sizes)
    ]
    letters = max(digits, *(len(bar.label) for bar in bars))
    return SizeChart(bars, axis, round(min(0.62 * slot, 14), 3), len(sizes) * (7 * letters + 6), seams)
