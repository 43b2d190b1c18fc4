"""The exact steady state under i.i.d. normal demand.

Measure orders from C2, in standard deviations, with A above. Demand is then N(a, 1), where a is
the drift, and A' = (-inf, c]. The terms of eq. 5 of Wang, Disney and Ponte sum to the solution of

    g(x) = f(x) + integral over A' of f(x - u) g(u) du,

and the remainder has an atom at 0 and the density g on A', both over Z = 1 + the integral of g.
Nystrom's method on Gauss-Legendre panels makes this a banded system. Far below 0, g is a multiple
of exp(2 a x), up to terms that die faster than exp(2.5 x). That tail is integrated in closed form,
so a small drift needs no larger grid.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_banded
from scipy.special import ndtr

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.models.constrained_orders.mixture import (
    ExponentialTail,
    NormalMixture,
    Shortfall,
)
from invsim.models.constrained_orders.system import SIMULATE, Approximate, OrderRule
from invsim.probability.arma import Arma
from invsim.probability.functions import gauss_legendre, normal_density

_REACH = 9.0  # A normal has no mass, in double precision, beyond this many sd.
_PANEL = 6.0  # No panel is wider than this.
_FINE, _COARSE = (22, 14.0), (18, 11.0)  # nodes a panel, and the depth of the grid below 0
_SLACK = 1e-13


def check_normal(rule: OrderRule, mean: float, sd: float) -> None:
    """Raise InputError if `ConstrainedNormal` would pass one of its limits."""
    drift, boundary = rule.drift(mean, sd), rule.width(sd)
    if drift < limits.SMALLEST_NORMAL_DRIFT:
        raise InputError(
            f"{rule.drift_key}: the system is {apart(drift, limits.SMALLEST_NORMAL_DRIFT)} sd from "
            "having no steady state, and the exact method's limit is "
            f"{limits.SMALLEST_NORMAL_DRIFT:g} sd. Give a larger {rule.drift_key}.",
            rule.drift_key,
        )
    if drift < _REACH and boundary > limits.NORMAL_MOQ_IN_SD:
        raise InputError(
            f"moq: this is {apart(boundary, limits.NORMAL_MOQ_IN_SD)} sd of demand, and the exact "
            f"method's limit is {limits.NORMAL_MOQ_IN_SD:,}. {SIMULATE}",
            "moq",
        )
    if drift >= _REACH and boundary / drift > limits.NORMAL_MOQ_IN_PERIODS:
        raise InputError(
            f"moq: this is {apart(boundary / drift, limits.NORMAL_MOQ_IN_PERIODS)} periods of "
            f"demand, and the exact method's limit is {limits.NORMAL_MOQ_IN_PERIODS:,}. {SIMULATE}",
            "moq",
        )


@dataclass(frozen=True)
class UnconstrainedNormal:
    """The linear system: orders equal demand, and the shortfall is lead-time demand (eq. 13)."""

    demand: Arma
    constrained: float = 0.0

    @property
    def order_var(self) -> Approximate:
        return Approximate(self.demand.sd**2, 0.0)

    def shortfall(self, lead_time: int) -> Shortfall:
        variance = replace(self.demand, sd=1.0).sum_variance(lead_time)
        law = NormalMixture(np.ones(1), np.zeros(1), np.zeros(1), ExponentialTail(), variance)
        return Shortfall(law, law, lead_time * self.demand.mean, self.demand.sd, _SLACK)


@dataclass(frozen=True)
class ConstrainedNormal:
    """The steady state, by Propositions 1 and 2 and eq. 14, with every term."""

    rule: OrderRule
    mean: float
    sd: float

    @cached_property
    def _remainders(self) -> tuple[NormalMixture, NormalMixture]:
        drift, boundary = self.rule.drift(self.mean, self.sd), self.rule.width(self.sd)
        if drift >= _REACH:
            return _renewal(drift, boundary, _FINE[0]), _renewal(drift, boundary, _COARSE[0])
        return _nystrom(drift, boundary, *_FINE), _nystrom(drift, boundary, *_COARSE)

    @property
    def order_var(self) -> Approximate:
        """Var(o) = Var(d) + 2 (mean - C2) E[r], because r (o - C2) = 0 in every period."""
        drift = self.rule.drift(self.mean, self.sd)
        fine, coarse = (1 + 2 * drift * remainder.mean for remainder in self._remainders)
        error = abs(fine - coarse) + _SLACK * max(fine, 1.0)
        return Approximate(self.sd**2 * fine, self.sd**2 * error)

    @property
    def constrained(self) -> float:
        remainder = self._remainders[0]
        return float(remainder.weights[1:].sum()) + remainder.far.weight

    def shortfall(self, lead_time: int) -> Shortfall:
        fine, coarse = (replace(remainder, noise=lead_time) for remainder in self._remainders)
        scale = self.rule.side * self.sd
        return Shortfall(fine, coarse, lead_time * self.mean, scale, _SLACK)


def _panels(length: float, order: int) -> tuple[Floats, Floats]:
    """Quadrature nodes and weights on (0, `length`)."""
    count = math.ceil(length / _PANEL)
    nodes, weights = gauss_legendre(order)
    width = length / count
    return width * (np.arange(count)[:, None] + nodes).ravel(), np.tile(width * weights, count)


def _nystrom(drift: float, boundary: float, order: int, depth: float) -> NormalMixture:
    """The remainder, from the integral equation."""
    heights, weights = _panels(depth + boundary, order)
    size, rate = len(heights), 2 * drift
    width = (depth + boundary) * order / size
    below = min(order * (math.ceil((_REACH + drift) / width) + 1), size) - 1
    above = min(order * (math.ceil((_REACH - drift) / width) + 1), size) - 1

    # Every panel's columns hold the same band.
    panel, node = np.divmod(np.arange(-above, below + 1)[:, None] + np.arange(order), order)
    steps = width * panel + heights[node] - heights[:order]
    band = np.tile(-normal_density(steps - drift) * weights[:order], size // order)
    band[above] += 1

    # The tail continues from the lowest node, so what it sends back joins that node's column.
    near = heights[: below + 1]
    band[above:, 0] -= np.exp(rate * (near - near[0])) * ndtr(-near - drift)

    nodes = heights - depth
    first = normal_density(nodes - drift)
    g = solve_banded((below, above), band, first, overwrite_ab=True, check_finite=False)
    far = ExponentialTail(float(g[0]) * math.exp(-rate * heights[0]) / rate, -depth, rate)
    return _with_atom(weights * g, nodes, np.zeros(size), far)


def _renewal(drift: float, boundary: float, order: int) -> NormalMixture:
    """The remainder when demand is never negative: term k of eq. 5 is N(k a, k), cut off at c."""
    last = boundary / drift + 1
    degrees = np.arange(1.0, last + 2 * _REACH * math.sqrt(last) / drift + 2)
    room = (boundary - degrees * drift) / np.sqrt(degrees)
    whole, cut = degrees[room >= _REACH], degrees[np.abs(room) < _REACH]

    depths, weights = _panels(2 * _REACH * math.sqrt(cut.max(initial=1.0)), order)
    g = np.zeros_like(depths)
    for k in cut:
        g += normal_density((boundary - k * drift - depths) / math.sqrt(k)) / math.sqrt(k)
    return _with_atom(
        np.concatenate([np.ones_like(whole), weights * g]),
        np.concatenate([whole * drift, boundary - depths]),
        np.concatenate([whole, np.zeros_like(g)]),
        ExponentialTail(),
    )


def _with_atom(
    masses: Floats, means: Floats, variances: Floats, far: ExponentialTail
) -> NormalMixture:
    """Put the free orders' atom first, and divide by Z."""
    cycle = 1 + float(masses.sum()) + far.weight
    return NormalMixture(
        np.concatenate([[1.0], masses]) / cycle,
        np.concatenate([[0.0], means]),
        np.concatenate([[0.0], variances]),
        ExponentialTail(far.weight / cycle, far.edge, far.rate),
    )
