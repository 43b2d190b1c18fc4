"""With `periods` unset a run is as long as its system needs, and what does not exist is empty."""

import numpy as np
import pytest
from extremes import noted

import invsim
from invsim import InputError, simulation, supply_chain

SHOP = {"demand": "poisson", "mean": 5, "lead_time": 3, "holding_cost": 1, "shortage_cost": 9}
SPIRAL = {"mean": 100, "sd": 20, "forecast": "smoothing", "censored": True, "lost_sales": True}
SLOW = {"mean": 100, "sd": 30, "moq": 360_000}
OF_STOCK = (
    "inventory_var",
    "inventory_ratio",
    "inventory_mean",
    "fill_rate",
    "availability",
    "cost",
)


def near(estimate, truth):
    return abs(estimate - truth) < 4 * estimate.se


def empty(result):
    outputs = ("bullwhip", "order_var", *OF_STOCK)
    return {name for name in outputs if getattr(result, name) is None}


def feedback(now, fixed: float, follows: float, closes: float):
    """Order a fixed amount, a share of demand, and a share of the gap."""
    return fixed + follows * now.demand + closes * now.gap


def smoothed(now, constant: float):
    return now.forecast + constant * (now.demand - now.forecast)


def test_a_level_near_capacity_gets_the_long_run_that_it_needs():
    """A million periods gave 8,186 ± 914, whose availability is 0.835."""
    system = {"mean": 100, "sd": 30, "capacity": 100.1, "service_level": 0.95}
    run, exact = simulation(**system, seed=2), invsim.constrained_orders(**system)
    assert exact.order_up_to == pytest.approx(13_563, abs=1)
    assert near(run.order_up_to, exact.order_up_to)
    assert run.order_up_to_se < 0.1 * exact.order_up_to
    assert (run.periods > 50_000_000, run.notes) == (True, ())


@pytest.mark.parametrize(
    ("model", "more"),
    [
        (simulation, {}),
        (supply_chain, {"stages": 1}),
        (invsim.constrained_orders, {"method": "simulation"}),
    ],
)
def test_every_model_that_simulates_grows_its_run_obeys_a_length_and_has_a_limit(model, more):
    # An order lasts 3,600 periods, and each of 64 batches takes ten times that.
    assert model(**SLOW, **more).periods == 2_400_000
    given = model(**SLOW, **more, periods=1_000_000)
    assert given.periods == 1_000_000
    assert noted(given, "Give periods of 2,400,000 or more")
    with pytest.raises(InputError, match=r"5,800,000,000 periods .* Give periods: 5800000000"):
        model(**SLOW | {"moq": 900_000_000}, **more)


def test_a_variance_that_rests_on_a_few_excursions_lengthens_a_run():
    system = {"mean": 100, "sd": 30, "capacity": 101}
    run, given = simulation(**system), simulation(**system, periods=1_000_000)
    assert near(run.inventory_var, invsim.constrained_orders(**system).inventory_var)
    assert run.inventory_var_se < 0.055 * run.inventory_var < given.inventory_var_se
    assert noted(given, "a few long excursions")


def test_the_limit_counts_every_stage_and_slow_forecasts_count_too():
    with pytest.raises(InputError, match="the limit is 100,000,000"):
        supply_chain(**SLOW | {"moq": 9_000_000}, stages=10)
    slow = invsim.integer_demand(arrival_rate=1, forecast="croston", alpha=2e-4)
    assert slow.periods == 3_300_000


def test_a_target_needs_enough_periods_beyond_its_level():
    with pytest.raises(InputError, match="needs a run of 1,100,000,000 periods"):
        simulation(mean=100, sd=20, service_level=0.9999999)
    for target in ("service_level", "fill_rate"):
        with pytest.raises(InputError, match=r"leaves 0\.1 of the 1,000,000 periods"):
            simulation(mean=100, sd=20, periods=1_000_000, **{target: 0.9999999})
    assert near(simulation(mean=100, sd=20, service_level=0.99998).order_up_to, 100 + 20 * 4.10748)


