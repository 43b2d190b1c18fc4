"""What learning from past errors needs: forecasts that wait for their demand, and regressions."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from scipy.optimize import nnls

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.past import GROUPS

_MOST_WAITING = 16  # forecasts of one item. A longer horizon is judged at only some origins.
Record = TypeVar("Record", bound=tuple[Any, ...])


class Waiting(Generic[Record]):
    """Holds each forecast until its horizon has passed, so that nothing is learnt ahead of time.

    A record is a named tuple of arrays, each with a row for every item.
    """

    def __init__(self, horizons: Ints) -> None:
        self._horizons = horizons
        self._strides = -(-horizons // _MOST_WAITING)
        self._due = np.full((min(int(horizons.max()), _MOST_WAITING), len(horizons)), -1)
        self._held: Any = None

    @property
    def worth(self) -> Floats:
        """Successive horizons overlap, so each is only this share of a new observation."""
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

    def drop(self, rows: Ints) -> None:
        self._due[:, rows] = -1

    def due(self, origin: int, wanted: Any) -> tuple[Ints, Record | None]:
        """The rows, of those `wanted`, whose horizon ends at this origin, and their records."""
        slots, rows = np.nonzero((self._due == origin) & wanted)
        if not len(rows):
            return rows, None
        return rows, type(self._held)(*(held[slots, rows] for held in self._held))


def by_group(groups: Ints) -> Iterator[tuple[int, Ints]]:
    """Items that have never had demand teach nothing."""
    for group in range(1, GROUPS):
        if len(rows := np.flatnonzero(groups == group)):
            yield group, rows


class Regression:
    """For each group: discounted least squares, with weights that are never negative."""

    def __init__(self, prior: Floats, memory: int) -> None:
        self._prior, self._kept = prior, 1 - 1 / memory
        self._products = np.zeros((GROUPS, len(prior) + 1, len(prior) + 1))
        self.observations = np.zeros(GROUPS)
        self.weights = np.tile(prior, (GROUPS, 1))

    def add(self, groups: Ints, terms: Floats, outcomes: Floats, worth: Floats) -> None:
        self._products *= self._kept
        self.observations *= self._kept
        table = np.column_stack([terms, outcomes])
        for group, rows in by_group(groups):
            self._products[group] += table[rows].T @ table[rows]
            self.observations[group] += worth[rows].sum()

    def noise(self) -> Floats:
        """The prior's squared error, over a term's mean square."""
        misfit = np.append(self._prior, -1)
        size = np.einsum("gkk->g", self._products[:, :-1, :-1]) / len(self._prior)
        return np.maximum(self._products @ misfit @ misfit, 0) / np.maximum(size, 1e-9)

    def fit(self, pulls: Floats) -> None:
        """A group's pull is the weight of the prior, as a share of that of its observations."""
        for group in np.flatnonzero(self.observations > 1):
            products = self._products[group]
            squares = np.diag(products)[:-1]
            ridge = (pulls[group] + 1e-9) * (squares + 1e-9 * squares.max() + 1e-12)
            scale = np.sqrt(squares + ridge)
            root = np.linalg.cholesky(
                (products[:-1, :-1] + np.diag(ridge)) / np.outer(scale, scale)
            )
            aim = np.linalg.solve(root, (products[:-1, -1] + ridge * self._prior) / scale)
            self.weights[group] = nnls(root.T, aim, maxiter=100 * len(aim))[0] / scale
