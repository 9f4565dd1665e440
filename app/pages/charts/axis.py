"""A linear axis with round ticks."""

import math
from dataclasses import dataclass
from typing import Self

from lotsmith.wording import amount


@dataclass(frozen=True)
class Axis:
    """Maps `low` to `start` and `high` to `end`."""

    low: float
    high: float
    step: float
    start: float
    end: float

    @classmethod
    def over(cls, low: float, high: float, start: float, end: float) -> Self:
        """The axis that holds `low` to `high` and begins and ends on a tick."""
        span = max(high - low, abs(high) * 1e-4) if high > 1e-6 else 1
        unit = 10.0 ** math.floor(math.log10(span / 5))
        step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor * 5 >= span)
        first = math.floor(low / step) * step
        return cls(first, max(math.ceil(high / step) * step, first + step), step, start, end)

    def at(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * (value - self.low) / (self.high - self.low), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        values = [self.low + count * self.step for count in range(round((self.high - self.low) / self.step) + 1)]
        return [(self.at(value), self._label(value)) for value in values]

    def _label(self, value: float) -> str:
        for unit, mark in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
            if self.high >= unit and value:
                return f"{amount(value / unit, 5)}{mark}"
        return amount(value, max(0, -math.floor(math.log10(self.step))))
