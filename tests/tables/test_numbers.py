"""Cells as quantities."""

import pytest

from tests.tables.files import read, reading, refusal


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,5;1.234", "1.5 1234"),
        ("1.5;1,234", "1.5 1234"),
        ("1.5;1.234", "1.5 1.234"),
        ("1.234,5;1.234.567", "1234.5 1234567"),
        ("1,234.5;12,34,567", "1234.5 1234567"),
        ("1 234,5;1\u202f234", "1234.5 1234"),
        ("1'234.5;1\xa0234", "1234.5 1234"),
        ("0,125;1,125", "0.125 1.125"),
        ("1,5;2.5", "1.5 2.5"),
        (".5;2.", "0.5 2"),
        ("+3;1.5E+01", "3 15"),
        ("'3;１２", "3 12"),
        ("-;x", "0 0"),
        (" – ;X", "0 0"),
        (";-0", "0 0"),
    ],
)
def test_numbers_are_read_as_they_are_written(cells, expected):
    assert read(f"Store;S;M\n01;{cells}") == f"S M / 01: {expected}"


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", "1.234", "1234"), ("1,234", "1234", "1.234")])
def test_a_mark_that_nothing_explains_is_left_to_the_caller(cell, point, comma):
    table = f"Store;S;M / 01;{cell};7"
    assert refusal(table).option == "decimal"
    assert read(table, decimal="point") == f"S M / 01: {point} 7"
    assert read(table, decimal="comma") == f"S M / 01: {comma} 7"


def test_commas_as_separators_imply_a_decimal_point():
    assert read("Store,S,M / 01,1.234,7") == "S M / 01: 1.234 7"
    assert "'1,234' was read as 1234" in reading('Store,S,M / 01,"1,234",7').report.notes[0]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("tbd", "not a number"),
        ("NaN", "not a number"),
        ("inf", "not a number"),
        ("1_000", "not a number"),
        ("1.2.3.4", "not a number"),
        ("2-3", "not a number"),
        ("2²", "not a number"),
        ("#DIV/0!", "spreadsheet error"),
        ("#NV", "spreadsheet error"),
        ("=B2*2", "no stored result"),
        ("01. Mai", "a date"),
        ("12%", "percentage"),
        ("1e99", "too large"),
        ("-1", "negative"),
        ("−1", "negative"),
        ("1-", "negative"),
        ("(1)", "negative"),
    ],
)
@pytest.mark.parametrize(
    "table",
    ["Store;S;M / 07;1;2 / 08;{};3", "Size;07;08 / M;2;3 / S;1;{}", "store;size;qty / 07;S;1 / 08;S;{}"],
)
def test_a_bad_cell_is_refused_with_its_row_its_branch_and_its_value(table, cell, cause):
    [bad] = refusal(table.format(cell)).cells
    assert (bad.row, bad.branch, bad.size, bad.value) == (3, "08", "S", cell)
    assert cause in bad.cause


def test_all_bad_cells_are_refused_at_once():
    error = refusal("Store,S,M,L / 01,tbd,-1,? / 02,1,2,? / 03,tbd,tbd,tbd")
    assert [f"{cell.column}{cell.row}" for cell in error.cells] == ["B2", "C2", "D2", "D3", "B4", "C4", "D4"]
    assert (error.option, error.report.header_row) == ("negatives_to_zero", 1)


def test_a_branch_with_nothing_but_words_is_refused_and_not_left_out():
    assert [cell.branch for cell in refusal("Size,Ulm,Hof,Aue / S,1,tbd,2 / M,2,tbd,4").cells] == ["Hof", "Hof"]


def test_a_flood_of_bad_cells_is_counted():
    error = refusal("Store,S,M" + "".join(f"\n{number},?,1" for number in range(300)))
    assert (len(error.cells), error.faults[-1].detail) == (199, "And 101 more such cells")


def test_returns_can_count_as_none():
    found = reading("Store,S,M / 01,-1,2 / 02,3,-2 / Chain,2,0", negatives_to_zero=True)
    assert [each.demand for each in found.articles[0].branches] == [[0, 2], [3, 0]]
    assert found.report.notes == ["Counted 2 negative values as 0."]
