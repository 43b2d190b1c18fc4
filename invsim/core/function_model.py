"""A user's plain function as a model."""

import dataclasses
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from functools import partial
from types import SimpleNamespace
from typing import Any, get_type_hints

import numpy as np
from pydantic import Field, PydanticUserError, TypeAdapter, create_model
from pydantic.fields import FieldInfo

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Columns, Result, checked
from invsim.core.run_length import RunNeeds
from invsim.core.text import is_real


class OpenResult(Result):
    """A result whose outputs are whatever a function returned."""

    values: Mapping[str, Any]

    def scalars(self) -> Mapping[str, Any]:
        return self.values


class OwnParameters(Parameters):
    """A function's arguments. Its `periods`, if it has any, grow only under `precision`."""

    def run_needs(self) -> RunNeeds | None:
        periods = getattr(self, "periods", None)
        return RunNeeds(periods, limit=limits.OWN_MODEL_PERIODS) if is_real(periods) else None

    def planned_periods(self) -> None:
        return None


class FunctionModel(Model[Parameters, Result]):
    def __reduce__(self) -> tuple[Any, ...]:
        return as_model, self.own_functions


def as_model(function: Callable[..., Any]) -> Model[Any, Any]:
    """The function's arguments are the parameters, checked against their annotations.

    It returns a mapping, a dataclass or a named tuple. Numbers, words and Estimates in it are
    outputs, and DataFrames or mappings of columns are tables. A config can set only its named
    arguments, and not those that `**kwargs` would take.
    """
    if isinstance(function, Model):
        return function
    if not callable(function):
        raise InputError(f"A model must be a function, not {type(function).__name__}.", "models")
    quote_unknown_annotations(function)
    fields: dict[str, Any] = {}
    for name, given in arguments_of(function).items():
        if given.kind in (given.VAR_POSITIONAL, given.VAR_KEYWORD):
            continue
        if hasattr(Parameters, name) or name.startswith("_"):
            raise InputError(f"A model's parameter cannot be called {name!r}. Rename it.", "models")
        if given.kind is given.POSITIONAL_ONLY:
            raise InputError(f"A model must take {name!r} as a keyword. Remove the /.", "models")
        default = ... if given.default is given.empty else given.default
        if name == "seed" and (default is ... or default is None):
            default = 0
        fields[name] = annotation_of(given, function), default
    parameters = create_model(
        "Own",
        __base__=OwnParameters,
        __doc__=_innermost(function).__doc__ or "Your model.",
        **fields,
    )
    solve = partial(_solve, function)
    return FunctionModel(parameters, OpenResult, solve, own_functions=(function,))


def _innermost(function: Callable[..., Any]) -> Callable[..., Any]:
    return _innermost(function.func) if isinstance(function, partial) else function


def arguments_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """A user's function's arguments. An annotation may name what only a type checker imports."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.FORWARDREF).parameters
    return inspect.signature(function).parameters


def quote_unknown_annotations(function: Callable[..., Any]) -> None:
    """Turn into text the annotations that cannot be evaluated, here and in the function's module.

    From Python 3.14, pickling a script's function for a worker evaluates them, and its helpers'.
    """
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        function = _innermost(function)
        module = sys.modules.get(getattr(function, "__module__", ""))
        beside = [
            function,
            *getattr(function, "__globals__", vars(module) if module else {}).values(),
        ]
        methods = [m for value in beside if isinstance(value, type) for m in vars(value).values()]
        for each in filter(inspect.isfunction, (*beside, *methods)):
            try:
                get_annotations(each)
            except NameError:
                each.__annotations__ = get_annotations(each, format=Format.STRING)


def annotation_of(argument: inspect.Parameter, function: Callable[..., Any]) -> Any:
    """The type to check an argument against: Any, if it has none that pydantic can check.

    Each is resolved by itself, so that one unknown name leaves the others checked.
    """
    if argument.annotation is argument.empty:
        return Any
    function = _innermost(function)
    holder = SimpleNamespace(__annotations__={"value": argument.annotation})
    module = sys.modules.get(getattr(function, "__module__", ""))
    names = getattr(inspect.unwrap(function), "__globals__", vars(module) if module else {})
    try:
        annotation = get_type_hints(holder, names, include_extras=True)["value"]
        TypeAdapter(annotation).json_schema()
    except (AttributeError, NameError, PydanticUserError, SyntaxError, TypeError):
        return Any
    return annotation


def optional_field(annotation: Any) -> tuple[Any, Any]:
    """The type and field of a parameter that may be left unset, described by its annotation."""
    description = FieldInfo.from_annotation(annotation).description
    return annotation | None, Field(default=None, description=description)


def _solve(function: Callable[..., Any], cases: Sequence[Parameters]) -> Iterator[Result]:
    for case in cases:
        names = case.model_fields_set | ({"seed"} & type(case).model_fields.keys())
        yield _as_result(function(**{name: _private(getattr(case, name)) for name in names}))


def _private(value: Any) -> Any:
    """A copy of what cases share, so that a model that alters it leaves the next case alone."""
    return deepcopy(value) if isinstance(value, list | dict) else value


def _columns(name: str, table: Any) -> Columns:
    """A table that a user's model returned, as columns by name.

    A Series keeps its index as a column, and so does a DataFrame whose index is named.
    """
    import pandas as pd

    if isinstance(table, pd.Series):
        frame = table.rename("value" if table.name is None else table.name).reset_index()
    elif isinstance(table, pd.DataFrame):
        unseen = all(level is not None and level not in table for level in table.index.names)
        frame = table.reset_index() if unseen else table
    else:
        arrays = {key: np.asarray(column) for key, column in dict(table).items()}
        one_row = arrays and not any(array.ndim for array in arrays.values())
        try:
            frame = pd.DataFrame(arrays, index=[0] if one_row else None)
        except ValueError:
            raise ValueError(f"the table {name} must have columns of one length") from None
    return {str(key): column for key, column in frame.items()}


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
            tables[str(name)] = partial(_columns, name, value)
        elif isinstance(value, list | tuple) or np.ndim(value):
            raise TypeError(
                f"the output {name} is a sequence; return a table as a mapping of columns"
            )
        else:
            values[str(name)] = checked(name, value)
    return OpenResult(values=values, tables=tables)
