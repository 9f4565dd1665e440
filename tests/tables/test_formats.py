"""File formats, encodings and separators, and files that are damaged or too large."""

import io
import random
import re
import subprocess
import sys

import openpyxl
import pytest
import xlwt

from lotsmith.tables import TableError
from tests.tables.files import as_csv, as_ods, as_xls, as_xlsx, ods_of, read, reading, refusal, with_part, zipped

ROWS = [["Store", "S", "M"], ["01", 1, 4.5], ["02", 3, 5]]
PLAIN = "S M / 01: 1 4.5 / 02: 3 5"
SHEET = "xl/worksheets/sheet1.xml"
WRITERS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
HTML = (
    "<html><body><table><tr><td colspan=3>Order</td></tr><tr><th rowspan=2>Store<th colspan=2>Sizes<tr><th>S<th>M"
    "<tr><td>01</td><td>1</td><td><b>4.5</b>&nbsp;</td></tr><tr><td>02<td>3<td>5</table>"
)
XML = '<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>{}</Table></Worksheet></Workbook>'.format(
    "".join(
        '<Row><Cell ss:Index="2"><Data ss:Type="String">{}</Data></Cell><Cell><Data>{}</Data></Cell>'
        "<Cell><Data>{}</Data></Cell></Row>".format(*row)
        for row in ROWS
    )
)


@pytest.mark.parametrize(
    "data",
    [
        as_csv(ROWS, encoding="utf-8-sig"),
        as_csv(ROWS, "\t", "\r\n", "utf-16"),
        as_csv(ROWS, "\t", encoding="utf-16-le"),
        as_csv(ROWS, encoding="utf-16-be"),
        as_csv(ROWS, "|", "\r", "utf-32"),
        as_csv(ROWS, line_end="\r\r\n") + b"\x1a",
        b"sep=:\nStore:S:M\n01:1:4.5\n02:3:5",
        b"Store   S    M\n01      1  4.5\n02      3    5\n",
        b'"Store", "S", "M"\n"01", "1", "4.5"\n"02", "3", "5"',
        b'"Store,S,M"\n"01,1,4.5"\n"02,3,5"\n',
        b'Store,Note,S,M\n01,"a; b\nc",1,4.5\n02,a;b;c;d,3,5',
        b"Order for spring, summer, and so on\nStore;S;M\n01;1;4,5\n02;3;5",
        "\u200bStore,S\xa0,M\n\u200e01,1,4.5\n02,3,5".encode(),
        as_xlsx({"Pasted": [["Store;S;M"], ["01;1;4,5"], ["02;3;5"]]}),
        as_xlsx({"Inline strings": ROWS}, constant_memory=True),
        HTML.encode(),
        XML.encode(),
    ],
    ids=range(17),
)
def test_a_file_reads_the_same_however_it_is_saved(data):
    assert read(data) == PLAIN


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [
        ("cp1252", "Köln Gießen"),
        ("cp1252", "Orléans Besançon Nîmes"),
        ("cp1252", "Málaga Logroño"),
        ("cp1252", "Århus Tromsø"),
        ("cp1252", "São Évora"),
        ("cp1250", "Łódź Gdańsk Kraków"),
        ("cp1250", "Plzeň Třebíč"),
        ("cp1251", "Москва Казань"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp1254", "Eskişehir Muğla Aydın"),
        ("mac-roman", "Köln Fürth Gießen"),
        ("cp850", "Köln Fürth Gießen"),
    ],
)
def test_a_legacy_code_page_is_recognised_with_a_note(encoding, towns):
    found = reading(as_csv([["Store", "S", "M"], *([town, 1, 2] for town in towns.split())], encoding=encoding))
    assert [each.id for each in found.articles[0].branches] == towns.split()
    assert "the option 'encoding'" in found.report.notes[0]


def test_the_encoding_and_the_separator_can_be_given():
    assert read("Store#S#M\nŘím#1#2".encode("cp852"), encoding="cp852", separator="#") == "S M / Řím: 1 2"
    assert "Line 2 is not valid" in str(refusal("Store,S\nKöln,1".encode("cp1252"), encoding="utf-8"))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_cover_sheet_is_passed_over(kind):
    cover = [["Season", 2026], ["Buyer", "Ann"], ["Budget", 5000]]
    stores = [["Store", "Town", "Staff", "Xyz"], ["01", "Ulm", 4, 7]]
    data = WRITERS[kind]({"Cover": cover, "Empty": [], "Stores": stores, "Order": ROWS})
    report = reading(data).report
    assert (read(data), report.format, report.sheet) == (PLAIN, kind, "Order")


