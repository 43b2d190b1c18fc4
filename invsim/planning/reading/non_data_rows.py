"""The rows of a table that are not data: totals, units and footnotes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from invsim.core.arrays import Bools, Floats, Ints
from invsim.files.dates import is_date, readings
from invsim.files.numerals import DASHES, as_name, is_number
from invsim.files.sheets import Cell, Cells
from invsim.planning.reading.cell_types import rough_numbers
from invsim.planning.reading.flags import has_no_quantity
from invsim.planning.reading.headings import mentions_total, role
from invsim.planning.reading.table import InputTable, map_cells

_FOOTER_ROWS = 5


def _is_quantity(cell: Cell) -> bool:
    return cell not in DASHES and is_number(cell)


def named_total(labels: Cells) -> Bools:
    return map_cells(labels, lambda cell: role(str(cell)) == "total").sum(axis=1) > 0


def sums_of_neighbours(values: Floats, suspects: Bools, least_parts: int) -> Bools:
    """Mark the `suspects` that equal the sum of a run of rows just above, or just below.

    Each row is reduced to one whole number, so that a running sum finds any run at once.
    """
    weights = np.random.default_rng(0).integers(1, 2**30, values.shape[1])
    codes = (np.round(1000 * np.nan_to_num(values)).astype(np.int64) @ weights).tolist()
    found = np.zeros(len(values), bool)
    for order in (1, -1) if suspects.any() else ():
        running, parts, parts_at = 0, 0, {0: 0}
        for row in np.flatnonzero(~found)[::order].tolist():
            start = parts_at.get(running - codes[row], parts)
            found[row] = suspects[row] and parts - start >= least_parts
            if codes[row] and not found[row]:
                running, parts = running + codes[row], parts + 1
                parts_at[running] = parts
    return found


def totals(names: Sequence[str], values: Floats) -> Bools:
    """Mark the rows whose name hints at a total, and whose numbers bear that out.

    A row called just Total may be rounded, or cover rows that the export lacks. So it is enough
    that it is never less than the row beside it, or that it is the mean of the others.
    """
    named = np.array([role(name) == "total" for name in names])
    hinted = named | np.array([mentions_total(name) or not name for name in names])
    found, values = sums_of_neighbours(values, hinted, 1), np.nan_to_num(values)
    for row in np.flatnonzero(named & ~found) if not named.all() else ():
        beside = values[row - 1 if row else 1]
        is_mean = np.allclose(values[row], values[~named].mean(axis=0), atol=0.5)
        is_sum = np.allclose(values[row], values[~named].sum(axis=0), rtol=1e-3)
        found[row] = is_mean or is_sum or not values[row].any() or (values[row] >= beside).all()
    return found


def drop_summary_lines(
    table: InputTable, key: list[int], demand: list[int], periods: Ints
) -> Bools:
    """Drop the totals and remarks of long form, and return which rows are kept."""
    named, nameless = named_total(table.cells[:, key]), (table.cells[:, key] == "").all(axis=1)
    empty = nameless & (table.cells[:, demand] == "").all(axis=1) & bool(demand)
    sums = named
    if demand and (named | nameless).any():
        values = np.nan_to_num(rough_numbers(table.cells[:, demand[0]]))
        others = values[~named & ~nameless & np.isin(periods, periods[named])]
        # An item may be called All. Totals come to as much as the rows beside them.
        sums = named & (abs(values[named].sum()) >= 0.9 * abs(others.sum()))
        # A subtotal with no name closes the rows of its period.
        so_far = pd.Series(np.where(nameless | sums, 0, values)).groupby(periods).cumsum()
        sums |= nameless & ~empty & np.isclose(values, so_far)
    table.drop(sums, "a total")
    table.drop(empty[~sums], "text with no item or quantity")
    return ~sums & ~empty


def unfold_bands(table: InputTable) -> None:
    """Where a row with nothing but a date heads the rows below, give them a column of dates."""
    lone = np.flatnonzero((table.cells != "").sum(axis=1) == 1)
    cells = table.cells[lone, (table.cells[lone] != "").argmax(axis=1)]
    dated = map_cells(cells, is_date)
    bands, below = lone[dated], np.setdiff1d(lone[dated] + 1, [*lone, len(table.rows)])
    if len(bands) < 2 or bands[0] or not len(below) or map_cells(table.cells[below], is_date).any():
        return
    table.check_saved(range(len(table.names)))
    dates = np.repeat(cells[dated], np.diff(bands, append=len(table.rows)))
    table.replace([*table.names, "date"], np.column_stack([table.cells, dates]), table.rows)
    table.keep(~np.isin(np.arange(len(dates)), bands))
    table.say("A row with only a date gives the date of the rows below it.")


def _adds_up(table: InputTable, row: int, above: Bools) -> bool:
    """Whether a row has only numbers, and one of them is the sum of several in its column."""
    filled = np.flatnonzero(table.cells[row] != "")
    if above.sum() < 2 or not all(map(_is_quantity, table.cells[row, filled])):
        return False
    columns = (rough_numbers(table.cells[:, column]) for column in filled)
    return any(np.isclose(x[row], np.nansum(x[above]), rtol=1e-4) for x in columns)


def drop_undated(table: InputTable, column: int) -> None:
    """Drop totals and text. A row that has a quantity but no date stays, to be refused."""
    undated = ~map_cells(table.cells[:, column], lambda cell: bool(readings(cell)))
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


def drop_remarks(table: InputTable, periods: Sequence[int], key: Sequence[int]) -> None:
    """Drop units under the header and notes under the table, but not an item with no record."""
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
    remarks[0] |= set(table.cells[0, [*key, *periods]]) <= DASHES and bool(key)
    table.drop(remarks, "text with no quantity")
