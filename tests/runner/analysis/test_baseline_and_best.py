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


def winners(sweep, baseline, **keys):
    best = {"minimise": "cost", "over": "order_up_to"}
    config = study({**sweep, "order_up_to": {"from": 6, "to": 16}}, baseline=baseline, best=best)
    return invsim.run({**config, **keys}, table="best")


def least_cost(lead_time):
    return min(true_cost(level, lead_time) for level in range(30))


BY_LABEL = {"cases": [{"label": "near", "lead_time": 1}, {"label": "far", "lead_time": 2}]}


@pytest.mark.parametrize(
    ("sweep", "baseline", "keys"),
    [({"lead_time": [1, 2]}, {"lead_time": 1}, {}), ({}, "near", BY_LABEL)],
)
def test_a_winner_is_compared_with_the_baselines_winner(sweep, baseline, keys):
    near, far = winners(sweep, baseline, **keys).itertuples()
    assert (near.cost_diff, near.cost_diff_se) == (0, 0)
    assert far.cost_diff == far.cost - near.cost
    assert abs(far.cost_diff - (least_cost(2) - least_cost(1))) < 4 * far.cost_diff_se
    assert far.cost_diff_se < np.hypot(near.cost_se, far.cost_se)


def test_each_unsearched_value_has_its_own_baseline_winner():
    best = winners({"fixed_cost": [0, 20], "lead_time": [1, 2]}, {"lead_time": 1})
    costs = best["cost"].to_numpy()
    assert best["cost_diff"].tolist() == [0, costs[1] - costs[0], 0, costs[3] - costs[2]]


def test_a_baseline_that_names_the_searched_value_is_that_case():
    for row in winners({"lead_time": [1, 2]}, {"order_up_to": 10}).itertuples():
        truth = least_cost(row.lead_time) - true_cost(10, row.lead_time)
        assert abs(row.cost_diff - truth) < 4 * row.cost_diff_se


def test_the_best_difference_is_between_like_cases_and_its_margin_is_paired():
    """A period more of lead time takes 5 units off the mean stock, whatever the level."""
    keys = {"best": {"minimise": "inventory_mean_diff", "over": "order_up_to"}}
    far = winners({"lead_time": [1, 2]}, {"lead_time": 1}, **keys).iloc[1]
    assert abs(far["inventory_mean_diff"] + 5) < 4 * far["inventory_mean_diff_se"]
    assert far["margin_se"] < 1e-9


def test_the_best_lost_sales_level_is_set_against_the_best_backlog_level():
    """Zipkin (2008) gives 5.20 as the best level's cost under lost sales."""
    sweep = {"lost_sales": [False, True], "order_up_to": {"from": 22, "to": 32}}
    best = {"minimise": "cost", "over": "order_up_to"}
    config = study(sweep, baseline={"lost_sales": False}, best=best)
    lost = invsim.run(config, set={"lead_time": 5, "shortage_cost": 4}, table="best").iloc[1]
    units = np.arange(100)
    backlog = stats.poisson.pmf(units, 25) @ np.maximum(29 - units, 4 * (units - 29))
    assert abs(lost["cost_diff"] - (5.20 - backlog)) < 0.005 + 4 * lost["cost_diff_se"]
