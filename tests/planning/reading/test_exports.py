"""Synthetic exports in the shapes of ERP, till and web shop reports, mostly of constant demand."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from numpy.testing import assert_array_equal

from invsim.core.errors import InputError
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history

EXPORTS = Path(__file__).parent / "exports"
DAYS = [f"2024-03-{day:02}" for day in range(4, 10)]


def export(name, **options):
    return read_history(EXPORTS / name, ReadOptions(**options))


def constants(history):
    assert (history.demand == history.demand[:, :1]).all()
    return dict(zip(history.items, history.demand[:, 0].tolist(), strict=True))


def daily(header, *rows):
    """The rows on each of six days, with {d} for the date and {n} for the day's number."""
    lines = [row.format(d=day, n=n) for n, day in enumerate(DAYS) for row in rows]
    return "|".join([header, *lines])


@pytest.mark.parametrize(
    ("name", "options", "demand"),
    [
        ("money", {}, {"K10": 3, "K20": 5}),
        ("flag", {}, {"1": 10, "2": 20, "3": 30}),
        ("orderno", {}, {"Fig jam": 2, "Oat bar": 6}),
        ("stamp", {}, {"Quantity": 12}),
        ("hour", {}, {"Aspirin": 2, "Gauze": 4}),
        ("nohead", {}, {"0412": 30, "0587": 70}),
        ("issues", {"negatives": "flip"}, {"R-100": 6, "R-200": 11}),
        ("twokeys", {}, {"1 / 1": 2, "2 / 1": 20, "1 / 2": 3, "2 / 2": 30}),
        (
            "twokeys",
            {"item": ["item", "store"]},
            {"1 / 1": 2, "1 / 2": 20, "2 / 1": 3, "2 / 2": 30},
        ),
        ("twokeys", {"item": "item"}, {"1": 22, "2": 33}),
        ("uniqueid", {}, {"TEA_1_N1": 2, "TEA_1_S1": 9, "TEA_2_N1": 4, "TEA_2_S1": 1}),
        ("blankdate", {}, {"JAM": 2, "BAR": 2}),
    ],
)
def test_saved_exports(name, options, demand):
    assert constants(export(f"{name}.csv", **options)) == demand


def test_two_stores_are_kept_apart_or_added_up_aloud():
    history = export("two_stores.csv")
    assert (history.keys["store"][:2], history.keys["sku"][:2]) == (["North", "South"], ["A", "A"])
    assert history.demand[:2, 0].tolist() == [10, 100]
    assert "added up across 'store'" in " ".join(export("two_stores.csv", item="sku").reading)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("issues.csv", {}, "--negatives flip"),
        ("issues.csv", {"negatives": "net"}, "--negatives flip"),
        ("issues.csv", {"negatives": "zero"}, "--negatives flip"),
        ("money.csv", {"negatives": "flip"}, "Leave out --negatives flip"),
        ("week53.csv", {}, "row 7.*2021 has 52 ISO weeks"),
        ("formula_nocache.xlsx", {}, "row 3, column 29.*no saved value.*save it"),
        ("far_other.xlsx", {"sheet": "other"}, "sheet 'other'.*limit"),
    ],
)
def test_saved_exports_that_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        export(name, **options)


@pytest.mark.parametrize(
    ("name", "sheet"), [("far_other", "data"), ("merged_items", None), ("x1904_general", None)]
)
def test_workbooks_read_as_their_text_does(name, sheet):
    history, text = export(f"{name}.xlsx", sheet=sheet), export("workbooks_as_text.csv")
    assert (history.items, history.periods) == (text.items, text.periods)
    assert_array_equal(history.demand, text.demand)


def test_unsaved_formulas_matter_only_where_they_are_read(read):
    def workbook(cell):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet()
            sheet.write_row("A1", ["sku", "Jan-24", "Feb-24", "Total"])
            sheet.write_row("A2", ["A", 1, 2])
            sheet.write_formula(cell, "=B2+1")
        return file.getvalue()

    assert read(workbook("D2")).demand.tolist() == [[1, 2]]
    with pytest.raises(InputError, match="no saved value"):
        read(workbook("C2"))


