"""A total taken for a branch or a size doubles the order; a branch taken for a total gets nothing."""

import random

import pytest

from tests.tables.files import read, reading, refusal

ROWS = "01,1,4,2 / 02,3,5,0 / 03,2,2,7"
PLAIN = "S M L / 01: 1 4 2 / 02: 3 5 0 / 03: 2 2 7"


@pytest.mark.parametrize(
    "name", ["Total", "GESAMT", "Totaal", "Итого", "Σ", "All stores", "Chain", "", "9999", "Top 3"]
)
def test_a_total_row_is_left_out_under_any_label(name):
    assert read(f"Store,S,M,L / {ROWS} / {name},6,11,9") == PLAIN
    assert read(f"Store,S,M,L / {name},6,11,9 / {ROWS}") == PLAIN
    assert read(f"Size,01,02,03,{name} / S,1,3,2,6 / M,4,5,2,11 / L,2,0,7,9") == PLAIN


@pytest.mark.parametrize("name", ["Total", "Summe", "Total qty", "Qty", "Ttl.", "Whole", "T", ""])
def test_a_total_column_is_left_out_under_any_label(name):
    assert read(f"Store,S,M,L,{name} / 01,1,4,2,7 / 02,3,5,0,8 / 03,2,2,7,11") == PLAIN
    assert read(f"Store,{name},S,M,L / 01,7,1,4,2 / 02,8,3,5,0 / 03,11,2,2,7") == PLAIN
    assert read(f"Size,01,02,03 / S,1,3,2 / M,4,5,2 / L,2,0,7 / {name},7,8,11") == PLAIN


@pytest.mark.parametrize(
    "table",
    [
        "Store,S,M,L / 01,1,4,2 / 02,3,5,0 / North,4,9,2 / 03,2,2,7 / South,2,2,7 / Chain,6,11,9",
        "Store,S,M,L / North,4,9,2 / 01,1,4,2 / 02,3,5,0 / South,2,2,7 / 03,2,2,7 / Grand Total,6,11,9",
        "Region,Store,S,M,L / N,01,1,4,2 / ,02,3,5,0 / N Total,,4,9,2 / W,03,2,2,7 / W Total,,2,2,7",
        f"Store,S,M,L / {ROWS} / Total,6,11,9 / Average,2,3.7,3 / Max,3,5,7",
        "Store,S,M,Small ones,L,Whole / 01,1,4,5,2,7 / 02,3,5,8,0,8 / 03,2,2,4,7,11 / ,6,11,17,9,26",
        "store,size,qty / 01,S,1 / 01,M,4 / 01,L,2 / 02,S,3 / 02,M,5 / 03,S,2 / 03,M,2 / 03,L,7 / DE,S,6 / "
        "DE,M,11 / DE,L,9",
        "store,size,qty / 01,S,1 / 01,M,4 / 01,L,2 / 01,*,7 / 02,S,3 / 02,M,5 / 02,*,8 / 03,S,2 / 03,M,2 / "
        "03,L,7 / 03,*,11",
    ],
)
def test_subtotals_are_left_out(table):
    assert read(table) == PLAIN


@pytest.mark.parametrize(
    "rows",
    [
        "Ulm,1,4,2 / Hof,3,5,0 / South Total,4,9,2 / Aue,2,2,7 / East Total,2,2,7 / Grand Total,6,11,9",
        "Ulm,1,4,2 / Ulm Ergebnis,1,4,2 / Hof,3,5,0 / Aue,2,2,7",
        "Total South,1,4,2 / Ulm,1,4,2 / Hof,3,5,0 / Aue,2,2,7",
        "Ulm,1,4,2 / Hof,3,5,0 / N total,4,9,2 / Aue,2,2,7 / S total,2,2,7",
    ],
)
def test_the_subtotal_of_a_single_named_branch_is_left_out(rows):
    assert read(f"Store,S,M,L / {rows}") == "S M L / Ulm: 1 4 2 / Hof: 3 5 0 / Aue: 2 2 7"


def test_a_branch_that_is_called_like_a_total_is_kept_with_a_note():
    found = reading("Store,S,M,L / Ulm,1,4,2 / Total Sports,1,0,1 / Hof,3,5,0 / Aue,2,2,7")
    assert found.report.branch_count == 4
    assert "'Total Sports' reads like a total" in " ".join(found.report.notes)


