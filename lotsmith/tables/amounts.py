"""The numbers of a table, and what a table comes to: amounts by branch and size, for each article."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lotsmith.errors import MOST_FAULTS
from lotsmith.tables.errors import BadCell, shortened
from lotsmith.tables.grid import Cell, label
from lotsmith.tables.quantities import (
    LARGEST,
    Readings,
    is_ambiguous,
    is_none,
    marks_shown,
    quantity,
    readings,
    why_refused,
)
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Matrix


@dataclass
class Amounts:
    """`values` is branches x sizes. `aliases` are other names by which the article can be picked.

    Refused cells are only collected here, since they do not matter in an article that is not picked.
    """

    name: str
    sizes: list[str]
    branches: list[str]
    values: Matrix
    aliases: Sequence[str] = ()
    refused: list[tuple[BadCell, str | None]] = field(default_factory=list)
    refused_count: int = 0
    negatives: int = 0


class Numbers:
    """The cells of some fields as numbers, records x fields, with NaN where a cell is none."""

    def __init__(self, table: Table, fields: Sequence[Field]) -> None:
        self.table, self.fields = table, list(fields)
        # In the file's order, not a set's: the texts then lie side by side in memory.
        texts = dict.fromkeys(cell for each in fields for cell in each.counts if isinstance(cell, str))
        found = {text: (0.0, 0.0) if is_none(text) else readings(text) for text in texts}
        self.decimal = table.context.options.decimal or _decimal_mark(table, found)
        table.context.report.decimal = self.decimal or table.context.report.decimal
        value_of: dict[Cell, Cell] = {text: quantity(both, self.decimal) for text, both in found.items()}
        self.values: Matrix = np.empty((len(table.records), len(fields)))
        for column, each in enumerate(fields):
            self.values[:, column] = list(map(value_of.get, each.cells, each.cells))
        self.values[abs(self.values) > LARGEST] = np.nan

    def checked(
        self,
        amounts: Amounts,
        records: Sequence[int],
        columns: Sequence[int],
        names: Sequence[str],
        sizes: Sequence[str] = (),
    ) -> Matrix:
        """The values at `records` x `columns`. Those that are no quantity are 0, and are listed in `amounts`.

        `names` and `sizes` go by record; without `sizes`, the size is the field's header.
        """
        values = self.values[np.ix_(records, columns)]
        if self.table.context.options.negatives_to_zero:
            amounts.negatives += int((values < 0).sum())
            values[values < 0] = 0
        bad = np.argwhere(~(values >= 0))
        amounts.refused_count += len(bad)
        for at, column in bad[:MOST_FAULTS].tolist():
            record, source = records[at], self.fields[columns[column]]
            row, letter = self.table.cell_place(source, record)
            cause, option = why_refused(source.cells[record], self.decimal)
            cell = BadCell(
                row=row,
                column=letter,
                branch=shortened(names[record]),
                size=shortened(sizes[record] if sizes else source.header),
                value=shortened(label(source.cells[record])),
                cause=cause,
            )
            amounts.refused.append((cell, option))
        return np.where(values >= 0, values, 0.0)


def _decimal_mark(table: Table, found: dict[str, Readings]) -> str | None:
    """The mark that the table's own numbers show. None leaves 1.234 undecided, so that it is refused."""
    context, shown = table.context, marks_shown(found.values())
    # With one mark shown, there is no doubt left.
    doubts = () if len(shown) == 1 else (text for text, both in found.items() if is_ambiguous(both))
    doubtful = min(doubts, default=None)
    if len(shown) > 1 and not doubtful:
        context.note("Some numbers have a decimal point and others a decimal comma; both were read as decimals.")
    if doubtful and not shown:
        beside = (each for each in table.fields if each.meaning in (None, "total"))
        shown = marks_shown(readings(cell) for each in beside for cell in (each.header, *each.sample))
        shown = shown or ({"."} if context.report.separator == "," else set())
        if len(shown) == 1 and not ("." in shown and "." in doubtful):
            value = quantity(readings(doubtful), min(shown))
            context.note(f"'{doubtful}' was read as {value:.12g}; the option 'decimal' changes that.")
    return min(shown) if len(shown) == 1 else None
