"""Which column of long form holds the demand. Money is not a quantity."""

from invsim.core.text import abridge
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.contents import are_whole, have_currency, is_product, rough_numbers
from invsim.planning.reading.headings import (
    may_name_money,
    names_identifier,
    names_money,
    names_price,
    names_units,
)
from invsim.planning.reading.table import some

_MOST_COMPARED = 30


def demand_column(columns: Columns) -> int:
    """The one column that can be the demand, going by headings and cells together.

    Raises:
        InputError: If there are several, or none but money.
    """
    table, names = columns.table, columns.table.names
    candidates = [
        x for x in columns.quantities() if columns.roles[x] or not names_identifier(names[x])
    ]
    values = {x: rough_numbers(columns.sample[:, x]) for x in candidates[:_MOST_COMPARED]}
    prices = [x for x in range(len(names)) if columns.numeric[x] and names_price(names[x])]
    price_values = [rough_numbers(columns.sample[:, x]) for x in prices[:_MOST_COMPARED]]

    def is_money(column: int) -> bool:
        if have_currency(columns.cells(column)) or names_money(names[column]):
            return True
        if names_units(names[column]) or column not in values:
            return False
        others = [values[x] for x in values if x != column]
        return any(is_product(values[column], x, price) for x in others for price in price_values)

    money = [x for x in candidates if is_money(x)]
    found = [x for x in candidates if x not in money]
    named = [x for x in found if columns.roles[x] == "demand"]
    units = [x for x in named if names_units(names[x])]
    doubtful = [x for x in named if may_name_money(names[x])]
    whole = [x for x in found if x in values and are_whole(values[x])]
    if units and len(units) + len(doubtful) == len(named):
        found = units
    elif named and named == doubtful and not set(named) & set(whole):
        found = sorted(named + whole)  # Sales with cents may be the takings of a count beside them.
    elif len(named) > 1:
        found = [x for x in named if x in whole or x not in doubtful]
    else:
        found = named or found
    if len(found) != 1:
        choices = some(names[x] for x in found or columns.free()) or "there is none left"
        reason = f"{some(names[x] for x in money)} seems to be money, so " if money else ""
        message = f"{'' if found else reason}which column is the demand? Give --demand: {choices}."
        raise table.error(message, "demand")
    return found[0]


def check_not_money(columns: Columns, guessed: list[int]) -> None:
    """Refuses a guess that has currency signs, and points out one that might be money."""
    table = columns.table
    for column in guessed[:_MOST_COMPARED]:
        cells, name = columns.cells(column), table.names[column]
        if have_currency(cells):
            raise table.error(
                f"{abridge(name)} holds money, not quantities. Export the units, or give --demand "
                f"{abridge(name)} to plan in money.",
                "demand",
            )
        if may_name_money(name) and not are_whole(rough_numbers(cells)):
            table.say(
                f"{abridge(name)} has decimals, so it may be money. If it is, the levels are "
                "money too, not units (--demand)."
            )
