"""One table of a sheet, column by column.

A table with branches as columns is turned on its side and then read like any other. So this module speaks of fields
and records, and translates them to the sheet's columns and rows whenever one is reported.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest

from lotsmith.tables.context import Context, row_text
from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.grid import Cell, Row, column_index, label, letter
from lotsmith.tables.header import Block, filled, is_blank
from lotsmith.tables.quantities import is_date, is_none, is_number
from lotsmith.tables.report import Role
from lotsmith.tables.sizes import is_size
from lotsmith.tables.vocabulary import Kind, folded, is_header_word, meaning


@dataclass(eq=False)
class Field:
    """`group` is the label over several fields, such as an article over its sizes."""

    index: int
    header: str
    cells: Sequence[Cell]
    group: str = ""

    @cached_property
    def meaning(self) -> Kind | None:
        """A size, such as 'Qty XL', has none."""
        return None if is_size(self.header) else meaning(self.header)

    @cached_property
    def counts(self) -> Counter[Cell]:
        return Counter(self.cells)

    @cached_property
    def labels(self) -> list[str]:
        return list(map({cell: label(cell) for cell in self.counts}.__getitem__, self.cells))

    @cached_property
    def sample(self) -> Counter[Cell]:
        """The first distinct cells that are not empty, each with how often it occurs."""
        return Counter(dict(islice((each for each in self.counts.items() if not is_none(each[0])), 300)))

    @cached_property
    def number_share(self) -> float:
        """Errors and formulas count as numbers, since they stand where numbers should."""
        numbers = sum(n for cell, n in self.sample.items() if is_number(cell) or re.match(r"#[A-Z/]+|=\w", label(cell)))
        return numbers / max(1, self.sample.total())

    @property
    def is_numeric(self) -> bool:
        return self.number_share >= 0.5

    @property
    def is_text(self) -> bool:
        return bool(self.sample) and self.number_share == 0

    @cached_property
    def has_dates(self) -> bool:
        return bool(self.sample) and all(is_date(label(cell)) for cell in islice(self.sample, 3))

    @cached_property
    def counts_rows(self) -> bool:
        """Whether the field only numbers the rows."""
        if len(self.counts) < len(self.cells) / 2:
            return False
        numbers = [text for text in self.labels if text.isdigit()]
        return len(numbers) > 1 and any(numbers == [str(n) for n in range(at, at + len(numbers))] for at in (0, 1))


@dataclass
class Table:
    """`records` are the sheet's rows, or its columns if `turned`."""

    context: Context
    block: Block
    fields: list[Field]
    records: list[int]
    title: str = ""
    names_article: bool = False
    kept_columns: frozenset[int] = frozenset()
    turned: bool = False
    record_headers: Sequence[str] = ()

    @property
    def field_axis(self) -> str:
        return "row" if self.turned else "column"

    @property
    def record_axis(self) -> str:
        return "column" if self.turned else "row"

    def field_place(self, field: Field) -> str:
        place = f"row {field.index + 1}" if self.turned else f"column {letter(field.index)}"
        return f"{place} ('{shortened(field.header)}')" if field.header else place

    def record_place(self, record: int) -> str:
        index = self.records[record]
        return f"column {letter(index)}" if self.turned else f"row {index + 1}"

    def cell_place(self, field: Field, record: int) -> tuple[int, str]:
        row, column = (field.index, self.records[record]) if self.turned else (self.records[record], field.index)
        return row + 1, letter(column)

    def use_field(self, field: Field, role: Role, reason: str | None = None) -> None:
        if not self.turned:
            self.context.use_column(field.index, field.header, role, reason)
        elif reason:
            self.context.leave_row(field.index, reason)

    def leave_record(self, record: int, reason: str, role: Role = "left_out") -> None:
        if self.turned:
            self.context.use_column(self.records[record], self.record_headers[record], role, reason)
        else:
            self.context.leave_row(self.records[record], reason)

    def named(self, option: str) -> list[Field]:
        """The fields that an option names, each by its header or its letter."""
        given = getattr(self.context.options, option) or []
        return [field for name in ([given] if isinstance(given, str) else given) for field in self._find(name, option)]

    @cached_property
    def kept_rows(self) -> set[int]:
        return {number - 1 for number in self.context.options.keep_rows}

    def keeps_field(self, field: Field) -> bool:
        return field.index in (self.kept_rows if self.turned else self.kept_columns)

    def keeps_record(self, record: int) -> bool:
        return self.records[record] in (self.kept_columns if self.turned else self.kept_rows)

    def on_its_side(self, sizes: Field, branches: list[Field], groups: Sequence[str]) -> "Table":
        headers = [field.header for field in branches]
        rows = zip(
            self.records, sizes.labels, zip(*(field.cells for field in branches), strict=True), groups, strict=True
        )
        fields = [Field(self.block.header, "", headers), *(Field(*row) for row in rows)]
        records = [field.index for field in branches]
        return replace(self, fields=fields, records=records, turned=True, record_headers=headers)

    def _find(self, name: str, option: str) -> list[Field]:
        if found := [field for field in self.fields if folded(field.header) == folded(name.strip())]:
            exact = [field for field in found if field.header == name.strip()]
            return exact or found
        if match := re.fullmatch(r"([A-Za-z]{1,3})(?::([A-Za-z]{1,3}))?", name.strip()):
            first, last = column_index(match[1]), column_index(match[2] or match[1])
            if found := [field for field in self.fields if first <= field.index <= last]:
                return found
        if "," in name:
            return [field for part in name.split(",") for field in self._find(part, option)]
        if self.block.start > 0 and option in ("ignore_columns", "keep_columns"):
            return []
        headers = quoted((field.header or letter(field.index) for field in self.fields), 20)
        raise TableError(
            f"There is no column '{name}'; there are {headers}. Check the option '{option}'", option=option
        )


