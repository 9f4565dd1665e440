"""The three shapes, and all that surrounds the numbers."""

import pytest

from tests.tables.files import read, reading, refusal

PLAIN = "S M L / 01: 1 4 2 / 02: 3 5 0"
NUMERIC = "36 38 40 / 01: 1 4 2 / 02: 3 5 0"

SAME_AS_PLAIN = {
    "titles": "Spring order / Season:,SS26 / Store:,All / ,,, / Store,S,M,L / 01,1,4,2 / 02,3,5,0",
    "a table of facts on top": "Season,Buyer,Price,Currency / SS26,Ann,19.9,EUR /  / Store,S,M,L / 01,1,4,2 / 02,3,5,0",
    "the sizes named in a title": "Sizes:,S,M,L /  / Store,S,M,L / 01,1,4,2 / 02,3,5,0",
    "empty rows and columns": ",,,,, / ,Store,,S,M,,L / ,01,,1,4,,2 / ,,,,, / ,02,,3,5,,0 / ,,,",
    "footnotes": "Store,S,M,L / 01,1,4,2 / 02,3,5,0 /  / * forecast / Source: ERP, exported Monday / Page 1 of 1",
    "a row count at the foot": "Store,S,M,L / 01,1,4,2 / 02,3,5,0 / Rows exported:,2",
    "a date at the foot": "Store,S,M,L / 01,1,4,2 / 02,3,5,0 / Generated,2026-01-05",
    "descriptive columns": "No.,Store no,Store name,PLZ,Area m2,S,M,L,Price,Note / 1,01,A,50667,9,1,4,2,9.9,new / "
    "2,02,B,90762,8,3,5,0,9.9,",
    "a store size": "Store,Size,S,M,L / 01,L,1,4,2 / 02,M,3,5,0",
    "unknown numbers before the sizes": "Store,Kennziffer,S,M,L / 01,7,1,4,2 / 02,3,3,5,0",
    "far larger numbers after them": "Store,S,M,L,Xyz / 01,1,4,2,50667 / 02,3,5,0,90762",
    "unknown numbers that the total leaves out": "Store,S,M,L,ROS,Total / 01,1,4,2,2,7 / 02,3,5,0,1,8",
    "percentages": "Store,S,M,L,Xyz / 01,1,4,2,47% / 02,3,5,0,53% / Share,27%,60%,13%,",
    "the branch last": "S,M,L,Store / 1,4,2,01 / 3,5,0,02",
    "no corner": ",S,M,L / 01,1,4,2 / 02,3,5,0",
    "a two-way corner": "Store \\ Size,S,M,L / 01,1,4,2 / 02,3,5,0",
    "an index from pandas": ",store,S,M,L / 0,01,1,4,2 / 1,02,3,5,0",
    "a pivot table from pandas": ",qty,qty,qty / size,S,M,L / store,,, / 01,1,4,2 / 02,3,5,0",
    "a header of two rows": "Store,Town,Sizes,,,Total / ,,S,M,L, / 01,A,1,4,2,7 / 02,B,3,5,0,8",
    "a row of units": "Store,S,M,L / ,pcs,pcs,pcs / 01,1,4,2 / 02,3,5,0",
    "rows of prices and codes": "Store,S,M,L / Price,9.9,9.9,9.9 / EAN,4001,4002,4003 / 01,1,4,2 / 02,3,5,0",
    "branches under regions": "Size,North, / ,01,02 / S,1,3 / M,4,5 / L,2,0",
    "a table melted by pandas": "variable,store,value / S,01,1 / M,01,4 / L,01,2 / S,02,3 / M,02,5",
    "an item for each size": "store,item,size,qty / 01,71,S,1 / 01,72,M,4 / 01,73,L,2 / 02,71,S,3 / 02,72,M,5",
    "a row per size, with totals by size": "store,size,qty / 01,S,1 / 01,M,4 / 01,L,2 / 02,S,3 / 02,M,5 / "
    "Total,S,4 / ,M,9 / ,L,2",
    "a repeated header": "Store,S,M,L / 01,1,4,2 / Page 1 /  / Store,S,M,L / 02,3,5,0",
    "regions as headings": "Store,S,M,L / North,,, / 01,1,4,2 / South,,, / 02,3,5,0",
    "a pivot table": "Sum of qty,Column Labels / Row Labels,S,M,L,Grand Total / 01,1,4,2,7 / 02,3,5,,8 / "
    "Grand Total,4,9,2,15",
    "a German pivot table": "Summe von Menge;Spaltenbeschriftungen / Zeilenbeschriftungen;S;M;L;Gesamtergebnis / "
    "01;1;4;2;7 / 02;3;5;;8 / Gesamtergebnis;4;9;2;15",
    "a compact pivot table": "Row Labels,Sum of qty / 01,7 / L,2 / M,4 / S,1 / 02,8 / M,5 / S,3 / Grand Total,15",
    "a tabular pivot table": "Store,Size,Sum of qty / 01,L,2 / ,M,4 / ,S,1 / 01 Total,,7 / 02,M,5 / ,S,3 / "
    "02 Total,,8 / "
    "Grand Total,,15",
    "a pivot table by size": "Size,Store,Qty / S,01,1 / ,02,3 / M,01,4 / ,02,5 / L,01,2",
    "Markdown": "| Store | S | M | L | / |---|---:|---:|---:| / | 01 | 1 | 4 | 2 | / | 02 | 3 | 5 | 0 |",
    "branches as columns": "Size,01,02 / S,1,3 / M,4,5 / L,2,0",
    "branches as columns under 'Store'": "Store,01,02,Total / S,1,3,4 / M,4,5,9 / L,2,0,2 / Total,7,8,15",
    "branches as columns, described": "Size,EAN,Price,01,02 / Town,,,Ulm,Kiel / Postcode,,,89073,24103 / "
    "S,4001,9.9,1,3 / M,4002,9.9,4,5 / L,4003,9.9,2,0 /  / Source: ERP",
    "branches as columns, in a pivot table": "Sum of qty,Store / Size,01,02,Grand Total / S,1,3,4 / M,4,5,9 / L,2,,2",
    "a row per size": "store,size,qty / 01,L,2 / 01,S,1 / 01,M,4 / 02,M,5 / 02,S,3",
    "a row per size, in any order": "QTY,SIZE,STORE / 2,L,01 / 5,M,02 / 1,S,01 / 4,M,01 / 3,S,02",
    "a row per size, with unknown headers": "aa,bb,cc / 01,L,2 / 01,S,1 / 01,M,4 / 02,M,5 / 02,S,3",
    "a row per size, described": "Store,Zip,SKU,Size,Stock,Price,Forecast / 01,111,T-L,L,9,5,2 / 01,111,T-S,S,9,5,1 / "
    "01,111,T-M,M,9,5,4 / 02,222,T-M,M,9,5,5 / 02,222,T-S,S,9,5,3",
    "a row per size, with sums": "store,size,qty / 01,L,2 / 01,S,1 / 01,M,4 / 01,Total,7 / 02,M,5 / 02,S,3 / 02,,8 / "
    ",,15 / Source: ERP",
    "a row per size, over pages": "store,size,qty / 01,L,2 / 01,S,1 / store,size,qty / 01,M,4 / 02,M,5 / 02,S,3",
    "a row per size and week": "store,week,size,qty / 01,W1,L,2 / 01,W1,S,1 / 01,W1,M,1 / 01,W2,m,3 / 02,W1,M,5 / "
    "02,W1,S,3",
}
SAME_AS_NUMERIC = {
    "plain": "Store,36,38,40 / 01,1,4,2 / 02,3,5,0",
    "an unknown corner": "Dukkan,36,38,40 / 01,1,4,2 / 02,3,5,0",
    "no corner": "Boots,2026 /  / ,36,38,40 / 01,1,4,2 / 02,3,5,0",
    "a header of two rows": "Store,Sizes,,,Total / ,36,38,40, / 01,1,4,2,7 / 02,3,5,0,8",
    "a second size system": "Size,S,M,L / Store,36,38,40 / 01,1,4,2 / 02,3,5,0",
    "totals above the header": "Total,4,9,2 / Store,36,38,40 / 01,1,4,2 / 02,3,5,0",
    "a year's total": "Store,36,38,40,2026 / 01,1,4,2,7 / 02,3,5,0,8",
    "a pivot table from pandas": "size,36,38,40 / store,,, / 01,1,4,2 / 02,3,5,0",
    "a compact pivot table": "Row Labels,Sum of qty / 01,7 / 36,1 / 38,4 / 40,2 / 02,8 / 36,3 / 38,5 / 40,0",
    "branches as columns": "Size,01,02 / 36,1,3 / 38,4,5 / 40,2,0",
    "a row per size": "store,size,qty / 01,40,2 / 01,36,1 / 01,38,4 / 02,38,5 / 02,36,3",
}


