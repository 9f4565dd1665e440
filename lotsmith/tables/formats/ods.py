"""OpenDocument spreadsheets. Rows and cells come with repeat counts, which are checked before they are expanded."""

import re
from functools import partial

from lotsmith.tables.errors import TableError
from lotsmith.tables.formats.archive import Archive, Attributes
from lotsmith.tables.formats.xlsx import UNCOMPUTED
from lotsmith.tables.grid import Cell, Document, Grid, Row, Sheet, check_range, hidden_note, tidy

CELLS = ("table:table-cell", "table:covered-table-cell")
SPACES = {"text:s": " ", "text:tab": " ", "text:line-break": "\n", "text:p": "\n"}
ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")


def open_ods(archive: Archive) -> Document:
    parser = _Parser()
    archive.parse("content.xml", parser.start, parser.text, parser.end)
    if not parser.spreadsheet:
        raise TableError("This is a document, not a spreadsheet. Save the table as ods, xlsx or CSV")
    return Document("ods", parser.sheets)


class _Parser:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.spreadsheet = False
        self.hidden_styles: set[str | None] = set()
        self.style: str | None = None
        self.rows: list[Row] = []
        self.row: Row = []
        self.cell: Attributes | None = None
        self.pieces: list[str] = []
        self.table: Attributes = {}
        self.hidden = {"table:table-row": 0, "table:table-column": 0}
        self.row_at = self.column_at = self.repeats = self.width = self.rows_before = self.asides = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.asides or tag in ASIDES:
            self.asides += tag in ASIDES
        elif tag in CELLS:
            self.cell = attributes
            self.pieces.clear()
        elif tag in SPACES:
            self.pieces.append(SPACES[tag])
        elif tag in self.hidden:
            self.row, self.column_at = [], 0
            self.repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.hidden[tag] += attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self.table, self.rows, self.row_at, self.hidden = attributes, [], 0, dict.fromkeys(self.hidden, 0)
        elif tag == "style:style":
            self.style = attributes.get("style:name")
        elif attributes.get("table:display") == "false" and tag == "style:table-properties":
            self.hidden_styles.add(self.style)
        elif tag == "office:spreadsheet":
            self.spreadsheet = True

    def text(self, data: str) -> None:
        if self.cell is not None and not self.asides:
            self.pieces.append(data)

    def end(self, tag: str) -> None:
        if self.asides:
            self.asides -= tag in ASIDES
        elif tag in CELLS and self.cell is not None:
            repeats = max(1, int(self.cell.get("table:number-columns-repeated", 1)))
            if (value := _value(self.cell, "".join(self.pieces))) != "":
                if self.column_at + repeats > self.width:
                    self.width = self.column_at + repeats
                    check_range(self.row_at + self.repeats, self.width)
                self.row += [""] * (self.column_at - len(self.row)) + [value] * repeats
            self.cell, self.column_at = None, self.column_at + repeats
        elif tag == "table:table-row":
            if self.row:
                # All sheets are held at once, so they share the cap.
                check_range(self.rows_before + self.row_at + self.repeats, self.width)
                self.rows += [[]] * (self.row_at - len(self.rows)) + [self.row] * self.repeats
            self.row_at += self.repeats
        elif tag == "table:table":
            load = partial(Grid, self.rows, hidden_note(*self.hidden.values()))
            hidden = self.table.get("table:style-name", "") in self.hidden_styles
            self.sheets.append(Sheet(self.table.get("table:name", ""), load, hidden))
            self.rows_before += len(self.rows)


def _value(cell: Attributes, shown: str) -> Cell:
    kind, shown = cell.get("office:value-type"), tidy(shown)
    if cell.get("calcext:value-type") == "error" or shown.startswith(("#", "Err:")) and "table:formula" in cell:
        return shown or "#N/A"
    if kind in ("float", "currency"):
        value = float(cell["office:value"])
        return shown if shown[:1] == "0" and re.fullmatch("0[0-9]+", shown) and float(shown) == value else value
    if kind == "percentage":
        return f"{100 * float(cell['office:value']):.6g}%"
    if kind == "date":
        return cell["office:date-value"][:10]
    if kind is None and not shown and "table:formula" in cell and "calcext:value-type" not in cell:
        return UNCOMPUTED
    return shown or tidy(cell.get("office:string-value", ""))
