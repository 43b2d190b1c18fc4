"""The options that override a guess about a user's file."""

from collections.abc import Callable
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
    "sheet": "A workbook's sheet, by name or number. Default: the largest.",
    "header_row": "The row of column names, or 0 for none.",
    "separator": "The character between cells, or tab.",
    "decimal": "The decimal mark.",
    "encoding": "Such as utf-8 or cp1250.",
    "date_order": "How to read a date such as 01/02/03.",
    "negatives": "Refuse a negative quantity (the default), take it as 0, net it off, or flip "
    "every sign.",
    "gaps": "A blank inside a history is missing (the default), or every blank is 0.",
}
_METAVARS = {"item": "COLUMN", "date": "COLUMN", "demand": "COLUMN", "header_row": "N"}


def options_named(*names: str) -> Callable[[Command], Command]:
    """Adds an option for each of these fields of `ReadOptions`."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            kind: Any = click.IntRange(0) if name == "header_row" else str
            command = click.option(
                "--" + name.replace("_", "-"),
                type=click.Choice(CHOICES[name]) if name in CHOICES else kind,
                metavar=_METAVARS.get(name),
                multiple=name == "item",
                help=_HELP[name],
            )(command)
        return command

    return decorate


def reading_options(command: Command) -> Command:
    """Adds an option for every field of `ReadOptions`, passed under the field's name."""
    return options_named(*_HELP)(command)
