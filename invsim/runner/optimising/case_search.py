"""One case of an optimised model: the points that the model accepts, the search and the row."""

import warnings
from collections import Counter
from collections.abc import Collection, Mapping
from hashlib import blake2b
from math import isclose
from numbers import Real
from typing import Any

from invsim.core.columns import Role
from invsim.core.errors import InputError, MistakeInRule, suggest
from invsim.core.estimate import Z95
from invsim.core.fields import USUAL_PERIODS
from invsim.core.function_model import OpenResult
from invsim.core.limits import SEARCH_POINTS
from invsim.core.model import Model
from invsim.core.notes import Absence, Note, as_pair, noted
from invsim.core.parameters import Parameters
from invsim.core.results import Result
from invsim.core.text import abridge, count, show
from invsim.runner.optimising.goal import Goal
from invsim.runner.optimising.search import sample, search
from invsim.runner.optimising.trials import Point, Trial, Trials

ROW_PERIODS = "periods of the row"  # This key sets the length of the final run alone.
FOUND = "found by the search"  # This key holds what an earlier search of the case found.
_LONGEST_SEARCH = 100_000_000
_BEYOND_CHANCE = 4  # A miss of so many standard errors is not the luck of two runs.
_PROBES = 3  # A parameter is ignored if the model ignores it at this many points.
_MOST_UNMEASURED = 8  # An output that the first so many points lack is taken to be a wrong name.


def search_seed(seed: int) -> int:
    """The seed of the search. The row keeps the case's own, so that it can be run again by itself
    and is paired with cases that were not searched. Any generator takes a seed of 31 bits."""
    return int.from_bytes(blake2b(f"search {seed}".encode(), digest_size=4).digest()) >> 1


def column_name(name: str, taken: Collection[str]) -> str:
    """The name of one of the search's columns, which gives way to the model's own."""
    return f"search_{name}" if name in taken else name


class Optimum(OpenResult):
    """A case's row. With the values `found`, a longer run of the case need not search again."""

    found: Mapping[str, Any] | None = None


class _Unmeasured(Exception):
    """A result lacks a number that the goal needs."""