def test_totals_among_names_and_unfamiliar_sizes_are_found():
    table = "Shop,Mini,Midi,Maxi,Whole / Ulm,1,4,2,7 / Hof,3,5,0,8 / Aue,2,2,7,11 / Germany,6,11,9,26"
    assert read(table) == "Mini Midi Maxi / Ulm: 1 4 2 / Hof: 3 5 0 / Aue: 2 2 7"


def test_regions_above_named_branches_are_found():
    table = "Row Labels,S,M / South,4,9 / Ulm,1,4 / Hof,3,5 / North,5,3 / Kiel,2,2 / Leer,3,1 / Grand Total,9,12"
    assert read(table) == "S M / Ulm: 1 4 / Hof: 3 5 / Kiel: 2 2 / Leer: 3 1"


@pytest.mark.parametrize("names", [("101", "102", "100", "201", "202", "200"), ("S1", "S2", "R1", "S3", "S4", "R2")])
def test_subtotals_under_ids_are_found_where_every_group_has_one(names):
    rows = zip(names, ["9,14,8", "7,20,11", "16,34,19", "12,9,6", "5,13,10", "17,22,16"], strict=True)
    assert reading("Store,S,M,L / " + " / ".join(map(",".join, rows))).report.total_demand == 124


def test_a_total_of_rounded_numbers_is_found():
    table = (
        "Store,S,M,L,Whole / 01,1.3,4.3,2.3,8.0 / 02,3.3,5.3,0.3,9.0 / 03,2.3,2.3,7.3,12.0 / Chain,7.0,12.0,10.0,29.0"
    )
    assert read(table) == "S M L / 01: 1.3 4.3 2.3 / 02: 3.3 5.3 0.3 / 03: 2.3 2.3 7.3"


def test_a_total_under_an_id_is_found_once_chance_is_ruled_out():
    rows = " / ".join(f"0{number},{number},2,3" for number in range(1, 7))
    assert reading(f"Store,S,M,L / {rows} / 90,21,12,18").report.branch_count == 6


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Store,S,M,L / 01,1,2,1 / 02,2,4,2", "S M L / 01: 1 2 1 / 02: 2 4 2"),
        ("Store,S,M,L / 01,1,2,3 / 02,2,2,4", "S M L / 01: 1 2 3 / 02: 2 2 4"),
        ("Store,36,38,40 / 01,1,2,3 / 02,2,2,4", "36 38 40 / 01: 1 2 3 / 02: 2 2 4"),
        ("Store,S,M / 01,1,2 / 02,2,3 / 03,3,5", "S M / 01: 1 2 / 02: 2 3 / 03: 3 5"),
        ("Store,S,M / Ulm,1,2 / Hof,1,2 / Aue,2,4", "S M / Ulm: 1 2 / Hof: 1 2 / Aue: 2 4"),
        (
            "Store,S,M / Ulm,5,9 / Total Sports,1,2 / All Saints,2,1",
            "S M / Ulm: 5 9 / Total Sports: 1 2 / All Saints: 2 1",
        ),
        ("Store,S,M / 01,1,2 / WEB,1,2", "S M / 01: 1 2 / WEB: 1 2"),
    ],
)
def test_a_chance_sum_is_no_total(table, expected):
    assert read(table) == expected


@pytest.mark.parametrize(("sizes", "most"), [("S,M", 2), ("S,M", 30), ("S,M,L", 8)])
def test_many_short_lists_of_named_branches_lose_none_to_chance(sizes, most):
    draw = random.Random(most)
    rows = [
        ",".join([f"Style {style}", town, *(str(int(most * draw.random() ** 2)) for _ in sizes.split(","))])
        for style in range(300)
        for town in ("Ulm", "Hof", "Aue", "Kiel", "Jena")
    ]
    found = reading("\n".join([f"Style,Store,{sizes}", *rows]), all_articles=True)
    assert sum(len(each.branches) for each in found.articles) == len(rows)


def test_a_sum_that_may_be_chance_is_left_to_the_caller():
    table = "Store,S,M / Ulm,1,2 / Hof,2,3 / Aue,3,5"
    assert "'Aue' in row 4 equals the sum" in str(refusal(table))
    assert read(table, keep_rows="4").endswith("Aue: 3 5")
    assert read(table, ignore_rows="4").endswith("Hof: 2 3")


def test_a_stale_total_is_left_out_with_a_note():
    found = reading("Store,S,M,Total / 01,1,4,6 / 02,3,5,8 / Total,4,10,14")
    assert found.report.total_demand == 13
    assert ["row 4" in found.report.notes[0], "column D" in found.report.notes[1]] == [True, True]
