"""Levels against demand of a known law. Each part of the forecast has a case that needs it."""

from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import real_data

import invsim
from invsim.planning.forecasting.combining import Combination
from invsim.planning.forecasting.demand_classes import kinds_of
from invsim.planning.forecasting.methods import ForecastTask, method_of

FAULTS = Path(__file__).parents[1] / "faults"
LUMPY_DAY = np.array([63, *[1] * 9]) / 72  # One day in 8 sells from 1 to 9 units.


def planned(rows, period="W", **terms):
    dates = pd.period_range("2020-01-06", periods=rows.shape[1], freq=period).start_time
    frame = pd.DataFrame(rows, columns=dates.strftime("%Y-%m-%d"))
    frame.insert(0, "item", [f"part {k}" for k in range(len(rows))])
    target = {} if "fill_rate" in terms else {"service_level": 0.95}
    return invsim.plan(frame, **{"lead_time": 1, "replay": False} | target | terms)


def levels(rows, period="W", **terms):
    return planned(rows, period, **terms).levels["order_up_to"].to_numpy(float)


def lumpy_cost(found, lead_time):
    law = reduce(np.convolve, [LUMPY_DAY] * lead_time)
    excess = np.ravel(found)[:, None] - np.arange(len(law))
    return (np.maximum(excess, -19 * excess) @ law).mean()


def textbook(past, lead_time):
    return lead_time * past.mean(-1) + 1.645 * lead_time**0.5 * past.std(-1, ddof=1)


@pytest.mark.parametrize(
    ("plans", "items", "periods", "lead_time"), [(10, 8, 40, 7), (4, 8, 180, 7), (20, 1, 60, 3)]
)
def test_unchanging_lumps_cost_no_more_than_the_textbooks_level(plans, items, periods, lead_time):
    pasts = np.random.default_rng(0).choice(10, (plans, items, periods), p=LUMPY_DAY)
    found = [levels(past, "D", lead_time=lead_time) for past in pasts]
    assert lumpy_cost(found, lead_time) <= 1.02 * lumpy_cost(textbook(pasts, lead_time), lead_time)


def test_short_lumpy_histories_come_near_their_common_law():
    made = invsim.plan(FAULTS / "short_lumpy.csv", lead_time=7, service_level=0.95)
    past, found = made._history.demand, made.levels
    # Every item has a level of 14 and an sd of 1.89, which so few days show only roughly.
    assert found["order_up_to"].median() == pytest.approx(14, abs=3)
    assert found["forecast_sd"].to_numpy() == pytest.approx(np.full(8, 1.89), rel=0.35)
    assert lumpy_cost(found["order_up_to"], 7) <= 1.02 * lumpy_cost(textbook(past, 7), 7)


def test_bulk_orders_that_have_ended_are_forgotten():
    found = invsim.plan(FAULTS / "bulk_ended.csv", lead_time=2, service_level=0.95).levels
    assert found["order_up_to"][0] == pytest.approx(stats.poisson.ppf(0.95, 200), rel=0.05)


def test_a_rare_items_level_is_steady_between_its_demands():
    rng = np.random.default_rng(0)
    demand = (rng.random((8, 90)) < 0.1) * rng.integers(100, 900, (8, 90))
    path = np.column_stack([levels(demand[:, :end], lead_time=4) for end in range(60, 91, 4)])
    assert (np.maximum(path[:, 1:] / path[:, :-1], path[:, :-1] / path[:, 1:]) < 2).all()


def test_a_group_corrects_the_lag_that_all_its_forecasts_share():
    # Every smoothing lags a fall of 15% a period, and only the regression across items sees it.
    rates = 1e6 * 0.85 ** np.arange(41) * np.ones((200, 1))
    demand = np.random.default_rng(0).poisson(rates[:, :40])
    forecasts = planned(demand, season=1, method="smoothing").levels["forecast"]
    assert forecasts.mean() == pytest.approx(rates[0, 40], rel=0.03)


def test_the_spread_of_a_few_errors_is_drawn_to_the_groups():
    demand = np.random.default_rng(0).poisson(20, (500, 20))
    found = planned(demand, season=1, method="smoothing").levels["forecast_sd"]
    assert found.std() < demand.std(axis=1, ddof=1).std() / 2


def test_a_tail_that_the_variance_hides_is_learnt():
    # One period in eight has a promotion, so the 95% level lies far beyond the fitted law's.
    rng = np.random.default_rng(0)
    demand = rng.poisson(np.where(rng.random((200, 80)) < 1 / 8, 1500, 1000))
    found = levels(demand, season=1, method="smoothing")
    assert np.median(found) > stats.poisson.ppf(0.01, 1500)


def test_stock_outs_do_not_lower_the_forecast_once_sales_resume():
    rng, weeks = np.random.default_rng(0), np.arange(120)
    since_resumed = (weeks + np.arange(120)[:, None]) % 40
    demand = rng.poisson(3, (120, 120)) * (since_resumed < 28)
    forecasts = planned(demand, season=1, method="smoothing").levels["forecast"]
    assert forecasts[since_resumed[:, -1] < 4].mean() == pytest.approx(3, rel=0.25)


def test_items_with_opposite_seasons_each_keep_their_own():
    wave = 0.5 * np.cos(np.arange(49) * np.pi / 6)
    rates = 200 * np.tile([1 + wave, 1 - wave], (5, 1))
    forecasts = planned(np.random.default_rng(0).poisson(rates[:, :48]), "M").levels["forecast"]
    assert forecasts.to_numpy() == pytest.approx(rates[:, 48], rel=0.15)


