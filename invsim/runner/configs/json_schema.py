"""A JSON Schema for configs, from the config's classes and the models' parameters."""

from collections.abc import Sequence
from typing import Any

from invsim.core.schema import Schema, properties
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.config import Config, FileReference
from invsim.runner.configs.document import AMERICAN
from invsim.runner.configs.file_lists import takes_file

_NUMBER = {"type": "number"}
_FILE = {"$ref": "#/$defs/FileReference"}
_RANGE = {
    "type": "object",
    "properties": {"from": _NUMBER, "to": _NUMBER, "step": _NUMBER},
    "required": ["from", "to"],
    "additionalProperties": False,
}


def _only(fields: dict[str, Any], of_parts: Sequence[str] = ()) -> Schema:
    """The schema of a mapping that takes only these fields.

    `of_parts` are the fields that a key such as shop.lead_time can set.
    """
    only = {"type": "object", "properties": fields, "additionalProperties": False}
    dotted = {rf"\.{key}$": {"anyOf": [fields[key], {"type": "null"}]} for key in of_parts}
    return only | ({"patternProperties": dotted} if dotted else {})


def _or_file(field: Schema) -> Schema:
    """A field's schema, with {file, column} allowed wherever it takes a list of numbers."""
    if "anyOf" in field:
        return {**field, "anyOf": [*map(_or_file, field["anyOf"])]}
    inner = {**field, "items": _or_file(field["items"])} if "items" in field else field
    about = {key: field[key] for key in ("description", "default") if key in field}
    return {**about, "anyOf": [inner, _FILE]} if takes_file(field) else inner


def _sections(name: str, fields: dict[str, Any], of_parts: Sequence[str]) -> Schema:
    """What `params`, `sweep` and `cases` may hold under one model."""
    values = {key: {"$ref": f"#/$defs/{name}.params/properties/{key}"} for key in fields}
    axes = {
        key: {
            "description": fields[key].get("description", ""),
            "anyOf": [{"type": "array", "items": value, "minItems": 1}, _RANGE, _FILE, value],
        }
        for key, value in values.items()
    }
    marks = {"label": {"type": ["string", "number"]}, "tags": {"type": "object"}}
    cases = {"type": "array", "items": _only(values | marks, of_parts)}
    params, sweep = _only(values, of_parts), _only(axes, of_parts)
    return {"properties": {"params": params, "sweep": sweep, "cases": cases}}


def _describe_optimise(fields: dict[str, Any]) -> None:
    """Add the forms of the values under `optimise`.

    These values are checked with the model at hand, so their classes do not give their form.
    """
    bound = {"type": "string", "pattern": r"^\s*(>=|<=|≥|≤)"}
    weights = {"type": "object", "additionalProperties": _NUMBER}
    for key in ("minimise", "maximise"):
        fields[key]["anyOf"] = [{"type": "string"}, weights]
    fields["over"]["additionalProperties"] = _RANGE
    fields["subject_to"]["additionalProperties"] = {
        "anyOf": [bound, {"type": "array", "items": bound}]
    }


def _describe_plot(panel: dict[str, Any]) -> None:
    """A network has columns of its own, and a histogram takes only x, which may be a list."""
    own = {"properties": {"kind": {"enum": ["network", "histogram"]}}, "required": ["kind"]}
    usual = {"required": panel.pop("required"), "properties": {"x": {"type": "string"}}}
    fields = panel["properties"]
    fields["x"] = fields["y"] | {key: fields["x"][key] for key in ("title", "description")}
    panel |= {"if": own, "else": usual}


def config_schema(catalog: Catalog) -> dict[str, Any]:
    schema = Config.model_json_schema()
    definitions, own, inherited = schema["$defs"], [], []
    definitions["FileReference"] = FileReference.model_json_schema()
    for key in ("column", "sheet"):
        definitions["FileReference"]["properties"][key]["anyOf"].append(_NUMBER)
    for name, model in catalog.models.items():
        fields = {key: _or_file(field) for key, field in properties(model.parameters).items()}
        definitions[f"{name}.params"] = _only(fields)
        of_parts = [key for key in fields if model.parameters.field_named(f"part.{key}")]
        definitions[f"{name}.part"] = _sections(name, fields, of_parts)
        chosen = {"properties": {"model": {"const": name}}, "required": ["model"]}
        part = {"$ref": f"#/$defs/{name}.part"}
        own.append({"if": chosen, "then": part})
        unless_named = {"if": {"required": ["model"]}, "else": part}
        inherited.append(
            {
                "if": chosen,
                "then": {"properties": {"parts": {"additionalProperties": unless_named}}},
            }
        )
    for section in (schema, definitions["ConfigPart"]):
        # A name that is not listed is still allowed, for a user's own model.
        section["properties"]["model"]["anyOf"] = [
            {"enum": list(catalog.models)},
            {"type": "string"},
        ]
    _describe_plot(definitions["Panel"])
    _describe_optimise(definitions["Optimise"]["properties"])
    respelt = ("ConfigPart", "Best", "Optimise", "Panel")
    for section in (schema, *(definitions[name] for name in respelt)):
        keys = section["properties"]
        keys.update({AMERICAN[key]: keys[key] for key in AMERICAN if key in keys})
    definitions["ConfigPart"]["allOf"], schema["allOf"] = own, own + inherited
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "invsim config",
    }
