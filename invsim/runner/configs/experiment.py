"""From a config to an experiment whose every case is known to be valid."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.core.model import Model
from invsim.core.results import declared_tables, outputs
from invsim.core.schema import LIST_IS_AXIS, Schema, options, properties
from invsim.core.text import abridge
from invsim.runner.configs.config import Config, Panel, Part, Selection
from invsim.runner.configs.design import Design, expand, mark_names
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.goals import check_searchable, with_goal
from invsim.runner.configs.sweeps import Settings, accepted, as_list, canonical

FEW_CASES = 6  # up to this many, a model's main tables are shown unasked
_NOT_IN_PATHS = re.compile(r'[\\:*?"<>|\x00-\x1f]')
Derive = Callable[[Mapping[str, Any]], Mapping[str, Any]]


@dataclass(frozen=True)
class Catalog:
    """What configs can name. A derive function takes the tables so far, as DataFrames by name, and
    returns those that it adds or replaces."""

    models: Mapping[str, Model[Any, Any]]
    derive: Mapping[str, Derive] = field(default_factory=dict)


@dataclass(frozen=True)
class Changes:
    """`--set` and `--where`, and tables to make that the config may not ask for."""

    set: Mapping[str, Any] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    tables: tuple[str, ...] = ()


@dataclass(frozen=True)
class Experiment:
    """`applied` holds the changes that concern it, and `keys` every name that one could have."""

    name: str
    document: Document
    config: Config
    designs: list[Design]
    derive: Mapping[str, Derive]
    applied: Changes
    keys: list[str]

    @property
    def title(self) -> str:
        title = self.config.title or self.name
        return f"{title} (changed)" if self.applied.set else title

    @property
    def caption(self) -> str | None:
        """The config's words describe the config's cases, so a changed run says how it differs."""

        def listed(values: Mapping[str, Any]) -> str:
            shown = {k: "null" if v is None else abridge(v).strip("'") for k, v in values.items()}
            return ", ".join(f"{key}={text}" for key, text in shown.items())

        changed, only, caption = self.applied.set, self.applied.where, self.config.caption
        sentences = [
            changed and f"Changed from the config: {listed(changed)}.",
            only and f"Only the cases with {listed(only)}.",
            caption and (f"Before the change: {caption}" if changed else caption),
        ]
        return " ".join(str(sentence) for sentence in sentences if sentence) or None

    @property
    def inputs(self) -> list[Path]:
        """The config's file, and the files that it names."""
        printed = [self.document.folder / printed.file for printed in self.config.printed]
        given = [v for design in self.designs for v in _file_names(design) if os.path.isfile(v)]  # noqa: PTH113
        return [*filter(None, [self.document.path]), *printed, *map(Path, given)]

    @property
    def size(self) -> int:
        return sum(len(design.cases) for design in self.designs)

    @property
    def open_ended(self) -> bool:
        """Whether the config may name columns and tables that the models here do not declare."""
        config = self.config
        return (
            bool(config.derive or any(printed.derive for printed in config.printed))
            or len(self.designs) < len(config.parts)
            or not all(outputs(design.model.result) for design in self.designs)
        )

    @property
    def shown_unasked(self) -> list[str]:
        """The model's main tables, if the config leaves it to the runner what to show."""
        config = self.config
        if config.plot or config.pivot or len(self.designs) > 1 or self.size > FEW_CASES:
            return []
        return list(self.designs[0].model.shows)


def _file_names(design: Design) -> set[str]:
    """A user's own model may take the name of a file to read as a parameter."""
    if not design.model.own_functions:
        return set()
    values = (value for case in design.cases for value in case.values())
    return {os.fspath(value) for value in values if isinstance(value, str | os.PathLike)}


def experiment_name(document: Document, config: Config) -> str:
    name = config.name or (document.path.stem if document.path else "experiment")
    steps = name.split("/")
    unsafe = any(step.strip(". ") == "" or len(step.encode()) > 200 for step in steps)
    if unsafe or _NOT_IN_PATHS.search(name):
        raise document.error(
            ("name",),
            f"name: {name[:80]!r} is not allowed. The name is a path inside the output folder, "
            'such as my-study or paper/table1, with no .., no leading / and none of \\:*?"<>|.',
        )
    return name


