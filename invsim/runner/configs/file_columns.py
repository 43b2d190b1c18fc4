"""One column of numbers from a file, which is read as the planner's files are."""

from copy import copy
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.files.numerals import DASHES, is_missing, is_number
from invsim.planning.reading.headings import mentions_total
from invsim.planning.reading.non_data_rows import sums_of_neighbours
from invsim.planning.reading.table import InputTable, listing, map_cells

_SAMPLED_ROWS = 50


@dataclass(frozen=True, eq=False, repr=False)
class FileColumn:
    """The numbers in a column. It is shown as its `reference`, and a model takes it as an array.

    So any number of cases share one copy, and no table or record spells the numbers out.
    """

    reference: str
    numbers: Any
    first_row: int

    def __repr__(self) -> str:
        return self.reference

    def tolist(self) -> Any:
        """The numbers, as whole ones if all are, which is how a config's own list would be read."""
        whole = self.numbers.astype(np.int64)
        return (whole if (whole == self.numbers).all() else self.numbers).tolist()

    @property
    def checksum(self) -> str:
        return blake2b(self.numbers.astype("<f8").tobytes(), digest_size=8).hexdigest()

    def place_of(self, index: int) -> str:
        return f"{self.reference}, row {self.first_row + index}"


def read_column(
    table: InputTable, reference: str, name: str | None, last_row: int | None
) -> FileColumn:
    """The column's numbers, from the first row of the table to the last one that it fills."""
    if len(table.sheets) > 1 and table.options.sheet is None:
        raise table.error(
            f"has several sheets. Give sheet, one of {listing(sorted(table.sheets))}."
        )
    table = copy(table)
    table.keep(table.rows <= (last_row or table.rows[-1]))
    if not len(table.rows):
        raise table.error(f"has no rows of data up to last_row, {last_row}.")
    column = _chosen(table, name)
    table.check_saved([column])
    filled = np.flatnonzero(table.cells[:, column] != "")
    if not len(filled):
        raise table.error(f"has nothing in the column {table.names[column]!r}.")
    table.keep(np.arange(len(table.rows)) <= filled[-1])
    if len(table.rows) > limits.FILE_NUMBERS:
        size, limit = count(len(table.rows), "row"), f"{limits.FILE_NUMBERS:,}"
        raise table.error(f"has {size}, and the limit is {limit}. Give last_row, or split it.")
    numbers = _numbers(table, column)
    # In a lone column, a blank line under the heading is a blank cell.
    is_lone = table.has_header and len(table.names) == 1
    rows = np.append(table.top_row, table.rows) if is_lone else table.rows
    if len(gaps := np.flatnonzero(np.diff(rows) > 1)):
        raise InputError(
            f"{table.source}, row {rows[gaps[0]] + 1}: is blank or repeats the heading, and row "
            f"{rows[gaps[0] + 1]} has a number. Delete it, fill it, or give last_row."
        )
    _refuse_totals(table, column, numbers, may_end_in_sum=last_row is not None)
    return FileColumn(reference, numbers + 0.0, int(table.rows[0]))


def _chosen(table: InputTable, name: str | None) -> int:
    if name is not None:
        return table.column(name if table.has_header else f"column {name}", "column")
    numeric = np.flatnonzero(map_cells(table.cells[:_SAMPLED_ROWS], is_number).any(axis=0))
    if len(numeric) != 1 and len(table.names) > 1:
        names = table.names if table.has_header else range(1, len(table.names) + 1)
        raise table.error(f"has several columns. Give column, one of {listing(names, 20)}.")
    column = int(numeric[0]) if len(numeric) else 0
    heading = table.header[column]
    if table.has_header and heading != "" and (is_number(heading) or is_missing(heading)):
        message = "may be a heading or the first value. Give it as column, or give header_row: 0."
        raise table.error(message, at=(-1, column))
    return column


def _numbers(table: InputTable, column: int) -> Any:
    cells = table.cells[:, column]
    if (wrong := map_cells(cells, lambda cell: cell in DASHES or not is_number(cell))).any():
        row = int(wrong.argmax())
        remedy = "Write 0 if that is meant" if cells[row] in ("", *DASHES) else "Correct it"
        remedy += ", or give last_row to stop above it" if row else ", or give header_row"
        raise table.error(f"is not a number. {remedy}.", at=(row, column))
    return table.numbers([column])[:, 0]


def _refuse_totals(table: InputTable, column: int, numbers: Any, may_end_in_sum: bool) -> None:
    """Refuse a row that is called a total, or a last number that is the sum of all the others."""
    labelled = map_cells(
        table.cells, lambda cell: not str(cell)[:1].isdigit() and mentions_total(str(cell))
    )
    # A word that stands in every row, such as a region called All, marks no total.
    named = (labelled & ~labelled.all(axis=0)).any(axis=1)
    totals = sums_of_neighbours(numbers[:, None], named, 2)
    above, is_bare = numbers[:-1], (table.cells[-1] == "").any()
    adds_up = np.count_nonzero(above) > 2 - is_bare and np.isclose(numbers[-1], above.sum(), 1e-6)
    totals[-1] |= (named[-1] or adds_up) and not may_end_in_sum
    if totals.any():
        row = int(totals.argmax())
        remedy = f"Delete that row, or give last_row: {table.rows[row] - 1} to stop above it."
        if row == len(totals) - 1 and not may_end_in_sum:
            remedy += f" If it is no total, give last_row: {table.rows[row]}."
        raise table.error(f"looks like a total. {remedy}", at=(row, column))
