"""A user's program, written against 0.1.0. It uses every public name and argument.

It writes into the current folder. Its expected values are closed forms and worked traces.
"""

from math import exp, isclose, pi, sqrt
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import invsim

NORMAL = NormalDist()


def close(value, truth):
    return isclose(value, truth, rel_tol=1e-6, abs_tol=1e-9)


def within_error(estimate, truth):
    return isinstance(estimate, invsim.Estimate) and abs(estimate - truth) <= 4 * estimate.se


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"{function.__name__} did not raise {kind.__name__}")


def constrained_orders():
    free = invsim.constrained_orders(mean=10, sd=2, lead_time=4, service_level=0.9)
    assert isinstance(free, invsim.ConstrainedOrdersResult) and isinstance(free, invsim.Result)
    assert close(free.order_up_to, 40 + 4 * NORMAL.inv_cdf(0.9))
    assert free.to_dict()["bullwhip"] == free.scalars()["bullwhip"] == free.bullwhip
    assert "density" in free.tables and free.table("density").equals(free.density)
    assert not free.notes

    # With exponential demand the shortfall is the wait in a D/M/1 queue, whose chance s of being
    # positive solves s = exp(-capacity (1 - s)).
    capped = invsim.constrained_orders(
        demand="gamma", shape=1, scale=1, constraint="capacity", capacity=2, method="exact"
    )
    assert close(capped.constrained_share, exp(-2 * (1 - capped.constrained_share)))
    assert capped.constrained_share < 0.5

    # Demand is 10 sds above the minimum order, so orders equal demands.
    loose = {"mean": 11, "sd": 1, "constraint": "moq", "moq": 1}
    summed = invsim.constrained_orders(**loose, method="convolution", terms=3, points=4096)
    assert abs(summed.order_var - 1) < 1e-3
    assert close(invsim.constrained_orders(**loose, method="tgc", conditioned=False).order_var, 1)

    arma = invsim.constrained_orders(
        mean=10, noise_sd=1, ar=0.5, ma=0.5, order_up_to=10, method="simulation", periods=20_000,
        seed=3,
    )  # fmt: skip
    assert within_error(arma.order_var, 1.75 / 0.75) and within_error(arma.availability, 0.5)

    error = raised(invsim.InputError, invsim.constrained_orders, mean=1, sd=-1)
    assert isinstance(error, ValueError) and error.key == "sd"


def integer_demand():
    exact = invsim.integer_demand(arrival_rate=1, ar=0.5, lead_time=1, forecast="mean")
    assert isinstance(exact, invsim.IntegerDemandResult)
    assert close(exact.inventory_ratio, 0.75) and close(exact.bullwhip, 1.75)
    assert close(exact.pmf["probability"][0], exp(-2))

    # Poisson(1) has the cdf 0.368, 0.736, 0.920, and the critical ratios are 0.9 and 0.5.
    costed = invsim.integer_demand(
        arrival_rate=1, holding_cost=1, shortage_cost=9, unit_cost=1, overtime_multiplier=2
    )
    assert (costed.order_up_to, costed.capacity) == (2, 1)

    croston = invsim.integer_demand(
        arrival_rate=30, forecast="croston", alpha=0.2, beta=0.1, method="simulation",
        periods=20_000, trace_periods=7, seed=1,
    )  # fmt: skip
    # No period is without demand, so Croston's method is exponential smoothing.
    assert within_error(croston.inventory_ratio, 2 / (2 - 0.2)) and len(croston.trace) == 7


def lost_sales():
    even = invsim.lost_sales(mean=100, sd=10, safety_factor=0, forecast_ratio=1, alpha=0)
    assert isinstance(even, invsim.LostSalesResult)
    assert close(even.bullwhip, 0.5 - 0.5 / pi) and close(even.availability, 0.5)
    newsvendor = {"mean": 100, "sd": 10, "holding_cost": 1, "shortage_cost": 9}
    best = invsim.lost_sales(**newsvendor, safety_factor="optimal")
    assert close(best.safety_factor, 0.1 * NORMAL.inv_cdf(0.9))
    # Nothing is lost at so high a level, and the capacity is a newsvendor's on demand.
    maker = invsim.lost_sales(**newsvendor, safety_factor=2, unit_cost=1, overtime_cost=4)
    assert close(maker.capacity, 100 + 10 * NORMAL.inv_cdf(0.75))


