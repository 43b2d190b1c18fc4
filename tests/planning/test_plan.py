from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import ROOT, real_data

import invsim

EXAMPLE = ROOT / "configs/examples/history.csv"


def history(demand, items=None):
    demand = np.array(demand, dtype=float)
    months = pd.period_range("2015-01", periods=demand.shape[1], freq="M").astype(str)
    frame = pd.DataFrame(demand, columns=months)
    frame.insert(0, "item", items or [f"part {k}" for k in range(len(demand))])
    return frame


def poisson(mean, items=300, periods=60):
    return np.random.default_rng(11).poisson(mean, (items, periods))


def within_chance(shares, truth):
    """Items are independent, so their spread gives the standard error."""
    return abs(np.mean(shares) - truth) <= 4 * stats.sem(shares)


def test_levels_on_a_known_demand_are_near_the_best():
    levels = invsim.plan(history(poisson(6)), lead_time=2, holding_cost=1, shortage_cost=9).levels
    assert levels["order_up_to"].median() == stats.poisson.ppf(0.9, 12)
    assert within_chance(levels["replay_availability"], levels["promised_availability"].mean())


@pytest.mark.parametrize("target", [{"service_level": 0.95}, {"fill_rate": 0.95}])
def test_a_minimum_order_enters_the_level_and_the_replay(target):
    demand = history(poisson(6))
    plain = invsim.plan(demand, lead_time=2, **target)
    batched = invsim.plan(demand, lead_time=2, moq=30, **target)
    levels = batched.levels
    assert (levels["reorder_point"] == levels["order_up_to"] - 30).all()
    assert (levels["order_up_to"] > plain.levels["order_up_to"] + 10).all()
    assert levels["replay_bullwhip"].median() > 10 > plain.levels["replay_bullwhip"].median()
    assert batched.summary["agrees"].all()
    assert "reorder_point" not in plain.levels


def test_the_replay_never_sees_the_future():
    demand = poisson(6, items=40)
    changed = np.column_stack([demand[:, :-1], demand[:, -1] + 50])
    first, second = (
        invsim.plan(history(d), lead_time=2, fill_rate=0.9)._backtest for d in (demand, changed)
    )
    assert np.array_equal(first.level[:, :-1], second.level[:, :-1])
    assert np.array_equal(first.inventory[:, -1] - 50, second.inventory[:, -1])


def test_the_levels_do_not_depend_on_the_replay():
    options = {"lead_time": 2, "fill_rate": 0.95}
    with_it, without = (invsim.plan(EXAMPLE, **options, replay=r).levels for r in (True, False))
    assert with_it["order_up_to"].equals(without["order_up_to"])


def test_a_broken_promise_is_said_plainly():
    lumpy = poisson(0.3) * np.random.default_rng(1).geometric(0.1, (300, 60))
    findings = " ".join(
        invsim.plan(history(lumpy), lead_time=1, service_level=0.95, method="inar").findings
    )
    assert "FALLS SHORT" in findings
    assert "disagree for all items" in findings


def test_items_that_cannot_be_planned_get_a_note():
    blank = [np.nan]
    rows = [
        [5] * 24,
        [0] * 24,
        [1] * 14 + blank * 10,
        blank * 22 + [1, 2],
        blank * 18 + [2, 0, 3, 1, 0, 2],
        [0.25] * 24,
    ]
    levels = invsim.plan(history(rows), lead_time=3, service_level=0.9, moq=1e-9).levels
    assert levels["order_up_to"].fillna(-1)[[0, 1, 2, 3, 5]].tolist() == pytest.approx(
        [15, 0, -1, -1, 0.75]
    )
    starts = [note.partition(":")[0] for note in levels["note"]]
    assert starts == ["", "All zeros", "Ended", "Too short", "Short history", ""]
    assert levels["replay_availability"][1] == 1


def test_an_item_with_no_demand_is_never_short_under_a_minimum_order():
    levels = invsim.plan(history([[0] * 24]), lead_time=1, service_level=0.9, moq=10).levels
    assert levels["replay_availability"].item() == 1


amounts = st.sampled_from([0, 0, 0, 1, 2, 7, 0.3, 1e-4, 250, 3e9, np.nan])


