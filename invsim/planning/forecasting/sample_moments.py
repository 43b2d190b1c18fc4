"""The sample moments of each item's demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints, quotient


@dataclass(frozen=True, eq=False)
class SampleMoments:
    demand: Floats

    @cached_property
    def records(self) -> Ints:
        return (~np.isnan(self.demand)).sum(axis=1)

    @cached_property
    def mean(self) -> Floats:
        return np.nansum(self.demand, axis=1) / np.maximum(self.records, 1)

    @cached_property
    def _centred(self) -> Floats:
        return np.where(np.isnan(self.demand), 0.0, self.demand - self.mean[:, None])

    @cached_property
    def variance(self) -> Floats:
        return (self._centred**2).sum(axis=1) / np.maximum(self.records - 1, 1)

    def selling(self, memory: int) -> Floats:
        """Return the share of records with demand, in which older ones weigh less."""
        weights = (1 - 1 / memory) ** np.arange(self.demand.shape[1])[::-1]
        return quotient((self.demand > 0) @ weights, (self.demand >= 0) @ weights, 0.0)

    def discounted(self, memories: Floats, horizons: Ints) -> tuple[Floats, Floats]:
        """Return a horizon's mean and variance by item and memory, if periods were i.i.d.

        Older records weigh exponentially less. The variance includes the error of the mean.
        """
        weights = (1 - 1 / memories) ** np.arange(self.demand.shape[1])[::-1, None]
        recorded = (~np.isnan(self.demand)).astype(float)
        total = np.maximum(recorded @ weights, 1e-150)
        records = np.maximum(total**2 / np.maximum(recorded @ weights**2, 1e-300), 1.5)
        shift = self._centred @ weights / total
        variance = np.maximum(self._centred**2 @ weights / total - shift**2, 0)
        periods = horizons[:, None]
        means = periods * np.maximum(self.mean[:, None] + shift, 0)
        return means, periods * variance * (records + periods) / (records - 1)

    @cached_property
    def has_zeros(self) -> Bools:
        return (self.demand == 0).any(axis=1)

    @cached_property
    def correlation(self) -> Floats:
        """The correlation at lag 1, which is Yule and Walker's AR(1) or INAR(1) coefficient."""
        squares = np.maximum((self._centred**2).sum(axis=1), 1e-300)
        return (self._centred[:, 1:] * self._centred[:, :-1]).sum(axis=1) / squares