def table_of(context: Context, block: Block) -> Table:
    rows, ignored = context.rows, {number - 1 for number in context.options.ignore_rows}
    records = [at for at in range(block.header + 1, block.end) if not is_blank(rows[at])]
    for at in ignored.intersection(records):
        context.leave_row(at, "ignored as asked")
    if ignored:
        records = [at for at in records if at not in ignored]
    titles = [at for at in range(block.start, block.header) if not is_blank(rows[at])]
    for at in titles:
        context.leave_row(at, "above the header")
    above = rows[block.header - 1] if block.header - 1 in titles[-1:] else []
    headers = _headers(rows[block.header], above)
    while records and _continues_header(rows[records[0]], headers):
        headers = _with_key_names(headers, rows[records[0]])
        context.leave_row(records.pop(0), "part of the header")
    columns: Iterable[Sequence[Cell]] = zip_longest(*(rows[at] for at in records), fillvalue="")
    empty = [""] * len(records)
    fields, group = [], ""
    for index, (header, cells) in enumerate(zip_longest(headers, columns)):
        group = label(above[index]) or group if index < len(above) else group
        if header or (cells and cells.count("") < len(cells)):
            fields.append(Field(index, header or "", cells or empty, group))
    table = Table(context, block, fields, records, *_title([rows[at] for at in titles]))
    table.kept_columns = frozenset(each.index for each in table.named("keep_columns") + table.named("demand_columns"))
    for field in (left_out := table.named("ignore_columns")):
        table.use_field(field, "left_out", "ignored as asked")
    table.fields = [field for field in fields if field not in left_out]
    return table


def _headers(row: Row, above: Row) -> list[str]:
    """A header that is merged over two rows has its text in the upper one."""
    pairs = zip_longest(map(label, row), map(label, above), fillvalue="")
    inherits = len(filled(above)) > 1
    return [own or (upper if inherits and is_header_word(upper) else "") for own, upper in pairs]


def _continues_header(row: Row, headers: list[str]) -> bool:
    """A row of units, the rule of a Markdown table, or the row in which pandas names a pivot table's index."""
    texts = [label(cell) for cell in row if cell != ""]
    if all(re.fullmatch(r"[-=:+]{3,}", text) for text in texts):
        return True
    if not all(map(is_header_word, texts)):
        return False
    first = filled(row)[0]
    return len(texts) > 1 or first >= len(headers) or not headers[first] or meaning(headers[first]) == "size"


def _with_key_names(headers: list[str], row: Row) -> list[str]:
    return [
        text if meaning(text) in ("branch", "article", "colour", "lot_type") else header
        for header, text in zip_longest(headers, map(label, row), fillvalue="")
    ]


def _title(rows: list[Row]) -> tuple[str, bool]:
    """The title that names an article, or else the nearest; and which of the two it is."""
    naming = [row for row in rows if meaning(label(row[filled(row)[0]]).partition(":")[0]) in ("article", "colour")]
    texts = [row_text(row).replace(" | ", " ") for row in naming or rows[-1:]]
    return " ".join(_without_caption(text) for text in texts), bool(naming)


def _without_caption(text: str) -> str:
    match = re.fullmatch(r"([^\s:]+)[\s:]+(.+)", text)
    return match[2] if match and meaning(match[1]) in ("article", "colour") and ":" in text else text
