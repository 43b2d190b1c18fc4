"""The standard normal's tail, and pairs of correlated normal variables."""

from math import erfc, exp, hypot, pi, sqrt
from typing import NamedTuple

from scipy.special import ndtri, owens_t

REACH = 40.0  # The density underflows beyond this many standard deviations.
_FAR = 8.0  # From here on, the tail's closed forms lose digits.
_TINY = 1e-100  # This stands for a 0 that Owen's formula would divide by.
_ROOT_HALF, _PEAK = sqrt(0.5), 1 / sqrt(2 * pi)


def pdf(z: float) -> float:
    return _PEAK * exp(-0.5 * z * z)


def cdf(z: float) -> float:
    return 0.5 * erfc(-z * _ROOT_HALF)


def fractile(under: float, over: float) -> float:
    """The z whose cdf is under / (under + over), taken from the nearer tail."""
    z = float(ndtri(min(under, over) / (under + over)))
    return z if under < over else -z


def tail(z: float) -> tuple[float, float, float]:
    """P(Z > z), and the mean and variance of (Z - z)^+, for z >= 0."""
    share = cdf(-z)
    if z < _FAR:
        mean = pdf(z) - z * share
        return share, mean, share - (z + mean) * mean
    ratio = 0.0  # Laplace's continued fraction gives the second moment over the first.
    for n in range(16, 1, -1):
        ratio = n / (z + ratio)
    mean = share / (z + ratio)
    return share, mean, mean * (ratio - mean)


def loss(z: float) -> float:
    """The standard normal loss function, E[(Z - z)^+]."""
    return tail(z)[1] if z >= 0 else tail(-z)[1] - z


class NormalVariable(NamedTuple):
    """The variable mean + y Y + z Z, for independent standard normals Y and Z."""

    mean: float
    y: float
    z: float

    @property
    def sd(self) -> float:
        return hypot(self.y, self.z)

    def less(self, amount: float) -> "NormalVariable":
        return NormalVariable(self.mean - amount, self.y, self.z)

    def __neg__(self) -> "NormalVariable":
        return NormalVariable(-self.mean, -self.y, -self.z)

    def standardised(self) -> "NormalVariable":
        sd = self.sd
        return NormalVariable(max(-REACH, min(self.mean / sd, REACH)), self.y / sd, self.z / sd)


def correlation(a: NormalVariable, b: NormalVariable) -> tuple[float, float]:
    """The correlation rho of standardised variables, and sqrt(1 - rho^2) with no cancellation."""
    return a.y * b.y + a.z * b.z, max(abs(a.y * b.z - a.z * b.y), _TINY)


def _bivariate_cdf(h: float, k: float, rho: float, root: float) -> float:
    """P(X <= h, Y <= k) by Owen's formula, in the lower tails so that small ones keep digits."""
    if h > 0 and h >= k:
        return cdf(k) - _bivariate_cdf(-h, k, -rho, root)
    if k > 0:
        return cdf(h) - _bivariate_cdf(h, -k, -rho, root)
    h, k = min(h, -_TINY), min(k, -_TINY)
    wedges = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    return max(0.0, min((cdf(h) + cdf(k)) / 2 - float(wedges), cdf(min(h, k))))


def both_positive(a: NormalVariable, b: NormalVariable) -> float:
    """P(a > 0 and b > 0)."""
    a, b = a.standardised(), b.standardised()
    return _bivariate_cdf(a.mean, b.mean, *correlation(a, b))


def partial_mean(value: NormalVariable, a: NormalVariable, b: NormalVariable) -> float:
    """E[value; a > 0 and b > 0], by Stein's lemma."""
    a, b = a.standardised(), b.standardised()
    rho, root = correlation(a, b)
    total = value.mean * _bivariate_cdf(a.mean, b.mean, rho, root)
    for edge, other in ((a, b), (b, a)):
        covariance = value.y * edge.y + value.z * edge.z
        total += covariance * pdf(edge.mean) * cdf((other.mean - rho * edge.mean) / root)
    return total
