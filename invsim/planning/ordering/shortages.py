"""A fill rate hangs on the far tail, which a fitted law can understate. Measure by how much."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.demand_classes import GROUPS
from invsim.planning.forecasting.learning import PendingForecasts
from invsim.planning.forecasting.rolling_origin import OriginForecast
from invsim.planning.ordering import levels
from invsim.planning.ordering.blending import Blend
from invsim.planning.ordering.terms import Terms

_MOST_UNDERSTATED = 20.0
_HIGHEST = 2.0  # A group's shortages raise no level past so many times its item's largest demand.


class _Promise(NamedTuple):
    groups: Ints
    level: Floats
    shortage: Floats


class Shortages:
    """Each group's shortages against those promised, on the items of a `sample`."""

    def __init__(self, terms: Terms, sample: Ints, memory: int) -> None:
        # Large shortages are rare, so they need a long record.
        self._sample, self._terms, self._discount = sample, terms.of(sample), 1 - 1 / (3 * memory)
        self._pending = PendingForecasts[_Promise](self._terms.horizons)
        self._allowed = (1 - terms.targets) * terms.review_periods / terms.horizons
        self._totals, self._demands = np.zeros((GROUPS, 3)), np.zeros(len(terms.targets))
        self._demands_for_tail = 1 / (1 - terms.targets)

    def understatement(self, step: OriginForecast, blend: Blend) -> Floats:
        """Return each item's shortage over its promise, as far as chance does not explain it."""
        if self._terms.goal != "fill_rate":
            return np.ones(len(step.groups))
        self._learn(step)
        self._demands += step.demand[:, step.origin - 1] > 0
        promised, short, squares = self._totals.T
        excess = np.maximum(short - promised, 0)
        trusted = excess**2 / np.maximum(excess**2 + 4 * squares, 1e-300)
        by_group = np.minimum(1 + trusted * excess / np.maximum(promised, 1e-9), _MOST_UNDERSTATED)
        ratios = np.clip(self._at_highest_level(step, blend), 1, by_group[step.groups])
        self._promise(step, blend, ratios[self._sample])
        return ratios

    def _at_highest_level(self, step: OriginForecast, blend: Blend) -> Floats:
        """Return the shortage that the target allows, over a gamma's at the highest level."""
        # Too few demands have not shown the tail. In the heaviest one that has a variance, the
        # largest demand grows as the root of their number.
        unseen = np.maximum(self._demands_for_tail / np.maximum(self._demands, 1), 1)
        level = _HIGHEST * step.largest * np.sqrt(unseen)
        scale = (blend.variance + 1e-9) / (blend.mean + 1e-9)
        shape = (blend.mean + 1e-9) / scale
        short = blend.mean * gammaincc(shape + 1, level / scale)
        short -= level * gammaincc(shape, level / scale)
        return self._allowed * blend.mean / np.maximum(short, 1e-12)

    def _promise(self, step: OriginForecast, blend: Blend, ratios: Floats) -> None:
        """Set the levels that meet the target with a fixed lead time and orders of any size."""
        sample, horizons, zeros = self._sample, self._terms.horizons, np.zeros(len(ratios))
        moments = (blend.mean[sample] / horizons, blend.variance[sample] / horizons)
        history = (np.full(len(sample), step.origin), blend.empirical_share[sample])
        laws = levels.DemandDistributions(
            *moments, step.demand[sample], np.arange(len(sample)), *history
        )
        cover = levels.OrderCoverage(horizons, np.ones(1), np.ones_like(horizons), zeros, zeros)
        targets = 1 - (1 - self._terms.targets) / ratios
        level, _, filled = levels.target_levels(laws, cover, targets, levels.FILL_RATE, 256)
        promise = _Promise(step.groups[sample], level, laws.rates * (1 - filled))
        self._pending.add(step.origin, promise)

    def _learn(self, step: OriginForecast) -> None:
        rows, promise = self._pending.due(step.origin, ~np.isnan(step.actual[self._sample]))
        if promise is not None:
            items, judged = self._sample[rows], promise.groups > 0
            latest = step.demand[items, step.origin - 1]
            short = np.clip(step.actual[items] - promise.level, 0, latest)
            outcomes = np.column_stack([promise.shortage, short, short**2])
            self._totals *= self._discount
            np.add.at(self._totals, promise.groups[judged], outcomes[judged])
