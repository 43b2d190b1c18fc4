"""Random yield, disruptions and a user's supply; and how a run starts."""

# ruff: noqa: NPY002 (A rule draws from numpy's global generator, which follows the seed.)

import random

import numpy as np
import pytest

import invsim
from invsim import InputError

SHOP = {"mean": 100, "sd": 20, "lead_time": 3}
COSTS = {"holding_cost": 1, "shortage_cost": 9}
YIELD = {"yield_mean": 0.8, "yield_cv": 0.2}
OUTAGES = {"disruption_probability": 0.04, "recovery_probability": 0.25}
SNYDER_AND_SHEN = {"mean": 2000, "sd": 0, "holding_cost": 0.25, "shortage_cost": 3, **OUTAGES}


def assert_near(estimate, known):
    assert abs(estimate - known) <= 4 * estimate.se, (estimate, estimate.se, known)


def disruption_cost(level):
    """After n periods down, the stock closes n + 1 demands below the level."""
    down = np.arange(400)
    chances = np.where(down, 0.04 * 0.25 / 0.29 * 0.75 ** (down - 1.0), 0.25 / 0.29)
    stock = level - 2000 * (down + 1)
    return chances @ np.maximum(0.25 * stock, -3 * stock)


def test_the_best_level_under_disruptions_is_snyder_and_shens():
    assert round(disruption_cost(8000), 3) == 2737.069
    search = {"order_up_to": {"from": 2000, "to": 20000, "step": 2000}}
    goal = {"minimise": "cost", "over": search}
    best = invsim.run({"model": "simulation", "params": SNYDER_AND_SHEN, "optimise": goal}).iloc[0]
    assert best["order_up_to"] == 8000
    assert abs(best["cost"] - 2737.069) < 4 * best["cost_se"]
    assert invsim.simulation(**SNYDER_AND_SHEN, service_level=3 / 3.25).order_up_to == 8000


@pytest.mark.parametrize(("gain", "lead_time"), [(1, 3), (0.5, 1), (1.3, 5)])
def test_random_yield_has_its_closed_form(gain, lead_time):
    k = gain / (2 - gain)
    shocks = (20**2 + 0.2**2 * 100**2) / (1 - k * 0.2**2)
    known = k * shocks / 0.8**2, shocks * (lead_time - 1 + 1 / (gain * (2 - gain)))
    run = invsim.simulation(**SHOP | {"lead_time": lead_time}, **YIELD, gain=gain)
    assert_near(run.order_var, known[0])
    assert_near(run.inventory_var, known[1])
    assert_near(run.inventory_mean, 0)
    if gain == 1:
        assert (round(known[0] / 400, 3), round(known[1])) == (3.255, 2500)


def test_the_shares_and_the_disruptions_have_their_laws():
    values = {**SHOP, **YIELD, **OUTAGES, "periods": 200_000, "trace_periods": 200_000}
    trace = invsim.simulation(**values).trace
    down, placed = trace["supplier_down"].to_numpy(), trace[~trace["supplier_down"]]
    assert not trace["order"][down].any()
    assert_near(invsim.estimate(np.divide, down[1:] & ~down[:-1], ~down[:-1]), 0.04)
    assert_near(invsim.estimate(np.divide, ~down[1:] & down[:-1], down[:-1]), 0.25)
    share = placed["delivery"] / placed["order"]
    for power, known in ((1, 0), (2, 0.16**2), (3, 2 * 0.2 * 0.16**3)):
        assert_near(invsim.estimate_mean((share - 0.8) ** power), known)


def short_and_late(now, order):
    """It ships at most 110, and is quick when stock is out."""
    return min(order, 110.0), 1 if now.inventory < 0 else len(now.outstanding) + 1


def binomial_yield(now, order, yield_mean: float):
    return np.random.binomial(max(int(order), 0), yield_mean), random.randint(
        1, len(now.outstanding) + 1
    )


def watching(now):
    """It orders up to the level, and fails if the position is not the sum of its parts."""
    owed = now.position - now.inventory - now.outstanding.sum()
    return max(now.gap, 0.0) if abs(owed) < 1e-6 else np.nan