def test_what_is_rare_and_matters_lengthens_a_run():
    late = {"mean": 100, "sd": 1, "lead_time": {1: 0.99998, 20: 0.00002}}
    run = simulation(**late, forecast="mmse", safety_stock=2)
    assert run.periods >= 10**7
    assert near(run.inventory_var, invsim.order_crossover(**late).inventory_var)
    assert near(simulation(demand="poisson", mean=5e-5, order_up_to=0).order_var, 5e-5)
    # At 5 sd, the expected shortage is 5.346e-8 sd. A million periods have none, three times in
    # four.
    dear = simulation(mean=100, sd=10, safety_stock=50, holding_cost=1, shortage_cost=1e5)
    assert dear.periods > 10**7
    assert near(dear.cost, 50 + 1e5 * 10 * 5.346e-8)


@pytest.mark.parametrize(
    "system",
    [
        SHOP,
        SHOP | {"order_up_to": 40},  # Stock-outs are too rare to see, and too rare to matter.
        SHOP | {"lost_sales": True, "capacity": 4, "order_up_to": 60},
        SHOP | {"review_period": 7, "pack": 12, "forecast": "holt"},
        SHOP | {"policy": feedback, "fixed": 5, "follows": 0, "closes": 0.05},
        SPIRAL | {"safety_stock": 1},
    ],
)
def test_an_ordinary_system_is_neither_emptied_nor_slowed(system):
    run = simulation(**system)
    assert (run.periods, empty(run) - {"cost"}) == (1_000_000, set())


@pytest.mark.parametrize("periods", [None, 2000])
@pytest.mark.parametrize(("fixed", "cause"), [(4, "The backlog grows"), (6, "stock grows")])
def test_stock_that_grows_without_bound_has_no_measures(fixed, cause, periods):
    run = simulation(**SHOP, policy=feedback, fixed=fixed, follows=0, closes=0, periods=periods)
    assert empty(run) == set(OF_STOCK)
    assert noted(run, cause)
    assert run.trace["order"].eq(fixed).all()


def test_stock_that_is_a_random_walk_has_none_but_its_orders_do():
    run = simulation(**SHOP, policy=feedback, fixed=2.5, follows=0.5, closes=0)
    assert empty(run) == set(OF_STOCK)
    assert run.bullwhip == pytest.approx(0.25)


def test_a_slow_rule_of_the_user_s_own_is_run_until_it_settles():
    """The gap is AR(1) with coefficient 1 - g, so its variance is 5 / (g (2 - g))."""
    run = simulation(**SHOP, policy=feedback, fixed=5, follows=0, closes=2e-5)
    assert run.periods >= 100_000_000
    assert near(run.inventory_var, 5 / 4e-5)


@pytest.mark.parametrize("constant", [2.00001, 2.001, 3])
def test_an_unstable_forecast_has_no_measures(constant):
    run = simulation(**SHOP, forecast=smoothed, constant=constant)
    assert empty(run) == {"bullwhip", "order_var", *OF_STOCK}
    assert noted(run, "no steady state")
    assert len(run.trace) == 100


def test_a_chain_empties_only_the_stage_that_has_no_steady_state():
    shop = {"policy": feedback, "fixed": 4, "follows": 0, "closes": 0}
    run = supply_chain(**SHOP, stages=[shop, {"order_up_to": 20}])
    assert (run.cost, run.fill_rate) == (None, None)
    # The supplier meets 4 a period, so it holds 20 - 3 * 4 and has 12 on their way to the shop.
    assert run.stages["cost"].isna().tolist() == [True, False]
    assert run.stages["inventory_mean"][1] == pytest.approx(8)


@pytest.mark.parametrize("periods", [10_000, 100_000, None])
@pytest.mark.parametrize("more", [{}, {"lost_sales": False}, {"lead_time": 2, "gain": 0.5}])
def test_a_spiral_has_no_measures_at_any_length(more, periods):
    run = simulation(**SPIRAL | more, periods=periods)
    assert (run.fill_rate, run.bullwhip) == (None, None)
    assert noted(run, "sales spiral down")


def test_orders_that_oscillate_stop_the_spiral():
    short, usual = (simulation(**SPIRAL, lead_time=2, periods=n) for n in (50_000, None))
    assert usual.fill_rate == pytest.approx(0.471, abs=0.001)
    assert (short.notes, usual.notes, usual.periods) == ((), (), 1_000_000)
    assert near(short.fill_rate - usual.fill_rate, 0)


