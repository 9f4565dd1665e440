"""What ERP systems often send under the name .xls: an HTML table, or the XML workbook of Excel 2003."""

from functools import partial
from html.parser import HTMLParser

from lotsmith.tables.errors import TableError
from lotsmith.tables.grid import Cell, Document, Grid, Row, Sheet, check_range, tidy


def open_markup(text: str, encoding: str, notes: list[str]) -> Document:
    parser = _Parser()
    try:
        parser.feed(text)
        parser.close()
        parser.close_cell()
    except TableError:
        raise
    except (ValueError, AssertionError):
        raise TableError("The markup in this file is damaged. Save the table as xlsx or CSV") from None
    if not parser.tables or "<office:document" in text[:2000]:
        raise TableError("This is a web page or an XML file with no table that can be read. Save it as xlsx or CSV")
    sheets = [Sheet(name, partial(Grid, rows, notes)) for name, rows in parser.tables]
    return Document("xml" if parser.sheet_name else "html", sheets, encoding)


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[str, list[Row]]] = []
        self.sheet_name = ""
        self.pieces: list[str] | None = None
        self.is_number = self.aside = False
        self.column = self.next_column = self.row_count = self.width = 0
        self.taken_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {name.rpartition(":")[2]: value or "" for name, value in attrs}
        if tag in ("table", "tr", "row", "td", "th", "cell"):
            self.close_cell()
        if tag == "worksheet":
            self.sheet_name = given.get("name", "")
        elif tag == "table":
            self.tables.append((self.sheet_name or f"Table {len(self.tables) + 1}", []))
            self.taken_until = {}
        elif tag in ("tr", "row") and self.tables:
            rows = self.tables[-1][1]
            added = max(1, int(given.get("index") or 0) - len(rows))
            self.row_count, self.next_column = self.row_count + added, 0
            check_range(self.row_count, self.width)
            rows.extend([] for _ in range(added))
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1][1]:
            self._open_cell(given)
        elif tag == "data" and not self.aside:
            self.is_number = given.get("type") == "Number"
        elif tag == "comment":
            self.aside = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "table"):
            self.close_cell()
        elif tag.endswith("comment"):
            self.aside = False

    def handle_data(self, data: str) -> None:
        if self.pieces is not None and not self.aside:
            self.pieces.append(data)

    def close_cell(self) -> None:
        if self.pieces is not None and (text := tidy(" ".join("".join(self.pieces).split()))):
            value: Cell = float(text) if self.is_number else text
            row = self.tables[-1][1][-1]
            row += [""] * (self.column - len(row)) + [value]
        self.pieces = None

    def _open_cell(self, given: dict[str, str]) -> None:
        number = len(self.tables[-1][1])
        self.column = max(self.next_column, int(given.get("index") or 0) - 1)
        while self.taken_until.get(self.column, 0) >= number:
            self.column += 1
        self.next_column = self.column + max(1, int(given.get("colspan") or 1) + int(given.get("mergeacross") or 0))
        self.width = max(self.width, self.next_column)
        check_range(self.row_count, self.width)
        if (down := int(given.get("rowspan") or 1)) > 1:
            self.taken_until |= dict.fromkeys(range(self.column, self.next_column), number + down - 1)
        self.pieces, self.is_number = [], False