def selections(config: Config) -> Iterator[tuple[Place, Selection]]:
    """Everything in a config that reads a table."""

    def layers(place: Place, panel: Panel) -> Iterator[tuple[Place, Selection]]:
        yield place, panel
        for index, other in enumerate(panel.also):
            yield from layers((*place, "also", index), other)

    for index, panel in enumerate(config.plot):
        yield from layers(("plot", index), panel)
    yield from ((("pivot", index), pivot) for index, pivot in enumerate(config.pivot))
    yield from ((("printed", index), printed) for index, printed in enumerate(config.printed))


def prepare(document: Document, config: Config, catalog: Catalog, changes: Changes) -> Experiment:
    """Validate a config and all its cases. Changes that it has no key for are left out."""
    name = experiment_name(document, config)
    derive = _derive_functions(
        document, config, catalog, compared=not (changes.set or changes.where)
    )
    parts = _parts(document, config, catalog)
    keys = dict.fromkeys(["part"] if config.parts else [])
    changed = _apply(changes.set, parts)
    for section, model, settings in parts.values():
        searched = goal.over if (goal := section.optimise or config.optimise) else ()
        named = filter(
            model.parameters.field_named, [*settings.params, *settings.varied, *searched]
        )
        keys.update(dict.fromkeys([*model.parameters.model_fields, *named, *mark_names(settings)]))
    if isinstance(seed := changes.set.get("seed"), int) and seed >= 0:
        changed["seed"] = seed  # a key of every config, also where the model draws nothing
    _check_size(document, [settings for _, _, settings in parts.values()])
    models = {
        part: with_goal(model, config, section, settings)
        for part, (section, model, settings) in parts.items()
    }

    where = dict(changes.where)
    only = accepted(where.pop("part")) if config.parts and "part" in where else None
    usage: dict[str, InputError | None] = {}
    designs = [
        expand(part, models[part], settings, where, config.seed, usage)
        for part, (_, _, settings) in parts.items()
        if only is None or canonical(part) in only
    ]
    for design in designs:
        check_searchable(design, parts[design.name][2])
    if not changes.where:
        _check_usage(usage, changed)
        if not any(design.cases for design in designs):
            raise document.error(("exclude",), "exclude drops every case. Loosen it.")
    applied = Changes(changed, changes.where, changes.tables)
    experiment = Experiment(name, document, config, designs, derive, applied, list(keys))
    if designs:
        _choose_tables(experiment, {part: section for part, (section, _, _) in parts.items()})
    return experiment


def _derive_functions(
    document: Document, config: Config, catalog: Catalog, compared: bool
) -> dict[str, Derive]:
    lists: dict[Place, list[str]] = {(): config.derive}
    if compared:
        lists.update({("printed", k): printed.derive for k, printed in enumerate(config.printed)})
    for place, names in lists.items():
        for index, name in enumerate(names):
            if name not in catalog.derive:
                message = f"derive: {name!r} is not known. {suggest(name, catalog.derive)}"
                raise document.error((*place, "derive", index), message)
    return {name: catalog.derive[name] for names in lists.values() for name in names}


_Parts = dict[str | None, tuple[Part, Model[Any, Any], Settings]]


def _parts(document: Document, config: Config, catalog: Catalog) -> _Parts:
    for key in ("sweep", "cases", "exclude"):
        if config.parts and getattr(config, key):
            raise document.error((key,), f"with parts, {key} belongs inside each part.")
    sections: dict[str | None, Part] = dict(config.parts.items()) or {None: config}
    parts: _Parts = {}
    for name, part in sections.items():
        place: Place = () if name is None else ("parts", name)
        given = part.model or config.model
        if given is None:
            raise document.error(place, f"model is missing. {suggest('', catalog.models)}")
        model = catalog.models.get(given) or catalog.models.get(given.lower().replace("-", "_"))
        if model is None:
            message = f"model: {given!r} is not known. {suggest(given, catalog.models)}"
            raise document.error((*(place if part.model else ()), "model"), message)
        parts[name] = part, model, Settings.of(document, config, part, place)
    return parts


