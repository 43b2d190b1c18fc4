"""Trends and TSB, several constraints, packs, review periods and targets."""

import numpy as np
import pytest
from extremes import noted
from scipy import optimize, stats
from support import agrees

import invsim
from invsim import InputError, simulation


@pytest.mark.parametrize(
    ("forecast", "damping"), [({"forecast": "holt"}, 1), ({"forecast": "damped_trend"}, 0.9)]
)
def test_a_trend_follows_the_textbooks_equations(forecast, damping):
    demands, level, trend, levels = [10, 12, 15, 14, 19, 18], 10, 0, []
    for demand in demands:
        last, level = level, 0.5 * demand + 0.5 * (level + damping * trend)
        trend = 0.3 * (level - last) + 0.7 * damping * trend
        ahead = [level + trend * sum(damping**j for j in range(1, k + 1)) for k in (1, 2, 3)]
        levels.append(sum(ahead))
    run = simulation(demand=demands, alpha=0.5, beta=0.3, lead_time=3, **forecast)
    assert run.trace["order_up_to"].tolist() == pytest.approx(levels)


def test_holts_method_learns_a_ramp_and_then_holds_no_stock():
    trace = simulation(demand=list(range(300)), forecast="holt", alpha=0.5, lead_time=4).trace
    assert trace["inventory"].tail(20).tolist() == pytest.approx([0] * 20, abs=1e-6)


def test_tsb_fades_when_demand_stops():
    """The chance goes 0, 0.5, 0.25, 0.625 and 0.3125; the size 4, and then 4 + 0.1 * 2."""
    trace = simulation(demand=[0, 4, 0, 6, 0], forecast="tsb", alpha=0.1, beta=0.5).trace
    assert trace["order_up_to"].tolist() == pytest.approx([0, 2, 1, 0.625 * 4.2, 0.3125 * 4.2])


@pytest.mark.parametrize(
    ("limits", "orders"),
    [
        ({"constraint": ["moq", "capacity"], "moq": 4, "capacity": 6}, [0, 6, 6, 0]),
        ({"constraint": ["Forbidden returns", "capacity"], "capacity": 6}, [3, 6, 3, 0]),
        ({"pack": 5}, [5, 10, 0, -10]),
        ({"pack": 4, "constraint": "capacity", "capacity": 7}, [4, 4, 4, -8]),
        ({"pack": 5, "constraint": "moq", "moq": 4}, [0, 15, 0, 0]),
    ],
)
def test_constraints_combine(limits, orders):
    assert (
        simulation(demand=[3, 9, 0, -8], order_up_to=20, **limits).trace["order"].tolist() == orders
    )


def test_decimal_packs_add_up_as_on_paper():
    limits = {"pack": 0.1, "constraint": "capacity", "capacity": 0.3}
    trace = simulation(demand=[0.1 + 0.2, 0.2, 9], order_up_to=10, **limits).trace
    assert trace["order"].tolist() == pytest.approx([0.3, 0.2, 0.3])


def test_under_a_pack_the_position_is_uniform():
    """Hadley and Whitin's (r, nQ) policy: the position is equally often S, ..., S + Q - 1."""
    run = simulation(demand="poisson", mean=3, order_up_to=6, pack=5)
    assert agrees(run.availability, stats.poisson.cdf(np.arange(6, 11), 3).mean())
    assert not run.notes


def test_orders_are_placed_in_every_review_period_and_the_level_covers_it():
    trace = simulation(demand=[10] * 9, lead_time=2, review_period=3).trace
    assert trace["order"].tolist() == [0, 0, 30] * 3
    assert trace["inventory"].tolist() == [30, 20, 10, 0, 20, 10, 0, 20, 10]


@pytest.mark.parametrize("forecast", ["constant", "smoothing", "sba", "mmse", "holt"])
def test_with_a_review_period_steady_demand_gives_steady_orders_at_any_gain(forecast):
    trace = simulation(demand=[10] * 9, review_period=3, gain=0.4, forecast=forecast).trace
    assert trace["order"].tolist() == pytest.approx([0, 0, 30] * 3)


def test_a_review_periods_availability_is_the_mean_over_its_periods():
    run = simulation(demand="poisson", mean=4, lead_time=2, review_period=3, order_up_to=17)
    assert agrees(run.availability, stats.poisson.cdf(17, [8, 12, 16]).mean())


def test_the_mmse_level_covers_the_review_period_too():
    system = {"demand": [14, 14], "mean": 10, "ar": 0.5, "forecast": "mmse", "lead_time": 2}
    level = simulation(**system, review_period=2).trace["order_up_to"].iloc[1]
    assert level == 30 + 4 * (0.5 + 0.25 + 0.125)


