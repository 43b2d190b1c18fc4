"""Linear systems against the simulator, and a supplier's conditional mean against regression."""

import numpy as np
import pytest
from pytest import approx

from invsim import InputError, linear_system, simulation, supply_chain

OF_A_STAGE = ("bullwhip", "inventory_ratio", "inventory_mean", "fill_rate", "availability", "cost")


def random_stage(rng, forecast):
    stage = {"forecast": forecast, "gain": rng.uniform(0.3, 1.5), "safety_stock": rng.uniform(0, 9)}
    stage |= {"review_period": int(rng.choice([1, 1, 2, 3])), "order_delay": int(rng.integers(2))}
    stage["lead_time"] = int(rng.integers(1, 5)) if rng.random() < 0.6 else {1: 0.4, 3: 0.6}
    constants = {"alpha": rng.uniform(0.1, 0.6), "beta": rng.uniform(0.1, 0.4)}
    return stage | {
        "smoothing": {"alpha": rng.uniform(0.1, 1.3)},
        "moving_average": {"window": int(rng.integers(2, 7))},
        "damped_trend": constants | {"damping": rng.uniform(-0.5, 0.95)},
    }.get(forecast, {})


def random_system(seed):
    rng = np.random.default_rng(seed)
    forecast = ["constant", "mmse", "smoothing", "moving_average", "damped_trend"][seed % 5]
    stages = [random_stage(rng, forecast) for _ in range(rng.integers(1, 4))]
    is_tree = len(stages) == 3 and rng.random() < 0.5
    for shop in stages[: 1 + is_tree]:
        shop |= {"mean": rng.uniform(5, 20), "sd": rng.uniform(2, 6)}
        shop |= {"ar": rng.uniform(-0.8, 0.8), "ma": rng.uniform(-0.6, 0.6)}
    stages[0]["supplier"] = 3 if is_tree else None
    for supplier in stages[1 + is_tree :] if forecast != "constant" else ():
        supplier["share_demand"] = bool(rng.random() < 0.5)
    return {"stages": stages, "holding_cost": 1, "shortage_cost": 7, "fixed_cost": 2}


def test_random_systems_agree_with_the_simulator():
    errors = []
    for seed in range(100):
        system = random_system(seed)
        exact = linear_system(**system)
        run = supply_chain(**system, always_delivers=True, periods=192_000, seed=seed)
        ours, theirs = exact.stages, run.stages
        for name in OF_A_STAGE:
            # A share that is all but 0 or 1 has no standard error in a run of this length.
            off = (ours[name] - theirs[name]) / np.hypot(theirs[f"{name}_se"], 2e-5)
            assert np.abs(off.to_numpy()).max() < 5, (seed, name)
            errors += off.tolist()
        for name in ("fill_rate", "availability", "cost", "bullwhip"):
            simulated = getattr(run, name)
            assert getattr(exact, name) == approx(simulated, abs=5 * simulated.se + 1e-4), seed
    assert np.mean(np.abs(errors) < 2) > 0.92


def test_the_simulator_takes_any_constants_that_are_stable():
    system = {"mean": 100, "sd": 10, "forecast": "damped_trend", "lead_time": 3, "damping": 0.6}
    run = simulation(**system, alpha=-0.5, beta=-1)
    assert run.bullwhip == approx(1.314958, abs=4 * run.bullwhip.se)
    for demand in ({}, {"demand": [3, 4, 5], "sd": None}):
        with pytest.raises(InputError, match=r"alpha -0\.5, beta 1 and damping 0\.6, .* unstable"):
            simulation(**system | demand, alpha=-0.5, beta=1)


def test_a_supplier_that_always_delivers_goes_short_itself():
    stages = [{"order_up_to": 5, "lead_time": 1}, {"order_up_to": 4, "lead_time": 2}]
    run = supply_chain(stages=stages, demand=[3, 6, 1, 4], always_delivers=True)
    stock = run.trace.pivot(index="period", columns="stage", values="inventory")
    assert stock[1].tolist() == [2, -1, 4, 1]
    assert stock[2].tolist() == [1, -5, -3, -1]
    with pytest.raises(InputError, match="always_delivers"):
        supply_chain(stages=stages, mean=5, sd=1, always_delivers=True, method="exact")


@pytest.mark.parametrize("share_demand", [False, True])
def test_a_simulated_suppliers_mmse_is_the_mean_of_its_orders(share_demand):
    """Two stages of lead time 1 then order as one stage of lead time 2 does."""
    chain = {"mean": 100, "sd": 10, "ar": 0.7, "stages": 2, "forecast": "mmse"}
    run = supply_chain(**chain, share_demand=share_demand)
    assert run.bullwhip == approx(2.5637, abs=4 * run.bullwhip.se) and not run.notes


@pytest.mark.parametrize("ar", [-0.8, -0.5, -0.3])
def test_shared_demand_helps_only_where_orders_hide_the_innovations(ar):
    """The shop's orders are ARMA(1, 1), with weights 1 + ar and -ar on the innovations.

    Seen alone, they have a forecast error of whichever weight is larger.
    """
    chain = {"mean": 100, "noise_sd": 1, "ar": ar, "stages": 2, "forecast": "mmse"}
    alone, shared = (linear_system(**chain, share_demand=x).stages.iloc[1] for x in (False, True))
    assert shared["inventory_var"] == approx((1 + ar) ** 2, rel=1e-9)
    assert alone["inventory_var"] == approx(max(1 + ar, -ar) ** 2, rel=1e-7)


@pytest.mark.parametrize(
    "shops",
    [
        [{"forecast": "smoothing", "gain": 0.6, "order_delay": 1}],
        [{"forecast": "moving_average", "window": 4}],
        [{"forecast": "smoothing", "review_period": 3}],
        [{"forecast": "mmse", "supplier": 3}, {"forecast": "holt", "ar": -0.5}],
    ],
)
def test_nothing_that_a_supplier_has_seen_predicts_its_stock(shops):
    """At a lead time of 1 its stock is its forecast's error, so regression explains none of it."""
    chain = {"stages": [*shops, {"forecast": "mmse"}], "mean": 100, "sd": 10, "ar": 0.6}
    trace = supply_chain(**chain, periods=30_000, trace_periods=30_000).trace
    supplier = trace[trace["stage"] == len(shops) + 1]
    seen = np.lib.stride_tricks.sliding_window_view(supplier["demand"].to_numpy()[:-1], 12)
    for phase in range(3):
        stock = supplier["inventory"].to_numpy()[12:][phase::3]
        known = np.column_stack((seen[phase::3], np.ones(len(stock))))
        explained = known @ np.linalg.lstsq(known, stock, rcond=None)[0]
        # The explained sum of squares is chi-squared, with 13 degrees of freedom at most.
        assert explained @ explained < (13 + 5 * 26**0.5) * stock.var() + 1e-9


def reads_its_stock(now):
    return now.forecast - 0.3 * now.inventory


def test_above_a_stage_that_is_not_linear_mmse_says_that_it_is_not_exact():
    chain = {"mean": 100, "sd": 10, "ar": 0.7, "forecast": "mmse", "periods": 20_000}
    for shop in ({"constraint": "forbidden_returns"}, {"policy": reads_its_stock}):
        (note,) = supply_chain(**chain, stages=[shop, {}]).notes
        assert "At stage 2: The mmse forecast takes the orders" in note
    assert not supply_chain(**chain, stages=[shop, {"always_delivers": True}]).notes
