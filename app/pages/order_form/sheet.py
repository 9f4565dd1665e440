"""The top left corner of a sheet, marked with what the reader made of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lotsmith.tables import BadCell, Report

MOST_CHOICES = 100
UNUSED = ("total", "left_out")


@dataclass(frozen=True)
class Row:
    """Each cell is its text and its kind: bad, unused, header, or none."""

    note: str
    cells: list[tuple[str, str]]


@dataclass(frozen=True)
class Sheet:
    report: Report
    bad_cells: Sequence[BadCell]

    @cached_property
    def columns(self) -> list[tuple[str, str]]:
        """Each column's letter and role."""
        roles = {column.letter: column.role for column in self.report.columns}
        letters = map(_letter, range(max(map(len, self.report.top_rows), default=0)))
        return [(letter, roles.get(letter, "")) for letter in letters]

    @cached_property
    def rows(self) -> list[Row]:
        return [self._row(number, texts) for number, texts in enumerate(self.report.top_rows, 1)]

    @property
    def column_choices(self) -> list[tuple[str, str]]:
        return [(each.letter, f"{each.letter}: {each.header}") for each in self.report.columns[:MOST_CHOICES]]

    def _row(self, number: int, texts: list[str]) -> Row:
        header = number == self.report.header_row
        left_out = any(each.row == number for each in self.report.left_out_rows)
        bad = {cell.column for cell in self.bad_cells if cell.row == number}
        cells = [
            (text, "bad" if letter in bad else "unused" if left_out or role in UNUSED else "header" if header else "")
            for (letter, role), text in zip(self.columns, texts + [""] * len(self.columns), strict=False)
        ]
        return Row("Headers" if header else "Left out" if left_out else "", cells)


def _letter(position: int) -> str:
    """A for 0, AA for 26."""
    return (_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
