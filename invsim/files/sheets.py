"""A grid of cells from a text file, a workbook or a DataFrame."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.files.decoding import decode, guess_encoding, read_bytes
from invsim.files.separators import SEPARATOR_NAMES, declared_separator, guess_separator, split_rows
from invsim.files.workbooks import OLE, ZIP, check_size, read_worksheet

Cell = str | float
Cells = NDArray[np.object_]


@dataclass(frozen=True)
class Sheet:
    """Cells, in the rows and columns where a spreadsheet shows them.

    A cell is stripped text, "" if blank, or a float where the source holds a true number. A true
    date is ISO text. `unsaved` and `counts_from_1904` are as in `Worksheet`.
    """

    source: str
    cells: Cells
    about: str
    separator: str | None = None
    is_frame: bool = False
    unsaved: Sequence[tuple[int, int]] = ()
    counts_from_1904: bool = False


def read_sheet(
    source: Path | pd.DataFrame,
    sheet: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Sheet:
    """The content tells a workbook from text, whatever the file's suffix."""
    if isinstance(source, pd.DataFrame):
        _refuse("a DataFrame", sheet=sheet, separator=separator, encoding=encoding)
        return _from_frame(source)
    data = read_bytes(source, limits.SHEET_BYTES)
    if data.startswith((ZIP, OLE)):
        _refuse(f"{source}, a workbook", separator=separator, encoding=encoding)
        book = read_worksheet(data, source, sheet)
        return Sheet(
            str(source),
            _cells(book.values),
            book.about,
            unsaved=book.unsaved,
            counts_from_1904=book.counts_from_1904,
        )
    _refuse(f"{source}, a text file", sheet=sheet)
    return _from_text(data, source, separator, encoding)


def _refuse(what: str, **options: str | None) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} does not apply to {what}.", name)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return float(value) if value == value else ""
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if -(2**53) < float(value) < 2**53 else str(value)
    if isinstance(value, pd.Period) and value.freqstr[0] != "M":
        return _cell(value.start_time)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)


def _cells(values: Cells) -> Cells:
    return np.fromiter(map(_cell, values.flat), object, values.size).reshape(values.shape)


def _from_frame(frame: pd.DataFrame) -> Sheet:
    index = frame.index
    if index.names != [None] or not index.equals(pd.RangeIndex(len(index))):
        frame = frame.reset_index(
            names=[str(name or "") for name in index.names], allow_duplicates=True
        )
    check_size("The DataFrame", *frame.shape)
    cells = np.empty((len(frame) + 1, frame.shape[1]), object)
    cells[0] = [_cell(name[-1] if isinstance(name, tuple) else name) for name in frame.columns]
    cells[1:] = _cells(frame.to_numpy(object))
    return Sheet("The DataFrame", cells, "A DataFrame.", is_frame=True)


def _from_text(data: bytes, path: Path, separator: str | None, encoding: str | None) -> Sheet:
    encoding = encoding or guess_encoding(data)
    declared, text = declared_separator(decode(data, path, encoding))
    separator = separator or declared
    named = {name: mark for mark, name in SEPARATOR_NAMES.items()} | {"\\t": "\t", "space": " "}
    separator = named.get(separator, separator) if separator else guess_separator(text)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"--separator: {separator!r} is not one character, or tab.", "separator")
    if text.count(separator) + text.count("\n") > 2 * limits.SHEET_CELLS:
        raise InputError(
            f"{path}: has more than the limit of {limits.SHEET_CELLS:,} cells. Split it."
        )
    flat: list[str] = []
    widths: list[int] = []
    shared: dict[str, str] = {}
    for row in split_rows(text + "\n\n", separator):
        flat += [shared.setdefault(cell, cell) for cell in map(str.strip, row)]
        widths.append(len(row))
        if len(flat) > limits.SHEET_CELLS:
            break
    check_size(path, len(widths), max(widths))
    if widths[-1]:  # An open quotation has swallowed the blank line that was added above.
        raise InputError(f"{path}, row {len(widths)}: a quotation mark is never closed.")
    cells = np.full((len(widths), max(widths)), "", object)
    cells[np.arange(max(widths)) < np.array(widths)[:, None]] = np.array(flat, object)
    about = f"Text in {encoding.removesuffix('-sig')}"
    if max(widths) > 1:
        about += f", with a {SEPARATOR_NAMES.get(separator, repr(separator))} between cells"
    return Sheet(str(path), cells, about + ".", separator)
