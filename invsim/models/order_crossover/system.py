"""The variances of orders and inventory, without listing the patterns of outstanding orders.

Order t - k is outstanding with probability b_k = P(L > k), whatever the other orders and demand do.
So inventory is `smooth` - sum_k (outstanding_k - b_k) o_{t-k}, where `smooth` is the inventory of
the linear system in which a share b_k of each order is outstanding, and eq. 16 becomes

    Var(i) = Var(smooth) + (Var(o) + mean^2) sum_k b_k (1 - b_k).

Under the forecast of eq. 8, the gap between target and actual position in eq. 4 is c v_t, where
v_t = (1 - gain) v_{t-1} + e_t and c is a constant. The state is then (y_t, v_t). Each variable is
held as weights on the latest shocks and on the state before them, so that large terms cancel before
they are squared. Variances here are in units of Var(e).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz
from scipy.optimize import brentq

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.probability.arma import Arma
from invsim.probability.discrete import Discrete
from invsim.probability.outstanding import outstanding_chances
from invsim.simulator.rules.forecasts import Horizon

_SCAN = np.clip(1 + np.tanh(np.sinh(np.linspace(-2.7, 2.7, 40))), *limits.CROSSOVER_GAINS)
Numbers = NDArray[Any]  # They are complex while a derivative is taken.


@dataclass(frozen=True)
class _Variable:
    """Weights on the shocks e_t, ..., e_{t-n+1}, and on the state (y, v) at t - n."""

    shocks: Numbers
    state: Numbers

    def variance(self, covariance: Numbers) -> Any:
        return self.shocks @ self.shocks + self.state @ covariance @ self.state


class CrossoverSystem:
    """A demand process and a lead time, under any gain. The longest lead time is n."""

    def __init__(self, demand: Arma, lead_time: Discrete) -> None:
        self.demand, self.lead_time = demand, lead_time
        n = lead_time.last
        self._ages = np.arange(n + 1)
        self.outstanding = np.append(0.0, outstanding_chances(lead_time))
        self.count_var = float(self.outstanding @ (1 - self.outstanding))
        ahead = demand.forecast_weights(2 * n)
        windows = np.lib.stride_tricks.sliding_window_view(ahead, n, axis=0)
        # Row j: the weights on y_{t-j} of the forecast and of the target WIP at t (eq. 5).
        self._rate = windows[1:] @ Horizon(lead_time).weights[0]
        self._target = windows[1:] @ self.outstanding[1:]
        self._gap_response = 1 + float(self._target[0] @ demand.loading)
        self._state_covariance = demand.state_covariance / demand.noise_sd**2

    def _covariance(self, gain: complex) -> Numbers:
        """The covariance matrix of the state (y, v)."""
        size = len(self.demand.loading)
        covariance = np.empty((size + 1, size + 1), dtype=np.result_type(gain, float))
        decay = np.eye(size) - (1 - gain) * self.demand.transition
        covariance[:-1, :-1] = self._state_covariance
        covariance[-1, :-1] = covariance[:-1, -1] = np.linalg.solve(decay, self.demand.loading)
        covariance[-1, -1] = 1 / (gain * (2 - gain))
        return covariance

    def _responses(self, gain: complex) -> tuple[Numbers, Numbers, _Variable]:
        """The order's weights on the state and on the shock of each age, and smooth inventory."""
        gap = self._gap_response * np.cumprod(np.where(self._ages, 1 - gain, 1))
        loading, b = np.append(self.demand.loading, 1.0), self.outstanding
        order = np.column_stack([self._rate, gain * gap])
        position = np.column_stack([self._target, -gap])
        impulse = order[:-1] @ loading
        shocks = position[:-1] @ loading - np.convolve(b, impulse)[: len(impulse)]
        return order, impulse, _Variable(shocks, position[-1] - b[::-1] @ order)

    def _variances(self, gain: complex) -> tuple[Any, Any]:
        """The variances of orders, and of inventory if mean demand were 0."""
        order, impulse, smooth = self._responses(gain)
        covariance = self._covariance(gain)
        order_var = _Variable(impulse, order[-1]).variance(covariance)
        return order_var, smooth.variance(covariance) + self.count_var * order_var

    def variances(self, gain: float) -> tuple[float, float]:
        """The variances of orders (eq. 13) and inventory (eq. 16), in units of demand squared."""
        order_var, inventory_var = self._variances(gain)
        scale, between_modes = self.demand.noise_sd**2, self.demand.mean**2 * self.count_var
        return scale * max(float(order_var), 0.0), scale * float(inventory_var) + between_modes

    def covariances(self, gain: float) -> tuple[float, Floats, Floats]:
        """Var(smooth), and for ages 1 to n - 1, Cov(smooth, o_{t-k}) and Cov(o_{t-j}, o_{t-k})."""
        order, impulse, smooth = self._responses(gain)
        covariance, n = self._covariance(gain), len(impulse)

        def with_orders(variable: _Variable) -> Floats:
            recent = np.correlate(variable.shocks, impulse, "full")[n - 1 :]
            return recent + order[:0:-1] @ covariance @ variable.state

        among = with_orders(_Variable(impulse, order[-1]))[:-1]  # eq. 14
        return float(smooth.variance(covariance)), with_orders(smooth)[1:], toeplitz(among)

    def optimal_gain(self) -> float:
        """The gain with the least inventory variance (Section III-D): the best root of its slope.

        It is 1 where orders cannot cross, and where the position never leaves its target.
        """
        if self.lead_time.last - self.lead_time.first < 2 or abs(self._gap_response) < 1e-12:
            return 1.0

        def slope(gain: float) -> float:  # A complex step subtracts nothing.
            return float(self._variances(complex(gain, 1e-30))[1].imag) * 1e30

        rises = np.array([slope(gain) > 0 for gain in _SCAN])
        minima = [
            float(brentq(slope, _SCAN[k], _SCAN[k + 1], xtol=1e-15))
            for k in np.flatnonzero(~rises[:-1] & rises[1:])
        ]
        ends = zip(limits.CROSSOVER_GAINS, (rises[0], ~rises[-1]), strict=True)
        minima += [gain for gain, is_minimum in ends if is_minimum]
        return min(minima, key=lambda gain: float(self._variances(gain)[1]))
