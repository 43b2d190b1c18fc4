"""Compiled passes over demand histories: a row for each item, and NaN where there is no record.

An `index` has a row for each item too, and period t's seasonal index in column t modulo the season.
"""

from math import log1p, sqrt

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.compiled import compiled

_DAMPING = 0.95  # the share of a trend that lasts another period
_SLOPE_PRIOR = 10.0  # in squared periods. It keeps a slope near 0 until several records show one.
_SHARE_KEPT = 0.97  # of the evidence on how often an item sells, from one period to the next
STALLED = 5.0  # A run of zeros is unlike its item if its chance is under exp(-STALLED).
_OPENING, _FEWEST_DEMANDS = 12, 8  # periods, and demands among them, that show what is usual
_OUTLIER_RATIO, _OUTLIER_SPREADS = 3.0, 5.0


@compiled(reorder=True)
def discounted_fits(
    demand: Floats,
    index: Floats,
    alphas: Floats,
    horizons: Ints,
    stalled: Bools,
    first: int,
    end: int,
) -> tuple[Floats, Floats]:
    """Demand over each item's horizon, from a level and from a damped line, by origin and alpha.

    Both are Brown's discounted least squares, on seasonally adjusted demand. The level is
    exponential smoothing that needs no opening value. A run of zeros is forgotten once it is marked
    as `stalled`, which may have no columns.
    """
    season, shape = index.shape[1], (end - first, len(demand), len(alphas))
    by_level, by_line = np.zeros(shape), np.zeros(shape)
    for i in range(len(demand)):
        # These are discounted sums of the index and of demand, times powers of a record's age.
        sums = np.zeros((5, len(alphas)))
        exposure, aged, aged_twice, total, aged_total = sums[0], sums[1], sums[2], sums[3], sums[4]
        at_last_demand = np.zeros((5, len(alphas)))
        for t in range(end - 1):
            value, seasonal = demand[i, t], index[i, t % season]
            if not np.isnan(value):
                for k in range(len(alphas)):
                    kept = 1 - alphas[k]
                    aged_twice[k] = kept * (aged_twice[k] + 2 * aged[k] + exposure[k])
                    aged[k] = kept * (aged[k] + exposure[k])
                    exposure[k] = kept * exposure[k] + seasonal
                    aged_total[k] = kept * (aged_total[k] + total[k])
                    total[k] = kept * total[k] + value
                if stalled.shape[1] and (value > 0 or stalled[i, t]):
                    source, copy = (sums, at_last_demand) if value > 0 else (at_last_demand, sums)
                    for row in range(5):
                        for k in range(len(alphas)):
                            copy[row, k] = source[row, k]
            if t + 1 < first or exposure[0] == 0:
                continue
            ahead = rising = rise = 0.0
            for period in range(t + 1, t + 1 + horizons[i]):
                rise = _DAMPING * (rise + 1)
                ahead += index[i, period % season]
                rising += rise * index[i, period % season]
            for k in range(len(alphas)):
                level, age = total[k] / exposure[k], aged[k] / exposure[k]
                slope = age * total[k] - aged_total[k]
                slope /= aged_twice[k] - age * aged[k] + _SLOPE_PRIOR
                by_level[t + 1 - first, i, k] = level * ahead
                by_line[t + 1 - first, i, k] = max(
                    (level + slope * age) * ahead + slope * rising, 0
                )
    return by_level, by_line


@compiled()
def surprise_of_zeros(demand: Floats) -> Floats:
    """Minus the log of the chance of the run of zeros so far, given how often the item sold."""
    surprise = np.zeros(demand.shape)
    for i in range(len(demand)):
        sold = seen = sold_before = seen_before = each = so_far = 0.0
        for t in range(demand.shape[1]):
            if demand[i, t] > 0:
                if so_far > STALLED:  # Such a run says nothing of how often the item sells.
                    sold, seen = sold_before, seen_before
                sold, seen = _SHARE_KEPT * sold + 1, _SHARE_KEPT * seen + 1
                sold_before, seen_before = sold, seen
                each, so_far = -log1p(-sold / (seen + 2)), 0.0
            elif demand[i, t] == 0 and sold > 0:
                sold, seen = _SHARE_KEPT * sold, _SHARE_KEPT * seen + 1
                so_far += each
            surprise[i, t] = so_far
    return surprise


@compiled()
def outliers(demand: Floats) -> tuple[Floats, Ints]:
    """For each lone, huge demand: the largest ordinary one, and the origin from which it counts
    after all, because its like has come again. Both are 0 elsewhere.

    An item that sells in under half of its periods has none, since large demands are its nature.
    """
    items, count = demand.shape
    ordinary, counts_from = np.zeros((items, count)), np.zeros((items, count), np.int64)
    for i in range(items):
        # The first periods have no past, so they are judged by each other.
        largest = highest = total = demands = records = 0.0
        for t in range(min(_OPENING, count)):
            records += not np.isnan(demand[i, t])
            if demand[i, t] > 0:
                largest = max(largest, min(highest, demand[i, t]))
                highest, total = max(highest, demand[i, t]), total + demand[i, t]
                demands += 1
        total, latest = total + largest - highest, -1
        for t in range(count):
            value = demand[i, t]
            if value > _OUTLIER_RATIO * largest and demands >= max(_FEWEST_DEMANDS, records / 2):
                mean = total / demands
                lone = latest < 0 or max(value / highest, highest / value) > _OUTLIER_RATIO
                if lone and value - largest > _OUTLIER_SPREADS * (largest - mean + sqrt(mean)):
                    ordinary[i, t], counts_from[i, t] = largest, count + 1
                    latest, highest, value = t, value, largest
                elif not lone:
                    counts_from[i, latest], latest = t + 1, -1
            if value > 0:
                largest = max(largest, value)
            if t >= _OPENING and not np.isnan(value):
                total, demands, records = total + value, demands + (value > 0), records + 1
    return ordinary, counts_from
