"""The studies of demand and supply: their stored numbers, and the manual's findings."""

import numpy as np
import pytest
from scipy import stats
from support import stored

import invsim


@pytest.fixture(scope="module")
def readings():
    table = stored("studies/inarma_conjecture.readings")
    return table.set_index(["reading", "ar", "ma"]).sort_index()


def test_the_readings_of_inma_have_their_closed_forms(readings):
    ma = readings.loc["ARMA", 0].index.to_numpy()
    np.testing.assert_allclose(readings.loc["ARMA", 0]["bullwhip"], (1 + ma) ** 2 / (1 + ma**2))
    for reading in ("Sees the arrivals", "Best linear"):
        np.testing.assert_allclose(readings.loc[reading, 0]["bullwhip"], (1 + 3 * ma) / (1 + ma))
    assert round(readings.loc["ARMA", 0, 0.6]["bullwhip"], 2) == 1.88


def test_the_arma_reading_is_the_linear_systems(readings):
    exact = invsim.linear_system(mean=1, sd=1, ar=0.5, ma=0.6, forecast="mmse")
    assert readings.loc["ARMA", 0.5, 0.6].tolist() == pytest.approx(
        [exact.bullwhip, exact.inventory_ratio]
    )


def test_the_conditional_mean_lies_between_the_other_two_readings(readings):
    cases = stored("studies/inarma_conjecture").set_index(["ar", "ma"])
    found, slack = cases["inventory_ratio"], 4 * cases["inventory_ratio_se"] + 1e-9
    low, high, arma = (
        readings.loc[name]["inventory_ratio"][cases.index]
        for name in ("Sees the arrivals", "Best linear", "ARMA")
    )
    assert found.between(low - slack, high + slack).all()
    assert round(100 * (1 - found / high).max()) == 11
    assert (found - slack > arma).drop([(0, 0), (0.5, 0), (0, 1)]).all()
    ma = cases.loc[0].index.to_numpy()
    misses = (cases.loc[0]["bullwhip"] - (1 + 3 * ma) / (1 + ma)).abs()
    assert (misses <= 4 * cases.loc[0]["bullwhip_se"] + 1e-9).all()


def test_rushing_by_stock_beats_chance_but_can_be_worse_than_never_rushing():
    rushed = stored("studies/rushed_orders").query("part == 'by_stock'")
    ratios = rushed.pivot(index=["sd", "rush_below"], columns="gain", values="inventory_ratio")
    assert ratios.loc[20, 1].max() > 2 * 4
    assert ratios.loc[40, 1].max() < 4
    assert round(100 * (1 - ratios[0.6] / ratios[1]).max()) == 14
    for row in rushed.query("2 <= lead_time_mean <= 3.5 and gain == 1").itertuples():
        late = (row.lead_time_mean - 1) / 3
        by_chance = 1 + 3 * late + 3 * late * (1 - late) * (100 / row.sd) ** 2
        assert row.inventory_ratio < 0.6 * by_chance


def test_what_yield_and_disruptions_do_to_the_best_level_and_gain():
    best = stored("studies/unreliable_supply").fillna({"disruption_probability": 0})
    level, gain, cost = (
        best.pivot(index="disruption_probability", columns="yield_cv", values=name)
        for name in ("order_up_to", "gain", "cost")
    )
    assert abs(level.loc[0, 0] - (300 + 1.2816 * 20 * 3**0.5)) < 5
    assert (level[0.4] - level[0]).between(55, 80).all()
    assert (level.loc[0.04] - level.loc[0]).between(115, 125).all()
    assert (level.loc[0.02, 0] - level.loc[0, 0], round(cost.loc[0.02, 0] / cost.loc[0, 0])) == (
        20,
        5,
    )
    assert (gain[0.4] == 0.9).all()
    assert ((gain - gain.loc[0]).abs() < 0.051).all(axis=None)
    shop = {"mean": 100, "sd": 20, "lead_time": 3, "yield_mean": 0.8, "yield_cv": 0.4}
    shop |= {"constraint": "forbidden_returns", "holding_cost": 1, "shortage_cost": 9}
    costs = [invsim.simulation(**shop, order_up_to=400, gain=gain).cost for gain in (0.9, 1)]
    assert 0.99 < costs[0] / costs[1] < 1


def test_air_freight_saves_more_than_a_gain_until_it_is_dear():
    study = stored("studies/air_freight").set_index(["label", "premium"])
    air, proportional = study.loc["With air freight"], study.loc["Proportional", 2]
    assert air["cost_diff_pct"].round().tolist() == [-36, -21, -8, -1]
    assert (100 * air["expedited_share"]).round().tolist() == [28, 14, 5, 1]
    assert (round(proportional["cost_diff_pct"]), proportional["gain"]) == (-1, 0.7)
    assert proportional["bullwhip"] == pytest.approx(0.7 / (2 - 0.7), abs=0.01)
    assert proportional["bullwhip"] < air["bullwhip"].min()
    lead = (proportional["cost_diff_pct"] - air["cost_diff_pct"]) / air["cost_diff_pct_se"]
    assert lead[8] > 4 > 1 > abs(lead[16])


def test_the_air_freight_studys_baseline_has_its_closed_form():
    """Each of five orders is late with chance 1/2, so the shortfall is a mixture of normals."""
    plain = stored("studies/air_freight").query("label == 'Order-up-to'").iloc[0]
    periods, levels = 3 + np.arange(6), np.arange(30, 45)
    sd = 2 * np.sqrt(periods)
    z = (levels[:, None] - 5 * periods) / sd
    costs = sd * (z + 10 * (stats.norm.pdf(z) - z * stats.norm.sf(z)))
    costs = costs @ stats.binom.pmf(range(6), 5, 0.5)
    assert plain["order_up_to"] == levels[costs.argmin()]
    assert abs(plain["cost"] - costs.min()) < 4 * plain["cost_se"]
