"""From a config to an experiment, with every check that can be made before a case runs."""

import re
from collections.abc import Mapping
from typing import Any

from invsim.core import limits
from invsim.core.columns import DIFFERENCES
from invsim.core.errors import InputError, Place, suggest
from invsim.core.results import declared_tables, outputs
from invsim.core.schema import LIST_IS_AXIS, Schema, kinds, options, properties
from invsim.runner.configs.cases import expand
from invsim.runner.configs.catalog import Catalog, Derive
from invsim.runner.configs.config import Config, ConfigPart
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.experiment import Changes, Experiment, selections
from invsim.runner.configs.file_lists import FileLists, takes_file
from invsim.runner.configs.goals import check_searchable, with_goal
from invsim.runner.configs.matching import Choices, as_list, canonical
from invsim.runner.configs.sweeps import PartSettings, is_reference, keys_of_all, tell_marks_apart

_NOT_IN_PATHS = re.compile(r'[\\:*?"<>|\x00-\x1f]')


def experiment_name(document: ConfigDocument, config: Config) -> str:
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


def prepare(
    document: ConfigDocument, config: Config, catalog: Catalog, changes: Changes
) -> Experiment:
    """Validate a config and all its cases. Changes that it has no key for are left out."""
    name = experiment_name(document, config)
    derive = _derive_functions(document, config, catalog, changes)
    parts = _parts(document, config, catalog)
    keys = dict.fromkeys(["part"] if config.parts else [])
    changed, files = _apply(changes.set, config.changed.set, parts), FileLists()
    for settings in parts.values():
        files.sweep(settings)
        files.fill(settings)
        searched = goal.over if (goal := settings.section.optimise or config.optimise) else ()
        parameters = settings.model.parameters
        named = filter(parameters.field_named, [*settings.params, *settings.varied, *searched])
        keys.update(dict.fromkeys([*parameters.model_fields, *named, *keys_of_all(settings.marks)]))
    if isinstance(seed := changes.set.get("seed"), int) and seed >= 0:
        changed["seed"] = seed  # a key of every config, also where the model draws nothing
    _check_size(document, list(parts.values()))
    unstated: dict[str, Any] = {}
    for settings in parts.values():
        parameters = settings.model.parameters  # The optimised model has no defaults of its own.
        settings.model = with_goal(config, settings)
        unstated |= parameters.defaults_for_study(settings.values_given())
    where = dict(changes.where)
    only = Choices(parts).named(where.pop("part")) if config.parts and "part" in where else None
    usage: dict[str, InputError | None] = {}
    designs = [
        expand(part, settings, where, config, usage, unstated)
        for part, settings in parts.items()
        if only is None or canonical(part) in only
    ]
    for design in designs:
        check_searchable(design, parts[design.name])
    if not changes.where:
        _check_usage(usage, changed)
        if not any(design.cases for design in designs):
            raise document.error(("exclude",), "exclude drops every case. Loosen it.")
    applied = Changes(changed, changes.where, changes.tables)
    experiment = Experiment(
        name, document, config, designs, derive, applied, list(keys), files.read_from()
    )
    if designs:
        _choose_tables(experiment, parts)
        _check_precision(experiment)
    return experiment


def _derive_functions(
    document: ConfigDocument, config: Config, catalog: Catalog, changes: Changes
) -> dict[str, Derive]:
    lists: dict[Place, list[str]] = {(): config.derive}
    if not (changes.set or changes.where):
        lists.update({("printed", k): printed.derive for k, printed in enumerate(config.printed)})
    for place, names in lists.items():
        for index, name in enumerate(names):
            if name not in catalog.derive:
                message = f"derive: {name!r} is not known. {suggest(name, catalog.derive)}"
                raise document.error((*place, "derive", index), message)
    return {name: catalog.derive[name] for names in lists.values() for name in names}


_Parts = dict[str | None, PartSettings]


def _parts(document: ConfigDocument, config: Config, catalog: Catalog) -> _Parts:
    for key in ("sweep", "cases", "exclude"):
        if config.parts and getattr(config, key):
            raise document.error((key,), f"with parts, {key} belongs inside each part.")
    sections: dict[str | None, ConfigPart] = dict(config.parts.items()) or {None: config}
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
        parts[name] = PartSettings(document, place, part, model)
        parts[name].read(config)
    tell_marks_apart(list(parts.values()))
    return parts


