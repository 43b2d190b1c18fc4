"""Tables as an xlsx workbook. Numbers are numbers, and text is never a formula or a link."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import pandas as pd
from xlsxwriter import Workbook

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.document.blocks import Document
from invsim.files.mathematics import plain

_DATE = datetime(2000, 1, 1)  # fixed, so that equal results give equal bytes


def workbook(document: Document, frames: Mapping[str, pd.DataFrame]) -> bytes:
    """The first sheet has the tables as they are shown. Each CSV then has a sheet of its own."""
    content = io.BytesIO()
    with new_workbook(content) as book:
        bold = book.add_format({"bold": True})
        sheet = book.add_worksheet("table")
        sheet.set_column(0, 100, 16)
        lines: list[tuple[Sequence[Any], Any]] = [([document.title], bold)]
        for grid in document.grids:
            lines += [([grid.title], None), *((head, bold) for head in grid.header)]
            for row in grid.rows:
                lines.append(([c.text if c.number is None else c.number for c in row], None))
                if any(cell.remark for cell in row):
                    lines.append(([cell.remark for cell in row], None))
            lines += [([note], None) for note in grid.lines_below()]
        for index, (cells, style) in enumerate([*lines, ([document.caption], None)]):
            write_cells(sheet, index, cells, style)
        for number, (name, frame) in enumerate(frames.items()):
            if len(frame) > limits.XLSX_ROWS:
                limit = f"{limits.XLSX_ROWS:,} rows"
                raise InputError(f"The table {name} is past xlsx's limit of {limit}.")
            plain = re.fullmatch(r"\w{1,31}", name) and not book.get_worksheet_by_name(name.lower())
            sheet = book.add_worksheet(name.lower() if plain else f"table {number + 1}")
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(frame.columns), 14)
            write_cells(sheet, 0, list(frame.columns), bold)
            for index, values in enumerate(frame.itertuples(index=False), start=1):
                write_cells(sheet, index, values, None)
    return content.getvalue()


def new_workbook(content: io.BytesIO) -> Any:
    """One that `is_our_workbook` will know."""
    book = Workbook(content, {"in_memory": True})
    book.set_properties({"created": _DATE})
    return book


def is_our_workbook(path: Path) -> bool:
    """A spreadsheet program that saves the file puts in the date of that day."""
    try:
        with ZipFile(path) as parts, parts.open("docProps/core.xml") as properties:
            return f">{_DATE.isoformat()}Z</dcterms:modified>".encode() in properties.read(10_000)
    except (BadZipFile, KeyError):
        return False


def write_cells(sheet: Any, row: int, cells: Sequence[Any], style: Any = None) -> None:
    for column, value in enumerate(cells):
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, int | float) and abs(value) < float("inf"):
            sheet.write_number(row, column, value, style)
        elif text := plain(show(value)):
            sheet.write_string(row, column, text, style)
