"""The base class of every model's result: scalars, named tables and notes."""

import dataclasses
from collections.abc import Callable, Container, Mapping
from math import isfinite
from typing import TYPE_CHECKING, Any, dataclass_transform

import numpy as np

from invsim.core import notebook
from invsim.core.columns import Role
from invsim.core.errors import suggest
from invsim.core.estimate import Estimate

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = Mapping[str, Any]  # a table: columns of one length, by name
FIRST_RELEASE = "0.1.0"
_OUTPUTS: dict[type, Mapping[str, Mapping[str, Any]]] = {}


def output(
    description: str,
    title: str | None = None,
    *,
    bound: bool = False,
    occasional: bool = False,
    since: str = FIRST_RELEASE,
) -> Any:
    """Declare a scalar output. It is None where a method does not define it.

    A `bound` estimates numerical error, so the regression check only requires it to stay small.
    An `occasional` one gets a column only in an experiment where some case has it.
    `since` is the release that added the output: results stored before then may lack it.
    """
    about: dict[str, Any] = {"description": description, "title": title, "since": since}
    about |= {"bound": bound, "occasional": occasional}
    return dataclasses.field(default=None, metadata=about)


class Table:
    """Declare a named table. `plot` holds the keys of its usual picture, as in a config.

    `since` gives the release of each column that was added after the table itself. A table that is
    not `printed` is too long for that: when it is shown unasked, it is only written and drawn.
    `key` is the column that names its rows, and `if_divided` holds keys for a picture that has it.
    """

    def __init__(
        self,
        description: str,
        since: Mapping[str, str] | None = None,
        printed: bool = True,
        key: str | None = None,
        if_divided: Mapping[str, Any] | None = None,
        **plot: Any,
    ) -> None:
        self.description, self.since, self.plot = description, since or {}, plot
        self.printed, self.key = printed, key
        self._if_divided = {"panels": "output"} if if_divided is None else if_divided

    def plot_of(self, columns: Container[str]) -> dict[str, Any]:
        """Its usual picture. Where `key` divides the rows, as in a chain, each part gets a line."""
        is_divided = self.key and self.key in columns and "y" in self.plot
        return self.plot | ({"series": self.key, **self._if_divided} if is_divided else {})

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Result | None", owner: type) -> "DataFrame":
        return self if result is None else result.table(self.name)


@dataclass_transform(frozen_default=True, kw_only_default=True)
@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What a model gives for one case.

    A subclass declares its scalars with `output` and its tables with `Table`.

    A simulated scalar `x` is an Estimate, and `x_se` is its standard error. A table is computed
    when it is first asked for.
    """

    notes: tuple[str, ...] = ()
    tables: Mapping[str, Callable[[], Columns]] = dataclasses.field(
        default_factory=dict, compare=False
    )

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, kw_only=True, repr=False)(cls)

    def __post_init__(self) -> None:
        values = vars(self)
        for name in outputs(type(self)):
            values[name] = checked(name, values[name])

    def __getattr__(self, name: str) -> float | None:
        for declared in outputs(type(self)):
            if name == Role.SE.of(declared):
                return getattr(getattr(self, declared), "se", None)
        raise AttributeError(f"There is no output {name!r}. {suggest(name, outputs(type(self)))}")

    def scalars(self) -> Mapping[str, Any]:
        values = vars(self)
        declared = outputs(type(self)).items()
        return {
            name: values[name]
            for name, about in declared
            if values[name] is not None or not about["occasional"]
        }

    @classmethod
    def has_part_output(cls, key: str) -> bool:
        """Whether a key such as PART.OUTPUT can name an output of one of a model's parts."""
        return False

    def part_output(self, key: str) -> Any:
        raise KeyError(key)

    def to_dict(self) -> dict[str, Any]:
        """The scalars, each simulated one followed by its standard error."""
        plain: dict[str, Any] = {}
        for name, value in self.scalars().items():
            if isinstance(value, Estimate):
                plain[name], plain[Role.SE.of(name)] = float(value), value.se
            else:
                plain[name] = value
        return plain

    def table(self, name: str) -> "DataFrame":
        """One of the result's tables."""
        from pandas import DataFrame

        if name not in self.tables:
            raise AttributeError(f"This result has no {name} table. {suggest(name, self.tables)}")
        return DataFrame(self.tables[name]())

    def _shown(self) -> dict[str, str]:
        shown = {}
        for name, value in self.scalars().items():
            if isinstance(value, Estimate):
                shown[name] = f"{value:.6g} ± {value.se:.2g}"
            elif value is not None:
                shown[name] = f"{value:.6g}" if isinstance(value, float) else str(value)
        if self.tables:
            shown["tables"] = ", ".join(self.tables)
        return shown

    def __repr__(self) -> str:
        shown = self._shown()
        width = max(map(len, shown), default=0)
        lines = [f"  {name:<{width}}  {text}" for name, text in shown.items()]
        return "\n".join([type(self).__name__, *lines, *(f"  Note: {n}" for n in self.notes)])

    def _repr_html_(self) -> str:
        table = notebook.table(type(self).__name__, self._shown())
        return notebook.display([table], (f"Note: {note}" for note in self.notes))


def checked(name: str, value: Any) -> Any:
    """An output as a plain Python value. One that is not finite is always a fault."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not isfinite(value):
        raise ArithmeticError(f"the output {name} came out as {value}")
    return value


def outputs(result: type[Result]) -> Mapping[str, Mapping[str, Any]]:
    """Each scalar's description, title and whether it is a bound."""
    if result not in _OUTPUTS:
        fields = [f for f in dataclasses.fields(result) if "description" in f.metadata]
        _OUTPUTS[result] = {field.name: field.metadata for field in fields}
    return _OUTPUTS[result]


def declaring(name: str, scalars: Mapping[str, Any], tables: Mapping[str, Table]) -> type[Result]:
    """A class that only declares outputs. Their names, such as shop.gain, need not be Python's."""
    made = type(name, (Result,), dict(tables))
    _OUTPUTS[made] = {key: field.metadata for key, field in scalars.items()}
    return made


def declared_tables(result: type[Result]) -> Mapping[str, Table]:
    members = {name: getattr(result, name, None) for name in dir(result)}
    return {name: member for name, member in members.items() if isinstance(member, Table)}
