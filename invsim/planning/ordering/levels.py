"""The least order-up-to level that meets a target, in compiled code.

Demand with a given mean and variance is negative binomial. Where that cannot be, because it varies
less than a Poisson does, it is a gamma by Wilson and Hilferty's cube root. An empirical share of
the law is the history's own overlapping sums, where they are enough.

Plain loops stand in for numpy's sort, diff and cumsum, which take numba seconds to compile.
"""

from math import ceil, erfc, exp, inf, log1p, sqrt
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled, subroutine

_RENEWAL_CELLS = 1024  # Beyond these, the inventory position is taken to be spread evenly.
_SLACK = 1e-9
_PACK_POINTS = 16
_FARTHEST = 1e18  # A tail is cut off here, so that a count of units fits in an integer.
SERVICE_LEVEL, FILL_RATE, COSTS = range(3)
GOALS = {"service_level": SERVICE_LEVEL, "fill_rate": FILL_RATE, "costs": COSTS}


class DemandDistributions(NamedTuple):
    """Distributions of one period's demand, each for one of the `rows` of `demand`.

    Each is fitted to its rate and variance, but for an empirical share. That share follows the
    first `lengths` periods of its row.
    """

    rates: Floats
    variances: Floats
    demand: Floats
    rows: Ints
    lengths: Ints
    empirical_shares: Floats


class OrderCoverage(NamedTuple):
    """The demand that each row's order must cover, and the sizes in which it can be placed.

    In the period of its arrival, it covers `periods` + k periods with probability `weights[k]`.
    """

    periods: Ints
    weights: Floats
    review_periods: Ints
    minimum_orders: Floats
    packs: Floats


@subroutine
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


@subroutine
def _add_fitted(cdf: Floats, weight: float, mean: float, variance: float) -> None:
    """Add `weight` times the cdf of the distribution that is fitted to a mean and a variance."""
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


@subroutine
def _overlapping_sums(history: Floats, periods: int) -> Floats:
    """Return every sum of `periods` consecutive records, scaled up if the history is too short."""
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


@subroutine
def _least_covering(values: Floats, share: float) -> int:
    """Return the least whole number that `share` of the values, once rounded, do not exceed."""
    low, high = -1, int(min(values.max(), _FARTHEST)) + 1
    while high - low > 1:
        middle, covered = (low + high) // 2, 0
        for value in values:
            covered += value < middle + 0.5
        low, high = (low, middle) if covered >= share * len(values) - _SLACK else (middle, high)
    return high


@subroutine
def _add_law(
    cdf: Floats, weight: float, periods: int, law: tuple[float, float, Floats, float], unit: float
) -> None:
    """Add the cdf of some periods' demand, in cells of `unit`."""
    rate, variance, history, empirical = law
    _add_fitted(cdf, weight * (1 - empirical), periods * rate / unit, periods * variance / unit**2)
    if empirical == 0:
        return
    sums, masses = _overlapping_sums(history, periods), np.zeros(len(cdf))
    for value in sums:
        masses[min(int(value / unit + 0.5), len(cdf) - 1)] += weight * empirical / len(sums)
    total = 0.0
    for k in range(len(cdf)):
        total += masses[k]
        cdf[k] += total


@subroutine
def _position_distribution(one_period: Floats, cells: int) -> tuple[Floats, float]:
    """Return how often the position after ordering is 0, 1, ... cells under the level.

    This is demand's renewal function, up to a minimum order of `cells`. The first shares come as an
    array, and then the one share that each later cell has.
    """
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


@subroutine
def _averaged(curve: Floats, level: int, shares: Floats, even: float, cells: int) -> float:
    """Return the mean, over the position, of a curve that is 0 below cell 0 and 1 past its end."""
    total = 0.0
    for j in range(min(len(shares), level + 1)):
        total += shares[j] * (curve[level - j] if level - j < len(curve) else 1.0)
    low, high = max(level - cells + 1, 0), level - len(shares)
    if high >= low:
        total += even * (curve[low : high + 1].sum() + max(high + 1 - max(low, len(curve)), 0))
    return total


@subroutine
def _history(demand: Floats, row: int, length: int, share: float) -> Floats:
    """Return an empirical law's history, or an empty array where the fitted law must serve.

    A history serves only if it has enough records to show the tail beyond `share`.
    """
    records = 0
    for t in range(length):
        records += not np.isnan(demand[row, t])
    return demand[row, : length if records * (1 - share) >= 1 - _SLACK else 0]


