"""A plan on the terminal, in a page and in a workbook."""

import re
from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from browser import chromium
from python_calamine import CalamineWorkbook
from support import ROOT

import invsim
from invsim.core.errors import InputError
from invsim.files.writing import Safeguards
from invsim.planning.showing import contents
from invsim.planning.showing.histories import histories
from invsim.planning.showing.saving import check_folder, write_plan

NAMES = ["</script><b>bold</b>", "=1+1", "007", "full"]
WEEKS = list(pd.date_range("2024-01-01", periods=24, freq="7D").strftime("%Y-%m-%d"))
QUICK = {"lead_time": 1, "service_level": 0.9, "method": "smoothing"}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """Packs of 100 dwarf the demand, so each empty shelf gets one pack and the full one none."""
    sales = pd.DataFrame(np.tile([4, 6, 5], (4, 8)), columns=WEEKS)
    marks = pd.DataFrame(True, index=sales.index, columns=WEEKS)
    sales.iloc[1, 10:12], marks.iloc[1, 10:12], sales.iloc[2, 20] = 0, False, 500
    for frame in (sales, marks):
        frame.insert(0, "item", NAMES)
    stock = pd.DataFrame({"item": NAMES, "stock": [0, 0, 0, 900], "price": [1, 3, 2.5, 9]})
    options = {"items": stock, "in_stock": marks, "on_hand": "stock", "price": "price", "pack": 100}
    folder = tmp_path_factory.mktemp("plan")
    return invsim.plan(sales, **QUICK, **options, out=folder, formats="html,xlsx")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as started:
        yield started


def file(plan, suffix):
    return plan.written[0].with_suffix(suffix)


def test_the_headline_has_the_totals_and_owns_up_to_a_missing_price(plan):
    assert contents.headline(plan).startswith("Order 3 of 4 items today: 300 units, worth 650.00.")
    unpriced = replace(plan, levels=plan.levels.assign(order_value=[100, np.nan, 250, 0]))
    assert "worth 350.00 (leaving out 1 order with no price)" in contents.headline(unpriced)


@pytest.mark.parametrize("width", [1280, 320])
def test_the_page_asks_for_nothing_has_no_error_and_fits_the_screen(plan, browser, width):
    browser.open(file(plan, ".html"), width)
    assert (browser.requests(), browser.console()) == ([file(plan, ".html").as_uri()], [])
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.texts("#orders td:first-child") == ["=1+1", "007", NAMES[0]]
    assert browser.texts("#orders td:nth-child(3)") == ["300.00", "250.00", "100.00"]


def test_any_item_is_drawn_from_a_link_or_a_search_and_its_name_stays_text(plan, browser):
    browser.open(file(plan, ".html"))
    assert (browser.texts("#chosen h3"), len(browser.texts("#chosen .out"))) == (["=1+1"], 2)
    browser.click('#look a[href="#item-3"]')
    assert browser.texts("#chosen .note")[0].startswith("Outlier: the 500")
    assert browser.texts("#chosen .demand")[20] == "2024-W21: 500"
    browser.click("#item input")
    browser.press(*"BOLD")
    assert browser.texts("#chosen h3") == browser.texts("#matches a") == [NAMES[0]]
    assert browser.texts("#chosen .out, main b") == []
    browser.press("x")
    assert (browser.texts("#matches"), browser.console()) == (["No item matches."], [])


def test_the_workbook_has_the_orders_as_numbers_and_names_as_text(plan):
    book = CalamineWorkbook.from_path(str(file(plan, ".xlsx")))
    orders = [row[:3] for row in book.get_sheet_by_name("orders").to_python()[3:]]
    assert orders == [["=1+1", 100, 300], ["007", 100, 250], [NAMES[0], 100, 100]]
    assert "007" in [row[0] for row in book.get_sheet_by_name("need a look").to_python()]


def test_the_item_sheets_formulas_point_at_the_chosen_items_cells(plan):
    book = CalamineWorkbook.from_path(str(file(plan, ".xlsx")))
    sheets = {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in ("item", "history", "stockouts")
    }
    row = int(sheets["item"][5][1]) - 1
    assert sheets["history"][row][0] == sheets["item"][0][1] == "=1+1"
    with ZipFile(file(plan, ".xlsx")) as parts:
        text = parts.read(f"xl/worksheets/sheet{book.sheet_names.index('item') + 1}.xml").decode()

    def looked_up(source):
        columns = re.findall(rf"ISNUMBER\(INDEX\({source}!\$([A-Z])\$", text)[:12]
        return [sheets[source][row][ord(column) - ord("A")] for column in columns]

    assert looked_up("history") == [4, 6, 5] * 3 + [4, 0, 0]
    assert looked_up("stockouts") == [""] * 10 + [1, 1]


def test_items_that_share_a_name_can_each_be_chosen(plan):
    twins = replace(plan, _history=replace(plan._history, items=["a", "b", "a", "c"]))
    assert histories(twins).names == ["a (item 1)", "b", "a (item 3)", "c"]


@pytest.mark.parametrize("is_input", [False, True])
def test_an_earlier_page_and_workbook_are_removed_unless_they_are_read(plan, tmp_path, is_input):
    page, book = tmp_path / "plan.html", tmp_path / "plan.xlsx"
    for path in (page, book):
        path.write_bytes(file(plan, path.suffix).read_bytes())
    again = replace(plan, written=[], notes=[], summary=plan.summary[:0])
    write_plan(again, tmp_path, [], [], Safeguards([book] * is_input))
    assert (page.exists(), book.exists()) == (False, is_input)
    assert "Removed" in again.notes[0]


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_a_users_own_file_is_neither_replaced_nor_removed(plan, tmp_path, suffix):
    (own := tmp_path / f"plan.{suffix}").write_text("mine")
    with pytest.raises(InputError, match="not what invsim wrote"):
        check_folder(tmp_path, [suffix], Safeguards())
    again = replace(plan, written=[], notes=[], summary=plan.summary[:0])
    write_plan(again, tmp_path, [], [], Safeguards())
    assert (own.read_text(), "Left alone" in again.notes[0]) == ("mine", True)


@pytest.mark.parametrize(
    ("formats", "message"), [("latex", "not a format here"), (["html"], "only with out")]
)
def test_formats_are_checked_before_anything_is_read(formats, message):
    with pytest.raises(InputError, match=message):
        invsim.plan("absent.csv", **QUICK, formats=formats)


def test_a_plan_with_no_level_and_no_replay_is_still_shown(browser, tmp_path):
    history = pd.DataFrame([["new", 1, 2]], columns=["item", *WEEKS[:2]])
    invsim.plan(history, **QUICK, out=tmp_path, formats=["html", "xlsx"])
    browser.open(tmp_path / "plan.html")
    assert browser.texts(".lead") == ["Levels for 0 of 1 item. 1 item needs a look."]
    assert (len(browser.texts("#chosen .demand")), browser.console()) == (2, [])


def test_the_terminal_gives_the_short_version(cli):
    sales, stock = (ROOT / f"configs/examples/synthetic_{name}.csv" for name in ("sales", "stock"))
    words = ["--item=store", "--item=product", "--on-hand=on hand", "--method=smoothing"]
    done = cli("plan", sales, "--items", stock, *words, "--lead-time=2", "--fill-rate=0.95")
    assert "8 items over 52 weeks" in done.err
    assert re.match(r"Order \d of 8 items today", done.out)
    assert re.search(r"North / tea +Outlier: the 240", done.out)
    assert "The replay's fill rate" in done.out
    assert max(map(len, done.out.splitlines())) <= 100
