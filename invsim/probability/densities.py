"""The `density` table, which every model that has one lays out in the same way."""

from collections.abc import Mapping
from math import ceil, floor, log10

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.results import Columns


def grid(low: float, high: float, points: int = 200) -> Floats:
    """At least `points` even steps across a range.

    The step is a round number, so that rounding errors in the ends do not move the grid. The points
    lie halfway between its multiples, which keeps them off a density's pole at 0.
    """
    wanted = max(high - low, 1e-12 * max(abs(low), abs(high)), 1e-300) / points
    power = 10.0 ** floor(log10(wanted))
    step = power * max(size for size in (0.5, 1, 2, 5) if size * power <= wanted)
    return step * (np.arange(floor(low / step) - 1, ceil(high / step) + 1) + 0.5)


def stacked(curves: Mapping[str, tuple[Floats, Floats]]) -> Columns:
    """Columns `variable`, `value` and `density`, from each variable's points and heights."""
    return {
        "variable": np.repeat(list(curves), [len(x) for x, _ in curves.values()]),
        "value": np.concatenate([x for x, _ in curves.values()]),
        "density": np.concatenate([heights for _, heights in curves.values()]),
    }
