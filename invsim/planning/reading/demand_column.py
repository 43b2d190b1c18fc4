"""Find the columns that hold the demand. Money is not a quantity."""

from itertools import permutations

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.text import abridge
from invsim.planning.reading import cell_types
from invsim.planning.reading.cell_types import are_whole, rough_numbers
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.headings import (
    may_name_money,
    names_identifier,
    names_money,
    names_units,
    plain,
)
from invsim.planning.reading.questions import option

_MOST_COMPARED = 12
_FEW_SERIES = 4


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
    values = {x: rough_numbers(table.cells[:, x]) for x in candidates[:_MOST_COMPARED]}
    numeric = [x for x in range(len(names)) if columns.numeric[x]][:_MOST_COMPARED]
    sample = {x: rough_numbers(columns.sample[:, x]) for x in {*numeric, *values}}

    def is_doubtful(column: int) -> bool:
        if names_units(names[column]):
            return False
        own, others = values[column], [x for x in values if x != column]
        if _may_be_money(columns, column) or _is_money_or_serial(columns, column, sample):
            return True
        if cell_types.come_in_steps(own, items) and (
            may_name_money(names[column]) or not columns.roles[column]
        ):
            return True
        if columns.roles[column] == "demand":
            varying = [x for x in others if not cell_types.is_fixed(values[x], items)]
            return any(cell_types.is_multiple(own, values[x], items) for x in varying)
        is_price = cell_types.is_fixed(own, items) and (own != 1).any()
        return bool(adds_up and (is_price or not (own < 1000).any()))

    sound = [x for x in values if not is_doubtful(x)]
    named = [x for x in sound if columns.roles[x] == "demand"]
    counts = [x for x in named if not may_name_money(names[x])]
    found = counts if any(names_units(names[x]) for x in counts) else named
    # A doubtful column is still a rival, since its decimals may be a weight's.
    rivals = [x for x in values if x in sound or not _is_money_or_serial(columns, x, sample)]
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
        for x in offered[:_MOST_COMPARED]
    }
    if not found:
        answers[option("count_rows")] = "if each row is one unit sold"
    table.ask("which column is the demand, in units?", answers, "demand")
    return next(iter(found or sound or candidates), None)


def _is_money_or_serial(columns: Columns, column: int, sample: dict[int, Floats]) -> bool:
    """Whether a column is beyond doubt no quantity."""
    pairs = permutations([values for x, values in sample.items() if x != column], 2)
    return (
        names_money(columns.table.names[column])
        or cell_types.have_currency(columns.cells(column))
        or (columns.roles[column] != "demand" and cell_types.are_serial(sample[column]))
        or any(cell_types.is_product(sample[column], *pair) for pair in pairs)
    )


def check_series(columns: Columns, series: list[int], irregular: bool) -> None:
    """Ask whether columns are items, if they may be one item's units, price and takings.

    `irregular` says that the rows look like single sales, not like periods.
    """
    table, names = columns.table, columns.table.names
    money = [x for x in series[:_MOST_COMPARED] if _may_be_money(columns, x)]
    if len(series) > 1:
        sample = [rough_numbers(columns.sample[:, x]) for x in series[:_FEW_SERIES]]
        product = any(cell_types.is_product(*x) and np.ptp(x[0]) for x in permutations(sample, 3))
        # At one price, takings are a multiple of the units in every period.
        one_item, varying = np.zeros(len(sample[0]), int), [x for x in sample if len(set(x)) > 5]
        product |= any(cell_types.is_multiple(*x, one_item) for x in permutations(varying, 2))
        decimals = [x for x in money if not are_whole(rough_numbers(columns.cells(x)))]
        # A price or a flag has very few values, beside a demand that has many.
        kinds = [set(x[~np.isnan(x)]) for x in sample]
        steady = any(x == {0, 1} or (len(x) <= 3 and min(x, default=0) > 1) for x in kinds)
        steady = steady and len(series) < _FEW_SERIES and max(map(len, kinds)) > 10
        unlike = steady or 0 < len(decimals) < len(series)
        mixed = len(series) <= _FEW_SERIES and (product or unlike)
        named = any(columns.roles[x] == "demand" and " " not in plain(names[x]) for x in series)
        signed = any(cell_types.have_currency(columns.cells(x)) for x in money)
        if table.options.layout is not None or not (mixed or named or signed or irregular):
            return
    elif not money:
        return
    answers = {
        option("demand", names[x]): "if it is the demand" + ", but it may be money" * (x in money)
        for x in series[:_MOST_COMPARED]
    }
    if len(series) > 1:
        answers[option("layout", "columns")] = "if each is an item"
    table.ask("which column is the demand, in units?", answers, "demand")
