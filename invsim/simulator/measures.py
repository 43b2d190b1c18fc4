"""What a run measured: its totals by batch, and the estimates that they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.probability.estimates import jackknife

TOTALS = (
    *("demand", "demand2", "order", "order2", "inventory", "inventory2"),
    *("on_hand", "short", "met", "wanted", "available", "placed", "constrained", "in_transit"),
    *("ordered", "waiting", "expedited", "twice"),
)
CENTRED = ("demand", "order", "inventory")  # The first six totals are of these and their squares.
OF_STOCK = ("inventory", "inventory2", "on_hand", "short", "met", "available")


@dataclass(frozen=True)
class Measures:
    """One stage's totals by batch. Each measure is an Estimate, or a float for a replay.

    A measure that does not exist is None.

    Attributes:
        totals: A row for each of the TOTALS, and a column for each batch.
        sizes: The periods in each batch.
        centres: The values about which demand, order and inventory were summed.
        service_notes: Notes that matter only beside availability or shortages.
        constraint_notes: Notes that matter only beside how often the constraint binds.
        unsettled: The totals that have no long-run mean. A search may read them all the same.
    """

    totals: Floats
    sizes: Ints
    centres: Floats
    notes: tuple[str, ...] = ()
    service_notes: tuple[str, ...] = ()
    constraint_notes: tuple[str, ...] = ()
    unsettled: tuple[str, ...] = ()

    def by_batch(self, name: str) -> Floats:
        """One of the TOTALS, in each batch."""
        return np.asarray(self.totals[TOTALS.index(name)])

    def of(self, statistic: Callable[[Any], Any]) -> float | None:
        """A function of the means of the loop's totals, which it gets as attributes."""

        def named(means: Floats) -> Any:
            return statistic(SimpleNamespace(**dict(zip(TOTALS, means, strict=True))))

        return jackknife(named, self.totals, self.sizes)

    @property
    def settled(self) -> "Measures":
        """The same, but with None for every measure that has no steady state."""
        totals = self.totals.copy()
        totals[[TOTALS.index(name) for name in self.unsettled]] = np.nan
        return replace(self, totals=totals)

    def means_about(self, centres: Floats) -> Floats:
        """The means of the TOTALS, as if demand, order and inventory had these centres."""
        means: Floats = self.totals.sum(axis=1) / self.sizes.sum()
        shifts, first, second = self.centres - centres, means[0:6:2], means[1:6:2]
        second += shifts * (2 * first + shifts)
        first += shifts
        return means

    def with_errors(self, by_batch: Floats) -> "Measures":
        """The same estimates, with a further error in each batch's mean of each of the TOTALS."""
        centred = by_batch - np.average(by_batch, axis=1, weights=self.sizes, keepdims=True)
        return replace(self, totals=self.totals + centred * self.sizes)

    def batch_moments(self, name: str) -> tuple[Floats, Floats]:
        """The mean and the variance within each batch, of demand, order or inventory."""
        mean, square = (self.by_batch(total) / self.sizes for total in (name, name + "2"))
        return self._centre(name) + mean, _variance(mean, square)

    def _centre(self, name: str) -> float:
        return float(self.centres[CENTRED.index(name)])

    def variance(self, name: str) -> float | None:
        return self.of(lambda means: _variance_of(means, name))

    def ratio(self, name: str) -> float | None:
        """The variance of order or inventory, over that of demand."""
        return self.of(lambda means: _variance_of(means, name) / _variance_of(means, "demand"))

    def variances(self) -> dict[str, Any]:
        """What every simulated result holds, by the outputs' names."""
        return {
            "order_var": self.variance("order"),
            "inventory_var": self.variance("inventory"),
            "bullwhip": self.ratio("order"),
            "inventory_ratio": self.ratio("inventory"),
            "periods": int(self.sizes.sum()),
            "notes": self.notes,
        }

    def mean(self, name: str) -> float | None:
        return self.of(lambda means: self._centre(name) + getattr(means, name))

    @property
    def availability(self) -> float | None:
        return self.of(lambda means: means.available)

    @property
    def fill_rate(self) -> float | None:
        return self.of(lambda means: means.met / means.wanted)

    @property
    def expedited_share(self) -> float | None:
        return self.of(lambda means: means.expedited / (means.expedited + means.ordered))


def _variance_of(means: Any, name: str) -> Floats:
    return _variance(getattr(means, name), getattr(means, name + "2"))


def _variance(mean: Floats, square: Floats) -> Floats:
    variance = square - mean**2
    # What is left of a constant's variance is only rounding.
    return np.where(variance <= 1e-13 * square, 0.0, variance)


def without_start_up(moments: Floats, sizes: Ints) -> Floats:
    """Join a replay's start-up and its other periods, so that only the others give the variance.

    `moments` has a row of totals and a row of totals of squares, with a column for each of the two.
    The mean stays that of all the periods. With under two others, there is no variance.
    """
    (first, rest), periods = moments.T, sizes.sum()
    variance = _variance(*(rest / sizes[1])) if sizes[1] > 1 else np.nan
    total = first[0] + rest[0]
    return np.array([[total], [periods * (variance + (total / periods) ** 2)]])


@dataclass(frozen=True)
class ChainMeasures:
    """Each stage's measures, and the notes on the rules that they ran.

    `end_demand` holds the totals by batch of all the end customers' demand, and of its square.
    """

    stages: Sequence[Measures]
    end_demand: Floats
    notes: tuple[str, ...]

    @property
    def only_stage(self) -> Measures:
        """The measures of a chain of one, with all its notes."""
        (measures,) = self.stages
        return replace(measures, notes=self.notes + measures.notes)

    @property
    def settled(self) -> "ChainMeasures":
        return replace(self, stages=[measures.settled for measures in self.stages])

    def against_end_demand(self, stage: int) -> Measures:
        """A stage's measures, with ratios that are over the end customers' variance."""
        measures = self.stages[stage]
        return replace(measures, totals=np.vstack([self.end_demand, measures.totals[2:]]))

    def pooled(self, stages: Sequence[int]) -> Measures:
        """Measures whose availability and fill rate are over all these stages' periods."""
        first, totals = self.stages[0], sum(self.stages[stage].totals for stage in stages)
        return Measures(np.asarray(totals), first.sizes * len(stages), first.centres)
