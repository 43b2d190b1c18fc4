"""The flags on items, which must be true, and few enough to read."""

import numpy as np
import pandas as pd
import pytest
from support import real_data

import invsim

DAYS = list(pd.date_range("2024-01-01", periods=90).strftime("%Y-%m-%d"))
QUICK = {"lead_time": 1, "service_level": 0.95, "method": "smoothing"}


def planned(demand, keys=None, **options):
    keys = keys or {"item": [f"P{row}" for row in range(len(demand))]}
    sales = pd.DataFrame(keys).join(pd.DataFrame(demand, columns=DAYS))
    return invsim.plan(sales, item=list(keys), **QUICK | options)


def starts(plan):
    return [note.partition(":")[0] for note in plan.levels["note"]]


def test_a_stock_out_is_suspected_only_of_an_item_that_sold_in_most_periods():
    demand = np.zeros((7, 90))
    demand[0, :84] = demand[1, :20] = demand[4:] = 5
    demand[2, [20, 21, 22]] = demand[3, :60:4] = 1
    plan = planned(demand)
    assert starts(plan) == ["Possible stock-out", "Stopped selling", *[""] * 5]
    assert plan.levels["note"][0].startswith(
        f"Possible stock-out: it sold nothing from {DAYS[84]} to {DAYS[89]}, after selling in 52 "
        "of 52 periods."
    )


@pytest.mark.parametrize("shut", [slice(80, 83), slice(87, 90), slice(72, 86)])
def test_a_holiday_flags_no_item_and_hides_no_stock_out(shut):
    demand = np.random.default_rng(1).poisson(20, (30, 90))
    demand[:, shut] = demand[0, -25:] = 0
    plan = planned(demand, gaps="zero")
    assert starts(plan) == ["Possible stock-out", *[""] * 29]
    assert sum("most items sold nothing" in line for line in plan.reading) == 1


def test_one_shop_may_be_shut_alone_but_one_product_missing_everywhere_is_flagged():
    keys = {"product": [*"abcdef"] * 3, "shop": np.repeat([*"XYZ"], 6)}
    demand = np.full((18, 90), 9)
    demand[:6, 80:84] = demand[::6, 85:] = 0
    assert starts(planned(demand, keys)) == ["Possible stock-out", *[""] * 5] * 3


def test_an_order_that_rests_on_one_or_two_sales_is_flagged_if_it_is_large():
    demand = np.zeros((5, 90))
    demand[:, [40, 80]], demand[4] = 1, 3
    stock = pd.DataFrame({"item": [f"P{row}" for row in range(5)], "stock": [-1, -1, -1, 99, 0]})
    stock = stock.assign(pack=[50, 1, 1, 1, 50], price=[1, 1, 9000, 1, 1])
    plan = planned(demand, items=stock, on_hand="stock", pack="pack", price="price")
    assert starts(plan) == ["Few sales", "", "Few sales", "", ""]
    assert plan.levels["note"][0] == "Few sales: its order of 50 rests on 2 sales in 90 periods."


def test_the_flags_on_car_parts_are_true_and_few():
    path = real_data("carparts.csv")
    levels = invsim.plan(path, **QUICK | {"lead_time": 2}).levels
    months, notes = (pd.read_csv(path, index_col=0) > 0).sum(axis=1).to_numpy(), levels["note"]
    assert months[notes.str.contains("stock-out")].min() > 5
    assert ((notes != "") & ~notes.str.startswith("Ended")).mean() < 0.05
    assert notes[(months <= 2) & (levels["order_up_to"] >= 5)].str.contains("Few sales").all()


@pytest.mark.parametrize("sales", [[0] * 90, [0] * 89 + [4], [3, 0, 2] * 10 + [0] * 60])
def test_a_replay_that_tested_no_promise_does_not_agree_with_it(sales):
    plan = planned([sales])
    assert "the promises are untested" in plan.findings[0]
    assert not any("agree" in line or "meets" in line for line in plan.findings)
    assert plan.summary["agrees"].isna().all()


def test_a_holiday_that_is_left_blank_flags_no_item_either():
    demand = np.full((6, 90), 9.0)
    demand[:, [40, 81, 82]] = demand[0, 50] = np.nan
    notes = planned(demand).levels["note"].tolist()
    assert notes == ["1 period with no record inside the history", *[""] * 5]
