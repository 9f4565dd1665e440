"""A file as sheets of cells, before anything is known about what they mean."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lotsmith.tables.errors import TableError

MOST_CELLS = 10_000_000
MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
INVISIBLE = re.compile("[\0\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")

# A float is a number that a workbook stored as one. Text has no outer spaces, and an empty cell is "".
Cell = str | float
Row = list[Cell]


@dataclass
class Grid:
    """Rows from the top of the sheet, each from column A. They may differ in length."""

    rows: list[Row]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Sheet:
    name: str | None
    load: Callable[[], Grid]
    hidden: bool = False


@dataclass(frozen=True)
class Document:
    format: str
    sheets: list[Sheet]
    encoding: str | None = None
    separator: str | None = None


def tidy(text: str) -> str:
    return (INVISIBLE.sub("", text) if not (text.isascii() and text.isprintable()) else text).strip()


def label(cell: Cell) -> str:
    """A cell as a name. ="0012" and '0012 are the two ways in which exports protect leading zeros."""
    if not isinstance(cell, str):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.12g}"
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:] if cell.startswith("'") and re.match(r"'[0-9=+@-][^']*$", cell) else cell


def letter(index: int) -> str:
    """The spreadsheet's name for the column at `index`, from 0."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def column_index(letters: str) -> int:
    if len(letters) > 7:
        raise ValueError("No column has such a name")
    index = 0
    for each in letters.upper():
        index = 26 * index + ord(each) - 64
    return index - 1


def check_range(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise TableError(
            f"The sheet reaches over {rows:,} rows and {columns:,} columns; the limit is {MOST_CELLS:,} cells, in "
            f"at most {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns. Delete stray cells far from the table"
        )


def hidden_note(rows: int, columns: int) -> list[str]:
    parts = [
        f"{count:,} hidden {kind}{'s' * (count > 1)}" for count, kind in ((rows, "row"), (columns, "column")) if count
    ]
    return [f"The sheet has {' and '.join(parts)}, read like any other."] if parts else []
