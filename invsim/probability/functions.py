"""Special functions that keep their digits at any size, and Gauss-Legendre quadrature."""

import math
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import gammainc, gammaincc, gammaln, ndtr

from invsim.core.arrays import Floats

LARGE_SHAPE = 1e5  # from here scipy's series for the lower tail stops before it has converged


def _deviance(shape: Floats | float, x: Floats | float) -> Floats:
    """u - log(1 + u), where x = shape (1 + u)."""
    u = np.clip((x - shape) / np.asarray(shape), -1 + 1e-15, 1e15)
    series = u * u * np.polyval([1 / 8, -1 / 7, 1 / 6, -1 / 5, 1 / 4, -1 / 3, 1 / 2], u)
    return np.where(np.abs(u) < 0.01, series, u - np.log1p(u))


def gamma_tail(shape: Floats | float, x: Floats | float, upper: bool) -> Floats:
    """P(G > x) or P(G <= x). Large shapes use Temme's uniform expansion."""
    x = np.maximum(x, 0.0)
    incomplete = gammaincc if upper else gammainc
    large = np.asarray(shape) > LARGE_SHAPE
    if not large.any():
        return incomplete(shape, x)
    eta = np.sign(x - shape) * np.sqrt(2 * _deviance(shape, x))
    z, sign = eta * np.sqrt(shape), -1 if upper else 1
    series = np.polyval([1 / 864, -2 / 135, 1 / 12, -1 / 3], eta) - (1 / 540 + eta / 288) / shape
    expansion = ndtr(sign * z) - sign * series * np.exp(-z * z / 2) / np.sqrt(2 * np.pi * shape)
    if large.all():
        return expansion
    return np.where(large, expansion, incomplete(np.minimum(shape, LARGE_SHAPE), x))


def weighted_density(shape: Floats | float, x: Floats | float) -> Floats:
    """x f(x), which is finite at 0. Large shapes use Stirling's series."""
    small = np.minimum(shape, 1e3)
    logarithm = small * np.log(np.maximum(x, 1e-300)) - np.abs(x) - gammaln(small)
    if np.max(shape) > 1e3:
        stirling = np.log(shape / (2 * np.pi)) / 2 - (1 - 1 / (30 * shape**2)) / (12 * shape)
        logarithm = np.where(shape > small, stirling - shape * _deviance(shape, x), logarithm)
    return np.where(np.asarray(x) > 0, np.exp(logarithm), 0.0)


def normal_density(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


@cache
def gauss_legendre(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1)."""
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


def quadrature(breaks: Floats, count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights: a new last axis of `count` for each interval."""
    nodes, weights = gauss_legendre(count)
    widths = np.diff(breaks)[..., None]
    return breaks[..., :-1, None] + widths * nodes, widths * weights