def lot_sizing():
    costs = {"holding_cost": 1, "shortage_cost": 100}
    known = invsim.lot_sizing(
        pmfs=[{5: 1}], horizon=2, fixed_cost=10, unit_cost=2, capacity=20, discount=1,
        initial_inventory=1, policy=[[4, 5]], curve_levels=[0, 10], method="exact", **costs,
    )  # fmt: skip
    assert isinstance(known, invsim.LotSizingResult)
    assert close(known.optimal_cost, 10 + 2 * 9 + 5) and close(known.policy_cost, 20 + 2 * 9)
    assert known.first_order == known.order(level=1, period=1) == 9
    assert set(known.curves["level"]) == set(range(11))
    capped = invsim.lot_sizing(demand="normal", means=[20], cv=0.1, capacity_ratio=0.5, **costs)
    assert capped.capacity == capped.first_order == 10


def order_crossover():
    damped = invsim.order_crossover(mean=5, sd=1, lead_time={3: 1}, gain=0.5, service_level=0.9)
    assert isinstance(damped, invsim.OrderCrossoverResult)
    assert close(damped.bullwhip, 1 / 3) and close(damped.inventory_var, 3 + 1 / 3)
    assert close(damped.safety_stock, sqrt(10 / 3) * NORMAL.inv_cdf(0.9))
    arma = invsim.order_crossover(mean=5, noise_sd=2, ar=0.5, ma=[0.2], safety_stock=2)
    assert close(arma.availability, NORMAL.cdf(1))


def simulation():
    replay = invsim.simulation(
        demand=[5, 5, 5], order_up_to=6, lead_time=2, initial_inventory=6, holding_cost=1,
        shortage_cost=2, fixed_cost=3,
    )  # fmt: skip
    assert isinstance(replay, invsim.SimulationResult)
    assert replay.trace["inventory"].tolist() == [1, -4, -4]
    assert close(replay.cost, (1 + 2 * 8 + 3 * 3) / 3)
    for constraint, orders in ({"moq": 8}, [0, 10, 0]), ({"capacity": 4}, [4, 4, 4]):
        (name,) = constraint
        run = invsim.simulation(demand=[5, 5, 5], order_up_to=6, constraint=name, **constraint)
        assert run.trace["order"].tolist() == orders

    short = {"mean": 100, "periods": 20_000, "seed": 2}
    average = invsim.simulation(**short, sd=10, forecast="moving_average", window=4, lead_time=2)
    assert within_error(average.bullwhip, 1 + 2 * 2 / 4 + 2 * 4 / 16)
    assert average.bullwhip_se == average.bullwhip.se
    damped = invsim.simulation(**short, sd=10, gain=0.5, safety_stock=5, trace_periods=3)
    assert within_error(damped.bullwhip, 1 / 3) and len(damped.trace) == 3
    arma = invsim.simulation(**short, noise_sd=2, ar=0.5, ma=0.2, forecast="mmse")
    assert within_error(arma.inventory_var, 4)
    # No stock-out occurs, so this is smoothing of demand with a level of twice the forecast.
    lost = invsim.simulation(
        **short, sd=5, forecast="smoothing", alpha=0.2, safety_factor=1, lost_sales=True,
        censored=True,
    )  # fmt: skip
    assert within_error(lost.bullwhip, 1 + 2 * 0.4 + 2 * 0.4**2 / 1.8)
    croston = invsim.simulation(**short, demand="poisson", forecast="croston", alpha=0.2, beta=0.1)
    assert within_error(croston.inventory_ratio, 2 / (2 - 0.2))


def building_blocks():
    trace = invsim.inventory_loop([5, 5, 5], 6, lead_time=2, lost_sales=True, initial_inventory=6)
    assert trace["sales"].tolist() == [5, 1, 5]
    trace = invsim.inventory_loop(
        demand=[4, 20], order_up_to=10, gain=0.5, forecast=2, moq=0, capacity=8
    )
    assert trace["order"].tolist() == [3, 8]

    draws = invsim.stream(seed=1, name="demand").normal(3, 2, 20_000)
    assert draws[0] == invsim.stream(1, "demand").normal(3, 2)
    assert within_error(invsim.estimate_mean(series=draws), 3)
    assert within_error(invsim.estimate_variance(series=draws), 4)
    assert close(invsim.estimate_variance_ratio(series=3 * draws, reference=draws), 9)
    assert within_error(invsim.estimate(lambda a, b: a / b, draws**2, draws), 13 / 3)
    assert close(invsim.Estimate(value=2, batches=[1, 3]).se, 1)


def economic_order(demand: float, fixed_cost: float = 2, seed: int = 0):
    return {"quantity": sqrt(2 * demand * fixed_cost), "steps": {"step": [1, 2]}}


