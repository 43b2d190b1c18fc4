"""Where we differ from Wang, Disney and Ponte, by methods that the exact solvers do not use."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from support import ROOT, agrees, stored

from invsim.models import constrained_orders, simulation
from invsim.papers.ejor import fig8_td_reading
from invsim.probability.estimates import estimate


@pytest.mark.parametrize(
    ("constraint", "free", "fallback", "printed_mode", "peak"),
    [
        ("forbidden_returns", lambda x: x > 0, 0, 5.48, 0.077),
        ("moq", lambda x: x > 2, 0, 5.32, 0.076),
        ("capacity", lambda x: x < 10, 10, 4.52, 0.077),
    ],
)
def test_table3_modes_and_peak_by_plain_iteration(constraint, free, fallback, printed_mode, peak):
    step = 0.002
    x = (np.arange(-50_000, 50_000) + 0.5) * step
    demand = stats.norm.pdf(x, 5, 5)
    kernel = stats.norm.pdf(np.arange(-25_000, 25_001) * step, 5 - fallback, 5) * step
    desired = demand
    for _ in range(60):  # a free order restarts from demand; a constrained one carries over
        restart = desired[free(x)].sum() * step * demand
        desired = restart + signal.fftconvolve(desired * ~free(x), kernel, "same")
    ours = stored("ejor/table3.statistics").set_index("constraint").loc[constraint]
    mode = 10 - x[desired.argmax()]
    assert ours["mode"] == pytest.approx(mode, abs=step)
    assert abs(printed_mode - mode) > 0.06
    assert ours["density_at_mode"] == pytest.approx(desired.max(), abs=1e-6)
    assert round(desired.max(), 3) == peak


def test_table4_benchmark_by_spitzers_series():
    n = np.arange(1, 200)
    z = 1.5 * np.sqrt(n)
    remainder = -np.sum((stats.norm.pdf(z) - z * stats.norm.sf(z)) / np.sqrt(n))
    variance = 1 + 2 * 1.5 * remainder
    assert f"{variance:.4f}" == "0.8958"
    ours = stored("ejor/table4").set_index("label")["order_var"]
    assert ours["exact"] == pytest.approx(variance, abs=1e-9)
    assert ours["benchmark"] == pytest.approx(variance, abs=1e-7)


def test_table4_benchmark_can_round_either_way_on_its_grid():
    """An even number of points has no middle one, so each convolution is half a step off centre."""
    x, step = np.linspace(-100, 100, 100_000, retstep=True)
    demand, variances = stats.norm.pdf(x, 1.5) * step, []
    for start in (49_999, 50_000):
        desired, orders, cycle = demand, 0, 0
        for degree in range(1, 31):  # eqs. 5 to 7
            orders, cycle = orders + desired * (x > 0), cycle + degree * desired[x > 0].sum()
            desired = signal.fftconvolve(desired * (x <= 0), demand)[start : start + len(x)]
        variances.append(orders @ x**2 / cycle - (orders @ x / cycle) ** 2)
    assert [f"{variance:.4f}" for variance in variances] == ["0.8958", "0.8959"]


CAPACITY = {"constraint": "capacity", "capacity": 3, "sd": 1}


def table5():
    printed = pd.read_csv(ROOT / "configs/ejor/table5.printed.csv")
    printed = printed.rename(columns={"availability": "printed"})
    return printed.merge(stored("ejor/table5"), on=["method", "lead_time", "mean", "ar"])


def test_table5_needs_eqs_19_and_20_left_out():
    cells = table5().query("method == 'tgc' and ar != 0")
    assert len(cells) == 12
    assert (cells["printed"] - cells["availability"]).abs().max() < 0.001
    assert (cells["printed"] - cells["conditioned_availability"]).abs().min() > 0.0005


def test_section62_with_the_step_tgc_is_worse_wherever_correlation_is_negative():
    service = stored("ejor/section6_2").pivot(
        index=["ar", "mean", "lead_time"], columns="label", values="availability"
    )
    tgc, ltd = service["TGC with the step"], service["LTD"]
    worse = abs(tgc - 0.9) > abs(ltd - 0.9)
    assert worse.groupby("ar").sum().to_dict() == {-0.5: 6, 0: 0, 0.5: 0}
    assert round(100 * (tgc - ltd).max(), 1) == 6.5
    system = {**CAPACITY, "mean": 2, "ar": -0.5}
    level = constrained_orders.MODEL(**system, method="tgc", service_level=0.9).order_up_to
    truth = simulation.MODEL(**system, order_up_to=level).availability
    assert agrees(truth, tgc[-0.5, 2, 1]) and round(tgc[-0.5, 2, 1], 3) == 0.882
    assert not agrees(truth, 0.891)


def test_table5_is_bold_where_the_print_is_no_worse_and_in_one_cell_that_it_rounds_up():
    cells = table5().set_index(["method", "lead_time", "mean", "ar"])
    miss = (1000 * cells["printed"] - 900).round().abs()
    differs = cells["tgc_no_worse"]["tgc"] != (miss["tgc"] <= miss["ltd"])
    assert differs.index[differs].tolist() == [(10, 1, 0.5)]  # printed 0.901, and exactly 0.9002
    assert not cells["tgc_no_worse"]["ltd"].any()


def test_section7_tgc_misses_much_of_the_inventory_variance_at_a_small_mean():
    variances = stored("ejor/section7").query("mean == 0.1")
    variances = variances.pivot(index=["constraint", "ar"], columns="method")["inventory_var"]
    shares = variances["tgc"] / variances["exact"]
    assert [round(100 * share) for share in (shares.min(), shares.max())] == [52, 74]
    z = 0.1 * np.sqrt(np.arange(1, 20_000))  # Spitzer's series
    truth = 1 + ((1 + z**2) * stats.norm.sf(z) - z * stats.norm.pdf(z)).sum()
    assert variances.at[("forbidden_returns", 0), "exact"] == pytest.approx(truth)


def test_fig7_only_a_minimum_order_makes_orders_vary_more_than_demand():
    exact = stored("ejor/fig7").query("method == 'exact'")
    assert exact.query("constraint == 'forbidden_returns'")["order_var"].max() < 1
    peak = exact.loc[exact["order_var"].idxmax()]
    assert round(peak["order_var"], 2) == 1.39
    run = simulation.MODEL(moq=1, mean=peak["mean"], sd=1, ar=peak["ar"])
    assert agrees(run.order_var, peak["order_var"])


def test_table5_conditioned_column_by_simulation():
    system = {**CAPACITY, "mean": 2, "ar": 0.5}
    level = constrained_orders.MODEL(**system, method="tgc", service_level=0.9).order_up_to
    truth = simulation.MODEL(**system, order_up_to=level, periods=2_000_000).availability
    (cell,) = table5().query("method == 'tgc' and lead_time == 1 and mean == 2 and ar == 0.5").index
    assert agrees(truth, table5().at[cell, "conditioned_availability"])
    assert not agrees(truth, 0.895)


def test_table5_misses_are_no_more_than_sampling_error():
    """The paper's only stated run, in Table 4, has 6.4 million periods."""
    cells = table5()
    misses = cells[(cells["printed"] - cells["availability"]).abs() > 0.0005]
    assert len(misses) == 10
    for cell in misses.itertuples():
        system = {**CAPACITY, "mean": cell.mean, "ar": cell.ar, "lead_time": cell.lead_time}
        run = simulation.MODEL(**system, order_up_to=cell.order_up_to, periods=400_000)
        assert agrees(run.availability, cell.availability)
        papers_se = run.availability.se * (400_000 / 6_400_000) ** 0.5
        assert abs(cell.printed - cell.availability) < 0.0005 + 4 * papers_se


