"""From a table's quantities to each item's demand in consecutive periods."""

from collections import Counter

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge, count
from invsim.planning.reading.layouts import Records
from invsim.planning.reading.periods import labels, regroup
from invsim.planning.reading.table import Mask, Table, some

_REVERSED_SIGNS = (
    "The signs look reversed, as in a ledger of stock issues: give --negatives flip to read them "
    "as demand."
)


def apply_sign_rule(table: Table, records: Records, notes: list[list[str]]) -> Floats:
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
    if negative.sum() > (values > 0).sum() and -values[negative].sum() > values[values > 0].sum():
        advice = "Leave out --negatives flip." if rule == "flip" else _REVERSED_SIGNS
        message = f"most of its quantities are {'positive' if rule == 'flip' else 'negative'}."
        # Ignoring negatives is a fair way to read a ledger's receipts, if it has any.
        if rule != "zero" or not (values > 0).any():
            raise table.error(f"{message} {advice}", "negatives")
        table.say(f"Note that {message} {advice}")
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
    return np.maximum(values, 0) if rule == "zero" else values


def net_returns(demand: Floats) -> None:
    owed = np.zeros(len(demand))
    for column in demand.T[::-1]:
        left = column - owed
        owed = np.where(np.isnan(left), owed, np.maximum(-left, 0))
        column[:] = np.maximum(left, 0)


def inside_history(demand: Floats) -> Mask:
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


def from_transactions(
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


def from_series(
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
            demand[inside_history(demand) & closed] = 0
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
