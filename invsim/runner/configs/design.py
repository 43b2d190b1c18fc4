"""Expand a part into its cases, validate every one, and sort them into groups."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from invsim.core.errors import InputError, suggest
from invsim.core.model import Model
from invsim.core.results import FIRST_RELEASE, outputs
from invsim.core.text import abridge, show
from invsim.runner.configs.sweeps import Settings

RESERVED = ("part", "label", "output")
_UNKNOWN_SECONDS = 1e-4


@dataclass
class Design:
    """A part's valid cases. `cases` holds each one's parameters, and `marks` its label and tags.

    `listed` are the parameters that the config's `cases` set, and `blanked` holds the values that a
    case was given but ignores.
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

    def describe(self, index: int) -> str:
        """A case in a few words, for a message."""
        part = {"part": self.name} if self.name else {}
        varied = {key: self.cases[index].get(key) for key in self.varied}
        return _describe({**part, **self.marks[index], **varied}) or _describe(self.cases[index])


def _describe(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{k}={show(v)[:40]}" for k, v in values.items() if v is not None)


def mark_names(settings: Settings) -> list[str]:
    """The columns that labels and tags make."""
    names: dict[str, None] = {}
    for index in range(len(settings.cases)):
        names.update(dict.fromkeys(_marks(settings, index)))
    return list(names)


def _marks(settings: Settings, index: int) -> dict[str, Any]:
    case = settings.cases[index]
    label, tags = case.get("label"), case.get("tags") or {}
    if not isinstance(tags, Mapping):
        message = f"tags: {abridge(tags)} is not allowed. Expected a mapping, such as {{site: A}}."
        raise settings.error("tags", message, index)
    marks = {str(key): value for key, value in tags.items()}
    return marks if label is None else {"label": show(label), **marks}


def _check_names(settings: Settings, model: Model[Any, Any]) -> None:
    fields = model.parameters.model_fields
    # A later release may give a parameter or an output the name of a stored config's tag. So a tag
    # is refused only if the config sets that parameter, or the first release had that output.
    declared = outputs(model.result).items()
    first = [name for name, about in declared if about["since"] == FIRST_RELEASE]
    taken = {*settings.params, *settings.varied, *first, *RESERVED}
    for index, case in enumerate(settings.cases):
        for tag in taken.intersection(case.get("tags") or ()):
            message = f"the tag {tag!r} has the name of a column. Rename it."
            raise settings.error("tags", message, index)
    known = [*settings.params, *settings.varied, *mark_names(settings)]
    for index, rule in enumerate(settings.exclude):
        place = (*settings.place, "exclude", index)
        if not rule:
            raise settings.document.error(place, "an empty rule would exclude every case.")
        for key in rule:
            if key not in known:
                message = f"exclude names {key!r}, which no case sets. {suggest(key, known)}"
                raise settings.document.error((*place, key), message)
    for key in (*settings.params, *settings.axes):
        if not model.parameters.field_named(key):
            nearest = suggest(key.rpartition(".")[2], fields)
            raise settings.error(key, f"{key!r} is not a parameter. {nearest}")


def expand(
    name: str | None,
    model: Model[Any, Any],
    settings: Settings,
    where: Mapping[str, Any],
    seed: int | None,
    usage: dict[str, InputError | None],
) -> Design:
    """Validate the cases that pass `where`.

    `usage` learns, for each parameter given, None if a case uses it, or else the error to raise.
    """
    marks = [_marks(settings, index) for index in range(len(settings.cases))] or [{}]
    _check_names(settings, model)
    design = Design(
        name, model, list(settings.varied), [k for k in settings.varied if k not in settings.axes]
    )
    groups: dict[Hashable, list[int]] = {}
    used: set[str] = set()
    seeded = seed is not None and "seed" in model.parameters.model_fields
    fields = model.parameters.model_fields
    defaults = {key: about.default for key, about in fields.items() if not about.is_required()}
    for index, values in settings.combinations(
        where, defaults | ({"seed": seed} if seeded else {})
    ):
        if settings.cases:
            values.pop("label", None)
            values.pop("tags", None)
        if seeded:
            values.setdefault("seed", seed)
        try:
            case, ignored = model.parameters.build_blanking(values)
        except InputError as error:
            shown = {k: values.get(k) for k in design.varied if k != error.key}
            context = _describe({**marks[index], **shown})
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
                spelt = getattr(case, key)  # as the model spells it
                values[key] = spelt.value if isinstance(spelt, Enum) else spelt
        used |= case.names_given() - ignored.keys()
        key = model.group(case) if model.group else None
        members = [] if key is None else groups.setdefault(key, [])
        if not members:
            design.groups.append(members)
        members.append(len(design.cases))
        design.cases.append(values)
        design.marks.append(marks[index])
        design.seconds.append(model.seconds(case) if model.seconds else _UNKNOWN_SECONDS)
    usage.update(dict.fromkeys(used))
    return design
