"""What `describe` and `new` say, from the models' own declarations."""

import re
import textwrap
from typing import Any

from invsim.core.errors import InputError, suggest
from invsim.core.model import Model
from invsim.core.reference import reference
from invsim.core.schema import properties
from invsim.files.document.tables import Grid
from invsim.runner.configs.bundle import bundled_config, bundled_names
from invsim.runner.configs.catalog import Catalog


def description(model: Model[Any, Any]) -> list[Grid]:
    return [Grid.of_text(*table) for table in reference(model)]


def starter(name: str, catalog: Catalog) -> str:
    """A commented config for a model, or a bundled config that is cut loose from its paper."""
    if name in catalog.models:
        return _model_starter(name, catalog.models[name])
    if name not in bundled_names():
        hint = suggest(name, [*catalog.models, *bundled_names()])
        raise InputError(f"{name!r} is neither a model nor a bundled experiment. {hint}")
    text = bundled_config(name).read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(name|printed):.*\n(?:[ \t].*\n|\n)*", "", text)
    return f"# A copy of {name}, without its printed values. Outputs take this file's name.\n{text}"


def _model_starter(name: str, model: Model[Any, Any]) -> str:
    from invsim.files.yaml_text import yaml_line

    example, fields = model.example, properties(model.parameters)
    params, sweep = example.get("params", {}), example.get("sweep", {})

    def setting(key: str, value: Any, off: str = "") -> list[str]:
        start = f"  {off}{yaml_line(key, value)}".removesuffix(" null")
        first, *rest = textwrap.wrap(fields[key].get("description", ""), 62) or [""]
        return [f"{start:<35} # {first}" if first else start, *(f"{'':<35} # {x}" for x in rest)]

    lines = [
        f"# {model.about.partition(chr(10))[0]}",
        f"# Run it with 'invsim run FILE'. 'invsim describe {name}' has the ranges and outputs.",
        yaml_line("title", example.get("title", "My study")),
        yaml_line("model", name),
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
        lines.append(yaml_line("plot", example["plot"]))
    return "\n".join(lines) + "\n"