def test_a_fill_rate_allows_for_lumps_that_an_item_has_not_yet_shown():
    rng = np.random.default_rng(0)
    sizes = np.ceil(rng.lognormal(1, 1, (1000, 48)))
    overall = planned((rng.random((1000, 48)) < 0.15) * sizes, "M", fill_rate=0.95, replay=True)
    assert overall.summary["replay_fill_rate"].iloc[-1] > 0.9


def test_no_level_is_absurd_beside_its_items_history():
    made = invsim.plan(
        real_data("m5_daily.csv"), lead_time=7, review_period=7, fill_rate=0.95, replay=False
    )
    sums = np.lib.stride_tricks.sliding_window_view(made._history.demand, 13, axis=1).sum(axis=2)
    assert (made.levels["order_up_to"] <= 2 * sums.max(axis=1)).all()


def test_a_new_item_follows_what_its_group_has_shown():
    # Four months of its own could not outweigh the plain level, which knows no season.
    rates = 50 * np.tile([1] * 11 + [4], (60, 4))[:, :47]
    demand = np.random.default_rng(0).poisson(rates).astype(float)
    demand[0, :-4] = np.nan
    assert planned(demand, "M").levels["forecast"][0] == pytest.approx(200, rel=0.2)


def test_an_item_near_a_boundary_keeps_its_kind():
    shares, sells = np.array([0.49, 0.51, 0.6]), np.ones(3, bool)
    assert kinds_of(shares, sells, np.array([4, 3, 3])).tolist() == [4, 3, 4]


def test_a_smoothing_that_skips_a_stock_out_resumes_where_it_was():
    demand = np.array([[6.0] * 20 + [0] * 10 + [6]])
    task = ForecastTask(demand, range(31, 32), np.ones(1, int), np.ones(1, int), demand == 0)
    method = method_of("auto", None)
    totals = next(method.forecast(task)).totals[0]
    skipping = ["no stops" in member.name for member in method.members]
    assert totals[skipping] == pytest.approx([6, 6, 6])


def test_a_few_demands_do_not_bound_the_level_for_a_fill_rate():
    # With about seven demands each, an item's next is often over twice its largest yet.
    rng = np.random.default_rng(0)
    demand = (rng.random((1000, 72)) < 0.1) * np.ceil(rng.lognormal(2, 1, (1000, 72)))
    found, sizes = levels(demand, "M", fill_rate=0.95), stats.lognorm(1, scale=np.exp(2))
    demands = np.ceil(sizes.ppf((np.arange(10_000) + 0.5) / 10_000))
    # The replay's verdict lets a promise and its result differ by 2 points.
    assert np.minimum(demands, found[:, None]).mean() / demands.mean() > 0.95 - 0.02


def test_trends_and_seasons_have_little_weight_until_a_record_earns_it():
    members = method_of("auto", 12).members
    elaborate = np.array([["trend" in name or "season" in name for name, _ in members]], float)
    combined = Combination(members, 1, 24).combine(np.ones(1, int), elaborate, np.ones(1))
    assert combined.mean < 0.5 * elaborate.mean()


def test_the_spread_follows_calm_and_rough_spells():
    phases = (np.arange(120) + np.arange(200)[:, None]) % 40
    demand = np.round(np.random.default_rng(0).normal(500, np.where(phases < 20, 10, 50)))
    found, phase = planned(demand, season=1).levels["forecast_sd"], phases[:, -1]
    calm, rough = (found[(phase >= start) & (phase < start + 9)].mean() for start in (10, 30))
    # Each is nearer to its own spell's standard deviation than to the overall one of 36.
    assert calm < (10 + 36) / 2 and rough > (36 + 50) / 2


def test_a_few_drifting_items_among_steady_ones_are_followed():
    rng, rates = np.random.default_rng(0), np.full((100, 80), 2000.0)
    rates[:10] += rng.normal(0, 50, (10, 80)).cumsum(axis=1)
    demand = rng.poisson(rates)
    errors = planned(demand, season=1, method="smoothing").levels["forecast"] - rates[:, -1]
    # The last demand alone would miss the rate by a Poisson's standard deviation.
    assert np.sqrt((errors[:10] ** 2).mean()) < 2 * np.sqrt(2000)


def test_a_tail_that_is_shorter_than_the_variance_suggests_is_learnt():
    # Demand never passes 1,100, but a normal with its moments has a 95% level of 1,132.
    demand = 1000 + 100 * (np.random.default_rng(0).random((200, 80)) < 0.5)
    assert np.median(levels(demand, season=1, method="smoothing")) < (1100 + 1132) / 2


def test_an_item_alone_in_its_kind_learns_the_season_from_other_kinds():
    rates = np.tile([50.0] * 11 + [200], (61, 4))[:, :47]
    rates[0] /= 100
    found = planned(np.random.default_rng(0).poisson(rates), "M", method="smoothing").levels
    assert found["forecast"][0] == pytest.approx(2, rel=0.25)


def test_a_small_item_does_not_borrow_the_spread_of_its_groups_lumps():
    rng = np.random.default_rng(0)
    demand = (rng.random((200, 60)) < 0.08) * rng.integers(1, 1000, (200, 60))
    demand[0] = 2 * np.isin(np.arange(60), [10, 30, 55])
    # No demand between 0 and 2 has a standard deviation over 1.
    assert planned(demand, season=1, method="smoothing").levels["forecast_sd"][0] <= 1


def test_a_groups_fall_does_not_move_an_item_that_never_varies():
    demand = np.random.default_rng(0).poisson(1e6 * 0.85 ** np.arange(40) * np.ones((200, 1)))
    demand[0] = 100
    found = planned(demand, season=1, method="smoothing").levels
    assert found["forecast"][0] == pytest.approx(100)
