"""A plan on the terminal, in a page and in a workbook."""

import re
from dataclasses import replace
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from browser import chromium
from matplotlib.text import Text
from python_calamine import CalamineWorkbook
from support import ROOT, wait_for

import invsim
from invsim.core.errors import InputError
from invsim.files.pictures import house_style
from invsim.files.writing import Outputs
from invsim.planning.showing import contents
from invsim.planning.showing.figures import draw_plan
from invsim.planning.showing.saving import write_plan

NAMES = ["</script><b>bold</b>", "=1+1", "007", "full"]
TEXTS = ["<i>Smørrebrød</i>", "=A1 -5", "Café crème", "Thé"]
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
    sales.iloc[3, 6] = np.nan
    stock = pd.DataFrame({"item": NAMES, "stock": [0, 0, 0, 900], "price": [1, 3, 2.5, 9]})
    stock = stock.assign(Artikeltext=TEXTS, Lieferant=["Müller", "@home", "Müller", "Müller"])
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
    assert browser.texts("#orders tr:first-child td")[1:6] == [
        TEXTS[1],
        "@home",
        "100",
        "1",
        "300.00",
    ]
    assert browser.value("document.querySelector('#item input').getBoundingClientRect().top") < 300


def test_any_item_is_drawn_from_a_link_or_a_search_and_its_name_stays_text(plan, browser):
    browser.open(file(plan, ".html"))
    browser.click('#orders a[href="#item-2"]')
    assert (browser.texts("#chosen h3"), len(browser.texts("#chosen .out"))) == (["=1+1"], 2)
    browser.click('#look a[href="#item-3"]')
    assert browser.texts("#chosen .note")[0].startswith("Outlier: the 500")
    assert browser.texts("#chosen .demand")[20] == "2024-W21: 500"
    browser.click("#item input")
    browser.press(*"BOLD")
    assert browser.texts("#chosen h3") == [NAMES[0]]
    assert browser.texts("#matches a") == [f"{NAMES[0]} {TEXTS[0]} · Müller"]
    assert browser.texts("#chosen .out, main b, main i") == []
    browser.press("x")
    assert (browser.texts("#matches"), browser.console()) == (["No item matches."], [])
    assert browser.texts("#chosen *") == []


@pytest.mark.parametrize(
    ("typed", "found"), [("cafe", "007"), ("CRÈME mu", "007"), ("smorre", NAMES[0])]
)
def test_a_search_finds_a_description_with_or_without_its_accents(plan, browser, typed, found):
    browser.open(file(plan, ".html"))
    browser.click("#item input")
    browser.press(*typed)
    assert browser.texts("#chosen h3") == [found]


def test_a_period_with_no_record_is_not_drawn_as_a_zero(plan, browser):
    browser.open(file(plan, ".html"))
    browser.click("#item input")
    browser.press(*"full")
    assert browser.texts("#chosen .blank") == ["2024-W06: no record"]
    assert "no record" in browser.texts("#chosen .below")[0]


@pytest.fixture(scope="module")
def long_page(tmp_path_factory):
    """Item k sells k a week, and its order is worth less as k grows. Item 1100 has no price."""
    numbers, folder = np.arange(1, 1201), tmp_path_factory.mktemp("long")
    sales = pd.DataFrame({"item": numbers, **dict.fromkeys(WEEKS[:12], numbers)})
    sales = sales.assign(stock=0, price=np.where(numbers == 1100, np.nan, 1e6 / numbers**2))
    options = {"on_hand": "stock", "price": "price", "method": "empirical", "replay": False}
    invsim.plan(sales, **QUICK | options, out=folder, formats="html")
    return folder / "plan.html"


def test_past_a_thousand_orders_none_is_lost_for_its_price_or_to_a_sort(long_page, browser):
    browser.open(long_page)
    at_first = browser.texts("#orders td:first-child")
    assert at_first == [*map(str, range(1, 1001)), "1100"]
    for expected in (at_first[:2], ["1200", "1199"], at_first[:2]):
        browser.click("#orders th:nth-child(2) button")
        shown = browser.texts("#orders td:first-child")
        assert (shown[:2], len(shown)) == (expected, 1001)
    assert (shown, browser.console()) == (at_first, [])


@pytest.mark.parametrize("width", [1280, 360])
def test_back_returns_to_the_row_that_was_followed(long_page, browser, width):
    def in_sight(selector):
        box = f"document.querySelector('{selector}').getBoundingClientRect()"
        return 0 <= browser.value(f"{box}.top + 1") < 900

    browser.open(long_page, width)
    for item in (300, 700):
        browser.click(f'#orders a[href="#item-{item}"]')
        assert (browser.texts("#chosen h3"), in_sight("#chosen svg")) == ([str(item)], True)
    browser.value("history.back()")
    wait_for(lambda: browser.value("document.activeElement.textContent == 700 && !location.hash"))
    wait_for(lambda: in_sight('#orders a[href="#item-700"]'))


def test_the_workbook_has_the_orders_as_numbers_and_names_as_text(plan):
    book = CalamineWorkbook.from_path(str(file(plan, ".xlsx")))
    orders = [row[:6] for row in book.get_sheet_by_name("orders").to_python()[2:]]
    assert orders == [
        ["Item", "Artikeltext", "Lieferant", "Order", "Packs", "Value"],
        ["=1+1", TEXTS[1], "@home", 100, 1, 300],
        ["007", TEXTS[2], "Müller", 100, 1, 250],
        [NAMES[0], TEXTS[0], "Müller", 100, 1, 100],
    ]
    assert "007" in [row[0] for row in book.get_sheet_by_name("need a look").to_python()]


