"""Evidence for the verdicts on Disney, Ponte and Wang, by methods that the model does not use."""

import numpy as np
import pytest
from scipy import optimize, signal, stats
from support import agrees, stored

from invsim.models import lost_sales, simulation

DEMAND = 100 + 30 * stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)


def brute_cost(settings, h, p, u, w):
    """Eqs. 63 and 65, averaged over evenly spaced quantiles of demand."""
    level, capacity = 100 * (1 + settings[0]), settings[1]
    sales = np.minimum(DEMAND, level)
    lost = DEMAND.clip(0) - sales.clip(0)
    return u * capacity + np.mean(h * (level - sales) + p * lost + w * (sales - capacity).clip(0))


def assert_is_the_least_cost(label, costs):
    best = optimize.minimize(brute_cost, [0, 90], costs, method="Nelder-Mead")
    ours = stored("lost_sales/fig6").set_index("label").loc[label]
    assert ours["cost"] == pytest.approx(best.fun, abs=0.01)
    assert ours["safety_factor"] == pytest.approx(best.x[0], abs=1e-3)
    assert ours["capacity"] == pytest.approx(best.x[1], abs=0.1)
    return best


def test_the_cut_of_a_quarter_follows_from_rounded_bullwhip():
    bullwhip = np.minimum(DEMAND, 130).var() / DEMAND.var()  # At λ = 1, orders are sales up to 130.
    assert bullwhip == pytest.approx(0.7511, abs=1e-4)
    assert 100 * (1 - round(bullwhip, 2)) == 25


def test_fig3_bullwhip_by_simulation():
    system = {"mean": 100, "sd": 30, "safety_factor": 2, "alpha": 0.2}
    truth = simulation.MODEL(**system, forecast="smoothing", lost_sales=True).bullwhip
    ours = stored("lost_sales/fig3").query("in_text == 4")["bullwhip"]
    assert agrees(truth, ours.item())
    assert truth + 100 * truth.se < 3.5


@pytest.mark.parametrize(("delta", "points"), [(0, 0.65), (0.5, 0.41)])
def test_a_little_smoothing_costs_under_a_point_of_fill_rate(delta, points):
    def fill_rate(alpha):
        """Eq. 46, averaged over evenly spaced quantiles of demand and of the forecast."""
        scores = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
        demand = (100 + 30 * scores).clip(0)
        level = (1 + delta) * (100 + 30 * (alpha / (2 - alpha)) ** 0.5 * scores)
        return np.minimum.outer(level, demand).mean() / demand.mean()

    ours = stored("lost_sales/fig5").set_index(["safety_factor", "alpha"])["fill_rate"]
    assert 100 * (fill_rate(0) - fill_rate(0.2)) == pytest.approx(points, abs=0.005)
    assert 100 * (ours[delta, 0] - ours[delta, 0.2]) == pytest.approx(points, abs=0.005)


@pytest.mark.parametrize(("delta", "alpha"), [(0, 0.1), (0.5, 0.4), (2, 1)])
def test_table2_follows_from_the_impulse_responses(delta, alpha):
    demand = np.eye(400)[0]
    x4 = (1 + delta) * signal.lfilter([alpha], [1, alpha - 1], demand)
    x2 = np.roll(x4, 1)
    responses = np.array([x2 - demand, x2, demand + x4 - x2, x4])
    level = alpha * (delta + 1) ** 2 / (2 - alpha)
    order = (alpha * (2 * delta * (alpha * (1 + delta) + 2) + 3) + 2) / (2 - alpha)
    assert responses.sum(axis=1) == pytest.approx([delta, 1 + delta, 1, 1 + delta])
    assert (responses**2).sum(axis=1) == pytest.approx([1 + level, level, order, level])


@pytest.mark.parametrize(("delta", "alpha"), [(0.1, 0.1), (0.5, 0.4), (2, 1)])
def test_eqs_57_and_60_give_the_mean_and_variance_of_stock(delta, alpha):
    safety, sd = 100 * delta, 30 * (1 + alpha * (delta + 1) ** 2 / (2 - alpha)) ** 0.5
    share, height = stats.norm.cdf(safety / sd), stats.norm.pdf(safety / sd)
    variance = share * (safety**2 * (1 - share) + sd**2) - (sd * height) ** 2
    variance += safety * sd * (1 - 2 * share) * height
    stock = (safety + sd * (DEMAND - 100) / 30).clip(0)  # eq. 45
    assert delta * (share + height * sd / safety) == pytest.approx(stock.mean() / 100, rel=1e-4)
    assert variance == pytest.approx(stock.var(), rel=2e-4)


def test_eq77_holds_where_capacity_is_below_the_level():
    assert assert_is_the_least_cost("overtime", (1, 9, 4, 6)).fun == pytest.approx(503.58, abs=0.01)


