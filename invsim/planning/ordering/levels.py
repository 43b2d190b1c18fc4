"""From a forecast to the least order-up-to level that meets a target, compiled.

Demand with a given mean and variance is negative binomial. Where that cannot be, because it varies
less than a Poisson does, it is a gamma by Wilson and Hilferty's cube root. The empirical method
uses the history's own overlapping sums instead, where they are enough.

Plain loops stand in for numpy's sort, diff and cumsum, which take numba seconds to compile.
"""

from math import ceil, erfc, exp, inf, log1p, sqrt

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled

_RENEWAL_CELLS = 1024  # Beyond these, the inventory position is taken to be spread evenly.
_SLACK = 1e-9


@compiled()
def _negative_binomial(cdf: Floats, mean: float, dispersion: float, until: float) -> int:
    """Fill in the cdf until it reaches `until` or the array ends, and give the last value filled.

    `dispersion` is the variance over the mean, and one of 1 or less gives a Poisson. Compiled code
    cannot call scipy, as `discrete.negative_binomial` does, so each mass is had from the last.
    """
    excess = max(dispersion - 1, 1e-9)
    size, failure = mean / excess, excess / (1 + excess)
    mass, total = exp(-size * log1p(excess)), 0.0
    for k in range(len(cdf)):
        total += mass
        cdf[k] = total
        if total >= until:
            return k
        mass *= failure * (k + size) / (k + 1)
    return len(cdf) - 1


@compiled()
def _add_fitted(cdf: Floats, weight: float, mean: float, variance: float) -> None:
    if mean <= 1e-12:
        for k in range(len(cdf)):
            cdf[k] += weight
    elif mean < 500 and (variance >= mean or mean < 1):
        fitted = np.zeros(len(cdf))
        _negative_binomial(fitted, mean, variance / mean, inf)
        for k in range(len(cdf)):
            cdf[k] += weight * fitted[k]
    else:
        ninth = max(variance, 1e-12) / (9 * mean * mean)
        for k in range(len(cdf)):
            z = (np.cbrt((k + 0.5) / mean) - 1 + ninth) / sqrt(ninth)
            cdf[k] += weight * 0.5 * erfc(-z / sqrt(2.0))


