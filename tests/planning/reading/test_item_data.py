"""Item data and stock-out marks, joined to a history."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support import real_data

from invsim.core.errors import InputError
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history

NAN = np.nan
WIDE = "sku,price,2024-01,2024-02,2024-03|007,2,1,2,3|B,3,4,5,6"


def test_the_vn2_files_need_no_option():
    sales, marks, stock = (real_data(f"vn2_{x}.csv") for x in ("sales", "in_stock", "stock"))
    history = read_history(sales, ReadOptions(), ["End Inventory"], items=stock, in_stock=marks)
    sold, available, held = (pd.read_csv(x, index_col=[0, 1]) for x in (sales, marks, stock))
    assert history.items == [f"{store} / {product}" for store, product in sold.index]
    assert_array_equal(history.demand, sold)
    assert_array_equal(history.out_of_stock, ~available.loc[sold.index, sold.columns])
    assert_array_equal(history.columns["End Inventory"], held.loc[sold.index, "End Inventory"])


def test_columns_come_from_either_table(read):
    items = "SKU,On hand,target,cost|Z,x,,|B,-4,95%,$1.50|7.0,9,,£2|B,-4,95%,"
    history = read(WIDE, ["on hand", "target", "cost", "price"], items)
    assert_array_equal(list(history.columns.values()), [[9, -4], [NAN, 0.95], [2, 1.5], [2, 3]])
    assert "not in the history: 1 row, for 'Z'" in " ".join(history.reading)


def test_an_item_with_no_data_gets_a_note(read):
    history = read(WIDE, ["stock"], "sku,stock|B,4")
    assert_array_equal(history.columns["stock"], [NAN, 4])
    assert history.notes == ["not in the item data", ""]


def test_leading_zeros_count_where_they_tell_items_apart(read):
    history = read("sku,2024-01,2024-02|007,1,1|7,1,1", ["stock"], "sku,stock|7,4")
    assert_array_equal(history.columns["stock"], [NAN, 4])


def test_data_for_a_product_serves_each_store(read):
    history = read("store,sku,2024-01,2024-02|N,A,1,1|S,A,2,2", ["pack"], "sku,pack|A,6")
    assert history.columns["pack"].tolist() == [6, 6]


def test_a_column_that_varies_gives_its_latest_value(read):
    history = read("sku,date,qty,left|A,2024-03,1,7|A,2024-01,0,9|A,2024-02,1,8", ["left"])
    assert history.columns["left"].tolist() == [7]


@pytest.mark.parametrize(
    ("name", "items", "message"),
    [
        ("stock", "sku,stock|B,1|B,2", "row 3, column 'stock'.*earlier row"),
        ("price", "sku,price|B,9", "is 3 in .* but 9 in"),
        ("stok", "sku,stock|B,1", "Did you mean 'stock'"),
        ("prise", "sku,stock|B,1", "Did you mean 'price'"),
        ("stock", "sku,stock|Z,1", "none of the history's items"),
        ("stock", "thing,stock|Z,1", "no column 'sku'"),
    ],
)
def test_faulty_item_data(read, name, items, message):
    with pytest.raises(InputError, match=message):
        read(WIDE, [name], items)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("marks.csv", "sku,2024-02,2024-03,2024-04|B,no,yes,no|7,Y,,Y|Z,no,no,no"),
        ("marks.csv", "month,007,B|2024-01,TRUE,TRUE|2024-02,TRUE,FALSE"),
        ("marks.csv", "sku,date,in stock|B,2024-02-10,0|B,2024-02-11,1|B,2024-03-01,1"),
        ("marks.csv", "sku,date,OOS|B,2024-02,1|B,2024-03,0"),
        ("marks.csv", "sku,date,status|B,2024-02,Out of stock|B,2024-03,In stock"),
        ("marks.csv", "sku,date,qty,status|B,2024-02,1,out|B,2024-03,0,in"),
        ("stockouts.csv", "sku,2024-01,2024-02,2024-03|007,0,0,0|B,0,1,0"),
    ],
)
def test_marks_in_any_layout(read, write, name, text):
    history = read(WIDE, in_stock=write(name, text))
    assert history.out_of_stock.tolist() == [[False] * 3, [False, True, False]]
    assert history.demand.tolist() == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sku,2024-01,2024-02|B,1,7|007,1,1|Z,1,1", "'7' does not say"),
        ("sku,2019-01,2019-02|B,1,0", "none of the history's periods"),
        ("sku,2024Q1,2024Q2|B,1,0", "cannot be split"),
    ],
)
def test_faulty_marks(read, write, text, message):
    with pytest.raises(InputError, match=message):
        read(WIDE, in_stock=write("marks.csv", text))


@pytest.mark.parametrize(("name", "out"), [("available", 0), ("stockouts", 1), ("is_oos", 1)])
def test_a_column_of_marks_is_added_up_with_its_periods(read, name, out):
    days = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=14), "qty": 1, name: 1 - out})
    days.loc[9, name] = out
    history = read(days, in_stock=name, period="week")
    assert (history.demand.tolist(), history.out_of_stock.tolist()) == ([[7, 7]], [[False, True]])
    assert read(days, ignore=name).out_of_stock is None


def test_words_in_place_of_a_quantity_mark_the_period(read):
    history = read("sku,2024-01,2024-02,2024-03|A,1,OOS,Out of stock")
    assert_array_equal(history.demand, [[1, NAN, NAN]])
    assert history.out_of_stock.tolist() == [[False, True, True]]
