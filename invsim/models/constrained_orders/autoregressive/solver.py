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
(`mesh.py`), at each node of a quadrature in y (`chain.py`). From that law:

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
from invsim.core.text import apart
from invsim.models.constrained_orders.autoregressive.chain import JointLaw, stationary_law
from invsim.models.constrained_orders.autoregressive.mesh import REACH, Mesh
from invsim.models.constrained_orders.mixture import Shortfall, Stationary
from invsim.models.constrained_orders.system import SIMULATE, Approximate, OrderRule
from invsim.probability.arma import ar1_responses

_SIZES = (10, 7)  # polynomials on a panel: for the result, and for its error


def _mesh(rule: OrderRule, mean: float, sd: float, ar: float) -> Mesh:
    drift, boundary = rule.drift(mean, sd), rule.width(sd)
    if drift - boundary > REACH + 1:  # The constraint never binds, so any loose system will do.
        return Mesh(REACH + 1, 0.0, ar)
    return Mesh(drift, boundary, ar)


def check_autoregressive(rule: OrderRule, mean: float, sd: float, ar: float) -> None:
    """Raise InputError if the case is past a limit of `solve_autoregressive`."""
    limit = "the exact method's limit under autocorrelation is"
    if abs(ar) > limits.AR1_COEFFICIENT:
        raise InputError(
            f"ar: this is {ar}, and {limit} {limits.AR1_COEFFICIENT} either way. {SIMULATE}", "ar"
        )
    mesh = _mesh(rule, mean, sd, ar)
    if mesh.drift < limits.SMALLEST_AR1_DRIFT * (1 - 1e-9):
        raise InputError(
            f"{rule.drift_key}: the system is {apart(mesh.drift, limits.SMALLEST_AR1_DRIFT)} sd "
            f"from having no steady state, and {limit} {limits.SMALLEST_AR1_DRIFT:g} sd. "
            f"{SIMULATE}",
            rule.drift_key,
        )
    if mesh.boundary > limits.AR1_MOQ_IN_SD:
        raise InputError(
            f"moq: this is {apart(mesh.boundary, limits.AR1_MOQ_IN_SD)} sd of demand, and {limit} "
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


def solve_autoregressive(rule: OrderRule, mean: float, sd: float, ar: float) -> Stationary:
    """The steady state under normal AR(1) demand. `sd` is demand's, not the innovation's."""
    mesh = _mesh(rule, mean, sd, ar)
    fine, coarse = (stationary_law(mesh, size) for size in _SIZES)
    return _Stationary(fine, coarse, mean, rule.side * sd)


@dataclass(frozen=True)
class _Deviation:
    """r_t + y_{t+1} + ... + y_{t+L}: the standardised shortfall, less L times the drift."""

    law: JointLaw
    slope: float  # of its conditional mean, in y_t
    spread: float  # its conditional sd
    positive = False

    @cached_property
    def cumulants(self) -> Floats:
        r, masses = self.law.masses(self.law.mesh.edges)
        centres = r + self.slope * self.law.y[:, None]
        mean = float(np.sum(masses * centres))
        second, third, fourth = (float(np.sum(masses * (centres - mean) ** k)) for k in (2, 3, 4))
        return np.array([mean, second + self.spread**2, third, fourth - 3 * second**2])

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

    def tail(self, x: float, upper: bool) -> float:
        masses, scores = self._mixture(x)
        return float(np.sum(masses * ndtr(-scores if upper else scores)))


@dataclass(frozen=True)
class _Shortfall(Shortfall):
    """A shortfall whose tails take their errors from several points, and from `rounding`."""

    fine: _Deviation
    coarse: _Deviation
    rounding: float

    def probability(self, level: float) -> Approximate:
        x, upper = self._standard(level), self.scale < 0
        return Approximate(min(1.0, max(0.0, self.fine.tail(x, upper))), self._tail_error(x, upper))

    def quantile(self, probability: float) -> Approximate:
        # The smaller tail is matched, since it keeps its digits.
        upper = (probability > 0.5) == (self.scale > 0)
        tail = max(min(probability, 1 - probability), 1e-300)
        low, high = self.fine.support
        x = brentq(lambda x: self.fine.tail(x, upper) - tail, low, high, xtol=1e-12, maxiter=500)
        error, level = self._tail_error(x, upper), self.location + self.scale * x
        error = 1e-12 + error / max(self.fine.density(x), error / (high - low))
        return Approximate(level, abs(self.scale) * error + math.ulp(level))

    def _tail_error(self, x: float, upper: bool) -> float:
        """The error of a tail at x. The two solutions cross, so they are compared beside x too."""
        points = (x + step * self.fine.spread for step in (-0.5, 0.0, 0.5))
        tails = [(self.fine.tail(p, upper), self.coarse.tail(p, upper)) for p in points]
        difference = max(abs(fine - coarse) for fine, coarse in tails)
        return difference + self.rounding * math.sqrt(abs(tails[1][0])) + 1e-14


@dataclass(frozen=True)
class _Stationary:
    fine: JointLaw
    coarse: JointLaw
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
        location, rounding = lead_time * self.mean, self._rounding
        return _Shortfall(fine, coarse, location, self.scale, 4 * rounding, rounding)


def _order_var(law: JointLaw) -> float:
    r, masses = law.masses(law.mesh.edges)
    return 1 + 2 * float((law.mesh.drift + law.mesh.ar * law.y) @ masses @ r)
