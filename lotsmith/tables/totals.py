"""Totals, recognised by their arithmetic.

Small whole numbers add up by chance, so how much of a coincidence it takes depends on how the label looks.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
# odd: blank, or unlike the other labels. name: one name among others. id: one code among others.
Look = Literal["odd", "name", "id"]

LEVELS = 12


@dataclass(frozen=True)
class Match:
    """A row that equals the sum of the `terms` non-zero rows next to it.

    `bits` is how much it takes to write the row down, and so how unlikely chance is. `alike` says that the terms are
    multiples of each other, and `whole` that they are all the other rows.
    """

    row: int
    terms: int
    bits: float
    alike: bool
    whole: bool


class Adder:
    """Compares sums within what rounding to the table's last decimal can explain."""

    def __init__(self, values: Matrix) -> None:
        sample = values[np.isfinite(values)][:5000]
        self.unit = next((10.0**-n for n in range(7) if np.allclose(sample, sample.round(n), rtol=0, atol=1e-9)), 1e-7)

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
    rows = list(range(len(values)))
    found: dict[bool, list[Match]] = {}
    doubtful: list[Match] = []
    for backward in (True, False) if looks and looks[0] == "odd" else (False, True):
        ordered = rows[::-1] if backward else rows
        starts = {row - 1 for row in breaks} if backward else breaks
        sure = _regular_groups(values, looks, ordered, starts)
        if not sure:
            matches = list(_matches(values, looks, ordered, starts, lenient=False))
            sure = [match for match in matches if _is_sure(match, looks[match.row])]
            doubtful += [match for match in matches if match.whole and match.terms > 1 and match not in sure]
        found[backward], taken = sure, {match.row for match in sure}
        rows = [row for row in rows if row not in taken]
    return found[False], found[True], [match for match in doubtful if match.row in rows]


def _is_sure(match: Match, look: Look) -> bool:
    if look == "odd":
        return match.terms > 1
    if look == "name":
        return (
            match.bits >= (12 if match.terms == 2 else 8) and match.terms > 1 and not (match.alike and match.terms == 2)
        )
    return match.whole and match.terms >= 5 and match.bits >= 8


def _regular_groups(values: Matrix, looks: Sequence[Look], rows: list[int], starts: set[int]) -> list[Match]:
    """If every row belongs to a group that ends in its sum, even groups of one row or of small numbers count."""
    if not rows or looks[rows[-1]] == "id":
        return []
    matches = [match for match in _matches(values, looks, rows, starts, lenient=True) if looks[match.row] != "id"]
    if len(matches) < 2 or matches[-1].row != rows[-1]:
        return []
    telling = all(looks[each.row] == "odd" for each in matches) or sum(m.bits for m in matches if m.terms > 1) >= 10
    return matches if telling else []


def _matches(
    values: Matrix, looks: Sequence[Look], rows: list[int], starts: set[int], *, lenient: bool
) -> Iterator[Match]:
    adder, clean = Adder(values), np.nan_to_num(values)
    sizes = clean.sum(axis=1).tolist()
    # Each group that is still open: where its members begin, and how many terms and what sum came before it.
    opened = [(0, 0, 0.0)]
    members: list[int] = []
    terms, size = 0, 0.0
    for row in rows:
        if row in starts and opened[-1][0] < len(members):
            opened.append((len(members), terms, size))
        match = None
        if sizes[row] and (looks[row] != "id" or row == rows[-1]):
            for first, terms_before, size_before in (*opened[: -LEVELS - 1 : -1], opened[0]):
                count, expected = terms - terms_before, size - size_before
                near = (
                    abs(sizes[row] - expected) <= 0.031 * abs(expected)
                    or np.isnan(values[row]).any()
                    and looks[row] == "odd"
                    and row == rows[-1]
                )
                if count and near and adder.agree(values[row], (group := values[members[first:]]).sum(axis=0), count):
                    alike = count == 2 and _proportional(np.nan_to_num(group))
                    match = Match(row, count, adder.bits(values[row]), alike, first == 0 and row == rows[-1])
                    break
        if match:
            yield match
        if match and (lenient or _is_sure(match, looks[row])):
            if opened[-1][0] < len(members):
                opened.append((len(members), terms, size))
        else:
            members.append(row)
            terms, size = terms + bool(sizes[row]), size + sizes[row]


def _proportional(group: Matrix) -> bool:
    return bool(np.linalg.matrix_rank(group[group.any(axis=1)]) < 2)
