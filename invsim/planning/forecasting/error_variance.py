"""A forecast's variance, fitted to the errors that were really made over whole horizons.

It therefore includes a drifting level, correlation and the error of the forecast itself. An item's
own errors are few, so a regression across its group says how far to trust them, beside the size of
the forecast and the disagreement among its members.
"""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.learning import Outcomes, Regression

_POWER = 1.5  # Variance grows as the mean to this power: 1 for counts, and 2 for bulk.
_SMALL = 0.1  # This is added to a mean, so that one near 0 does not make every ratio huge.
_SHORT_MEMORY = 4  # The latest errors are remembered for so many periods.
_LONG_MEMORIES = 3  # Earlier errors are remembered for so many times what counts as recent.
_LARGEST_ERROR = 36.0  # A squared error counts as at most so many times its variance.
_PRIOR_COUNTS_AS, _LEAST_SHRINKAGE = 10.0, 0.01


class VariancePredictors(NamedTuple):
    """The terms of the regression, each of which is a guess at the variance."""

    as_counts: Floats | float = 0.0
    as_bulk: Floats | float = 0.0
    latest_errors: Floats | float = 0.0
    earlier_errors: Floats | float = 0.0
    disagreement: Floats | float = 0.0
    if_independent: Floats | float = 0.0


_PRIOR = np.array(VariancePredictors(latest_errors=0.3, earlier_errors=0.7))


class ErrorVariance:
    def __init__(self, items: int, memory: int) -> None:
        self._discount = 1 - 1 / np.array([[_SHORT_MEMORY], [_LONG_MEMORIES * memory]])
        self._squares, self._sizes = np.zeros((2, 2, items))
        self._count = np.zeros(items)
        self._regression = Regression(_PRIOR, memory)

    def learn(self, predictors: Floats, mean: Floats, outcomes: Outcomes) -> None:
        rows, groups, actual, expected_square, effective_weight = outcomes
        error = np.abs(actual - mean)
        weight = (mean + 0.1 * error + _SMALL) ** (-_POWER / 2)
        self._squares[:, rows] = self._discount * self._squares[:, rows] + weight * error**2
        self._sizes[:, rows] = (
            self._discount * self._sizes[:, rows] + weight * (mean + _SMALL) ** _POWER
        )
        self._count[rows] += effective_weight
        squares = np.minimum(error**2, _LARGEST_ERROR * (expected_square + 1))
        scaled = predictors / expected_square[:, None]
        self._regression.add(groups, scaled, squares / expected_square, effective_weight)

    def refit(self) -> None:
        observations = np.maximum(self._regression.observations, 1)
        self._regression.fit(_PRIOR_COUNTS_AS / observations + _LEAST_SHRINKAGE)

    def predictors(
        self, plain_mean: Floats, plain_variance: Floats, mean: Floats, disagreement: Floats
    ) -> Floats:
        independent = plain_variance * ((mean + _SMALL) / (plain_mean + _SMALL)) ** _POWER
        from_errors = self._squares / np.maximum(self._sizes, 1e-9) * (mean + _SMALL) ** _POWER
        untried = 4 / (4 + self._count**2)  # The first few errors say little.
        latest, earlier = untried * independent + (1 - untried) * from_errors
        # These two fade out for an item that is forecast without error.
        counts, bulk = (x * np.sqrt(earlier / (earlier + x + 1e-9)) for x in (mean, mean**2))
        counts = np.minimum(2 * counts, mean)
        return np.column_stack(
            VariancePredictors(counts, bulk, latest, earlier, disagreement, independent)
        )

    def variance(self, groups: Ints, predictors: Floats) -> Floats:
        return np.einsum("ik,ik->i", self._regression.weights[groups], predictors)
