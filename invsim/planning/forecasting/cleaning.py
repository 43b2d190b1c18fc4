"""What a forecast should not learn from: the zeros before a launch, and a lone outlier."""

from math import log

import numpy as np
from scipy.special import gammaln

from invsim.core.arrays import Bools, Floats, Ints

_LAUNCH_CHANCE = 0.002  # that an item's demands would all come so late, had it always been sold
_COMMON_PEAK = 0.1  # A period that stands out for this share of the items, and for three, is real.


def launches(demand: Floats) -> Ints:
    """The period of each item's first demand if the zeros before it are too many, and else 0."""
    recorded, sold = ~np.isnan(demand), demand > 0
    first, demands, records = sold.argmax(axis=1), sold.sum(axis=1), recorded.sum(axis=1)
    since = (recorded & (np.arange(demand.shape[1]) >= first[:, None])).sum(axis=1)
    log_chance = gammaln(since + 1) - gammaln(since - demands + 1)
    log_chance -= gammaln(records + 1) - gammaln(records - demands + 1)
    return np.where(log_chance < log(_LAUNCH_CHANCE), first, 0)


class Cleaner:
    """Cleans the history as it would have been cleaned at any origin."""

    def __init__(self, demand: Floats) -> None:
        from invsim.planning.forecasting.filters import outliers, surprise_of_zeros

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
        """The periods after the origin are kept, for the origins that follow it to read."""
        demand = self._demand.copy()
        demand[self._places] = np.where(
            origin < self._counts_from, self._ordinary, demand[self._places]
        )
        demand[np.arange(demand.shape[1]) < self.launches(origin)[:, None]] = np.nan
        return demand
