"""Totals, recognised by their arithmetic.

Small whole numbers add up by chance, so how much of a coincidence it takes depends on how the label looks.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
# odd: blank, or unlike the other labels. name: one name among others. id: one code among others.
Look = Literal["odd", "name", "id"]

LEVELS = 12


@dataclass(frozen=True)
class Match:
    """A row that equals the sum of the `terms` non-zero rows next to it: the `members`, counted without other sums.

    `bits` is how much it takes to write the row down, and so how unlikely chance is. `alike` says that the terms are
    multiples of each other, and `whole` that they are all the other rows.
    """

    row: int
    members: range
    terms: int
    bits: float
    alike: bool
    whole: bool


class Adder:
    """Compares sums within what rounding to the table's last decimal can explain."""

    def __init__(self, values: Matrix) -> None:
        sample = values[np.isfinite(values)][:5000]
        self.unit = next((10.0**-n for n in range(7) if (abs(sample - sample.round(n)) < 1e-9).all()), 1e-7)

    def slack(self, terms: int) -> float:
        return 1e-9 if self.unit == 1 and terms < 3 else self.unit * min(0.5 * (terms + 1), 1.2 * terms**0.5) + 1e-9

    def agree(self, stated: Matrix, summed: Matrix, terms: int) -> bool:
        error, size = np.abs(stated - summed), np.abs(summed)
        known = np.isfinite(error)
        if not (total := size[known].sum()) or known.mean() < 0.5:
            return False
        close = (error <= self.slack(terms) + 1e-9 * size)[known].all()
        return bool(close and error[known].sum() <= 0.03 * total)

    def bits(self, stated: Matrix) -> float:
        return float(np.nansum(np.log2(1 + np.abs(stated) / self.unit)))


def find_totals(
    values: Matrix, looks: Sequence[Look], breaks: set[int]
) -> tuple[list[Match], list[Match], list[Match]]:
    """The rows that sum up those before them, the rows that sum up those after them, and the doubtful ones.

    `breaks` are the rows before which a group is known to begin.
    """
    if len(values) < 3:
        return [], [], []
    search, rows = _Search(values, looks), list(range(len(values)))
    found: dict[bool, list[Match]] = {}
    doubtful: list[Match] = []
    for backward in (True, False) if looks[0] == "odd" else (False, True):
        ordered = rows[::-1] if backward else rows
        starts = {row - 1 for row in breaks} if backward else breaks
        if not (sure := search.regular_groups(ordered, starts)):
            matches = list(search.matches(ordered, starts))
            sure = [match for match in matches if _is_sure(match, looks[match.row])]
            doubtful += [each for each in matches if each.whole and each.terms > 1 and each not in sure[-1:]]
        found[backward], taken = sure, {match.row for match in sure}
        rows = [row for row in rows if row not in taken]
    return found[False], found[True], [match for match in doubtful if match.row in rows]


def _is_sure(match: Match, look: Look) -> bool:
    if match.terms < 2:
        return False
    if look == "odd":
        return True
    if look == "id":
        return match.whole and match.terms >= 5 and match.bits >= 8
    if match.terms == 2 and match.alike:
        return False
    return match.bits >= (24 if not match.whole else 12 if match.terms == 2 else 8)


class _Search:
    def __init__(self, values: Matrix, looks: Sequence[Look]) -> None:
        self.values, self.looks, self.adder = values, looks, Adder(values)
        self.volumes: list[float] = np.nansum(values, axis=1).tolist()

    def regular_groups(self, rows: list[int], starts: set[int]) -> list[Match]:
        """If every row belongs to a group that ends in its sum, even groups of one row or of small numbers count."""
        if len(rows) < 3 or (self.looks[rows[-1]] != "odd" and not self._may_end_a_group(rows)):
            return []
        among_others = self._partition(list(self.matches(rows, starts, lenient=("odd", "name"))), len(rows))
        return among_others or self._partition(list(self.matches(rows, starts, lenient=get_args(Look))), len(rows))

    def _partition(self, matches: list[Match], row_count: int) -> list[Match]:
        covered = 0
        for members in sorted((match.members for match in matches), key=lambda each: each.start):
            covered = max(covered, members.stop) if members.start <= covered else covered
        if len(matches) < 2 or covered + len(matches) < row_count:
            return []
        sums = [match for match in matches if match.terms > 1]
        needed = 24 if any(self.looks[match.row] == "id" for match in matches) else 10
        telling = 2 * len(sums) >= len(matches) and sum(match.bits for match in sums) >= needed
        return matches if telling or all(self.looks[match.row] == "odd" for match in matches) else []

    def matches(self, rows: list[int], starts: set[int], *, lenient: Sequence[Look] = ()) -> Iterator[Match]:
        """Each row that is the sum of a group before it. One with a `lenient` look always closes its group."""
        # Each group that is still open: where its members begin, and how many terms and what volume came before it.
        opened = [(0, 0, 0.0)]
        members: list[int] = []
        terms, volume = 0, 0.0
        for row in rows:
            if row in starts and opened[-1][0] < len(members):
                opened.append((len(members), terms, volume))
            match, own, last = None, self.volumes[row], row == rows[-1]
            if own and (last or self.looks[row] != "id" or "id" in lenient):
                for first, terms_before, volume_before in (*opened[: -LEVELS - 1 : -1], opened[0]):
                    if last or abs(volume - volume_before - own) <= 0.04 * abs(own):
                        match = self._match(row, members, first, terms - terms_before, last and first == 0)
                    if match:
                        yield match
                        break
            if not match or not (self.looks[row] in lenient or _is_sure(match, self.looks[row])):
                members.append(row)
                terms, volume = terms + bool(own), volume + own
            elif opened[-1][0] < len(members):
                opened.append((len(members), terms, volume))

    def _may_end_a_group(self, rows: list[int]) -> bool:
        """Whether the rows before the last add up to it, or to a multiple, since subtotals count them again."""
        sums, last = np.nan_to_num(self.values[rows[-2::-1]]).cumsum(axis=0), np.nan_to_num(self.values[rows[-1]])
        return any((abs(sums - times * last).sum(axis=1) <= 0.03 * times * last.sum()).any() for times in (1, 2, 3))

    def _match(self, row: int, members: list[int], first: int, terms: int, whole: bool) -> Match | None:
        stated, group = self.values[row], self.values[members[first:]]
        if not terms or not self.adder.agree(stated, group.sum(axis=0), terms):
            return None
        alike = terms == 2 and _proportional(np.nan_to_num(group))
        return Match(row, range(first, len(members)), terms, self.adder.bits(stated), alike, whole)


def _proportional(group: Matrix) -> bool:
    return bool(np.linalg.matrix_rank(group[group.any(axis=1)]) < 2)
