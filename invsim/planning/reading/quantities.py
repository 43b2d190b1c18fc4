"""Turn a table's quantities into each item's demand in consecutive periods."""

from collections import Counter

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.text import abridge, count
from invsim.planning.reading.layouts import Records
from invsim.planning.reading.periods import labels, regroup
from invsim.planning.reading.questions import option
from invsim.planning.reading.table import InputTable, listing

_LONGEST_CLOSURE = 7  # days
_MANY_BLANKS, _SHARE_OF_BLANKS = 5, 0.05


def demand_by_period(table: InputTable, records: Records, layout: str) -> tuple[Floats, Ints]:
    """Return the demand by item and period, and the periods' numbers."""
    build = _from_transactions if layout == "transactions" else _from_series
    demand, numbers = build(table, records, _apply_sign_rule(table, records))
    if table.options.negatives == "net":
        _net_returns(demand)
    inside = _inside_history(demand)
    if (gaps := inside & np.isnan(demand)).any():
        table.say("A gap inside a history is missing, not 0 (--gaps).")
    # A gap that most items share, such as a holiday, says nothing of any one of them.
    own = gaps[:, gaps.sum(axis=0) <= np.maximum(inside.sum(axis=0) / 2, 1)].sum(axis=1)
    for item in np.flatnonzero(own):
        periods = count(own[item], "period")
        records.notes[item].append(f"{periods} with no record inside the history")
    return demand, numbers


def _apply_sign_rule(table: InputTable, records: Records) -> Floats:
    """The quantities as `--negatives` takes them. Returns that are to be netted stay negative."""
    values, rule = records.values, table.options.negatives
    if rule == "flip":
        values = 0.0 - values
        table.say("Every sign is flipped, so a negative quantity is demand (--negatives).")
        if (receipts := values < 0).any() and (values > 0).any():
            # In a ledger the other sign is mostly deliveries, and netting them would cancel demand.
            table.say(f"Positive quantities, {receipts.sum():,} in all, are left out as receipts.")
            return np.maximum(values, 0)
    negative = values < 0
    if not negative.any():
        return values
    if rule == "flip":
        message = "most of its quantities are positive. Leave out --negatives flip."
        raise table.error(message, "negatives")
    items, positive = np.broadcast_to(records.item, negative.shape)[negative], values > 0
    mostly = negative.sum() > positive.sum() and np.nansum(values) < 0
    answers = {
        "flip": "if issues are negative, as in a ledger" * bool(4 * len(items) > positive.sum()),
        "zero": "to ignore them, as returns" * bool(positive.any()),
        "net": "to take them off earlier demand" * (not mostly),
    }
    if not answers.get(rule or ""):
        row, column = np.argwhere(negative)[0]
        when = np.broadcast_to(records.time.numbers, negative.shape)[negative][:1]
        table.ask(
            f"is a negative demand, for item {abridge(records.items[items[0]])} in period "
            f"{labels(when, records.time.period)[0]}. What are the negative quantities, "
            f"{len(items):,} in all?",
            {option("negatives", name): meaning for name, meaning in answers.items() if meaning},
            "negatives",
            (row, records.columns[column]),
        )
        return np.abs(values)
    done = "taken as 0" if rule == "zero" else "taken off the latest demand up to then"
    table.say(f"Negative quantities, {len(items):,} in all, are {done} (--negatives).")
    for item, times in Counter(items.tolist()).items():
        records.notes[item].append(f"{count(times, 'return')} {done}")
    return np.maximum(values, 0) if rule == "zero" else values


def _net_returns(demand: Floats) -> None:
    owed = np.zeros(len(demand))
    for column in demand.T[::-1]:
        left = column - owed
        owed = np.where(np.isnan(left), owed, np.maximum(-left, 0))
        column[:] = np.maximum(left, 0)


def _inside_history(demand: Floats) -> Bools:
    known = ~np.isnan(demand)
    started = np.logical_or.accumulate(known, axis=1)
    return started & np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]


def _add_up(
    table: InputTable, records: Records, values: Floats, numbers: Ints
) -> tuple[Floats, Ints]:
    """Return the demand by item and period, with NaN for no quantity, and the periods' numbers."""
    first, items = int(numbers.min()), len(records.items)
    width = int(numbers.max()) - first + 1
    if width > limits.HISTORY_PERIODS or width * items > limits.SHEET_CELLS:
        raise table.error(
            f"has {count(items, 'item')} over {count(width, 'period')}, and the limits are "
            f"{limits.HISTORY_PERIODS:,} periods and {limits.SHEET_CELLS:,} cells. Look for a "
            "stray date, give a longer --period, or split the file.",
            "period",
        )
    known = ~np.isnan(values)
    places = (records.item * width + numbers - first)[known]
    sums = np.bincount(places, values[known], items * width).astype(float)
    sums[np.bincount(places, minlength=items * width) == 0] = np.nan
    return sums.reshape(items, width), first + np.arange(width)


