"""Panels in the remainder r and quadrature nodes in the demand y, for the AR(1) solver.

Every panel edge lies a whole number of cells below the boundary. Then the demands that carry one
edge onto another lie on a lattice too, and a quadrature that breaks there sees smooth integrands.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray

from invsim.core.arrays import Floats

REACH = 8.0  # standard deviations past which a normal has no mass worth keeping
CELL = 2.5  # the narrowest panel, in standard deviations of the innovation
MARGIN = 2.0  # panels stay that narrow this far from the boundary and from the first demand
GROWTH = 0.5  # further out, a panel's width over its distance


@dataclass(frozen=True)
class Mesh:
    """The standard system, with demand `drift` + y, Var(y) = 1 and A = (`boundary`, inf)."""

    drift: float
    boundary: float
    ar: float

    @property
    def noise_sd(self) -> float:
        return math.sqrt(1 - self.ar**2)

    @property
    def long_run_sd(self) -> float:
        return math.sqrt((1 + self.ar) / (1 - self.ar))

    @cached_property
    def _lattice(self) -> tuple[float, float]:
        """The cell, and the least distance from 0 up to a possible edge."""
        cell = CELL * self.noise_sd
        if self.boundary > 4 * cell:
            return self.boundary / math.ceil(self.boundary / cell), 0.0
        return cell, self.boundary % cell

    @property
    def _depth(self) -> float:
        """How far below 0 a run of demands, of any length, can take the remainder."""
        runs = np.ceil(1.25 ** np.arange(120))
        excess = -2 * self.ar * (1 - self.ar**runs) / (1 - self.ar) ** 2
        spread = np.sqrt(runs * self.long_run_sd**2 + excess)
        return max(1.0, float(np.max(REACH * spread - runs * self.drift)))

    def _width(self, r: float) -> float:
        """The widest panel below r that resolves the density."""
        width = GROWTH * (self.boundary - r - MARGIN)
        if r <= 0:
            return min(width, GROWTH * (-r - MARGIN))
        # Between orders the density has a peak for each number of demands since the last one.
        peak = min(self.long_run_sd, 1.0) * math.sqrt(r / self.drift)
        return min(width, 1.5 * peak, GROWTH / (1 + GROWTH) * (r - self.drift - MARGIN))

    @cached_property
    def edges(self) -> Floats:
        """The panels' edges, rising to the boundary."""
        cell, depth = self._lattice[0], self._depth
        cells = [0]
        while (r := self.boundary - cells[-1] * cell) > -depth:
            cells.append(cells[-1] + 1 + max(0, math.floor(self._width(r) / cell)))
        return self.boundary - cell * np.array(cells[::-1], dtype=float)

    @property
    def panels(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def demand_breaks(self) -> Floats:
        """The values of y that carry an edge, or the atom at 0, onto an edge."""
        cell, offset = self._lattice
        steps = np.arange((self.drift - REACH) // cell - 1, (self.drift + REACH) // cell + 2)
        breaks = np.concatenate([cell * steps, cell * steps + offset]) - self.drift
        return np.unique(np.clip(breaks, -REACH, REACH))

    def locate(self, r: Floats) -> NDArray[np.intp]:
        """The panel that holds each r: -1 below the mesh, and `panels` in A."""
        return np.searchsorted(self.edges, r) - 1

    def basis(self, r: Floats, panel: NDArray[np.intp], size: int) -> Floats:
        """The first `size` orthonormal polynomials of `panel` at r, along a new last axis."""
        low, width = self.edges[panel], np.diff(self.edges)[panel]
        values = legvander(np.clip(2 * (r - low) / width - 1, -1, 1), size - 1).astype(
            float, copy=False
        )
        return values * np.sqrt((2 * np.arange(size) + 1) / width[..., None])
