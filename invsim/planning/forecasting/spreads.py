"""A forecast's variance, fitted to the errors that were really made over whole horizons.

So it includes a drifting level, correlation and the error of the forecast itself. An item's own
errors are few, so a regression across its group says how far to trust them, beside the size of the
forecast and the disagreement among its members.
"""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.learning import Regression
from invsim.planning.forecasting.past import Past

_POWER = 1.5  # Variance grows as the mean to this power: 1 for counts, and 2 for bulk.
_SMALL = 0.1  # units, added to a mean so that one near 0 does not make every ratio huge
_SHORT_MEMORY, _LONG_MEMORIES = 4, 3  # periods; and multiples of what counts as recent
_LARGEST_ERROR = 36.0  # times its variance, beyond which a squared error counts for no more
_PRIOR_COUNTS_AS, _LEAST_PULL = 10.0, 0.01


class Signs(NamedTuple):
    """Each of these is a guess at the variance."""

    as_counts: Floats | float = 0.0
    as_bulk: Floats | float = 0.0
    latest_errors: Floats | float = 0.0
    earlier_errors: Floats | float = 0.0
    disagreement: Floats | float = 0.0
    if_independent: Floats | float = 0.0


_PRIOR = np.array(Signs(latest_errors=0.3, earlier_errors=0.7))


def independent_variance(recent: Past, horizons: Ints) -> Floats:
    """Of a horizon's demand about an estimated mean, if periods were independent and alike."""
    return horizons * recent.variance * _with_unknown_mean(recent, horizons)


def _with_unknown_mean(recent: Past, horizons: Ints) -> Floats:
    """What the error of an estimated mean multiplies a variance by."""
    return 1 + horizons / np.maximum(recent.records, 1)


class Spread:
    def __init__(self, horizons: Ints, memory: int) -> None:
        self._horizons = horizons
        self._kept = 1 - 1 / np.array([[_SHORT_MEMORY], [_LONG_MEMORIES * memory]])
        self._squares, self._sizes = np.zeros((2, 2, len(horizons)))
        self._count = np.zeros(len(horizons))
        self._regression = Regression(_PRIOR, memory)

    def forget(self, rows: Ints) -> None:
        self._squares[:, rows] = self._sizes[:, rows] = self._count[rows] = 0.0

    def learn(
        self,
        rows: Ints,
        groups: Ints,
        signs: Floats,
        mean: Floats,
        actual: Floats,
        usual: Floats,
        worth: Floats,
    ) -> None:
        error = np.abs(actual - mean)
        weight = (mean + 0.1 * error + _SMALL) ** (-_POWER / 2)
        self._squares[:, rows] = self._kept * self._squares[:, rows] + weight * error**2
        self._sizes[:, rows] = (
            self._kept * self._sizes[:, rows] + weight * (mean + _SMALL) ** _POWER
        )
        self._count[rows] += worth
        squares = np.minimum(error**2, _LARGEST_ERROR * (usual + 1))
        self._regression.add(groups, signs / usual[:, None], squares / usual, worth)

    def refit(self) -> None:
        observations = np.maximum(self._regression.observations, 1)
        self._regression.fit(_PRIOR_COUNTS_AS / observations + _LEAST_PULL)

    def signs(self, recent: Past, mean: Floats, disagreement: Floats) -> Floats:
        growth = ((mean + _SMALL) / (self._horizons * recent.mean + _SMALL)) ** _POWER
        independent = independent_variance(recent, self._horizons) * growth
        from_errors = self._squares / np.maximum(self._sizes, 1e-9) * (mean + _SMALL) ** _POWER
        untried = 4 / (4 + self._count**2)  # The first few errors say little.
        latest, earlier = untried * independent + (1 - untried) * from_errors
        # These two fade out for an item that is forecast without error.
        counts, bulk = (x * np.sqrt(earlier / (earlier + x + 1e-9)) for x in (mean, mean**2))
        counts = np.minimum(2 * counts, mean) * _with_unknown_mean(recent, self._horizons)
        return np.column_stack(Signs(counts, bulk, latest, earlier, disagreement, independent))

    def variance(self, groups: Ints, signs: Floats) -> Floats:
        return np.einsum("ik,ik->i", self._regression.weights[groups], signs)
