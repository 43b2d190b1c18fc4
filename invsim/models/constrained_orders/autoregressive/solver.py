"""The exact stationary law under AR(1) normal demand.

Wang, Disney and Ponte (Section 4.2) write each component of the order and inventory distributions
as an integral whose dimension is its degree. Under AR(1) demand the remainder and the latest demand
are a Markov chain, so the sum of all the components solves one equation in two dimensions.

Subtract C2 (Lemma 1), divide by sd, and reflect a capacity so that A lies above its boundary c:

    y_{t+1} = ar y_t + e_{t+1}                  demand is drift + y, and Var(y) = 1
    x_{t+1} = r_t + drift + y_{t+1}
    r_{t+1} = x_{t+1} if x_{t+1} <= c, else 0

The stationary law of (r, y) is an atom at r = 0, the free orders, and a density on r <= c. The
density is sought as a polynomial on each of a set of panels, which widen along its exponential tail
(`autoregressive_mesh`), at each node of a quadrature in y (`autoregressive_chain`). From that law:

    Var(o) = 1 + 2 E[r_t (drift + ar y_t)]      as x = o + r, o r = 0 and E[r^2] is constant
    shortfall given (r_t, y_t) is normal, with mean r_t + L drift + (ar + ... + ar^L) y_t

The equation is solved twice, with polynomials of two degrees. Results come from the higher, and an
error is the difference between the two, plus an allowance for rounding.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.models.constrained_orders.autoregressive.chain import Law, stationary_law
from invsim.models.constrained_orders.autoregressive.mesh import REACH, Mesh
from invsim.models.constrained_orders.system import SIMULATE, Approximate, Rule, Stationary
from invsim.probability.arma import ar1_responses

_SIZES = (10, 7)  # polynomials on a panel: for the result, and for its error


def _mesh(rule: Rule, mean: float, sd: float, ar: float) -> Mesh:
    drift = rule.drift(mean, sd)
    boundary = rule.side * (rule.boundary - rule.fallback) / sd
    if drift - boundary > REACH + 1:  # the constraint never binds, so any loose system will do
        return Mesh(REACH + 1, 0.0, ar)
    return Mesh(drift, boundary, ar)


def check_autoregressive(rule: Rule, mean: float, sd: float, ar: float) -> None:
    """Raise InputError if the case is past a limit of `solve_autoregressive`."""
    limit = "the exact method's limit under autocorrelation is"
    if abs(ar) > limits.AR1_COEFFICIENT:
        raise InputError(
            f"ar: this is {ar:g}, and {limit} {limits.AR1_COEFFICIENT} either way. {SIMULATE}", "ar"
        )
    mesh = _mesh(rule, mean, sd, ar)
    if mesh.drift < limits.SMALLEST_AR1_DRIFT * (1 - 1e-9):
        raise InputError(
            f"{rule.drift_key}: the system is {mesh.drift:.3g} sd from having no steady state, and "
            f"{limit} {limits.SMALLEST_AR1_DRIFT:g} sd. {SIMULATE}",
            rule.drift_key,
        )
    if mesh.boundary > limits.AR1_MOQ_IN_SD:
        raise InputError(
            f"moq: this is {mesh.boundary:,.6g} sd of demand, and {limit} "
            f"{limits.AR1_MOQ_IN_SD:,g}. {SIMULATE}",
            "moq",
        )
    cells = mesh.panels * (len(mesh.demand_breaks) - 1)
    if cells > limits.AR1_MESH_CELLS:
        raise InputError(
            f"moq: {mesh.boundary:,.6g} sd at ar {ar:g} needs a mesh of {cells:,} cells, and "
            f"{limit} {limits.AR1_MESH_CELLS:,}. {SIMULATE}",
            "moq",
        )


def solve_autoregressive(rule: Rule, mean: float, sd: float, ar: float) -> Stationary:
    """The steady state under normal AR(1) demand. `sd` is demand's, not the innovation's."""
    check_autoregressive(rule, mean, sd, ar)
    mesh = _mesh(rule, mean, sd, ar)
    fine, coarse = (stationary_law(mesh, size) for size in _SIZES)
    return _Stationary(fine, coarse, mean, rule.side * sd)


@dataclass(frozen=True)
class _Deviation:
    """r_t + y_{t+1} + ... + y_{t+L}: the standardised shortfall, less L times the drift."""

    law: Law
    slope: float  # of its conditional mean, in y_t
    spread: float  # its conditional sd

    @cached_property
    def moments(self) -> tuple[float, float, float, float]:
        """The mean, then the second to fourth central moments."""
        r, masses = self.law.masses(self.law.mesh.edges)
        centres = r + self.slope * self.law.y[:, None]
        mean = float(np.sum(masses * centres))
        second, third, fourth = (float(np.sum(masses * (centres - mean) ** k)) for k in (2, 3, 4))
        noise = self.spread**2
        return mean, second + noise, third, fourth + 6 * second * noise + 3 * noise**2

    @property
    def _reach(self) -> float:
        return REACH * math.hypot(self.slope, self.spread) + 2 * self.spread

    @property
    def support(self) -> tuple[float, float]:
        edges = self.law.mesh.edges
        return float(edges[0]) - 5 * self._reach, float(edges[-1]) + 5 * self._reach

    def _mixture(self, x: float) -> tuple[Floats, Floats]:
        """Weights of normals, and the score of x in each. Wide panels are split around x."""
        edges = self.law.mesh.edges
        x = float(np.clip(x, *self.support))
        near = np.clip(x + np.arange(-self._reach, self._reach, 2 * self.spread), *edges[[0, -1]])
        r, masses = self.law.masses(np.union1d(edges, near))
        return masses, (x - r - self.slope * self.law.y[:, None]) / self.spread

    def density(self, x: float) -> float:
        masses, scores = self._mixture(x)
        heights = np.exp(-np.minimum(scores**2, 1000.0) / 2)
        return max(0.0, float(np.sum(masses * heights))) / (self.spread * math.sqrt(2 * math.pi))

    def tail(self, x: float, side: float) -> float:
        """The probability below x if `side` is 1, and above x if it is -1."""
        masses, scores = self._mixture(x)
        return float(np.sum(masses * ndtr(side * scores)))


@dataclass(frozen=True)
class _Shortfall:
    fine: _Deviation
    coarse: _Deviation
    location: float
    scale: float  # negative under a capacity
    rounding: float

    @property
    def mean(self) -> Approximate:
        fine, coarse = self.fine.moments, self.coarse.moments
        error = abs(fine[0] - coarse[0]) + self.rounding * math.sqrt(fine[1])
        return self._level(fine[0], error)

    @property
    def variance(self) -> Approximate:
        fine, coarse = self.fine.moments[1], self.coarse.moments[1]
        error = abs(fine - coarse) + 4 * self.rounding * fine
        return Approximate(self.scale**2 * fine, self.scale**2 * error)

    @property
    def skewness(self) -> float:
        return self._side * self.fine.moments[2] / self.fine.moments[1] ** 1.5

    @property
    def kurtosis(self) -> float:
        return self.fine.moments[3] / self.fine.moments[1] ** 2

    def density(self, x: Floats) -> Floats:
        points = (np.asarray(x, dtype=float) - self.location) / self.scale
        values = np.array([self.fine.density(point) for point in points.ravel()])
        return values.reshape(points.shape) / abs(self.scale)

    def probability(self, level: float) -> Approximate:
        x = (level - self.location) / self.scale
        value = min(1.0, max(0.0, self.fine.tail(x, self._side)))
        return Approximate(value, self._tail_error(x, self._side))

    def quantile(self, probability: float) -> Approximate:
        # The smaller tail is matched, since it keeps its digits.
        side = self._side if probability <= 0.5 else -self._side
        tail = max(min(probability, 1 - probability), 1e-300)
        low, high = self.fine.support
        x = brentq(lambda x: self.fine.tail(x, side) - tail, low, high, xtol=1e-12, maxiter=500)
        error, density = self._tail_error(x, side), self.fine.density(x)
        return self._level(x, 1e-12 + error / max(density, error / (high - low)))

    @property
    def _side(self) -> float:
        return math.copysign(1.0, self.scale)

    def _level(self, x: float, error: float) -> Approximate:
        value = self.location + self.scale * x
        return Approximate(value, abs(self.scale) * error + math.ulp(value))

    def _tail_error(self, x: float, side: float) -> float:
        """The two solutions cross here and there, so they are compared on both sides of x too."""
        points = (x + step * self.fine.spread for step in (-0.5, 0.0, 0.5))
        tails = [(self.fine.tail(p, side), self.coarse.tail(p, side)) for p in points]
        difference = max(abs(fine - coarse) for fine, coarse in tails)
        return difference + self.rounding * math.sqrt(abs(tails[1][0])) + 1e-14


@dataclass(frozen=True)
class _Stationary:
    fine: Law
    coarse: Law
    mean: float
    scale: float

    @property
    def _rounding(self) -> float:
        """The relative error that builds up over the periods the chain takes to forget its past."""
        mesh = self.fine.mesh
        periods = (mesh.long_run_sd / mesh.drift) ** 2 + mesh.boundary / mesh.drift
        return 1e-11 + 1e-14 * periods + 100 * self.fine.residual

    @cached_property
    def order_var(self) -> Approximate:
        fine, coarse = _order_var(self.fine), _order_var(self.coarse)
        error = abs(fine - coarse) + self._rounding * (fine + 1)
        return Approximate(self.scale**2 * fine, self.scale**2 * error)

    @property
    def constrained(self) -> float:
        widths = np.diff(self.fine.mesh.edges)
        mass = float(self.fine.coefficients[..., 0].sum(axis=0) @ np.sqrt(widths))
        return min(1.0, max(0.0, mass))

    def shortfall(self, lead_time: int) -> _Shortfall:
        mesh = self.fine.mesh
        responses = ar1_responses(mesh.ar, lead_time)
        slope = mesh.ar * float(responses[-1])
        spread = mesh.noise_sd * float(np.linalg.norm(responses))
        fine, coarse = (_Deviation(law, slope, spread) for law in (self.fine, self.coarse))
        return _Shortfall(fine, coarse, lead_time * self.mean, self.scale, self._rounding)


def _order_var(law: Law) -> float:
    r, masses = law.masses(law.mesh.edges)
    return 1 + 2 * float((law.mesh.drift + law.mesh.ar * law.y) @ masses @ r)