def _apply(changes: Mapping[str, Any], own: Mapping[str, Any], parts: _Parts) -> dict[str, Any]:
    """Make the changes of `--set`, and return those that some part has a parameter for.

    A list or a range is an axis, unless the parameter is not swept and itself takes a list. A
    parameter may declare that its list is an axis all the same, as `constraint` does. A file
    stands for a list. `own` has the changes that the config itself makes.
    """
    applied = {}
    for given, value in changes.items():
        (section, key), value = _section_and_key(given), as_list(value)
        for settings in parts.values():
            if (name := settings.model.parameters.field_named(key)) is None:
                continue
            field = properties(settings.model.parameters)[name]
            is_file = is_reference(value) and not kinds(field) & {"object", None}
            of_files = isinstance(value, list) and any(map(is_reference, value))
            takes_list = _takes_list(field, value) and not (of_files and takes_file(field))
            is_range = isinstance(value, Mapping) and "from" in value
            is_list = isinstance(value, list) or is_file
            is_axis = is_list and (key in settings.axes or not takes_list)
            as_axis = section == "sweep" or (not section and (is_range or is_axis))
            settings.replace(key, value, as_axis and value is not None)
            applied[given] = value
            if changes[given] is not own.get(given):
                settings.set_by_caller.add(key)
    return applied


def _section_and_key(given: str) -> tuple[str, str]:
    section, _, key = given.partition(".")
    return (section, key) if section in ("params", "sweep") else ("", given)


def _takes_list(field: Schema, value: Any) -> bool:
    """Whether a parameter can take this list as one value.

    A list of numbers is an axis for a parameter whose own list holds mappings.
    """
    items = [option.get("items", {}) for option in options(field) if option.get("type") == "array"]
    of_mappings = any(kind.get("type") == "object" for item in items for kind in options(item))
    if of_mappings and isinstance(value, list) and all(type(item) is int for item in value):
        return False
    return bool(items) and not field.get(LIST_IS_AXIS)


def _check_size(document: ConfigDocument, parts: list[PartSettings]) -> None:
    size = sum(settings.size() for settings in parts)
    if size > limits.CASES:
        number = f"{size:,}" if size < 10**18 else "over 1e18"
        raise document.error(
            (*max(parts, key=PartSettings.size).place, "sweep"),
            f"the sweep makes {number} cases, and the limit is {limits.CASES:,}. "
            "Use coarser steps, or split the study.",
        )


def _check_usage(usage: Mapping[str, InputError | None], changed: Mapping[str, Any]) -> None:
    """Refuse a parameter that no case uses, unless `--set` of another one made it so."""
    named = {_section_and_key(key)[1] for key in changed}
    for key, error in usage.items():
        if error is not None and (not changed or key in named):
            raise error


def _check_precision(experiment: Experiment) -> None:
    """Refuse a `precision` that has no run to lengthen, or that names no output."""
    config, error = experiment.config, experiment.document.error
    has_runs = any(design.lengths for design in experiment.designs)
    if config.precision and not (has_runs or experiment.altered):
        raise error(
            ("precision",),
            "precision: no case is a random run whose length is the parameter periods, so there "
            "is nothing to lengthen. Exact results and replays need no precision.",
        )
    declares_all = all(outputs(design.model.result) for design in experiment.designs)
    known = [*experiment.outputs, *(r.of(name) for name in experiment.outputs for r in DIFFERENCES)]
    for name in config.precision:
        if declares_all and name not in known and not experiment.altered:
            message = f"precision: {name!r} is not an output. {suggest(name, experiment.outputs)}"
            raise error(("precision", name), message)


def _check_table_name(document: ConfigDocument, place: Place, name: str) -> None:
    """Refuse a name that a table cannot have.

    The name becomes part of a file's, and NAME.partial.csv holds a failed run's cases.
    """
    if name == "partial" or "/" in name or _NOT_IN_PATHS.search(name):
        raise document.error(place, f"a table cannot be called {name!r}. Rename it in the model.")


def _choose_tables(experiment: Experiment, parts: _Parts) -> None:
    """Tell each part which of its model's tables the config asks for."""
    config, document = experiment.config, experiment.document
    declared = {d.name: declared_tables(d.model.result) for d in experiment.designs}
    known = ["cases", *dict.fromkeys(table for tables in declared.values() for table in tables)]
    known += ["best"] if config.best else []
    undeclared = not all(outputs(design.model.result) for design in experiment.designs)
    for place, selection in selections(config):
        if selection.part is not None and selection.part not in config.parts:
            hint = suggest(selection.part, config.parts)
            raise document.error((*place, "part"), f"part: {selection.part!r} is not known. {hint}")
        _check_table_name(document, (*place, "table"), selection.table)
        if selection.table not in known and not experiment.open_ended:
            message = f"table: {selection.table!r} is not known. {suggest(selection.table, known)}"
            raise document.error((*place, "table"), message)
    for design in experiment.designs:
        listed = [*config.tables, *parts[design.name].section.tables]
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
