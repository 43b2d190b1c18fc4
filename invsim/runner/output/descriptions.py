"""What `list`, `describe` and `new` say, from the models' own declarations."""

import inspect
import re
import textwrap
from pathlib import Path
from typing import Any

from invsim.core.errors import InputError, suggest
from invsim.core.model import Model
from invsim.core.results import declared_tables, outputs
from invsim.core.schema import expected, properties
from invsim.core.text import show
from invsim.files.document.tables import Grid
from invsim.runner.configs.bundle import bundled, bundled_names
from invsim.runner.configs.experiment import Catalog
from invsim.runner.configs.yaml_reader import read_document


def _path(name: str) -> Path:
    return bundled("configs") / f"{name}.yaml"


def about(model: Model[Any, Any]) -> str:
    return inspect.cleandoc(model.parameters.__doc__ or "")


def listing(catalog: Catalog) -> list[Grid]:
    experiments = [[name, read_document(_path(name)).data["title"]] for name in bundled_names()]
    models = [[name, about(model).partition("\n")[0]] for name, model in catalog.models.items()]
    return [
        Grid.of_text("Experiments: invsim run NAME", ["name", "title"], experiments),
        Grid.of_text("Models: invsim describe NAME", ["name", "what it is"], models),
    ]


def find_model(name: str, catalog: Catalog) -> Model[Any, Any]:
    if name not in catalog.models:
        raise InputError(f"{name!r} is not a model. {suggest(name, catalog.models)}")
    return catalog.models[name]


def description(model: Model[Any, Any]) -> list[Grid]:
    """Parameters, outputs and tables."""
    fields = model.parameters.model_fields
    parameters = [
        [
            name,
            "required" if fields[name].is_required() else show(fields[name].default),
            f"{field.get('description', '')} Takes {expected(field)}.".strip(),
        ]
        for name, field in properties(model.parameters).items()
    ]
    scalars = [
        [name, found.get("description", "")] for name, found in outputs(model.result).items()
    ]
    tables = [[name, table.description] for name, table in declared_tables(model.result).items()]
    grids = [
        Grid.of_text("Parameters", ["name", "default", "meaning"], parameters),
        Grid.of_text("Outputs", ["name", "meaning"], scalars),
        Grid.of_text("Tables", ["name", "contents"], tables),
    ]
    return [grid for grid in grids if grid.rows]


def starter(name: str, catalog: Catalog) -> str:
    """A commented config for a model, or a bundled config that is cut loose from its paper."""
    if name in catalog.models:
        return _model_starter(name, catalog.models[name])
    if name not in bundled_names():
        hint = suggest(name, [*catalog.models, *bundled_names()])
        raise InputError(f"{name!r} is neither a model nor a bundled experiment. {hint}")
    text = _path(name).read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(name|printed):.*\n(?:[ \t].*\n|\n)*", "", text)
    return f"# A copy of {name}, without its printed values. Outputs take this file's name.\n{text}"


def _model_starter(name: str, model: Model[Any, Any]) -> str:
    example, fields = model.example, properties(model.parameters)
    params, sweep = example.get("params", {}), example.get("sweep", {})

    def setting(key: str, value: Any, off: str = "") -> list[str]:
        start = f"  {off}{key}: {show(value)}".rstrip()
        comment = textwrap.wrap(fields[key].get("description", ""), 62)
        return [f"{start if k == 0 else '':<35} # {line}" for k, line in enumerate(comment)] or [
            start
        ]

    lines = [
        f"# {about(model).partition(chr(10))[0]}",
        f"# Run it with 'invsim run FILE'. 'invsim describe {name}' has the ranges and outputs.",
        f"title: {example.get('title', 'My study')}",
        f"model: {name}",
        "params:",
        *(line for key, value in params.items() for line in setting(key, value)),
    ]
    for key, field in fields.items():
        if key not in params and key not in sweep:
            lines += setting(key, field.get("default"), off="# ")
    if sweep:
        lines.append(f"{'sweep:':<35} # Every combination: a list, or {{from, to, step}}.")
        lines += [line for key, value in sweep.items() for line in setting(key, value)]
    if "plot" in example:
        lines.append(f"plot: {show(example['plot'])}")
    return "\n".join(lines) + "\n"
