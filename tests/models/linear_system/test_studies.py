"""The three studies of linear systems: their stored numbers, and the manual's findings."""

import numpy as np
import pytest
from support import stored

RATIOS = ["bullwhip", "inventory_ratio"]


@pytest.fixture(scope="module")
def region():
    return stored("studies/damped_trend_region")


@pytest.fixture(scope="module")
def frontier():
    return stored("studies/variance_frontier").set_index(["ar", "forecast", "gain"]).sort_index()


@pytest.fixture(scope="module")
def chain():
    stages = stored("studies/mmse_chain.stages")
    return stages.pivot(index="ar", columns=["share_demand", "stage"], values=RATIOS)


def test_the_stable_region_is_that_of_jurys_conditions(region):
    alpha, beta, phi = region["alpha"], region["beta"], 0.6
    linear, constant = alpha + alpha * beta * phi - 1 - phi, phi * (1 - alpha)
    assert region["stable"].equals((constant.abs() < 1) & (linear.abs() < 1 + constant))
    stable = region[region["stable"]]
    assert (stable["alpha"] > 0).equals(stable["beta"] > -2 / 3)


def test_only_negative_constants_avoid_bullwhip(region):
    assert (region.loc[region["bullwhip"] < 1, ["alpha", "beta"]] < 0).all(axis=None)
    least = region.loc[region["bullwhip"].idxmin()]
    assert (round(least["bullwhip"], 2), round(least["inventory_ratio"], 1)) == (0.24, 6.5)


def test_the_frontier_under_independent_demand_has_its_closed_form(frontier):
    curve = frontier.loc[0, "mmse"]
    gain = curve.index.to_numpy()
    np.testing.assert_allclose(curve["bullwhip"], gain / (2 - gain), rtol=1e-9)
    np.testing.assert_allclose(curve["inventory_ratio"], 2 + 1 / (gain * (2 - gain)), rtol=1e-9)


@pytest.mark.parametrize("ar", [0, 0.7])
@pytest.mark.parametrize("forecast", ["smoothing", "moving_average", "damped_trend"])
def test_the_conditional_mean_beats_every_point_of_a_forecast_that_learns(frontier, ar, forecast):
    best, rival = (frontier.loc[ar, name][RATIOS].to_numpy() for name in ("mmse", forecast))
    assert (best < rival[:, None]).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize(("ar", "changes"), [(0, [-67, 11]), (0.7, [-54, 18])])
def test_what_halving_the_gain_does(frontier, ar, changes):
    curve = frontier.loc[ar, "mmse"][RATIOS]
    assert (100 * (curve.loc[0.5] / curve.loc[1] - 1)).round().tolist() == changes


def test_sharing_changes_nothing_where_orders_reveal_the_innovations(chain):
    for ratio in RATIOS:
        revealed = chain[ratio].loc[-0.5:]
        np.testing.assert_allclose(revealed[True], revealed[False], rtol=1e-6)
    assert chain["bullwhip"][True].loc[0.7, [1, 4]].round(2).tolist() == [1.71, 3.95]


def test_with_shared_demand_a_stages_stock_is_its_customers_forecast_error(chain):
    """Stage k's orders answer an innovation at once with 1 + ar + ... + ar ** k."""
    ar = chain.index.to_numpy()
    for stage, found in chain["inventory_ratio"][True].items():
        surprise = (1 - ar**stage) / (1 - ar)
        np.testing.assert_allclose(found, surprise**2 * (1 - ar**2), rtol=1e-8)


def test_where_orders_hide_them_sharing_helps_the_chain_but_not_every_stage(chain):
    bullwhip, stock = (chain[ratio].loc[:-0.55] for ratio in RATIOS)
    saved = 1 - stock[True].sum(axis=1) / stock[False].sum(axis=1)
    assert (saved > 0).all()
    assert round(100 * saved[-0.9]) == 38
    assert (stock[True][3] > stock[False][3]).all()
    assert (bullwhip[True][[2, 4]] > bullwhip[False][[2, 4]]).all(axis=None)
