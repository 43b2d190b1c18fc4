"""Estimates from one long run, with standard errors that hold under autocorrelation.

The run is cut into consecutive batches, long enough to be nearly independent. A statistic is a
smooth function of means, and its standard error is the jackknife's over the batches.
"""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from invsim.core.arrays import Floats, Ints

BATCHES = 64  # with this many, 1.96 standard errors cover 94.6% (Student's t)
Z95 = 1.959964


class Estimate(float):
    """A simulated number. It is a float that also has a standard error, `se`.

    `batches` holds its value in each batch. Runs of one length and seed align batch by batch, so
    the differences of their batches give a paired standard error.
    """

    batches: Floats

    def __new__(cls, value: float, batches: ArrayLike) -> Self:
        self = super().__new__(cls, value)
        self.batches = np.asarray(batches, dtype=float)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimate, (float(self), self.batches)

    def __repr__(self) -> str:
        return f"Estimate({float(self)!r}, se={self.se:.3g})"

    def __str__(self) -> str:
        return str(float(self))

    @property
    def se(self) -> float:
        return standard_error(self.batches)


def standard_error(batches: Floats) -> float:
    return float(np.std(batches, ddof=1) / np.sqrt(len(batches)))


def batch_sizes(periods: int) -> Ints:
    count = min(BATCHES, periods)
    return np.diff(np.arange(count + 1) * periods // count)


def jackknife(statistic: Callable[[Floats], Any], totals: Floats, sizes: Ints) -> float | None:
    """Estimate `statistic(means)` from `totals[k, b]`, the total of quantity k in batch b.

    Returns an Estimate, a plain float for a single batch, or None where the statistic is undefined.
    """
    whole, count = totals.sum(axis=1, keepdims=True), len(sizes)
    with np.errstate(all="ignore"):
        value = float(statistic(whole / sizes.sum())[0])
        if count == 1:
            return value if np.isfinite(value) else None
        without_each = statistic((whole - totals) / (sizes.sum() - sizes))
    if not (np.isfinite(value) and np.isfinite(without_each).all()):
        return None
    return Estimate(value, value + (count - 1) * (value - without_each))


def estimate(statistic: Callable[..., Any], *series: ArrayLike) -> Estimate:
    """Estimate a function of the long-run means of some series, with its standard error.

    For example `estimate(lambda met, wanted: met / wanted, sales, demand)` is a fill rate.
    """
    values = np.array(series, dtype=float)
    if values.ndim != 2 or values.shape[1] < 2:
        raise ValueError("Give series of one length, with at least two values each.")
    sizes = batch_sizes(values.shape[1])
    totals = np.add.reduceat(values, np.cumsum(sizes) - sizes, axis=1)
    result = jackknife(lambda means: statistic(*means), totals, sizes)
    if not isinstance(result, Estimate):
        raise ValueError("The statistic is not a finite number for these series.")
    return result


def estimate_mean(series: ArrayLike) -> Estimate:
    """The long-run mean of a series."""
    return estimate(lambda mean: mean, series)


def estimate_variance(series: ArrayLike) -> Estimate:
    """The long-run variance of a series."""
    return estimate(lambda mean, square: square - mean**2, *_powers(series))


def estimate_variance_ratio(series: ArrayLike, reference: ArrayLike) -> Estimate:
    """Var(series) / Var(reference): the bullwhip, for orders and demands."""
    return estimate(
        lambda a, aa, b, bb: (aa - a**2) / (bb - b**2), *_powers(series), *_powers(reference)
    )


def _powers(series: ArrayLike) -> tuple[Floats, Floats]:
    values = np.asarray(series, dtype=float)
    centred = values - values.mean()
    return centred, centred**2


def shifted(value: float | None, shift: float | None) -> float | None:
    """value + shift. Estimates from one run are added batch by batch."""
    if value is None or shift is None:
        return None
    if not isinstance(value, Estimate) and not isinstance(shift, Estimate):
        return value + shift
    return Estimate(
        value + shift, getattr(value, "batches", value) + getattr(shift, "batches", shift)
    )
