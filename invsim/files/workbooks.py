"""One sheet of a workbook, with what its values alone do not show."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path, PurePosixPath

import numpy as np
from numpy.typing import NDArray
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from invsim.core import limits
from invsim.core.errors import InputError, suggest

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_PIECE_BYTES = 2**22
_KEY_COLUMNS = 2
_FILLED = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"([^<>/]*)><f\b[^<>]*(?:/>|>[^<]*</f>)'
    rb"(?:<v ?/>|<v>([^<]*)</v>)?</c>"
)


@dataclass(frozen=True)
class Worksheet:
    """A sheet's values, from its cell A1.

    Attributes:
        values: A merged cell's value is repeated down its rows.
        about: Which sheet it is.
        unsaved: The row and column, from 1, of each formula whose value was never saved.
        counts_from_1904: Whether serial dates count from 1904, as old Mac workbooks' do.
    """

    values: NDArray[np.object_]
    about: str
    unsaved: list[tuple[int, int]] = field(default_factory=list)
    counts_from_1904: bool = False


def check_size(source: object, rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"{source}: has at least {rows:,} rows by {columns:,} columns, and the limit is "
            f"{limits.SHEET_CELLS:,} cells. Split it, or delete the columns that are not needed."
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


class _Archive:
    """The XML inside an xlsx file, which can be searched before any sheet is loaded."""

    def __init__(self, data: bytes, path: Path) -> None:
        self.zip, self.path = zipfile.ZipFile(io.BytesIO(data)), path
        if sum(part.file_size for part in self.zip.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                f"{path}: unpacks to more than the limit of "
                f"{limits.UNPACKED_WORKBOOK_BYTES // 10**6} MB. Save the sheet as CSV."
            )
        self.workbook = self._text("xl/workbook.xml")

    def _text(self, name: str) -> str:
        if name not in self.zip.namelist():
            return ""
        with self.zip.open(name) as part:
            return part.read(_PIECE_BYTES).decode(errors="replace")

    def is_set(self, setting: str) -> bool:
        return bool(re.search(rf'\b{setting}="(1|true)"', self.workbook))

    def _parts(self, sheet: str) -> list[str]:
        """The part that holds a sheet; or every sheet's, if the workbook does not say which."""

        def elements(tag: str, text: str) -> list[dict[str, str]]:
            found = re.findall(rf"<(?:\w+:)?{tag} [^<>]*>", text)
            return [dict(re.findall(r'\b(\w+)="([^"]*)"', element)) for element in found]

        sheets = elements("sheet", self.workbook)
        ids = [one.get("id") for one in sheets if unescape(one.get("name", "")) == sheet]
        links = elements("Relationship", self._text("xl/_rels/workbook.xml.rels"))
        files = [PurePosixPath(one.get("Target", "")).name for one in links if one.get("Id") in ids]
        parts = [name for name in self.zip.namelist() if "worksheets/" in name]
        return [name for name in parts if PurePosixPath(name).name in files] or parts

    def inspect(self, sheet: str) -> list[tuple[int, int]]:
        """Checks a sheet's size, and finds its formulas that have no saved value.

        A sheet is loaded as a full rectangle, so one far cell is as costly as a huge table.
        """
        unsaved: list[tuple[int, int]] = []
        zeros: list[tuple[int, int]] = []
        rows = columns = 0
        computed = False
        for name in self._parts(sheet):
            with self.zip.open(name) as part:
                rest = b""
                while piece := part.read(_PIECE_BYTES):
                    text = rest + piece
                    rest = text[-10_000:].rpartition(b"</c>")[2]  # A piece may end inside a cell.
                    filled = _FILLED.findall(text)
                    columns = max([columns, *map(_column_number, {x for x, _ in filled})])
                    rows = max([rows, *(int(row) for _, row in filled)])
                    check_size(f"{self.path}, sheet {sheet!r}", rows, columns)
                    for letters, row, kind, value in (
                        _FORMULA.findall(text) if b"<f" in text else []
                    ):
                        if value == b"0":
                            zeros.append((int(row), _column_number(letters)))
                        elif value or b't="str"' in kind:
                            computed = True
                        else:
                            unsaved.append((int(row), _column_number(letters)))
        # Some programs save 0 for every formula, and leave the spreadsheet to work them out.
        return unsaved + zeros if self.is_set("fullCalcOnLoad") and not computed else unsaved


def _values(sheet: CalamineSheet) -> NDArray[np.object_]:
    values = np.array(sheet.to_python(skip_empty_area=False) or [[""]], object)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < values.shape[0] and left < values.shape[1]:
            # A merged number is repeated only where it can be a name: a quantity would multiply.
            is_name = left < min(_KEY_COLUMNS, values.shape[1] - 1)
            if is_name or not isinstance(values[top, left], int | float):
                values[top : bottom + 1, left] = values[top, left]
    return values


def _candidates(book: CalamineWorkbook, path: Path, name: str | None) -> list[str]:
    sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    names = [one.name for one in sheets]
    if name is None:
        return [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
    if name in names:
        return [name]
    if name.isdecimal() and 0 < int(name) <= len(names):
        return [names[int(name) - 1]]
    raise InputError(f"{path}: has no sheet {name!r}. {suggest(name, names)}", "sheet")


def read_worksheet(data: bytes, path: Path, name: str | None) -> Worksheet:
    """The sheet of this name or number, or else the largest that is visible."""
    try:
        archive = _Archive(data, path) if data.startswith(ZIP) else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = _candidates(book, path, name)
        unsaved = {one: archive.inspect(one) if archive else [] for one in shown}
        sheet = max(map(book.get_sheet_by_name, shown), key=lambda one: one.height * one.width)
        check_size(path, sheet.total_height, sheet.total_width)
        values = _values(sheet)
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
    from_1904 = archive is not None and archive.is_set("date1904")
    return Worksheet(values, about, unsaved[sheet.name], from_1904)