def random_world(seed):
    rng = random.Random(seed)
    values = {"mean": 100, "sd": 30, "safety_stock": 80, "lead_time": rng.randint(1, 5)}
    values |= rng.choice([{}, YIELD, {"yield_mean": 0.9}, {"yield_cv": 0.3}])
    values |= rng.choice([{}, OUTAGES])
    values |= rng.choice(
        [
            {"lead_time": {1: 0.5, 4: 0.5}},
            {},
            {"supply": short_and_late, "lost_sales": True},
            {"supply": binomial_yield, "yield_mean": 0.7},
        ]
    )
    values |= rng.choice([{"policy": watching}, {"moq": 150, "pack": 10}, {"review_period": 2}])
    return values | {"constraint": "moq" if "moq" in values else "forbidden_returns"}


@pytest.mark.parametrize("seed", range(12))
def test_units_are_conserved_under_every_supply(seed):
    values = random_world(seed) | {"warm_up": 0, "initial_inventory": 300, "seed": seed}
    trace = invsim.simulation(**values, periods=2000, trace_periods=2000).trace
    due = np.zeros(2010)
    np.add.at(due, trace.index + trace["lead_time"], trace.get("delivery", trace["order"]))
    np.testing.assert_allclose(trace["received"], due[:2000], atol=1e-9)
    outflow = trace["sales" if values.get("lost_sales") else "demand"]
    stock = 300 + (trace["received"] - outflow).cumsum()
    np.testing.assert_allclose(trace["inventory"], stock, atol=1e-7)


def test_a_shortfall_is_seen_only_on_receipt():
    def half_of_the_first(now, order):
        return order / 2 if now.period == 1 else order, 2

    run = invsim.simulation(demand=[4] * 5, order_up_to=8, lead_time=2, supply=half_of_the_first)
    assert run.trace["order"].tolist() == [4, 4, 6, 4, 4]
    assert run.trace["inventory"].tolist() == [4, 0, -2, -2, 0]


def test_a_rushed_order_overtakes_an_earlier_one():
    values = {"order_up_to": 9, "lead_time": 3, "supply": "rush", "rush_below": 2}
    trace = invsim.simulation(demand=[4, 5, 1, 1, 1], **values).trace
    assert trace["lead_time"].tolist() == [3, 1, 3, 3, 3]
    assert trace["received"].tolist() == [0, 0, 5, 4, 0]


def test_a_supply_can_shorten_a_random_lead_time_and_never_lengthens_it():
    values = SHOP | {"lead_time": {1: 0.5, 5: 0.5}, "supply": "rush", "rush_lead_time": 2}
    assert_near(invsim.simulation(**values, rush_below=1e9).lead_time_mean, 1.5)
    never = invsim.simulation(**values, rush_below=-1e9)
    assert_near(never.lead_time_mean, 3)
    plain = invsim.simulation(**SHOP | {"lead_time": values["lead_time"]})
    assert never.inventory_var == pytest.approx(plain.inventory_var)


def test_only_a_built_in_policy_divides_by_the_mean_yield():
    values = {"demand": [4, 4, 4], "order_up_to": 8, "lead_time": 2, "yield_mean": 0.5}
    assert invsim.simulation(**values).trace["order"].tolist() == [8, 8, 8]
    assert invsim.simulation(**values, policy=lambda now: now.gap).trace["order"].tolist() == [
        4,
        6,
        7,
    ]


def test_rival_policies_meet_the_same_demands_yields_and_disruptions():
    world = {**SHOP, **COSTS, **YIELD, **OUTAGES, "safety_stock": 300, "periods": 200_000}
    first, second = (invsim.simulation(**world, gain=gain) for gain in (1, 0.9))
    unpaired = (first.cost.se**2 + second.cost.se**2) ** 0.5
    assert (first.cost - second.cost).se < unpaired / 10
    # The two warm-ups end in states of their own, which are soon forgotten.
    ours, theirs = first.trace[30:], second.trace[30:]
    assert ours["demand"].equals(theirs["demand"])
    assert ours["supplier_down"].equals(theirs["supplier_down"])
    np.testing.assert_allclose(
        ours["delivery"] / ours["order"], theirs["delivery"] / theirs["order"]
    )