@pytest.mark.parametrize("table", SAME_AS_PLAIN.values(), ids=SAME_AS_PLAIN)
def test_a_layout_reads_like_the_plain_table(table):
    assert read(table) == PLAIN


@pytest.mark.parametrize("table", SAME_AS_NUMERIC.values(), ids=SAME_AS_NUMERIC)
def test_numbers_as_sizes_read_like_the_plain_table(table):
    assert read(table) == NUMERIC


@pytest.mark.parametrize(
    "header",
    [
        "FILIALE;GRÖSSE;MENGE",
        "Filialnummer;Schuhgröße;Bedarfsmenge",
        "Point de vente;Taille;Quantité",
        "tienda;talla;cantidad",
        "Negozio;Taglia;Quantità",
        "Loja;Tamanho;Qtde",
        "Winkel;Maat;Aantal",
        "Butik;Størrelse;Antal",
        "Sklep;Rozmiar;Ilość",
        "Магазин;Размер;Количество",
        "StoreID;SizeCode;demand_units",
    ],
)
def test_headers_come_in_many_languages(header):
    assert read(f"{header} / 01;40;2 / 01;36;1 / 01;38;4 / 02;38;5 / 02;36;3") == NUMERIC


@pytest.mark.parametrize(
    "sizes",
    [
        "02 04 06 P M",
        "7 7.5 8 8.5",
        "36 36,5 37",
        "75B 80B 75C",
        "32/32 32/34 34/32",
        "98/104 110/116",
        "0-3M 3-6M 1Y",
        "1 2 3 4",
        "XL L M S",
        "Mini Midi Maxi",
        "A B C",
        "S Tall XL",
        "qty_S qty_M",
        "OS",
    ],
)
def test_size_labels_stay_as_typed_and_in_the_files_order(sizes):
    count = len(sizes.split())
    rows = [["Store", *(f" {size} " for size in sizes.split())], ["A1", *"98765"[:count]], ["A2", *"51234"[:count]]]
    assert reading("\n".join(map(";".join, rows))).articles[0].sizes == sizes.split()


