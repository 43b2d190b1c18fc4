"""Tools for learning from past errors: forecasts that wait for their demand, and regressions."""

from collections.abc import Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from scipy.optimize import nnls

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.demand_classes import GROUPS

_MOST_PENDING = 16  # An item with a longer horizon than this is judged at only some origins.
Record = TypeVar("Record", bound=tuple[Any, ...])


class PendingForecasts(Generic[Record]):
    """Forecasts that are held until their horizon has passed, so that nothing is learnt early.

    A record is a named tuple of arrays, each with a row for every item.
    """

    def __init__(self, horizons: Ints) -> None:
        self._horizons = horizons
        self._strides = -(-horizons // _MOST_PENDING)
        self._due = np.full((min(int(horizons.max()), _MOST_PENDING), len(horizons)), -1)
        self._held: Any = None

    @property
    def effective_weight(self) -> Floats:
        """The share of a new observation that each forecast is, since horizons overlap."""
        return self._strides / self._horizons

    def add(self, origin: int, record: Record) -> None:
        if self._held is None:
            empty = (np.zeros((len(self._due), *field.shape), field.dtype) for field in record)
            self._held = type(record)(*empty)
        rows = np.flatnonzero(origin % self._strides == 0)
        slots = origin // self._strides[rows] % len(self._due)
        self._due[slots, rows] = origin + self._horizons[rows]
        for held, field in zip(self._held, record, strict=True):
            held[slots, rows] = field[rows]

    def due(self, origin: int, wanted: Any) -> tuple[Ints, Record | None]:
        """Return the `wanted` rows whose horizon ends at this origin, and their records."""
        slots, rows = np.nonzero((self._due == origin) & wanted)
        if not len(rows):
            return rows, None
        return rows, type(self._held)(*(held[slots, rows] for held in self._held))


class Outcomes(NamedTuple):
    """The demand that some forecasts met. The error `expected_square` puts items on one scale."""

    rows: Ints
    groups: Ints
    actual: Floats
    expected_square: Floats
    effective_weight: Floats


def by_group(groups: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield each group with its rows, except the items that have never had demand."""
    for group in range(1, GROUPS):
        if len(rows := np.flatnonzero(groups == group)):
            yield group, rows


class Regression:
    """Discounted least squares for each group, with weights that are never negative."""

    def __init__(self, prior: Floats, memory: int) -> None:
        self._prior, self._discount = prior, 1 - 1 / memory
        self._products = np.zeros((GROUPS, len(prior) + 1, len(prior) + 1))
        self.observations = np.zeros(GROUPS)
        self.weights = np.tile(prior, (GROUPS, 1))

    def add(self, groups: Ints, terms: Floats, outcomes: Floats, effective_weight: Floats) -> None:
        self._products *= self._discount
        self.observations *= self._discount
        table = np.column_stack([terms, outcomes])
        for group, rows in by_group(groups):
            self._products[group] += table[rows].T @ table[rows]
            self.observations[group] += effective_weight[rows].sum()

    def noise(self) -> Floats:
        """Return the prior's squared error over a term's mean square, for each group."""
        misfit = np.append(self._prior, -1)
        size = np.einsum("gkk->g", self._products[:, :-1, :-1]) / len(self._prior)
        return np.maximum(self._products @ misfit @ misfit, 0) / np.maximum(size, 1e-9)

    def fit(self, shrinkage: Floats) -> None:
        """Refit each group, with the prior weighing `shrinkage` times its observations."""
        for group in np.flatnonzero(self.observations > 1):
            products = self._products[group]
            squares = np.diag(products)[:-1]
            ridge = (shrinkage[group] + 1e-9) * (squares + 1e-9 * squares.max() + 1e-12)
            scale = np.sqrt(squares + ridge)
            root = np.linalg.cholesky(
                (products[:-1, :-1] + np.diag(ridge)) / np.outer(scale, scale)
            )
            right_side = np.linalg.solve(root, (products[:-1, -1] + ridge * self._prior) / scale)
            self.weights[group] = nnls(root.T, right_side, maxiter=100 * len(right_side))[0] / scale
