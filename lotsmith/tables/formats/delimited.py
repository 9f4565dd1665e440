"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from lotsmith.tables.errors import TableError
from lotsmith.tables.grid import INVISIBLE, Document, Grid, Row, Sheet, check_range, label
from lotsmith.tables.quantities import is_number
from lotsmith.tables.sizes import is_named_size
from lotsmith.tables.vocabulary import is_header_word

SEPARATORS = ("\t", ";", ",", "|")


def open_delimited(text: str, encoding: str, separator: str | None, notes: list[str]) -> Document:
    text = INVISIBLE.sub("", text)
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = separator or _likeliest_separator(text) or ","
    return Document("csv", [Sheet(None, partial(_load, text, separator, notes))], encoding, separator)


def split_single_column(grid: Grid) -> Grid:
    """A CSV file that was opened with the wrong separator and saved again has each line in one cell."""
    if any(any(row[1:]) for row in grid.rows):
        return grid
    text = "\n".join(label(row[0]).replace("\n", " ") if row else "" for row in grid.rows)
    separator = _likeliest_separator(text)
    return _load(text, separator, grid.notes) if separator and separator != " " else grid


def _likeliest_separator(text: str) -> str | None:
    """The separator that frees the most numbers, sizes and known headers."""

    def score(separator: str) -> float:
        try:
            rows = [row for row in islice(_records(text[:100_000], separator), 200) if len(row) > 1]
        except csv.Error:
            return 0
        cells = [cell.strip() for row in rows for cell in row[:50]]
        return sum(is_number(cell) or is_named_size(cell) or is_header_word(cell) for cell in cells) + len(rows) / 100

    scores = {separator: score(separator) for separator in SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    if score(" ") > 2 * scores[best] + 1 and not re.match(r'\s*"[^"\n]*[,;\t][^\n]*"\s*\n', text):
        return " "
    return best if scores[best] else None


def _records(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip() for line in text.splitlines())
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _load(text: str, separator: str, notes: list[str]) -> Grid:
    rows: list[Row] = []
    width = 0
    try:
        for record in _records(text, separator):
            rows.append(list(map(str.strip, record)))
            if len(record) > width or len(rows) % 1024 == 0:
                width = max(width, len(record))
                check_range(len(rows), width)
    except csv.Error:
        raise TableError(
            f"Row {len(rows) + 1} has a quotation mark that is never closed, or a very long cell"
        ) from None
    if '"' in text:
        _refuse_swallowed_rows(rows, separator, width)
    if separator == " ":
        _refuse_gaps(rows)
    return Grid(rows, notes)


def _refuse_swallowed_rows(rows: list[Row], separator: str, width: int) -> None:
    for number, row in enumerate(rows, 1):
        for cell in row:
            if isinstance(cell, str) and ("\n" in cell or "\r" in cell):
                for line in cell.splitlines()[1:]:
                    parts = line.split(separator)
                    if len(parts) >= max(2, width - 1) and any(is_number(part.strip()) for part in parts[1:]):
                        raise TableError(f"Row {number} has a quotation mark that is not closed on its line")


def _refuse_gaps(rows: list[Row]) -> None:
    """Between spaces an empty cell leaves no trace, so the numbers after it would shift to other sizes."""
    numeric = {number: len(row) for number, row in enumerate(rows, 1) if len(row) > 1 and is_number(row[-1])}
    usual = max(numeric.values(), default=0)
    for number, length in numeric.items():
        if length != usual:
            raise TableError(
                f"Row {number} has {length} values where others have {usual}, and with spaces as the separator it is "
                "unclear where they belong. Save the table as CSV or xlsx, or set the option 'separator'",
                option="separator",
            )
