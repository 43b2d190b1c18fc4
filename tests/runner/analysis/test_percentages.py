from math import hypot

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import invsim
from invsim.core.estimate import Estimate

PERCENT = {"values": "cost_diff_pct"}
NEWSVENDOR = {"demand": "poisson", "mean": 5, "holding_cost": 1, "shortage_cost": 9}


def true_cost(level):
    units = np.arange(100)
    return stats.poisson.pmf(units, 5) @ np.maximum(level - units, 9 * (units - level))


def noisy(centre: float, spread: float = 0.0, batches: int = 64, seed: int = 0):
    """Its batches are `spread` to either side of `centre`, so their error has a closed form."""
    values = centre + spread * np.resize([1.0, -1.0], batches)
    return {"cost": Estimate(centre, values) if spread else centre}


def against_first(*cases, **keys):
    labelled = [{"label": f"case {k}", **case} for k, case in enumerate(cases)]
    config = {"model": "noisy", "cases": labelled, "baseline": "case 0", "pivot": PERCENT, **keys}
    return invsim.run(config, models={"noisy": noisy})


def test_intervals_cover_the_newsvendors_true_saving():
    config = {
        "model": "simulation",
        "params": {**NEWSVENDOR, "periods": 6400},
        "sweep": {"seed": {"from": 1, "to": 400}, "order_up_to": [4, 8]},
        "baseline": {"order_up_to": 4},
        "pivot": PERCENT,
    }
    frame = invsim.run(config, jobs=1).query("order_up_to == 8")
    truth = 100 * (true_cost(8) / true_cost(4) - 1)
    scores = (frame["cost_diff_pct"] - truth) / frame["cost_diff_pct_se"]
    assert abs((scores.abs() < 1.96).mean() - 0.946) < 3 * np.sqrt(0.946 * 0.054 / 400)
    assert abs(scores.std() - 1) < 3 / np.sqrt(2 * 400)
    # To take the baseline as exact would make this error far too large.
    assert (100 * frame["cost_diff_se"] / true_cost(4)).mean() > 2 * frame["cost_diff_pct"].std()


@pytest.mark.parametrize(
    ("base", "other", "percent", "error"),
    [
        ({"spread": 2}, {"spread": 3}, 50, 0),  # The ratio is the same in every batch.
        ({"spread": 2}, {"spread": 1}, 50, 5 * abs(1 - 1.5 * 2) / 63**0.5),
        ({"spread": 2}, {"spread": 1, "batches": 26}, 50, 5 * hypot(1 / 5, 1.5 * 2 / 63**0.5)),
        ({}, {"spread": 1}, 50, 5 / 63**0.5),
        ({"spread": 2}, {}, 50, 5 * 1.5 * 2 / 63**0.5),
        ({"centre": -20, "spread": 2}, {"centre": -10, "spread": 2}, 50, 5 / 63**0.5),
    ],
)
def test_the_error_is_the_delta_methods(base, other, percent, error):
    frame = against_first({"centre": 20, **base}, {"centre": 30, **other})
    assert frame["cost_diff_pct"].tolist() == [0, percent]
    assert frame["cost_diff_pct_se"][1] == pytest.approx(error, abs=1e-12)


def test_exact_outputs_have_no_error_and_nothing_is_added_unasked():
    frame = against_first({"centre": 8}, {"centre": 6})
    assert frame["cost_diff_pct"].tolist() == [0, -25]
    assert "cost_diff_pct_se" not in frame
    assert "cost_diff_pct" not in against_first({"centre": 8}, {"centre": 6}, pivot=[])


@pytest.mark.parametrize("base", [{"centre": 0}, {"centre": 0.2, "spread": 1}])
def test_there_is_no_percentage_of_nothing(base):
    frame = against_first(base, {"centre": 6})
    assert frame["cost_diff_pct"].isna().all()
    assert "cannot be told from 0" in frame["note"][1]


def rivals(policy: str, level: int):
    costs = {"old": [20, 40], "new": [18, 15]}[policy]
    return noisy(costs[level], spread=2 if policy == "old" else 1)


SWEPT = {
    "model": "rivals",
    "sweep": {"policy": ["old", "new"], "level": [0, 1]},
    "baseline": {"policy": "old"},
}


def test_a_winner_is_compared_with_the_baselines_winner():
    best = {"minimise": "cost", "over": "level"}
    config = {**SWEPT, "best": best, "pivot": {"table": "best", **PERCENT}}
    frame = invsim.run(config, models={"rivals": rivals}, table="best")
    assert frame["cost_diff_pct"].tolist() == [0, -25]
    assert frame["cost_diff_pct_se"][1] == pytest.approx(5 * abs(1 - 0.75 * 2) / 63**0.5)


def test_the_best_percentage_has_a_paired_margin():
    config = {**SWEPT, "best": {"minimise": "cost_diff_pct", "over": "level"}}
    winner = invsim.run(config, models={"rivals": rivals}, table="best").iloc[1]
    assert (winner["cost_diff_pct"], winner["margin"]) == (-62.5, 52.5)
    paired = 5 * (1 - 0.9 * 2) - 2.5 * (1 - 0.375 * 2)
    assert winner["margin_se"] == pytest.approx(abs(paired) / 63**0.5)


def test_what_tuning_saves():
    config = {
        "model": "simulation",
        "params": {**NEWSVENDOR, "periods": 20_000},
        "cases": [{"label": "today", "order_up_to": 5}, {"label": "tuned"}],
        "optimise": {"minimise": "cost", "over": {"order_up_to": {"from": 5, "to": 11, "step": 3}}},
        "baseline": "today",
        "plot": {"x": "label", "y": "cost_diff_pct"},
    }
    tuned = invsim.run(config).iloc[1]
    truth = 100 * (true_cost(8) / true_cost(5) - 1)
    assert abs(tuned["cost_diff_pct"] - truth) < 4 * tuned["cost_diff_pct_se"] < 5


EXACT = "model: constrained_orders\nparams: {mean: 9}\nsweep: {sd: [1, 2]}\n"


def test_a_file_of_printed_values_can_name_a_percentage(cli, write):
    write("sd,Inventory var diff pct\n2,300.0\n", "print.csv")
    write(EXACT + "baseline: {sd: 1}\nprinted: {file: print.csv}\n", "a.yaml")
    assert "The one printed value matches" in cli("run", "a.yaml").err
    assert pd.read_csv("results/a.csv")["inventory_var_diff_pct"].tolist() == [0, 300]


@pytest.mark.parametrize(
    "line",
    [
        "pivot: {values: inventory_var_diff_pct}",
        "pivot: {values: inventory_var_diff}",
        "plot: {x: sd, y: inventory_var_diff_pct}",
        "best: {minimise: inventory_var_diff_pct}",
        "printed: {file: print.csv}",
    ],
)
def test_a_difference_needs_a_baseline(cli, write, line):
    write("sd,inventory_var_diff_pct\n2,300.0\n", "print.csv")
    write(EXACT + line, "a.yaml")
    message = cli("run", "a.yaml").err
    assert "a.yaml, line 4" in message
    assert "needs a baseline" in message
    assert "2 cases" not in message
