"""Put a file's numbers in the place of each {file, column} that a part gives for a list."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from invsim.core.errors import InnerKey, InputError, Place
from invsim.core.schema import Schema, expected, kinds, options, properties
from invsim.core.text import show
from invsim.core.validation import explain
from invsim.runner.configs.config import FileReference
from invsim.runner.configs.portable import portable
from invsim.runner.configs.sweeps import PartSettings, is_reference

if TYPE_CHECKING:  # The reader of sheets needs pandas, and `invsim schema` has no use for that.
    from invsim.planning.reading.table import InputTable
    from invsim.runner.configs.file_columns import FileColumn

_NUMBERS = {"number", "integer", None}


def takes_file(field: Schema) -> bool:
    """Whether a field is declared as a list of numbers, and could not mean a mapping as it is."""
    lists = (option for option in options(field) if option.get("type") == "array")
    of_numbers = any(kinds(option.get("items", {})) & _NUMBERS for option in lists)
    return of_numbers and not kinds(field) & {"object", None}


class FileLists:
    """The columns that one config has read, by their references, and the files that hold them."""

    def __init__(self) -> None:
        self.columns: dict[str, FileColumn] = {}
        self.paths: dict[str, Path] = {}
        self._tables: dict[Any, InputTable] = {}

    def read_from(self) -> dict[str, tuple[Path, str]]:
        """The file behind each reference, and the checksum of its numbers."""
        return {key: (self.paths[key], column.checksum) for key, column in self.columns.items()}

    def fill(self, settings: PartSettings) -> None:
        for case, values in [(None, settings.params), *enumerate(settings.cases)]:
            for key, value in values.items():
                values[key] = self._filled(settings, key, value, case)
        for key, axis in settings.axes.items():
            if isinstance(axis, list):
                settings.axes[key] = [self._filled(settings, key, value, None) for value in axis]

    def _filled(self, settings: PartSettings, key: str, given: Any, case: int | None) -> Any:
        """A copy of a parameter's value with its files read, or the value itself if it has none."""
        parameters = settings.model.parameters
        fields, name = properties(parameters), parameters.field_named(key)

        def filled(value: Any, field: Schema, name: str | None, place: Place) -> Any:
            if is_reference(value) and takes_file(field):
                try:
                    column = self.read(value, settings.folder_of(key))
                    return _checked(column, settings, name) if name else column
                except InputError as error:
                    where = InnerKey(key, key, *place)
                    raise settings.error(where, f"{key}: {error}", case, given) from None
            if isinstance(value, Mapping):
                inner = {}
                for step, item in value.items():
                    # A mapping in a list holds a part's own parameters, in a model with parts.
                    part = parameters.field_named(f"part.{step}") if place else None
                    schema = fields[part] if part else _inside(field, "additionalProperties")
                    inner[step] = filled(item, schema, part, (*place, step))
                return value if all(inner[step] is value[step] for step in value) else inner
            if isinstance(value, list | tuple) and not {*map(type, value)} <= {int, float}:
                schema = _inside(field, "items")
                items = [filled(item, schema, None, (*place, k)) for k, item in enumerate(value)]
                return value if all(a is b for a, b in zip(items, value, strict=True)) else items
            return value

        return given if name is None else filled(given, fields[name], name, ())

    def sweep(self, settings: PartSettings) -> None:
        """Read each axis that is a file. It is one value if the parameter takes only a list."""
        parameters = settings.model.parameters
        for key in settings.file_axes.keys() & settings.axes.keys():
            field = properties(parameters).get(parameters.field_named(key) or "", {})
            if kinds(field) & _NUMBERS or not takes_file(field):
                try:
                    column = self.read(settings.axes[key][0], settings.folder_of(key))
                except InputError as error:
                    raise settings.error(key, f"{key}: {error}") from None
                settings.axes[key], settings.file_axes[key] = column.tolist(), column

    def read(self, given: Mapping[str, Any], folder: Path) -> "FileColumn":
        from invsim.planning.reading.options import ReadOptions
        from invsim.planning.reading.table import InputTable
        from invsim.runner.configs.file_columns import read_column

        try:
            keys = FileReference.model_validate(given)
        except ValidationError as error:
            raise InputError(explain(error, FileReference, given).message) from None
        reference, path = show(portable(given)), folder / os.path.expanduser(keys.file)  # noqa: PTH111
        if self.paths.setdefault(reference, path).resolve() != path.resolve():
            raise InputError(
                f"{path} and {self.paths[reference]} would both be shown as {reference}. Give "
                "relative paths that differ, or rename one."
            )
        if reference not in self.columns:
            how = ReadOptions(**keys.model_dump(exclude={"file", "column", "last_row"}))
            try:
                if (table := self._tables.get((path, how))) is None:
                    table = InputTable(path, how)
                    if not (table.has_header or table.rows[0] == 1):  # No row may pass for a title.
                        table = InputTable(path, replace(how, header_row=0))
                self._tables = {(path, how): table}  # The next reference is often to this file.
                self.columns[reference] = read_column(table, reference, keys.column, keys.last_row)
            except InputError as error:
                raise InputError(_with_keys(str(error))) from None
        return self.columns[reference]


def _inside(field: Schema, key: str) -> Schema:
    """What a field's items or values may be. Where one option allows anything, so does this."""
    found = [option.get(key, {}) for option in options(field) if key in option or not option]
    return {"anyOf": [schema if isinstance(schema, Mapping) else {} for schema in found]}


def _with_keys(message: str) -> str:
    """The planner's message, with the keys of a reference in place of its options."""
    message = message.replace("--decimal . or ,", 'decimal: "." or decimal: ",".')
    message = message.replace("For a history or a list of shipments,", "Or the key")
    pattern = r"--(decimal|encoding|header-row|separator|sheet)\b"
    return re.sub(pattern, lambda found: found[1].replace("-", "_"), message)


def _checked(column: "FileColumn", settings: PartSettings, name: str) -> "FileColumn":
    """Refuse, by its row, the first number that is outside the parameter's range."""
    parameters = settings.model.parameters
    try:
        parameters.model_validate({name: column})
    except ValidationError as error:
        for problem in error.errors():
            if problem["loc"][:1] == (name,) and isinstance(index := problem["loc"][-1], int):
                allowed = expected(_inside(properties(parameters)[name], "items"), limits=True)
                refused = f"{show(problem['input'])} is not allowed. Expected {allowed}."
                raise InputError(f"{column.place_of(index)}: {refused}") from None
    return column