def test_a_supply_functions_own_chance_is_shared_too():
    def late(now, order):
        return order, 1 + 2 * (np.random.random() < 0.5)

    first, second = (invsim.simulation(**SHOP, supply=late, gain=gain) for gain in (1, 0.5))
    assert first.trace["lead_time"].equals(second.trace["lead_time"])
    exact = invsim.order_crossover(mean=100, sd=20, lead_time={1: 0.5, 3: 0.5}, gain=0.5)
    assert_near(second.inventory_var, exact.inventory_var)


def test_in_a_chain_the_stage_that_buys_from_outside_takes_the_supply():
    """A shop with a constant level passes demand on, so its supplier is the single stage again."""
    chain = invsim.supply_chain(**SHOP, **YIELD, stages=2, **{"2.order_delay": 1, "2.lead_time": 2})
    shop, supplier = chain.stages.itertuples()
    assert shop.bullwhip == pytest.approx(1)
    assert abs(supplier.bullwhip - 3.255) < 4 * supplier.bullwhip_se
    assert abs(supplier.inventory_ratio - 2500 / 400) < 4 * supplier.inventory_ratio_se
    alone = invsim.simulation(**SHOP, **OUTAGES, supply=short_and_late, lost_sales=True)
    same = invsim.supply_chain(**SHOP, **OUTAGES, supply=short_and_late, lost_sales=True, stages=1)
    assert same.fill_rate == alone.fill_rate
    with pytest.raises(InputError, match="only to the stage that buys from outside"):
        invsim.supply_chain(**SHOP, stages=[YIELD, {}])


def test_a_target_is_met_under_an_unreliable_supply():
    values = {**SHOP, **YIELD, **OUTAGES, "lost_sales": True, "moq": 150, "periods": 100_000}
    level = invsim.simulation(**values, fill_rate=0.97).order_up_to
    other = invsim.simulation(**values, order_up_to=float(level), seed=1).fill_rate
    assert abs(other - 0.97) < 4 * 2**0.5 * other.se


def test_rare_or_long_disruptions_lengthen_the_run():
    rare = {"disruption_probability": 0.0005, "recovery_probability": 0.5}
    assert invsim.simulation(**SHOP, **rare).periods > 3_000_000
    assert "short" in invsim.simulation(**SHOP, **rare, periods=50_000).notes[0]


def test_a_function_that_cannot_keep_up_has_no_measures():
    run = invsim.simulation(**SHOP, **COSTS, supply=lambda now, order: (min(order, 90.0), 3))
    assert run.cost is None
    assert "without bound" in run.notes[0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({**YIELD, "capacity": 125}, "orders of 125 bring 100 a period"),
        ({**OUTAGES, "capacity": 115}, "bring 99.1379 a period"),
        ({**OUTAGES, "policy": "capped", "order_cap": 115}, "order_cap: it supplies 99.1379"),
        (
            {**YIELD, "demand": "gamma", "capacity": 110, "lost_sales": True, "fill_rate": 0.9},
            "supplies 0.88 of",
        ),
        ({"yield_cv": 0.6, "gain": 1.5}, "must be below 0.5774"),
        ({"yield_mean": 80}, "yield_mean: 80 is not allowed"),
        ({"disruption_probability": 0.1}, "recovery_probability is missing"),
        ({"recovery_probability": 0.1}, "only with disruption_probability"),
        ({"disruption_probability": 1e-9, "recovery_probability": 0.5}, "needs a run of"),
        ({"supply": "mine"}, "supply: 'mine' is not allowed"),
        ({**OUTAGES, "supply": lambda now, order, recovery_probability: (order, 1)}, "only one of"),
        ({"supply": lambda now, order: (np.nan, 1)}, r"returned \(nan, 1\)"),
        ({"supply": "rush"}, "rush_below is missing"),
        ({"rush_below": 0}, "only with supply: rush"),
        ({"supply": "rush", "rush_below": 0, "rush_lead_time": 4}, "longest lead_time, 3"),
        ({"supply": lambda now: 1}, "must take `now` and `order`"),
        ({"supply": lambda now, order: order}, "whole lead time from 1 to lead_time, 3"),
        ({"supply": lambda now, order: (order, 4)}, r"test_supply.py, line \d+: .* in period 1"),
        ({"supply": lambda now, order: (order, 1.5)}, "whole lead time"),
        ({"supply": lambda now, order: (order, now.period < 3000)}, "in period 3000"),
    ],
)
def test_a_supply_that_is_wrong_or_cannot_keep_up_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        invsim.simulation(**SHOP | values)