@compiled()
def _sums(history: Floats, periods: int) -> Floats:
    """Every sum of consecutive records. A history that is too short is scaled up."""
    totals, records = np.zeros(len(history) + 1), 0
    for demand in history:
        if not np.isnan(demand):
            totals[records + 1] = totals[records] + demand
            records += 1
    span = max(min(periods, records // 2), 1)
    sums = np.zeros(records + 1 - span)
    for start in range(len(sums)):
        sums[start] = (totals[start + span] - totals[start]) * (periods / span)
    return sums


@compiled()
def _order_statistic(values: Floats, rank: int) -> float:
    """The value that sorting would put at index `rank`, by Hoare's selection. It reorders them."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return float(values[rank])


@compiled()
def _if_enough(history: Floats, share: float) -> Floats:
    """The history, or none if it is too short to show the tail beyond a share."""
    records = 0
    for demand in history:
        records += not np.isnan(demand)
    return history if records * (1 - share) >= 1 - _SLACK else history[:0]


@compiled()
def _add_law(
    cdf: Floats,
    weight: float,
    periods: int,
    rate: float,
    variance: float,
    history: Floats,
    unit: float,
) -> None:
    """Add the cdf of some periods' demand, in cells of `unit`. An empty history means fitted."""
    if len(history) == 0:
        _add_fitted(cdf, weight, periods * rate / unit, periods * variance / unit**2)
        return
    sums, masses = _sums(history, periods), np.zeros(len(cdf))
    for value in sums:
        masses[min(int(value / unit + 0.5), len(cdf) - 1)] += weight / len(sums)
    total = 0.0
    for k in range(len(cdf)):
        total += masses[k]
        cdf[k] += total


@compiled()
def _positions(one_period: Floats, cells: int) -> tuple[Floats, float]:
    """How often the position after ordering is 0, 1, ... cells under the level, up to a minimum
    order of `cells`: demand's renewal function. Gives the first shares, and that of each other."""
    masses = one_period.copy()
    for k in range(1, len(masses)):
        masses[k] -= one_period[k - 1]
    moving, visits = 1 - masses[0], np.zeros(min(cells, _RENEWAL_CELLS))
    if moving < 1e-12:
        return np.ones(1), 0.0
    visits[0] = 1.0
    for j in range(len(visits)):
        later = visits[j + 1 : j + len(masses)]
        for k in range(len(later)):
            later[k] += visits[j] / moving * masses[k + 1]
    even = moving / max((1 - one_period).sum(), 1e-300)
    total = visits.sum() + even * (cells - len(visits))
    return visits / total, even / total


@compiled()
def _averaged(curve: Floats, level: int, shares: Floats, even: float, cells: int) -> float:
    """A curve that is 0 below cell 0 and 1 beyond its end, averaged over the position."""
    total = 0.0
    for j in range(min(len(shares), level + 1)):
        total += shares[j] * (curve[level - j] if level - j < len(curve) else 1.0)
    low, high = max(level - cells + 1, 0), level - len(shares)
    if high >= low:
        total += even * (curve[low : high + 1].sum() + max(high + 1 - max(low, len(curve)), 0))
    return total


@compiled()
def target_levels(
    rates: Floats,
    variances: Floats,
    histories: Floats,
    periods: Ints,
    weights: Floats,
    moqs: Floats,
    targets: Floats,
    by_fill_rate: bool,
    resolution: int,
) -> tuple[Floats, Floats, Floats]:
    """Each item's level, and the availability and the fill rate that it promises.

    `rates` and `variances` are for one period. Stock must cover `periods` + k periods' demand with
    probability `weights[k]`. `histories` has no columns unless the method is empirical.
    """
    items = len(rates)
    levels, availabilities, fill_rates = np.zeros(items), np.zeros(items), np.zeros(items)
    for i in range(items):
        rate, variance, history = rates[i], variances[i], _if_enough(histories[i], targets[i])
        longest = periods[i] + len(weights) - 1
        if len(history):
            reach = _sums(history, longest).max()
        else:
            reach = (
                longest * rate
                + 8 * sqrt(longest * variance)
                + 8 * variance / max(rate, 1e-12)
                + 2 * (variance > 0)
            )
        cdf_cells = resolution if moqs[i] <= 1 else min(resolution, 400)
        if variance > rate * rate:  # Lumpy demand is mostly tail, and its cdf is quick to list.
            cdf_cells *= 8
        unit = max(1.0, float(ceil(reach / cdf_cells)))
        cdf, before = np.zeros(int(reach / unit) + 3), np.zeros(int(reach / unit) + 3)
        for k in range(len(weights)):
            _add_law(cdf, weights[k], periods[i] + k, rate, variance, history, unit)
            _add_law(before, weights[k], periods[i] + k - 1, rate, variance, history, unit)
        # The last period's sales from a position x are the sum below x of the two cdfs' difference.
        sales = np.zeros(len(cdf) + 1)
        for k in range(len(cdf)):
            sales[k + 1] = sales[k] + max(before[k] - cdf[k], 0.0)
        filled = sales / sales[-1] if sales[-1] > 0 else np.ones(1)

        cells, shares, even = max(ceil(moqs[i] / unit - _SLACK), 1), np.ones(1), 0.0
        if cells > 1:
            one_period = np.zeros(len(cdf))
            _add_law(one_period, 1.0, 1, rate, variance, history, unit)
            shares, even = _positions(one_period, cells)
        curve, low, high = filled if by_fill_rate else cdf, -1, len(cdf) + cells
        while high - low > 1:
            middle = (low + high) // 2
            if _averaged(curve, middle, shares, even, cells) >= targets[i] - _SLACK:
                high = middle
            else:
                low = middle
        top_of_cell = high * unit + unit // 2 if high else 0.0
        levels[i] = min(
            top_of_cell, ceil(reach - _SLACK) + max(ceil(moqs[i]) - 1, 0) + by_fill_rate * unit
        )
        availabilities[i] = min(_averaged(cdf, high, shares, even, cells), 1.0)
        fill_rates[i] = min(_averaged(filled, high, shares, even, cells), 1.0)
    return levels, availabilities, fill_rates


@compiled()
def quantiles(
    means: Floats, variances: Floats, histories: Floats, lead_times: Ints, share: float, z: float
) -> Floats:
    """The plain quantile of lead-time demand, quickly, for scoring methods. `z` is the normal's."""
    found, cdf = np.zeros(len(means)), np.zeros(10_001)
    for i in range(len(means)):
        mean, variance = means[i], variances[i]
        if len(_if_enough(histories[i], share)):
            sums = _sums(histories[i], lead_times[i])
            found[i] = _order_statistic(sums, max(ceil(share * len(sums) - _SLACK) - 1, 0))
        elif mean > 1e-12 and (
            (variance < mean and mean >= 1) or (mean > 30 and variance < mean * mean)
        ):
            ninth = variance / (9 * mean * mean)
            found[i] = max(ceil(mean * (1 - ninth + z * sqrt(ninth)) ** 3 - 0.5), 0)
        elif mean > 1e-12:
            unit = max(1.0, (mean + 3 * sqrt(variance)) / 200)
            found[i] = unit * _negative_binomial(cdf, mean / unit, variance / mean / unit, share)
    return found