class CaseSearch:
    """The search for one case's best point, on the axes that the case neither sets nor ignores.

    Attributes:
        given: The values that it sets.
        probe: The model's parameters at some point that it accepts, if there is one.
        refusal: Why there is none.
        ignored: The parameters, given or searched, that the case ignores, with when they apply.
    """

    def __init__(self, model: Model[Any, Any], goal: Goal, given: Mapping[str, Any]) -> None:
        self._model, self._goal = model, goal
        # A key that is no field, such as shop.capacity, unsets a part's value when it is None.
        fields = model.parameters.model_fields
        self.given = {
            k: value for k, value in given.items() if value is not None or k not in fields
        }
        self._row_periods = self.given.pop(ROW_PERIODS, None)
        self._found: dict[str, Any] | None = self.given.pop(FOUND, None)
        self._length: dict[str, int] = {}  # The search's own, if `periods` is unset.
        self.axes = [axis for axis in goal.axes if self.given.get(axis.name) is None]
        self.probe: Parameters | None = None
        self.refusal: InputError | None = None
        self.ignored: dict[str, str] = {}
        self._validate()
        self.axes = [axis for axis in self.axes if axis.name not in self.ignored]
        self._evaluations = 0
        self._failures: list[str] = []
        self._measures: dict[Point, dict[str, float]] = {}
        self._outputs: list[str] = []

    def _validate(self) -> None:
        refusals: list[tuple[Point, InputError]] = []
        accepted = 0
        for point in sample(self.axes):
            try:
                probe, ignored = self._model.parameters.build_blanking(self._values(point))
            except InputError as error:
                refusals.append((point, error))
                continue
            if accepted:
                ignored = {name: when for name, when in ignored.items() if name in self.ignored}
            self.probe, self.ignored, accepted = probe, ignored, accepted + 1
            if not ignored or accepted == _PROBES:
                break
        if accepted:
            return
        # A message that is the same at most points is about the case, and not about a point.
        ((message, times),) = Counter(str(error) for _, error in refusals).most_common(1)
        point, cause = next(pair for pair in refusals if str(pair[1]) == message)
        if 2 * times > len(refusals):
            raise cause
        self.refusal = InputError(
            f"the model refuses all {len(refusals):,} points tried. {self._at(point)} {cause}",
            cause.key,
        )

    def _searched(self, point: Point) -> dict[str, float]:
        return {axis.name: axis.value(x) for axis, x in zip(self.axes, point, strict=True)}

    def _values(self, point: Point) -> dict[str, Any]:
        return {**self.given, **self._searched(point)}

    def _describe(self, point: Point) -> str:
        return ", ".join(f"{name}={show(x, 6)}" for name, x in self._searched(point).items())

    def _at(self, point: Point) -> str:
        return f"At {self._describe(point)}:"

    def _measure(self, case: Parameters, result: Result) -> dict[str, float]:
        """The numbers that the goal names. Each is an output or, failing that, a parameter."""
        scalars, measures = result.scalars(), {}
        for name in self._goal.measured:
            if result.has_part_output(name):
                try:
                    value = result.part_output(name)
                except InputError as error:
                    raise _Unmeasured(str(error)) from None
            elif name in scalars or case.field_named(name):
                value = scalars.get(name)
            else:
                raise _Unmeasured(f"{name!r} is not an output. {suggest(name, scalars)}")
            if value is None and case.field_named(name):
                value = getattr(case, name, None)
            if value is None and (why := [n for n in result.notes if isinstance(n, Absence)]):
                raise InputError(f"{name} has no value. {why[0]}")
            if value is None:
                raise _Unmeasured(f"{name} has no value. Give the parameters that it needs.")
            if not isinstance(value, Real):
                raise _Unmeasured(f"{name} is {abridge(value)}, and optimise needs a number.")
            measures[name] = value if isinstance(value, float) else float(value)
        return measures

    def _evaluate(self, point: Point) -> Trial:
        values = self._values(point) | self._length
        if "seed" in self._model.parameters.model_fields:
            values["seed"] = search_seed(getattr(self.probe, "seed", 0))
        try:
            case, _ = self._model.parameters.build_blanking(values)
        except InputError as error:
            self.refusal = InputError(f"{self._at(point)} {error}")
            return Trial(point)
        self._evaluations += 1
        try:
            (result,) = self._model.solve([case])
            measures = {name: float(x) for name, x in self._measure(case, result).items()}
        except Exception as error:
            if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                raise
            explained = isinstance(error, InputError | _Unmeasured)
            kind = "" if explained else f"{type(error).__name__}: "
            self._failures.append(f"{self._at(point)} {kind}{error}")
            # An arithmetic error is an unstable system or the like. Any other is a mistake.
            if isinstance(error, MistakeInRule) or not (
                explained or isinstance(error, ArithmeticError)
            ):
                raise InputError(self._failures[-1]) from error
            hopeless = not self._measures and len(self._failures) >= _MOST_UNMEASURED
            if hopeless and isinstance(error, _Unmeasured):
                raise InputError(f"optimise: {error}") from None
            return Trial(point)
        self._measures[point], self._outputs = measures, list(result.scalars())
        goal = self._goal
        excesses = tuple(limit.excess(measures[limit.name]) for limit in goal.constraints)
        return Trial(point, goal.objective(measures) * (-1 if goal.maximise else 1), excesses)

    def solve(self) -> Result:
        if self.probe is None:
            return self._row(
                {}, False, [Note("no point accepted", f"No point is feasible: {self.refusal}")]
            )
        if not self.axes:
            return self._solve_at((), [])
        periods = self._search_periods(self.probe)
        if (found := self._found) and found["periods"] == periods:
            self._evaluations = found["evaluations"]
            return self._solve_at(tuple(found["point"]), [Note(*pair) for pair in found["notes"]])
        trials = self._search(periods)
        if self.probe.planned_periods() and trials.best.feasible:
            # If the best point needs a longer run, this search was too rough to have found it.
            case, _ = self._model.parameters.build_blanking(self._values(trials.best.point))
            if (needed := case.planned_periods() or 0) > USUAL_PERIODS:
                trials = self._search(min(needed, _LONGEST_SEARCH))
        best = trials.best
        if best.refused:
            cause = self._failures[0] if self._failures else self.refusal
            raise InputError(f"The model failed at every point that optimise tried. {cause}")
        notes = self._search_notes(trials)
        if not best.feasible:
            return self._row({}, False, notes)
        self._found = {
            "periods": periods,
            "point": best.point,
            "evaluations": self._evaluations,
            "notes": [*map(as_pair, notes)],
        }
        return self._solve_at(best.point, notes)

    def _search_periods(self, probe: Parameters) -> int | None:
        """The length of the search's runs, or None to leave them at the case's own `periods`.

        Where `precision` has lengthened the row, the search follows it as far as the usual length.
        A point's excess over the optimum falls as fast as the square of its row's error does.
        """
        if probe.planned_periods():
            return USUAL_PERIODS
        if not self._row_periods:
            return None
        return max(min(self._row_periods, USUAL_PERIODS), int(getattr(probe, "periods")))  # noqa: B009

    def _search(self, periods: int | None) -> Trials:
        """A search that runs every point for these periods, so that none is refused as slow."""
        self._length, self._failures = {"periods": periods} if periods else {}, []
        with warnings.catch_warnings():  # Only those of the best point concern the row.
            warnings.simplefilter("ignore")
            return search(self.axes, self._evaluate)

    def _search_notes(self, trials: Trials) -> list[str]:
        best, notes = trials.best, list[str]()
        if best.feasible:
            notes += [
                Note(
                    f"{axis.name} on the edge",
                    f"The best {axis.name}, {show(self._searched(best.point)[axis.name], 6)}, is "
                    "on the edge of its range. A better value may lie beyond.",
                )
                for axis in trials.edges(best.point)
            ]
        else:
            limits, measures = self._goal.constraints, self._measures[best.point]
            values = {limit.name: show(measures[limit.name], 6) for limit in limits}
            notes += noted(
                "infeasible",
                f"No feasible point was found: none meets {' and '.join(map(str, limits))}. "
                f"The nearest, {self._describe(best.point)}, has "
                f"{' and '.join(f'{name} {value}' for name, value in values.items())}. "
                "Widen the ranges, or loosen the constraints.",
            )
        if self._failures:
            notes += noted(
                "failed points",
                f"The model failed at {count(len(self._failures), 'point')}, which the search "
                f"took as infeasible. {self._failures[0]}",
            )
        if trials.cut_short:
            notes += noted(
                "search cut short",
                f"The search stopped at its limit of {SEARCH_POINTS:,} points, so there may be "
                "a better one. Search fewer parameters, or in coarser steps.",
            )
        return notes

    def _solve_at(self, point: Point, notes: list[str]) -> Result:
        """The row, from random numbers that the search has not seen.

        An optimum on a constraint's boundary then falls on either side of it. Chance alone puts it
        over 1.96 standard errors outside in about 8% of such cases, so only a far larger miss
        makes it infeasible.
        """
        goal, given = self._goal, self._values(point)
        length = {"periods": self._row_periods} if self._row_periods else {}
        case, ignored = self._model.parameters.build_blanking(given | length)
        (result,) = self._model.solve([case])
        try:
            measures = self._measure(case, result)
        except _Unmeasured as error:
            raise InputError(f"optimise: {error}") from None
        values = {name: None if name in ignored else given.get(name) for name in goal.searched}
        for name, output in result.scalars().items():
            chosen = values.get(name)
            if chosen is None:
                values[name] = output
            elif output is not None and not _same(output, chosen):
                values[name], values[Role.GIVEN.of(name)] = output, chosen
        feasible = True
        for limit in goal.constraints:
            value = measures[limit.name]
            if not limit.excess(value, Z95 * (se := getattr(value, "se", 0.0))) > 0:
                continue
            feasible &= bool(self.axes) and not limit.excess(value, _BEYOND_CHANCE * se) > 0
            found = show(float(value), 6) + (f" ± {se:.2g}" if se else "")
            text = (
                f"On fresh random numbers the best point misses {limit}, with {found}. Lengthen "
                "the run, or tighten the constraint."
                if self.axes
                else f"This case has nothing to search, and it misses {limit}, with {found}."
            )
            notes.append(Note(f"{'optimum' if self.axes else 'case'} misses {limit}", text))
        return self._row(
            values, feasible, [*notes, *result.notes], goal.objective(measures), result
        )

    def _row(
        self,
        values: Mapping[str, Any],
        feasible: bool,
        notes: list[str],
        objective: float | None = None,
        result: Result | None = None,
    ) -> Result:
        goal = self._goal
        row = {**dict.fromkeys([*goal.searched, *self._outputs]), **values}
        own = {"objective": objective, "feasible": feasible, "evaluations": self._evaluations}
        taken = {*row, *self._model.parameters.model_fields}
        row |= {column_name(name, taken): own[name] for name in goal.columns}
        tables, found = result.tables if result else {}, self._found and {FOUND: self._found}
        return Optimum(values=row, notes=tuple(notes), tables=tables, found=found)


def _same(output: Any, chosen: Any) -> bool:
    if isinstance(output, float) and isinstance(chosen, int | float):
        return isclose(output, chosen, rel_tol=1e-9)
    return bool(output == chosen)
