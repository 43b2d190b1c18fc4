"""A demand history from a file or a DataFrame, in any usual layout."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.planning.reading.history import History
from invsim.planning.reading.item_data import find_columns, item_numbers, sources_of
from invsim.planning.reading.keys import lookalikes
from invsim.planning.reading.layouts import Layout, Records
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.periods import SEASONS, labels
from invsim.planning.reading.quantities import (
    apply_sign_rule,
    from_series,
    from_transactions,
    inside_history,
    net_returns,
)
from invsim.planning.reading.stockouts import out_of_stock
from invsim.planning.reading.table import Table, some

__all__ = ["ReadOptions", "read_history"]

_LAYOUTS = {
    "rows": "A row for each item",
    "columns": "A column for each item",
    "long": "Long form, where a period with no row has no record",
    "transactions": "Transactions, where a period with no row had no demand",
}


def read_history(
    source: Path | pd.DataFrame,
    options: ReadOptions,
    columns: Sequence[str] = (),
    *,
    items: Path | pd.DataFrame | None = None,
    in_stock: Path | pd.DataFrame | str | None = None,
) -> History:
    """Read every item's demand, and the per-item numbers in `columns`.

    Args:
        source: The history.
        options: Overrides of the guesses about `source`.
        columns: Names of columns in `source` or in `items`.
        items: Item data, joined on the history's key.
        in_stock: Which periods' sales were the whole demand: a table, or a column of `source`.

    Raises:
        InputError: If the table is ambiguous, faulty or past a limit.
    """
    table = Table(source, options)
    item_data = None if items is None else Table(items, ReadOptions())
    reserved = find_columns(table, item_data, columns)
    marks = _source_of_marks(table, in_stock)
    records = Layout(table, [*reserved, marks] if isinstance(marks, int) else reserved).records()
    table.check_saved([*records.columns, *reserved])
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
    values = apply_sign_rule(table, records, notes)
    build = from_transactions if layout == "transactions" else from_series
    demand, numbers = build(table, records, values, notes)
    if options.negatives == "net":
        net_returns(demand)
    period = options.period or records.time.period or records.time.named
    if not records.time.period and records.time.named not in (None, period):
        message = f"its {records.time.named}s have no dates, so they cannot be made into {period}s."
        raise table.error(message, "period")
    periods = labels(numbers, records.time.period and period)
    for item, gaps in enumerate((inside_history(demand) & np.isnan(demand)).sum(axis=1)):
        if gaps:
            notes[item].append(f"{count(gaps, 'period')} with no record inside the history")
            table.say("A gap inside a history is missing, not 0 (--gaps).")
    if repeated := [name for name, times in Counter(records.items).items() if times > 1]:
        table.say(f"Items that share a name are kept apart: {some(repeated)}.")
    if alike := lookalikes(records.items):
        table.say(f"These are kept apart, but may be one item: {some(alike)}.")
    size = f"{count(len(demand), 'item')} over {count(len(periods), period or 'period')}"
    table.reading.insert(
        1, f"{_LAYOUTS[layout]} (--layout): {size}, {periods[0]} to {periods[-1]}."
    )
    numbers_by_name = item_numbers(table, records, item_data, columns, notes)
    stockouts = out_of_stock(table, records, numbers, marks)
    return History(
        items=records.items,
        demand=demand,
        periods=periods,
        period=period,
        season=SEASONS.get(period or ""),
        columns=numbers_by_name,
        sources=sources_of(table, item_data, columns),
        notes=["; ".join(parts) for parts in notes],
        reading=table.reading,
        keys=records.keys if len(records.keys) > 1 else {},
        out_of_stock=stockouts,
    )


def _source_of_marks(
    table: Table, in_stock: Path | pd.DataFrame | str | None
) -> Path | pd.DataFrame | int | None:
    """Text names a file if there is one, and otherwise a column of the history."""
    if not isinstance(in_stock, str):
        return in_stock
    is_file = os.path.isfile(in_stock)  # noqa: PTH113 (Path.is_file raises for a very long name.)
    if not is_file and (column := table.find(in_stock, "in_stock")) is not None:
        return column
    if is_file or Path(in_stock).suffix.lower() in (
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xls",
        ".ods",
    ):
        return Path(in_stock)
    return table.column(in_stock, "in_stock")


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
