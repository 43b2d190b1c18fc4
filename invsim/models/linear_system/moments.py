"""A stage's means and variances, from its flow.

The flow's inventory is that under the longest lead time. Under a random one, the order of k periods
ago has also arrived with the chance p_k = P(L <= k), whatever demand and the other orders do. So
the expected inventory adds p_k times that order, and the variance about it is the sum of
p_k (1 - p_k) times the order's mean square (Wang and Disney, 2015, eq. 16).
"""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz

from invsim.core.arrays import Floats
from invsim.probability.discrete import Discrete
from invsim.simulator.linear.flows import DEMAND, END_DEMAND, INVENTORY, ORDER
from invsim.simulator.linear.state_space import StateSpace

_NO_RESPONSE = 1e-7  # A lasting response of this share of demand's size is only rounding.
_ROUNDING = 1e-11


def with_past_orders(flow: StateSpace, lead_time: Discrete) -> StateSpace:
    """The flow over enough cycles to hold every order that is outstanding in the last."""
    return flow.over(flow.cycle * (1 + lead_time.varies * ceil((lead_time.last - 1) / flow.cycle)))


def _by_age(chances: Floats, lead_time: Discrete, periods: int) -> Floats:
    """The matrix that weighs earlier periods by `chances`, for ages from the least lead time."""
    column = np.zeros(periods + lead_time.last)
    column[lead_time.first : lead_time.last] = chances
    return np.asarray(toeplitz(column[:periods], np.zeros(periods)))


def expected_inventory(outputs: NDArray[Any], lead_time: Discrete) -> NDArray[Any]:
    """The inventory's mean over the lead times, from a flow's outputs in consecutive periods."""
    if not lead_time.varies:
        return outputs[:, INVENTORY]
    arrived = _by_age(lead_time.cdf[:-1], lead_time, len(outputs))
    return np.asarray(outputs[:, INVENTORY] + arrived @ outputs[:, ORDER])


class Moments:
    """A stable stage in its steady state. What is infinite, or has no steady state, is None.

    Attributes:
        means: By period and output. The last `cycle` periods are one of each kind.
        steady: Likewise, the weights on independent shocks of variance 1.
    """

    def __init__(self, flow: StateSpace, lead_time: Discrete) -> None:
        self.cycle, self.lead_time = flow.cycle, lead_time
        flow = with_past_orders(flow, lead_time)
        self.means, (self.steady, lasting, overlap) = flow.means, flow.variation()
        last = slice(-self.cycle, None)
        squares = np.einsum("ijk,ijk->ij", self.steady, self.steady)
        self.sd = float(squares[:, END_DEMAND].max()) ** 0.5
        finite_parts = (squares + overlap)[last].mean(axis=0) + _between(self.means[last])
        self.wanders = not self._is_zero(lasting[last, DEMAND], flow.wanders)
        self.order_var = None
        if self._is_zero(lasting[last, ORDER], flow.wanders):
            self.order_var = self._cleaned(finite_parts[ORDER])
        self.order_var_excess = None
        if self._is_zero(lasting[last, ORDER] - lasting[last, END_DEMAND], flow.wanders):
            excess = float(finite_parts[ORDER] - finite_parts[END_DEMAND])
            self.order_var_excess = excess if abs(excess) > _ROUNDING * self.sd**2 else 0.0
        self.inventory_mean = self.inventory_var = None
        wanders_in_transit = lead_time.varies and self.order_var is None
        if self._is_zero(lasting[last, INVENTORY], flow.wanders) and not wanders_in_transit:
            self.inventory_mean, self.inventory_var = self._of_inventory(squares)

    def _is_zero(self, lasting: Floats, may_last: bool) -> bool:
        return not may_last or bool(np.abs(lasting).max() <= _NO_RESPONSE * self.sd)

    def _cleaned(self, variance: float) -> float:
        return float(variance) if variance > (_ROUNDING * self.sd) ** 2 else 0.0

    def _of_inventory(self, squares: Floats) -> tuple[float, float]:
        lead_time, last = self.lead_time, slice(-self.cycle, None)
        means = expected_inventory(self.means, lead_time)[last]
        within = squares[last, INVENTORY]
        if lead_time.varies:
            chances = lead_time.cdf[:-1]
            doubt = _by_age(chances * (1 - chances), lead_time, len(squares))[last]
            within = (expected_inventory(self.steady, lead_time)[last] ** 2).sum(axis=1)
            within += doubt @ (squares[:, ORDER] + self.means[:, ORDER] ** 2)
        mean = float(means.mean())
        mean = (
            mean if abs(mean) > _ROUNDING * (self.mean_demand + self.sd) * lead_time.last else 0.0
        )
        return mean, self._cleaned(within.mean() + _between(means))

    @property
    def mean_demand(self) -> float:
        return float(self.means[:, DEMAND].mean())


def _between(means: Floats) -> Any:
    """The variance of the means in the periods of a cycle."""
    return means.var(axis=0) if len(means) > 1 else 0.0
