"""Compiled passes over demand histories: a row for each item, and NaN where there is no record.

An `index` has a row for each item too, and period t's seasonal index in column t modulo the season.
"""

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled

_PRIOR_LEAD_TIMES = 2.0  # the weight of the plain variance, beside the forecast errors seen


@compiled()
def smoothed_rates(demand: Floats, index: Floats, alpha: float) -> Floats:
    """The seasonally adjusted mean after each period, with weights that decay by alpha."""
    rates, season = np.zeros(demand.shape), index.shape[1]
    for i in range(len(demand)):
        total = exposure = rate = 0.0
        phase = 0
        for t in range(demand.shape[1]):
            if not np.isnan(demand[i, t]):
                total = (1 - alpha) * total + demand[i, t]
                exposure = (1 - alpha) * exposure + index[i, phase]
                rate = total / exposure
            rates[i, t] = rate
            phase = phase + 1 if phase + 1 < season else 0
    return rates


@compiled()
def lead_time_moments(
    demand: Floats, rates: Floats, index: Floats, lead_times: Ints, forgetting: float
) -> tuple[Floats, Floats]:
    """The mean and variance of the next lead time's demand.

    The variance is that of the same forecast's past errors over whole lead times, so it includes a
    drifting level and correlation. It scales as the mean to the power 1.5: between counts, whose
    variance grows as the mean, and bulk, whose sd does.
    """
    items, count = demand.shape
    means, variances, season = np.zeros(items), np.zeros(items), index.shape[1]
    for i in range(items):
        lead_time = lead_times[i]
        exposure = 0.0  # the index summed over the lead time that follows period t
        for k in range(lead_time):
            exposure += index[i, k % season]
        actual = 0.0  # and its demand, which counts if no record in it is missing
        missing = 0
        for k in range(min(lead_time, count)):
            missing += np.isnan(demand[i, k])
            actual += 0.0 if np.isnan(demand[i, k]) else demand[i, k]
        squares = scales = weight = seen = total = total_squares = mean = 0.0
        leaving, entering = 0, lead_time % season
        for t in range(count):
            exposure += index[i, entering] - index[i, leaving]
            leaving = leaving + 1 if leaving + 1 < season else 0
            entering = entering + 1 if entering + 1 < season else 0
            value = demand[i, t]
            if np.isnan(value):
                missing -= 1
            else:
                actual -= value
                seen, total, total_squares = seen + 1, total + value, total_squares + value * value
            mean = rates[i, t] * exposure
            if t + lead_time < count:
                missing += np.isnan(demand[i, t + lead_time])
                actual += 0.0 if np.isnan(demand[i, t + lead_time]) else demand[i, t + lead_time]
                if not missing and seen > 2:
                    squares = (1 - forgetting) * squares + (actual - mean) ** 2
                    scales = (1 - forgetting) * scales + mean * np.sqrt(mean)
                    weight = (1 - forgetting) * weight + 1
        if mean <= 0:
            continue
        spread = max(total_squares - total * total / seen, 0.0) / max(seen - 1, 1.0)
        # This would be the variance if demands were independent, about an estimated mean.
        plain = lead_time * spread * (1 + lead_time / seen)
        scale = mean * np.sqrt(mean)
        from_errors = squares * scale / (scales + scale) * (weight + 1) / max(weight, 1.0)
        lead_times_seen = weight / lead_time
        prior = _PRIOR_LEAD_TIMES if lead_times_seen < 2 * _PRIOR_LEAD_TIMES else 0.0
        means[i] = mean
        variances[i] = (lead_times_seen * from_errors + prior * plain) / (lead_times_seen + prior)
    return means, variances
