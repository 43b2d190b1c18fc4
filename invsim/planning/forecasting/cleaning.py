"""Find what a forecast should not learn from: launches, runs of zeros and lone outliers."""

from math import log, sqrt

import numpy as np
from scipy.special import gammaln

from invsim.core.arrays import Bools, Floats, Ints

_LAUNCH_CHANCE = 0.002  # An item was launched if chance puts its demands so late less often.
_COMMON_PEAK = 0.1  # A period that stands out for this share of the items, and for three, is real.
_DISCOUNT = 0.97  # This share of the evidence on how often an item sells lasts another period.
STALLED = 5.0  # A run of zeros is unlike its item if its chance is under exp(-STALLED).
_OPENING, _FEWEST_DEMANDS = 12, 8  # These periods, with so many demands, show what is usual.
_OUTLIER_RATIO, _OUTLIER_SPREADS = 3.0, 5.0


def launches(demand: Floats) -> Ints:
    """Return the period of each item's first demand if too many zeros precede it, and else 0."""
    recorded, sold = ~np.isnan(demand), demand > 0
    first, demands, records = sold.argmax(axis=1), sold.sum(axis=1), recorded.sum(axis=1)
    since = (recorded & (np.arange(demand.shape[1]) >= first[:, None])).sum(axis=1)
    log_chance = gammaln(since + 1) - gammaln(since - demands + 1)
    log_chance -= gammaln(records + 1) - gammaln(records - demands + 1)
    return np.where(log_chance < log(_LAUNCH_CHANCE), first, 0)


def surprise_of_zeros(demand: Floats) -> Floats:
    """Return minus the log of the chance of each run of zeros, given how often its item sold."""
    surprise = np.zeros(demand.shape)
    counts, at_last_demand = np.zeros((2, 2, len(demand)))  # The rows are periods sold and seen.
    per_zero, so_far = np.zeros((2, len(demand)))
    for t, values in enumerate(demand.T):
        sells, idle = values > 0, (values == 0) & (counts[0] > 0)
        # A run that is unlike its item says nothing of how often the item sells.
        counts = np.where(sells & (so_far > STALLED), at_last_demand, counts)
        counts = np.where(sells | idle, _DISCOUNT * counts + [sells, sells | idle], counts)
        at_last_demand = np.where(sells, counts, at_last_demand)
        per_zero = np.where(sells, -np.log1p(-counts[0] / (counts[1] + 2)), per_zero)
        surprise[:, t] = so_far = np.where(sells, 0.0, so_far + idle * per_zero)
    return surprise


def outliers(demand: Floats) -> tuple[Floats, Ints]:
    """Return two arrays that are 0 except at a lone demand of over three times any earlier one.

    The first has the largest ordinary demand, to which it is cut. The second has the origin from
    which it counts after all, because its like has come again. An item that sells in under half of
    its periods has no outliers, since large demands are its nature.
    """
    ordinary, counts_from = np.zeros(demand.shape), np.zeros(demand.shape, np.int64)
    # The first periods have no past, so they are judged by each other, with the highest cut.
    opening = np.pad(np.nan_to_num(demand[:, :_OPENING]), ((0, 0), (1, 0)))
    largest, highest = np.sort(opening, axis=1)[:, -2:].T
    total, demands = opening.sum(axis=1) + largest - highest, (opening > 0).sum(axis=1)
    records, latest = (~np.isnan(demand[:, :_OPENING])).sum(axis=1), np.full(len(demand), -1)
    for t in range(demand.shape[1]):
        values, regular = demand[:, t].copy(), demands >= np.maximum(_FEWEST_DEMANDS, records / 2)
        for i in np.flatnonzero(regular & (values > _OUTLIER_RATIO * largest)):
            value, mean = values[i], total[i] / demands[i]
            if latest[i] >= 0 and max(value / highest[i], highest[i] / value) <= _OUTLIER_RATIO:
                counts_from[i, latest[i]], latest[i] = t + 1, -1
            elif value - largest[i] > _OUTLIER_SPREADS * (largest[i] - mean + sqrt(mean)):
                ordinary[i, t], counts_from[i, t] = largest[i], demand.shape[1] + 1
                latest[i], highest[i], values[i] = t, value, largest[i]
        largest = np.fmax(largest, values)
        if t >= _OPENING:
            total += np.fmax(values, 0)
            demands += values > 0
            records += ~np.isnan(values)
    return ordinary, counts_from


class Cleaner:
    """A history that can be cleaned as it would have been at any origin."""

    def __init__(self, demand: Floats) -> None:
        self._demand = demand
        self.surprise = surprise_of_zeros(demand)
        ordinary, counts_from = outliers(demand)
        common = (ordinary > 0).sum(axis=0) >= max(3, _COMMON_PEAK * len(demand))
        self._places = np.nonzero((ordinary > 0) & ~common)
        self._ordinary, self._counts_from = ordinary[self._places], counts_from[self._places]

    def launches(self, origin: int) -> Ints:
        return launches(self._demand[:, :origin])

    def outliers(self, origin: int) -> Bools:
        marked = np.zeros(self._demand.shape, dtype=bool)
        marked[self._places] = origin < self._counts_from
        return marked

    def cleaned(self, origin: int) -> Floats:
        """Return the demand as cleaned at an origin. Later periods stay, for later origins."""
        demand = self._demand.copy()
        demand[self._places] = np.where(
            origin < self._counts_from, self._ordinary, demand[self._places]
        )
        demand[np.arange(demand.shape[1]) < self.launches(origin)[:, None]] = np.nan
        return demand
