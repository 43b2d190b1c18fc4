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
from invsim.core.text import count
from invsim.files.decoding import decode, detect_encoding, read_bytes
from invsim.files.separators import SEPARATOR_NAMES, declared_separator, guess_separator, split_rows

Cell = str | float
Cells = NDArray[np.object_]
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # An xlsx or ods file starts so, and an xls file so.


@dataclass(frozen=True)
class Sheet:
    """Cells, in the rows and columns where a spreadsheet shows them.

    A cell is stripped text, "" if blank, or a float where the source holds a true number. A true
    date is ISO text.

    Attributes:
        about: A sentence on how the source was read.
        sheets: In a workbook, this sheet's name, and then those of the others it was chosen from.
        unsaved: The row and column, from 1, of each formula whose value was never saved.
        counts_from_1904: Whether serial dates count from 1904, as old Mac workbooks' do.
    """

    source: str
    cells: Cells
    about: str
    separator: str | None = None
    is_frame: bool = False
    sheets: Sequence[str] = ()
    unsaved: Sequence[tuple[int, int]] = ()
    counts_from_1904: bool = False


def read_sheet(
    source: Path | pd.DataFrame,
    sheet: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Sheet:
    """The cells of a file or a DataFrame. A workbook is known by its content, not its suffix."""
    if isinstance(source, pd.DataFrame):
        _refuse("a DataFrame", sheet=sheet, separator=separator, encoding=encoding)
        return _from_frame(source)
    data = read_bytes(source, limits.SHEET_BYTES)
    if data.startswith((ZIP, OLE)):
        from invsim.files.workbooks import read_worksheet

        _refuse(f"{source}, a workbook", separator=separator, encoding=encoding)
        return read_worksheet(data, source, sheet)
    _refuse(f"{source}, a text file", sheet=sheet)
    return _from_text(data, source, separator, encoding)


def check_size(source: object, rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"{source}: has at least {count(rows, 'row')} by {count(columns, 'column')}, and the "
            f"limit is {limits.SHEET_CELLS:,} cells. Split it, or delete the columns that are not "
            "needed."
        )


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


def as_cells(values: Cells) -> Cells:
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
    cells[1:] = as_cells(frame.to_numpy(object))
    return Sheet("The DataFrame", cells, "A DataFrame.", is_frame=True)


def _from_text(data: bytes, path: Path, separator: str | None, encoding: str | None) -> Sheet:
    encoding = encoding or detect_encoding(data)
    remedy = "For a history or a list of shipments, --encoding can name another, such as cp1250."
    declared, text = declared_separator(decode(data, path, encoding, remedy))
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
