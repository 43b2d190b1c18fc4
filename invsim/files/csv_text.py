"""The CSV files that invsim writes, and reading them back."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.decoding import decode, guess_encoding, read_bytes

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_LONGEST_HEADER = 1 << 20


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula: such text gets a leading apostrophe."""
    formula = text.lstrip(" \n").startswith(_FORMULA_STARTS) and not NUMBER.fullmatch(text)
    return "'" + text if formula else text


def _field(text: str) -> str:
    """Quoted here, since before Python 3.13 the csv module lets a carriage return end the row."""
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _cells(column: pd.Series) -> Iterable[str]:
    if column.dtype.kind == "f":
        return ["" if value != value else f"{value:.10g}" for value in (column + 0.0).tolist()]
    known: dict[int, str] = {}  # a long list that many rows share is spelled once
    values = column.tolist()
    for value in values:
        if id(value) not in known:
            known[id(value)] = _field(show(value))
    return [known[id(value)] for value in values]


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8, with numbers to 10 significant digits and an empty cell where there is no value."""
    blocks = [(",".join(_field(str(name)) for name in frame.columns) + "\n").encode()]
    for start in range(0, len(frame), 10_000):
        rows = frame.iloc[start : start + 10_000]
        lines = map(",".join, zip(*(_cells(rows[name]) for name in rows), strict=True))
        # A row of one empty cell is quoted, or it would be read as no row.
        blocks.append("".join((line or '""') + "\n" for line in lines).encode(errors="replace"))
    return b"".join(blocks)


def csv_rows(data: bytes, path: Path) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    try:
        return [row for row in csv.reader(io.StringIO(decode(data, path))) if row]
    except csv.Error as error:
        raise InputError(f"{path}: is not a CSV file ({error}).") from None


def stored_rows(path: Path) -> list[list[str]]:
    return csv_rows(read_bytes(path, limits.STORED_CSV_BYTES), path)


def stored_header(path: Path) -> list[str]:
    """The names in a file's first line, without reading the rest. Any file gives some."""
    with path.open("rb") as file:
        start = file.read(_LONGEST_HEADER)
    first = re.split("[\r\n]", start.decode(guess_encoding(start), errors="replace"))[0]
    return [name.strip('"') for name in first.split(",")]


def stored_frame(path: Path) -> pd.DataFrame:
    """A CSV that `csv_bytes` wrote, with its numbers as numbers and its text as it was given."""

    def value(text: str) -> object:
        if NUMBER.fullmatch(text):
            return int(text) if text.lstrip("+-").isdigit() else float(text)
        return text[1:] if text[:1] == "'" and as_text(text[1:]) == text else text or None

    header, *rows = stored_rows(path) or [[]]
    if any(len(row) != len(header) for row in rows):
        raise InputError(
            f"{path}: its rows do not all have {len(header)} cells, as its header has."
        )
    return pd.DataFrame([[value(text) for text in row] for row in rows], columns=header)
