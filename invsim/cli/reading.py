"""The options that override a guess about a user's file."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from invsim.planning.reading.options import CHOICES

Command = TypeVar("Command", bound=Callable[..., Any])

_HELP = {
    "layout": "A row or a column for each item, long form, or transactions that omit zeros.",
    "item": "The column of item names. Repeat it for a key such as store and product.",
    "date": "The column of dates or period numbers.",
    "demand": "The column of quantities, or the one series to read.",
    "period": "The length of a period. Shorter ones are added up.",
    "sheet": "A workbook's sheet, by name or number. For a history, repeat it to join sheets.",
    "header_row": "The row of column names, or 0 for none.",
    "separator": "The character between cells, or tab.",
    "decimal": "The decimal mark.",
    "encoding": "The text's encoding, such as cp1250, unless it is a UTF or Windows-1252.",
    "date_order": "How to read a date such as 01/02/03.",
    "negatives": "Refuse a negative quantity (the default), take it as 0, net it off, or flip "
    "every sign.",
    "gaps": "A blank inside a history is missing (the default), or every blank is 0.",
    "repeats": "Keep repeated rows, drop exact copies, or add up the rows of one item.",
    "count_rows": "Each row is one unit of demand.",
    "where": "Read only the rows with this value, or with != all others. May be repeated.",
    "ignore": "A column of the history or the item data that changes no order. May be repeated.",
    "items_sheet": "The sheet of item data, by name or number.",
    "add_up": "A column of stock or orders whose rows add up, even if a figure repeats.",
    "count_once": "A column of stock or orders in which an item's repeated figure counts once.",
}
_METAVARS = dict.fromkeys(("item", "date", "demand", "ignore", "add_up", "count_once"), "COLUMN")
_METAVARS |= {"header_row": "N", "where": "COLUMN=VALUE"}


def options_named(*names: str, repeated: Sequence[str] = ()) -> Callable[[Command], Command]:
    """A decorator that adds an option for each of these fields of `ReadOptions`."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            kind: Any = click.IntRange(0) if name == "header_row" else None
            command = click.option(
                "--" + name.replace("_", "-"),
                type=click.Choice(CHOICES[name]) if name in CHOICES else kind,
                metavar=_METAVARS.get(name),
                multiple=name in repeated,
                is_flag=name == "count_rows",
                help=_HELP[name],
            )(command)
        return command

    return decorate


reading_options = options_named(
    *_HELP, repeated=("item", "sheet", "where", "ignore", "add_up", "count_once")
)
