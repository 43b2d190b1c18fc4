"""The safety factor of least cost, among those of -1 or more, as the paper assumes for eq. 69."""

from functools import cache
from itertools import pairwise
from math import inf

from invsim.models.lost_sales.costs import CostRates, cost_slope, production, total_cost
from invsim.models.lost_sales.system import LostSalesSystem
from invsim.probability.normal_pairs import fractile

_LEAST_MULTIPLE = 2.0**-36  # The search treats anything smaller as 0.


def best_margin(costs: CostRates) -> float:
    """The best lambda under a constant forecast. It is infinite if the cost never turns.

    One more unit of level is made in overtime (eq. 76, or eq. 70 if w is 0) or with one more unit
    of capacity, whichever is cheaper. The derivative h Phi - p Q + min(u, w Q), with Q = 1 - Phi,
    changes sign once, at the larger of those two fractiles.
    """
    h, p, u, w = costs
    in_overtime = fractile(p - w, h) if p > w else -inf
    return max(in_overtime, fractile(p - u, h + u) if p > u else -inf)


def best_system(mean: float, alpha: float, costs: CostRates) -> LostSalesSystem:
    excess = _search(mean, alpha, costs) if alpha else max(best_margin(costs) / mean, -1.0)
    return LostSalesSystem(mean, 1 + excess, excess, alpha)


def _search(mean: float, alpha: float, costs: CostRates) -> float:
    """The best safety factor under smoothing, among the roots of the cost's derivative.

    A retailer's cost is convex, but overtime is not, so the derivative is scanned for every turn.
    """
    from scipy.optimize import brentq

    def at(excess: float) -> LostSalesSystem:
        return LostSalesSystem(mean, 1 + excess, excess, alpha)

    def cost(excess: float) -> float:
        system = at(excess)
        lost = system.sold_and_lost()[1]
        return total_cost(costs, system.mean_inventory(), lost, production(system, costs))

    @cache
    def slope(excess: float) -> float:
        return cost_slope(at(excess), costs)

    ceiling, step = cost(0.0), min(1 / mean, 1.0)
    points = [_LEAST_MULTIPLE - 1, *(2.0**-n - 1 for n in (24, 16, 12, 8, 6, 5, 4, 3, 2, 1))]
    points += [z * step / 4 for z in range(-32, 33) if z * step / 4 > -1]
    # The optimum cannot lie where holding the stock alone costs more than the ceiling.
    while costs.holding * at(points[-1]).mean_inventory() <= ceiling:
        points.append(2 * points[-1])
    turns = [
        float(brentq(slope, low, high, xtol=1e-14 * step, maxiter=500))
        for low, high in pairwise(sorted(points))
        if slope(low) < 0 <= slope(high)
    ]
    return min([-1.0, *turns], key=cost)
