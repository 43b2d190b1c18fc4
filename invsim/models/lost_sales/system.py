"""The steady state of the paper's three systems, in standard deviations of demand.

The order-up-to level is a multiple of the forecast. A biased forecast only changes that multiple
(eq. 40), and a constant forecast is smoothing with alpha 0, so the three share their formulas.
"""

from math import hypot, sqrt

import numpy as np
from scipy.special import ndtr

from invsim.probability.functions import quadrature
from invsim.probability.normal_pairs import REACH, NormalVariable, both_positive, cdf, loss, tail

_STEPS = np.arange(-REACH, REACH + 1)
_LOW_LEVEL = 1e-3  # Below this, mean sales are the difference of two nearly equal losses.


class LostSalesSystem:
    """The system in its steady state.

    Its variables are linear in this period's demand, Y, and the last period's forecast, Z.

    Attributes:
        mean: Mean demand, 1/gamma.
        multiple: The mean order-up-to level over mean demand, (1 + delta) eta/mu.
        excess: multiple - 1, the safety factor of eq. 40. Each is given, since either may be tiny.
        spread: The sd of the level less demand, sigma_1 (eq. 50).
        margin: The relative safety margin, lambda (eqs. 27, 38 and 57).
    """

    def __init__(self, mean: float, multiple: float, excess: float, alpha: float) -> None:
        self.mean, self.multiple, self.excess, self.alpha = mean, multiple, excess, alpha
        self.forecast_sd = sqrt(alpha / (2 - alpha))  # eq. 49
        self.level_sd = abs(multiple) * self.forecast_sd
        self.spread = hypot(1.0, self.level_sd)
        self.margin = excess * mean / self.spread

    @property
    def demand(self) -> NormalVariable:
        return NormalVariable(self.mean, 1.0, 0.0)

    @property
    def surplus(self) -> NormalVariable:
        """x1 of Table 2: the level less demand."""
        return NormalVariable(self.excess * self.mean, -1.0, self.multiple * self.forecast_sd)

    @property
    def level(self) -> NormalVariable:
        """x2: the stock that demand meets."""
        return NormalVariable(self.multiple * self.mean, 0.0, self.multiple * self.forecast_sd)

    @property
    def backlog_order(self) -> NormalVariable:
        """x3: the order if stock is left, which is the order of the system with backlogs."""
        response = self.multiple * self.alpha
        return NormalVariable(self.mean, 1 + response, -response * self.forecast_sd)

    @property
    def next_level(self) -> NormalVariable:
        """x4: the order after a stock-out."""
        level = self.level
        return NormalVariable(level.mean, self.multiple * self.alpha, (1 - self.alpha) * level.z)

    def mean_inventory(self) -> float:
        """The mean stock left at the end of a period (eqs. 30, 41 and 57)."""
        return self.spread * loss(-self.margin)

    def variances(self) -> tuple[float, float]:
        """The variances of orders (eqs. 33, 43 and 62) and of inventory (eq. 60).

        Each is the variance of the usual branch plus a correction for the rare one, which avoids
        the difference of large second moments in the printed forms.
        """
        rare, _, variance = tail(abs(self.margin))
        response, level_var = self.multiple * self.alpha, self.level_sd * self.level_sd
        scale = 1 + level_var
        if self.margin < 0:
            covariance = (1 - self.alpha) * level_var - response
            return level_var + scale * variance - 2 * rare * covariance, scale * variance
        usual = (1 + response) ** 2 + self.alpha**2 * level_var
        covariance = 1 + response + self.alpha * level_var
        return usual + scale * variance - 2 * rare * covariance, scale * (1 + variance - 2 * rare)

    def sold_and_lost(self) -> tuple[float, float]:
        """Mean positive sales and mean lost sales: the fill rate's parts (eqs. 31, 42 and 58)."""
        mean, level = self.mean, self.multiple * self.mean
        if self.level_sd:
            return (
                _integrate(0.0, mean, level, self.level_sd),
                _integrate(-mean, 0.0, self.excess * mean, -self.level_sd),
            )
        if level <= 0:
            return 0.0, loss(-mean)
        lost = loss(self.margin)
        if level < _LOW_LEVEL:  # Simpson's rule
            return level * (cdf(mean) + 4 * cdf(mean - level / 2) + cdf(mean - level)) / 6, lost
        return min(level, mean) - loss(abs(self.margin)) + loss(mean), lost

    def availability(self) -> float:
        """The share of periods with no lost sale. A negative demand loses none, at any level."""
        if not self.level_sd:
            return cdf(max(self.margin, -self.mean))
        return min(cdf(self.margin) + both_positive(-self.surplus, -self.demand), 1.0)

    def negative_levels(self) -> float:
        """The share of periods whose order-up-to level is below 0."""
        if not self.level_sd:
            return float(self.multiple < 0)
        return cdf(-self.level.mean / self.level_sd)

    def negative_orders(self) -> float:
        """The share of orders below 0."""
        if not self.level_sd:
            return 1.0 if self.multiple < 0 else cdf(-self.mean)
        first, second = self.backlog_order, self.next_level
        return min(cdf(-first.mean / first.sd) + both_positive(first, -second), 1.0)


def _integrate(low: float, mean: float, centre: float, sd: float) -> float:
    """The integral of Phi(mean - x) Phi((centre - x) / sd) from `low` up.

    Gauss-Legendre panels span at most one standard deviation of each factor, wherever it varies.
    """
    edges = np.concatenate([[low], mean + _STEPS, centre + sd * _STEPS])
    x, weights = quadrature(np.unique(edges.clip(low, mean + REACH)), 16)
    return float(np.vdot(weights, ndtr(mean - x) * ndtr((centre - x) / sd)))