@settings(max_examples=40)
@given(
    st.integers(2, 30).flatmap(
        lambda n: st.lists(st.lists(amounts, min_size=n, max_size=n), min_size=1, max_size=3)
    ),
    st.sampled_from([1, 4, 60, {1: 0.5, 9: 0.5}]),
    st.sampled_from([{"service_level": 0.01}, {"service_level": 0.9999}, {"fill_rate": 0.95}]),
    st.sampled_from([None, 3, 1e9]),
    st.sampled_from(["auto", "auto", "empirical", "ar1", "sba"]),
)
def test_any_history_gives_a_level_or_a_note(rows, lead_time, target, moq, method):
    frame = history([*rows, [1] * len(rows[0])])
    levels = invsim.plan(
        frame, lead_time=lead_time, moq=moq, method=method, layout="rows", **target
    ).levels
    assert ((levels["order_up_to"] >= 0) | (levels["note"] != "")).all()
    shares = levels.filter(regex="availability|fill_rate").to_numpy(float)
    assert ((shares >= 0) & (shares <= 1 + 1e-9) | np.isnan(shares)).all()


@settings(max_examples=40)
@given(
    st.integers(2, 20).flatmap(lambda n: st.lists(amounts | st.just(1e12), min_size=n, max_size=n)),
    st.sampled_from([1, 3, 60, {1: 0.5, 9: 0.5}]),
    st.sampled_from(
        [
            {"service_level": 0.01},
            {"service_level": 0.9999},
            {"fill_rate": 0.95},
            {"holding_cost": 1, "shortage_cost": 9},
        ]
    ),
    st.fixed_dictionaries(
        {
            "lost_sales": st.booleans(),
            "review_period": st.sampled_from([1, 2, 30]),
            "moq": st.sampled_from([1, 3, 1e12]),
            "pack": st.sampled_from([1, 0.4, 12, 1e12]),
        }
    ),
    st.sampled_from([0, -5, 2.5, 1e12]),
    st.sampled_from([0, 7, 1e12, np.nan]),
)
def test_any_stock_gives_an_order_or_a_note(row, lead_time, target, terms, on_hand, on_order):
    frame = history([row, [1] * len(row)]).assign(stock=on_hand, due=[on_order, 0])
    stock = {"on_hand": "stock", "on_order": "due"}
    levels = invsim.plan(
        frame, lead_time=lead_time, layout="rows", **stock, **target, **terms
    ).levels
    ordered = np.isfinite(levels["order"]) & (levels["order"] >= 0)
    assert (ordered | levels["note"].str.contains("Too short|Ended")).all()
    shares = levels.filter(regex="availability|fill_rate").to_numpy(float)
    assert ((shares >= 0) & (shares <= 1 + 1e-9) | np.isnan(shares)).all()


def test_the_command_writes_text_as_text_and_a_config_that_runs(cli):
    history(poisson(3, items=3), ["=SUM(A1)", "007", "$x$"]).to_csv("sales.csv", index=False)
    done = cli(
        "plan",
        "sales.csv",
        "--lead-time=2",
        "--fill-rate=0.9",
        "--method=smoothing",  # A config has the fitted law, and no empirical share.
        "--config-for==SUM(A1)",
        "--out=out",
    )
    assert (done.code, "A row for each item" in done.err) == (0, True), done.err
    lines = Path("out/plan.csv").read_text().splitlines()
    assert [line.split(",")[0] for line in lines] == ["item", "'=SUM(A1)", "007", "$x$"]
    assert Path("out/plan.png").read_bytes().startswith(b"\x89PNG")
    (config,) = Path("out").glob("*.yaml")
    planned = pd.read_csv("out/plan.csv").iloc[0]
    row = invsim.run(config, where={"order_up_to": planned["order_up_to"]}).iloc[0]
    assert (
        abs(row["availability"] - planned["promised_availability"])
        < 0.01 + 4 * row["availability_se"]
    )


def test_a_column_of_lead_times_must_say_whether_it_counts_the_review(cli):
    words = ["plan", EXAMPLE, "--lead-time", "lead time", "--service-level", "0.9"]
    assert "--excludes-review" in cli(*words).err
    assert "leaves the review period out" in cli(*words, "--includes-review").err
    assert cli(*words, "--excludes-review").code == 0
    assert pd.read_csv("results/plan/plan.csv")["lead_time"].equals(
        pd.read_csv(EXAMPLE)["lead time"] + 1
    )