def test_section5_sums_one_demand_too_many():
    """At Table 5's mean of 1 the capacity seldom binds, so TGC is nearly the sum of its demands."""
    system = {**CAPACITY, "mean": 1, "lead_time": 1}
    service = {
        demands: simulation.MODEL(
            **system, order_up_to=1 + stats.norm.ppf(0.9) * demands**0.5, periods=400_000
        ).availability
        for demands in (1, 2)
    }
    assert agrees(service[1], 0.898)
    assert round(service[2], 2) == 0.96


def test_fig3_skewness_by_simulation():
    system = {"constraint": "forbidden_returns", "mean": 5, "sd": 5, "order_up_to": 10}
    trace = simulation.MODEL(**system, trace_periods=1_000_000).trace

    def skewness(values):
        return estimate(lambda m2, m3: m3 / m2**1.5, values**2, values**3)

    orders = skewness(trace["order"] - 5)
    desired = skewness(trace["desired_order"] - trace["desired_order"].mean())
    claims = stored("ejor/fig3.claims").set_index("claim")["value"]
    assert agrees(orders, float(claims["FR: the orders have negative skewness"]))
    assert agrees(orders, 0.667)
    assert desired < -10 * desired.se


def test_fig8_true_variance_by_simulation():
    system = {"demand": "gamma", "shape": 2, "scale": 2, "constraint": "moq", "moq": 1}
    truth = constrained_orders.MODEL(**system, method="simulation", periods=4_000_000).order_var
    ours = stored("ejor/fig8").query("shape == 2").set_index("method")["order_var"]
    assert agrees(truth, ours["exact"])
    error = (ours - truth).abs()
    assert error["tgc"] > max(error["srk"], error["td"]) + 8 * truth.se
    variances = stored("ejor/fig8").pivot(index="shape", columns="method", values="order_var")
    errors = variances.sub(variances["exact"], axis=0).abs().loc[3:]
    assert (errors["tgc"] < errors["srk"]).all()


