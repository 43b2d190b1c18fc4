"""One sheet of a workbook, with what its values alone do not show."""

import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from html import unescape
from pathlib import Path, PurePosixPath

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.files.sheets import ZIP, Cells, Sheet, as_cells, check_size

_PIECE_BYTES = 2**22
_KEY_COLUMNS = 2
_FILLED = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')
_ERROR = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^<>/]*\bt="e"')
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"([^<>/]*)><f\b[^<>]*(?:/>|>[^<]*</f>)'
    rb"(?:<v ?/>|<v>([^<]*)</v>)?</c>"
)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _elements(tag: str, text: str) -> list[dict[str, str]]:
    found = re.findall(rf"<(?:\w+:)?{tag} [^<>]*>", text)
    return [dict(re.findall(r'\b(\w+)="([^"]*)"', element)) for element in found]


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
        self.errors: dict[str, list[tuple[bytes, bytes]]] = {}

    def _text(self, name: str) -> str:
        if name not in self.zip.namelist():
            return ""
        with self.zip.open(name) as part:
            return part.read(_PIECE_BYTES).decode(errors="replace")

    def is_set(self, setting: str) -> bool:
        return bool(re.search(rf'\b{setting}="(1|true)"', self.workbook))

    def _parts(self, sheet: str) -> list[str]:
        """The part that holds a sheet; or every sheet's, if the workbook does not say which."""

        sheets = _elements("sheet", self.workbook)
        ids = [one.get("id") for one in sheets if unescape(one.get("name", "")) == sheet]
        links = _elements("Relationship", self._text("xl/_rels/workbook.xml.rels"))
        files = [PurePosixPath(one.get("Target", "")).name for one in links if one.get("Id") in ids]
        parts = [name for name in self.zip.namelist() if "worksheets/" in name]
        return [name for name in parts if PurePosixPath(name).name in files] or parts

    def _pieces(self, sheet: str) -> Iterator[bytes]:
        for name in self._parts(sheet):
            with self.zip.open(name) as part:
                rest = b""
                while piece := part.read(_PIECE_BYTES):
                    yield (text := rest + piece)
                    rest = text[-10_000:].rpartition(b"</c>")[2]  # A piece may end inside a cell.

    def pad_codes(self, sheet: str, cells: Cells) -> None:
        """Give whole numbers the leading zeros that a format such as 00000 shows."""
        styles = self._text("xl/styles.xml")
        codes = {x.get("numFmtId"): x.get("formatCode", "") for x in _elements("numFmt", styles)}
        widths = {
            str(place).encode(): len(code)
            for place, style in enumerate(_elements("xf", styles.partition("cellXfs")[2]))
            if re.fullmatch("00+", code := codes.get(style.get("numFmtId"), ""))
        }
        styled = rb'<c r="([A-Z]{1,3})(\d{1,9})"[^<>/]* s="(%s)"[^<>/]*>' % b"|".join(widths)
        for text in self._pieces(sheet) if widths else ():
            for letters, row, style in re.findall(styled, text):
                with suppress(IndexError):  # A cell with no value may lie outside the table.
                    cell = cells[place := (int(row) - 1, _column_number(letters) - 1)]
                    if isinstance(cell, float) and cell.is_integer():
                        cells[place] = f"{cell:0{widths[style]}.0f}"

    def inspect(self, sheet: str) -> list[tuple[int, int]]:
        """Check a sheet's size, and note its `errors`, and find its formulas with no saved value.

        A sheet is loaded as a full rectangle, so one far cell is as costly as a huge table.
        """
        unsaved: list[tuple[int, int]] = []
        zeros: list[tuple[int, int]] = []
        rows = columns = 0
        computed = False
        for text in self._pieces(sheet):
            if b't="e"' in text:
                self.errors.setdefault(sheet, []).extend(_ERROR.findall(text))
            filled = _FILLED.findall(text)
            columns = max([columns, *map(_column_number, {x for x, _ in filled})])
            rows = max([rows, *(int(row) for _, row in filled)])
            check_size(f"{self.path}, sheet {sheet!r}", rows, columns)
            for letters, row, kind, value in _FORMULA.findall(text) if b"<f" in text else []:
                if value == b"0":
                    zeros.append((int(row), _column_number(letters)))
                elif value or b't="str"' in kind:
                    computed = True
                else:
                    unsaved.append((int(row), _column_number(letters)))
        # Some programs save 0 for every formula, and leave the spreadsheet to work them out.
        return unsaved + zeros if self.is_set("fullCalcOnLoad") and not computed else unsaved


@contextmanager
def _failing_as(message: str) -> Iterator[None]:
    """Turn any failure to read into an InputError, whose `message` is followed by the cause.

    zipfile, zlib and calamine each have errors of their own. A panic of calamine's is no Exception,
    and Rust first writes a backtrace to the process's standard error, so that is shut meanwhile.
    """
    with ExitStack() as stack:
        with suppress(OSError), Path(os.devnull).open("w") as nowhere:
            stack.callback(os.close, kept := os.dup(2))
            stack.callback(os.dup2, kept, 2)
            os.dup2(nowhere.fileno(), 2)
        try:
            yield
        except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            raise InputError(f"{message} ({error})") from None


def _values(sheet: CalamineSheet, path: Path) -> Cells:
    """A sheet's values from its cell A1, with a merged cell's repeated down its rows."""
    with _failing_as(
        f"{path}, sheet {sheet.name!r}: a cell is formatted as a date or a time, but its number is "
        "far out of range. Correct the number, or its format."
    ):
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


def read_worksheet(data: bytes, path: Path, name: str | None) -> Sheet:
    """The sheet of this name or number, or else the largest that is visible."""
    with _failing_as(
        f"{path}: is not a workbook that can be read. Save it as xlsx or CSV, with no password."
    ):
        archive = _Archive(data, path) if data.startswith(ZIP) else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = _candidates(book, path, name)
        unsaved = {one: archive.inspect(one) if archive else [] for one in shown}
        sheet = max(map(book.get_sheet_by_name, shown), key=lambda one: one.height * one.width)
        check_size(path, sheet.total_height, sheet.total_width)
        cells = as_cells(_values(sheet, path))
        if archive:
            archive.pad_codes(sheet.name, cells)
    # An error is loaded as a blank, which in some columns would mean 0.
    for letters, row in archive.errors.get(sheet.name, []) if archive else []:
        column = _column_number(letters)
        cells[int(row) - 1 : int(row), column - 1 : column] = "#N/A"
    about = f"Sheet {sheet.name!r}."
    if len(shown) > 1:
        about = f"Sheet {sheet.name!r}, the largest of {len(shown)}; --sheet picks another."
    from_1904 = archive is not None and archive.is_set("date1904")
    names = [sheet.name, *(one for one in shown if one != sheet.name)]
    return Sheet(
        str(path), cells, about, sheets=names, unsaved=unsaved[names[0]], counts_from_1904=from_1904
    )
