"""The set of lot-types that an order's rules allow, described without listing it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Self

from lotsmith.fields import per_size
from lotsmith.order import Order

Pieces = tuple[int, ...]


@dataclass(frozen=True)
class LotTypeSpace:
    """Either a catalogue, or all vectors from `low` to `high` whose sum is in `totals`; plus the required lot-types."""

    low: Pieces
    high: Pieces
    totals: tuple[int, ...]
    catalogue: tuple[Pieces, ...] | None
    required: tuple[Pieces, ...]

    @classmethod
    def of(cls, order: Order) -> Self:
        """The space of an order whose rules are all filled in."""
        required = tuple(dict.fromkeys(map(tuple, order.required_lot_types or [])))
        if order.catalogue:
            catalogue = tuple(dict.fromkeys(map(tuple, order.catalogue)))
            columns = list(zip(*catalogue, strict=True))
            totals = sorted(set(map(sum, catalogue)))
            return cls(tuple(map(min, columns)), tuple(map(max, columns)), tuple(totals), catalogue, required)
        size, lot = order.pieces_per_size, order.pieces_per_lot
        assert size is not None and lot is not None
        low, high = per_size(size.min, len(order.sizes)), per_size(size.max, len(order.sizes))
        fewest, most = sum(low), sum(high)
        if lot.allowed:
            totals = sorted({total for total in lot.allowed if fewest <= total <= most})
        else:
            totals = list(range(max(fewest, lot.min or 0), min(most, lot.max or 0) + 1))
        # No size can exceed its minimum by more than the largest lot leaves over.
        spare = totals[-1] - fewest if totals else 0
        high = [min(top, bottom + spare) for bottom, top in zip(low, high, strict=True)]
        return cls(tuple(low), tuple(high), tuple(totals), None, required)

    def offers(self, pieces: Pieces) -> bool:
        """Whether the rules admit this lot-type, leaving aside that it may be required."""
        if self.catalogue is not None:
            return pieces in self.catalogue
        within = all(a <= p <= b for a, p, b in zip(self.low, pieces, self.high, strict=True))
        return within and sum(pieces) in self.totals

    @property
    def all_totals(self) -> list[int]:
        return sorted({*self.totals, *map(sum, self.required)})

    @property
    def most_per_size(self) -> int:
        return max(max(pieces) for pieces in (self.high, *self.required))

    @cached_property
    def count(self) -> int:
        """How many lot-types are applicable, exactly."""
        extra = sum(not self.offers(pieces) for pieces in self.required)
        if self.catalogue is not None:
            return len(self.catalogue) + extra
        if not self.totals:
            return extra
        fewest = sum(self.low)
        ways = [1] + [0] * (self.totals[-1] - fewest)
        for bottom, top in zip(self.low, self.high, strict=True):
            running = [0, *accumulate(ways)]
            ways = [running[n + 1] - running[max(0, n - (top - bottom))] for n in range(len(ways))]
        return sum(ways[total - fewest] for total in self.totals) + extra
