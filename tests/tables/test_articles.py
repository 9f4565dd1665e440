"""Files with several articles."""

import pytest

from tests.tables.files import as_xlsx, read, reading, refusal, spelt

BOTH = {"Tee": "S M / 01: 1 4 / 02: 3 5", "Polo": "S M / 01: 2 2 / 02: 0 7"}
TEE, POLO = [["Store", "S", "M"], ["01", 1, 4], ["02", 3, 5]], [["Store", "S", "M"], ["01", 2, 2], ["02", 0, 7]]
LAYOUTS = {
    "a column": "Store,Style,S,M / 01,Tee,1,4 / 01,Polo,2,2 / 02,Tee,3,5 / 02,Polo,0,7",
    "a column of colours": "Store,Farbe,S,M / 01,Tee,1,4 / 01,Polo,2,2 / 02,Tee,3,5 / 02,Polo,0,7",
    "a column of descriptions": "Store,Description,S,M / 01,Tee,1,4 / 01,Polo,2,2 / 02,Tee,3,5 / 02,Polo,0,7",
    "merged cells": "Article,Store,S,M / Tee,01,1,4 / ,02,3,5 / Tee Total,,4,9 / Polo,01,2,2 / ,02,0,7 / "
    "Polo Total,,2,9",
    "merged branches": "Store,Article,S,M / 01,Tee,1,4 / ,Polo,2,2 / 01 Total,,3,6 / 02,Tee,3,5 / ,Polo,0,7",
    "tables below each other": "Tee / Store,S,M / 01,1,4 / 02,3,5 /  / Polo / Store,S,M / 01,2,2 / 02,0,7",
    "captioned tables": "Order / Article: Tee / Store,S,M / 01,1,4 / 02,3,5 / Article: Polo / Store,S,M / "
    "01,2,2 / 02,0,7",
    "names in the corner": "Tee,S,M / 01,1,4 / 02,3,5 /  / Polo,S,M / 01,2,2 / 02,0,7",
    "headings": "Store,S,M / Tee,, / 01,1,4 / 02,3,5 / Polo,, / 01,2,2 / 02,0,7",
    "a compact pivot table": "Row Labels,S,M / Tee,4,9 / 01,1,4 / 02,3,5 / Polo,2,9 / 01,2,2 / 02,0,7 / "
    "Grand Total,6,18",
    "side by side": ",Tee,,,Polo,, / Store,S,M,Total,S,M,Total / 01,1,4,5,2,2,4 / 02,3,5,8,0,7,7",
    "branches as columns": "Article,Size,01,02 / Tee,S,1,3 / Tee,M,4,5 / Polo,S,2,0 / Polo,M,2,7",
    "a row per size": "store,item,size,qty / 01,Tee,S,1 / 01,Tee,M,4 / 02,Tee,S,3 / 02,Tee,M,5 / 01,Polo,S,2 / "
    "01,Polo,M,2 / 02,Polo,M,7",
    "product codes": "store,sku,size,qty / 01,Tee-S,S,1 / 01,Tee-M,M,4 / 02,Tee-S,S,3 / 02,Tee-M,M,5 / 01,Polo-S,S,2 / "
    "01,Polo-M,M,2 / 02,Polo-M,M,7",
    "sheets": as_xlsx({"Cover": [["Spring"]], "Tee": TEE, "Polo": POLO}),
}


@pytest.mark.parametrize("table", LAYOUTS.values(), ids=LAYOUTS)
def test_several_articles_are_refused_by_name_unless_one_or_all_are_asked_for(table):
    error = refusal(table)
    assert error.articles == ["Tee", "Polo"]
    assert "'Tee', 'Polo'" in str(error)
    assert read(table, article="polo") == BOTH["Polo"]
    assert {each.name: spelt(each) for each in reading(table, all_articles=True).articles} == BOTH


def test_each_table_has_its_own_sizes():
    table = "Tee / Store,S,M / 01,1,4 /  / Jeans / Store,30,32,34 / 01,2,2,1"
    assert [each.sizes for each in reading(table, all_articles=True).articles] == [["S", "M"], ["30", "32", "34"]]


def test_articles_in_different_branches_are_still_several():
    assert refusal("Store,Article,S,M / 01,Tee,1,4 / 02,Polo,2,2").articles == ["Tee", "Polo"]


def test_style_and_colour_together_name_an_article():
    table = "Store,Style,Colour,S / 01,Tee,red,1 / 01,Tee,blue,2 / 01,Polo,red,3"
    assert refusal(table).articles == ["Tee red", "Tee blue", "Polo red"]
    assert read(table, article="blue") == "S / 01: 2"
    assert "fits several" in str(refusal(table, article="Tee"))
    assert "no article 'Vest'" in str(refusal(table, article="Vest"))


def test_bar_codes_of_several_articles_are_not_added_up():
    table = "store,ean,size,qty / 01,4001,S,1 / 01,4002,M,1 / 01,4003,S,2 / 01,4004,M,2"
    assert "several codes" in str(refusal(table))
    assert read(table, article_column="none") == "S M / 01: 3 3"


def test_a_bad_cell_matters_only_in_an_article_that_is_read():
    table = "Store,Article,S,M / 01,Tee,1,4 / 01,Polo,tbd,2"
    assert read(table, article="Tee") == "S M / 01: 1 4"
    assert "tbd" in str(refusal(table, all_articles=True))