def test_the_lead_times_of_shipments_feed_the_plan(cli, write):
    write("lead_time,probability\n1,0.5\n3,0.5\n", "lead_times.csv")
    plan = invsim.plan(history([[10] * 30]), lead_time="lead_times.csv", service_level=0.7)
    # With crossover, stock covers one, two or three periods with chances 1/4, 1/2 and 1/4.
    found = plan.levels[["order_up_to", "promised_availability"]].iloc[0].tolist()
    assert found == pytest.approx([20, 0.75], rel=1e-15)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--lead-time=0", "--fill-rate=0.9"], "review period"),
        (["--lead-time=2.5", "--fill-rate=0.9"], "whole number"),
        (["--lead-time=2"], "Give a target"),
        (["--lead-time=2", "--fill-rate=95%"], "0.95, not 95%"),
        (["--lead-time=2", "--fill-rate=0,9"], "decimal comma"),
        (["--lead-time=2", "--fill-rate=0.9", "--service-level=0.9"], "not both"),
        (["--lead-time=2", "--holding-cost=1", "--shortage-cost=1e6"], "limit is 0.9999"),
        (["--lead-time=2", "--fill-rate=0.9", "--moq=minimum ordr"], "minimum order"),
        (["--lead-time=gone.csv", "--fill-rate=0.9"], "gone.csv"),
        (["--lead-time=2", "--fill-rate=0.9", "--config-for=0041"], "no item '0041'"),
    ],
)
def test_refusals(cli, words, message):
    done = cli("plan", EXAMPLE, *words)
    assert (done.code, message in done.err) == (2, True), done.err


def test_trailing_blanks_are_an_end_and_not_data():
    levels = invsim.plan(
        real_data("carparts.csv"), lead_time=1, fill_rate=0.95, method="croston", replay=False
    ).levels
    part = levels.set_index("item").loc["21029627"]
    assert (round(part["forecast"], 3), part["note"][:5]) == (0.271, "Ended")
    assert levels["order_up_to"].isna().sum() == 165


def test_the_fill_rate_promised_for_the_car_parts_holds():
    overall = invsim.plan(real_data("carparts.csv"), lead_time=1, fill_rate=0.95).summary.iloc[-1]
    assert overall["replay_fill_rate"] > 0.93


def test_lead_times_in_other_periods_than_the_historys_are_refused(cli):
    shipments = ROOT / "configs/examples/shipments.csv"
    invsim.lead_times(shipments, ordered="ordered", received="received", period="week", out="weeks")
    with pytest.raises(
        invsim.InputError, match="counts weeks, but the history's periods are months"
    ):
        invsim.plan(EXAMPLE, lead_time="weeks/lead_times.csv", service_level=0.9)


def test_the_history_is_never_overwritten(cli):
    history(poisson(3, items=2)).to_csv("plan.csv", index=False)
    done = cli("plan", "plan.csv", "--lead-time=1", "--fill-rate=0.9", "--out=.")
    assert (done.code, "would be overwritten" in done.err) == (2, True)


def test_undated_series_of_different_lengths_have_not_ended():
    rows = [
        (name, t + 1, size)
        for name, size in (("a", 2), ("b", 3), ("c", 4))
        for t in range(10 * size)
    ]
    levels = invsim.plan(
        pd.DataFrame(rows, columns=["series", "t", "count"]), lead_time=2, service_level=0.9
    ).levels
    assert levels["order_up_to"].tolist() == [4, 6, 8]
    assert (
        invsim.plan(pd.Series([4] * 20), lead_time=2, fill_rate=0.9).levels["order_up_to"].item()
        == 8
    )


def test_week_numbers_that_start_again_are_not_added_up_unasked():
    rows = [(item, week, 3) for item in "AB" for _ in range(2) for week in range(1, 53)]
    with pytest.raises(invsim.InputError, match="start again in row"):
        invsim.plan(pd.DataFrame(rows, columns=["item", "week", "qty"]), lead_time=1, fill_rate=0.9)
