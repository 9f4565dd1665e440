"""Stock and lot-types as tables, matched to an order."""

import pytest

from lotsmith import InputError
from lotsmith.tables import ReadOptions, TableError, build_orders, read_lot_types, with_tables
from tests.tables.files import as_xlsx

DEMAND = b"Store,S,M\n01,1,4\n02,3,5"
ARTICLES = b"Article,Store,S,M\nTee,01,1,4\nPolo,01,3,5"
ALL = ReadOptions(all_articles=True)


def stock_of(table, demand=DEMAND, options=None):
    orders, reading = build_orders(demand, {}, options, stock=table)
    return [branch.stock for order in orders for branch in order.branches], reading.report.notes


@pytest.mark.parametrize(
    "table",
    [
        b"Store,M,S\n02,2,1",
        b"Store,s,m\n2,1,2",
        b"Size,02\nS,1\nM,2",
        b"store,size,sales,on hand\n02,M,9,2\n02,S,9,1",
        as_xlsx({"Demand": [["Store", "S", "M"], ["02", 9, 9]], "Stock": [["Store", "S", "M"], ["02", 1, 2]]}),
    ],
    ids=range(5),
)
def test_stock_is_matched_by_branch_and_size(table):
    assert stock_of(table)[0] == [None, [1, 2]]


def test_stock_that_has_no_demand_is_left_out_with_a_note():
    stock, notes = stock_of(b"Store,S,M,L\n01,1,0,7\n02,0,2,0\n77,5,1,1")
    assert stock == [[1, 0], [0, 2]]
    assert ["'L'" in notes[0], "'77'" in notes[1]] == [True, True]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (b"Store,S,M\nUlm,1,2", "lists the branch 'Ulm'"),
        (b"Store,36,38\n01,1,2", "lists the size '36', '38'"),
        (b"Store,S,M\n01,-1,2", "'negatives_to_zero'"),
        (ARTICLES, "'Tee', 'Polo'"),
        (b"", "empty"),
    ],
)
def test_stock_that_does_not_fit_is_refused_at_its_own_file(table, cause):
    with pytest.raises(TableError, match=f"^/stock: .*{cause}"):
        stock_of(table)


def test_a_refusal_offers_no_option_that_the_stock_table_cannot_take():
    with pytest.raises(TableError) as caught:
        stock_of(b"Store,S,M,Kids\n01,1,2,1\n02,3,1,1")
    assert (str(caught.value), caught.value.option) == (
        "/stock: Column D ('Kids') holds numbers, but is not known as a size",
        None,
    )


def test_each_article_gets_its_own_stock():
    assert stock_of(b"Article,Store,S,M\nPolo,01,1,2", ARTICLES, ALL)[0] == [None, [1, 2]]
    assert stock_of(ARTICLES, ARTICLES, ReadOptions(article="Polo"))[0] == [[3, 5]]
    with pytest.raises(InputError, match="needs a column 'Article'"):
        stock_of(DEMAND, ARTICLES, ALL)
    with pytest.raises(InputError, match="none is 'Tee'"):
        stock_of(b"Article,Store,S,M\nPolo,01,1,2", ARTICLES, ReadOptions(article="Tee"))


@pytest.mark.parametrize(
    "table",
    [
        b"Pack,S,M,L\nA,1,2,0\nB,0,1,2\nC,1,3,2",
        b"L;M;S;Total\n0;2;1;3\n2;1;0;3\n2;3;1;6",
        b"Size,A,B,C\nS,1,,1\nM,2,1,3\nL,,2,2",
        b"lot_type,size,pieces_per_lot\nA,S,1\nA,M,2\nB,M,1\nB,L,2\nC,S,1\nC,M,3\nC,L,2",
        b"Code,Price,S,M,L\nP1,9.5,1,2,0\nP2,9.5,0,1,2\nP3,12,1,3,2",
    ],
)
def test_lot_types_come_in_any_shape_and_none_is_taken_for_a_sum(table):
    assert read_lot_types(table, ["S", "M", "L"]) == [[1, 2, 0], [0, 1, 2], [1, 3, 2]]


def test_lot_types_use_the_orders_own_size_labels():
    assert read_lot_types(b"Mini,Maxi\n1,2\n2,2", ["Maxi", "Midi", "Mini"]) == [[2, 0, 1], [2, 0, 2]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [(b"Pack,S,XL\nA,1,1", "size 'XL'"), (b"Pack,S,M\nA,1.5,1", "whole"), (b"Pack,S,M\nA,?,1", "lot-type 'A'")],
)
def test_lot_types_that_do_not_fit_are_refused(table, cause):
    with pytest.raises(TableError, match=f"^/catalogue: .*{cause}"):
        read_lot_types(table, ["S", "M"])


def test_tables_join_the_rules_of_an_order():
    [order], _ = build_orders(DEMAND, {"what_if": {"sweep_up_to": 2}}, name="Tee", current_lot_types=b"S,M\n1,1")
    order = with_tables(order, catalogue=b"S,M\n1,2")
    assert (order.name, order.catalogue) == ("Tee", [[1, 2]])
    assert (order.what_if.sweep_up_to, order.what_if.current_lot_types) == (2, [[1, 1]])


def test_each_of_several_orders_is_named_after_its_article():
    assert [each.name for each in build_orders(ARTICLES, {}, ALL, name="SS26")[0]] == ["SS26: Tee", "SS26: Polo"]
    with pytest.raises(InputError, match="Article 'Tee'"):
        build_orders(ARTICLES, {"presentation_minimum": [1, 1, 1]}, ALL)
