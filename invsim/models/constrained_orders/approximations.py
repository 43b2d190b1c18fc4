"""The approximations that Wang, Disney and Ponte compare: TGC, TD and SRK.

Their fourth, LTD, takes the variance of inventory to be that of lead-time demand (Section 6).
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.special import erfcx

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.models.constrained_orders.independent import Independent
from invsim.models.constrained_orders.mixture import Components
from invsim.models.constrained_orders.system import NEGLIGIBLE, OrderRule
from invsim.probability.arma import Arma


@dataclass(frozen=True)
class Tgc:
    """What truncated Gaussian convolution gives."""

    order_var: float
    shortfall_mean: float
    shortfall_var: float
    leftover: float  # the probability that an order's degree is beyond the last term
    components: Components  # fewer than the terms asked for if no probability reaches the rest


def tgc(rule: OrderRule, demand: Arma, lead_time: int, terms: int | None, conditioned: bool) -> Tgc:
    """Truncated Gaussian convolution (Section 5), which takes every component to be normal.

    Without `terms`, it goes on until the rest is negligible, or to the limit. `conditioned` applies
    eqs. 19-20, which condition the first demand on the one before it being in A.

    The paper carries the mean M and covariance V of all future demands. They depend on the past
    only through the state of eq. 15, so here M and V are those of the desired order and that state.
    """
    unit = replace(demand, sd=1.0)
    mean = (demand.mean - rule.fallback) / demand.sd
    boundary = (rule.boundary - rule.fallback) / demand.sd
    transition, noise = _dynamics(unit)
    ahead, unforeseen = _lead_time_demand(unit, lead_time)

    # Start from a desired order that is one demand.
    spread = np.vstack([np.eye(len(ahead) - 1)[0], np.eye(len(ahead) - 1)])
    m, v = np.zeros(len(ahead)), spread @ unit.state_covariance @ spread.T
    m[0] = mean
    if conditioned:
        m, v = _condition(m, v, *_truncate(mean, 1.0, boundary, rule.side)[1:])
    m[0] = v[0] = v[:, 0] = 0.0

    mass, rows = 1.0, []
    for _ in range(terms or limits.SERIES_TERMS):
        m, v = transition @ m, transition @ v @ transition.T + noise  # Q_k of eqs. 21-22
        m[0] += mean
        centre, sd = float(m[0]), math.sqrt(v[0, 0])
        free, shift, shrink = _truncate(centre, sd, boundary, rule.side)
        order = centre + shift * sd, shrink * sd**2
        rows.append((centre, sd, mass, mass * free, *order, ahead @ m, ahead @ v @ ahead))
        held, shift, shrink = _truncate(centre, sd, boundary, -rule.side)
        mass *= held
        if mass < (1e-300 if terms else NEGLIGIBLE):
            break
        m, v = _condition(m, v, shift, shrink)

    centres, sds, masses, p, order_means, order_vars, means, variances = np.array(rows).T
    atom = masses[1:].sum() + mass
    _, order_var = _mix(np.append(p, atom), np.append(order_means, 0), np.append(order_vars, 0))
    short_mean, short_var = _mix(masses, means, variances + unforeseen)
    return Tgc(
        order_var=demand.sd**2 * order_var,
        shortfall_mean=rule.fallback + demand.sd * short_mean + (lead_time - 1) * demand.mean,
        shortfall_var=demand.sd**2 * short_var,
        leftover=mass,
        components=Components(rule.fallback + demand.sd * centres, demand.sd * sds, masses, p),
    )


def td(rule: OrderRule, law: Independent) -> float:
    """Truncated demand (Section 6): the variance of d if d is in A, else C2."""
    free = float(law.tail(rule.boundary, upper=rule.side > 0))
    held = float(law.tail(rule.boundary, upper=rule.side < 0))
    first, second = (rule.side * moment for moment in law.upper_moments(rule.boundary))
    fallback = (rule.fallback - law.mean) / law.sd
    variance = free + second - first**2 + held * fallback * (free * fallback - 2 * first)
    return law.sd**2 * max(variance, 0.0)


def srk(rule: OrderRule, demand: Independent) -> float:
    """The SRK order variance (Section 6), for a minimum order S - s = `rule.boundary`."""
    mean, moq = demand.mean / demand.sd, rule.boundary / demand.sd
    return demand.sd**2 * (1 + 2 * mean**2 * moq**2 / (mean**2 + 2 * mean * moq + 1))


def _truncate(mean: float, sd: float, boundary: float, side: int) -> tuple[float, float, float]:
    """The probability that a normal is on `side` of `boundary`, and m and s of eqs. 17-18."""
    z = side * (boundary - mean) / sd
    hazard = math.sqrt(2 / math.pi) / float(erfcx(z / math.sqrt(2)))
    # Far out, eq. 18 loses its digits to cancellation, and its expansion takes over.
    shrink = 1 + hazard * (z - hazard) if z < 50 else (1 - (6 - 50 / z**2) / z**2) / z**2
    return math.erfc(z / math.sqrt(2)) / 2, side * hazard, shrink


def _condition(m: Floats, v: Floats, shift: float, shrink: float) -> tuple[Floats, Floats]:
    """M and V once the desired order is truncated. Lemma 3 needs only one Cholesky column."""
    column = v[0] / math.sqrt(v[0, 0])
    return m + shift * column, v + (shrink - 1) * column[:, None] * column


def _dynamics(demand: Arma) -> tuple[Floats, Floats]:
    """One period's transition and noise covariance, for the desired order and demand's state."""
    transition = block_diag(1.0, demand.transition)
    transition[0, 1:] = demand.transition[0]
    loading = demand.noise_sd * np.append(1.0, demand.loading)
    return transition, np.outer(loading, loading)


def _lead_time_demand(demand: Arma, lead_time: int) -> tuple[Floats, float]:
    """Weights that add the next L - 1 forecasts to the desired order, and the variance missed."""
    forecasts = np.cumsum(demand.forecast_weights(lead_time - 1), axis=0)
    responses = demand.noise_sd * forecasts[:-1] @ demand.loading
    return np.append(1.0, forecasts[-1] - forecasts[0]), float(responses @ responses)


def _mix(weights: Floats, means: Floats, variances: Floats) -> tuple[float, float]:
    """The mean and variance of a mixture."""
    mean = float(np.average(means, weights=weights))
    return mean, float(np.average(variances + (means - mean) ** 2, weights=weights))