def cycle(tables):
    cases = tables["cases"]
    return {"cases": cases.assign(cycle=cases["quantity"] / cases["demand"])}


def experiments():
    own = {"models": {"eoq": economic_order}, "derive": {"cycle": cycle}}
    Path("eoq.printed.csv").write_text("demand,quantity\n4,4.0\n16,8.0\n")
    Path("eoq.yaml").write_text(
        "model: eoq\nsweep: {demand: [4, 16]}\nderive: cycle\nprinted: {file: eoq.printed.csv}\n"
    )
    frame = invsim.run("eoq.yaml", jobs=1, scheduler=None, out="own", formats=["markdown"], **own)
    assert frame["cycle"].tolist() == [1, 0.5] and frame.attrs["notes"] == []
    assert Path("own/eoq.md").is_file()
    assert invsim.check(config="eoq.yaml", results="own", jobs=1, **own) == []
    verdicts = invsim.report(config=Path("eoq.yaml"), results="own", **own)
    assert verdicts["verdict"].tolist() == ["reproduced"] * 2
    command = ["check", "eoq.yaml", "--results", "own", "-j", "1"]
    assert not raised(SystemExit, invsim.main, args=command, **own).code

    config = {"model": "eoq", "sweep": {"demand": [4, 16]}}
    one = invsim.run(config=config, set={"fixed_cost": 8}, where={"demand": 4}, **own)
    assert one["quantity"].tolist() == [8]
    assert invsim.run(config, table="steps", **own)["step"].tolist() == [1, 2, 1, 2]
    error = raised(invsim.CaseError, invsim.run, config, set={"demand": [4, -1]}, **own)
    assert error.frame["quantity"].tolist() == [4]

    axes = Figure().add_subplot()
    assert invsim.plot(frame, x="demand", y="quantity", ax=axes) is axes
    assert list(axes.lines[0].get_ydata()) == [4, 8]
    result = invsim.lost_sales(mean=100, sd=10)
    assert invsim.plot(data=result, table="density", ax=Figure().add_subplot()).has_data()


def planning():
    Path("shipments.csv").write_text(
        "id;mode;sent;came\n"
        "a;sea;01/02/2024;22/02/2024\n"
        "b;sea;02/02/2024;09/02/2024\n"
        "c;sea;03/02/2024;\n"
        "d;air;04/02/2024;05/02/2024\n"
    )
    found = invsim.lead_times(
        shipments="shipments.csv", ordered="sent", received="came", period="week", id="id",
        where={"mode": "sea"}, date_order="day-first", sheet=None, header_row=1, separator=";",
        encoding="utf-8", out="sea",
    )  # fmt: skip
    assert isinstance(found, invsim.LeadTimes) and found.probabilities == {2: 0.5, 4: 0.5}
    assert (found.shipments, found.overtaken, found.skipped, found.mean_days) == (2, 1, 1, 14)
    assert found.period == "week" and len(found.skipped_rows) == 1 and found.reading
    assert found.distribution["probability"].sum() == 1

    # Demand is 10 in every week, so the level is 10 for each period of the lead time.
    weeks = pd.date_range("2024-01-01", periods=40, freq="7D").strftime("%d/%m/%Y")
    Path("steady.csv").write_text("part;week;used\n" + "".join(f"a;{w};10,0\n" for w in weeks))
    made = invsim.plan(
        history="steady.csv", lead_time=1, includes_review=False, service_level=0.95,
        method="smoothing", season=1, replay=True, out="steady", config_for="a", layout="long",
        item="part", date="week", demand="used", period="week", sheet=None, header_row=1,
        separator=";", decimal=",", encoding="utf-8", date_order="day-first", negatives="zero",
        gaps="zero",
    )  # fmt: skip
    assert isinstance(made, invsim.Plan) and made.levels["order_up_to"].tolist() == [20]
    assert len(made.summary) and made.findings and made.reading
    assert Path("steady/plan.csv") in made.written
    steady = pd.Series(np.full(40, 10))
    for target in {"fill_rate": 0.99}, {"holding_cost": 1, "shortage_cost": 9, "moq": 5}:
        levels = invsim.plan(steady, lead_time={3: 1}, replay=False, **target).levels
        assert close(levels["forecast"][0], 10) and levels["order_up_to"][0] >= 30


if __name__ == "__main__":
    constrained_orders()
    integer_demand()
    lost_sales()
    lot_sizing()
    order_crossover()
    simulation()
    building_blocks()
    experiments()
    planning()
