"""The rows of a table that are not data: totals, units and footnotes."""

from collections.abc import Sequence

import numpy as np

from invsim.core.arrays import Floats
from invsim.files.dates import readings
from invsim.files.numerals import DASHES, as_name, is_number
from invsim.files.sheets import Cell
from invsim.planning.reading.contents import rough_numbers
from invsim.planning.reading.flags import has_no_quantity
from invsim.planning.reading.headings import mentions_total, role
from invsim.planning.reading.table import Mask, Table, each

_FOOTER_ROWS = 5


def _is_quantity(cell: Cell) -> bool:
    return cell not in DASHES and is_number(cell)


def _is_sum(total: Floats, parts: Floats) -> bool:
    return len(parts) > 0 and np.allclose(np.nan_to_num(total), np.nansum(parts, axis=0), rtol=1e-4)


def totals(names: Sequence[str], values: Floats) -> Mask:
    """Rows named as totals, and rows whose name hints at one and whose numbers bear it out."""
    found = np.zeros(len(names), bool)
    start = 0
    for row, name in enumerate(names):
        if mentions_total(name) or not name:
            found[row] = role(name) == "total" or _is_sum(values[row], values[start:row])
            if row in (0, len(names) - 1):
                found[row] |= _is_sum(values[row], values[~found & (np.arange(len(names)) != row)])
            start = row + 1 if found[row] else start
    return found


def _adds_up(table: Table, row: int, above: Mask) -> bool:
    """Whether a row has only numbers, and one of them is the sum of several in its column."""
    filled = np.flatnonzero(table.cells[row] != "")
    if above.sum() < 2 or not all(map(_is_quantity, table.cells[row, filled])):
        return False
    columns = (rough_numbers(table.cells[:, column]) for column in filled)
    return any(_is_sum(values[[row]], values[above, None]) for values in columns)


def drop_undated(table: Table, column: int) -> None:
    """Totals and text. A row that has a quantity but no date stays, to be refused."""
    undated = ~each(table.cells[:, column], lambda cell: bool(readings(cell)))
    sums, remarks = np.zeros((2, len(undated)), bool)
    last = np.flatnonzero(~undated).max(initial=0)
    for row in np.flatnonzero(undated)[:100_000]:
        cells = [cell for cell in table.cells[row] if cell != ""]
        sums[row] = any(mentions_total(str(cell)) for cell in cells)
        if row > last and row >= len(undated) - _FOOTER_ROWS and not sums[row]:
            sums[row] = _adds_up(table, row, ~undated)
        footer = row > last and str(cells[0]).endswith(":")
        remarks[row] = footer or not any(map(_is_quantity, cells))
    table.drop(sums, "a total")
    table.drop(remarks[~sums], "text with no date or quantity")


def drop_remarks(table: Table, periods: Sequence[int], key: Sequence[int]) -> None:
    """Units under the header and notes under the table, but not an item with no record."""
    remarks = np.zeros(len(table.rows), bool)
    block = np.cumsum(np.diff(table.rows, prepend=table.rows[0]) > 1)
    for row in range(len(remarks) - 1, -1, -1)[:50]:
        first, *rest = [as_name(cell) for cell in table.cells[row] if cell != ""] or [""]
        label = first.endswith(":")
        if not label and any(map(is_number, table.cells[row, periods])):
            break
        prose = not rest and (" " in first or not first[:1].isalnum())
        nameless = bool(key) and (table.cells[row, key] == "").all()
        remarks[row] = label or prose or nameless or block[row] > block[max(0, row - 3)]
    units = [cell for cell in table.cells[0, periods] if not has_no_quantity(cell)]
    remarks[0] |= bool(units) and not any(map(is_number, units))
    table.drop(remarks, "text with no quantity")
