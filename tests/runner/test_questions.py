import numpy as np
import pytest
from scipy import stats

import invsim

NEWSVENDOR = {
    "demand": "poisson",
    "mean": 5,
    "holding_cost": 1,
    "shortage_cost": 9,
    "periods": 50_000,
}


def study(sweep, **keys):
    return {"model": "simulation", "params": NEWSVENDOR, "sweep": sweep, **keys}


def true_cost(level, lead_time=1):
    units = np.arange(100)
    return stats.poisson.pmf(units, 5 * lead_time) @ np.maximum(level - units, 9 * (units - level))


def test_differences_have_paired_errors():
    config = study({"lead_time": [1, 2], "order_up_to": [12, 13]}, baseline={"order_up_to": 12})
    frame = invsim.run(config).set_index(["lead_time", "order_up_to"])
    for lead_time in (1, 2):
        base, other = frame.loc[lead_time, 12], frame.loc[lead_time, 13]
        assert (base["cost_diff"], base["cost_diff_se"]) == (0, 0)
        truth = true_cost(13, lead_time) - true_cost(12, lead_time)
        assert abs(other["cost_diff"] - truth) < 4 * other["cost_diff_se"]
        assert other["inventory_mean_diff"] == pytest.approx(1)
        assert other["inventory_mean_diff_se"] < 1e-9 < other["inventory_mean_se"]


def test_a_label_names_the_baseline_and_exact_differences_have_no_error():
    cases = [{"label": "now", "sd": 1}, {"label": "later", "sd": 2}]
    config = {
        "model": "constrained_orders",
        "params": {"mean": 9},
        "cases": cases,
        "baseline": "now",
    }
    frame = invsim.run({**config, "sweep": {"lead_time": [1, 2]}})
    assert frame["inventory_var_diff"].tolist() == pytest.approx([0, 0, 3, 6])
    assert "inventory_var_diff_se" not in frame


def test_a_case_that_ignores_an_axis_still_finds_its_baseline():
    sweep = {"forecast": ["constant", "smoothing"], "alpha": [0.1, 0.5]}
    frame = invsim.run(study(sweep, baseline={"forecast": "smoothing"}))
    assert frame["bullwhip_diff"].tolist() == pytest.approx([*(1 - frame["bullwhip"][2:]), 0, 0])


def test_best_picks_a_winner_for_each_combination_and_warns_at_the_edge():
    sweep = {"lead_time": [1, 3], "order_up_to": {"from": 5, "to": 12}}
    best = invsim.run(study(sweep, best={"minimize": "cost", "over": "order_up_to"}), table="best")
    assert best["order_up_to"].tolist() == [stats.poisson.ppf(0.9, 5), 12]
    assert (best["on_edge"].tolist(), best["clear"].tolist()) == ([False, True], [True, True])
    (note,) = best.attrs["notes"]
    assert "lead_time=3, order_up_to=12, is on the edge" in note


def test_best_warns_when_the_runner_up_is_as_good():
    config = study({"order_up_to": [5, 8.2, 8.9, 12]}, best={"maximise": "availability"})
    config["exclude"] = {"order_up_to": 12}
    assert "cannot be told from the runner-up" in " ".join(invsim.run(config).attrs["notes"])
    shortage = stats.poisson.cdf(8, 5) / stats.poisson.sf(
        8, 5
    )  # makes levels 8 and 9 cost the same
    config = study({"order_up_to": [6, 8, 9, 12]}, best={"minimise": "cost"})
    best = invsim.run(config, set={"shortage_cost": shortage}, table="best")
    assert best["margin"].item() < 4 * best["margin_se"].item()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"baseline": {"order_up_to": 7}}, "no case has"),
        ({"baseline": {"order_upto": 8}}, "Did you mean 'order_up_to'"),
        ({"best": {"minimise": "costs"}}, "Did you mean 'cost'"),
        ({"best": {"minimise": "method"}}, "not a numeric output"),
        ({"best": {"over": "order_up_to"}}, "one of minimise and maximise"),
        ({"best": {"minimise": "cost", "ovre": "x"}}, "Did you mean 'over'"),
        ({"best": {"minimise": "cost", "over": "mean"}}, "does not vary"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(invsim.InputError, match=words):
        invsim.run(study({"order_up_to": [8, 9]}, **keys))