def _whole(table: InputTable, records: Records, numbers: Ints, slack: int) -> Bools:
    """Mark the periods to keep: not a first or last that outruns the dates by more than `slack`.

    For transactions, the slack is the longest other stretch with no row.
    """
    times, period = records.time.numbers, records.time.period
    beyond = np.array([times.min() - slack - 1, times.max() + slack + 1])
    partial = np.isin(numbers, regroup(table, beyond, period))
    if partial.all():
        raise table.error(f"does not cover one whole {table.options.period}.", "period")
    if partial.any():
        names = listing(labels(numbers[partial], table.options.period))
        table.say(f"Left out as only partly covered: {names}.")
    return ~partial


def _from_transactions(table: InputTable, records: Records, values: Floats) -> tuple[Floats, Ints]:
    times, period = records.time.numbers, records.time.period
    demand, numbers = _add_up(table, records, values, regroup(table, times, period))
    blank = np.isnan(values)
    for item, rows in Counter(np.broadcast_to(records.item, blank.shape)[blank].tolist()).items():
        records.notes[item].append(f"{count(rows, 'row')} with no quantity left out")
    if period == "day" and table.options.period is None:
        table.say("Each day is a period, also for the lead time; --period adds them up.")
    silence = int(np.diff(np.unique(times)).max(initial=1)) - 1
    whole = _whole(table, records, numbers, silence)
    return np.nan_to_num(demand[:, whole]), numbers[whole]


def _ask_about_gaps(table: InputTable, question: str) -> None:
    answers = {
        option("gaps", "zero"): "if a period with no quantity had no demand",
        option("gaps", "missing"): "if it has no record",
    }
    table.ask(question, answers, "gaps")


def _from_series(table: InputTable, records: Records, values: Floats) -> tuple[Floats, Ints]:
    times, period = records.time.numbers, records.time.period
    demand, numbers = _add_up(table, records, values, times)
    if extra := int((~np.isnan(values)).sum() - (~np.isnan(demand)).sum()):
        table.say(f"Rows for the same item and period are added up: {extra:,} in all.")
    written = np.broadcast_to(times, values.shape)[table.cells[:, records.columns] != ""]
    if (to_come := numbers > written.max()).any():
        table.say(f"Left out as blank for every item: {listing(labels(numbers[to_come], period))}.")
        demand, numbers = demand[:, ~to_come], numbers[~to_come]
    if times.size > 1 and (np.diff(times.ravel()) < 0).all():
        table.say("The newest period comes first in the file.")
    if records.time.named == period == "week":
        spare = np.char.endswith(labels(numbers, period), "W53") & ~np.isin(numbers, times)
        if spare.any():
            demand, numbers = demand[:, ~spare], numbers[~spare]
            table.say("There is no week 53, so a year is taken to have 52 weeks.")
    absent, slack = ~np.isin(numbers, times), 0
    shut = np.zeros_like(absent)
    if period == "day" and len(numbers) > 7:
        closed = np.isin(numbers % 7, list({0, 6} - set((numbers[~absent] % 7).tolist())))
        if closed.any():
            demand[_inside_history(demand) & closed] = 0
            absent, slack = absent & ~closed, 2
            table.say("A day of the weekend that never appears has no demand.")
        stretches = np.cumsum(~absent)
        shut = absent & (np.bincount(stretches, absent)[stretches] <= _LONGEST_CLOSURE)
        if shut.any() and absent.mean() <= 0.5 and table.options.period not in (None, "day"):
            demand[_inside_history(demand) & shut], absent = 0, absent & ~shut
            table.say(f"Taken as shut, with no demand: {listing(labels(numbers[shut], period))}.")
    if absent.any():
        names = listing(labels(numbers[absent], period))
        if absent.mean() > 0.5 and table.options.gaps is None:
            _ask_about_gaps(table, f"most of its periods are absent: {names}. Are the dates right?")
        table.say(f"Periods that the file does not have: {names}.")
    holes = (_inside_history(demand) & np.isnan(demand) & ~absent).sum()
    many = holes >= max(_MANY_BLANKS, _SHARE_OF_BLANKS * demand.size) and not (values == 0).any()
    if many and table.options.gaps is None and (table.cells[:, records.columns] == "").any():
        _ask_about_gaps(table, f"has {holes:,} blanks inside histories, and no zero.")
    if table.options.gaps == "zero":
        for item, blanks in enumerate(np.isnan(demand).sum(axis=1)):
            if blanks:
                records.notes[item].append(f"{count(blanks, 'blank period')} taken as 0")
                table.say("Every blank is 0 (--gaps).")
        demand = np.nan_to_num(demand)
    if period is None or table.options.period in (None, period):
        return demand, numbers
    numbers, starts = np.unique(regroup(table, numbers, period), return_index=True)
    table.say(f"The {period}s are added up into {table.options.period}s (--period).")
    whole = _whole(table, records, numbers, slack)
    # A forecast leans on the latest week, and would take a closure in it for a fall in demand.
    last = np.flatnonzero(whole)[-1]
    if table.options.period == "week" and last > 1 and shut[starts[last] :][:7].any():
        whole[last] = False
        table.say("The last week is left out, since it has a day that was shut.")
    return np.add.reduceat(demand, starts, axis=1)[:, whole], numbers[whole]