def test_eq77_fails_where_capacity_exceeds_the_level():
    costs = (1, 9, 1, 8)
    stock, capacity = stats.norm.ppf([1 / 2, 7 / 8])  # eqs. 76 and 74
    promised = 100 + 30 * (2 * stats.norm.pdf(stock) + 8 * stats.norm.pdf(capacity))
    assert promised == pytest.approx(173.34, abs=0.005)
    assert brute_cost((0.3 * stock, 100 + 30 * capacity), *costs) == pytest.approx(254.19, abs=0.01)
    assert assert_is_the_least_cost("no overtime", costs).fun == pytest.approx(183.99, abs=0.01)


def papers_settings(h, p, u, w):
    """The safety factor and the capacity of eqs. 76 and 74."""
    stock, capacity = stats.norm.ppf([(p - w) / (h + p - w), (w - u) / w])
    return 0.3 * stock, 100 + 30 * capacity


@pytest.mark.parametrize(("p", "excess_pct"), [(6.1, 27), (6.2, 15), (6.4, 3), (6.5, 0), (8, 0)])
def test_the_papers_settings_cost_more_just_where_its_condition_fails(p, excess_pct):
    costs = (1, p, 4, 6)  # With overtime at time and a half, the condition is p ≥ 6.5.
    best = optimize.minimize(brute_cost, [0, 90], costs, method="Nelder-Mead")
    excess = 100 * (brute_cost(papers_settings(*costs), *costs) / best.fun - 1)
    assert excess == pytest.approx(excess_pct, abs=0.5 if excess_pct else 1e-3)
    ours = stored("lost_sales/fig6").query("part == 'low_penalty' and shortage_cost == @p")
    assert ours["cost"].item() == pytest.approx(best.fun, abs=0.01)
    assert ours["eq76"].item() == pytest.approx(papers_settings(*costs)[0])


def test_figure_6b_draws_only_eq_76():
    drawn = stored("lost_sales/fig6").query("part == 'manufacturing' and eq76_holds")
    assert (drawn["unit_cost"] < drawn["overtime_cost"]).all()
    assert drawn["overtime_cost"].nunique() == 4
    assert np.allclose(drawn["safety_factor"], drawn["eq76"])


def test_an_optimum_exists_when_overtime_costs_more_than_a_lost_sale():
    costs = (1, 9, 1, 12)
    best = assert_is_the_least_cost("p below w", costs)
    assert best.x[0] == pytest.approx(0.2525, abs=1e-3)
    assert best.fun < brute_cost((-100, 0), *costs) / 4


@pytest.mark.parametrize(("delta", "alpha"), [(0, 0.1), (0.5, 0.4), (2, 0.2), (0.3, 1)])
def test_the_corrected_density_of_orders_has_the_variance_of_eq_62(delta, alpha):
    mu3, mu4 = 100, 100 * (1 + delta)  # Table 2
    var4 = 900 * alpha * (1 + delta) ** 2 / (2 - alpha)
    var3 = 900 * (alpha * (2 * delta * (alpha * (1 + delta) + 2) + 3) + 2) / (2 - alpha)
    psi = (900 + var4) ** 0.5
    share, height = stats.norm.cdf(100 * delta / psi), stats.norm.pdf(100 * delta / psi)
    first = mu3 * share + mu4 * (1 - share) - psi * height
    second = (mu3**2 + var3) * share + (mu4**2 + var4) * (1 - share) - psi * (mu3 + mu4) * height

    result = lost_sales.MODEL(mean=100, sd=30, safety_factor=delta, alpha=alpha)
    x, density = result.density.query("variable == 'order'")[["value", "density"]].to_numpy().T
    assert np.trapezoid(density, x) == pytest.approx(1, abs=1e-4)
    assert np.trapezoid((x - first) ** 2 * density, x) == pytest.approx(second - first**2, rel=1e-3)
    assert 900 * result.bullwhip == pytest.approx(second - first**2, rel=1e-11)


def test_the_printed_density_of_a_minimum_does_not_integrate_to_one():
    x, rho = np.linspace(-12, 12, 4001), 0.8
    a, b = x, (x - 1) / 2
    root = (1 - rho**2) ** 0.5
    printed = stats.norm.pdf(a) * stats.norm.cdf(rho * a / root - b)  # eq. 21
    printed += stats.norm.pdf(b) / 2 * stats.norm.cdf(rho * b / root - a)  # eq. 22
    assert abs(np.trapezoid(printed, x) - 1) > 0.01


def test_eq55_needs_the_impulse_of_demand_in_eq53():
    delta, alpha = 0.5, 0.4
    level = (1 + delta) * alpha * (1 - alpha) ** np.arange(200)  # eq. 54
    printed = np.diff(level, prepend=0)  # eq. 53
    corrected = printed + np.eye(200)[0]
    covariance = level @ level * (alpha * delta + 2) / (delta + 1)  # eq. 55, times both sds
    assert corrected @ level == pytest.approx(covariance)
    assert printed @ level == pytest.approx(covariance - (1 + delta) * alpha)