def test_of_several_tables_the_caller_picks_one_unless_it_is_called_demand():
    other = [["Store", "S", "M"], ["01", 9, 9]]
    data = as_xlsx({"North": other, "South": ROWS})
    assert refusal(data).option == "sheet"
    assert read(data, sheet="south") == read(data, sheet="2") == PLAIN
    assert "no sheet 'East'" in str(refusal(data, sheet="East"))
    assert read(as_xlsx({"Last year": other, "Demand": ROWS})) == PLAIN


def test_a_faulty_table_is_not_passed_over_for_another():
    assert refusal(as_xlsx({"A": [["Store", "S", "M"], ["01", "tbd", 1]], "B": ROWS})).articles == ["A", "B"]


def test_a_pivot_table_and_its_source_are_one_table():
    source = [["Store", "Size", "Qty"], ["01", "S", 1], ["01", "M", 4.5], ["02", "S", 3], ["02", "M", 5]]
    assert read(as_xlsx({"Pivot": ROWS, "Data": source})) == PLAIN


def test_hidden_sheets_are_passed_over_and_hidden_rows_are_read_with_a_note():
    def hide(book):
        book.get_worksheet_by_name("Old").hide()
        book.get_worksheet_by_name("New").set_row(1, options={"hidden": True})

    found = reading(as_xlsx({"New": ROWS, "Old": ROWS}, hide))
    assert (found.report.total_demand, "1 hidden row" in found.report.notes[0]) == (13.5, True)


def test_ids_keep_the_zeros_that_a_number_format_shows():
    shown = '<table:table-cell office:value-type="float" office:value="12"><text:p>0012</text:p></table:table-cell>'
    files = [
        as_xlsx(
            {"A": ROWS}, lambda book: book.worksheets()[0].write(1, 0, 12, book.add_format({"num_format": "0000"}))
        ),
        as_xls({"A": ROWS}, lambda book: book.get_sheet(0).write(1, 0, 12, xlwt.easyxf(num_format_str="0000"))),
        with_part(
            as_ods({"A": ROWS}),
            "content.xml",
            lambda xml: re.sub("<table:table-cell[^>]*><text:p>01</text:p></table:table-cell>", shown, xml),
        ),
    ]
    assert [reading(each).articles[0].branches[0].id for each in files] == ["0012"] * 3


@pytest.mark.parametrize(
    ("write", "value"),
    [
        (lambda book: book.worksheets()[0].write_formula(1, 1, "=1/0", None, "#DIV/0!"), "#DIV/0!"),
        (lambda book: book.worksheets()[0].write_formula(1, 1, "=1+1"), "=formula"),
        (lambda book: book.worksheets()[0].write(1, 1, True), "TRUE"),
        (lambda book: book.worksheets()[0].write(1, 1, 46143, book.add_format({"num_format": "d. mmm"})), "2026-05-01"),
        (lambda book: book.worksheets()[0].write(1, 1, 0.25, book.add_format({"num_format": "0%"})), "25%"),
    ],
)
def test_a_workbook_cell_that_is_no_quantity_is_not_taken_for_one(write, value):
    assert [cell.value for cell in refusal(as_xlsx({"A": ROWS}, write)).cells] == [value]


def test_an_error_in_an_old_workbook_is_refused():
    data = as_xls({"A": ROWS}, lambda book: book.get_sheet(0).row(1).set_cell_error(1, "#DIV/0!"))
    assert [cell.value for cell in refusal(data).cells] == ["#DIV/0!"]


def test_formulas_count_by_their_stored_results_and_totals_need_none():
    assert read(as_xlsx({"A": ROWS}, lambda book: book.worksheets()[0].write_formula(2, 1, "=1+2", None, 3))) == PLAIN
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [[*ROWS[0], "Total"], *([*row, "=SUM(B2:C2)"] for row in ROWS[1:]), ["Total", "=SUM(B2:B3)", "=1"]]:
        book.active.append(row)
    book.save(out)
    assert read(out.getvalue()) == PLAIN


