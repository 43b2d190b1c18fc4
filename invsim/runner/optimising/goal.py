"""What a search is asked for: the ranges to search, the objective and the constraints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from invsim.core.text import show

_PRECISION = 1e-4  # of a continuous parameter, as a share of its range or, if less, of its size
_ROUNDING = 1e-12  # An exact output that is this close to its bound, relatively, meets it.


@dataclass(frozen=True)
class Axis:
    """A parameter's range. `values` lists a stepped one's, and is None for a continuous one.

    The search moves along coordinates: a position in `values`, or else the value itself.
    """

    name: str
    low: float
    high: float
    values: Sequence[float] | None = field(default=None, repr=False)
    count: int | None = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", None if self.values is None else len(self.values))

    @property
    def stepped(self) -> bool:
        return self.count is not None

    @property
    def ends(self) -> tuple[float, float]:
        return (self.low, self.high) if self.count is None else (0, self.count - 1)

    @property
    def span(self) -> float:
        return self.ends[1] - self.ends[0]

    def nearest(self, coordinate: float) -> float:
        """The nearest coordinate in the range. A continuous one has the digits that a CSV keeps."""
        rounded = round(coordinate) if self.stepped else float(show(float(coordinate)))
        return min(max(rounded, self.ends[0]), self.ends[1])

    def at_share(self, share: float) -> float:
        return self.nearest(self.ends[0] + share * self.span)

    def share(self, coordinate: float) -> float:
        return (coordinate - self.ends[0]) / (self.span or 1)

    def resolution(self, coordinate: float) -> float:
        """The distance within which the search does not tell coordinates apart."""
        if self.stepped:
            return 1
        return _PRECISION * min(self.span, max(abs(coordinate), 1e-3 * self.span))

    def on_edge(self, coordinate: float) -> bool:
        gap = min(abs(coordinate - end) for end in self.ends)
        return self.span > 0 and gap < self.resolution(coordinate)

    def value(self, coordinate: float) -> float:
        return coordinate if self.values is None else self.values[int(coordinate)]


@dataclass(frozen=True)
class Constraint:
    """A bound on one side of an output."""

    name: str
    bound: float
    at_least: bool

    def __str__(self) -> str:
        return f"{self.name} {'>=' if self.at_least else '<='} {show(self.bound)}"

    def excess(self, value: float, allowance: float = 0.0) -> float:
        """How far a value is past the bound, relative to the bound. It is met at 0 or below."""
        past = self.bound - float(value) if self.at_least else float(value) - self.bound
        return (past - allowance) / (abs(self.bound) or 1.0) - _ROUNDING


@dataclass(frozen=True)
class Goal:
    """What a search is asked for.

    The objective is the sum of some outputs by `weights`. If the config gave weights, and not one
    output's name, it is `weighted` and the sum gets a column.
    """

    axes: tuple[Axis, ...]
    weights: Mapping[str, float]
    weighted: bool = False
    maximise: bool = False
    constraints: tuple[Constraint, ...] = ()

    @property
    def searched(self) -> list[str]:
        return [axis.name for axis in self.axes]

    @property
    def measured(self) -> list[str]:
        """The outputs and parameters that the objective and the constraints name."""
        return list(dict.fromkeys([*self.weights, *(limit.name for limit in self.constraints)]))

    def objective(self, measures: Mapping[str, float]) -> float:
        return sum(weight * measures[name] for name, weight in self.weights.items())

    @property
    def columns(self) -> dict[str, str]:
        """What a search adds to a row besides the best values, each with its description."""
        objective = {"objective": "The weighted sum of outputs."}
        feasible = {"feasible": "Whether the search found a point that meets the constraints."}
        return {
            **(objective if self.weighted else {}),
            **(feasible if self.constraints else {}),
            "evaluations": "The model's evaluations in the search.",
        }
