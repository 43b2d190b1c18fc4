"""What a column holds, judged by its cells, since a heading can mislead or be absent."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.files.dates import is_date
from invsim.files.numerals import CURRENCY, as_name, is_number, number
from invsim.files.sheets import Cell, Cells
from invsim.planning.reading.flags import stock_status, truth
from invsim.planning.reading.table import each

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)?|\d\d? ?[ap]m", re.IGNORECASE)
_ORDER_NUMBER = re.compile(r"(#|(so|po|ord|inv|txn|trx)[-_ /#]?)\d[-\d/]*", re.IGNORECASE)


def mostly(cells: Cells, test: Callable[[Cell], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0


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
    """An item comes back in other periods, but an order belongs to one."""
    if mostly(names[:200], lambda name: _ORDER_NUMBER.fullmatch(str(name))):
        least_periods, share = 1, 0.9
    else:
        least_periods, share = 4, 1.0
    periods_of_each = pd.Series(periods).groupby(names).nunique()
    return len(np.unique(periods)) > least_periods and (periods_of_each == 1).mean() >= share


def are_codes(cells: Cells) -> bool:
    """Nobody writes a quantity with a leading zero."""
    return any(re.fullmatch(r"0[0-9]{2,}", str(cell)) for cell in cells)


def have_currency(cells: Cells) -> bool:
    return any(isinstance(x, str) and CURRENCY.search(x) and is_number(x) for x in cells)


def rough_numbers(cells: Cells) -> Floats:
    """The values under whichever decimal mark reads more of them, for comparing columns."""
    point = each(cells, lambda cell: number(cell, "."), float)
    comma = each(cells, lambda cell: number(cell, ","), float)
    return comma if np.isnan(comma).sum() < np.isnan(point).sum() else point


def are_whole(values: Floats) -> bool:
    return not (np.nan_to_num(values) % 1).any()


def is_product(amounts: Floats, quantities: Floats, prices: Floats) -> bool:
    """Whether most amounts are the quantity times the price. Some will have had a discount."""
    telling = (np.abs(amounts) > 0) & (prices != 1) & ~np.isnan(quantities + prices)
    close = np.isclose(amounts, quantities * prices, rtol=0.005, atol=0.011)
    return bool(telling.any() and close[telling].mean() > 0.5)