def test_xlsx_from_other_programs_may_have_prefixes_and_no_cell_addresses():
    def rewritten(xml):
        return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", re.sub(r' r="\w+"', "", xml)).replace("xmlns=", "xmlns:x=")

    assert read(with_part(as_xlsx({"A": ROWS}), SHEET, rewritten)) == PLAIN


@pytest.mark.parametrize("chunk", [50, 300, 1000])
def test_a_workbook_reads_the_same_wherever_its_stream_is_cut(chunk, monkeypatch):
    def vary(book):
        sheet, zeros = book.worksheets()[0], book.add_format({"num_format": "0000"})
        sheet.write_column(1, 0, range(1, 81), zeros)
        sheet.write_formula(30, 1, "=3+4", None, 7)
        sheet.write_blank(41, 2, None, zeros)
        sheet.set_row(60, options={"hidden": True})

    data = as_xlsx({"A": [ROWS[0], *(["", at % 7 or "", at % 5 * 1.5 or "x"] for at in range(80))]}, vary)
    at_once = reading(data)
    monkeypatch.setattr("lotsmith.tables.formats.archive.CHUNK", chunk)
    assert reading(data) == at_once
    assert at_once.articles[0].branches[-1].id == "0080"


def test_empty_formatted_cells_far_away_do_no_harm():
    def format_corner(book):
        book.worksheets()[0].write_blank(1_048_575, 16_383, None, book.add_format({"bold": True}))

    filler = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row></table:table>'
    assert read(as_xlsx({"A": ROWS}, format_corner)) == PLAIN
    assert (
        read(with_part(as_ods({"A": ROWS}), "content.xml", lambda xml: xml.replace("</table:table>", filler))) == PLAIN
    )


def test_absurd_workbooks_are_refused_under_a_memory_cap(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="999999999">{cell}</table:table-row>'
    files = {
        "far": as_xlsx({"A": ROWS}, lambda book: book.worksheets()[0].write(1_048_575, 16_383, 1)),
        "large": with_part(as_xlsx({"A": ROWS}), SHEET, lambda xml: xml.encode() + b" " * (201 * 2**20)),
        "repeated": ods_of(f"<table:table>{row}</table:table>"),
        "many": as_xlsx(
            {str(name): [] for name in range(4)}, lambda book: [s.write(9999, 399, 1) for s in book.worksheets()]
        ),
        "wide": b"," * 10_000 + b"\n1" * 10_000,
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    script = """
import pathlib, resource, sys
from lotsmith.tables import TableError, read_demand
resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        read_demand(path.read_bytes())
    except TableError as error:
        print(error)
"""
    output = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True, check=True).stdout
    assert output.count("the limit is") == len(files)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7 ...", "a PDF document"),
        (zipped({"demand.csv": "Store,S"}), "zip archive"),
        (zipped({"xl/workbook.bin": ""}), "xlsb"),
        (as_xlsx({"A": ROWS})[:2000], "damaged"),
        (as_xls({"A": ROWS})[:2000], "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (with_part(as_xlsx({"A": ROWS}), SHEET, lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "damaged"),
        (random.Random(1).randbytes(2000), "neither a text file"),
        (b"<html><p>Please sign in</p></html>", "web page"),
        (b'Store,S,M\n"01,1,2\n02,3,4\n03,1,1\n', "Row 2 has a quotation mark"),
        (b"Store S M L\n01 1 2 3\n02 1   3\n", "Row 3 has 3 values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_holds_no_table_is_refused_with_the_cause(data, cause):
    assert cause in str(refusal(data))


@pytest.mark.parametrize("kind", ["csv", "xls", "xlsx", "ods", "html"])
def test_damage_ends_in_a_refusal_or_a_reading_and_never_in_a_crash(kind):
    draw = random.Random(kind)

    def damaged(data):
        data = bytearray(data)
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(data))
            data[at : at + draw.randint(0, 2)] = draw.choices(b'0129,;"\n<>-.SMx \0\xff', k=draw.randint(0, 2))
        return bytes(data)

    whole = {"csv": as_csv(ROWS), "html": HTML.encode()}.get(kind) or WRITERS[kind]({"A": ROWS})
    part = {"xlsx": SHEET, "ods": "content.xml"}.get(kind)
    refused = 0
    for _ in range(100):
        try:
            reading(with_part(whole, part, lambda xml: damaged(xml.encode())) if part else damaged(whole))
        except TableError:
            refused += 1
    assert refused
