"""The top left corner of a sheet, marked with what the reader made of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lotsmith.tables import BadCell, Report
from lotsmith.tables.grid import letter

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
        letters = map(letter, range(max(map(len, self.report.top_rows), default=0)))
        return [(name, roles.get(name, "")) for name in letters]

    @cached_property
    def rows(self) -> list[Row]:
        return [self._row(number, texts) for number, texts in enumerate(self.report.top_rows, 1)]

    @property
    def column_choices(self) -> list[tuple[str, str]]:
        """Each is given as a range, such as L:L, since a bare L would first be taken for the header of size L."""
        headers = {column.letter: column.header for column in self.report.columns[:MOST_CHOICES]}
        headers = headers or {name: "" for name, _ in self.columns}
        return [(f"{name}:{name}", f"{name}: {header}".removesuffix(": ")) for name, header in headers.items()]

    def _row(self, number: int, texts: list[str]) -> Row:
        header = number == self.report.header_row
        left_out = any(each.row == number for each in self.report.left_out_rows)
        bad = {cell.column for cell in self.bad_cells if cell.row == number and cell.sheet in (None, self.report.sheet)}
        cells = [
            (text, "bad" if name in bad else "unused" if left_out or role in UNUSED else "header" if header else "")
            for (name, role), text in zip(self.columns, texts + [""] * len(self.columns), strict=False)
        ]
        return Row("Headers" if header else "Left out" if left_out else "", cells)