AB = {"A": 2, "B": 6}
SHAPES = {
    "web shop": daily(
        "Name,Email,Financial Status,Paid at,Total,Created at,Lineitem quantity,Lineitem name,"
        "Lineitem price,Lineitem sku,Lineitem requires shipping",
        "#10{n},x@example.org,paid,{d} 10:00:00 +0100,31.00,{d} 09:00:00 +0100,2,Jam,3.50,A,true",
        "#10{n},x@example.org,,,,{d} 09:00:00 +0100,6,Jam,4.00,B,true",
    ),
    "invoices": daily(
        "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country",
        "5363{n},A,MUG,2,{d} 08:26,2.55,17850,France",
        "5363{n},B,LAMP,6,{d} 08:26,3.39,1785{n},Spain",
    ),
    "till": daily(
        "Receipt,Date,Time,Description,Qty,Net Sales,Voided",
        "R{n},{d},09:1{n},A,2,$7.00,No",
        "R{n},{d},11:1{n},B,6,$9.00,No",
    ),
    "German ledger": daily(
        "Belegnr;Buchungsdatum;Artikelnummer;Werk;Verkaufsmenge;Umsatz",
        "49{n};{d};A;1000;2;19,80",
        "49{n};{d};B;1000;6;1.204,50",
    ),
    "French": daily("Date;Produit;Qté;Montant", "{d};A;2;20", "{d};B;6;90"),
    "sales are boxes times price": daily(
        "date,sku,Boxes,Price,Sales", "{d},A,2,10,20", "{d},B,6,5,30"
    ),
    "currency signs": daily("date,sku,Boxes,Sales", "{d},A,2,€20", "{d},B,6,€30"),
    "a count beside takings": daily("date,sku,demand,sales", "{d},A,2,20.25", "{d},B,6,30.50"),
    "stock beside sales": daily("date,sku,Qty on hand,Qty sold", "{d},A,9{n},2", "{d},B,50,6"),
    "flags": daily("date,Flavour,Organic,promo,Tubs,Price", "{d},A,yes,1,2,4", "{d},B,no,0,6,5"),
    "line numbers": daily("Date,Item,Material,Qty", "{d},10,A,2", "{d},10,B,6"),
    "a bare sum below": daily("sku,date,qty", "A,{d},2", "B,{d},6") + "|,,48",
    "a date below": daily("sku,date,qty", "A,{d},2", "B,{d},6") + "|,2024-03-09,",
    "a note below": "sku,name,Jan-24,Feb-24|A,Jam,2,2|B,Bar,6,6|,Printed,,",
    "a mean below": "sku,name,Jan-24,Feb-24|A,Jam,2,2|B,Bar,6,6|,Average,4,4",
    "years over months": ",2023,,2024,|sku,Nov,Dec,Jan,Feb|A,2,2,2,2|B,6,6,6,6",
    "years in every column": "sku,2023,2023,2024|,Nov,Dec,Jan|A,2,2,2|B,6,6,6",
    "dates over measures": ",Jan-24,,Feb-24,|sku,Qty,Value,Qty,Value|A,2,9,2,9|B,6,8,6,8",
    "a title over dates": "sku,Sales,|,Jan-24,Feb-24|A,2,2|B,6,6",
    "names on two lines": daily(
        "Item,Order,Sales,Sales|Code,Date,Qty,Value", "A,{d},2,9", "B,{d},6,8"
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(read, shape):
    assert constants(read(SHAPES[shape])) == AB


def test_years_above_months_date_them(read):
    assert read(SHAPES["years over months"]).periods == ["2023-11", "2023-12", "2024-01", "2024-02"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (daily("date,sku,Boxes,Sales", "{d},A,2,20.25", "{d},B,6,31.5"), "(?s)Boxes.*Sales"),
        (daily("date,sku,Umsatz", "{d},A,20", "{d},B,30"), "--demand.*money"),
        (daily("date,Sales", "{d},$20"), "--demand.*money"),
        (daily("date,Flavour,Maker,qty", "{d},A,X,2", "{d},B,Y,6", "{d},C,Y,6"), "--item Maker"),
        (
            daily("date,branch,sku,qty", "{d},N,A,2", "{d},N,A,1", "{d},S,A,6"),
            "--item branch --item sku .*to plan them apart",
        ),
        (daily("date,sku,size,qty", "{d},A,S,2", "{d},A,L,6"), "--item sku --item size"),
        (",Jan-24,,Feb-24,|sku,Plan,Actual,Plan,Actual|A,2,9,2,9", "(?s)--demand Plan.*Actual"),
    ],
)
def test_two_plausible_readings_get_a_question(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_member_number_is_not_a_quantity(read):
    with pytest.raises(InputError, match="--demand"):
        read(daily("Member_number,Date,Description", "180{n},{d},Milk", "180{n},{d},Bread"))


def test_slow_items_are_not_flags(read):
    history = read(daily("date,Open toe,Holiday card,Tax guide,IsHoliday", "{d},1,0,3,0"))
    assert constants(history) == {"Open toe": 1, "Holiday card": 0, "Tax guide": 3}


def test_names_that_look_alike_are_pointed_out(read):
    history = read(daily("date,sku,qty", "{d},Jam,1", "{d},JAM.,1", "{d},Bar,1"))
    assert "may be one item: 'Jam', 'JAM.'." in " ".join(history.reading)


def test_a_ledger_leaves_out_its_receipts(read):
    history = read("t,y|1,-3|2,-4|3,50|4,-5", negatives="flip")
    assert history.demand.tolist() == [[3, 4, 0, 5]]


def test_numbered_stores_and_items_with_a_row_number(read):
    frame = pd.MultiIndex.from_product(
        [DAYS, [1, 2], [7, 8]], names=["date", "store_nbr", "item_nbr"]
    )
    frame = frame.to_frame(index=False).assign(id=np.arange(24), onpromotion=False)
    history = read(frame.assign(unit_sales=frame["store_nbr"] * frame["item_nbr"]))
    assert constants(history) == {"1 / 7": 7, "1 / 8": 8, "2 / 7": 14, "2 / 8": 16}
