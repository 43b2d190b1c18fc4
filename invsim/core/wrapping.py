"""A user's plain function as a model."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, get_type_hints

import numpy as np
from pydantic import PydanticUserError, TypeAdapter, create_model

from invsim.core.errors import InputError
from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Columns, Result, checked


class OpenResult(Result):
    """A result whose outputs are whatever a function returned."""

    values: Mapping[str, Any]

    def scalars(self) -> Mapping[str, Any]:
        return self.values


@dataclasses.dataclass(frozen=True)
class FunctionModel(Model[Parameters, Result]):
    function: Callable[..., Any] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return as_model, (self.function,)


def as_model(function: Callable[..., Any]) -> Model[Any, Any]:
    """The function's arguments are the parameters, checked against their annotations.

    It returns a mapping, a dataclass or a named tuple. Numbers, words and Estimates in it are
    outputs, and DataFrames or mappings of columns are tables.
    """
    if isinstance(function, Model):
        return function
    if not callable(function):
        raise InputError(f"A model must be a function, not {type(function).__name__}.", "models")
    try:
        hints = get_type_hints(function, include_extras=True)
    except (NameError, TypeError):
        hints = {}
    fields: dict[str, Any] = {
        name: (
            _checkable(hints.get(name, Any)),
            ... if given.default is given.empty else given.default,
        )
        for name, given in inspect.signature(function).parameters.items()
        if given.kind not in (given.VAR_POSITIONAL, given.VAR_KEYWORD)
    }
    for name in fields:
        if hasattr(Parameters, name) or name.startswith("_"):
            raise InputError(f"A model's parameter cannot be called {name!r}. Rename it.", "models")
    parameters = create_model(
        "Own", __base__=Parameters, __doc__=function.__doc__ or "Your model.", **fields
    )
    return FunctionModel(parameters, OpenResult, partial(_solve, function), function=function)


def _checkable(annotation: Any) -> Any:
    try:
        TypeAdapter(annotation).json_schema()
    except PydanticUserError:
        return Any
    return annotation


def _solve(function: Callable[..., Any], cases: Sequence[Parameters]) -> Iterator[Result]:
    for case in cases:
        yield _as_result(function(**{name: getattr(case, name) for name in case.model_fields_set}))


def _as_result(returned: Any) -> Result:
    if isinstance(returned, Result):
        return returned
    if dataclasses.is_dataclass(returned):
        returned = {
            field.name: getattr(returned, field.name) for field in dataclasses.fields(returned)
        }
    elif hasattr(returned, "_asdict"):
        returned = returned._asdict()
    if not hasattr(returned, "items"):
        raise TypeError(f"a model must return a mapping of outputs, not {type(returned).__name__}")
    values, tables = {}, dict[str, Callable[[], Columns]]()
    for name, value in returned.items():
        if hasattr(value, "keys"):
            tables[str(name)] = partial(dict, value)
        elif isinstance(value, list | tuple) or np.ndim(value):
            raise TypeError(
                f"the output {name} is a sequence; return a table as a mapping of columns"
            )
        else:
            values[str(name)] = checked(name, value)
    return OpenResult(values=values, tables=tables)
