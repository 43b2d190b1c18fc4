"""Every sheet, column and repeated row is read, or asked about with answers that can be pasted."""

import io
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import invsim
from invsim import InputError

FAULTS = Path(__file__).parents[1] / "faults"
WEEKS = pd.date_range("2024-01-01", periods=30, freq="7D").strftime("%Y-%m-%d")
MONTHS = pd.date_range("2023-01-01", periods=24, freq="MS")


def levels(source, answers="", **options):
    """Plan with these answers, which are spelled as for a shell."""
    for name, values in re.findall(r"--([a-z-]+)((?: (?!--)(?:'[^']*'|\S+))?)", answers):
        name, value = name.replace("-", "_"), (shlex.split(values) or [True])[0]
        several = name in ("item", "where", "ignore", "sheet")
        options[name] = [*options.get(name, []), value] if several else value
    made = invsim.plan(source, lead_time=1, service_level=0.95, replay=False, **options)
    return dict(zip(made.levels["item"], made.levels["order_up_to"], strict=True))


def answered(source, *answers):
    """Plan after one round of questions, which must offer each of these answers."""
    with pytest.raises(InputError) as asked:
        levels(source)
    for answer in answers:
        assert f"\n    {answer}    (" in str(asked.value)
    return levels(source, " ".join(answers))


@pytest.mark.parametrize(
    ("name", "answers", "expected"),
    [
        ("year_anio.csv", ["--ignore local"], {"gorra": 60}),
        ("cancelled.csv", ["--where status=shipped"], {"A": 10}),
        ("row_per_sale.csv", ["--count-rows"], {"latte": 3, "scone": 2}),
        ("no_header.csv", ["--item 'column 1'"], {"501": 4, "502": 11}),
        ("stock_marks.csv", ["--in-stock 'in stock'"], {"A": 10}),
        ("days_out.csv", ["--in-stock 'days out'"], {"A": 10}),
        ("repeated_rows.csv", ["--repeats drop"], {"A": 10}),
        ("takings.csv", ["--demand Sales"], {"A": pytest.approx(24.9)}),
    ],
)
def test_an_answer_gives_the_right_level(name, answers, expected):
    assert answered(FAULTS / name, *answers) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [("date_bands.xlsx", {"11": 6, "12": 2}), ("months_cjk.csv", {"茶": 12, "米": 40})],
)
def test_bands_of_dates_and_months_in_chinese(name, expected):
    assert levels(FAULTS / name) == expected


def test_a_day_when_the_shop_was_shut_ends_nothing(read):
    assert levels(FAULTS / "closed_day.csv", period="week") == {"rice": 70, "beans": 28}
    days = pd.DataFrame({"y": 1}, pd.date_range("2024-01-01", periods=21).delete(9))
    assert read(days, period="week").demand.tolist() == [[7, 6, 7]]


def test_a_price_is_never_an_item():
    found = answered(FAULTS / "foreign_long.csv", "--item tuote --demand kappaleet")
    assert list(found) == ["kahvi", "tee", "kaakao"]


def test_a_column_of_yyyymm_is_the_date_under_any_heading():
    assert levels(FAULTS / "yyyymm.csv") == levels(FAULTS / "yyyymm.csv", date="ANOMES")


def test_one_month_of_19_does_not_make_weeks():
    with pytest.raises(InputError, match="row 20, column 'mes': '19'"):
        levels(FAULTS / "month19.csv")
    assert levels(pd.read_csv(FAULTS / "month19.csv")[:-1]) == {"cola": 40, "agua": 15}


def test_two_units_are_asked_about():
    with pytest.raises(InputError, match="differ in 'unit': 'kg', 'g'"):
        levels(FAULTS / "units.csv")


def test_items_that_are_only_called_totals():
    assert list(levels(FAULTS / "total_names.csv")) == [
        *("Milk", "Total (500g)", "Bread", "All", "Eggs")
    ]


def test_blanks_with_no_zero():
    path = FAULTS / "blank_zeros.csv"
    assert answered(path, "--gaps zero") == levels(pd.read_csv(path).fillna(0))


def table(header, rows):
    return pd.DataFrame(rows, columns=header.split(","))