def _apply(changes: Mapping[str, Any], parts: _Parts) -> dict[str, Any]:
    """A list or a range is an axis, unless the parameter is not swept and itself takes a list.

    A list of constraints has always been an axis, so it stays one.
    """
    applied = {}
    for given, value in changes.items():
        (section, key), value = _section_and_key(given), as_list(value)
        for _, model, settings in parts.values():
            if (name := model.parameters.field_named(key)) is None:
                continue
            takes_list = _takes_list(properties(model.parameters)[name], value)
            is_range = isinstance(value, Mapping) and "from" in value
            is_axis = isinstance(value, list) and (key in settings.axes or not takes_list)
            as_axis = section == "sweep" or (not section and (is_range or is_axis))
            settings.replace(key, value, as_axis and value is not None)
            applied[given] = value
    return applied


def _section_and_key(given: str) -> tuple[str, str]:
    section, _, key = given.partition(".")
    return (section, key) if section in ("params", "sweep") else ("", given)


def _takes_list(field: Schema, value: Any) -> bool:
    """A list of numbers is an axis for a parameter whose own list holds mappings."""
    items = [option.get("items", {}) for option in options(field) if option.get("type") == "array"]
    of_mappings = any(kind.get("type") == "object" for item in items for kind in options(item))
    if of_mappings and isinstance(value, list) and all(type(item) is int for item in value):
        return False
    return bool(items) and not field.get(LIST_IS_AXIS)


def _check_size(document: Document, parts: list[Settings]) -> None:
    size = sum(settings.size() for settings in parts)
    if size > limits.CASES:
        number = f"{size:,}" if size < 10**18 else "over 1e18"
        raise document.error(
            (*max(parts, key=Settings.size).place, "sweep"),
            f"the sweep makes {number} cases, and the limit is {limits.CASES:,}. "
            "Use coarser steps, or split the study.",
        )


def _check_usage(usage: Mapping[str, InputError | None], changed: Mapping[str, Any]) -> None:
    """A parameter that no case uses is an error, unless `--set` of another one made it so."""
    named = {_section_and_key(key)[1] for key in changed}
    for key, error in usage.items():
        if error is not None and (not changed or key in named):
            raise error


def _check_table_name(document: Document, place: Place, name: str) -> None:
    """The name becomes part of a file's, and NAME.partial.csv holds a failed run's cases."""
    if name == "partial" or "/" in name or _NOT_IN_PATHS.search(name):
        raise document.error(place, f"a table cannot be called {name!r}. Rename it in the model.")


def _choose_tables(experiment: Experiment, sections: Mapping[str | None, Part]) -> None:
    """Tell each part which of its model's tables the config asks for."""
    config, document = experiment.config, experiment.document
    declared = {d.name: declared_tables(d.model.result) for d in experiment.designs}
    known = ["cases", *dict.fromkeys(table for tables in declared.values() for table in tables)]
    known += ["best"] if config.best else []
    undeclared = not all(outputs(design.model.result) for design in experiment.designs)
    for place, selection in selections(config):
        if selection.part is not None and selection.part not in config.parts:
            message = (
                f"part: {selection.part!r} is not known. {suggest(selection.part, config.parts)}"
            )
            raise document.error((*place, "part"), message)
        _check_table_name(document, (*place, "table"), selection.table)
        if selection.table not in known and not experiment.open_ended:
            message = f"table: {selection.table!r} is not known. {suggest(selection.table, known)}"
            raise document.error((*place, "table"), message)
    for design in experiment.designs:
        listed = [*config.tables, *sections[design.name].tables]
        for table in listed:
            _check_table_name(document, ("parts", design.name or "", "tables"), table)
            if table not in known and not (undeclared or experiment.applied.where):
                message = f"tables: {table!r} is not known. {suggest(table, known[1:])}"
                raise document.error(("parts", design.name or "", "tables"), message)
        shown = [s.table for _, s in selections(config) if s.part in (None, design.name)]
        wanted = dict.fromkeys(
            [*listed, *shown, *experiment.shown_unasked, *experiment.applied.tables]
        )
        design.tables = tuple(
            t for t in wanted if t != "cases" and (undeclared or t in declared[design.name])
        )