@subroutine
def _share_met(curve: Floats, level: int, position: tuple[Floats, float, int], pack: int) -> float:
    """Return a curve's mean over the position, which rounding up lifts by up to a pack."""
    total, points = 0.0, min(pack, _PACK_POINTS)
    for k in range(points):
        total += _averaged(curve, level + (2 * k + 1) * pack // (2 * points), *position)
    return min(total / points, 1.0)


@compiled()
def target_levels(
    laws: DemandDistributions,
    cover: OrderCoverage,
    targets: Floats,
    goal: int,
    resolution: int,
) -> tuple[Floats, Floats, Floats]:
    """Return each distribution's level, and the availability and fill rate that it promises.

    A service level is met in the last period of a review cycle, which is its worst. Costs and a
    fill rate are over the whole cycle. A random lead time mixes over the orders outstanding.
    """
    count, weights = len(targets), cover.weights
    levels, availabilities, fill_rates = np.zeros(count), np.zeros(count), np.zeros(count)
    for i in range(count):
        rate, variance, row = laws.rates[i], laws.variances[i], laws.rows[i]
        history = _history(laws.demand, row, laws.lengths[i], targets[i])
        review, minimum_order = cover.review_periods[row], cover.minimum_orders[row]
        longest = cover.periods[row] + len(weights) + review - 2
        empirical = laws.empirical_shares[i] if len(history) else 0.0
        law, reach = (rate, variance, history, empirical), 0.0
        if empirical < 1:
            tail = 8 * sqrt(longest * variance) + 8 * variance / max(rate, 1e-12)
            reach = longest * rate + tail + 2 * (variance > 0)
        if empirical > 0:
            reach = max(reach, _overlapping_sums(history, longest).max())
        reach = min(reach, _FARTHEST)
        cdf_cells = resolution if minimum_order <= 1 else min(resolution, 400)
        if variance > rate * rate:  # Lumpy demand is mostly tail, and its cdf is quick to list.
            cdf_cells *= 8
        unit = max(1.0, float(ceil(reach / cdf_cells)))
        size = int(reach / unit) + 3
        before, cdf, last = np.zeros(size), np.zeros(size), np.zeros(size)
        for k in range(len(weights)):
            periods = cover.periods[row] + k
            _add_law(before, weights[k], periods - 1, law, unit)
            _add_law(last, weights[k], periods + review - 1, law, unit)
            for later in range(review - 1):
                _add_law(cdf, weights[k], periods + later, law, unit)
        # A cycle's sales from a position x are the sum below x of the two cdfs' difference.
        sales = np.zeros(size + 1)
        for k in range(size):
            cdf[k] = (cdf[k] + last[k]) / review
            sales[k + 1] = sales[k] + max(before[k] - last[k], 0.0)
        filled = sales / sales[-1] if sales[-1] > 0 else np.ones(1)

        cells, shares, even = max(ceil(minimum_order / unit - _SLACK), 1), np.ones(1), 0.0
        if cells > 1:
            one_cycle = np.zeros(size)
            _add_law(one_cycle, 1.0, review, law, unit)
            shares, even = _position_distribution(one_cycle, cells)
        curve = filled if goal == FILL_RATE else last if goal == SERVICE_LEVEL else cdf
        low, high = -1, size + cells
        while high - low > 1:
            middle = (low + high) // 2
            if _averaged(curve, middle, shares, even, cells) >= targets[i] - _SLACK:
                high = middle
            else:
                low = middle
        top_of_cell = high * unit + unit // 2 if high else 0.0
        highest = ceil(reach - _SLACK) + max(ceil(minimum_order) - 1, 0)
        levels[i] = min(top_of_cell, highest + (unit if goal == FILL_RATE else 0.0))
        pack = max(int(cover.packs[row] / unit), 1) if high else 1
        availabilities[i] = _share_met(cdf, high, (shares, even, cells), pack)
        fill_rates[i] = _share_met(filled, high, (shares, even, cells), pack)
    return levels, availabilities, fill_rates


@compiled()
def quantiles(laws: DemandDistributions, horizons: Ints, shares: Floats, normals: Floats) -> Floats:
    """Return quick quantiles of unmixed laws, for scoring. `normals` are the normal's."""
    found, cdf = np.zeros(len(shares)), np.zeros(10_001)
    for i in range(len(shares)):
        mean, variance = horizons[i] * laws.rates[i], horizons[i] * laws.variances[i]
        share, history = shares[i], _history(laws.demand, laws.rows[i], laws.lengths[i], shares[i])
        if len(history):
            found[i] = _least_covering(_overlapping_sums(history, horizons[i]), share)
        elif _is_like_gamma(mean, variance):
            found[i] = _gamma_quantile(mean, variance, normals[i])
        elif mean > 1e-12:
            unit = max(1.0, (mean + 3 * sqrt(variance)) / 200)
            found[i] = unit * _negative_binomial(cdf, mean / unit, variance / mean / unit, share)
    return found


@subroutine
def _is_like_gamma(mean: float, variance: float) -> bool:
    return (variance < mean and mean >= 1) or (mean > 30 and variance < mean * mean)


@subroutine
def _gamma_quantile(mean: float, variance: float, normal: float) -> float:
    """Return the quantile of a gamma at which the standard normal has the quantile `normal`.

    A negative binomial is less skewed than a gamma, so it takes a gamma that starts below 0.
    """
    span = mean / (1 - mean / (2 * variance)) if variance >= mean else mean
    ninth = variance / (9 * span * span)
    above_mean = span * ((1 - ninth + normal * sqrt(ninth)) ** 3 - 1)
    return max(np.ceil(mean + above_mean - 0.5), 0.0)


@compiled()
def stratified_sample(moments: Floats, history: Floats, normals: Floats) -> Floats:
    """Return one period's demand at the evenly spaced probabilities whose `normals` are given.

    `moments` has a mean, a variance, and the share of the sample to take from the history instead.
    """
    mean, variance, count = moments[0], moments[1], len(normals)
    one: Any = np.int64(1)  # For a literal 1, numba would compile the callee a second time.
    sample, records = np.zeros(count), _overlapping_sums(history, one)
    if _is_like_gamma(mean, variance):
        for k in range(count):
            sample[k] = _gamma_quantile(mean, variance, normals[k])
    elif mean > 1e-12:
        unit, cdf, cell = max(1.0, (mean + 3 * sqrt(variance)) / 200), np.empty(10_001), 0
        last = _negative_binomial(cdf, mean / unit, variance / mean / unit, 1 - 0.5 / count)
        for k in range(count):
            while cell < last and cdf[cell] * count < k + 0.5:
                cell += 1
            sample[k] = unit * cell
    empirical = int(moments[2] * count) if len(records) else 0
    for k in range(empirical):
        sample[(2 * k + 1) * count // (2 * empirical)] = records[k * len(records) // empirical]
    return sample
