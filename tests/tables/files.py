"""Tables written as files of each format, and short ways to say how one should read."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

import pytest
import xlsxwriter
import xlwt

from lotsmith.tables import ReadOptions, TableError, read_demand


def reading(table, **options):
    """In text, ' / ' stands for a line end."""
    data = table.replace(" / ", "\n").encode() if isinstance(table, str) else table
    return read_demand(data, ReadOptions(**options))


def spelt(article):
    rows = (f"{each.id}: {' '.join(f'{value:.10g}' for value in each.demand)}" for each in article.branches)
    return " / ".join([" ".join(article.sizes), *rows])


def read(table, **options):
    """'S M / 01: 1 2 / 02: 3 4'."""
    [article] = reading(table, **options).articles
    return spelt(article)


def refusal(table, **options):
    with pytest.raises(TableError) as caught:
        reading(table, **options)
    return caught.value


def as_csv(rows, separator=",", line_end="\n", encoding="utf-8", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(sheets, edit=None, **settings):
    """`sheets` maps names to rows. `edit` gets the workbook before it is closed."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": not settings, "strings_to_formulas": False, **settings}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book)
    return out.getvalue()


def as_xls(sheets, edit=None):
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    if edit:
        edit(book)
    book.save(out)
    return out.getvalue()


def as_ods(sheets):
    def cell(value):
        if isinstance(value, str):
            text = f' office:value-type="string"><text:p>{escape(value)}</text:p>' if value else ">"
        else:
            text = f' office:value-type="float" office:value="{value}"><text:p>{value}</text:p>'
        return f"<table:table-cell{text}</table:table-cell>"

    def table(name, rows):
        body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f"<table:table table:name={quoteattr(name)}>{body}</table:table>"

    return ods_of("".join(table(name, rows) for name, rows in sheets.items()))


def ods_of(tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def with_part(workbook, name, change):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    return zipped(parts | {name: change(parts[name].decode())})
