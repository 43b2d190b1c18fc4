"""Histories in every layout and spelling, and the messages for those that are ambiguous."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import real_data

from invsim.core.errors import InputError
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history

NAN = np.nan


def croston(demand):
    periods = np.flatnonzero(demand > 0)
    pairs = pd.DataFrame({"size": demand[periods], "interval": np.diff(periods, prepend=-1)})
    size, interval = pairs.ewm(alpha=0.1, adjust=False).mean().iloc[-1]
    return size / interval


@pytest.mark.parametrize(
    ("name", "shape", "period", "cells"),
    [
        ("carparts", (2674, 51), "month", lambda frame: frame.iloc[:, 1:]),
        ("raf_every_5th_item", (1000, 84), "month", lambda frame: frame.iloc[:, 4:]),
        ("jewelry_weekly", (314, 124), "week", lambda frame: frame.iloc[:, 1:].T),
        ("hospital_monthly_first100", (100, 84), None, lambda frame: frame.iloc[:, 1:].T),
        ("count_series_long", (3, 380), None, lambda x: x.set_index(["series", "t"]).unstack()),
    ],
)
def test_real_files_need_no_option(name, shape, period, cells):
    path = real_data(f"{name}.csv")
    history = read_history(path, ReadOptions())
    assert (history.demand.shape, history.period) == (shape, period)
    assert_array_equal(history.demand, cells(pd.read_csv(path)).to_numpy(float))


def test_sales_beside_a_flag():
    path = real_data("msales_with_stockouts.csv")
    with pytest.raises(InputError, match="--in-stock stockouts"):
        read_history(path, ReadOptions())
    assert read_history(path, ReadOptions(ignore="stockouts")).demand[0, :2].tolist() == [1025, 813]


def test_a_part_that_ended_and_a_part_as_transactions(read):
    parts = pd.read_csv(real_data("carparts.csv"), index_col=0)
    ended = read(parts.loc[[21029627]]).demand[0]
    assert np.isnan(ended[14:]).all()
    assert croston(ended) == pytest.approx(0.271, abs=5e-4)
    lines = parts.melt(var_name="month", ignore_index=False).query("value > 0")
    history = read(lines.to_csv())
    assert len(history.periods) == 51
    assert croston(history.demand[history.items.index("21030168")]) == pytest.approx(0.05, abs=5e-4)


SPELLINGS = {
    "month": ["%b-%y", "%b%y", "%B %Y", "%Y%m", "%Y-%m", "%m/%Y", "%d/%m/%Y", "%m/%d/%y", "%YM%m"],
    "week": ["%G-W%V", "%Y-%m-%d", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%a, %d %b %Y", "%y-%m-%d"],
    "day": ["%Y-%m-%dT08:30:00Z", "%d/%m/%Y %H:%M", "%m/%d/%Y 1:05 PM", "%b %d, %Y", "%Y/%m/%d"],
}


@settings(max_examples=16)
@given(st.integers(0, 10**6))
def test_every_layout_of_a_table_reads_the_same(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    period = random.choice(list(SPELLINGS))
    step = {"month": "MS", "week": "W-MON", "day": "D"}[period]
    start = pd.Timestamp("2018-01-01") + pd.Timedelta(days=int(random.integers(2000)))
    dates = pd.date_range(start, periods=int(random.integers(32, 45)), freq=step)
    items = ["007", "=SUM(A1)", "Café; 2, large", "Total Care"]
    demand = random.poisson([[0.4], [2], [1500], [1]], (4, len(dates))) * [[1], [1], [1], [1.5]]
    demand[:, 0] += 1
    names = dates.strftime(str(random.choice(SPELLINGS[period])))
    wide = pd.DataFrame(demand, pd.Index(items, name="SKU"), pd.Index(names, name="Date"))
    long = wide.stack().rename("Qty").reset_index()
    described = wide.assign(Total=wide.sum(axis=1))
    described.loc["Total"] = described.sum()
    described.insert(0, "Unit price", 2.5)
    tables = [described.reset_index(), wide.T[::-1].reset_index(), long, long.query("Qty > 0")]
    path = tmp_path_factory.mktemp("layouts") / "history"
    separator, decimal = [",.", ";,", "\t."][random.integers(3)]
    encoding = ["utf-8-sig", "cp1252", "utf-16"][random.integers(3)]
    for table in tables:
        if seed % 4:
            text = table.to_csv(index=False, sep=separator, decimal=decimal)
            path.write_bytes(f"Sales report\n\n{text}\nSource: the ledger\n".encode(encoding))
        else:
            options = {"options": {"strings_to_formulas": False}}
            with path.open("wb") as file:
                table.to_excel(
                    file, index=False, startrow=2, engine="xlsxwriter", engine_kwargs=options
                )
        for source in (path, table):
            history = read_history(source, ReadOptions())
            assert (history.items, history.period) == (items, period)
            assert_array_equal(history.demand, demand)


@pytest.mark.parametrize(
    ("text", "options", "items", "first", "demand"),
    [
        ("5|0|7", {}, ["column 1"], "1", [[5, 0, 7]]),
        ("demand|1,5|2|0,25", {}, ["demand"], "1", [[1.5, 2, 0.25]]),
        ("A,2024-01-01,5|A,2024-02-01,0", {}, ["A"], "2024-01", [[5, 0]]),
        ("part,1,2,3|1,4,5,6|2,0,0,1", {}, ["1", "2"], "1", [[4, 5, 6], [0, 0, 1]]),
        (",Week 1,Week 2|A,4,5", {}, ["A"], "1", [[4, 5]]),
        ("sku,Nov,Dec,Jan|A,4,5,6", {}, ["A"], "11", [[4, 5, 6]]),
        ("sku,2024Q1,Q2 2024,3Q24|A,4,5,6", {}, ["A"], "2024Q1", [[4, 5, 6]]),
        ("sku,2021,2022,2023|A,4,5,6", {}, ["A"], "2021", [[4, 5, 6]]),
        ("sku;Mär 24;Apr 24;Mai 24|A;1.200;1.200,5;-", {}, ["A"], "2024-03", [[1200, 1200.5, 0]]),
        ('sku,Jan-24,Feb-24|A,"1,200",1 300', {}, ["A"], "2024-01", [[1200, 1300]]),
        ("sku;Jan-24;Feb-24|A;1.200;3", {"decimal": ","}, ["A"], "2024-01", [[1200, 3]]),
        ("sku,Jan-24,Feb-24,Apr-24|A,1,2,3", {}, ["A"], "2024-01", [[1, 2, NAN, 3]]),
        ("sku,Jan-24,Feb-24,Mar-24|A,1,,3", {"gaps": "zero"}, ["A"], "2024-01", [[1, 0, 3]]),
        ("sku,Jan-24,Feb-24|,pcs,pcs|A,1,2|B,,", {}, ["A", "B"], "2024-01", [[1, 2], [NAN, NAN]]),
        (
            "x,Jan-24,Feb-24|A,1,2|A,3,4|A Total,4,6",
            {"repeats": "keep"},
            ["A", "A"],
            "2024-01",
            [[1, 2], [3, 4]],
        ),
        ("x,Jan-24,Feb-24|A,1,2|A,3,4", {"repeats": "add"}, ["A"], "2024-01", [[4, 6]]),
        ("x,Jan-24,Feb-24,Mar-24|A,1,2,|B,3,,", {}, ["A", "B"], "2024-01", [[1, 2], [3, NAN]]),
        (
            "when,A,Sticky notes|45292,1,2|45293,3,4|45294,5,6",
            {},
            ["A", "Sticky notes"],
            "2024-01-01",
            [[1, 3, 5], [2, 4, 6]],
        ),
        (
            "date,A,B,Total|-,pcs,pcs,pcs|2024-01,1,2,3|2024-02,0,0,0|Total,1,2,3",
            {},
            ["A", "B"],
            "2024-01",
            [[1, 0], [2, 0]],
        ),
        (
            "date,A,B|2024-01-01 08:00,1,2|2024-01-01 09:00,1,2",
            {},
            ["A", "B"],
            "2024-01-01",
            [[2], [4]],
        ),
        (
            "date,Item 1,Item 2|2024-01,1,2|2024-02,3,4",
            {},
            ["Item 1", "Item 2"],
            "2024-01",
            [[1, 3], [2, 4]],
        ),
        ("year,month,A,B|2023,12,1,2|2024,1,3,4", {}, ["A", "B"], "2023-12", [[1, 3], [2, 4]]),
        ("week,sales,price|2020-W52,1,9|2021-W01,2,9", {}, ["sales"], "2020-W52", [[1, 2]]),
        ("Site:,Leeds||date,qty|2024-01,1|2024-02,2", {}, ["qty"], "2024-01", [[1, 2]]),
        ("sku,t,y|A,1,0|A,2,1|B,2,3", {}, ["A", "B"], "1", [[0, 1], [NAN, 3]]),
        (
            "sku,date,qty|A B,2024-01,2|A\xa0B,2024-03,1|7,2024-02,3",
            {},
            ["A B", "7"],
            "2024-01",
            [[2, 0, 1], [0, 3, 0]],
        ),
        ("sku,Jan-24,Feb-24|-,-,-|A,-,-", {}, ["A"], "2024-01", [[0, 0]]),
        ("sku,W51,W52,W1|A,1,2,3", {}, ["A"], "51", [[1, 2, 3]]),
        ("sku,12/23,01/24|A,1,2", {}, ["A"], "2023-12", [[1, 2]]),
        ("sku,month,y|A,Dec,1|A,Jan,0|B,Dec,3|B,Jan,4", {}, ["A", "B"], "12", [[1, 0], [3, 4]]),
        ("id,date,qty|1,2024-01,3|2,2024-01,4|3,2024-03,1", {}, ["qty"], "2024-01", [[7, 0, 1]]),
        ("y|0|3|0|-2|0|4", {"negatives": "zero"}, ["y"], "1", [[0, 3, 0, 0, 0, 4]]),
        ("y|0|3|0|(2)|0|4", {"negatives": "net"}, ["y"], "1", [[0, 1, 0, 0, 0, 4]]),
        (
            "date,y|01/02/2024,1|02/02/2024,2",
            {"date_order": "day-first"},
            ["y"],
            "2024-02-01",
            [[1, 2]],
        ),
        ("name,a,b,c|A,1,2,3", {"layout": "rows"}, ["A"], "1", [[1, 2, 3]]),
    ],
)
def test_spellings(read, text, options, items, first, demand):
    history = read(text, **options)
    assert (history.items, history.periods[0]) == (items, first)
    assert_array_equal(history.demand, demand)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("t,A|1,0|2,3|3,0|4,-2", {}, r"(?s)row 5, column 'A'.*item 'A' in period 4.*--negatives"),
        ("sku,date,qty|A,03/02/2024,1|A,05/07/2024,1", {}, r"row 2, column 'date'.*\n.*order"),
        ("date,y|13/02/2024,1|02/14/2024,1|15/02/2024,1", {}, "row 3, column 'date'"),
        ("sku;Jan-24;Feb-24|A;1.200;3", {}, r"row 2, column 'Jan-24'.*--decimal"),
        ("sku;Jan-24;Feb-24|A;1.5;3,5", {}, r"row 2, column 'Feb-24'.*--decimal"),
        ("sku,Jan-24,Feb-24|A,1,about 2", {}, "row 2, column 'Feb-24': 'about 2' is not a number"),
        ("sku,Jan-24,Fbe-24,Mar-24|A,1,2,3", {}, "row 1, column 3: 'Fbe-24'"),
        ("sku,Jan-24,Feb-24,Mra-24|A,1,2,3", {}, "row 1, column 4: 'Mra-24'"),
        ("x,Jan-24,Feb-24|A,1,2|A,3,4", {}, "several rows for 'A'.\n +--repeats add"),
        ("sku,1,2,3,4,5|A,1,2,3,0,0|B,3,4,5,0,0", {}, "--ignore 4 --ignore 5"),
        ("week,y|1,1|2,1|1,3", {}, "row 4 is period 1 again"),
        ("sku,Jan-24,Jan-24|A,1,2", {}, "row 1, column 3.*again"),
        ("sku,Jan-24,Feb-24|A,1,2|B,1,200,3|C,1,2|D,1,2", {}, "row 3, column 4.*beyond"),
        ("sku,year,Jan,Feb|A,2023,1,2|A,2024,1,2", {}, "a row for each year"),
        ('sku,Jan-24,Feb-24|"A,1,2|B,1,2', {}, "row 2: a quotation mark"),
        ("sku,date,qty|A,2024-01,1|,2024-02,1", {}, "row 3, column 'sku'"),
        ("sku,date,qty|A,2024-01,1|A,,1", {}, "row 3, column 'date'"),
        ("sku,date,a,b|A,2024-01,1,2", {}, "(?s)--demand a.*--demand b"),
        ("date,y|2024-01,1|2024-02,1", {"period": "week"}, "cannot be split"),
        ("week,y|1,1|2,1", {"period": "month"}, "cannot be made"),
        ("date,y|2024-01,1", {"demand": "z"}, "no column 'z'"),
        ("date,y|2024-01,1", {"sheet": "1"}, "--sheet does not apply"),
        ("date,y|2024-01,1", {"gaps": "fill"}, "Choose from"),
        ("date,y", {}, "no rows"),
        ("", {}, "is empty"),
        (b"PK\x03\x04 cut short", {}, "not a workbook"),
        ("date,y|2024-01-01,1|2024-01-02,1|9999-12-31,1", {}, "row 4, column 'date'.*ten years"),
        ("t,y|1,1|2,1|9000000,1", {}, "20,000 periods"),
        ("t,y|1,1e13", {}, "limit of 1e"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_a_jumble_is_read_or_refused(seed):
    random = np.random.default_rng(seed)
    words = ["", "", "sku", "date", "qty", "year", "Total", "A", "-", "1", "2", "3", "-1", "1,5"]
    words += ["Jan", "2024", "2024-01", "2024-W02", "1/2/24", "2024-03-05", "9999-12-31"]
    pools = [random.choice(words, random.integers(1, 4)) for _ in range(random.integers(1, 5))]
    rows = [[random.choice(pool) for pool in pools] for _ in range(random.integers(5))]
    frame = pd.DataFrame(rows, columns=random.choice(words, len(pools)))
    layout = [None, None, None, "rows", "columns", "long", "transactions"][seed % 7]
    options = ReadOptions(layout=layout, period=[None, None, "month"][seed % 3], negatives="net")
    try:
        history = read_history(frame, options)
    except InputError:
        return
    assert history.demand.shape == (len(history.items), len(history.periods))
    assert history.demand.size
    assert not (history.demand < 0).any()


@pytest.mark.parametrize("layout", ["columns", "transactions"])
def test_partly_covered_periods_are_left_out(read, layout):
    days = pd.DataFrame({"y": 1}, pd.date_range("2024-01-20", "2024-04-03"))
    history = read(days, period="month", layout=layout)
    assert (history.periods, history.demand.tolist()) == (["2024-02", "2024-03"], [[29, 31]])
    assert "Left out as only partly covered: '2024-01', '2024-04'." in history.reading


def test_rare_transactions_keep_their_first_and_last_period(read):
    history = read("date,qty|2024-01-20,1|2024-03-05,2|2024-03-09,2", period="month")
    assert history.demand.tolist() == [[1, 0, 4]]


def test_a_gap_gets_a_note(read):
    history = read("sku,Jan-24,Feb-24,Mar-24|A,1,,3|B,,1,")
    assert history.notes == ["1 period with no record inside the history", ""]


def test_working_days_have_empty_weekends(read):
    history = read(pd.DataFrame({"A": 1}, pd.bdate_range("2024-01-01", periods=10)))
    assert history.demand.tolist() == [[1] * 5 + [0, 0] + [1] * 5]


@pytest.mark.parametrize(("step", "period"), [("W", "week"), ("M", "month"), ("Q", "quarter")])
def test_frames_with_periods_on_either_axis(read, step, period):
    periods = pd.period_range("2024-01-01", periods=3, freq=step)
    frame = pd.DataFrame({101: [1, 2, None], 205: [4, 5, 6]}, periods).astype("Int64")
    for source in (
        frame,
        frame.T,
        frame.to_timestamp(),
        frame.stack().to_frame("qty").rename_axis(["date", "sku"]),
    ):
        history = read(source)
        assert (history.items, history.period) == (["101", "205"], period)
        assert_array_equal(history.demand, [[1, 2, NAN], [4, 5, 6]])


def test_numbers_for_each_item(read):
    assert read("sku,wait,1,2|A,3,1,2|B,,1,2", ["wait"]).columns["wait"][0] == 3
    twice = read("sku,wait,1,2|A,3,1,2|B,4,1,2|A,3,5,6", ["wait"], repeats="add")
    assert twice.columns["wait"].tolist() == [3, 4]
    long = "sku,t,n,wait|A,1,0,3|A,2,1,{}|B,1,2,4"
    assert read(long.format(""), ["wait"]).columns["wait"].tolist() == [3, 4]
    assert read(long.format(5), ["wait"]).columns["wait"].tolist() == [5, 4]


def test_sheets_and_true_dates(read):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as book:
        for name, periods in (("Draft", 2), ("Final", 3)):
            months = pd.date_range("2024-01-31", periods=periods, freq="ME")
            pd.DataFrame({"007": 1.234}, months).to_excel(book, sheet_name=name)
    with pytest.raises(InputError, match="--sheet Final"):
        read(file.getvalue())
    assert read(file.getvalue(), sheet="Final").demand.tolist() == [[1.234] * 3]
    assert read(file.getvalue(), sheet="Draft").periods == ["2024-01", "2024-02"]


def test_limits_are_checked_before_a_file_is_unpacked(read, monkeypatch):
    far, packed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(far) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 3 * 10**6)
    monkeypatch.setattr("invsim.core.limits.UNPACKED_WORKBOOK_BYTES", 2 * 10**6)
    ragged = b"1,2\n" * 5000 + b"," * 5000
    for data in (far.getvalue(), packed.getvalue(), ragged, b"," * 21 * 10**6):
        with pytest.raises(InputError, match="limit"):
            read(data)
