"""Tests of what a column holds that go by its cells, since a heading can mislead."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from invsim.core.arrays import Floats, Ints
from invsim.files.dates import is_date
from invsim.files.numerals import CURRENCY, as_name, is_number, number
from invsim.files.sheets import Cell, Cells
from invsim.planning.reading.flags import stock_status, truth
from invsim.planning.reading.table import map_cells

MOST_KINDS, MOST_CODES = 20, 8  # of a status, a unit or a type: in words, and as numbers
FULL_SHARE = 0.9
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)?|\d\d? ?[ap]m", re.IGNORECASE)
_ORDER_NUMBER = re.compile(r"(#|(so|po|ord|inv|txn|trx)[-_ /#]?)\d[-\d/]*", re.IGNORECASE)


def mostly(cells: Cells, test: Callable[[Cell], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0


def distinct(*codes: ArrayLike) -> int:
    """Count the combinations of values that the rows have."""
    return int((~pd.DataFrame(dict(enumerate(codes))).duplicated()).sum())


def are_series(items: ArrayLike, parts: ArrayLike, periods: ArrayLike) -> bool:
    """Whether each part of an item, such as its sales in one shop, is in nearly every period."""
    possible = distinct(items, parts) * distinct(periods)
    return distinct(items, parts, periods) >= FULL_SHARE * possible


def are_flags(cells: Cells) -> bool:
    """Whether they say yes or no in words. Single letters may be names, unless they are Y and N."""
    words = {as_name(cell).lower() for cell in cells}
    if not words or words <= {"y", "n"} or words == {"t", "f"}:
        return len(words) == 2
    return all(
        len(word) > 1 and word[0].isalpha() and (truth(word), stock_status(word)) != (None, None)
        for word in words
    )


def are_moments(cells: Cells) -> bool:
    """Whether they are dates, times of day or days of the week."""
    weekdays = {"mon", "tue"} <= {str(cell)[:3].lower() for cell in cells}
    return weekdays or mostly(
        cells, lambda cell: is_date(cell) or _TIME_OF_DAY.fullmatch(str(cell))
    )


def are_order_numbers(names: Cells, periods: Ints) -> bool:
    """Whether names are of orders, each of which belongs to one period, where items recur."""
    if mostly(names[:200], lambda name: _ORDER_NUMBER.fullmatch(str(name))):
        least_periods, share = 1, 0.9
    else:
        least_periods, share = 4, 1.0
    periods_of_each = pd.Series(periods).groupby(names).nunique()
    return len(np.unique(periods)) > least_periods and (periods_of_each == 1).mean() >= share


def are_codes(cells: Cells) -> bool:
    """Whether any cell has a leading zero, with which nobody writes a quantity."""
    return any(re.fullmatch(r"0[0-9]{2,}", str(cell)) for cell in cells)


def are_numbered(names: Cells) -> bool:
    """Whether names differ by number, as bins and lots do, where statuses differ by a word."""
    words = {word for name in names for word in re.findall(r"[^\W\d]{3,}", name)}
    return len(words) < 2 and all(re.search(r"\d", name) for name in names)


def have_currency(cells: Cells) -> bool:
    return any(isinstance(x, str) and CURRENCY.search(x) and is_number(x) for x in cells)


def rough_numbers(cells: Cells) -> Floats:
    """The values under whichever decimal mark reads more of them, for comparing columns."""
    point = map_cells(cells, lambda cell: number(cell, "."), float)
    comma = map_cells(cells, lambda cell: number(cell, ","), float)
    return comma if np.isnan(comma).sum() < np.isnan(point).sum() else point


def are_whole(values: Floats) -> bool:
    return not (np.nan_to_num(values) % 1).any()


def have_cents(values: Floats) -> bool:
    """Whether there are hundredths and nothing finer. Halves and quarters may be quantities."""
    return are_whole(np.round(100 * values, 6)) and not are_whole(4 * values)


def are_serial(values: Floats) -> bool:
    """Whether whole numbers never turn back, as those of receipts do."""
    steps = np.diff(values[~np.isnan(values)])
    one_way = (steps >= 0).all() or (steps <= 0).all()
    return bool(one_way and np.count_nonzero(steps) >= 10 and are_whole(values))


def is_fixed(values: Floats, items: Ints) -> bool:
    """Whether each item has one value, as it has one price."""
    by_item = pd.Series(values).groupby(items)
    return not (by_item.max() - by_item.min() > 0.01 * by_item.max().abs()).any()


def is_multiple(amounts: Floats, quantities: Floats, items: Ints) -> bool:
    """Whether each item's amounts are its quantities times a price of its own."""
    with np.errstate(all="ignore"):
        prices = amounts / quantities
    return not np.isinf(prices).any() and bool((prices != 1).any()) and is_fixed(prices, items)


def come_in_steps(values: Floats, items: Ints) -> bool:
    """Whether each item's values vary in steps of its own, as takings do by the item's price."""
    whole = pd.Series(np.nan_to_num(values).clip(0, 1e15).astype(np.int64)).groupby(items)
    steps = whole.agg(np.gcd.reduce)[whole.nunique() > 2]
    return steps.nunique() > 1 and bool((steps > 1).mean() > 0.8)


def runs_like_periods(values: Floats, least: int) -> bool:
    """Whether `least` numbers or more follow each other down the rows, each about as often."""
    distinct, sizes = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < least or not are_whole(distinct) or sizes.max() > 3 * np.median(sizes):
        return False
    step, moves = np.median(np.diff(distinct)), np.diff(values)
    moves = moves[moves != 0]
    return bool(step in (1, 7) and max((moves == step).mean(), (moves == -step).mean()) > 0.65)


def is_product(amounts: Floats, quantities: Floats, prices: Floats) -> bool:
    """Whether most amounts are the quantity times the price. Some will have had a discount."""
    telling = (
        (np.abs(amounts) > 0) & (prices != 1) & (quantities != 1) & ~np.isnan(quantities + prices)
    )
    close = np.isclose(amounts, quantities * prices, rtol=0.005, atol=0.011)
    return bool(telling.any() and close[telling].mean() > 0.5)
