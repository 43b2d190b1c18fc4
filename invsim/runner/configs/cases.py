"""Expand a part into its cases, validate every one, and sort them into groups."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Self

from invsim.core.errors import InputError, suggest
from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import FIRST_RELEASE, outputs
from invsim.core.run_length import rounded_up
from invsim.core.text import show
from invsim.runner.configs.config import Config
from invsim.runner.configs.sweeps import PartSettings, keys_of_all
from invsim.runner.configs.yaml_reader import Unquoted

RESERVED = ("part", "label", "output")
_UNKNOWN_SECONDS = 1e-4
_FIRST_OWN_PERIODS = 10_000  # `precision` starts here if a user's model suggests no length.


@dataclass
class RunLength:
    """The length of a case's random run, where the runner may change it.

    Attributes:
        periods: None leaves it to the run, which is then as long as its system needs.
        longest: The most that `precision` may give it.
        carried: Values from the last run of the case that save work in the next.
    """

    periods: int | None = None
    longest: int = 0
    carried: Mapping[str, Any] | None = None

    @classmethod
    def for_precision(cls, case: Parameters) -> Self | None:
        """A first run as short as can be trusted, unless `periods` is given. None if exact."""
        if (needs := case.run_needs()) is None:
            return None
        given = int(getattr(case, "periods")) if "periods" in case.model_fields_set else 0  # noqa: B009
        longest = max(needs.limit // needs.stages, given)
        return cls(given or min(rounded_up(needs.periods), longest), longest)


@dataclass
class Design:
    """A part's valid cases. `cases` holds each one's parameters, and `marks` its label and tags.

    `listed` are the parameters that the config's `cases` set, and `blanked` holds the values that a
    case was given but ignores. `unstated` holds the model's `defaults_for_study`. `lengths` has
    the cases whose runs may grow.
    """

    name: str | None
    model: Model[Any, Any]
    varied: list[str]
    listed: list[str]
    blanked: dict[int, dict[str, Any]] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    marks: list[Mapping[str, Any]] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    tables: tuple[str, ...] = ()
    unstated: dict[str, Any] = field(default_factory=dict)
    lengths: dict[int, RunLength] = field(default_factory=dict)

    def completed(self, case: dict[str, Any]) -> dict[str, Any]:
        """A case's values as its model gets them."""
        return case | {key: value for key, value in self.unstated.items() if case.get(key) is None}

    def values_of(self, index: int) -> dict[str, Any]:
        """The same for the case at a position, at any length that the runner has given it."""
        values, length = self.completed(self.cases[index]), self.lengths.get(index)
        if length is None or length.periods is None:
            return values
        return self.model.parameters.lengthened(values, length.periods) | {**(length.carried or {})}

    def describe(self, index: int) -> str:
        """A case in a few words, for a message."""
        part = {"part": self.name} if self.name else {}
        varied = {key: self.cases[index].get(key) for key in self.varied}
        named = describe_values({**part, **self.marks[index], **varied})
        return named or describe_values(self.cases[index])


def describe_values(values: Mapping[str, Any]) -> str:
    """Some of a case's values, for a message."""
    return ", ".join(f"{k}={show(v)[:40]}" for k, v in values.items() if v is not None)


def _check_names(settings: PartSettings) -> None:
    model = settings.model
    # A later release may give a parameter or an output the name of a stored config's tag. So a tag
    # is refused only if the config sets that parameter, or the first release had that output.
    declared = outputs(model.result).items()
    first = [name for name, about in declared if about["since"] == FIRST_RELEASE]
    taken = {*settings.params, *settings.varied, *first, *RESERVED}
    for index, case in enumerate(settings.cases):
        for tag in taken.intersection(case.get("tags") or ()):
            message = f"the tag {tag!r} has the name of a column. Rename it."
            raise settings.error("tags", message, index)
    known = [*settings.params, *settings.varied, *keys_of_all(settings.marks)]
    for index, rule in enumerate(settings.section.exclude):
        place = (*settings.place, "exclude", index)
        if not rule:
            raise settings.document.error(place, "an empty rule would exclude every case.")
        for key in rule:
            if key not in known:
                message = f"exclude names {key!r}, which no case sets. {suggest(key, known)}"
                raise settings.document.error((*place, key), message)
    for key in (*settings.params, *settings.axes):
        if not model.parameters.field_named(key):
            nearest = suggest(key.rpartition(".")[2], model.parameters.model_fields)
            raise settings.error(key, f"{key!r} is not a parameter. {nearest}")


def expand(
    name: str | None,
    settings: PartSettings,
    where: Mapping[str, Any],
    config: Config,
    usage: dict[str, InputError | None],
    unstated: Mapping[str, Any],
) -> Design:
    """Validate the cases that pass `where`.

    `usage` learns, for each parameter given, None if a case uses it, or else the error to raise.
    """
    marks = settings.marks or [{}]
    _check_names(settings)
    model, fields = settings.model, settings.model.parameters.model_fields
    listed = [key for key in settings.varied if key not in settings.axes]
    design = Design(name, model, list(settings.varied), listed)
    design.unstated = {key: value for key, value in unstated.items() if key in fields}
    groups: dict[Hashable, list[int]] = {}
    used: set[str] = set()
    seed = config.seed
    seeded = {"seed": seed} if seed is not None and "seed" in fields else {}
    defaults = {key: about.default for key, about in fields.items() if not about.is_required()}
    if config.precision and "periods" in fields and defaults.get("periods") is None:
        design.unstated["periods"] = _FIRST_OWN_PERIODS
    for index, values in settings.combinations(where, defaults | seeded):
        # An alias can bring a tag's spelling to a parameter.
        values |= {key: value.value for key, value in values.items() if type(value) is Unquoted}
        if seeded:
            values.setdefault("seed", seed)
        try:
            case, ignored = model.parameters.build_blanking(design.completed(values))
        except InputError as error:
            shown = {k: values.get(k) for k in design.varied if k != error.key}
            context = describe_values({**marks[index], **shown})
            message = f"{error} (In the case {context}.)" if context else str(error)
            raise settings.error(error.key, message, index, values.get(error.key or "")) from None
        for key, applies in ignored.items():
            value = values.pop(key, None)  # A searched parameter has none.
            if key in settings.varied:
                design.blanked.setdefault(len(design.cases), {})[key] = value
            if key not in usage:
                message = f"no case uses {key}: it applies only {applies}. Remove it, or add that."
                usage[key] = settings.error(key, message, index)
        for key, value in values.items():
            if type(value) is str:
                word = getattr(case, key)  # as the model spells it
                values[key] = word.value if isinstance(word, Enum) else word
        used |= case.names_given() - ignored.keys()
        key = model.group(case) if model.group else None
        members = [] if key is None else groups.setdefault(key, [])
        if not members:
            design.groups.append(members)
        members.append(len(design.cases))
        if config.precision and (length := RunLength.for_precision(case)):
            design.lengths[len(design.cases)] = length
        elif case.planned_periods():
            design.lengths[len(design.cases)] = RunLength()
        design.cases.append(values)
        design.marks.append(marks[index])
        design.seconds.append(model.seconds(case) if model.seconds else _UNKNOWN_SECONDS)
    usage.update(dict.fromkeys(used))
    return design
