"""Exponential smoothing of a level and of a damped trend, in compiled code.

Demand has a row for each item, and NaN where there is no record. An `index` has a row for each item
too, and period t's seasonal index in column t modulo the season.
"""

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.compiled import compiled

_DAMPING = 0.95  # This share of a trend lasts another period.
_SLOPE_PRIOR = 10.0  # So many squared periods keep a slope near 0 until records show one.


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
    """Forecast each horizon's demand from a level and from a line, by origin, item and alpha.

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
                    discount = 1 - alphas[k]
                    aged_twice[k] = discount * (aged_twice[k] + 2 * aged[k] + exposure[k])
                    aged[k] = discount * (aged[k] + exposure[k])
                    exposure[k] = discount * exposure[k] + seasonal
                    aged_total[k] = discount * (aged_total[k] + total[k])
                    total[k] = discount * total[k] + value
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
