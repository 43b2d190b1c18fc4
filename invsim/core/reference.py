"""A model's parameters, outputs and tables in words, for `describe`, `help` and the manual."""

from typing import Any, NamedTuple

from invsim.core.model import Model
from invsim.core.results import declared_tables, outputs
from invsim.core.schema import expected, properties
from invsim.core.text import show


class ReferenceTable(NamedTuple):
    """Each row starts with a name and ends with its meaning."""

    title: str
    header: list[str]
    rows: list[list[str]]


def reference(model: Model[Any, Any]) -> list[ReferenceTable]:
    """The model's parameters, outputs and tables, less any of the three that it does not have."""
    fields = model.parameters.model_fields
    parameters = [
        [
            name,
            "required" if fields[name].is_required() else show(fields[name].default),
            f"{field.get('description', '')} Takes {expected(field)}.".strip(),
        ]
        for name, field in properties(model.parameters).items()
    ]
    scalars = [[name, about["description"]] for name, about in outputs(model.result).items()]
    tables = [[name, table.description] for name, table in declared_tables(model.result).items()]
    found = [
        ReferenceTable("Parameters", ["name", "default", "meaning"], parameters),
        ReferenceTable("Outputs", ["name", "meaning"], scalars),
        ReferenceTable("Tables", ["name", "contents"], tables),
    ]
    return [table for table in found if table.rows]