def invoices(header):
    random, rows = np.random.default_rng(1), []
    for week in WEEKS:
        for _ in range(2):
            buyer = int(random.integers(12000, 12040))
            sale = [536000 + len(rows), week, buyer, ["UK", "FR", "DE"][buyer % 3]]
            rows += [[*sale, "A1", "Mug", 2, 2.55], [*sale, "B2", "Lamp", 3, 7.95]]
    return table(header, rows)


def test_invoice_lines():
    english = "InvoiceNo,InvoiceDate,CustomerID,Country,StockCode,Description,Quantity,UnitPrice"
    assert levels(invoices(english)) == {"A1": 4, "B2": 6}
    finnish = invoices("lasku,pvm,asiakas,maa,koodi,kuvaus,kpl,hinta")
    assert answered(finnish, "--item koodi", "--demand kpl", "--ignore maa") == {"A1": 4, "B2": 6}


@pytest.mark.parametrize(("issue", "receipt"), [(601, 101), ("wydanie", "przyjecie")])
def test_stock_movements(issue, receipt):
    rows = [[week, sku, issue, 5] for week in WEEKS for sku in "AB"]
    rows += [[week, sku, receipt, 20] for week in WEEKS[::4] for sku in "AB"]
    found = answered(table("date,Material,BwA,qty", rows), f"--where BwA={issue}")
    assert found == {"A": 5, "B": 5}


def test_one_message_asks_everything():
    rows = [[week, "A", kind, size] for week in WEEKS for kind, size in (("out", -5), ("in", 9))]
    found = answered(table("date,sku,typ,qty", rows), "--where typ=out", "--negatives flip")
    assert found == {"A": 5}


@pytest.mark.parametrize(
    ("header", "parts", "last"),
    [
        ("rok,mc", lambda: [(x.year, x.month) for x in MONTHS], "2024-12"),
        ("mc,rok", lambda: [(x.month, x.year) for x in MONTHS[::-1]], "2024-12"),
        ("rok,tydz", lambda: [(y, w) for y in (2022, 2023) for w in range(1, 53)], "2023-W52"),
        ("rok,kw", lambda: [(y, q) for y in (2022, 2023) for q in range(1, 5)], "2023Q4"),
        (
            "dz,mc,rok",
            lambda: [(x.day, x.month, x.year) for x in pd.date_range("2023-11-01", "2024-02-10")],
            "2024-02-10",
        ),
    ],
)
def test_dates_in_several_columns_under_unknown_headings(read, header, parts, last):
    rows = [[*x, sku, 7] for x in parts() for sku in "AB"]
    history = read(table(f"{header},towar,szt", rows), item="towar")
    assert (history.periods[-1], history.demand.shape) == (last, (2, len(parts())))


def test_a_promotion_a_price_and_the_weather_raise_no_question(read):
    random = np.random.default_rng(2)
    rows = [
        [week, store, item, random.poisson(9 + 9 * promo), promo, 2.49 - promo / 2, sky]
        for week, sky in zip(WEEKS, random.choice(["sol", "regn"], 30), strict=True)
        for store in (1, 2)
        for item, promo in enumerate(random.random(3) < 0.2)
    ]
    assert len(read(table("date,store,item,sales,kampanj,pris,vader", rows)).items) == 6


def test_whole_takings_beside_units_are_not_a_second_item():
    units = np.random.default_rng(3).integers(5, 20, len(WEEKS))
    rows = [[week, sold, 7 * sold] for week, sold in zip(WEEKS, units, strict=True)]
    assert list(answered(table("pvm,kappaleet,myynti", rows), "--demand kappaleet")) == [
        "kappaleet"
    ]


def test_a_mark_under_an_unknown_heading_is_known_by_the_sales():
    rows = [[week, "A", 1 if n > 25 else 10, int(n > 25)] for n, week in enumerate(WEEKS)]
    assert answered(table("date,sku,qty,brak", rows), "--in-stock brak") == {"A": 10}


def test_a_total_under_an_unknown_name():
    sales = np.random.default_rng(3).poisson(9, (3, 30))
    frame = pd.DataFrame([*sales, sales.sum(axis=0)], ["A", "B", "C", "Razem"], WEEKS)
    found = answered(frame.rename_axis("towar"), "--where 'towar!=Razem'")
    assert list(found) == ["A", "B", "C"]


