"""The exact steady state under i.i.d. gamma demand.

Moments come from series of incomplete gamma functions. Probabilities and levels come from the
remainder's distribution on cells, and their errors from a second, coarser set of cells.
"""

import math
from dataclasses import dataclass

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.models.constrained_orders.gamma.capacity import CapacityRemainder
from invsim.models.constrained_orders.gamma.law import Remainder
from invsim.models.constrained_orders.gamma.moq import MoqRemainder
from invsim.models.constrained_orders.mixture import ROUNDING, Shortfall, Stationary
from invsim.models.constrained_orders.system import SIMULATE, Approximate, OrderRule
from invsim.probability.functions import gamma_tail


def check_gamma(rule: OrderRule | None, shape: float, scale: float) -> None:
    """Raise InputError if `solve_gamma` would pass one of its limits."""
    if rule is None or not _binds(rule, shape, scale):
        return
    drift, periods = rule.drift(shape * scale, scale * shape**0.5), rule.boundary / scale / shape
    if rule.side < 0 and drift < limits.SMALLEST_GAMMA_DRIFT:
        raise InputError(
            f"capacity: the system is {apart(drift, limits.SMALLEST_GAMMA_DRIFT)} sd from having "
            "no steady state, and the exact method's limit for gamma demand is "
            f"{limits.SMALLEST_GAMMA_DRIFT:g} sd. {SIMULATE}",
            "capacity",
        )
    if rule.side > 0 and periods > limits.GAMMA_MOQ_IN_PERIODS:
        raise InputError(
            f"moq: this is {apart(periods, limits.GAMMA_MOQ_IN_PERIODS)} periods of demand, and "
            f"the exact method's limit for gamma demand is {limits.GAMMA_MOQ_IN_PERIODS:,}. "
            f"{SIMULATE}",
            "moq",
        )


def solve_gamma(rule: OrderRule | None, shape: float, scale: float) -> Stationary:
    """The steady state, by Propositions 1 and 2 and eq. 14. With no `rule`, orders are free."""
    if rule is None or not _binds(rule, shape, scale):
        return _Solution(Remainder(shape), scale, 0.0)
    kind = MoqRemainder if rule.side > 0 else CapacityRemainder
    return _Solution(kind(shape, rule.boundary / scale), scale, rule.fallback / scale)


def _binds(rule: OrderRule, shape: float, scale: float) -> bool:
    """Whether demand is outside A often enough to show in double precision."""
    return bool(gamma_tail(shape, rule.boundary / scale, upper=rule.side < 0) > 1e-20)


@dataclass(frozen=True)
class _Solution:
    remainder: Remainder
    scale: float
    fallback: float  # C2, in units of the scale

    @property
    def order_var(self) -> Approximate:
        """Var(o) = Var(d) + 2 (mean - C2) E[r], because r (o - C2) = 0 in every period."""
        shape = self.remainder.shape
        change = 2 * (shape - self.fallback) * float(self.remainder.cumulants[0])
        return Approximate(
            self.scale**2 * (shape + change), self.scale**2 * self._slack * abs(change)
        )

    @property
    def constrained(self) -> float:
        return self.remainder.constrained

    def shortfall(self, lead_time: int) -> Shortfall:
        fine, coarse = (self.remainder.plus_demand(lead_time, flag) for flag in (False, True))
        return Shortfall(fine, coarse, 0.0, self.scale, self._slack)

    @property
    def _slack(self) -> float:
        """The series' error, and the rounding of a mean that is sqrt(shape) sd from 0."""
        return 1e-10 + 10 * ROUNDING * math.sqrt(self.remainder.shape)
