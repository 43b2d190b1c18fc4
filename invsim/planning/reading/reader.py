"""A demand history from a file or a DataFrame, in any usual layout."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core.text import count
from invsim.planning.reading.accounting import account_for, account_for_sums
from invsim.planning.reading.descriptions import descriptions
from invsim.planning.reading.history import History
from invsim.planning.reading.item_data import find_columns, item_numbers, read_item_data, sources_of
from invsim.planning.reading.keys import lookalikes
from invsim.planning.reading.layouts import LayoutFinder, Records
from invsim.planning.reading.non_data_rows import unfold_bands
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.periods import SEASONS, labels
from invsim.planning.reading.quantities import demand_by_period
from invsim.planning.reading.questions import Questions, option
from invsim.planning.reading.selection import select
from invsim.planning.reading.sheet_joining import open_history
from invsim.planning.reading.stockouts import out_of_stock
from invsim.planning.reading.table import InputTable, listing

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
    stock: Sequence[str] = (),
    questions: Questions | None = None,
) -> History:
    """Read every item's demand, and the per-item numbers in `columns`.

    Args:
        source: The history.
        options: Overrides of the guesses about `source`.
        columns: Names of columns in `source` or in `items`.
        items: Item data, joined on the history's key.
        in_stock: Which periods' sales were the whole demand: a table, or a column of `source`.
        stock: Of `columns`, the one on hand and then those on order. Their rows add up.
        questions: Collects what the tables leave open. Without it, the first question is raised.

    Raises:
        InputError: If the table is ambiguous, faulty or past a limit.
    """
    table = open_history(source, options, questions)
    unfold_bands(table)
    item_data = None if items is None else read_item_data(items, table, columns)
    select(table, item_data)
    sources = sources_of(table, item_data, columns)
    reserved = list(find_columns(table, columns).values())
    marks = table.column(in_stock, "in_stock") if isinstance(in_stock, str) else in_stock
    taken = [*reserved, marks] if isinstance(marks, int) else reserved
    finder = LayoutFinder(table, taken)
    records = finder.records()
    table.check_saved([*records.columns, *reserved])
    if np.isnan(records.values).all():
        raise table.error("has no quantities. Give --layout, --demand or --header-row.", "layout")
    account_for(finder.columns, records, finder.date)
    layout = records.layout
    if layout == "lines":
        if options.layout is None and not records.time.period:
            _refuse_restarts(table, records)
        layout = (options.layout if records.columns else "transactions") or (
            "transactions" if _omits_zeros(records) else "long"
        )
    elif not records.time.distinct:
        _ask_about_repeated_period(table, records)
    elif layout == "columns" and options.layout is None and _is_sparse_series(records):
        layout = "transactions"
    demand, numbers = demand_by_period(table, records, layout)
    account_for_sums(table, records, demand)
    period = options.period or records.time.period or records.time.named
    if not records.time.period and records.time.named not in (None, period):
        message = f"its {records.time.named}s have no dates, so they cannot be made into {period}s."
        raise table.error(message, "period")
    periods = labels(numbers, records.time.period and period)
    if repeated := [name for name, times in Counter(records.items).items() if times > 1]:
        table.say(f"Items that share a name are kept apart: {listing(repeated)}.")
    if alike := lookalikes(records.items):
        table.say(f"These are kept apart, but may be one item: {listing(alike)}.")
    size = f"{count(len(demand), 'item')} over {count(len(periods), period or 'period')}"
    table.reading.insert(
        1, f"{_LAYOUTS[layout]} (--layout): {size}, {periods[0]} to {periods[-1]}."
    )
    if records.layout != "columns":
        used, rows = [*records.key, *taken, *records.columns], np.arange(len(demand))
        records.descriptions.update(descriptions(table, records.item.ravel(), rows, used))
    numbers_by_name = item_numbers(table, records, item_data, columns, stock)
    stockouts = out_of_stock(table, records, numbers, marks)
    return History(
        items=records.items,
        demand=demand,
        periods=periods,
        period=period,
        season=SEASONS.get(period or ""),
        columns=numbers_by_name,
        sources=sources,
        notes=["; ".join(parts) for parts in records.notes],
        reading=table.reading,
        keys=records.keys if len(records.keys) > 1 else {},
        descriptions=records.descriptions,
        out_of_stock=stockouts,
    )


def _refuse_restarts(table: InputTable, records: Records) -> None:
    """Refuse period numbers that mostly rise but sometimes restart, as they may in a new year."""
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
    """Whether the rows are transactions, which leave out the periods with no demand.

    They are if the periods absent inside items' histories outnumber the zeros and are over 2% of
    all. So are dated rows with no zeros, if most items have only one or two, or if periods are both
    absent and repeated.
    """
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


def _ask_about_repeated_period(table: InputTable, records: Records) -> None:
    numbers = records.time.numbers.ravel()
    place = int(pd.Series(numbers).duplicated().argmax())
    label = labels(numbers[[place]], records.time.period)[0]
    if records.layout == "rows":
        raise table.error(f"is period {label} again.", at=(-1, records.columns[place]))
    answers = {option("item", table.names[x]): "if it does" for x in records.columns[:8]}
    question = "Correct it. Or does a column name the items?"
    table.ask(f"row {table.rows[place]} is period {label} again. {question}", answers, "item")