def test_rows_of_sales_and_of_forecasts():
    rows = [[sku, kind, *[size] * 30] for sku in "ABC" for kind, size in (("Ist", 4), ("Plan", 9))]
    found = answered(table(",".join(["sku", "Art", *WEEKS]), rows), "--where Art=Ist")
    assert found == dict.fromkeys("ABC", 4)


@pytest.mark.parametrize("wide", [True, False])
def test_a_sheet_for_each_year(read, wide):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as book:
        pd.DataFrame({"sku": ["A", "B"], "price": 2}).to_excel(book, sheet_name="Prices")
        for year, skus in ((2023, "AB"), (2024, "BA")):
            months = MONTHS[MONTHS.year == year]
            frame = table(
                "sku,date,qty", [[x, m, year - 2020 + (x == "B")] for m in months for x in skus]
            )
            if wide:
                frame = frame.pivot_table("qty", "sku", "date", sort=False)
                frame = frame.set_axis(months.strftime("%b"), axis=1).reset_index()
            frame.to_excel(book, sheet_name=str(year), index=False)
    with pytest.raises(InputError, match="--sheet 2023 --sheet 2024"):
        read(file.getvalue())
    history = read(file.getvalue(), sheet=["2023", "2024"])
    assert history.demand.tolist() == [[3] * 12 + [4] * 12, [4] * 12 + [5] * 12]
    assert (history.items, history.periods[0]) == (["A", "B"], "2023-01")


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ("--where status", "not COLUMN=VALUE"),
        ("--where status=shiped", "no row has 'shiped'.*'shipped'"),
        ("--ignore statos", "Did you mean 'status'"),
        ("--count-rows --demand qty", "no --demand"),
    ],
)
def test_a_mistyped_answer(answers, message):
    with pytest.raises(InputError, match=message):
        levels(FAULTS / "cancelled.csv", answers)


SOLD = np.random.default_rng(4).poisson(30, 30)


@pytest.mark.parametrize(
    ("header", "row", "answer"),
    [
        ("pvm,kpl,hinta", lambda n, sku: [SOLD[n], 700], "--demand kpl"),
        ("date,sku,Tutar", lambda n, sku: [sku, SOLD[n] * (15 + 5 * sku)], "--demand Tutar"),
        ("date,sku,Shop sales,Web sales", lambda n, sku: [sku, n / 7, SOLD[n]], "Shop sales"),
        ("date,sku,qty,VPE", lambda n, sku: [sku, *[(2, 12), (24, 1)][n % 2]], "--where VPE=1"),
        ("date,sku,country,qty", lambda n, sku: ["A", "FD"[sku] + "K", 3], "--item country"),
    ],
)
def test_columns_that_could_pass_for_others(header, row, answer):
    skus = (0, 1) if "sku" in header else (0,)
    rows = [[week, *row(n, sku)] for n, week in enumerate(WEEKS) for sku in skus]
    with pytest.raises(InputError, match=answer):
        levels(table(header, rows))


def test_months_in_an_unknown_language_beside_a_price_and_a_total():
    months = ["Sty", "Lut", "Mar", "Kwi", "Maj", "Cze", "Lip", "Sie"]
    rows = [["A", 2.5, *[3] * 8, 24], ["B", 1.2, *[5] * 8, 40]]
    frame = table(",".join(["Kod", "Cena", *months, "Razem"]), rows)
    assert answered(frame, "--layout rows", "--ignore Cena") == {"A": 3, "B": 5}


@pytest.mark.parametrize("heading", ["Sales type", "Mengeneinheit", "Type name", "Description"])
def test_a_familiar_word_in_a_heading_does_not_hide_a_status(heading):
    rows = [[week, sku, "sale", 5] for week in WEEKS for sku in "AB"]
    rows += [[week, sku, "loan", 7] for week in WEEKS[::3] for sku in "AB"]
    with pytest.raises(InputError, match=f"{heading}=sale"):
        levels(table(f"date,sku,{heading},qty", rows))


def test_dates_of_order_and_of_shipment_are_asked_about(read):
    # Four units are ordered each week, and two weeks' orders are shipped together.
    rows = [[week, WEEKS[n | 1], "A", 4] for n, week in enumerate(WEEKS)]
    frame = table("ordered,shipped,sku,qty", rows)
    assert answered(frame, "--date ordered") == {"A": 4}
    assert answered(frame, "--date shipped") != {"A": 4}
    assert read(frame, date="shipped").demand.tolist() == [[8, 0] * 14 + [8]]
    frame.loc[28:, "shipped"] = ""
    assert list(answered(frame, "--date shipped --where 'shipped!='")) == ["A"]