@pytest.mark.parametrize(
    "sizes",
    [
        "3XS XXS XS S M L XL XXL 3XL 4XL",
        "XS/S S/M M/L L/XL",
        "00 0 2 10",
        "7 7,5 8 10 10,5",
        "38 38⅔ 39⅓ 40",
        "70B 75AA 75A 75B 100B",
        "30/32 30/34 32/30",
        "92 98/104 110/116",
        "NB 0-3M 3-6M 12-18M 2Y 10Y",
        "PP P M G GG",
        "Small Medium Large X-Large",
        "W30L32 W30L34 W32L30",
    ],
)
def test_a_row_per_size_gets_the_natural_order(sizes):
    rows = "".join(f"\nA;{size};1" for size in sorted(sizes.split(), reverse=True))
    assert reading("store;size;qty" + rows).articles[0].sizes == sizes.split()


def test_a_size_over_two_columns_is_joined():
    assert read("store,waist,length,qty / A,32,34,1 / A,32,32,2") == "32/32 32/34 / A: 2 1"
    assert read("Store,75,,80, / ,B,C,B,C / A,1,2,3,4") == "75B 75C 80B 80C / A: 1 2 3 4"


def test_a_label_that_is_typed_in_several_ways_is_one_label():
    table = "store;style;size;qty / Ulm;TEE;7,5;1 / ULM;tee;8;2 / Ulm;TEE;7.5;3 / Hof;TEE;7,5;1"
    assert read(table) == "7,5 8 / Ulm: 4 2 / Hof: 1 0"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Store,S,M / 01,1,2 / 02,, / 03,3,5 / 04,,", "S M / 01: 1 2 / 02: 0 0 / 03: 3 5 / 04: 0 0"),
        ("Store,S,M / Ulm,1,2 / Kiel,, / Hof,3,5 / Aue,-,x", "S M / Ulm: 1 2 / Kiel: 0 0 / Hof: 3 5 / Aue: 0 0"),
        ("Store,XS,S,M / 01,,1,2 / 02,,3,5", "XS S M / 01: 0 1 2 / 02: 0 3 5"),
        ("Store,S,M / 01,1,2 / WEB,30,50 / 02,3,5", "S M / 01: 1 2 / WEB: 30 50 / 02: 3 5"),
        ("Store,36,38 / Outlet,2,4 / Shop,4,6 / City,1,9", "36 38 / Outlet: 2 4 / Shop: 4 6 / City: 1 9"),
        ("Size,City Mall,Store 2,Outlet / S,1,2,7 / M,3,1,1", "S M / City Mall: 1 3 / Store 2: 2 1 / Outlet: 7 1"),
        ("Size,10A,10B / S,1,2 / M,3,1", "S M / 10A: 1 3 / 10B: 2 1"),
        (",Ulm,Kiel / 36,1,2 / 38,3,1 / 40,2,2", "36 38 40 / Ulm: 1 3 2 / Kiel: 2 1 2"),
        ("Size,Outlet,Ulm / 36,10,1 / 38,12,1 / 40,14,2", "36 38 40 / Outlet: 10 12 14 / Ulm: 1 1 2"),
        (",101,102 / 7,1,2 / 8,3,1", "7 8 / 101: 1 3 / 102: 2 1"),
        (",1,2,3 / S,1,2,1 / M,1,1,5", "S M / 1: 1 1 / 2: 2 1 / 3: 1 5"),
        ("Size,,Ulm,Hof / Total,7,4,3 / S,3,1,2 / M,4,3,1", "S M / Ulm: 1 3 / Hof: 2 1"),
        ("Store,S,M / Max,1,2 / Mall: North,,5 / Prices without VAT", "S M / Max: 1 2 / Mall: North: 0 5"),
        ("Size,Price 2026,City,Ulm / S,9,1,2 / M,9,3,1", "S M / City: 1 3 / Ulm: 2 1"),
        (",36,38 / Outlet,2,4 / Ulm,1,1", "36 38 / Outlet: 2 4 / Ulm: 1 1"),
        ("Size,01 / S,1 / M,3", "S M / 01: 1 3"),
        ('Store,S,M / ="007",1,2 / \'008,3,1', "S M / 007: 1 2 / 008: 3 1"),
        ("Store,S,M / NA,1,2 / null,3,1 / 1E5,1,1", "S M / NA: 1 2 / null: 3 1 / 1E5: 1 1"),
        ("Region,Town,S,M / N,Ulm,1,2 / N,Kiel,3,1", "S M / Ulm: 1 2 / Kiel: 3 1"),
        ("Store,S,M,Kids,Total / 01,1,2,3,6 / 02,3,1,1,5", "S M Kids / 01: 1 2 3 / 02: 3 1 1"),
    ],
)
def test_nothing_that_is_a_branch_or_a_size_is_lost(table, expected):
    assert read(table) == expected


