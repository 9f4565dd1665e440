"""The look of a workbook: styled cells written row by row, with sized columns and a page set-up."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

Value = str | int | float | None

INK, MUTED, RULE, TINT = "#1F3A4D", "#5B6770", "#D0D7DC", "#EEF3F6"
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "verdict": {"bold": True, "font_size": 13},
    "section": {"bold": True, "font_size": 12, "font_color": INK},
    "header": {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "valign": "vcenter"},
    "group": {"bold": True, "font_color": INK, "bg_color": TINT, "align": "center", "shrink": True},
    "cell": {"bottom": 1, "bottom_color": RULE, "valign": "top"},
    "total": {"bold": True, "top": 1, "bg_color": TINT},
    "muted": {"font_color": MUTED},
    "strong": {"bold": True},
    "wrap": {"text_wrap": True, "valign": "top"},
    "edge": {"left": 1, "left_color": MUTED},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "inset": {"align": "left", "indent": 1},
    "text": {"num_format": "@"},
    "padded": {"num_format": "@_)", "align": "right"},
    "whole": {"num_format": "#,##0_)", "align": "right"},
    "tenths": {"num_format": "#,##0.0_)", "align": "right"},
    "signed": {"num_format": "+#,##0.0_);-#,##0.0_);0.0_)", "align": "right"},
    "cost": {"num_format": "#,##0.00_)", "align": "right"},
    "share": {"num_format": "0.0%_)", "align": "right"},
}
A4 = 9
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 100, 210


class Book:
    """A workbook in memory. A style is a space-separated list of names from `STYLES`."""

    def __init__(self, title: str) -> None:
        self._out = io.BytesIO()
        self.file = xlsxwriter.Workbook(self._out, {"in_memory": True})
        self.file.set_properties({"title": _printable(title), "author": "Lotsmith"})
        self.title = title
        self._formats: dict[str, Any] = {}
        self._sheets: list[Sheet] = []

    def sheet(self, name: str) -> "Sheet":
        self._sheets.append(Sheet(self, name))
        return self._sheets[-1]

    def format(self, style: str) -> Any:
        if style not in self._formats:
            merged = {key: value for name in style.split() for key, value in STYLES[name].items()}
            self._formats[style] = self.file.add_format(merged)
        return self._formats[style]

    def to_bytes(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self.file.close()
        return self._out.getvalue()


class Sheet:
    def __init__(self, book: Book, name: str) -> None:
        self.book = book
        self.page = book.file.add_worksheet(name)
        self.row = 0
        self.widths: dict[int, float] = {}
        self.gridlines = False

    def put(self, column: int, value: Value, style: str) -> None:
        """Write one cell of the current row. Text is always stored as text, never as a formula or a link."""
        cell_format = self.book.format(style)
        if value is None or value == "":
            self.page.write_blank(self.row, column, None, cell_format)
        elif not isinstance(value, str):
            self.page.write_number(self.row, column, value, cell_format)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter takes such a string for ready-made XML, unless it comes in pieces.
            self.page.write_rich_string(self.row, column, value[:1], value[1:2], value[2:], cell_format)
        else:
            self.page.write_string(self.row, column, value, cell_format)

    def line(self, values: Iterable[Value], styles: Iterable[str]) -> None:
        """Write a row of a table, and widen its columns to fit."""
        for column, (value, style) in enumerate(zip(values, styles, strict=True)):
            self.put(column, value, style)
            if (width := _width(value, style)) > self.widths.get(column, 0):
                self.widths[column] = width
        self.row += 1

    def header(self, titles: Sequence[str], styles: Sequence[str]) -> None:
        """Write column titles, aligned like the cells of the given styles below them."""
        self.page.set_row(self.row, 32 if any(len(title) > 16 for title in titles) else 20)
        sides = ["padded" if STYLES[style.split()[-1]].get("align") == "right" else "left" for style in styles]
        self.line(
            titles, [f"header {'inset' if 'inset' in s else side}" for s, side in zip(styles, sides, strict=True)]
        )

    def span(self, first: int, last: int, text: str, style: str) -> None:
        if last > first:
            self.page.merge_range(self.row, first, self.row, last, "", self.book.format(style))
        self.put(first, text, style)

    def heading(self, text: str, style: str = "section") -> None:
        self.put(0, text, style)
        self.row += 1

    def paragraph(self, text: str, last_column: int, characters_per_line: int, style: str = "") -> None:
        self.span(0, last_column, text, f"wrap {style}")
        line_height = 21 if "title" in style else 17 if "verdict" in style else 15
        self.page.set_row(self.row, min(400, line_height * (1 + len(text) // characters_per_line) + 2))
        self.row += 1

    def freeze(self, rows: int, columns: int) -> None:
        """Keep the first rows and columns in view, on screen and on every printed page."""
        self.page.freeze_panes(rows, columns)
        self.page.repeat_columns(0, columns - 1)
        if rows:
            self.page.repeat_rows(0, rows - 1)

    def finish(self) -> None:
        for column, width in self.widths.items():
            self.page.set_column(column, column, width)
        total = sum(self.widths.values())
        if total > PORTRAIT_WIDTH:
            self.page.set_landscape()
        self.page.set_paper(A4)
        self.page.fit_to_pages(1 + int(total // LANDSCAPE_WIDTH), 0)
        self.page.set_margins(left=0.5, right=0.5)
        self.page.hide_gridlines(1 if self.gridlines else 2)
        self.page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        title = _printable(self.book.title)[:80].replace("&", "&&").replace("[", "(").replace("]", ")")
        self.page.set_footer(f"&L {title}&C&A&RPage &P of &N")


def _width(value: Value, style: str) -> float:
    if not isinstance(value, str):
        return len(f"{value or 0:,.0f}") + (3 if isinstance(value, int) else 5.5)
    if "header" in style:
        on_one_line = len(value) if len(value) <= 16 else len(value) / 2 + 1
        return min(30, max(5, 1.1 * max(on_one_line, *map(len, value.split() or [""])) + 2))
    return min(70, 1.1 * max(map(len, value.split("\n"))) + 3)


def _printable(text: str) -> str:
    return re.sub(r"\s+", " ", "".join(each if each.isprintable() else " " for each in text))
