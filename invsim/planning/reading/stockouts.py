"""Find the periods in which an item was out of stock, so that its sales fell short of demand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.text import abridge, count
from invsim.files.dates import CALENDAR
from invsim.files.numerals import is_missing
from invsim.files.sheets import Cell
from invsim.planning.reading.cell_types import rough_numbers
from invsim.planning.reading.flags import (
    says_out_of_stock,
    stock_status,
    true_means_in_stock,
    truth,
)
from invsim.planning.reading.headings import role
from invsim.planning.reading.keys import UNMATCHED, match, shared_key
from invsim.planning.reading.layouts import LayoutFinder, Records
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.periods import middle_day, period_of
from invsim.planning.reading.table import InputTable, listing, map_cells

_STANDARD_ERRORS = 3.5
_WHOLE_PERIODS = (1, 5, 6, 7, 24, 30, 100)  # as a share, in days, in hours or in percent
_NOT_A_MARK = (
    "does not say whether the item was in stock. Write true or false, 1 or 0, or yes or no."
)


def _is_mark(cell: Cell) -> bool:
    return truth(cell) is not None or stock_status(cell) is not None


def _value(cell: Cell, reverse: bool) -> float:
    answer = truth(cell)
    status = stock_status(cell) if answer is None else answer != reverse
    return np.nan if status is None else float(status)


def _in_stock(table: InputTable, columns: list[int], heading: str) -> Floats:
    """Return 1 for in stock, 0 for out and NaN for a blank, whichever way `heading` asks."""
    table.check_saved(columns)
    cells = table.cells[:, columns]
    if (wrong := map_cells(cells, lambda cell: not (_is_mark(cell) or is_missing(cell)))).any():
        row, place = np.argwhere(wrong)[0]
        raise table.error(_NOT_A_MARK, "in_stock", (row, columns[place]))
    reverse = true_means_in_stock(heading) is False
    if reverse:
        table.say(f"{abridge(heading)} names stock-outs, so true or 1 is read as out of stock.")
    return map_cells(cells, lambda cell: _value(cell, reverse), float)


def _sales_fall(out: Bools, relative: Floats) -> bool:
    """Whether sales in the rows `out` are lower by a third, and by more than chance."""
    if out.all() or not out.any() or relative[out].mean() >= 2 / 3 * relative[~out].mean():
        return False
    error = relative.std() * np.sqrt(1 / out.sum() + 1 / (~out).sum())
    return bool(relative[~out].mean() - relative[out].mean() > _STANDARD_ERRORS * error)


def _possible_outs(table: InputTable, column: int) -> list[Bools]:
    """Return the rows that a column may mark as out of stock, in each way that its heading allows.

    It may hold marks, days out of stock, days in stock or the stock itself. The likeliest is first.
    """
    cells, polarity = table.cells[:, column], true_means_in_stock(table.names[column])
    blank = map_cells(cells, is_missing)
    if (map_cells(cells, _is_mark) | blank).all():
        marks = map_cells(cells, lambda cell: _value(cell, reverse=polarity is False), float)
        return [marks == 0] if _speaks_of_stock(table, column) else [marks == 0, marks == 1]
    values = rough_numbers(cells)
    if np.isnan(values[~blank]).any():
        return []
    usual, most = pd.Series(values).mode()[0], np.nanmax(values)
    days_out = [values > 0] if polarity is False or (polarity is None and usual == 0) else []
    days_in = [values < most] if usual == most and most in _WHOLE_PERIODS else []
    return days_out if polarity is False else [*days_out, *days_in, values <= 0]


def says_stockouts(table: InputTable, column: int) -> bool:
    """Whether a column's heading or words speak of stock, and it marks some row as out."""
    outs = _possible_outs(table, column) if _speaks_of_stock(table, column) else []
    return bool(outs and outs[0].any())


def sales_suggest_stockouts(table: InputTable, column: int, relative: Floats) -> bool:
    """Whether a column's rarer state has far lower sales, `relative` to each item's mean."""
    return any(x.mean() < 0.5 and _sales_fall(x, relative) for x in _possible_outs(table, column))


def _from_column(table: InputTable, column: int, relative: Floats) -> Bools:
    table.check_saved([column])
    if not (outs := _possible_outs(table, column)):
        _in_stock(table, [column], "")  # This refuses the cell that is not a mark.
    out = max(outs, key=lambda rows: _sales_fall(rows, relative))
    if out.any():
        marks = listing(dict.fromkeys(table.texts(column)[out]))
        table.say(f"Under {abridge(table.names[column])}, out of stock is {marks}.")
    return out


def _speaks_of_stock(table: InputTable, column: int) -> bool:
    by_heading = true_means_in_stock(table.names[column]) is not None
    return by_heading or any(map(says_out_of_stock, set(table.texts(column))))


def _grid(items: Ints, times: Ints, marked: Bools, item_count: int, periods: Ints) -> Bools:
    """Return a table of items by periods that is True wherever a mark falls inside it."""
    rows = np.broadcast_to(items, marked.shape)[marked]
    places = pd.Index(periods).get_indexer(pd.Index(np.broadcast_to(times, marked.shape)[marked]))
    grid = np.zeros((item_count, len(periods)), bool)
    grid[rows[places >= 0], places[places >= 0]] = True
    return grid


