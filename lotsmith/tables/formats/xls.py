"""Workbooks of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import xlrd

from lotsmith.tables.errors import TableError
from lotsmith.tables.formats.number_formats import BUILT_IN, Display, display_for
from lotsmith.tables.grid import Cell, Document, Grid, Sheet, check_range, hidden_note, tidy


def open_xls(data: bytes) -> Document:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise TableError("The workbook is protected by a password. Save a copy without it")
    with _damage_refused():
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        codes = {key: each.format_str or "" for key, each in book.format_map.items()} | BUILT_IN
        displays = [display_for(codes.get(style.format_key, "")) for style in book.xf_list]
        # xlrd tells whether a sheet is hidden only through this list, unless the sheet is loaded.
        listed = zip(book.sheet_names(), book._sheet_visibility, strict=False)
        sheets = [Sheet(name, partial(_load, book, name, displays), bool(hidden)) for name, hidden in listed]
    return Document("xls", sheets)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    except Exception as error:  # xlrd lets through whatever a damaged file makes it raise.
        if "encrypted" in str(error):
            raise TableError("The workbook is protected by a password. Save a copy without it") from None
        raise TableError("This is a damaged workbook, or another kind of Office file. Save it as xlsx") from None


def _load(book: xlrd.Book, name: str, displays: list[Display | None]) -> Grid:
    with _damage_refused():
        sheet = book.sheet_by_name(name)
        book.unload_sheet(name)
        check_range(sheet.nrows, sheet.ncols)
        rows = [[_cell(each, displays) for each in sheet.row(number)] for number in range(sheet.nrows)]
    hidden = [sum(bool(each.hidden) for each in found.values()) for found in (sheet.rowinfo_map, sheet.colinfo_map)]
    return Grid(rows, hidden_note(*hidden))


def _cell(cell: xlrd.sheet.Cell, displays: list[Display | None]) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        display = displays[cell.xf_index]
        return display(float(cell.value)) if display else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return tidy(cell.value)
