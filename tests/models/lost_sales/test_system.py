"""The operational measures, against the paper's formulas, quadrature and the inventory loop."""

import numpy as np
import pytest
from scipy import integrate, signal, stats
from support import agrees

from invsim import estimate, estimate_mean, estimate_variance_ratio
from invsim.models import simulation
from invsim.models.lost_sales import MODEL

pdf, cdf = stats.norm.pdf, stats.norm.cdf


@pytest.mark.parametrize("delta", [-1.3, -0.6, 0, 0.25, 1.5])
@pytest.mark.parametrize("ratio", [1, 0.8])
def test_a_constant_forecast_follows_eqs_41_to_43(delta, ratio):
    result = MODEL(mean=17, sd=9, safety_factor=delta, forecast_ratio=ratio)
    gamma, z = 9 / 17, ((1 + delta) * ratio * 17 - 17) / 9
    stock = pdf(z) + z * cdf(z)
    fill = (1 + gamma * z > 0) * (1 - (stock - z) / (pdf(1 / gamma) + cdf(1 / gamma) / gamma))
    variance = (z**2 + 1) * cdf(z) - stock**2 + z * pdf(z)
    assert result.relative_margin == pytest.approx(z, rel=1e-12)
    assert result.cover == pytest.approx(gamma * stock, rel=1e-11)
    assert result.fill_rate == pytest.approx(fill, rel=1e-11)
    assert result.bullwhip == result.inventory_ratio == pytest.approx(variance, rel=1e-11)


@pytest.mark.parametrize("z", [5, 7.9, 8.1, 20, 35])
def test_the_far_tail_keeps_its_digits(z):
    first, second = (
        pdf(z) * integrate.quad(lambda x, n=n: x**n * np.exp(-z * x - x * x / 2), 0, 9, epsabs=0)[0]
        for n in (1, 2)
    )
    result = MODEL(mean=1, sd=1, safety_factor=-z)
    assert result.cover == pytest.approx(first, rel=1e-10, abs=0)
    assert result.bullwhip == pytest.approx(second - first**2, rel=1e-10, abs=0)


@pytest.mark.parametrize(("delta", "alpha"), [(0, 0.05), (0.4, 0.6), (-0.7, 1), (-2.5, 0.9)])
def test_the_fill_rate_under_smoothing_is_eq_58(delta, alpha):
    demand = stats.norm(17, 9)
    level = stats.norm(17 * (1 + delta), 9 * abs(1 + delta) * (alpha / (2 - alpha)) ** 0.5)
    x = np.linspace(0, 100, 2**14 + 1)
    sold = integrate.romb(x * (demand.pdf(x) * level.sf(x) + level.pdf(x) * demand.sf(x)), x[1])
    result = MODEL(mean=17, sd=9, safety_factor=delta, alpha=alpha)
    assert result.fill_rate == pytest.approx(sold / (17 * cdf(17 / 9) + 9 * pdf(17 / 9)), rel=1e-11)


@pytest.mark.parametrize(
    ("delta", "alpha"), [(0.35, 0), (-1.2, 0), (0.1, 0.35), (-0.4, 0.8), (3, 1), (-1.8, 0.7)]
)
def test_exact_agrees_with_the_papers_equations_even_at_negative_levels(delta, alpha):
    demand = np.random.default_rng(0).normal(12, 8, 1_000_000)
    level = (1 + delta) * (12 + signal.lfilter([alpha], [1, alpha - 1], demand - 12))
    demand, before, after = demand[1:], level[:-1], level[1:]
    stock = (before - demand).clip(0)
    sold = np.minimum(before, demand).clip(0)
    lost = demand.clip(0) - sold
    exact = MODEL(mean=12, sd=8, safety_factor=delta, alpha=alpha, holding_cost=2, shortage_cost=7)
    assert agrees(estimate_variance_ratio(after - stock, demand), exact.bullwhip)
    assert agrees(estimate_variance_ratio(stock, demand), exact.inventory_ratio)
    assert agrees(estimate(np.divide, sold, demand.clip(0)), exact.fill_rate)
    assert agrees(estimate_mean(lost == 0), exact.availability)
    assert agrees(estimate_mean(2 * stock + 7 * lost), exact.cost)
    assert agrees(estimate_mean(stock), 12 * exact.cover)
    assert any("level is negative" in note for note in exact.notes) == ((level < 0).mean() > 0.01)


@pytest.mark.parametrize(
    ("delta", "alpha", "sd"), [(0.35, 0, 8), (0.1, 0.35, 6), (-0.4, 0.8, 3), (0.5, 1, 2.5)]
)
def test_exact_agrees_with_the_inventory_loop_while_levels_are_positive(delta, alpha, sd):
    system = {"mean": 12, "sd": sd, "safety_factor": delta, "holding_cost": 2, "shortage_cost": 7}
    forecast = {"forecast": "smoothing", "alpha": alpha} if alpha else {}
    exact, run = (
        MODEL(**system, alpha=alpha),
        simulation.MODEL(**system, **forecast, lost_sales=True),
    )
    for name in ("bullwhip", "inventory_ratio", "fill_rate", "availability", "cost"):
        assert agrees(getattr(run, name), getattr(exact, name)), name
    assert agrees(run.inventory_mean, 12 * exact.cover)


@pytest.mark.parametrize(("delta", "alpha"), [(0.2, 0), (-3, 0), (0.2, 1e-6), (1, 0.5), (-2, 0.9)])
def test_density_and_atom_hold_all_the_probability(delta, alpha):
    result = MODEL(mean=40, sd=11, safety_factor=delta, alpha=alpha)
    atoms = result.atom.set_index("variable")["probability"]
    for variable, curve in result.density.groupby("variable"):
        mass = np.trapezoid(curve["density"], curve["value"]) + atoms.get(variable, 0)
        assert mass == pytest.approx(1, abs=2e-3), variable


def test_many_negative_orders_are_noted():
    system = {"mean": 50, "sd": 10, "safety_factor": 4, "alpha": 0.9}
    run = simulation.MODEL(**system, forecast="smoothing", lost_sales=True, trace_periods=200_000)
    (note,) = MODEL(**system).notes
    assert float(note.split("%")[0]) == pytest.approx(100 * (run.trace["order"] < 0).mean(), abs=1)
    assert MODEL(mean=50, sd=10).notes == ()
