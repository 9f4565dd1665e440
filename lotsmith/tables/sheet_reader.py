"""From one sheet to the amounts of its articles."""

import numpy as np

from lotsmith.tables.amounts import Amounts
from lotsmith.tables.context import Context
from lotsmith.tables.cross_table import read_branches_as_columns, read_sizes_as_columns
from lotsmith.tables.errors import TableError
from lotsmith.tables.formats.delimited import split_single_column
from lotsmith.tables.grid import Sheet, check_range
from lotsmith.tables.header import find_blocks
from lotsmith.tables.list_table import read_row_per_size
from lotsmith.tables.outline import unnested
from lotsmith.tables.shape import shape_of
from lotsmith.tables.sizes import natural_order
from lotsmith.tables.table import Table, table_of
from lotsmith.tables.vocabulary import is_header_word

READERS = {
    "sizes_as_columns": read_sizes_as_columns,
    "branches_as_columns": read_branches_as_columns,
    "row_per_size": read_row_per_size,
}


def read_sheet(context: Context, sheet: Sheet) -> list[Amounts]:
    grid = split_single_column(sheet.load())
    context.rows = grid.rows
    for note in grid.notes:
        context.note(note)
    found: list[tuple[Table, list[Amounts]]] = []
    for block in find_blocks(context):
        table = table_of(context, block)
        if not table.records or not table.fields:
            context.leave_row(block.header, "a header with no rows")
            continue
        if block.start:
            context.leave_row(block.header, "a further header")
        nested = None if context.options.shape in ("sizes_as_columns", "branches_as_columns") else unnested(table)
        shape = "row_per_size" if nested else shape_of(table)
        if not found:
            context.report.shape, context.report.header_row = shape, block.header + 1
        if articles := READERS[shape](nested or table):
            found.append((table, articles))
    if not found:
        raise TableError(
            f"There are no rows with {context.subject.noun} below the header in row {context.report.header_row}"
        )
    return found[0][1] if len(found) == 1 else _joined(found)


def _joined(found: list[tuple[Table, list[Amounts]]]) -> list[Amounts]:
    """Tables below each other are pages of one list if they share no branch, and otherwise articles."""
    by_name: dict[str, list[tuple[Table, Amounts]]] = {}
    for table, articles in found:
        for amounts in articles:
            by_name.setdefault(amounts.name, []).append((table, amounts))
    joined = []
    for parts in by_name.values():
        pieces = [amounts for _, amounts in parts]
        if len(pieces) == 1 or _are_pages(parts):
            joined.append(_as_one(pieces, parts[0][0]))
            continue
        titles = [_title(table) for table, _ in parts]
        for (table, amounts), title in zip(parts, titles, strict=True):
            own = title if title and titles.count(title) == 1 else f"{title or 'Table'} in row {table.block.header + 1}"
            amounts.name, amounts.aliases = f"{amounts.name} {own}".strip(), (*amounts.aliases, own)
        joined += pieces
    return joined


def _title(table: Table) -> str:
    corner = table.fields[0].header
    return corner if corner and not is_header_word(corner) and not table.title else table.title


def _are_pages(parts: list[tuple[Table, Amounts]]) -> bool:
    if len({table.title for table, _ in parts if table.names_article}) > 1:
        return False
    if (
        parts[0][0].context.report.shape == "row_per_size"
        and len({table.title for table, _ in parts[1:]} - {"", parts[0][0].title}) == 0
    ):
        pairs = [
            (amounts.branches[row], amounts.sizes[column])
            for _, amounts in parts
            for row, column in np.argwhere(amounts.values)
        ]
        return len(set(pairs)) == len(pairs)
    branches = [name for _, amounts in parts for name in amounts.branches]
    sizes = [size for _, amounts in parts for size in amounts.sizes]
    if parts[0][0].context.report.shape == "branches_as_columns" and len(set(sizes)) == len(sizes):
        return not any(table.title for table, _ in parts[1:])
    same_sizes = all(set(amounts.sizes) == set(parts[0][1].sizes) for _, amounts in parts)
    return len(set(branches)) == len(branches) and (same_sizes or parts[0][0].context.report.shape == "row_per_size")


def _as_one(pieces: list[Amounts], table: Table) -> Amounts:
    if len(pieces) == 1:
        return pieces[0]
    sizes = list(dict.fromkeys(size for each in pieces for size in each.sizes))
    if table.context.report.shape == "row_per_size":
        sizes = natural_order(sizes)
    branches = {name: at for at, name in enumerate(dict.fromkeys(name for each in pieces for name in each.branches))}
    check_range(len(branches), len(sizes))
    whole = Amounts(pieces[0].name, sizes, list(branches), np.zeros((len(branches), len(sizes))), pieces[0].aliases)
    for each in pieces:
        whole.values[
            np.ix_([branches[name] for name in each.branches], [sizes.index(size) for size in each.sizes])
        ] += each.values
        whole.refused += each.refused
        whole.refused_count += each.refused_count
        whole.negatives += each.negatives
    return whole
