"""Expected costs and the best capacity (Section 5), in standard deviations of demand."""

from typing import NamedTuple

from invsim.models.lost_sales.system import LostSalesSystem
from invsim.probability.normal_pairs import (
    NormalVariable,
    both_positive,
    cdf,
    fractile,
    loss,
    partial_mean,
    pdf,
)

_BRACKET = 9.0  # Any quantile of the orders lies within this many standard deviations.


class CostRates(NamedTuple):
    """The paper's costs h, p, u and w. A retailer's u and w are 0."""

    holding: float
    shortage: float
    unit: float
    overtime: float


class Production(NamedTuple):
    """The best capacity, the mean overtime, and its derivative in the level's multiple."""

    capacity: float
    overtime: float = 0.0
    slope: float = 0.0


def production(system: LostSalesSystem, costs: CostRates) -> Production:
    """The capacity that orders exceed with probability u/w, or 0 if that would be negative."""
    if not costs.overtime:
        return Production(0.0)
    return _smoothed(system, costs) if system.level_sd else _constant(system, costs)


def _constant(system: LostSalesSystem, costs: CostRates) -> Production:
    """Production under a constant forecast (eqs. 72 and 74), with capacity at most the level."""
    mean, level = system.mean, system.multiple * system.mean
    z = -mean
    if costs.overtime > costs.unit:
        z = max(z, fractile(costs.overtime - costs.unit, costs.unit))
    if z >= system.margin:
        return Production(max(level, 0.0))
    overtime = system.sold_and_lost()[0] if z == -mean else loss(z) - loss(system.margin)
    return Production(mean + z, overtime)


def _smoothed(system: LostSalesSystem, costs: CostRates) -> Production:
    """Production under smoothing, where the order is min(x3, x4) (eq. 47).

    Both are measured from the lower of their means.
    """
    from scipy.optimize import brentq

    surplus, origin = system.surplus, min(system.multiple, 1.0) * system.mean
    first = system.backlog_order._replace(mean=max(-surplus.mean, 0.0))
    second = system.next_level._replace(mean=max(surplus.mean, 0.0))

    def gain(k: float) -> float:
        return both_positive(first.less(k), second.less(k)) - costs.unit / costs.overtime

    k = -origin
    if costs.overtime > costs.unit and gain(k) > 0:
        low, high = (
            min(x.mean + reach * x.sd for x in (first, second)) for reach in (-_BRACKET, _BRACKET)
        )
        tolerance = 1e-14 * max(min(first.sd, second.sd), 1e-6 * first.sd)
        k = max(k, brentq(gain, low, high, xtol=tolerance, maxiter=500))
    first, second = first.less(k), second.less(k)
    alpha, sd = system.alpha, system.forecast_sd
    change, forecast = (
        NormalVariable(0.0, alpha, -alpha * sd),
        NormalVariable(system.mean, alpha, (1 - alpha) * sd),
    )
    overtime = partial_mean(first, first, surplus) + partial_mean(second, second, -surplus)
    slope = partial_mean(change, first, surplus) + partial_mean(forecast, second, -surplus)
    return Production(origin + k, max(overtime, 0.0), slope)


def total_cost(costs: CostRates, inventory: float, lost: float, made: Production) -> float:
    """The cost a period (eqs. 64, 66 and 67)."""
    stock = costs.holding * inventory + costs.shortage * lost
    return stock + costs.unit * made.capacity + costs.overtime * made.overtime


def cost_slope(system: LostSalesSystem, costs: CostRates) -> float:
    """The cost's derivative in a positive multiple, under smoothing: eqs. 69 and 75 extended."""
    forecast, surplus = NormalVariable(system.mean, 0.0, system.forecast_sd), system.surplus
    covariance = forecast.z * surplus.z / system.spread
    held = system.mean * cdf(system.margin) + covariance * pdf(system.margin)
    saved = partial_mean(forecast, forecast, -surplus)
    overtime = production(system, costs).slope
    return costs.holding * held - costs.shortage * saved + costs.overtime * overtime
