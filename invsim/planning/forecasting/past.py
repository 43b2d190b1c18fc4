"""Items' demand up to a forecast's origin, and the kinds that they fall into."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints

KINDS = ("no demand yet", "very rare", "rare", "occasional", "intermittent", "regular")
_SHARES = (0.1, 0.25, 0.5, 1 / 1.32)  # of periods with demand; the last is Syntetos and Boylan's
_MARGIN = 1.06  # the ratio by which a share must pass one of those, for an item to change its kind
# Items learn from the others in their group. That is their kind, unless they usually sell and have
# stopped: for a while, or for long. These are the surprises at which those two groups begin.
_STOPPED = (4.0, 15.0)
GROUPS = len(KINDS) + len(_STOPPED)


def memory_of(season: int | None) -> int:
    """The periods that count as recent: two years of months, a year of weeks, 13 weeks of days."""
    return 91 if season == 7 else max(24, season or 0)


def groups_of(kinds: Ints, surprise: Floats) -> Ints:
    stopped = np.digitize(surprise, _STOPPED)
    return np.where((stopped > 0) & (kinds > 0), len(KINDS) - 1 + stopped, kinds)


def kinds_of(shares: Floats, has_demand: Bools, before: Ints) -> Ints:
    """Each item's place in KINDS, by the share of recent periods in which it had demand.

    An item near a boundary keeps its kind from `before`, or it would cross with every demand.
    """
    lowest, highest = (
        1 + np.digitize(shares * margin, _SHARES) for margin in (1 / _MARGIN, _MARGIN)
    )
    return np.where(has_demand, np.clip(before, lowest, highest), 0)


@dataclass(frozen=True, eq=False)
class Past:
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

    @cached_property
    def has_zeros(self) -> Bools:
        return (self.demand == 0).any(axis=1)

    @cached_property
    def correlation(self) -> Floats:
        """At lag 1, which is Yule and Walker's estimate of an AR(1) or INAR(1) coefficient."""
        squares = np.maximum((self._centred**2).sum(axis=1), 1e-300)
        return (self._centred[:, 1:] * self._centred[:, :-1]).sum(axis=1) / squares
