"""Optima of the built-in models, against closed forms and exact values."""

import numpy as np
import pytest
from scipy import optimize, stats

import invsim

GOLDEN = (5**0.5 - 1) / 2
SMOOTH = {
    "minimise": {"bullwhip": 1, "inventory_ratio": 1},
    "over": {"gain": {"from": 0.2, "to": 1}},
}


def steps(low, high):
    return {"from": low, "to": high, "step": 1}


def test_the_golden_gain_exactly():
    # The sum is g / (2 - g) + L + (1 - g)² / (g (2 - g)), which is L + g at its least.
    config = {"model": "order_crossover", "params": {"mean": 5, "sd": 1}, "optimise": SMOOTH}
    frame = invsim.run({**config, "sweep": {"lead_time": [1, 4]}})
    assert frame["gain"].tolist() == pytest.approx([GOLDEN] * 2, abs=1e-4)
    assert frame["objective"].tolist() == pytest.approx([1 + GOLDEN, 4 + GOLDEN])
    assert frame["evaluations"].max() < 30
    assert frame.attrs["notes"] == []


def test_the_golden_gain_by_simulation():
    params = {"mean": 100, "sd": 10, "periods": 50_000}
    config = {"model": "simulation", "params": params, "sweep": {"seed": list(range(8))}}
    frame = invsim.run({**config, "optimise": SMOOTH}, jobs=1)
    assert abs(frame["gain"].mean() - GOLDEN) < 4 * frame["gain"].sem() < 0.01
    assert (abs(frame["objective"] - (1 + GOLDEN)) < 4 * frame["objective_se"]).all()


def test_the_least_stock_for_a_fill_rate():
    def fill_rate(level):
        z = (level - 100) / 20
        return 1 - 20 * (stats.norm.pdf(z) - z * stats.norm.sf(z)) / 100

    optimise = {
        "minimise": "inventory_mean",
        "over": {"order_up_to": {"from": 50, "to": 300}},
        "subject_to": {"fill_rate": ">= 0.98"},
    }
    params = {"mean": 100, "sd": 20, "periods": 50_000}
    config = {"model": "simulation", "params": params, "sweep": {"seed": [0, 1, 2]}}
    frame = invsim.run({**config, "optimise": optimise}, jobs=1)
    level = optimize.brentq(lambda level: fill_rate(level) - 0.98, 100, 200)
    slope = stats.norm.sf(level, 100, 20) / 100
    assert (abs(frame["order_up_to"] - level) < 4 * frame["fill_rate_se"] / slope).all()


@pytest.mark.parametrize("target", [0.9, 0.98])
def test_the_least_whole_level_for_a_fill_rate(target):
    units = np.arange(60)
    short = [stats.poisson.pmf(units, 5) @ np.maximum(units - level, 0) for level in units]
    config = {
        "model": "simulation",
        "params": {"demand": "poisson", "mean": 5, "periods": 100_000},
        "optimise": {
            "minimise": "order_up_to",
            "over": {"order_up_to": steps(0, 500)},
            "subject_to": {"fill_rate": f">= {target}"},
        },
    }
    least = units[1 - np.array(short) / 5 >= target][0]
    assert invsim.run(config)["order_up_to"].tolist() == [least]


def test_the_best_capped_policy():
    # The system's Markov chain gives a least cost of 4.7978, at a level of 26 and a cap of 5.
    params = {"demand": "poisson", "mean": 5, "holding_cost": 1, "shortage_cost": 4}
    params |= {"lead_time": 5, "lost_sales": True, "constraint": "capacity", "periods": 100_000}
    over = {"order_up_to": steps(10, 40), "capacity": steps(1, 15)}
    config = {"model": "simulation", "params": params, "sweep": {"seed": list(range(6))}}
    frame = invsim.run({**config, "optimise": {"minimise": "cost", "over": over}}, jobs=1)
    assert frame[["order_up_to", "capacity"]].to_numpy().tolist() == [[26, 5]] * 6
    assert frame["evaluations"].max() < 100
    assert (abs(frame["cost"] - 4.7978) < 4 * frame["cost_se"]).all()


def test_the_best_s_S_policy():
    # Zheng and Federgruen (1991): (6, 40) costs 35.022 at a mean of 10.
    params = {"demand": "poisson", "mean": 10, "holding_cost": 1, "shortage_cost": 9}
    params |= {"fixed_cost": 64, "constraint": "moq", "periods": 200_000}
    over = {"order_up_to": steps(10, 100), "moq": steps(1, 100)}
    config = {"model": "simulation", "params": params}
    row = invsim.run({**config, "optimise": {"minimise": "cost", "over": over}}).iloc[0]
    assert row["order_up_to"] - row["moq"] == 6
    assert abs(row["cost"] - 35.022) < 4 * row["cost_se"]
