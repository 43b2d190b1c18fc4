"""A part's settings, each with its place in the config, and the combinations that they make."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from math import isfinite, prod
from typing import Any, overload

from invsim.core.errors import InnerKey, InputError, suggest
from invsim.core.text import abridge, show
from invsim.runner.configs.config import Config, Part
from invsim.runner.configs.document import ConfigError, Document, Place
from invsim.runner.configs.yaml_reader import scalar

SET: Place = ("--set",)
CASE_KEYS = ("label", "tags")


class Range(Sequence[float]):
    """{from, to, step}, in decimal so that 0.1 steps land on 0.3, and not expanded until used."""

    def __init__(self, spec: Mapping[Any, Any]) -> None:
        for key in spec:
            if key not in ("from", "to", "step"):
                raise InputError(
                    f"{key!r} is not a key of a range. {suggest(key, ('from', 'to', 'step'))} "
                    "To sweep over mappings, put them in a list."
                )
        numbers = []
        for key, value in {"from": None, "to": None, "step": 1, **spec}.items():
            value = scalar(value) if isinstance(value, str) else value
            if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
                found = "is missing" if value is None else f"is {abridge(value)}"
                raise InputError(f"the range's {key} {found}. Give a number, with a decimal point.")
            numbers.append(Decimal(str(value)))
        self._start, stop, self._step = numbers
        if self._step == 0 or (stop - self._start) / self._step < 0:
            raise InputError(f"a step of {self._step} never gets from {self._start} to {stop}.")
        self._count = min(int((stop - self._start) / self._step) + 1, 2**62)
        self._whole = self._start == int(self._start) and self._step == int(self._step)

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> float: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[float]: ...
    def __getitem__(self, index: Any) -> Any:
        value = self._start + range(self._count)[index] * self._step
        return int(value) if self._whole else float(value)


def canonical(value: object) -> str:
    """Text that is equal for two spellings of one value: 1 and 1.0, or Poisson and poisson."""
    return show(scalar(value.strip()) if isinstance(value, str) else value).casefold()


def as_list(value: Any) -> Any:
    """A list for a tuple, a range or an array, as the library may be given; else the value."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, tuple | range) else value


def accepted(wanted: object) -> set[str]:
    """The canonical values that a filter allows. A list allows itself and each of its items."""
    wanted = as_list(wanted)
    return {canonical(wanted), *map(canonical, wanted if isinstance(wanted, list) else ())}


@dataclass
class Settings:
    """What a part says about its cases. `varied` keeps an axis that `--set` has fixed."""

    document: Document
    place: Place
    params: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, Sequence[Any]] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    exclude: list[dict[str, Any]] = field(default_factory=list)
    varied: dict[str, None] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)

    @classmethod
    def of(cls, document: Document, config: Config, part: Part, place: Place) -> "Settings":
        self = cls(document, place, cases=[dict(c) for c in part.cases], exclude=part.exclude)
        for source, where in ((config, ()), (part, place)):
            self.params.update(source.params)
            self.places.update({key: (*where, "params", key) for key in source.params})
        for index, case in enumerate(self.cases):
            for key in case:
                if key in part.sweep:
                    message = f"{key} is both in this case and in the sweep. Keep one."
                    raise document.error((*place, "cases", index, key), message)
                if key not in CASE_KEYS:
                    self.varied[key] = None
        for key, values in part.sweep.items():
            if key in part.params:
                message = f"{key} is both in params and in the sweep. Keep one."
                raise document.error((*place, "sweep", key), message)
            self.add_axis(key, values, (*place, "sweep", key))
        return self

    def add_axis(self, key: str, values: Any, place: Place) -> None:
        self.places[key], self.varied[key] = place, None
        values = values.tolist() if hasattr(values, "tolist") else values
        try:
            if isinstance(values, Mapping):
                values = Range(values)
            elif not isinstance(values, list | tuple | range):
                values = [] if values is None else [values]
            if not values:
                raise InputError("the sweep has no values. Give a list, or {from, to, step}.")
        except InputError as error:
            raise self.error(key, f"{key}: {error}") from None
        self.axes[key] = values

    def replace(self, key: str, value: Any, as_axis: bool) -> None:
        """What `--set` does: the value holds in every case, and None unsets it."""
        for source in (self.params, *self.cases):
            source.pop(key, None)
        if as_axis:
            self.add_axis(key, value, SET)
        else:
            self.axes.pop(key, None)
            self.params[key], self.places[key] = value, SET

    def error(self, key: str | None, message: str, case: int = 0, value: Any = None) -> ConfigError:
        """An error that points to where the config or the command line gave `key`."""
        key, *inside = key.place if isinstance(key, InnerKey) else (key,)  # type: ignore[assignment]
        if self.cases and key in self.cases[case]:
            return self.document.error((*self.place, "cases", case, str(key), *inside), message)
        fallback = ("cases", case) if self.cases else ("params" if self.params else "model",)
        place = self.places.get(str(key), (*self.place, *fallback))
        if place == SET:
            return ConfigError(f"--set for {self.document.path or 'the config'}: {message}")
        values = self.axes.get(str(key))
        if isinstance(values, list):
            place = (*place, *[k for k, item in enumerate(values) if item is value][:1])
        return self.document.error((*place, *inside), message)

    def size(self) -> int:
        """The number of combinations, before any is excluded."""
        return max(1, len(self.cases)) * prod(map(len, self.axes.values()))

    def combinations(
        self, where: Mapping[str, Any], defaults: Mapping[str, Any]
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each case's position in `cases` and its values. The first axis changes slowest.

        To `where`, a parameter that is left unset has its value in `defaults`.
        """
        axes = {key: list(values) for key, values in self.axes.items()}
        filters = {key: accepted(wanted) for key, wanted in where.items()}
        for key in filters.keys() & defaults.keys():
            if canonical(defaults[key]) in filters[key]:
                filters[key].add(canonical(None))
        for key in filters.keys() & axes.keys():
            allowed = filters.pop(key)
            axes[key] = [value for value in axes[key] if canonical(value) in allowed]
        rules = [{key: accepted(v) for key, v in rule.items()} for rule in self.exclude]
        for index, case in enumerate(self.cases or [{}]):
            shared = {**self.params, **case}
            for combination in product(*axes.values()):
                values = shared.copy()
                values.update(zip(axes, combination, strict=True))
                if _fits(values, filters) and not any(_fits(values, rule) for rule in rules):
                    yield index, values


def _fits(values: Mapping[str, Any], rule: Mapping[str, set[str]]) -> bool:
    for key, allowed in rule.items():
        value = values[key] if key in values else (values.get("tags") or {}).get(key)
        if canonical(value) not in allowed:
            return False
    return True
