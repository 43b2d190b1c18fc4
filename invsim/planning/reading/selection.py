"""Apply `--where` and `--ignore` to the history and to the item data."""

import re
from collections import Counter

import numpy as np

from invsim.core.arrays import Bools
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.planning.reading.cell_types import MOST_CODES, MOST_KINDS
from invsim.planning.reading.questions import option
from invsim.planning.reading.table import InputTable, listing, map_cells


def select(history: InputTable, item_data: InputTable | None) -> None:
    """Keep the rows that `--where` asks for, and mark the columns that are accounted for.

    Values given for one column are alternatives. A condition holds in each table that has both
    its column and its value, since a status may mean one thing in sales and another in stock.
    """
    tables = [history] if item_data is None else [history, item_data]
    for name in history.options.repeated("ignore"):
        for table, column in _having(tables, name, "ignore"):
            table.ignored.add(column)
    conditions: dict[tuple[str, str], list[str]] = {}
    for condition in history.options.repeated("where"):
        if not (parts := re.fullmatch(r"(.+?)(!?=)(.*)", condition, re.DOTALL)):
            raise InputError(f"where: {condition!r} is not COLUMN=VALUE or COLUMN!=VALUE.", "where")
        conditions.setdefault((parts[1].strip(), parts[2]), []).append(parts[3].strip())
    unwanted = []
    for (name, sign), values in conditions.items():
        having = _having(tables, name, "where")
        for value in values:
            if not any(_equal(table, column, [value]).any() for table, column in having):
                table, column = having[0]
                choices = listing(dict.fromkeys(table.texts(column)), 12)
                raise table.error(f"no row has {value!r} as {name!r}. It has {choices}.", "where")
        for table, column in having:
            if (equal := _equal(table, column, values)).any():
                # In the history the column may still name the items.
                (table.selected if table is history else table.ignored).add(column)
                unwanted.append((table, equal != (sign == "=")))
    for table in tables:
        if masks := [rows for owner, rows in unwanted if owner is table]:
            table.drop(np.any(masks, axis=0), "not wanted (--where)")
    if history.options.repeats == "drop":
        history.drop(history.repeats(), "a copy (--repeats)")


def where_answers(table: InputTable, column: int) -> dict[str, str]:
    """Return the `--where` for each of a column's commonest values, if it has only a few."""
    sizes = Counter(table.texts(column))
    return {
        option("where", f"{table.names[column]}={value}"): f"to read only its {count(rows, 'row')}"
        for value, rows in sizes.most_common(MOST_CODES)
        if len(sizes) <= MOST_KINDS
    }


def _having(tables: list[InputTable], name: str, key: str) -> list[tuple[InputTable, int]]:
    found = [(table, x) for table in tables if (x := table.find(name, key)) is not None]
    return found or [(tables[0], tables[0].column(name, key))]


def _equal(table: InputTable, column: int, values: list[str]) -> Bools:
    wanted = {value.casefold() for value in values}
    return map_cells(table.texts(column), lambda text: str(text).casefold() in wanted)
