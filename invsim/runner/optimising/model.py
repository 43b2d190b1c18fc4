"""A model that gives, for each case, another model's result at the best point."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import partial
from typing import Any, Self

from pydantic import Field, create_model

from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Result, declared_tables, declaring, output, outputs
from invsim.core.run_length import RunNeeds
from invsim.runner.optimising.case_search import ROW_PERIODS, CaseSearch, column_name
from invsim.runner.optimising.goal import Goal

_EVALUATIONS_FOR_AN_AXIS = 30  # This rough figure only decides how cases are dispatched.
_UNKNOWN_SECONDS = 1e-3


@dataclasses.dataclass(frozen=True, kw_only=True)
class Optimised(Model[Parameters, Result]):
    """A model that searches `inner` for the best point of each case.

    Its classes are made as the program runs, so another process makes them again.
    """

    inner: Model[Any, Any]
    goal: Goal

    def __reduce__(self) -> tuple[Any, ...]:
        return optimised, (self.inner, self.goal)


def optimised(model: Model[Any, Any], goal: Goal) -> Optimised:
    return Optimised(
        _parameters(model, goal),
        _result(model, goal),
        partial(_solve, model, goal),
        seconds=partial(_seconds, model, goal),
        shows=model.shows,
        fewest_rows={
            table: partial(_fewest_rows, model, goal, rows)
            for table, rows in model.fewest_rows.items()
        },
        own_functions=model.own_functions,
        inner=model,
        goal=goal,
    )


def _parameters(model: Model[Any, Any], goal: Goal) -> type[Parameters]:
    """The parameters of the optimised model.

    The model's own names. A case lacks the searched values, so the model checks it at points.
    """

    class Unsearched(Parameters, extra="allow"):
        _probe: Parameters | None = None

        @classmethod
        def field_named(cls, key: str) -> str | None:
            return model.parameters.field_named(key)

        def names_given(self) -> Set[str]:
            return {*self.model_fields_set, *(self._probe.names_given() if self._probe else ())}

        def run_needs(self) -> RunNeeds | None:
            return self._probe.run_needs() if self._probe else None

        def planned_periods(self) -> int | None:
            return self._probe.planned_periods() if self._probe else None

        @classmethod
        def lengthened(cls, values: dict[str, Any], periods: int) -> dict[str, Any]:
            return values | {ROW_PERIODS: periods}

        @classmethod
        def parse(cls, values: Mapping[str, Any]) -> Self:
            return cls.model_construct(set(values), **values)

        @classmethod
        def build_blanking(cls, values: Mapping[str, Any]) -> tuple[Self, dict[str, str]]:
            case = CaseSearch(model, goal, values)
            used = {k: v for k, v in case.given.items() if k not in case.ignored}
            if case.probe is not None:
                used = {name: getattr(case.probe, name) for name in used}
            made = cls.parse({**used, **{axis.name: None for axis in case.axes}})
            made._probe = case.probe
            return made, case.ignored

    fields: dict[str, Any] = {}
    for name, field in model.parameters.model_fields.items():
        unset = field.is_required() or field.default_factory or name in goal.searched
        fields[name] = Any, Field(default=None if unset else field.default, title=field.title)
    return create_model(model.parameters.__name__, __base__=Unsearched, **fields)


def _result(model: Model[Any, Any], goal: Goal) -> type[Result]:
    """A class that declares the best values, the model's outputs and the search's own columns."""
    if not outputs(model.result):  # A user's function declares none, and may return any.
        return model.result
    fields = model.parameters.model_fields
    titles = {name: fields[name].title if name in fields else None for name in goal.searched}
    declared = {name: output("The best value.", title) for name, title in titles.items()}
    for name, about in outputs(model.result).items():
        declared[name] = dataclasses.field(default=None, metadata=about)
    taken = {*declared, *fields}
    declared |= {column_name(name, taken): output(about) for name, about in goal.columns.items()}
    return declaring(model.result.__name__, declared, declared_tables(model.result))


def _case(model: Model[Any, Any], goal: Goal, given: Parameters) -> CaseSearch:
    return CaseSearch(model, goal, {name: getattr(given, name) for name in given.model_fields_set})


def _solve(model: Model[Any, Any], goal: Goal, cases: Sequence[Parameters]) -> Iterator[Result]:
    return (_case(model, goal, given).solve() for given in cases)


def _seconds(model: Model[Any, Any], goal: Goal, given: Parameters) -> float:
    case = _case(model, goal, given)
    each = model.seconds(case.probe) if model.seconds and case.probe else _UNKNOWN_SECONDS
    return each * (1 + _EVALUATIONS_FOR_AN_AXIS * len(case.axes) ** 2)


def _fewest_rows(
    model: Model[Any, Any], goal: Goal, rows: Callable[[Any], int], given: Parameters
) -> int:
    probe = _case(model, goal, given).probe
    return 0 if probe is None else rows(probe)