def test_a_search_for_a_target_may_pass_through_a_spiral():
    run = simulation(**SPIRAL, fill_rate=0.9, periods=50_000)
    assert (run.safety_stock > 0, round(run.fill_rate, 3)) == (True, 0.9)


def test_a_replay_s_variances_leave_out_its_start_up():
    steady = simulation(demand=[100] * 4, lead_time=2, holding_cost=1)
    assert (steady.inventory_var, steady.cost, steady.inventory_mean) == (0, 25, 25)
    demand = np.random.default_rng(1).normal(100, 10, 104)
    run = simulation(demand=demand, lead_time=8)
    totals = np.convolve(demand, np.ones(8), "valid")  # Stock is the level less eight demands.
    assert run.inventory_ratio == pytest.approx(totals.var() / demand[7:].var())
    chain = supply_chain(demand=[100] * 12, stages=[{"order_delay": 2}, {"lead_time": 4}])
    assert chain.stages["inventory_ratio"].isna().all()  # Demand does not vary.
    varied = supply_chain(demand=demand, stages=[{"order_delay": 2}, {"lead_time": 4}])
    totals = np.convolve(demand[:-2], np.ones(4), "valid")
    assert varied.stages["inventory_ratio"][1] == pytest.approx(totals.var() / demand[5:].var())
    brief = simulation(demand=[5, 7], lead_time=2)
    assert (brief.inventory_var, brief.fill_rate) == (None, 1)
    assert noted(brief, "after the pipeline has first filled")


@pytest.mark.parametrize(
    "compare", [{"baseline": {"moq": 100}}, {"best": {"minimise": "cost", "over": ["moq"]}}]
)
def test_compared_cases_share_the_longest_length_and_no_others_do(compare):
    params = {"sd": 30, "order_up_to": 1100, "holding_cost": 1, "shortage_cost": 9}
    config = {"model": "simulation", "params": params}
    config["sweep"] = {"mean": [1000, 100], "moq": [360_000, 100]}
    assert invsim.run(config)["periods"].tolist() == [10**6, 10**6, 2_400_000, 10**6]
    frame = invsim.run(config | compare)
    assert frame["periods"].tolist() == [10**6, 10**6, 2_400_000, 2_400_000]
    alone = simulation(**params, mean=100, moq=100, periods=2_400_000)
    assert frame["cost"][3] == pytest.approx(alone.cost, rel=1e-9)


def test_a_search_refuses_no_point_for_being_slow_and_runs_its_row_in_full():
    def best(goal, name, over, **more):
        params = {"sd": 30, "holding_cost": 1, "shortage_cost": 9}
        config = {"model": "simulation", "params": params, "sweep": {"mean": [100]}}
        frame = invsim.run(config | {"optimise": {goal: "cost", "over": {name: over}}} | more)
        assert not any("failed" in note for note in frame.attrs["notes"])
        return frame[name].tolist(), frame["periods"].tolist()

    sizes = {"from": 120_000, "to": 360_000, "step": 120_000}
    assert best("maximise", "moq", sizes) == ([360_000], [2_400_000])
    capacities = {"from": 100.02, "to": 130.02, "step": 10}  # The first alone would be refused.
    assert best("minimise", "capacity", capacities) == ([130.02], [1_000_000])
    compared = {"sweep": {"mean": [100, 1000]}, "baseline": {"mean": 100}}
    assert best("maximise", "moq", sizes, **compared) == ([360_000] * 2, [2_400_000] * 2)


def test_a_search_takes_a_point_with_no_steady_state_as_infeasible():
    params = SHOP | {"policy": feedback, "fixed": 4, "follows": 0, "periods": 20_000}
    goal = {"minimise": "bullwhip", "over": {"closes": {"from": -2, "to": 1, "step": 0.25}}}
    goal["subject_to"] = {"fill_rate": ">= 0"}
    frame = invsim.run({"model": "simulation", "params": params, "optimise": goal})
    assert frame["closes"][0] == 0.25
