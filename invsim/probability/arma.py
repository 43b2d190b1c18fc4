"""Stationary ARMA processes, in the state-space form that the papers use."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from invsim.core.arrays import Floats


@dataclass(frozen=True)
class Arma:
    """d_t - mean = sum_j ar_j (d_{t-j} - mean) + e_t + sum_j ma_j e_{t-j}, with Var(d) = sd^2.

    As a state: y_t = A y_{t-1} + B e_t and d_t = mean + y_t[0] (Wang, Disney and Ponte, eq. 15).
    """

    mean: float
    sd: float
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()

    @property
    def independent(self) -> bool:
        return not any(self.ar) and not any(self.ma)

    @cached_property
    def transition(self) -> Floats:
        """A: the AR coefficients down the first column, and ones above the diagonal."""
        matrix = np.eye(max(len(self.ar), len(self.ma) + 1), k=1)
        matrix[: len(self.ar), 0] = self.ar
        return matrix

    @cached_property
    def loading(self) -> Floats:
        """B: one, then the MA coefficients."""
        vector = np.zeros(len(self.transition))
        vector[: len(self.ma) + 1] = (1.0, *self.ma)
        return vector

    @cached_property
    def _unit_covariance(self) -> Floats:
        return solve_discrete_lyapunov(self.transition, np.outer(self.loading, self.loading))

    @cached_property
    def noise_sd(self) -> float:
        """The standard deviation of e."""
        if self.independent:
            return self.sd
        return self.sd / float(np.sqrt(self._unit_covariance[0, 0]))

    @cached_property
    def state_covariance(self) -> Floats:
        return self.noise_sd**2 * self._unit_covariance

    def amplifies_beyond(self, limit: float) -> bool:
        """Whether sum_k A^k A^k' passes a limit. The covariance loses about that factor."""
        power = self.transition
        total = np.eye(len(power))
        while np.abs(power).max() > 1e-3:  # doubling the terms each time
            total, power = total + power @ total @ power.T, power @ power
            if total.max() > limit:
                return True
        return False

    def forecast_weights(self, steps: int) -> Floats:
        """Row k holds the weights on y_t of E[d_{t+k} - mean], for k = 0, ..., `steps`."""
        weights = np.zeros((steps + 1, len(self.transition)))
        weights[0, 0] = 1.0
        for k in range(steps):
            weights[k + 1] = weights[k] @ self.transition
        return weights

    def autocovariance(self, count: int) -> Floats:
        """Cov(d_t, d_{t+k}) for k = 0, ..., `count` - 1."""
        return self.forecast_weights(count - 1) @ self.state_covariance[:, 0]

    def sum_variance(self, count: int) -> float:
        """The variance of the sum of `count` consecutive demands."""
        covariance = self.autocovariance(count)
        return float(2 * (count - np.arange(count)) @ covariance - count * covariance[0])

    @cached_property
    def long_run_sd(self) -> float:
        """The limit of sd(sum of n demands) / sqrt(n)."""
        return self.noise_sd * abs(1 + sum(self.ma)) / (1 - sum(self.ar))


def ar1_responses(ar: float | Floats, lead_time: int) -> Floats:
    """How far a unit shock moves the sum of 1, ..., `lead_time` AR(1) demands that start with it.

    Given today's demand, lead-time demand has a variance of the shock's times the sum of their
    squares, and a mean that rises with today's demand by `ar` times the last of them. The sum
    1 + ar + ... keeps its digits near ar = 1, where its closed form does not. An array of
    coefficients gives a row for each.
    """
    return np.cumsum(np.asarray(ar)[..., None] ** np.arange(lead_time), axis=-1)


def largest_root(coefficients: tuple[float, ...]) -> float:
    """The rate at which x_t = sum_j coefficients_j x_{t-j} grows; it dies out if below 1."""
    if len(coefficients) < 2:
        return abs(coefficients[0]) if coefficients else 0.0
    return float(np.abs(np.roots([1.0, *(-c for c in coefficients)])).max(initial=0.0))
