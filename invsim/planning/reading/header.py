"""Find a table's header, and make one name for each column from a header of two rows.

The two may be years above months, weeks or quarters; dates above measures such as Qty and Value; or
names written on two lines.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from invsim.core.arrays import Bools
from invsim.files import dates
from invsim.files.numerals import as_name, is_number
from invsim.files.sheets import Cell, Cells
from invsim.planning.reading.flags import has_no_quantity, truth
from invsim.planning.reading.headings import role

_YEAR = re.compile(r"(FY ?)?(19|20)\d\d")


@dataclass(frozen=True)
class Header:
    """A name for each column, made from the rows `first` to `last` of a sheet.

    `measures` is what each column counts, where a row of dates stands above such as Qty and Value.
    """

    cells: Cells
    first: int
    last: int
    measures: Cells | None = None


def find_header(cells: Cells, filled: Bools) -> tuple[int, bool]:
    """Return the first row that spans the table, and whether it is a header rather than data."""
    rows = np.flatnonzero(filled.any(axis=1))[:200]
    used = np.flatnonzero(filled[rows[len(rows) // 3 :]].mean(axis=0) >= 0.5)
    used = used[1:] if len(used) > 1 else used  # A header often leaves its first cell blank.
    spanning = [
        int(row)
        for row in rows[:40]
        if filled[row, used].sum() >= 0.8 * len(used)
        and not str(cells[row, filled[row].argmax()]).endswith(":")
    ] or [int(rows[0])]
    first = spanning[0]
    for row in spanning:
        words = [cell for cell in cells[row, :50] if cell != ""]
        if any(is_number(cell) or dates.is_date(cell) for cell in words):
            if filled[row - 1].any() and row > first:
                break
        elif row and not filled[row - 1].any() and any(role(word) for word in words):
            first = row  # What came before the blank row was a preamble.
    above = [row for row in rows if row < first][-1:]
    words = [cell for cell in cells[first] if cell != ""]
    named = any(isinstance(word, str) and role(word) in ("item", "date") for word in words[:50])
    dated = [column for column in range(cells.shape[1])[:50] if dates.is_date(cells[first, column])]
    below = cells[first + 1 : first + 2]
    is_data = not named and (
        (bool(dated) and all(map(dates.is_date, below[:, dated].ravel())))
        or (all(map(is_number, words)) and filled[first, filled[first:].any(axis=0)].all())
    )
    if is_data and above and filled[above[0]].sum() >= max(len(words) / 2, 2):
        return int(above[0]), True
    return first, not is_data


def join_header(cells: Cells, top: int) -> Header:
    """The header in row `top`, with the row above or below it if that is a part of it."""
    for first in (top, top - 1):
        if 0 <= first < len(cells) - 2:
            upper, lower = cells[first], cells[first + 1]
            if (names := _years_over_parts(upper, lower)) is not None:
                return Header(names, first, first + 1)
            if (dated := _dates_over_measures(upper, lower)) is not None:
                names = np.where(dated, _fill_right(upper), np.where(lower == "", upper, lower))
                return Header(names, first, first + 1, np.where(dated, lower, ""))
    if top + 2 < len(cells) and _continues(cells[top], cells[top + 1], cells[top + 2]):
        pairs = zip(_fill_right(cells[top]), cells[top + 1], strict=True)
        return Header(np.array([_two_lines(*pair) for pair in pairs], object), top, top + 1)
    names = cells[top].copy()
    if top:
        stranded = [x for x in np.flatnonzero(names[:10] == "") if _is_key(cells[top - 1, x])]
        names[stranded] = cells[top - 1, stranded]
    return Header(names, top, top)


def _is_key(cell: Cell) -> bool:
    return role(as_name(cell)) in ("item", "date", "place")


def _is_word(cell: Cell) -> bool:
    data = has_no_quantity(cell) or is_number(cell) or dates.is_date(cell)
    return not data and truth(cell) is None


def _fill_right(row: Cells) -> Cells:
    """Repeat each heading over the blanks after it, as merged cells would show it."""
    return row[np.maximum.accumulate(np.where(row != "", np.arange(len(row)), 0))]


def _years_over_parts(upper: Cells, lower: Cells) -> Cells | None:
    if not any(_YEAR.fullmatch(as_name(cell)) for cell in upper[:50]):
        return None
    names, found = np.where(lower == "", upper, lower), 0
    for column, (year, part) in enumerate(zip(_fill_right(upper), lower, strict=True)):
        spelled = not is_number(part) and dates.kind_of(part) in ("month name", "index")
        whole = f"{as_name(year)[-4:]} {part}"
        if spelled and _YEAR.fullmatch(as_name(year)) and dates.is_date(whole):
            names[column], found = whole, found + 1
    # One year in a title does not say where the next begins, so the dates must come out rising.
    stamps = [
        next(iter(dates.readings(x).values())).value
        for x in names[names != lower]
        if dates.is_date(x)
    ]
    return names if found > 1 and stamps == sorted(set(stamps)) else None


def _dates_over_measures(upper: Cells, lower: Cells) -> Bools | None:
    if sum(map(dates.is_date, upper[:50])) < 2:
        return None
    dated = np.array([dates.is_date(cell) for cell in _fill_right(upper)]) & (lower != "")
    labels = [cell for cell in lower[~dated] if cell != ""]
    headed = not labels or any(map(_is_key, labels))
    return dated if dated.any() and headed and all(map(_is_word, lower[dated])) else None


def _continues(upper: Cells, lower: Cells, data: Cells) -> bool:
    """Whether `lower` holds names that `upper` lacks, and not units or a first row of data."""
    words = [cell for cell in lower if cell != ""]
    if len(words) < 2 or not all(map(_is_word, words)) or not any(map(is_number, data)):
        return False
    names = pd.Series(upper[lower != ""])
    return any(map(_is_key, words)) or (not names.is_unique and len(set(words)) > 1)


def _two_lines(upper: Cell, lower: Cell) -> str:
    both = " ".join(dict.fromkeys([as_name(upper), as_name(lower)])).strip()
    return as_name(lower) if _is_key(lower) and not _is_key(both) else both