@pytest.mark.parametrize(
    ("table", "cause", "option", "value", "settled"),
    [
        (
            "Store,S,M,Kids / 01,1,2,1 / 02,3,1,1",
            "Column D ('Kids')",
            "ignore_columns",
            "Kids",
            "S M / 01: 1 2 / 02: 3 1",
        ),
        ("Store,S,M / 01,1,5,2 / 02,3,1", "decimal comma", "ignore_columns", "D", "S M / 01: 1 5 / 02: 3 1"),
        ("Store,S,M / 01,1,2 / ,7,7 / 02,3,1", "row 3", "ignore_rows", "3", "S M / 01: 1 2 / 02: 3 1"),
        (
            "Store,S,M / 01,1,2 / 01,3,1",
            "'01' is listed more than once: in row 2, row 3",
            "sum_repeats",
            True,
            "S M / 01: 4 3",
        ),
        ("Store,S,M,s / 01,1,2,4", "column B ('S') and column D ('s')", "sum_repeats", True, "S M / 01: 5 2"),
        ("Size,01,01 / S,1,2 / M,1,1", "column B, column C", "sum_repeats", True, "S M / 01: 3 2"),
        ("A1,1,2,4 / A2,3,1,1", "no header", "header_row", 1, "1 2 4 / A2: 3 1 1"),
        ("01,1,2 / 02,3,1 / Store,S,M / 03,1,1", "above the header", "header_row", 3, "S M / 03: 1 1"),
        ("Store,7,07. Mai,8 / 01,1,2,3", "is a date", "ignore_columns", "C", "7 8 / 01: 1 3"),
        ("store,size,Plan A,Plan B / 01,S,1,2", "'Plan A', 'Plan B'", "quantity_column", "plan b", "S / 01: 2"),
        ("store,size,qty / 01,S,1 / 01,M,2 / ,L,3", "Row 4", "ignore_rows", "4", "S M / 01: 1 2"),
        ("Store,S / Ulm,1 / Total,1 / Last year,5", "after the total", "ignore_rows", "4", "S / Ulm: 1"),
        ("store,size,qty / 01,S,1 / 01,,5", "Row 3", "ignore_rows", [3], "S / 01: 1"),
        ("store,xy,size,qty / 01,a,S,1 / 01,b,S,5", "column B ('xy')", "article_column", "none", "S / 01: 6"),
        (
            "Store,Ulm,Kiel / 36,1,2 / 38,3,1 / 40,1,1 / 42,0,1",
            "unclear whether the sizes",
            "shape",
            "branches_as_columns",
            "36 38 40 42 / Ulm: 1 3 1 0 / Kiel: 2 1 1 1",
        ),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(table, cause, option, value, settled):
    error = refusal(table)
    assert cause in str(error)
    assert f"the option '{option}'" in str(error)
    assert error.option == option
    assert read(table, **{option: value}) == settled


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "empty"),
        ("Dear Ann / please see the attachment", "No table"),
        ("Store,S,M", "no rows"),
        ("S,M,L / 1,2,3 / 2,2,1", "No column names the branches"),
        ("Store,Qty / 01,5 / 02,7", "No sizes"),
        ("store,size,price / 01,S,9.9", "which column holds the demand"),
        ("01,S,1 / 01,M,2 / 02,S,3 / 02,M,1", "no header"),
        ("Ulm,S,1 / Ulm,M,2 / Hof,S,3 / Hof,M,1", "no header"),
        ("Ulm,1,2,3 / Hof,2,2,1", "no header"),
        ("Store,S,M / " + "x" * 201 + ",1,2", "too long"),
    ],
)
def test_what_is_no_demand_table_is_refused(table, cause):
    assert cause in str(refusal(table))


