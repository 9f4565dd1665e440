"""From one sheet to the amounts of its articles."""

from lotsmith.tables.amounts import Amounts
from lotsmith.tables.context import Context
from lotsmith.tables.cross_table import read_branches_as_columns, read_sizes_as_columns
from lotsmith.tables.errors import TableError
from lotsmith.tables.formats.delimited import split_single_column
from lotsmith.tables.grid import Sheet
from lotsmith.tables.header import find_blocks
from lotsmith.tables.list_table import read_row_per_size
from lotsmith.tables.outline import unnested
from lotsmith.tables.shape import shape_of
from lotsmith.tables.stacked import joined
from lotsmith.tables.table import Table, table_of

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
    return found[0][1] if len(found) == 1 else joined(found)
