"""The forecasts against least squares, and histories that mislead a plain method."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import invsim
from invsim.planning.forecasting.cleaning import Cleaner, launches, surprise_of_zeros
from invsim.planning.forecasting.smoothing import discounted_fits


def planned(rows, period="W", **terms):
    rows = np.array(rows, dtype=float)
    dates = pd.period_range("2020-01-06", periods=rows.shape[1], freq=period).start_time
    frame = pd.DataFrame(rows, columns=dates.strftime("%Y-%m-%d"))
    frame.insert(0, "item", [f"part {k}" for k in range(len(rows))])
    return invsim.plan(frame, **{"lead_time": 3, "service_level": 0.95} | terms)


def poisson(mean, items, periods, seed=0):
    return np.random.default_rng(seed).poisson(mean, (items, periods)).astype(float)


@pytest.mark.parametrize("alpha", [0.0, 0.05, 0.3])
def test_the_fits_are_discounted_least_squares(alpha):
    demand, index = poisson(20, 1, 30) + np.arange(30), np.array([[0.5, 1.0, 1.5]])
    demand[0, 7] = np.nan
    given = (np.array([alpha]), np.array([2]), np.zeros((1, 0), bool), 30, 31)
    by_level, by_line = discounted_fits(demand, index, *given)
    periods = np.flatnonzero(~np.isnan(demand[0]))
    ages, seasonal = np.arange(len(periods))[::-1], index[0, periods % 3]
    weights, adjusted = (1 - alpha) ** ages * seasonal, demand[0, periods] / seasonal
    assert by_level.item() == pytest.approx(1.5 * np.average(adjusted, weights=weights))
    terms = np.column_stack([np.ones(len(ages)), -ages])
    normal = terms.T * weights @ terms + np.diag([0, 10])
    level, slope = np.linalg.solve(normal, terms.T * weights @ adjusted)
    ahead = level + slope * np.cumsum([0.95, 0.95**2])
    assert by_line.item() == pytest.approx(ahead @ [0.5, 1.0])


def test_a_run_of_zeros_is_as_surprising_as_the_item_is_regular():
    surprise = surprise_of_zeros(np.array([[3.0, 3, 0, 0, np.nan, 0, 3]]))
    each = -np.log(1 - 1.97 / 3.97)
    assert surprise[0] == pytest.approx([0, 0, each, 2 * each, 2 * each, 3 * each, 0])


def test_zeros_are_a_launch_only_if_chance_would_not_put_the_demands_so_late():
    # Three demands fall in the last three of 30 periods once in 4,060 times; one, once in 30.
    rows = [[0] * 27 + [5] * 3, [0] * 29 + [5], [0] * 10 + [1, 0, 0, 0, 0] * 4]
    assert launches(np.array(rows, float)).tolist() == [27, 0, 0]


def test_one_outlier_sets_no_level_and_gets_a_note():
    demand = poisson(11, 5, 30)
    plain = planned(demand).levels
    for period in (3, 20, 29):
        spiked = demand.copy()
        spiked[0, period] = 5000
        levels = planned(spiked).levels
        assert levels["order_up_to"].tolist() == pytest.approx(
            plain["order_up_to"].tolist(), rel=0.2
        )
        assert [note.startswith("Outlier") for note in levels["note"]] == [True, *[False] * 4]


def test_a_peak_that_comes_again_or_is_shared_is_no_outlier():
    demand = poisson(11, 10, 40)
    demand[0, [14, 26]] = 200
    demand[3:, 33] = 200
    cleaner = Cleaner(demand)
    assert np.argwhere(cleaner.outliers(20)).tolist() == [[0, 14]]
    assert not cleaner.outliers(40).any()


def test_a_launch_is_planned_from_its_own_weeks():
    demand = poisson(50, 10, 30)
    demand[0, :24] = 0
    item = planned(demand).levels.iloc[0]
    # Six weeks leave the rate uncertain, so the next three are negative binomial.
    predictive = stats.nbinom(demand[0].sum(), 6 / 9)
    assert predictive.ppf(0.85) <= item["order_up_to"] <= predictive.ppf(0.99)
    assert item["note"].startswith("Launch")


def test_a_decline_is_followed():
    item = planned([np.arange(400, 40, -10)], "M").levels.iloc[0]
    assert 40 + 30 + 20 <= item["order_up_to"] < 3 * 50


def test_lumps_are_covered_where_the_target_needs_it():
    item = planned([[*[0] * 9, 10] * 36], "D", lead_time=1).levels.iloc[0]
    assert item["order_up_to"] == 10


def test_a_season_that_items_share_is_foreseen():
    season = np.tile([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 4], 3)[:35]
    forecasts = planned(poisson(10 * season, 100, 35), "M", lead_time=1).levels["forecast"]
    assert forecasts.mean() == pytest.approx(40, rel=0.05)


def test_the_spread_is_that_of_the_errors_over_whole_lead_times():
    # AR(1) demand varies far more over four periods than independent demand with its variance.
    rng, demand = np.random.default_rng(0), np.zeros((200, 105))
    for t in range(1, 105):
        demand[:, t] = 0.8 * demand[:, t - 1] + rng.normal(0, 10, 200)
    demand = np.round(200 + demand)
    levels = planned(demand, lead_time=4, season=1, replay=False).levels
    least = 100 * (np.cumsum(0.8 ** np.arange(4)) ** 2).sum()
    repeating_the_last = least + (4 - (0.8 ** np.arange(1, 5)).sum()) ** 2 * 100 / (1 - 0.8**2)
    assert least < (4 * levels["forecast_sd"] ** 2).mean() < repeating_the_last


def test_a_steady_item_among_erratic_ones_keeps_its_exact_level():
    demand = poisson(np.random.default_rng(1).gamma(2, 10, (30, 40)), 30, 40)
    demand[0] = 7
    assert planned(demand, "M").levels["order_up_to"][0] == 21
