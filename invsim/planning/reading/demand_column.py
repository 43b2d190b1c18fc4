"""Find the columns that hold the demand. Money is not a quantity."""

from itertools import permutations

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge
from invsim.planning.reading import cell_types
from invsim.planning.reading.cell_types import are_whole, rough_numbers
from invsim.planning.reading.columns import MOST_TRIED, Columns
from invsim.planning.reading.headings import (
    may_name_money,
    names_identifier,
    names_money,
    names_units,
    plain,
)
from invsim.planning.reading.questions import option

_FEW_SERIES = 4  # Units, a price, takings and a flag make no more columns than this.
_LEAST_CODE = 1000  # If no line of sales is for fewer, the numbers may be a customer's.


def _may_be_money(columns: Columns, column: int) -> bool:
    name, cells = columns.table.names[column], columns.cells(column)
    if cell_types.have_currency(cells) or names_money(name):
        return True
    if may_name_money(name):
        return not are_whole(rough_numbers(cells))
    return columns.roles[column] != "demand" and cell_types.have_cents(rough_numbers(cells))


def demand_column(columns: Columns, key: list[int], adds_up: bool) -> int | None:
    """Return the column of long form that is the demand, and ask unless only one can be.

    A heading such as Qty settles it. Otherwise the one column of numbers does, if its cells are
    not like money, prices or serial numbers. None stands for a count of rows.
    """
    table, names = columns.table, columns.table.names
    items = table.groups(key)
    codes = [x for x in columns.free("") if names_identifier(names[x])]
    candidates = [x for x in columns.quantities() if x not in codes]
    values = {x: columns.numbers(x) for x in candidates[:MOST_TRIED]}
    # A doubtful column is still a rival, since its decimals may be a weight's.
    rivals = [x for x in values if not _is_no_quantity(columns, x)]
    sound = [x for x in rivals if not _is_doubtful(columns, x, values, items, adds_up)]
    named = [x for x in sound if columns.roles[x] == "demand"]
    counts = [x for x in named if not may_name_money(names[x])]
    found = counts if any(names_units(names[x]) for x in counts) else named
    if len(found) == 1 and may_name_money(names[found[0]]):
        others, own = [x for x in rivals if x not in sound and columns.roles[x]], values[found[0]]
        found += [x for x in others if not cell_types.is_multiple(values[x], own, items)]
    if len(found) == 1 or (not found and len(rivals) == len(sound) == 1):
        return (found or sound)[0]
    columns.taken.update(set(values) - set(sound) if key else ())  # One question covers them.
    offered = list(dict.fromkeys([*found, *sound, *candidates])) or [
        x for x in columns.free() if columns.numeric[x] and names[x]
    ]
    answers = {
        option("demand", names[x]): f"it has {abridge(next(iter(columns.cells(x)), ''))}"
        + ", but may be money" * _may_be_money(columns, x)
        for x in offered[:MOST_TRIED]
    }
    if not found:
        answers[option("count_rows")] = "if each row is one unit sold"
    table.ask("which column is the demand, in units?", answers, "demand")
    return next(iter(found or sound or candidates), None)


def _is_doubtful(
    columns: Columns, column: int, values: dict[int, Floats], items: Ints, adds_up: bool
) -> bool:
    """Whether a column may be takings, a price or a code. `values` has it and its rivals."""
    name, role, own = columns.table.names[column], columns.roles[column], values[column]
    if names_units(name):
        return False
    if _may_be_money(columns, column):
        return True
    if (may_name_money(name) or not role) and cell_types.come_in_steps(own, items):
        return True
    if role == "demand":
        varying = [x for x in values.values() if not cell_types.is_fixed(x, items)]
        return any(cell_types.is_multiple(own, x, items) for x in varying if x is not own)
    is_price = cell_types.is_fixed(own, items) and (own != 1).any()
    return bool(adds_up and (is_price or not (own < _LEAST_CODE).any()))


def _is_no_quantity(columns: Columns, column: int) -> bool:
    """Whether a column is beyond doubt money or a serial number."""
    name, own = columns.table.names[column], rough_numbers(columns.sample[:, column])
    if names_units(name):
        return False
    others = [x for x in np.flatnonzero(columns.numeric)[:MOST_TRIED] if x != column]
    pairs = permutations((rough_numbers(columns.sample[:, x]) for x in others), 2)
    return (
        names_money(name)
        or cell_types.have_currency(columns.cells(column))
        or (columns.roles[column] != "demand" and cell_types.are_serial(own))
        or any(cell_types.is_product(own, *pair) for pair in pairs)
    )


def _are_unlike(columns: Columns, series: list[int], money: list[int]) -> bool:
    """Whether a few columns look like units, a price and takings, more than like items."""
    sample = [rough_numbers(columns.sample[:, x]) for x in series]
    if any(cell_types.is_product(*x) and np.ptp(x[0]) for x in permutations(sample, 3)):
        return True
    # At one price, takings are a multiple of the units in every period.
    one_item, varying = np.zeros(len(sample[0]), int), [x for x in sample if len(set(x)) > 5]
    if any(cell_types.is_multiple(*x, one_item) for x in permutations(varying, 2)):
        return True
    if 0 < sum(not are_whole(rough_numbers(columns.cells(x))) for x in money) < len(series):
        return True
    # A price or a flag has very few values, beside a demand that has many.
    kinds = [set(x[~np.isnan(x)]) for x in sample]
    steady = any(x == {0, 1} or (len(x) <= 3 and min(x, default=0) > 1) for x in kinds)
    return steady and len(series) < _FEW_SERIES and max(map(len, kinds)) > 10


def check_series(columns: Columns, series: list[int], irregular: bool) -> None:
    """Ask whether columns are items, if they may be one item's units, price and takings.

    `irregular` says that the rows look like single sales, not like periods.
    """
    table, names = columns.table, columns.table.names
    money = [x for x in series[:MOST_TRIED] if _may_be_money(columns, x)]
    if len(series) > 1:
        mixed = len(series) <= _FEW_SERIES and _are_unlike(columns, series, money)
        named = any(columns.roles[x] == "demand" and " " not in plain(names[x]) for x in series)
        signed = any(cell_types.have_currency(columns.cells(x)) for x in money)
        if table.options.layout is not None or not (mixed or named or signed or irregular):
            return
    elif not money:
        return
    answers = {
        option("demand", names[x]): "if it is the demand" + ", but it may be money" * (x in money)
        for x in series[:MOST_TRIED]
    }
    if len(series) > 1:
        answers[option("layout", "columns")] = "if each is an item"
    table.ask("which column is the demand, in units?", answers, "demand")
