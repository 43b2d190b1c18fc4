"""The errata of Wang, Disney and Ponte, each by a method that the exact solvers do not use."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from support import ROOT, agrees, stored

from invsim.models import constrained_orders, simulation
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


def test_table5_is_within_a_thousandth_of_the_print():
    printed = pd.read_csv(ROOT / "configs/ejor/table5.printed.csv")
    both = printed.merge(stored("ejor/table5"), on=["method", "lead_time", "mean", "ar"])
    assert len(both) == 36
    assert (both["availability_x"] - both["availability_y"]).abs().max() < 0.001


def test_fig3_skewness_by_simulation():
    system = {"constraint": "forbidden_returns", "mean": 5, "sd": 5, "order_up_to": 10}
    trace = simulation.MODEL(**system, trace_periods=1_000_000).trace

    def skewness(values):
        return estimate(lambda m2, m3: m3 / m2**1.5, values**2, values**3)

    orders = skewness(trace["order"] - 5)
    desired = skewness(trace["desired_order"] - trace["desired_order"].mean())
    claims = stored("ejor/fig3.claims").set_index("claim")["value"]
    assert agrees(orders, float(claims["FR: the orders have negative skewness"]))
    assert orders > 100 * orders.se
    assert desired < -10 * desired.se


def test_fig8_true_variance_by_simulation():
    system = {"demand": "gamma", "shape": 2, "scale": 2, "constraint": "moq", "moq": 1}
    truth = constrained_orders.MODEL(**system, method="simulation", periods=4_000_000).order_var
    ours = stored("ejor/fig8").query("shape == 2").set_index("method")["order_var"]
    assert agrees(truth, ours["exact"])
    error = (ours - truth).abs()
    assert error["tgc"] > max(error["srk"], error["td"]) + 8 * truth.se