def test_fig8_td_under_both_readings():
    def censored_variance(law):
        return law.expect(lambda d: d**2, lb=1) - law.expect(lambda d: d, lb=1) ** 2

    ours = stored("ejor/fig8").pivot(index="shape", columns="method", values="order_var")
    ratios = {}
    for shape in (2, 12):
        gamma, exact = stats.gamma(shape, scale=2), ours.at[shape, "exact"]
        for name, law in (("gamma", gamma), ("normal", stats.norm(gamma.mean(), gamma.std()))):
            td_error = abs(censored_variance(law) - exact)
            ratios[name, shape] = td_error / abs(ours.at[shape, "tgc"] - exact)
    assert max(ratios["gamma", 2], ratios["gamma", 12]) < 1
    assert min(ratios["normal", 2], ratios["normal", 12]) > 1
    assert (abs(ours["td"] - ours["exact"]) < abs(ours["tgc"] - ours["exact"])).all()
    system = {"demand": "gamma", "scale": 2, "constraint": "moq", "moq": 1}
    cases = stored("ejor/fig8").assign(**system, method_given=lambda cases: cases["method"])
    (reading,) = fig8_td_reading({"cases": cases})["td_reading"].itertuples()
    assert (reading.value, reading.with_gamma) == (True, False)
    assert reading.normal_td_var == pytest.approx(censored_variance(stats.norm(4, 8**0.5)))


def test_fig8_insets_by_the_papers_density():
    inset = stored("ejor/fig8.insets").query("shape == 2 and demand > 0")
    x = inset["demand"].to_numpy()
    assert inset["gamma"].to_numpy() == pytest.approx(x * np.exp(-x / 2) / 4)
    assert inset["normal"].to_numpy() == pytest.approx(
        np.exp(-((x - 4) ** 2) / 16) / 4 / np.pi**0.5
    )


def test_section63_weighted_sum_by_spitzers_series():
    """The order that is held back is the least of a random walk, whose cumulants are sums."""
    n, mean = np.arange(1, 20_000), np.arange(0.1, 4.01, 0.05)[:, None]
    z = mean * np.sqrt(n)
    density, tail = stats.norm.pdf(z), stats.norm.sf(z)
    order_var = 1 - 2 * mean[:, 0] * ((density - z * tail) / np.sqrt(n)).sum(axis=1)
    inventory_var = 1 + ((1 + z**2) * tail - z * density).sum(axis=1)
    for row in stored("ejor/fig9.weighted").query("ar == 0").itertuples():
        least = (row.weight * order_var + (1 - row.weight) * inventory_var).min()
        assert row.reduction_pct == pytest.approx(100 * max(1 - least, 0), abs=1e-6)
