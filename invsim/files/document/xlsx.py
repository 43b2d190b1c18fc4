"""Tables as an xlsx workbook. Numbers are numbers, and text is never a formula or a link."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter import Workbook

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.document.blocks import Document
from invsim.files.document.tables import Cell, Grid
from invsim.files.mathematics import plain

_DATE = datetime(2000, 1, 1)  # fixed, so that equal results give equal bytes
_RESERVED_SHEET = "history"  # Excel keeps this name for its list of changes.
_LONG_NUMBER = 10**15  # Excel keeps 15 digits, so a longer whole number is written as text.


class _SheetCell(NamedTuple):
    value: Any
    bold: bool = False
    number_format: str = "General"


def _words(texts: Iterable[str], bold: bool = False) -> list[_SheetCell]:
    return [_SheetCell(text, bold) for text in texts]


def _value_and_error(cell: Cell) -> list[_SheetCell]:
    """Both keep all their digits, and show the table's."""
    form = "General" if cell.decimals is None else f"{0:.{cell.decimals}f}"
    value = cell.text if cell.number is None else cell.number
    return [_SheetCell(value, cell.bold, form), _SheetCell(cell.error, False, f'"± "{form}')]


def _lines(grid: Grid) -> Iterator[list[_SheetCell]]:
    """A table's rows on the sheet. Errors have columns of their own, so that all stay numbers."""
    has_errors = [any(row[k].error for row in grid.rows) for k in range(len(grid.header[-1]))]

    def line(pairs: Iterable[list[_SheetCell]]) -> list[_SheetCell]:
        sized = zip(pairs, has_errors, strict=False)
        return [cell for pair, both in sized for cell in (pair if both else pair[:1])]

    yield _words([grid.title])
    for head in grid.header:
        yield line(_words([text, "±" if head is grid.header[-1] else text], True) for text in head)
    for row in grid.rows:
        yield line(map(_value_and_error, row))
        remarks = [f"{c.marks * (c.number is not None)} {c.remark}".strip() for c in row]
        if any(remarks):
            yield line(_words([remark, ""]) for remark in remarks)
    yield from (_words([note]) for note in grid.lines_below())


def workbook(document: Document, frames: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook of the tables as they are shown, and then a sheet for each CSV."""
    content = io.BytesIO()
    with new_workbook(content) as book:
        bold = book.add_format({"bold": True})
        sheet = book.add_worksheet("table")
        sheet.set_column(0, 100, 16)
        lines = [_words([document.title], bold=True)]
        lines += [line for grid in document.grids for line in _lines(grid)]
        styles = cache(lambda bold, form: book.add_format({"bold": bold, "num_format": form}))
        for index, line in enumerate([*lines, _words([document.caption or ""])]):
            for column, (value, is_bold, form) in enumerate(line):
                _write_cell(sheet, index, column, value, styles(is_bold, form))
        for number, (name, frame) in enumerate(frames.items()):
            if len(frame) > limits.XLSX_ROWS:
                limit = f"{limits.XLSX_ROWS:,} rows"
                raise InputError(f"The table {name} is past xlsx's limit of {limit}.")
            taken = [_RESERVED_SHEET, *(other.name for other in book.worksheets())]
            allowed = re.fullmatch(r"\w{1,31}", name) and name.lower() not in taken
            sheet = book.add_worksheet(name.lower() if allowed else f"table {number + 1}")
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(frame.columns), 14)
            write_cells(sheet, 0, list(frame.columns), bold)
            for index, values in enumerate(frame.itertuples(index=False), start=1):
                write_cells(sheet, index, values, None)
    return content.getvalue()


def new_workbook(content: io.BytesIO) -> Any:
    """An empty workbook with no trace of when it was made."""
    book = Workbook(content, {"in_memory": True})
    book.set_properties({"created": _DATE})
    return book


def write_cells(sheet: Any, row: int, cells: Sequence[Any], style: Any = None) -> None:
    for column, value in enumerate(cells):
        _write_cell(sheet, row, column, value, style)


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int) and abs(value) >= _LONG_NUMBER:
        sheet.write_string(row, column, str(value), style)
    elif isinstance(value, int | float) and abs(value) < float("inf"):
        sheet.write_number(row, column, value, style)
    elif text := plain(show(value)):
        sheet.write_string(row, column, text, style)