def test_each_guess_can_be_overridden():
    table = "Store,Name,S,M,L,Total / 01,Ulm,1,4,2,7 / 02,Hof,3,5,0,8 / Total,All,4,9,2,15"
    assert read(table, branch_column="B", ignore_rows="4", demand_columns="C:D") == "S M / Ulm: 1 4 / Hof: 3 5"
    assert read(table, keep_columns="Total", ignore_columns="S,M") == "L Total / 01: 2 7 / 02: 0 8"
    assert read(table, keep_rows=[4]).endswith("Total: 4 9 2")
    assert read("a,b,c / 1,2,3 / 1,4,5", branch_column="a", size_column="b", quantity_column="c") == "2 4 / 1: 3 5"
    assert "There is no column 'Shop'" in str(refusal(table, branch_column="Shop"))


def test_the_report_says_what_was_taken_and_what_was_left_out():
    report = reading("Bedarf /  / Filiale;Ort;S;M;Summe / 01;Ulm;1,5;2;3,5 / 02;Hof;1;1;2 / Gesamt;;2,5;3;5,5").report
    assert (report.format, report.separator, report.decimal, report.header_row) == ("csv", ";", ",", 3)
    assert [each.role for each in report.columns] == ["branch", "left_out", "demand", "demand", "total"]
    assert [(each.row, each.reason) for each in report.left_out_rows] == [(1, "above the header"), (6, "a total")]
    assert (report.shape, report.branch_count, report.total_demand, report.notes) == ("sizes_as_columns", 2, 5.5, [])


def test_repeated_rows_are_summed_with_a_note():
    found = reading("store,size,qty / 01,S,1 / 01,M,1 / 01,S,2")
    assert found.articles[0].branches[0].demand == [3, 1]
    assert "row 4 with row 2" in found.report.notes[0]
