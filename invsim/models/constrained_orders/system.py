"""The order rule, and what a solver of the stationary system returns.

    x_t = S - IP_t                              the desired order
    o_t = x_t if x_t is in A, else C2           the order (eq. 2)
    r_t = x_t - o_t,  x_{t+1} = r_t + d_{t+1}   the remainder carries over
    S - i_{t+L} = r_t + d_{t+1} + ... + d_{t+L} the shortfall (Lemma 2)

Neither the orders nor the shortfall depend on S, so one solve serves every level and lead time.
"""

from dataclasses import dataclass
from typing import Protocol

from invsim.core.arrays import Floats

NEGLIGIBLE = 1e-12  # A series over the degrees of an order stops at this probability.
SIMULATE = "Use method: simulation."  # the advice for a system past a limit of its solver


@dataclass(frozen=True)
class Rule:
    """Equation 2. A lies above `boundary` (C1) if `side` is 1, and below it if `side` is -1.

    Forbidden returns is Rule(1, 0, 0), a minimum order q is Rule(1, q, 0), and a capacity c is
    Rule(-1, c, c).
    """

    side: int
    boundary: float
    fallback: float  # C2, the order when the desired one is outside A

    @property
    def drift_key(self) -> str:
        """The parameter that raises the drift."""
        return "mean" if self.side > 0 else "capacity"

    def drift(self, mean: float, sd: float) -> float:
        """How fast the remainder is worked off, in sd a period. A steady state needs it above 0."""
        return self.side * (mean - self.fallback) / sd


@dataclass(frozen=True)
class Approximate:
    """A computed number, with an estimate of its absolute error."""

    value: float
    error: float


class Shortfall(Protocol):
    """The law of S - i, at one lead time."""

    @property
    def mean(self) -> Approximate: ...
    @property
    def variance(self) -> Approximate: ...
    @property
    def skewness(self) -> float: ...
    @property
    def kurtosis(self) -> float:
        """The fourth standardised moment: 3 for a normal."""

    def density(self, x: Floats) -> Floats: ...
    def probability(self, level: float) -> Approximate:
        """P(S - i <= level): the availability when S is `level`."""

    def quantile(self, probability: float) -> Approximate:
        """The S that gives this availability."""


class Stationary(Protocol):
    """The steady state. The desired order is distributed as the shortfall at lead time 1."""

    @property
    def order_var(self) -> Approximate: ...
    @property
    def constrained(self) -> float:
        """P(o = C2), the atom of the order distribution."""

    def shortfall(self, lead_time: int) -> Shortfall: ...
