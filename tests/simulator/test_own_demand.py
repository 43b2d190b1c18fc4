"""A user's function as the demand."""

# ruff: noqa: NPY002 (A rule draws from numpy's global generator, which follows the seed.)

import numpy as np
import pytest
from scipy import stats

import invsim
from invsim import InputError

COSTS = {"holding_cost": 1, "shortage_cost": 9}


def uniform(rng, periods, top: float = 10.0):
    return rng.uniform(0, top, periods)


def test_it_has_the_newsvendors_cost():
    """A level of 18 of 20 leaves 8.1 over and 0.1 short, on average."""
    run = invsim.simulation(demand=uniform, top=20, order_up_to=18, **COSTS)
    assert abs(run.cost - 9) < 4 * run.cost.se
    assert run.notes == ()
    level = invsim.simulation(demand=uniform, top=20, service_level=0.9).order_up_to
    assert abs(level - 18) < 4 * level.se


def test_it_is_called_once_for_the_warm_up_and_the_run():
    calls = []

    def counting(rng, periods):
        calls.append(periods)
        return np.arange(periods) % 7

    run = invsim.simulation(demand=counting, mean=3, sd=2, warm_up=10, periods=700)
    assert calls == [710]
    assert run.trace["demand"][:3].tolist() == [3, 4, 5]


def test_rivals_that_settle_at_different_speeds_meet_the_same_demands():
    def backwards(rng, periods):
        return rng.gamma(4, 5, periods)[::-1]

    rivals = [{}, {"forecast": "smoothing", "alpha": 0.01, "review_period": 7, "lead_time": 9}]
    first, second = (invsim.simulation(demand=backwards, **rival).trace for rival in rivals)
    assert first["demand"].equals(second["demand"])


def test_the_trace_is_of_the_run_that_was_measured():
    run = invsim.simulation(demand=uniform, order_up_to=8, periods=500, trace_periods=500)
    short = invsim.simulation(demand=uniform, order_up_to=8, periods=500, trace_periods=9)
    assert run.trace["inventory"].mean() == pytest.approx(run.inventory_mean)
    assert short.trace.equals(run.trace[:9])


def test_a_mean_that_is_not_given_is_estimated_and_said():
    run = invsim.simulation(demand=uniform, lead_time=2, periods=1000)
    assert abs(run.trace["order_up_to"][0] - 10) < 4 * 2 * 10 / 12**0.5 / 1000
    assert any("take the mean demand to be" in note for note in run.notes)
    told = invsim.simulation(demand=uniform, mean=4, sd=1, lead_time=2)
    assert (told.trace["order_up_to"][0], told.periods, told.notes) == (8, 1_000_000, ())


def test_the_estimate_follows_a_change_outside_the_function():
    outside = {"top": 2.0}

    def reading(rng, periods):
        return np.full(periods, outside["top"])

    for outside["top"] in (2.0, 5.0):
        assert invsim.simulation(demand=reading).trace["order_up_to"][0] == outside["top"]


def test_numpys_own_generator_follows_the_seed_and_is_left_alone():
    def from_scipy(rng, periods):
        return stats.poisson(3).rvs(periods)

    before = np.random.get_state()[1].copy()
    costs = [
        invsim.simulation(demand=from_scipy, **COSTS, seed=s, periods=999).cost for s in (1, 1, 2)
    ]
    assert costs[0] == costs[1] != costs[2]
    assert (np.random.get_state()[1] == before).all()
    assert invsim.simulation(demand=from_scipy, service_level=0.9).order_up_to == 5


def test_each_shop_of_a_chain_draws_its_own():
    stages = [{"top": 6, "supplier": "depot"}, {"top": 12, "supplier": "depot"}, "depot"]
    rows = invsim.supply_chain(stages=stages, demand=uniform).stages
    assert (abs(rows["bullwhip"] - [0.2, 0.8, 1]) <= 4 * rows["bullwhip_se"] + 1e-9).all()
    assert rows["order_up_to"].tolist() == pytest.approx([3, 6, 9], rel=0.003)
    series = invsim.supply_chain(stages=[{"demand": uniform, "top": 6}, {}], periods=1000)
    assert series.stages["order_up_to"][1] == pytest.approx(3, rel=0.003)


def slow_when_large(now, order, large: float):
    return order, 2 if order > large else 1


def test_a_config_names_it_and_a_supply_and_workers_agree():
    config = {
        "model": "simulation",
        "params": {"demand": "flat", "supply": "slow", "large": 6, "lead_time": 2, **COSTS},
        "sweep": {"top": [8, 10]},
        "optimise": {"minimise": "cost", "over": {"order_up_to": {"from": 5, "to": 20, "step": 1}}},
        "precision": {"cost": 0.01},
    }
    own = {"demands": {"flat": uniform}, "supplies": {"slow": slow_when_large}}
    alone, shared = (invsim.run(config, jobs=jobs, **own) for jobs in (1, 2))
    assert alone.equals(shared)
    assert (1.96 * alone["cost_se"] <= 0.01 * alone["cost"]).all()
    assert alone["order_up_to"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"demand": lambda rng: 1}, "must take `rng` and `periods`"),
        ({"demand": lambda rng, periods: 5}, "returned 5. It must return as many"),
        ({"demand": lambda rng, periods: [1, 2]}, "returned 2 numbers"),
        ({"demand": lambda rng, periods: np.ones((periods, 2))}, "by 2 numbers"),
        ({"demand": lambda rng, periods: np.r_[1, [np.nan] * (periods - 1)]}, "nan for period 2"),
        ({"demand": lambda rng, periods: rng.nothing()}, r"demand.py, line \d+: .*AttributeError"),
        ({"demand": lambda rng, periods, size: size}, "size is missing"),
        ({"demand": uniform, "top": "high"}, "top: 'high' is not allowed"),
        ({"demand": uniform, "ar": 0.5}, "ar would be ignored"),
        ({"demand": uniform, "forecast": "mmse"}, "not known"),
        ({"demand": uniform, "capacity": 4}, "not above the mean demand"),
        ({"demand": uniform, "periods": 10**9}, "limit is 100,000,000"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(values, message):
    with pytest.raises(InputError, match=message):
        invsim.simulation(**values)


def test_what_needs_its_law_refuses_it():
    with pytest.raises(InputError, match="correlations are not known"):
        invsim.linear_system(demand=uniform)
    with pytest.raises(InputError, match="method: exact needs"):
        invsim.supply_chain(demand=uniform, stages=2, method="exact")
    with pytest.raises(InputError, match="At stage 2: forecast: mmse needs"):
        invsim.supply_chain(demand=uniform, stages=[{}, {"forecast": "mmse"}])


def test_the_sample_is_of_the_runs_own_length():
    def growing(rng, periods):
        assert periods == 1000
        return 10 + 0.01 * np.arange(periods)

    run = invsim.simulation(demand=growing, periods=1000, warm_up=0, capacity=100)
    assert run.trace["order_up_to"][0] == pytest.approx(10 + 0.01 * 499.5)
