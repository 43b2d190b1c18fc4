"""A grid of cells from a text file, a workbook or a DataFrame."""

import datetime
import io
import re
import zipfile
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.files.decoding import decode, guess_encoding, read_bytes
from invsim.files.separators import SEPARATOR_NAMES, declared_separator, guess_separator, split_rows

Cell = str | float
Cells = NDArray[np.object_]


_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """Cells, in the rows and columns where a spreadsheet shows them.

    A cell is stripped text, "" if blank, or a float where the source holds a true number. A true
    date is ISO text.
    """

    source: str
    cells: Cells
    about: str
    separator: str | None = None
    is_frame: bool = False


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
    if data.startswith((_ZIP, _OLE)):
        _refuse(f"{source}, a workbook", separator=separator, encoding=encoding)
        return _from_workbook(data, source, sheet)
    _refuse(f"{source}, a text file", sheet=sheet)
    return _from_text(data, source, separator, encoding)


def _refuse(what: str, **options: str | None) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} does not apply to {what}.", name)


def _check_size(source: object, rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"{source}: has at least {rows:,} rows by {columns:,} columns, and the limit is "
            f"{limits.SHEET_CELLS:,} cells. Split it, or delete the columns that are not needed."
        )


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
    _check_size("The DataFrame", *frame.shape)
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
    _check_size(path, len(widths), max(widths))
    if widths[-1]:  # An open quotation has swallowed the blank line that was added above.
        raise InputError(f"{path}, row {len(widths)}: a quotation mark is never closed.")
    cells = np.full((len(widths), max(widths)), "", object)
    cells[np.arange(max(widths)) < np.array(widths)[:, None]] = np.array(flat, object)
    about = f"Text in {encoding.removesuffix('-sig')}"
    if max(widths) > 1:
        about += f", with a {SEPARATOR_NAMES.get(separator, repr(separator))} between cells"
    return Sheet(str(path), cells, about + ".", separator)


def _check_archive(data: bytes, path: Path) -> None:
    """A sheet is loaded as a full rectangle, so one far cell is as costly as a huge table."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                f"{path}: unpacks to more than the limit of "
                f"{limits.UNPACKED_WORKBOOK_BYTES // 10**6} MB. Save the sheet as CSV."
            )
        for name in archive.namelist():
            if "worksheets/" not in name:
                continue
            rows = columns = 0
            with archive.open(name) as part:
                while chunk := part.read(2**22):
                    filled = re.findall(rb'\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>', chunk)
                    for letters in {letters for letters, _ in filled}:
                        place = sum((x - 64) * 26**i for i, x in enumerate(letters[::-1]))
                        columns = max(columns, place)
                    rows = max([rows, *(int(row) for _, row in filled)])
                    _check_size(path, rows, columns)


def _from_workbook(data: bytes, path: Path, name: str | None) -> Sheet:
    try:
        if data.startswith(_ZIP):
            _check_archive(data, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        names = [one.name for one in sheets]
        if name is None:
            shown = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
        elif name in names:
            shown = [name]
        elif name.isdecimal() and 0 < int(name) <= len(names):
            shown = [names[int(name) - 1]]
        else:
            raise InputError(f"{path}: has no sheet {name!r}. {suggest(name, names)}", "sheet")
        sheet = max(map(book.get_sheet_by_name, shown), key=lambda one: one.height * one.width)
        _check_size(path, sheet.total_height, sheet.total_width)
        rows = sheet.to_python(skip_empty_area=False) or [[""]]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and calamine each have errors of their own
        raise InputError(
            f"{path}: is not a workbook that can be read ({error}). Save it as xlsx or CSV, "
            "with no password."
        ) from None
    about = f"Sheet {sheet.name!r}."
    if len(shown) > 1:
        about = f"Sheet {sheet.name!r}, the largest of {len(shown)}; --sheet picks another."
    return Sheet(str(path), _cells(np.array(rows, object)), about)
