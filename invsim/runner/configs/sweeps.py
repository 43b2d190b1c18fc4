"""A part's settings, each with its place in the config, and the combinations that they make."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from math import isfinite, prod
from pathlib import Path
from typing import Any, overload

from invsim.core.errors import InnerKey, InputError, Place, suggest
from invsim.core.model import Model
from invsim.core.text import abridge, is_real, show
from invsim.runner.configs.config import Config, ConfigPart
from invsim.runner.configs.document import ConfigDocument, ConfigError
from invsim.runner.configs.matching import Choices, as_list, as_values, canonical, fits
from invsim.runner.configs.yaml_reader import Unquoted, scalar

SET: Place = ("--set",)
CASE_KEYS = ("label", "tags")
_RANGE_KEYS = ("from", "to", "step")


class Range(Sequence[float]):
    """The values of {from, to, step}, which are not listed until they are used.

    They are worked out in decimal, so that steps of 0.1 land on 0.3.
    """

    def __init__(self, spec: Mapping[Any, Any]) -> None:
        for key in spec:
            if key not in _RANGE_KEYS:
                hint = suggest(key, _RANGE_KEYS)
                raise InputError(f"{key!r} is not a key of a range. {hint}", str(key))
        numbers = []
        for key, value in {"from": None, "to": None, "step": 1, **spec}.items():
            value = scalar(value) if isinstance(value, str) else value
            if not (is_real(value) and isfinite(value)):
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


def is_reference(value: object) -> bool:
    """Whether a value has the form {file, column}. Only a parameter's type says if it is one."""
    return isinstance(value, Mapping) and "file" in value


def keys_of_all(records: Iterable[Mapping[str, Any]]) -> list[str]:
    """Every key of some records, in order of appearance."""
    return list(dict.fromkeys(key for keys in dict.fromkeys(map(tuple, records)) for key in keys))


