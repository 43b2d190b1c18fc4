"""The order rule, and the system that it makes.

    x_t = S - IP_t                              the desired order
    o_t = x_t if x_t is in A, else C2           the order (eq. 2)
    r_t = x_t - o_t,  x_{t+1} = r_t + d_{t+1}   the remainder carries over
    S - i_{t+L} = r_t + d_{t+1} + ... + d_{t+L} the shortfall (Lemma 2)

Neither the orders nor the shortfall depend on S, so one solve serves every level and lead time.
"""

from dataclasses import dataclass

NEGLIGIBLE = 1e-12  # A series over the degrees of an order stops at this probability.
SIMULATE = "Use method: simulation."  # This is the advice for a system past its solver's limit.


@dataclass(frozen=True)
class OrderRule:
    """The constraint of eq. 2, under which the orders in a set A are allowed.

    A lies above `boundary` (C1) if `side` is 1, and below it if `side` is -1.
    Forbidden returns is OrderRule(1, 0, 0), a minimum order q is OrderRule(1, q, 0), and a capacity
    c is OrderRule(-1, c, c).
    """

    side: int
    boundary: float
    fallback: float  # C2, the order when the desired one is outside A

    @property
    def drift_key(self) -> str:
        """The parameter that raises the drift."""
        return "mean" if self.side > 0 else "capacity"

    def width(self, sd: float) -> float:
        """How far A lies beyond C2, in sd of demand: the minimum order, if there is one."""
        return self.side * (self.boundary - self.fallback) / sd

    def drift(self, mean: float, sd: float) -> float:
        """How fast the remainder is worked off, in sd a period. A steady state needs it above 0."""
        return self.side * (mean - self.fallback) / sd


@dataclass(frozen=True)
class Approximate:
    """A computed number, with an estimate of its absolute error."""

    value: float
    error: float
