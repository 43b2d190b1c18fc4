"""Estimates from one long run, with standard errors that hold under autocorrelation.

The run is cut into consecutive batches, long enough to be nearly independent. A statistic is a
smooth function of means, and its standard error is the jackknife's over the batches.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from invsim.core.arrays import Floats, Ints
from invsim.core.estimate import Estimate

BATCHES = 64  # with this many, 1.96 standard errors cover 94.6% (Student's t)


def batch_sizes(periods: int, cycle: int = 1) -> Ints:
    """Batches hold whole cycles of a season where they can, since a part of one is no chance."""
    count, cycle = min(BATCHES, periods), cycle if cycle * BATCHES <= periods else 1
    return np.diff(np.arange(count) * (periods // cycle) // count * cycle, append=periods)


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