def test_the_csv_has_the_packs_and_its_descriptions_are_no_formulas(plan):
    table = pd.read_csv(file(plan, ".csv"))
    assert table["order_packs"].tolist() == [1, 1, 1, 0]
    assert table.loc[1, ["Artikeltext", "Lieferant"]].tolist() == [f"'{TEXTS[1]}", "'@home"]


def part(plan, name):
    with ZipFile(file(plan, ".xlsx")) as parts:
        return ElementTree.fromstring(parts.read(f"xl/{name}.xml"))


def test_a_heading_is_aligned_as_the_cells_under_it_are(plan):
    styles, sheet = part(plan, "styles").find("{*}cellXfs"), part(plan, "worksheets/sheet1")
    for row in (3, 4):
        cells = sheet.find(f".//{{*}}row[@r='{row}']")[:6]
        sides = [
            styles[int(cell.get("s"))].find("{*}alignment").get("horizontal") for cell in cells
        ]
        assert sides == ["left"] * 3 + ["right"] * 3


def test_the_chart_names_its_item_in_a_series_since_libreoffice_never_renews_a_title(plan):
    chart = part(plan, "charts/chart1")
    assert chart.find(".//{*}title") is None
    assert chart.find(".//{*}ser/{*}tx//{*}f").text == "item!$B$1"


def test_the_picture_fits_a_page_with_letters_that_can_be_read(plan):
    with house_style():
        figure = draw_plan(plan)
        figure.draw_without_rendering()
        assert figure.get_tightbbox().width <= figure.get_figwidth() <= 7
    assert min(text.get_fontsize() for text in figure.findobj(Text)) >= 7


def test_the_item_sheets_formulas_point_at_the_chosen_items_cells(plan):
    book = CalamineWorkbook.from_path(str(file(plan, ".xlsx")))
    sheets = {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in ("item", "demand", "stockouts")
    }
    row = int(sheets["item"][5][1]) - 1
    assert sheets["demand"][row][0] == sheets["item"][0][1] == "=1+1"
    with ZipFile(file(plan, ".xlsx")) as parts:
        text = parts.read(f"xl/worksheets/sheet{book.sheet_names.index('item') + 1}.xml").decode()

    def looked_up(source):
        columns = re.findall(rf"IF\(ISNUMBER\(INDEX\({source}!\$([A-Z])\$", text)[:12]
        return [sheets[source][row][ord(column) - ord("A")] for column in columns]

    assert looked_up("demand") == [4, 6, 5] * 3 + [4, 0, 0]
    assert looked_up("stockouts") == [""] * 10 + [1, 1]


def test_the_item_sheet_marks_a_period_with_no_record_but_not_a_zero(tmp_path):
    demand = [4, 0, 5, None, 6, 4, 5, 6, 4, 5, 6, 4]
    sales = pd.DataFrame({"item": ["A"], **{f"2024-{k + 1:02}": [x] for k, x in enumerate(demand)}})
    invsim.plan(sales, lead_time=1, service_level=0.9, out=tmp_path, formats=["xlsx"])
    rows = CalamineWorkbook.from_path(str(tmp_path / "plan.xlsx")).get_sheet_by_name("item")
    (header,) = (row for row in rows.to_python() if "No record" in row)
    marked = [row[0] for row in rows.to_python() if row[header.index("No record")] == 0]
    assert marked == ["2024-04"]
    with ZipFile(tmp_path / "plan.xlsx") as parts:  # LibreOffice fails to match in a lone cell.
        assert any(b"EXACT(demand!$A$2:$A$3," in parts.read(name) for name in parts.namelist())


def test_items_that_share_a_name_can_each_be_chosen(plan):
    twins = replace(plan, _history=replace(plan._history, items=["a", "b", "a", "c"]))
    assert contents.histories(twins).names == ["a (item 1)", "b", "a (item 3)", "c"]


@pytest.mark.parametrize("is_input", [False, True])
def test_an_earlier_page_and_workbook_are_renewed_unless_they_are_read(plan, tmp_path, is_input):
    page, book = tmp_path / "plan.html", tmp_path / "plan.xlsx"
    first = replace(plan, written=[], notes=[], summary=plan.summary[:0])
    write_plan(first, Outputs(tmp_path, "plan"), ["html", "xlsx"], [])
    again = replace(first, written=[], notes=[], reading=["Read anew."])
    write_plan(again, Outputs(tmp_path, "plan", [book] * is_input), [], [])
    assert "Read anew." in page.read_text("utf-8")
    assert (book.exists(), book in again.written, again.notes) == (True, not is_input, [])


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_a_users_own_file_is_not_taken_for_a_format(plan, tmp_path, suffix):
    (own := tmp_path / f"plan.{suffix}").write_text("mine")
    again = replace(plan, written=[], notes=[], summary=plan.summary[:0])
    write_plan(again, Outputs(tmp_path, "plan"), [], [])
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
    browser.click("#look a")
    assert (len(browser.texts("#chosen .demand")), browser.console()) == (2, [])


def test_the_terminal_gives_the_short_version(cli):
    sales, stock = (ROOT / f"configs/examples/synthetic_{name}.csv" for name in ("sales", "stock"))
    words = ["--item=store", "--item=product", "--on-hand=on hand", "--method=smoothing"]
    words += ["--in-stock=in stock"]
    words += ["--on-order=on order", "--pack=pack"]
    done = cli("plan", sales, "--items", stock, *words, "--lead-time=2", "--fill-rate=0.95")
    assert "8 items over 52 weeks" in done.err
    assert re.match(r"Order \d of 8 items today", done.out)
    assert re.search(r"North / tea +Outlier: the 240", done.out)
    assert "The replay's fill rate" in done.out
    assert max(map(len, done.out.splitlines())) <= 100