@pytest.mark.parametrize(
    "values", [YIELD, {"yield_mean": 0.5}, OUTAGES, {"supply": short_and_late}]
)
def test_the_exact_models_refuse_it_by_name(values):
    named = "|".join(values)
    with pytest.raises(InputError, match=f"^({named}): "):
        invsim.linear_system(**SHOP, **values)
    with pytest.raises(InputError, match=f"stage 2: ({named}): method: exact needs"):
        invsim.supply_chain(**SHOP, **values, stages=2, method="exact")


@pytest.mark.parametrize("model", [invsim.simulation, invsim.supply_chain])
def test_a_replay_leaves_its_warm_up_out_of_every_measure(model):
    values = {"demand": [9, 9, 1, 2, 3], "order_up_to": 6, "lead_time": 2, **COSTS}
    run = model(**values, warm_up=2, **{"stages": 1} if model is invsim.supply_chain else {})
    assert run.trace["inventory"].tolist() == [-3, -12, -4, 3, 1]
    assert (run.periods, run.cost, run.fill_rate) == pytest.approx((3, (36 + 3 + 1) / 3, 5 / 6))
    with pytest.raises(InputError, match="leave none of the 5 demands"):
        invsim.simulation(**values, warm_up=5)


def test_a_random_run_can_be_measured_from_its_start():
    values = {"mean": 4, "sd": 0, "lead_time": 3, "order_up_to": 14, "periods": 100}
    assert invsim.simulation(**values, warm_up=0).inventory_mean == pytest.approx(2 + 12 / 100)
    assert invsim.simulation(**values, warm_up=1).inventory_mean == pytest.approx(2 + 4 / 100)


def test_what_is_on_order_at_the_start_arrives_and_counts():
    values = {"demand": [4, 4, 4, 4], "order_up_to": 14, "lead_time": 3}
    steady = invsim.simulation(**values, initial_pipeline=4).trace
    assert steady["inventory"].tolist() == [2, 2, 2, 2]
    listed = invsim.simulation(**values, initial_pipeline=[0, 7], initial_inventory=1).trace
    assert listed[["received", "order"]].to_numpy().T.tolist() == [[0, 7, 0, 10], [10, 4, 4, 4]]


def test_the_warm_up_outlasts_a_large_opening_pipeline():
    values = {"mean": 10, "sd": 2, "lead_time": 2, "constraint": "forbidden_returns"}
    run = invsim.simulation(**values, initial_inventory=0, initial_pipeline=[2e4], periods=100_000)
    assert_near(run.inventory_var, 8)


def test_the_mean_lead_time_is_that_of_the_units_ordered():
    values = {"lead_time": 3, "supply": "rush", "rush_below": 0}
    replay = invsim.simulation(demand=[5, 9, 9, 1], order_up_to=15, **values)
    assert replay.lead_time_mean == pytest.approx((3 * (5 + 9 + 1) + 9) / 24)
    assert 1 < invsim.simulation(mean=1, sd=5, **values).lead_time_mean < 3


def test_a_yield_makes_the_least_level_a_fraction():
    run = invsim.simulation(mean=1, sd=0, **YIELD, lead_time=2, service_level=0.9)
    assert 2 < run.order_up_to < 2.5
    assert run.availability == pytest.approx(0.9, abs=1e-4)


def test_a_yield_above_1_makes_up_for_a_capacity():
    assert invsim.simulation(mean=10, sd=2, capacity=9.5, yield_mean=1.2).fill_rate > 0.5
