"""The points that a search has tried, and how they rank."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from invsim.core.limits import SEARCH_POINTS
from invsim.runner.optimising.goal import Axis

Point = tuple[float, ...]  # a coordinate on each axis


@dataclass(frozen=True)
class Trial:
    """A point, with the objective to minimise and each constraint's excess over its bound.

    The objective is infinite at a point that the model refuses.
    """

    point: Point
    objective: float = inf
    excesses: tuple[float, ...] = ()

    @property
    def refused(self) -> bool:
        return self.objective == inf

    @property
    def excess(self) -> float:
        """The excess of the tightest constraint."""
        return 1.0 if self.refused else max(self.excesses, default=-1.0)

    @property
    def feasible(self) -> bool:
        return self.excess <= 0

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """The key by which trials are ordered, the best first.

        Feasibility comes first, so no penalty needs a weight. Of two points with one objective,
        that with more slack is nearer to a better one. Values that differ only by rounding are
        equal, so that a flat stretch is seen to be flat.
        """
        violation = inf if self.refused else sum(max(excess, 0.0) for excess in self.excesses)
        return tuple(float(f"{x:.12g}") for x in (violation, self.objective, self.excess))


def best_of(trials: Iterable[Trial]) -> Trial:
    return min(trials, key=lambda trial: trial.rank)


class OutOfEvaluations(Exception):
    """The search has tried as many points as it may."""


class Trials:
    """The points that a search has tried. Each is evaluated once."""

    def __init__(self, axes: Sequence[Axis], evaluate: Callable[[Point], Trial]) -> None:
        self.axes, self._evaluate = axes, evaluate
        self.tried: dict[Point, Trial] = {}
        self.cut_short = False

    def at(self, point: Iterable[float]) -> Trial:
        key = tuple(axis.nearest(x) for axis, x in zip(self.axes, point, strict=True))
        if key not in self.tried:
            if len(self.tried) >= SEARCH_POINTS:
                self.cut_short = True
                raise OutOfEvaluations
            self.tried[key] = self._evaluate(key)
        return self.tried[key]

    def moved(self, point: Point, changes: dict[int, float]) -> Trial:
        """The trial at a point with other coordinates on some axes, given by their positions."""
        return self.at(changes.get(position, x) for position, x in enumerate(point))

    def edges(self, point: Point) -> list[Axis]:
        return [axis for axis, x in zip(self.axes, point, strict=True) if axis.on_edge(x)]

    @property
    def best(self) -> Trial:
        """The best trial.

        Of equals it is one inside the ranges, since a flat stretch is no reason to widen them.
        """
        rank = best_of(self.tried.values()).rank
        equals = (trial for trial in self.tried.values() if trial.rank == rank)
        return min(equals, key=lambda trial: len(self.edges(trial.point)))