@dataclass
class PartSettings:
    """What a part says about its cases. `varied` keeps an axis that `--set` has fixed.

    `marks` has the label and tags of each of `cases`, and `all_marks` those of the whole config.
    `file_axes` has the axes that were given as a file, each with its column once that is swept.
    """

    document: ConfigDocument
    place: Place
    section: ConfigPart
    model: Model[Any, Any]
    params: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, Sequence[Any]] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    marks: list[dict[str, Any]] = field(default_factory=list)
    all_marks: dict[str, list[Any]] = field(default_factory=dict)
    varied: dict[str, None] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    file_axes: dict[str, Any] = field(default_factory=dict)
    set_by_caller: set[str] = field(default_factory=set)

    def read(self, config: Config) -> None:
        """Take the values from the part's section, and from the config's own params."""
        document, place, part = self.document, self.place, self.section
        self.cases = [dict(case) for case in part.cases]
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
            self.marks.append(self._marks(index))
        for key, values in part.sweep.items():
            if key in part.params:
                message = f"{key} is both in params and in the sweep. Keep one."
                raise document.error((*place, "sweep", key), message)
            self.add_axis(key, values, (*place, "sweep", key))

    def _marks(self, index: int) -> dict[str, Any]:
        """A case's label and tags, by column."""
        case = self.cases[index]
        label, tags = case.get("label"), case.get("tags") or {}
        if not isinstance(tags, Mapping):
            expected = "Expected a mapping, such as {site: A}."
            raise self.error("tags", f"tags: {abridge(tags)} is not allowed. {expected}", index)
        if label is not None and not isinstance(label, str):
            label = Unquoted(show(label)) if is_real(label) else show(label)
        marks = {str(key): value for key, value in tags.items()}
        return marks if label is None else {"label": label, **marks}

    def add_axis(self, key: str, values: Any, place: Place) -> None:
        self.places[key], self.varied[key] = place, None
        values = values if isinstance(values, range) else as_list(values)
        self.file_axes.pop(key, None)
        try:
            if is_reference(values):
                values, self.file_axes[key] = [values], None
            elif isinstance(values, Mapping):
                values = Range(values)
            elif not isinstance(values, list | range):
                values = [] if values is None else [values]
            if not values:
                raise InputError("the sweep has no values. Give a list, or {from, to, step}.")
        except InputError as error:
            advice = " To sweep over mappings, put them in a list." if error.key else ""
            raise self.error(key, f"{key}: {error}{advice}") from None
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

    def folder_of(self, key: str) -> Path:
        """What a relative path in a parameter's value starts from."""
        return Path() if key in self.set_by_caller else self.document.folder

    def error(
        self, key: str | None, message: str, case: int | None = 0, value: Any = None
    ) -> ConfigError:
        """An error that points to where the config or the command line gave `key`.

        With None for the `case`, the value is not a case's own.
        """
        key, *inside = key.place if isinstance(key, InnerKey) else (key,)  # type: ignore[assignment]
        if (column := self.file_axes.get(str(key))) and value in self.axes[str(key)]:
            message = f"{column.place_of(self.axes[str(key)].index(value))}: {message}"
        if self.cases and case is not None and key in self.cases[case]:
            return self.document.error((*self.place, "cases", case, str(key), *inside), message)
        fallback = ("cases", case or 0) if self.cases else ("params" if self.params else "model",)
        place = self.places.get(str(key), (*self.place, *fallback))
        if place == SET and key in ((self.document.data.get("changed") or {}).get("set") or ()):
            return self.document.error(("changed", "set", str(key)), message)
        if place == SET:
            return ConfigError(f"--set for {self.document.path or 'the config'}: {message}")
        values = self.axes.get(str(key))
        if isinstance(values, list):
            place = (*place, *[k for k, item in enumerate(values) if item is value][:1])
        return self.document.error((*place, *inside), message)

    def values_given(self) -> dict[str, Sequence[Any]]:
        """Every value that the part gives to each key."""
        given: dict[str, list[Any]] = {}
        for source in (self.params, *self.cases):
            for key, value in source.items():
                given.setdefault(key, []).append(value)
        return {**given, **self.axes}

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
        given = self.values_given()

        def allowed(key: str, wanted: Any) -> set[str]:
            return Choices([None, *given.get(key, ()), *self.all_marks.get(key, ())]).named(wanted)

        filters = {key: allowed(key, wanted) for key, wanted in where.items()}
        for key in filters.keys() & defaults.keys():
            if Choices([defaults[key]]).named(where[key]):
                filters[key] |= {canonical(None), canonical(defaults[key])}
        if "label" in where and (labels := self.all_marks.get("label")):
            texts = Choices([None, *map(str, labels)]).named(where["label"])
            filters["label"] -= {canonical(x) for x in labels if canonical(str(x)) not in texts}
        for key in filters.keys() & axes.keys():
            chosen = filters.pop(key)
            axes[key] = [value for value in axes[key] if canonical(value) in chosen]
        rules = [{key: allowed(key, v) for key, v in rule.items()} for rule in self.section.exclude]
        for index, (case, marks) in enumerate(
            zip(self.cases or [{}], self.marks or [{}], strict=True)
        ):
            shared = {**self.params, **{k: v for k, v in case.items() if k not in CASE_KEYS}}
            for combination in product(*axes.values()):
                values = shared.copy()
                values.update(zip(axes, combination, strict=True))
                marked = values | marks
                if fits(marked, filters) and not any(fits(marked, rule) for rule in rules):
                    yield index, values


def tell_marks_apart(parts: Sequence[PartSettings]) -> None:
    """Make plain text of labels and tags that are one number in two spellings, as 2.1 and 2.10 are.

    This looks at the whole config, so that a mark means the same whichever of its cases run.
    """
    marks = [mark for settings in parts for mark in settings.marks]
    for key in keys_of_all(marks):
        having = [mark for mark in marks if mark.get(key) is not None]
        spellings: dict[str, set[str]] = {}
        for mark in having:
            spellings.setdefault(canonical(as_values(mark[key])), set()).add(show(mark[key]))
        for mark in having:
            if len(spellings[canonical(as_values(mark[key]))]) > 1:
                mark[key] = str(show(mark[key]))
        for settings in parts:
            settings.all_marks[key] = [mark[key] for mark in having]