@pytest.mark.parametrize(
    ("heading", "other", "period"),
    [
        ("shipped", lambda day: day + pd.Timedelta(days=4 - day.weekday()), "week"),
        ("week commencing", lambda day: day - pd.Timedelta(days=day.weekday() + 1), None),
        ("launched", lambda day: pd.Timestamp("2020-05-17"), None),
    ],
)
def test_a_second_date_that_moves_no_row_raises_no_question(read, heading, other, period):
    rows = [[day, other(day), "A", 4] for day in pd.bdate_range("2024-01-01", periods=30)]
    assert read(table(f"date,{heading},sku,qty", rows), period=period).demand.sum() == 120


def test_an_item_that_moves_to_another_warehouse():
    rows = [[week, "A", "North" if n < 20 else "South", 4] for n, week in enumerate(WEEKS)]
    assert answered(table("date,sku,warehouse,qty", rows), "--ignore warehouse") == {"A": 4}


def test_numbers_under_an_unknown_heading_may_name_the_items():
    rows = [[week, code, size] for week in WEEKS for code, size in ((501, 4), (502, 11))]
    assert answered(table("date,koodi,qty", rows), "--item koodi") == {"501": 4, "502": 11}
    found = answered(table("pvm,koodi,kpl", rows), "--demand kpl", "--item koodi")
    assert found == {"501": 4, "502": 11}


def test_a_total_of_constant_demand():
    columns = table("pvm,kahvi,tee,Yhteensä", [[week, 4, 9, 13] for week in WEEKS])
    assert answered(columns, "--ignore 'Yhteensä'") == {"kahvi": 4, "tee": 9}
    assert answered(columns, "--repeats keep") == {"kahvi": 4, "tee": 9, "Yhteensä": 13}
    with pytest.raises(InputError, match="a total"):
        levels(columns, layout="columns")


def test_an_average_under_an_unknown_heading_is_no_item():
    rows = [[week, 4 + k % 3, 9 - k % 2, 2] for k, week in enumerate(WEEKS)]
    rows = [[*row, round(sum(row[1:]) / 3, 1)] for row in rows]
    columns = table("pvm,kahvi,tee,kaakao,Keskiarvo", rows)
    assert list(answered(columns, "--ignore Keskiarvo")) == ["kahvi", "tee", "kaakao"]


def test_a_total_beside_four_quarters_in_an_unknown_language():
    frame = table("Kod,I,II,III,IV,Razem", [["A", 3, 3, 3, 3, 12], ["B", 5, 5, 5, 5, 20]])
    assert answered(frame, "--layout rows") == {"A": 3, "B": 5}


@pytest.mark.parametrize("heading", ["status", "customer", "tila"])
@pytest.mark.parametrize("step", [1, 3])
def test_the_only_text_may_be_a_status_or_a_customer(heading, step):
    rows = [[week, "x", 5] for week in WEEKS] + [[week, "z", 2] for week in WEEKS[::step]]
    frame = table(f"date,{heading},qty", rows)
    assert list(answered(frame, f"--where {heading}=x").values()) == [5]
    assert list(answered(frame, f"--ignore {heading}")) == ["qty"]
    assert list(answered(frame, f"--item {heading}")) == ["x", "z"]


def test_one_price_does_not_make_items_of_statuses():
    rows = [[week, x, n, 2.5, 2.5 * n] for week in WEEKS for x, n in (("sent", 5), ("void", 3))]
    frame = table("date,status,qty,price,revenue", rows)
    assert list(answered(frame, "--where status=sent").values()) == [5]


def test_text_with_its_own_prices_or_many_series_names_the_items(read):
    rows = [[week, *sale] for week in WEEKS for sale in (["tee", 4, 2.5], ["kahvi", 9, 3.9])]
    assert read(table("date,tuote,qty,hinta", rows)).items == ["tee", "kahvi"]
    with pytest.raises(InputError) as asked:
        levels(table("date,tuote,kpl,hinta", rows))
    assert "--item" not in str(asked.value)
    rows = [[week, f"T{n}", 4] for week in WEEKS for n in range(25)]
    assert len(read(table("date,tuote,qty", rows)).items) == 25
