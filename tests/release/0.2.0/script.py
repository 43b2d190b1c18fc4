"""A user's program, written against 0.2.0. It uses the public names that 0.1.0 did not have.

It writes into the current folder. Its expected values are closed forms, worked traces and published
numbers.
"""

from math import isclose, sqrt
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import invsim


def within_error(estimate, truth):
    return isinstance(estimate, invsim.Estimate) and abs(estimate - truth) <= 4 * estimate.se


def capped(now: invsim.Now, level: float, cap: float) -> float:
    assert now.period >= 1
    assert abs(now.inventory + now.outstanding.sum() - now.position) < 1e-9
    assert abs(now.level - now.position - now.gap) < 1e-9
    return min(max(level - now.position, 0.0), cap)


def last_but_one(now):
    earlier, now.memory[0] = now.memory[0], now.demand
    return earlier if now.period > 1 else now.forecast


def own_rules():
    run = invsim.simulation(
        demand=[5, 5, 5], policy=capped, level=6, cap=4, initial_inventory=6, lead_time=2
    )
    assert run.trace["order"].tolist() == [4, 4, 4]
    run = invsim.simulation(demand=[1, 2, 3], mean=7, forecast=last_but_one, memory_size=1)
    assert run.trace["order_up_to"].tolist() == [7, 1, 2]
    config = {"model": "simulation", "params": {"demand": [5, 5], "policy": "mine", "cap": 9}}
    config |= {"sweep": {"level": [5, 6]}}
    trace = invsim.run(config, table="trace", policies={"mine": capped}, forecasts={})
    assert trace["order"].tolist() == [5, 5, 6, 5]


def simulation():
    run = invsim.simulation(
        demand=[3] * 4, order_up_to=9, review_period=2, pack=4, constraint=["moq", "capacity"],
        moq=2, capacity=20,
    )  # fmt: skip
    assert run.trace["order"].tolist() == [0, 8, 0, 4]
    for forecast in "holt", "damped_trend", "tsb":
        steady = invsim.simulation(demand=[4] * 5, forecast=forecast, alpha=0.3, beta=0.2)
        assert all(isclose(order, 4) for order in steady.trace["order"])
    median = invsim.simulation(mean=10, sd=2, service_level=0.5, periods=20_000)
    assert within_error(median.order_up_to, 10)
    low, high = (invsim.simulation(mean=10, sd=2, order_up_to=x, periods=20_000) for x in (11, 12))
    assert (high.inventory_mean - low.inventory_mean).se < 1e-9


def optimise():
    goal = {"minimise": {"bullwhip": 1, "inventory_ratio": 1}}
    goal |= {"over": {"gain": {"from": 0.1, "to": 1.5}}}
    config = {"model": "order_crossover", "params": {"mean": 5, "sd": 1}, "optimise": goal}
    best = invsim.run(config).iloc[0]
    assert abs(best["gain"] - (sqrt(5) - 1) / 2) < 1e-3 and best["evaluations"] > 1


def optimal_ordering():
    problem = {"demand": "poisson", "mean": 5, "lead_time": 2, "lost_sales": True}
    problem |= {"holding_cost": 1, "shortage_cost": 4}
    best = invsim.optimal_ordering(**problem)
    assert isinstance(best, invsim.OptimalOrderingResult)
    assert round(best.cost, 2) == 4.04 and best.cost_error < 1e-5 and len(best.policy)
    assert round(invsim.optimal_ordering(**problem, policy="order_up_to").cost, 2) == 4.16
    assert within_error(invsim.simulation(**problem, policy=best.rule).cost, best.cost)


def supply_chain():
    stages = [{"name": "shop", "order_up_to": 5}, {"name": "mill", "order_up_to": 4}]
    run = invsim.supply_chain(stages=stages, demand=[3, 6, 1], **{"mill.lead_time": 2})
    assert isinstance(run, invsim.SupplyChainResult)
    assert run.trace["inventory"].tolist() == [2, -1, -1, 1, -5, -3]
    assert invsim.plot(run, ax=Figure().add_subplot()).artists
    best = invsim.supply_chain(
        stages=[{"holding_cost": cost} for cost in (1, 0.75, 0.5, 0.25)], demand="poisson", mean=4,
        shortage_cost=9, method="exact", order_up_to="optimal",
    )  # fmt: skip
    assert best.stages["echelon_order_up_to"].tolist() == [8, 13, 18, 22]


def planning():
    """Demand is 10 a week, so two weeks take 20. With 9 in hand or due, 11 more are two packs."""
    weeks = pd.date_range("2024-01-01", periods=40, freq="7D")
    key = {"store": "north", "product": "tea"}
    sales = pd.DataFrame(key | {"week": weeks, "units": 10, "open": "yes"})
    stock = pd.DataFrame([key | {"here": 5, "due": 4, "pack": 6, "price": 2, "days": 7}])
    made = invsim.plan(
        sales, item=["store", "product"], demand="units", in_stock="open", items=stock,
        on_hand="here", on_order=["due"], pack="pack", price="price", lead_time="days",
        lead_time_unit="day", includes_review=False, review_period=1, lost_sales=False,
        service_level=0.95, out="weekly", formats=["html", "xlsx"], force=False,
    )  # fmt: skip
    row = made.levels.iloc[0]
    assert row[["order", "order_value", "on_hand", "on_order"]].tolist() == [12, 24, 5, 4]
    assert (row["store"], row["product"]) == ("north", "tea")
    assert Path("weekly/plan.html").is_file() and Path("weekly/plan.xlsx").is_file()


if __name__ == "__main__":
    own_rules()
    simulation()
    optimise()
    optimal_ordering()
    supply_chain()
    planning()
