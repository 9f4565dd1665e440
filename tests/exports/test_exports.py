"""The workbook, the CSV files and the template, from a plan that can be checked by hand."""

import io
import zipfile

import openpyxl
import pytest

from lotsmith import Result, exports, parse_order
from lotsmith.tables import read_demand, read_lot_types

HOSTILE = ["=1+1", "+SUM(A1)", "-2", "@cmd", "{=A1}", "https://example.org", "<r>x</r>"]


def planned(ids=("0012", "0047", "0103"), sizes=("7", "7.5"), name="Boot", **changes):
    """Two lots of 1+2 for the first branch, one of 3+1 for the second, and nothing for the others."""
    demand = [[2, 3.5], [3, 1]] + [[0, 0]] * (len(ids) - 2)
    branches = [{"id": id, "demand": row} for id, row in zip(ids, demand, strict=True)]
    order = parse_order({"name": name, "sizes": list(sizes), "branches": branches, "max_lot_types": 2})
    deliveries = [[{"lot_type": "A", "lots": 2}], [{"lot_type": "B", "lots": 1}]] + [[]] * (len(ids) - 2)
    result = {
        "status": "optimal",
        "objective": 0.5,
        "lower_bound": 0.5,
        "gap": 0,
        "total_supply": 10,
        "lot_types": [{"id": "A", "pieces": [1, 2], "lots": 2}, {"id": "B", "pieces": [3, 1], "lots": 1}],
        "assignments": [{"branch": id, "deliveries": each} for id, each in zip(ids, deliveries, strict=True)],
    }
    return order, Result.model_validate(result | changes)


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def text_of(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def test_the_csv_files_keep_lots_and_pieces_apart():
    assert exports.lot_types_csv(*planned()).decode().split() == [
        "lot_type,size,pieces_per_lot",
        *["A,7,1", "A,7.5,2", "B,7,3", "B,7.5,1"],
    ]
    assert exports.allocation_csv(*planned()).decode().split() == [
        "branch,lot_type,lots,pieces",
        *["0012,A,2,6", "0047,B,1,4", "0103,,0,0"],
    ]


def test_semicolons_come_with_decimal_commas_in_sizes_but_not_in_ids():
    plan = planned(ids=("1.5", "Köln"))
    assert "A;7,5;2" in exports.lot_types_csv(*plan, semicolon=True).decode().split()
    assert exports.allocation_csv(*plan, semicolon=True).decode("utf-8-sig").split()[1:] == ["1.5;A;2;6", "Köln;B;1;4"]


def test_the_workbook_holds_the_plan():
    book = opened(exports.workbook(*planned()))
    assert book.sheetnames == ["Summary", "Lot-types", "Allocation", "Totals by size"]
    assert list(book["Lot-types"].values)[1:] == [
        ("Lot-type", "7", "7.5", "Pieces per lot", "Lots to order", "Pieces in all", "Branches"),
        ("A", 1, 2, 3, 2, 6, 1),
        ("B", 3, 1, 4, 1, 4, 1),
        ("Total", None, None, None, 3, 10, 2),
    ]
    assert list(book["Allocation"].values)[1:3] == [
        ("Branch", "Lot-type", "Lots", "Pieces", "7", "7.5", "7", "7.5"),
        ("0012", "A", 2, 6, 2, 4, 2, 3.5),
    ]
    assert list(book["Totals by size"].values)[1:] == [
        ("7", 5, 5, 0, 0, 0),
        ("7.5", 4.5, 5, 0.5, 0.5, 0),
        ("Total", 9.5, 10, 0.5, 0.5, 0),
    ]


def test_headers_are_frozen_and_repeated_in_print():
    sheet = opened(exports.workbook(*planned()))["Allocation"]
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("B3", "$1:$2")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_the_summary_gives_the_gap_in_plain_words_and_never_understates_it():
    plan = planned(status="feasible", stop_reason="time_limit", lower_bound=0.4899, gap=0.0202)
    summary = text_of(opened(exports.workbook(*plan))["Summary"])
    assert "At most 2.1% from the best possible" in summary
    assert "none can cost less than 0.48" in summary
    assert "Most lot-types 2" in summary


def test_without_a_plan_the_workbook_says_why():
    order, _ = planned()
    book = opened(exports.workbook(order, Result(status="infeasible", message="The window is too low.")))
    assert book.sheetnames == ["Summary"]
    assert "The window is too low." in text_of(book["Summary"])


def test_users_text_never_becomes_a_formula_or_a_link():
    plan = planned(ids=HOSTILE, sizes=HOSTILE[:2], name="=A1 &P\x07")
    for data in (exports.workbook(*plan), exports.batch_workbook([plan, plan])):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            xml = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        assert b"<f" not in xml.replace(b"<first", b"")
        assert b"hyperlink" not in xml
        assert set(HOSTILE) <= {cell for row in opened(data)["Allocation"].values for cell in row}
    lines = exports.allocation_csv(*plan).decode().splitlines()[1:5]
    assert [line.partition(",")[0] for line in lines] == [f"'{text}" for text in HOSTILE[:4]]


def test_a_batch_has_one_export_with_the_article_in_front():
    batch = [planned(name="Tee", sizes=("S", "M")), planned(), (planned(name="Cap")[0], Result(status="unknown"))]
    book = opened(exports.batch_workbook(batch))
    assert [row[0] for row in book["Summary"].values][3:] == ["Tee", "Boot", "Cap", "Total"]
    assert [row[2:4] for row in book["Lot-types"].values if row[0] == "Article"] == [("S", "M"), ("7", "7.5")]
    assert exports.batch_allocation_csv(batch).decode().split()[1::3] == ["Tee,0012,A,2,6", "Boot,0012,A,2,6"]
    assert exports.batch_lot_types_csv(batch).decode().split()[1] == "Tee,A,S,1"


def test_exported_lot_types_read_back_as_a_catalogue():
    plan = planned()
    for data in (exports.workbook(*plan), exports.lot_types_csv(*plan), exports.lot_types_csv(*plan, semicolon=True)):
        assert read_lot_types(data, ["7", "7.5"]) == [[1, 2], [3, 1]]


def test_the_template_reads_as_it_stands():
    reading = read_demand(exports.template())
    assert (reading.articles[0].branches[0].id, reading.report.notes) == ("0001", [])


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("Tee.xlsx", 'filename="Tee.xlsx"'),
        ('../a"\r\nX: 1.csv', 'filename="a X 1.csv"'),
        ("Größe.csv", "filename=\"Groe.csv\"; filename*=UTF-8''Gr%C3%B6%C3%9Fe.csv"),
        (".xlsx", 'filename="lotsmith.xlsx"'),
    ],
)
def test_file_names_are_safe_in_headers(name, header):
    assert exports.content_disposition(name) == f"attachment; {header}"
