"""The best plan's cost and the bound, closing in on each other over time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.jobs.models import Event
from app.pages.charts.axis import Axis
from lotsmith import Progress

HEIGHT = 190
MOST_POINTS = 300

Point = tuple[float, float]


@dataclass(frozen=True)
class ProgressChart:
    time: Axis
    cost: Axis
    plan: list[Point]
    bound: list[Point]

    @property
    def between(self) -> list[Point]:
        """The outline of the gap, from the moment that both lines exist."""
        if not self.plan or not self.bound:
            return []
        begin = max(self.plan[0][0], self.bound[0][0])
        return [(max(x, begin), y) for x, y in (*self.plan, *reversed(self.bound))]


def progress_chart(events: Sequence[Event], now: Progress) -> ProgressChart | None:
    """Of the latest attempt, whose clock started from 0. None while there is nothing to draw."""
    restart = max((at for at, event in enumerate(events) if event.kind == "started"), default=0)
    history = events[restart:]
    moments: list[Progress] = [*history[:: 1 + len(history) // MOST_POINTS], *history[-1:], now]
    plan = [(each.elapsed_seconds, each.objective) for each in moments if each.objective is not None]
    bound = [(each.elapsed_seconds, each.lower_bound) for each in moments if each.lower_bound is not None]
    if not plan and not bound:
        return None
    end = max(each.elapsed_seconds for each in moments)
    time = Axis.over(0, max(end, 0.05), 0, 100)
    cost = Axis.over(*_range([cost for _, cost in plan], [cost for _, cost in bound]), HEIGHT, 8)
    chart = ProgressChart(time, cost, [], [])
    return replace(chart, plan=_steps(chart, plan), bound=_steps(chart, bound))


def _range(plan: list[float], bound: list[float]) -> tuple[float, float]:
    """Close enough around the latest values to show the gap; a wild first guess runs off the edge."""
    top, bottom = (plan or bound)[-1], (bound or plan)[-1]
    reach = max(3 * (top - bottom), 0.01 * top) if top - bottom > 1e-6 * top else 0.25 * top
    low, high = max(min(plan + bound), bottom - reach), min(max(plan + bound), top + reach)
    margin = 0.05 * (high - low) or 0.05 * high
    return max(0, low - margin), high + margin


def _steps(chart: ProgressChart, points: list[Point]) -> list[Point]:
    line: list[Point] = []
    for seconds, cost in points:
        x, y = chart.time.at(seconds), min(max(chart.cost.at(cost), -20), HEIGHT + 20)
        line += [(x, line[-1][1]), (x, y)] if line else [(x, y)]
    return line
