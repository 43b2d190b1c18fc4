"""Stock, open orders and lead times that could be misread. A sells 10 a week, and B 30."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from openpyxl import Workbook

import invsim

FAULTS = Path(__file__).parent / "faults"
NAN = np.nan


@pytest.fixture
def plan(tmp_path):
    """Plans with a file of item data, or with text in which | ends a line."""

    def plan(items, history=FAULTS / "weekly.csv", **options):
        if isinstance(items, str) and "|" in items:
            (tmp_path / "items.csv").write_text(items.replace("|", "\n"), encoding="utf-8")
            items = tmp_path / "items.csv"
        items = FAULTS / items if isinstance(items, str) else items
        options = {"on_hand": "on hand", "lead_time": 2, "service_level": 0.95} | options
        return invsim.plan(history, items=items, replay=False, **options).levels

    return plan


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("items", "options", "orders"),
    [
        ("fraction.csv", {}, [12, 0]),
        ("fraction.csv", {"lost_sales": True, "moq": 12.5}, [13, 0]),
        ("stock_de.csv", {"price": "price"}, [0, 53]),
        ("stock_de.csv", {}, [0, 53]),
        ("sku,bin,on hand|A,R1,5|A,R2,7|B,R1,0|B,R2,0", {}, [8, 60]),
        ("sku,hylly,on hand|A,Taso 1,5|A,Taso 2,7|B,Taso 1,20", {}, [8, 40]),
        ("sku,shop,on hand|A,East,5|A,West,7|B,East,20", {}, [8, 40]),
        ("sku,on hand,po|A,5,4|A,,6|B,20,", {"on_order": "po"}, [5, 40]),
        ("sku,on hand,po|A,5,#N/A|B,20,", {"on_order": "po"}, [NAN, 40]),
        ("sku,bin,on hand|A,R1,5|A,R2,NaN|B,R1,20", {}, [NAN, 40]),
        ("sku,on hand|A.,5|'b,20", {}, [15, 40]),
        ("nimi,tuote,on hand|tee,A,5|kahvi,B,20", {}, [15, 40]),
        ("sku;on hand;pris|A;5;49,00|B;20;12,00", {}, [15, 40]),
        ("Lp.,sku,on hand,単価,金額|1,A,5,120,600|3,B,20,980,19600", {}, [15, 40]),
        ("sku,on hand,Lieferant,aktiv|A,5,70012,1|B,20,70019,1", {}, [15, 40]),
        ("sku,on hand|A,5|B,20|,25", {}, [15, 40]),
        (
            "sku,nimi,hinta,price,EAN-koodi,varattu,päivä,on hand|"
            "A,tee,2.5,3,6410405082657,0,2025-05-20,5|B,kahvi,4,4,6410405082664,0,2025-05-19,20",
            {},
            [15, 40],
        ),
    ],
)
def test_item_data_that_raises_no_question(plan, items, options, orders):
    assert_array_equal(plan(items, **options)["order"], orders)


@pytest.mark.parametrize(
    ("items", "options", "answer", "orders"),
    [
        ("bins.csv", "", "--add-up 'on hand'", [15, 12]),
        ("bins.csv", "", "--count-once 'on hand'", [15, 36]),
        ("sku,tila,on hand|A,vapaa,5|A,estetty,7|B,vapaa,20", "", "--where tila=vapaa", [15, 40]),
        ("sku,tila,on hand|A,vapaa,5|A,estetty,7|B,vapaa,20", "", "--ignore tila", [8, 40]),
        ("sku,bin,x,on hand|A,R1,,5|A,R2,blocked,7|B,R1,,20", "", "--where x=", [15, 40]),
        ("sku,x,on hand|A,1 free,5|A,2 held,7|B,1 free,20", "", "--where 'x=1 free'", [15, 40]),
        ("sku,x,on hand|A,001,5|A,002,7|B,001,20", "", "--where x=001", [15, 40]),
        ("sku,x,n,on hand|A,ok,4,5|A,void,6,|B,ok,,20", "--on-order n", "--where x=ok", [11, 40]),
        ("two_sheets.xlsx", "", "--items-sheet Today", [20, 60]),
        ("unread_orders.csv", "", "--on-order 'on order'", [0, 40]),
        ("unread_orders.csv", "", "--ignore 'on order'", [15, 40]),
        ("sku,on hand,po|A,5,4|A,5,6|B,9,", "--on-order po", "--count-once 'on hand'", [5, 51]),
        (
            "sku,dia,on hand,po|A,2025-05-12,9,0|A,2025-05-19,0,5|B,2025-05-19,20,0",
            "--on-order po",
            "--where dia=2025-05-19",
            [15, 40],
        ),
        (
            "sku,on hand,po,eta|A,5,4,2025-05-26|B,9,,",
            "--on-order po",
            "--ignore eta",
            [11, 51],
        ),
    ],
)
def test_a_question_offers_the_options_that_answer_it(cli, items, options, answer, orders):
    Path("items.csv").write_text(items.replace("|", "\n"))
    words = ["--items", "items.csv" if "|" in items else FAULTS / items, *options.split()]
    words += ["--on-hand=on hand", "--lead-time=2", "--service-level=0.95", "--out=out"]
    asked = cli("plan", FAULTS / "weekly.csv", *words)
    assert (asked.code, Path("out").exists()) == (2, False)
    assert answer in asked.err
    assert cli("plan", FAULTS / "weekly.csv", *words, *shlex.split(answer)).code == 0
    assert pd.read_csv("out/plan.csv")["order"].tolist() == orders


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ("sku,bin,on hand|A,R1,5|,R2,7|B,R1,20", "row 3.*where an item's name should be"),
        ("sku,on hand|A.,5|a,7|B,20", "is 'a' the history's 'A'"),
        ("sku,bin,on hand|A,1,5|A,2,7|A,yht,12|B,1,2|B,2,4|B,yht,6", "sum of its others"),
    ],
)
def test_stock_that_cannot_be_placed_stops_the_plan(plan, items, message):
    with pytest.raises(invsim.InputError, match=message):
        plan(items)


def test_adding_up_equal_figures_does_not_add_blocked_stock(plan):
    with pytest.raises(invsim.InputError, match="--where tila=vapaa"):
        plan("sku,tila,on hand|A,vapaa,5|A,estetty,5|B,vapaa,20", add_up="on hand")


def test_an_unread_quantity_beside_the_stock_in_a_history_is_a_question(plan):
    sales = pd.read_csv(FAULTS / "weekly.csv").pivot(index="sku", columns="date", values="qty")
    sales = sales.assign(stock=[5, 20], bestellt=[15, 0])
    with pytest.raises(invsim.InputError, match="--on-order bestellt"):
        plan(None, sales, on_hand="stock")
    assert plan(None, sales, on_hand="stock", on_order="bestellt")["order"].tolist() == [0, 40]


def test_one_stock_does_not_serve_two_shops(plan):
    sales = pd.read_csv(FAULTS / "two_shops_stock.csv").drop(columns="stock")
    with pytest.raises(invsim.InputError, match="both would count the same stock"):
        plan("sku,on hand|A,5", sales, item=["store", "sku"])


def test_another_shops_stock_is_not_added_unasked(plan):
    sales = pd.read_csv(FAULTS / "weekly.csv").assign(store="East")
    items = "sku,store,on hand|A,East,5|A,West,9|B,East,20"
    with pytest.raises(invsim.InputError, match="store!=West"):
        plan(items, sales, item="sku")
    assert plan(items, sales, item="sku", where="store!=West")["order"].tolist() == [15, 40]


@pytest.mark.parametrize("heading", ["store", "myymälä"])
def test_the_stock_of_shops_that_are_planned_as_one_adds_up(plan, heading):
    sales = pd.read_csv(FAULTS / "two_shops_stock.csv").rename(columns={"store": heading})
    levels = plan(None, sales, item="sku", on_hand="stock", ignore=heading)
    assert levels[["on_hand", "order"]].iloc[0].tolist() == [50, 10]


def test_an_order_that_is_due_after_the_lead_time_does_not_cover_it(plan):
    weeks = [f"wk{k}" for k in range(1, 7)]
    late = plan("late_po.csv", on_order=weeks)
    assert late["order"].tolist() == [20, 0]
    assert "200 on order come too late" in late["note"][0]
    assert plan("late_po.csv", on_order=weeks, lead_time=6)["order"][0] == 0


def test_a_workbooks_failed_look_up_gives_no_order(plan, tmp_path):
    rows = [["sku", "on hand", "on order"], ["A", 5, "#N/A"], ["B", 20, None]]
    levels = plan(workbook(tmp_path / "stock.xlsx", stock=rows), on_order="on order")
    assert_array_equal(levels["order"], [NAN, 40])
    assert "No order" in levels["note"][0]


def test_the_sheet_of_item_data_is_found_by_its_columns(plan, tmp_path):
    sheets = {
        "stock": [["sku", "on hand"], ["A", 5], ["B", 20]],
        "prices": [["sku", "hinta"], *([name, 1.5] for name in "ABCD")],
        "notes": [["Counted on Monday"]],
    }
    assert plan(workbook(tmp_path / "one.xlsx", **sheets))["order"].tolist() == [15, 40]
    with pytest.raises(invsim.InputError, match="'tilaukset'"):
        plan(workbook(tmp_path / "two.xlsx", **sheets, tilaukset=[["tuote", "kpl"], ["A", 15]]))


@pytest.mark.parametrize(
    ("heading", "unit", "levels"),
    [
        ("Lieferzeit (Tage)", "day", [30, 60]),
        ("lead time (working days)", "working-day", [50, 210]),
        ("Lieferzeit (Tage)", "period", [150, 240]),
    ],
)
def test_a_lead_time_in_an_unknown_unit_is_a_question(plan, heading, unit, levels):
    options = {"on_hand": None, "lead_time": heading}
    with pytest.raises(invsim.InputError, match=f"(?s)--lead-time-unit {unit}.*--excludes-review"):
        plan("lead_units.csv", **options)
    found = plan("lead_units.csv", **options, includes_review=False, lead_time_unit=unit)
    assert found["order_up_to"].tolist() == levels


def test_a_lead_time_that_is_rarely_late_orders_as_a_fixed_one(plan):
    levels = plan("empty_shelf.csv", lost_sales=True, lead_time=FAULTS / "rarely_late.csv")
    assert levels["order"].tolist() == [10, 30]


def test_open_orders_are_censored_at_the_last_date():
    found = invsim.lead_times(FAULTS / "open_orders.csv", ordered="ordered", received="received")
    # Of the 25 orders that are at least 14 days old, 13 took 14 days. The others take 84.
    assert found.probabilities == pytest.approx({3: 13 / 25, 13: 12 / 25})
    assert (found.open_orders, found.mean_days) == (6, pytest.approx(47.6))


def test_an_order_that_is_part_received_is_still_open():
    dates = {"ordered": "ordered", "received": "received"}
    found = invsim.lead_times(FAULTS / "part_received.csv", **dates, id="po")
    assert (found.shipments, found.open_orders, found.mean_days) == (2, 1, 21)
    assert "may be longer still" in " ".join(found.reading)
