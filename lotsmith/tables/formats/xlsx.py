"""Excel workbooks, read from their XML.

python-calamine gives an error cell as an empty one, knows no number formats (0012 is stored as 12), and aborts the
process on a sheet with a cell in its far corner. openpyxl is several times too slow for large tables.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache, cached_property, partial

from lotsmith.tables.formats.archive import Archive, Attributes, damage_refused, local
from lotsmith.tables.formats.number_formats import BUILT_IN, Display, display_for
from lotsmith.tables.grid import (
    MOST_CELLS,
    MOST_ROWS,
    Cell,
    Document,
    Grid,
    Row,
    Sheet,
    check_range,
    column_index,
    hidden_note,
    tidy,
)

UNCOMPUTED = "=formula"
YES = ("1", "true")
PLAIN_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([1-9][0-9]{0,6})"(?: s="([0-9]+)")?(?: t="(?:n|(s))")?(?:/>|><v>([^<&]+)</v></c>)'
)


def open_xlsx(archive: Archive) -> Document:
    book = _Book(archive)
    with damage_refused():
        sheets = [
            Sheet(each["name"], partial(book.load, book.paths[each["id"]]), each.get("state", "visible") != "visible")
            for tag, each in book.outline
            if tag == "sheet" and each.get("id")
        ]
    return Document("xlsx", sheets)


class _Book:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.outline = archive.elements("xl/workbook.xml", "sheet", "calcPr")
        self.paths: dict[str, str] = {}
        for _, link in archive.elements("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            self.paths[link.get("Id", "")] = self.paths[link.get("Type", "").rpartition("/")[2]] = path

    @cached_property
    def strings(self) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        inside = {"t": False, "rPh": False}

        def start(tag: str, _: Attributes) -> None:
            if (tag := local(tag)) in inside:
                inside[tag] = True

        def text(data: str) -> None:
            if inside["t"] and not inside["rPh"]:
                pieces.append(data)

        def end(tag: str) -> None:
            if (tag := local(tag)) in inside:
                inside[tag] = False
            elif tag == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()
                if len(strings) > MOST_CELLS:
                    raise ValueError("More strings than cells")

        if self.archive.has(path := self.paths.get("sharedStrings", "xl/sharedStrings.xml")):
            self.archive.parse(path, start, text, end)
        return strings

    @cached_property
    def displays(self) -> dict[str | None, Display]:
        """By the number of the cell style."""
        codes = {str(number): code for number, code in BUILT_IN.items()}
        used: list[str] = []
        section = ""
        path = self.paths.get("styles", "xl/styles.xml")
        for tag, each in self.archive.elements(path, "numFmts", "numFmt", "cellStyleXfs", "cellXfs", "xf", "dxfs"):
            if tag == "numFmt" and section == "numFmts":
                codes[each.get("numFmtId", "")] = each.get("formatCode", "")[:255]
            elif tag == "xf" and section == "cellXfs":
                used.append(each.get("numFmtId", "0"))
            elif tag not in ("numFmt", "xf"):
                section = tag
        by_format = {number: display_for(codes.get(number, "")) for number in set(used)}
        return {str(style): display for style, number in enumerate(used) if (display := by_format[number])}

    def load(self, path: str) -> Grid:
        sheet = _SheetParser(self.strings, self.displays)
        self.archive.parse(path, sheet.start, sheet.pieces.append, sift=sheet.without_plain_rows)
        with damage_refused():
            sheet.start("end", {})
        # Programs that write formulas without computing them store 0, and ask Excel to compute on opening.
        if not sheet.computed and any(each.get("fullCalcOnLoad") in YES for _, each in self.outline):
            for row, column in sheet.zero_formulas:
                row[column] = UNCOMPUTED
        return Grid(sheet.rows, hidden_note(sheet.hidden_rows, sheet.hidden_columns))


class _SheetParser:
    """For speed only the starts of elements are heard: a value ends where the next element begins."""

    def __init__(self, strings: list[str], displays: dict[str | None, Display]) -> None:
        self.strings, self.displays = strings, displays
        self.rows: list[Row] = []
        self.row: list[Cell] = []
        self.pieces: list[str] = []
        self.zero_formulas: list[tuple[list[Cell], int]] = []
        self.computed = False
        self.hidden_rows = self.hidden_columns = self.row_number = self.width = 0
        self.column = -1
        self.cell: Attributes = {}
        self.pending = self.plain = self.phonetic = False
        self.inline = ""
        self.column_at = cache(column_index)

    def without_plain_rows(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Takes the stretches of rows that hold only numbers and shared strings, twice as fast as the XML parser."""
        rest, between_rows = b"", False
        for chunk in chunks:
            rows, end, rest = (rest + chunk).rpartition(b"</row>")
            if not end:
                yield rest
                rest = b""
            elif not (between_rows and self._take_plain((rows + end).decode("latin-1"))):
                yield rows + end
            between_rows = bool(end)
        yield rest

    def _take_plain(self, xml: str) -> bool:
        cells = PLAIN_CELL.findall(xml)
        row_ends = xml.count("</row>")
        plain_tags = 2 * row_ends + len(cells) + 3 * xml.count("</v></c>")
        if xml.count("<") != plain_tags or xml.count("<row r=") != row_ends or "hidden=" in xml:
            return False
        if len(cells) != xml.count("<c"):
            return False
        self.start("end", {})
        strings, displays, column_at, current = self.strings, self.displays, self.column_at, ""
        for letters, number, style, shared, text in cells:
            if not text:
                continue
            if number != current:
                current, self.row_number, self.row = number, int(number), []
            value: Cell = strings[int(text)] if shared else float(text)
            if style in displays and not shared:
                value = displays[style](float(text))
            if 0 < (column := column_at(letters)) == len(self.row) < self.width:
                self.row.append(value)
            elif value != "":
                self.column = column
                self._put(value)
        return True

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "v":
            self.pending = True
            self.pieces.clear()
            return
        if self.pending:
            self.pending = False
            self._store("".join(self.pieces))
        if tag == "c":
            self.cell, self.plain = attributes, True
            place = attributes.get("r")
            self.column = self.column_at(place.rstrip("0123456789")) if place else self.column + 1
        elif tag == "row":
            self.row, self.column = [], -1
            self.row_number = int(attributes.get("r") or self.row_number + 1)
            if "hidden" in attributes:
                self.hidden_rows += attributes["hidden"] in YES
        else:
            self._start_rare(tag, attributes)

    def _start_rare(self, tag: str, attributes: Attributes) -> None:
        if tag == "is":
            self.inline, self.phonetic = "", False
        elif tag == "t" and not self.phonetic:
            self.start("v", attributes)
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "f" and self.column >= 0:
            self.plain = False
            self._put(UNCOMPUTED)
        elif tag == "col" and attributes.get("hidden") in YES:
            self.hidden_columns += int(attributes["max"]) - int(attributes["min"]) + 1
        elif tag == "extLst":
            self.column = -1
        elif ":" in tag and tag.partition(":")[0] not in ("xm", "x14", "xdr"):
            self.start(local(tag), attributes)

    def _store(self, text: str) -> None:
        kind = self.cell.get("t", "n")
        value: Cell
        if kind == "s" and text:
            value = self.strings[int(text)]
        elif kind == "n":
            if not text:
                return
            value = float(text)
            if self.displays and (display := self.displays.get(self.cell.get("s"))):
                value = display(value)
        elif kind == "inlineStr":
            self.inline += text
            value = _unescaped(self.inline)
        elif kind == "b":
            value = "TRUE" if text == "1" else "FALSE"
        else:
            value = _unescaped(text)
        if not self.plain:
            self._put(value)
            if value == 0:
                self.zero_formulas.append((self.row, self.column))
            else:
                self.computed = True
        elif 0 < self.column == len(self.row) < self.width:
            self.row.append(value)
        elif value != "":
            self._put(value)

    def _put(self, value: Cell) -> None:
        rows, row, number, column = self.rows, self.row, self.row_number, self.column
        if column >= self.width or (not row and (number * self.width > MOST_CELLS or number > MOST_ROWS)):
            self.width = max(self.width, column + 1)
            check_range(max(number, len(rows)), self.width)
        if not row:
            if number == len(rows) + 1:
                rows.append(row)
            else:
                rows.extend([[]] * (number - len(rows)))
                rows[number - 1] = row
        if column == len(row):
            row.append(value)
        else:
            row.extend([""] * (column + 1 - len(row)))
            row[column] = value


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = re.sub(r"_x(00[0-7][0-9A-F]|FEFF)_", lambda match: chr(int(match[1], 16)), text)
    return tidy(text)