def _in_periods(numbers: Ints, own: str | None, wanted: str | None) -> Ints:
    return period_of(middle_day(numbers, own), wanted) if own and wanted else numbers


def out_of_stock(
    table: InputTable, records: Records, periods: Ints, source: Path | pd.DataFrame | int | None
) -> Bools | None:
    """Return which items were out of stock in which `periods`, or None if nothing says.

    `source` is a table of marks, or the column of the history that holds them.
    """
    period = records.time.period and (table.options.period or records.time.period)
    marked = np.isnan(records.values)
    rows, places = np.nonzero(marked)
    marked[rows, places] = map_cells(
        table.cells[rows, np.array(records.columns, int)[places]], says_out_of_stock
    )
    if marked.any():
        table.say("A quantity such as 'out of stock' is a blank, in a period with a stock-out.")
    if isinstance(source, int):
        if records.layout == "rows" or len(records.columns) > 1:
            raise table.error(
                f"the one column {abridge(table.names[source])} cannot mark each item in each "
                "period. Give --in-stock a file that is laid out as the history is.",
                "in_stock",
            )
        marked |= _from_column(table, source, records.relative)[:, None]
    elif source is None and not marked.any():
        return None
    times = _in_periods(records.time.numbers, records.time.period, period)
    grid = _grid(records.item, times, marked, len(records.items), periods)
    if isinstance(source, Path | pd.DataFrame):
        marks = InputTable(source, ReadOptions(date_order=table.options.date_order))
        file_name = source.stem if isinstance(source, Path) else ""
        grid |= _from_table(marks, file_name, records, periods, period)
        table.quote("In-stock marks", marks)
    table.say(f"Marked out of stock: {grid.sum():,} of {grid.size:,} periods, over all items.")
    return grid


def _read_marks(table: InputTable, file_name: str, key: list[int]) -> Records:
    """Read a table of marks as 1 and 0, so that its layout is found as a history's is."""
    open_columns = [
        column
        for column, name in enumerate(table.names)
        if column not in key and role(name) not in ("item", "date", "label", "place")
    ]
    is_mark = map_cells(table.cells[:, open_columns], _is_mark)
    present = ~map_cells(table.cells[:, open_columns], is_missing)
    mostly_marks = 2 * is_mark.sum(axis=0) > present.sum(axis=0)
    columns = np.array(open_columns, int)[mostly_marks].tolist()
    named = [
        x
        for x in columns
        if true_means_in_stock(table.names[x]) is not None
        or ("status" in table.names[x].lower() and set(map(stock_status, table.texts(x))) != {None})
    ]
    if len(named) > 1:
        choices = listing(table.names[column] for column in named)
        raise table.error(f"{choices} could each be the marks. Keep one of them.", "in_stock")
    columns = named or columns
    if not columns:
        raise table.error("has no column of marks, such as true and false, or 1 and 0.", "in_stock")
    # A file such as stockouts.csv says by its name what its cells mean, where no heading does.
    heading = table.names[columns[0]] if named else file_name
    values = _in_stock(table, columns, heading)
    if not named and true_means_in_stock(heading) is False and np.nanmean(values) < 0.5:
        raise table.error(
            "is named for stock-outs, but most of its marks are true. If true means in stock, "
            "rename it, say to in_stock.csv.",
            "in_stock",
        )
    table.cells[:, columns] = np.where(np.isnan(values), "", values.astype(object))
    table.options = replace(
        table.options,
        item=[table.names[column] for column in key],
        demand=table.names[named[0]] if named else None,
    )
    marks = LayoutFinder(table, [], subject="They are").records()
    if not set(marks.columns) & set(columns) or (marks.values > 1).any():
        raise table.error("has no clear column of marks. Head it 'in stock'.", "in_stock")
    return marks


def _from_table(
    table: InputTable, file_name: str, history: Records, periods: Ints, period: str | None
) -> Bools:
    shared = shared_key(table, history.keys)
    marks = _read_marks(table, file_name, list(shared.values()))
    own, times = marks.time.period, marks.time.numbers
    if (own is None) != (period is None):
        message = "and the history must both have dates, or both have numbered periods."
        raise table.error(message, "in_stock")
    if own and period and CALENDAR.index(own) > CALENDAR.index(period):
        # A list of a few stock-outs may fall a week or a month apart by chance.
        if marks.time.days is None or (marks.values == 1).any():
            message = f"marks {own}s, which cannot be split into the history's {period}s."
            raise table.error(message, "in_stock")
        own, times = "day", marks.time.days.reshape(times.shape)
    times = _in_periods(times, own, period)
    if not np.isin(times, periods).any():
        raise table.error("has none of the history's periods. Check its dates.", "in_stock")
    if len(history.items) == len(marks.items) == 1 and not shared:
        return _grid(marks.item, times, marks.values == 0, 1, periods)
    ours = [history.keys[heading] for heading in shared] or [history.items]
    theirs = list(marks.keys.values()) if shared else [marks.items]
    codes, keys = pd.factorize(np.fromiter(zip(*theirs, strict=True), object, len(marks.items)))
    places = match(table, list(zip(*ours, strict=True)), list(keys))
    grid = _grid(codes[marks.item], times, marks.values == 0, len(keys), periods)[places]
    if (absent := places == UNMATCHED).any():
        grid[absent] = False
        table.say(f"With no marks, and so taken as in stock: {count(absent.sum(), 'item')}.")
    return grid
