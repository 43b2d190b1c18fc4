"""The CSV files that invsim writes, and reading them back."""

import csv
import io
import re
from collections.abc import Collection, Mapping
from math import nan
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import ALL_DIGITS, count, digits_apart, is_real, show
from invsim.files.decoding import decode, read_bytes

if TYPE_CHECKING:  # The reader of configs needs NUMBER, and `invsim list` has no use for pandas.
    import pandas as pd

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Before Python 3.13, a cell with a bare carriage return is quoted only if rows end in one too. So
# rows are first ended with this, whose last character is one that Unicode keeps out of text.
_ROW_END = "\r\n\ufdd2"
_TRUTH = {"true": True, "false": False}
ColumnType = Literal["integer", "boolean", "string", "mixed"]


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula: such text gets a leading apostrophe."""
    formula = text.lstrip(" \n").startswith(_FORMULA_STARTS) and not NUMBER.fullmatch(text)
    return "'" + text if formula else text


def _texts(values: list[object], are_keys: bool) -> list[str]:
    """Each value as a cell's text. A long list that many rows share is spelled only once."""
    distinct = {id(value): value for value in values}
    digits = digits_apart(distinct.values(), 10) if are_keys else 10
    texts = {key: as_text(show(value, digits)) for key, value in distinct.items()}
    return [texts[id(value)] for value in values]


def csv_bytes(frame: "pd.DataFrame") -> bytes:
    """A CSV in UTF-8, with 10 significant digits, and an empty cell where there is no value.

    The columns in `attrs["keys"]` get more digits if it takes more to tell their values apart.
    """
    import pandas as pd

    keys = frame.attrs.get("keys", ())
    cells = pd.DataFrame(
        {
            name: column + 0.0  # This turns -0 into 0.
            if column.dtype.kind == "f" and name not in keys
            else pd.Series(_texts(column.tolist(), name in keys), frame.index, object)
            for name, column in frame.items()
        }
    )
    header = [as_text(str(name)) for name in frame]
    text = cells.to_csv(index=False, header=header, float_format="%.10g", lineterminator=_ROW_END)
    return text.replace(_ROW_END, "\n").encode(errors="replace")


def to_stored_digits(frame: "pd.DataFrame", keys: Collection[str]) -> "pd.DataFrame":
    """The frame with its floats as they come back from a CSV, except in the columns of keys."""
    import pandas as pd

    rounded, types = frame.copy(), column_types(frame)
    for name, column in frame.items():
        if name in keys:
            continue
        if str(name) not in types:
            values = column.to_numpy(float, na_value=nan).tolist()
            rounded[name] = [float(f"{value + 0.0:.10g}") for value in values]
        elif types[str(name)] == "mixed":
            values = [_value(show(x)) if isinstance(x, float) else x for x in column]
            rounded[name] = pd.Series(values, frame.index, object)
    return rounded


def csv_rows(data: bytes, path: Path) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    try:
        return [row for row in csv.reader(io.StringIO(decode(data, path))) if row]
    except csv.Error as error:
        raise InputError(f"{path}: is not a CSV file ({error}).") from None


def stored_rows(path: Path) -> list[list[str]]:
    return csv_rows(read_bytes(path, limits.STORED_CSV_BYTES), path)


def is_long(value: object) -> bool:
    """Whether a value is a whole number that would lose digits as a float."""
    return isinstance(value, int) and abs(value) > 2**53


def as_column(values: list[Any]) -> "pd.Series":
    """Values as a column: of floats if each is a number or missing, and else as they are."""
    import pandas as pd

    kinds = set(map(type, values))
    numeric = kinds <= {float, int, type(None)} and (float in kinds or kinds == {type(None)})
    numeric = numeric and not (int in kinds and any(map(is_long, values)))
    return pd.Series(values, dtype=float if numeric else None if kinds == {int} else object)


def column_types(frame: "pd.DataFrame") -> dict[str, ColumnType]:
    """The type of each column that is not of floats. A CSV cannot tell 2.0 from 2, or from "2"."""
    from pandas.api.types import infer_dtype

    found = {str(name): infer_dtype(column) for name, column in frame.items()}
    return {
        name: kind if kind in get_args(ColumnType) else "mixed"
        for name, kind in found.items()
        if kind not in ("floating", "empty")
    }


def _words(text: str) -> str | None:
    return text[1:] if text[:1] == "'" and as_text(text[1:]) == text else text or None


def _value(text: str) -> object:
    if NUMBER.fullmatch(text):
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    return _TRUTH.get(text, _words(text))


def stored_frame(path: Path, types: Mapping[str, ColumnType] | None = None) -> "pd.DataFrame":
    """A CSV that `csv_bytes` wrote, with its numbers as numbers and its text as it was given.

    Without the frame's `column_types`, they are told from the cells.
    """
    import pandas as pd

    def column(name: str, texts: list[str]) -> "pd.Series":
        if types is not None and name not in types:
            return pd.Series([float(_words(text) or nan) for text in texts], dtype=float)
        if types is not None and types[name] == "string":
            return pd.Series(list(map(_words, texts)), dtype=object)
        values = list(map(_value, texts))
        # No number is written as 007 or 2.10, so a column that has such a cell holds names.
        if any(
            is_real(x) and show(x, ALL_DIGITS) != text
            for x, text in zip(values, texts, strict=True)
        ):
            values = [text if is_real(x) else x for x, text in zip(values, texts, strict=True)]
        return as_column(values)

    header, *rows = stored_rows(path) or [[]]
    if any(len(row) != len(header) for row in rows):
        raise InputError(
            f"{path}: its rows do not all have {count(len(header), 'cell')}, as its header has."
        )
    return pd.DataFrame({n: column(n, [row[k] for row in rows]) for k, n in enumerate(header)})