def test_bijvanks_capped_s_s_policy_runs_from_yaml(cli, write):
    """Bijvank, Bhulai and Huh (2015), Table 1: (17, 23) costs 11.62, and 11.50 capped at 7."""
    write('constraint,cost\nmoq,11.62\n"[moq, capacity]",11.50\n', "printed.csv")
    config = """
        model: simulation
        params: {demand: poisson, mean: 5, lead_time: 3, lost_sales: true, order_up_to: 23, moq: 6,
          capacity: 7, holding_cost: 1, shortage_cost: 14, fixed_cost: 5, periods: 4e6}
        sweep: {constraint: [moq, [moq, capacity]]}
        printed: {file: printed.csv}
    """
    assert "Both printed values match" in cli("run", write(config)).err


def test_a_list_of_constraints_in_set_is_an_axis_unless_it_is_under_params():
    config = {"model": "simulation", "params": {"demand": [3, 9], "moq": 4, "capacity": 6}}
    both = ["moq", "capacity"]
    assert len(invsim.run(config, set={"constraint": both})) == 2
    assert len(invsim.run(config, set={"params.constraint": both})) == 1


def test_a_service_level_gives_the_normal_quantile():
    run = simulation(mean=100, sd=20, lead_time=4, service_level=0.95)
    assert agrees(run.safety_stock, 40 * stats.norm.ppf(0.95))
    assert run.order_up_to - 400 == pytest.approx(run.safety_stock)
    assert 0.95 <= run.availability < 0.9501


def test_a_fill_rate_gives_the_root_of_the_loss_function():
    def short(level):
        z = (level - 100) / 20
        return 20 * (stats.norm.pdf(z) - z * stats.norm.sf(z))

    level = optimize.brentq(lambda level: short(level) - 2, 50, 200)
    assert agrees(simulation(mean=100, sd=20, fill_rate=0.98).order_up_to, level)


def test_a_target_under_a_learning_forecast_sets_the_safety_stock():
    """The forecast's error over one period has the variance 2 sd^2 / (2 - alpha)."""
    run = simulation(mean=100, sd=20, forecast="smoothing", alpha=0.4, service_level=0.9)
    assert agrees(run.safety_stock, 20 * (2 / 1.6) ** 0.5 * stats.norm.ppf(0.9))
    assert run.order_up_to is None


@pytest.mark.parametrize("target", [0.001, 0.5, 0.9])
def test_whole_demand_gets_the_least_whole_level(target):
    run = simulation(demand="poisson", mean=5, lost_sales=True, service_level=target, periods=10**5)
    assert run.order_up_to == stats.poisson.ppf(target, 5)


def test_a_level_that_is_too_close_to_call_says_so():
    target = stats.poisson.cdf(7, 5)
    runs = [
        simulation(demand="poisson", mean=5, service_level=target, seed=k, periods=10**4)
        for k in range(5)
    ]
    assert sum(bool(noted(run, "too near the target")) for run in runs) >= 3


def test_a_replay_gets_the_least_level_for_its_own_demands():
    assert simulation(demand=[1.5, 7.25, 3, 9], service_level=0.75).order_up_to == pytest.approx(
        7.25
    )


def test_without_a_target_there_is_no_column_for_it():
    config = {"model": "simulation", "params": {"mean": 9, "sd": 1, "periods": 1000}}
    assert "safety_stock" not in invsim.run(config)
    frame = invsim.run(config, set={"fill_rate": [0.9, 0.99]})
    assert frame["fill_rate_given"].tolist() == [0.9, 0.99]
    assert frame["order_up_to"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ({"constraint": ["moq", "capacity"], "moq": 9, "capacity": 8}, "above the capacity"),
        ({"constraint": ["moq", "capacity"], "moq": 3}, "capacity is missing"),
        ({"constraint": "capacity", "capacity": 7, "pack": 4}, "4 in whole packs"),
        ({"constraint": "capacity", "capacity": 7, "pack": 9}, "no order can be placed"),
        ({"constraint": "capacity", "capacity": 9, "review_period": 2}, "10 between two orders"),
        ({"service_level": 0.9, "fill_rate": 0.9}, "not both"),
        ({"service_level": 0.9, "safety_stock": 1}, "not both"),
        (
            {"constraint": "capacity", "capacity": 4, "lost_sales": True, "fill_rate": 0.9},
            "cannot be reached",
        ),
        ({"damping": 0.5}, "only with forecast: damped_trend"),
        ({"forecast": "damped_trend", "damping": 2}, "damping 2, the forecast is unstable"),
    ],
)
def test_refusals(system, words):
    with pytest.raises(InputError, match=words):
        simulation(demand="poisson", mean=5, **system)


def test_a_tag_named_like_a_newer_parameter_still_works():
    cases = [
        {"tags": {"policy": name, "pack": 6}, "gain": gain}
        for name, gain in (("OUT", 1), ("POUT", 0.5))
    ]
    config = {"model": "simulation", "params": {"demand": [3, 9]}, "cases": cases}
    assert invsim.run(config, where={"policy": "POUT"})[["policy", "pack"]].to_numpy().tolist() == [
        ["POUT", 6]
    ]
