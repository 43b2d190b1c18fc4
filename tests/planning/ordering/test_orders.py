"""Today's order, each item's own terms, stock-outs, and the replay of the same rule."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import invsim

EXPORTS = Path(__file__).parents[1] / "reading" / "exports"


def history(demand, freq="M", **columns):
    demand = np.array(demand, dtype=float)
    periods = pd.period_range("2015-01-01", periods=demand.shape[1], freq=freq).astype(str)
    items = pd.DataFrame({"item": [f"part {k}" for k in range(len(demand))], **columns})
    return items.join(pd.DataFrame(demand, columns=periods))


def poisson(mean, items, periods):
    return np.random.default_rng(11).poisson(mean, (items, periods)).astype(float)


def ordered(stock, due=(), rate=10, **options):
    arrivals = {f"due {k}": amount for k, amount in enumerate(due)}
    frame = history([[rate] * 24] * 2, stock=[stock, 0], **arrivals)
    options = {"lead_time": 3, "on_hand": "stock", "on_order": list(arrivals)} | options
    return invsim.plan(frame, **options).levels.iloc[0]


# Demand is 10 a period, and an order placed now serves the third period and any more of its cycle.
@pytest.mark.parametrize(
    "target",
    [{"service_level": 0.9}, {"fill_rate": 0.999}, {"holding_cost": 1, "shortage_cost": 19}],
    ids=["service level", "fill rate", "costs"],
)
@pytest.mark.parametrize(
    ("stock", "due", "options", "backlog", "lost_sales"),
    [
        (25, [], {}, 5, 5),
        (40, [], {}, 0, 0),
        (4, [], {}, 26, 10),  # Sales that are lost before it arrives are not made up.
        (-6, [], {}, 36, 10),
        (2, [0, 15], {}, 13, 5),
        (2, [15, 0], {}, 13, 10),
        (2, [24], {}, 4, 4),  # A total is taken as 12 in each period.
        (25, [], {"review_period": 3}, 25, 25),
        (4, [], {"review_period": 3}, 46, 30),
        (21, [], {"pack": 4}, 12, 12),
        (0.7, [], {"rate": 0.25}, 0.05, 0.05),
        (0.1, [], {"rate": 0.25, "pack": 0.2}, 0.8, 0.4),
    ],
)
def test_todays_order_on_constant_demand(stock, due, options, target, backlog, lost_sales):
    found = [
        ordered(stock, due, lost_sales=lost, **options, **target)["order"] for lost in (False, True)
    ]
    assert found == pytest.approx([backlog, lost_sales])


@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_minimum_order_is_placed_only_when_stock_would_run_out(lost_sales):
    options = {"service_level": 0.99, "moq": 40, "pack": 25, "lost_sales": lost_sales}
    assert [ordered(stock, **options)["order"] for stock in (30, 20)] == [0, 50]


def test_a_minimum_order_that_never_pays_is_not_placed():
    # Half of 400 in stock costs 200 a period, and losing every sale costs 40 or 400.
    cheap, dear = (
        ordered(0, lost_sales=True, moq=400, holding_cost=1, shortage_cost=cost) for cost in (4, 40)
    )
    assert (cheap["order"], cheap["note"][:18]) == (0, "Not worth stocking")
    assert (dear["order"], dear["note"]) == (400, "")


def test_blank_and_negative_stock_get_a_note():
    blank, negative = (ordered(x, service_level=0.9, lost_sales=True) for x in (np.nan, -6))
    assert (np.isnan(blank["order"]), blank["order_up_to"]) == (True, 30)
    assert (blank["note"][:8], negative["note"][:14]) == ("No order", "Negative stock")


@pytest.mark.parametrize("apart", [False, True])
@pytest.mark.parametrize(
    "target", [{"service_level": "goal"}, {"holding_cost": "hold", "shortage_cost": "miss"}]
)
def test_each_item_has_its_own_target_and_price(target, apart):
    data = {"goal": [0.5, 0.95, np.nan], "hold": [2, 1, 1], "miss": [2, 19, np.nan]}
    data |= {"stock": [1, 2, 3], "price": [2.5, 4, 1]}
    frame = history([poisson(6, 1, 600)[0]] * 3, **data)
    items = frame[["item", *data]][::-1] if apart else None
    frame = frame.drop(columns=[*data] if apart else [])
    options = {"on_hand": "stock", "price": "price", "method": "empirical", "season": 1}
    options["ignore"] = ["hold", "miss"] if "service_level" in target else None
    levels = invsim.plan(frame, items=items, lead_time=1, **options, **target).levels
    best = np.quantile(poisson(6, 1, 600), [0.5, 0.95], method="inverted_cdf")
    assert levels["order_value"][:2].tolist() == ((best - [1, 2]) * [2.5, 4]).tolist()
    assert np.isnan(levels["order"][2])
    assert "is blank" in levels["note"][2]


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("service_level", 95, "such as 0.95"),
        ("pack", -1, "from 0"),
        ("review_period", 0, "from 1 to"),
        ("on_order", -3, "from 0"),
    ],
)
def test_a_wrong_value_is_refused_by_item_and_column(option, value, cause):
    frame = history([[5] * 12] * 2, stock=0, periods=[0.9, value])
    options = {"lead_time": 1, "service_level": 0.9, "on_hand": "stock", option: "periods"}
    with pytest.raises(
        invsim.InputError, match=f"'part 1' has {value} in the column 'periods'.*{cause}"
    ):
        invsim.plan(frame, **options)


def test_a_wrong_value_names_the_file_that_has_it(tmp_path):
    (stock := tmp_path / "stock.csv").write_text("item,pack\npart 0,6\npart 1,-6\n")
    with pytest.raises(invsim.InputError, match=r"stock\.csv: item 'part 1' has -6"):
        invsim.plan(history([[5] * 12] * 2), lead_time=1, fill_rate=0.9, items=stock, pack="pack")


@pytest.mark.parametrize(
    ("options", "periods"),
    [
        ({"lead_time": "lead time (days)"}, [2, 3]),
        ({"lead_time": "lead time (days)", "lead_time_unit": "week"}, [5, 12]),
        ({"lead_time": 14, "lead_time_unit": "day"}, [2, 2]),
    ],
)
def test_lead_times_in_days_are_rounded_up_to_periods(options, periods):
    frame = history([[10] * 24] * 2, **{"lead time (days)": [14, 45]})
    levels = invsim.plan(frame, includes_review=False, service_level=0.9, **options).levels
    assert levels["lead_time"].tolist() == periods
    assert levels["order_up_to"].tolist() == [10 * count for count in periods]


def test_two_weeks_in_a_monthly_history_are_not_fourteen_months():
    file, column = EXPORTS / "lt_days.csv", "lead time (days)"
    levels = invsim.plan(file, lead_time=column, includes_review=False, service_level=0.95).levels
    assert levels["lead_time"].tolist() == [2, 2]
    # The file's demand is Poisson with a mean of 10 a month, which 36 months estimate to 5%.
    assert levels["order_up_to"].tolist() == pytest.approx([stats.poisson.ppf(0.95, 20)] * 2, abs=2)


def test_a_blank_last_period_ends_an_item_only_if_it_is_not_marked():
    sales = pd.read_csv(EXPORTS / "blank_last.csv")
    marks = sales.notna().assign(item=sales["item"])
    unmarked, marked = (
        invsim.plan(sales, in_stock=given, lead_time=1, service_level=0.95).levels.iloc[0]
        for given in (None, marks)
    )
    assert unmarked["note"].startswith("Ended")
    weeks = sales.iloc[0, 1:-1].astype(float)
    quantile = weeks.mean() + 1.645 * weeks.std()
    error = weeks.std() * ((1 + 1.645**2 / 2) / len(weeks)) ** 0.5
    assert marked["order_up_to"] == pytest.approx(quantile, abs=3 * error)


def test_a_finding_says_when_one_demand_makes_the_shortage():
    demand = np.full((2, 36), 10.0)
    demand[0, -2] = 500
    findings = invsim.plan(
        history(demand), lead_time=1, service_level=0.9, lost_sales=True
    ).findings
    assert any(re.search(r"one period makes (9\d|100)% of the shortage", said) for said in findings)


@pytest.mark.parametrize("sales", [0, np.nan])
def test_periods_out_of_stock_neither_lower_the_forecast_nor_end_the_item(sales):
    demand = np.full((2, 30), 20.0)
    demand[0, -5:] = sales
    options = {"lead_time": 2, "service_level": 0.9}
    marks = history(demand).astype(object)
    marks.iloc[:, 1:] = demand > 0
    marked = invsim.plan(history(demand), in_stock=marks, **options).levels
    assert marked[["forecast", "order_up_to"]].iloc[0].tolist() == pytest.approx([20, 40])
    notes = invsim.plan(history(demand), **options).levels["note"]
    assert ("Possible stock-out" if sales == 0 else "Ended") in notes[0]
    assert notes[1] == ""


def test_a_long_daily_history_replays_a_year():
    plan = invsim.plan(history([[3] * 1100] * 2, "D"), lead_time=2, service_level=0.9)
    assert plan.levels["replay_periods"].tolist() == [365, 365]


@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize(("review", "pack"), [(1, None), (2, 4)])
def test_the_replay_orders_what_the_plan_would_have_ordered_then(lost_sales, review, pack):
    demand, lead_time = poisson(8, 5, 24), 3
    options = {"lead_time": lead_time, "review_period": review, "pack": pack, "season": 1}
    options |= {"service_level": 0.9, "lost_sales": lost_sales, "method": "ar1"}
    backtest = invsim.plan(history(demand), **options)._backtest
    reviews = [ago for ago in (1, 2, 3, 4) if backtest.order[:, -ago].any()]
    assert len(reviews) == 4 // review
    for ago in reviews:
        due = {f"due {k}": backtest.order[:, k - ago - lead_time + 1] for k in range(lead_time - 1)}
        then = history(demand[:, : 25 - ago], stock=backtest.inventory[:, -ago], **due)
        orders = invsim.plan(then, on_hand="stock", on_order=list(due), **options).levels["order"]
        assert orders.tolist() == backtest.order[:, -ago].tolist()


@pytest.mark.parametrize(
    "options",
    [{"service_level": 0.9}, {"fill_rate": 0.9, "review_period": 3, "pack": 4}],
)
def test_the_promises_hold_under_lost_sales(options):
    plan = invsim.plan(history(poisson(6, 100, 96)), lead_time=3, lost_sales=True, **options)
    backtest = plan._backtest
    gaps = np.nanmean(backtest.available - backtest.promised_availability, axis=1)
    assert abs(gaps.mean()) <= 4 * stats.sem(gaps)
    assert plan.summary["agrees"].all()


@pytest.mark.parametrize("review", [2, 3, 5])
def test_the_level_under_lost_sales_covers_the_lead_time_and_the_cycle(review):
    row = ordered(0, service_level=0.9, lost_sales=True, review_period=review)
    assert row["order_up_to"] == 10 * (2 + review)
