"""A demand history from a file or a DataFrame, in any usual layout."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.text import abridge, count
from invsim.planning.reading.history import History
from invsim.planning.reading.layouts import Layout, Records
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.periods import SEASONS, labels, regroup
from invsim.planning.reading.table import Mask, Table, some

__all__ = ["ReadOptions", "read_history"]

_LAYOUTS = {
    "rows": "A row for each item",
    "columns": "A column for each item",
    "long": "Long form, where a period with no row has no record",
    "transactions": "Transactions, where a period with no row had no demand",
}


def read_history(
    source: Path | pd.DataFrame, options: ReadOptions, columns: Sequence[str] = ()
) -> History:
    """Read every item's demand, and the per-item numbers in `columns`.

    Raises:
        InputError: If the table is ambiguous, faulty or past a limit.
    """
    table = Table(source, options)
    asked = {name: table.column(name, "columns") for name in columns}
    records = Layout(table, list(asked.values())).records()
    if np.isnan(records.values).all():
        raise table.error("has no quantities. Give --layout, --demand or --header-row.", "layout")
    layout = records.layout
    if layout == "lines":
        if options.layout is None and not records.time.period:
            _refuse_restarts(table, records)
        layout = options.layout or ("transactions" if _omits_zeros(records) else "long")
    elif not records.time.distinct:
        raise _repeated(table, records)
    elif layout == "columns" and options.layout is None and _is_sparse_series(records):
        layout = "transactions"
    notes: list[list[str]] = [[] for _ in records.items]
    values = _signs(table, records, notes)
    build = _from_transactions if layout == "transactions" else _from_series
    demand, numbers = build(table, records, values, notes)
    if options.negatives == "net":
        _net(demand)
    period = options.period or records.time.period or records.time.named
    if not records.time.period and records.time.named not in (None, period):
        message = f"its {records.time.named}s have no dates, so they cannot be made into {period}s."
        raise table.error(message, "period")
    periods = labels(numbers, records.time.period and period)
    for item, gaps in enumerate((_inside(demand) & np.isnan(demand)).sum(axis=1)):
        if gaps:
            notes[item].append(f"{count(gaps, 'period')} with no record inside the history")
            table.say("A gap inside a history is missing, not 0 (--gaps).")
    if repeated := [name for name, times in Counter(records.items).items() if times > 1]:
        table.say(f"Items that share a name are kept apart: {some(repeated)}.")
    size = f"{count(len(demand), 'item')} over {count(len(periods), period or 'period')}"
    table.reading.insert(
        1, f"{_LAYOUTS[layout]} (--layout): {size}, {periods[0]} to {periods[-1]}."
    )
    return History(
        items=records.items,
        demand=demand,
        periods=periods,
        period=period,
        season=SEASONS.get(period or ""),
        columns={name: _per_item(table, records, column) for name, column in asked.items()},
        notes=["; ".join(parts) for parts in notes],
        reading=table.reading,
    )


def _refuse_restarts(table: Table, records: Records) -> None:
    """Period numbers that mostly rise, but now and then start again, may be those of a new year."""
    steps = pd.Series(records.time.numbers.ravel()).groupby(records.item.ravel()).diff().to_numpy()
    falls = np.flatnonzero(steps < -2)
    if 0 < 3 * len(falls) <= (steps > 0).sum() and not ((steps < 0) & (steps >= -2)).any():
        raise table.error(
            f"the period numbers start again in row {table.rows[falls[0]]}. If that is a new "
            f"year, add a column called year. To sort the numbers as they are, and add up equal "
            f"ones, give --layout long.",
            "layout",
        )


def _omits_zeros(records: Records) -> bool:
    """Whether the periods that have no row outnumber the zeros, and are more than a stray few."""
    times = pd.Series(records.time.numbers.ravel()).groupby(records.item.ravel())
    present, spans = times.nunique(), times.max() - times.min() + 1
    holes, zeros = (spans - present).sum(), (records.values == 0).sum()
    repeats = present.sum() < len(records.values)
    if records.time.period and not zeros and (present.median() < 3 or (holes and repeats)):
        return True
    return bool(holes > max(zeros, 0.02 * spans.sum()))


def _is_sparse_series(records: Records) -> bool:
    """Whether a lone series has no zero or blank, and no row for a quarter of its periods."""
    times = np.unique(records.time.numbers)
    alone = len(records.items) == 1 and records.time.period is not None
    filled = (np.abs(records.values) > 0).all()
    return bool(alone and filled and len(times) < 0.75 * (times[-1] - times[0]))


def _repeated(table: Table, records: Records) -> InputError:
    numbers = records.time.numbers.ravel()
    place = int(pd.Series(numbers).duplicated().argmax())
    label = labels(numbers[[place]], records.time.period)[0]
    if records.layout == "rows":
        return table.error(f"is period {label} again.", at=(-1, records.columns[place]))
    return table.error(
        f"row {table.rows[place]} is period {label} again. Correct it, or give --item and "
        "--demand if the rows are for different items.",
        "item",
    )


def _signs(table: Table, records: Records, notes: list[list[str]]) -> Floats:
    negative, rule = records.values < 0, table.options.negatives
    if not negative.any():
        return records.values
    items = np.broadcast_to(records.item, negative.shape)[negative]
    if rule in (None, "refuse"):
        row, column = np.argwhere(negative)[0]
        when = np.broadcast_to(records.time.numbers, negative.shape)[negative][:1]
        raise table.error(
            f"is a negative demand, for item {abridge(records.items[items[0]])} in period "
            f"{labels(when, records.time.period)[0]}. Give --negatives zero to ignore returns, or "
            "--negatives net to take them off earlier demand.",
            "negatives",
            (row, records.columns[column]),
        )
    done = "taken as 0" if rule == "zero" else "taken off the latest demand up to then"
    table.say(f"Negative quantities, {len(items):,} in all, are {done} (--negatives).")
    for item, times in Counter(items.tolist()).items():
        notes[item].append(f"{count(times, 'return')} {done}")
    return np.maximum(records.values, 0) if rule == "zero" else records.values


def _net(demand: Floats) -> None:
    owed = np.zeros(len(demand))
    for column in demand.T[::-1]:
        left = column - owed
        owed = np.where(np.isnan(left), owed, np.maximum(-left, 0))
        column[:] = np.maximum(left, 0)


def _inside(demand: Floats) -> Mask:
    known = ~np.isnan(demand)
    started = np.logical_or.accumulate(known, axis=1)
    return started & np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]


def _add_up(table: Table, records: Records, values: Floats, numbers: Ints) -> tuple[Floats, Ints]:
    """Items by consecutive periods, with NaN where there is no quantity."""
    first, items = int(numbers.min()), len(records.items)
    width = int(numbers.max()) - first + 1
    if width > limits.HISTORY_PERIODS or width * items > limits.SHEET_CELLS:
        raise table.error(
            f"has {count(items, 'item')} over {width:,} periods, and the limits are "
            f"{limits.HISTORY_PERIODS:,} periods and {limits.SHEET_CELLS:,} cells. Look for a "
            "stray date, give a longer --period, or split the file.",
            "period",
        )
    known = ~np.isnan(values)
    places = (records.item * width + numbers - first)[known]
    sums = np.bincount(places, values[known], items * width).astype(float)
    sums[np.bincount(places, minlength=items * width) == 0] = np.nan
    return sums.reshape(items, width), first + np.arange(width)


def _whole(table: Table, records: Records, numbers: Ints, slack: int) -> Mask:
    """Leaves out a first or last period that runs on past the dates by more than `slack`."""
    times, period = records.time.numbers, records.time.period
    beyond = np.array([times.min() - slack - 1, times.max() + slack + 1])
    partial = np.isin(numbers, regroup(table, beyond, period))
    if partial.all():
        raise table.error(f"does not cover one whole {table.options.period}.", "period")
    if partial.any():
        names = some(labels(numbers[partial], table.options.period))
        table.say(f"Left out as only partly covered: {names}.")
    return ~partial


def _from_transactions(
    table: Table, records: Records, values: Floats, notes: list[list[str]]
) -> tuple[Floats, Ints]:
    times, period = records.time.numbers, records.time.period
    demand, numbers = _add_up(table, records, values, regroup(table, times, period))
    blank = np.isnan(values)
    for item, rows in Counter(np.broadcast_to(records.item, blank.shape)[blank].tolist()).items():
        notes[item].append(f"{count(rows, 'row')} with no quantity left out")
    if period == "day" and table.options.period is None:
        table.say("Each day is a period, also for the lead time; --period adds them up.")
    silence = int(np.diff(np.unique(times)).max(initial=1)) - 1
    whole = _whole(table, records, numbers, silence)
    return np.nan_to_num(demand[:, whole]), numbers[whole]


def _from_series(
    table: Table, records: Records, values: Floats, notes: list[list[str]]
) -> tuple[Floats, Ints]:
    times, period = records.time.numbers, records.time.period
    demand, numbers = _add_up(table, records, values, times)
    if extra := int((~np.isnan(values)).sum() - (~np.isnan(demand)).sum()):
        table.say(f"Rows for the same item and period are added up: {extra:,} in all.")
    if times.size > 1 and (np.diff(times.ravel()) < 0).all():
        table.say("The newest period comes first in the file.")
    if records.time.named == period == "week":
        spare = np.char.endswith(labels(numbers, period), "W53") & ~np.isin(numbers, times)
        if spare.any():
            demand, numbers = demand[:, ~spare], numbers[~spare]
            table.say("There is no week 53, so a year is taken to have 52 weeks.")
    absent, slack = ~np.isin(numbers, times), 0
    if period == "day" and len(numbers) > 7:
        closed = np.isin(numbers % 7, list({0, 6} - set((numbers[~absent] % 7).tolist())))
        if closed.any():
            demand[_inside(demand) & closed] = 0
            absent, slack = absent & ~closed, 2
            table.say("A day of the weekend that never appears has no demand.")
    if absent.any():
        names = some(labels(numbers[absent], period))
        if absent.mean() > 0.5 and table.options.gaps is None:
            raise table.error(
                f"most of its periods are absent: {names}. Check the dates, or give --gaps zero "
                "or --gaps missing.",
                "gaps",
            )
        table.say(f"Periods that the file does not have: {names}.")
    if table.options.gaps == "zero":
        for item, blanks in enumerate(np.isnan(demand).sum(axis=1)):
            if blanks:
                notes[item].append(f"{count(blanks, 'blank period')} taken as 0")
                table.say("Every blank is 0 (--gaps).")
        demand = np.nan_to_num(demand)
    if period is None or table.options.period in (None, period):
        return demand, numbers
    numbers, starts = np.unique(regroup(table, numbers, period), return_index=True)
    table.say(f"The {period}s are added up into {table.options.period}s (--period).")
    whole = _whole(table, records, numbers, slack)
    return np.add.reduceat(demand, starts, axis=1)[:, whole], numbers[whole]


def _per_item(table: Table, records: Records, column: int) -> Floats:
    values = table.numbers([column])[:, 0]
    if records.layout == "rows":
        return values
    if records.layout == "columns" and len(records.items) > 1:
        raise table.error(
            f"has a column for each item, so {abridge(table.names[column])} cannot give a value "
            "for each. Give a number instead.",
            "columns",
        )
    items = np.broadcast_to(records.item.ravel(), values.shape)
    first = pd.Series(values).groupby(items).first().to_numpy(float)
    differs = (values != first[items]) & ~np.isnan(values)
    if differs.any():
        row = int(differs.argmax())
        message = f"differs from the {first[items[row]]:g} in an earlier row of the same item."
        raise table.error(message, "columns", (row, column))
    return first
