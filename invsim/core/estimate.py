"""A simulated number with its standard error."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from invsim.core.arrays import Floats

Z95 = 1.959964


class Estimate(float):
    """A simulated number. It is a float that also has a standard error, `se`.

    `batches` holds its value in each batch. Runs of one length and seed align batch by batch, so
    the differences of their batches give a paired standard error.
    """

    batches: Floats

    def __new__(cls, value: float, batches: ArrayLike) -> Self:
        self = super().__new__(cls, value)
        self.batches = np.asarray(batches, dtype=float)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimate, (float(self), self.batches)

    def __repr__(self) -> str:
        return f"Estimate({float(self)!r}, se={self.se:.3g})"

    def __str__(self) -> str:
        return str(float(self))

    @property
    def se(self) -> float:
        return standard_error(self.batches)


def standard_error(batches: Floats) -> float:
    return float(np.std(batches, ddof=1) / np.sqrt(len(batches)))


def shifted(value: float | None, shift: float | None) -> float | None:
    """value + shift. Estimates from one run are added batch by batch."""
    if value is None or shift is None:
        return None
    if not isinstance(value, Estimate) and not isinstance(shift, Estimate):
        return value + shift
    return Estimate(
        value + shift, getattr(value, "batches", value) + getattr(shift, "batches", shift)
    )
