"""Numbers for each item, such as stock on hand, from the history or from a table of item data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats
from invsim.core.errors import InputError, suggest
from invsim.core.text import abridge, count
from invsim.planning.reading.headings import mentions_total
from invsim.planning.reading.keys import KEY_JOINER, UNMATCHED, match, shared_key
from invsim.planning.reading.layouts import Records
from invsim.planning.reading.table import Table, some


def find_columns(history: Table, item_data: Table | None, names: Sequence[str]) -> list[int]:
    """Those of the named columns that the history has. Each name must be in one of the tables."""
    if item_data is None:
        return [history.column(name, "columns") for name in names]
    found = []
    for name in names:
        if (column := history.find(name, "columns")) is not None:
            found.append(column)
        elif item_data.find(name, "columns") is None:
            choices = dict.fromkeys([*item_data.headings(), *history.headings()])
            raise InputError(
                f"Neither {history.source} nor {item_data.source} has a column {name!r}. "
                f"{suggest(name, choices)}",
                "columns",
            )
    return found


def sources_of(history: Table, item_data: Table | None, names: Sequence[str]) -> dict[str, str]:
    tables = [history] if item_data is None else [history, item_data]
    return {
        name: " or ".join(t.source for t in tables if t.find(name, "columns") is not None)
        for name in names
    }


def item_numbers(
    history: Table,
    records: Records,
    item_data: Table | None,
    names: Sequence[str],
    notes: list[list[str]],
) -> dict[str, Floats]:
    """Each named column's value for each item, with NaN where neither table gives one."""
    found = {
        name: _from_history(history, records, column)
        for name in names
        if (column := history.find(name, "columns")) is not None
    }
    if item_data is None:
        return found
    for name, values in _joined(history, records, item_data, names, notes).items():
        own = found.get(name, values)
        if (differs := ~np.isclose(own, values) & ~np.isnan(own + values)).any():
            item = int(differs.argmax())
            raise InputError(
                f"{name!r} of item {abridge(records.items[item])} is {own[item]:g} in "
                f"{history.source}, but {values[item]:g} in {item_data.source}. Rename or delete "
                "one of the two columns.",
                "columns",
            )
        found[name] = np.where(np.isnan(values), own, values)
    history.quote("Item data", item_data)
    return {name: found[name] for name in names}


def _from_history(table: Table, records: Records, column: int) -> Floats:
    values = table.numbers([column], percentages=True)[:, 0]
    name = abridge(table.names[column])
    if records.layout == "rows":
        return values
    if records.layout == "columns" and len(records.items) > 1:
        raise table.error(
            f"has a column for each item, so {name} cannot give a value for each. Give a number "
            "instead, or a file of item data with --items.",
            "columns",
        )
    items = np.broadcast_to(records.item.ravel(), values.shape)
    order = records.time.chronological_order()
    by_item = pd.Series(values[order]).groupby(items[order])
    if (by_item.nunique() > 1).any():
        table.say(f"{name} varies within an item, so each item's latest value is taken.")
    return by_item.last().to_numpy(float)


def _numbers(table: Table, column: int, decimal: str | None) -> Floats:
    """The history's decimal mark may not be this table's, so it only settles a doubt."""
    try:
        return table.numbers([column], percentages=True)[:, 0]
    except InputError:
        if decimal is None:
            raise
    table.options = replace(table.options, decimal=decimal)
    return table.numbers([column], percentages=True)[:, 0]


def _joined(
    history: Table, records: Records, table: Table, names: Sequence[str], notes: list[list[str]]
) -> dict[str, Floats]:
    shared = shared_key(table, records.keys)
    if not shared and list(records.keys) == [""]:
        shared = {"": 0}  # The history's items have no heading to look for.
    if not shared:
        raise table.error(
            f"has no column {some(records.keys)}, which names the items in the history. Its "
            f"columns are {some(table.names)}. Give the key the same headings in both.",
            "items",
        )
    row_keys = zip(*map(table.texts, shared.values()), strict=True)
    codes, keys = pd.factorize(np.fromiter(row_keys, object, len(table.rows)))
    ours = list(zip(*(records.keys[heading] for heading in shared), strict=True))
    places = match(table, ours, list(keys))
    table.say(f"It is joined on {some(table.names[column] for column in shared.values())}.")
    known = np.isin(codes, places)
    others = [KEY_JOINER.join(keys[code]) for code in codes[~known]]
    if others := [name for name in others if name and not mentions_total(name)]:
        rows = count(len(others), "row")
        table.say(f"Left out as not in the history: {rows}, for {some(others)}.")
    table.keep(known)
    codes = codes[known]
    if len(absent := np.flatnonzero(places == UNMATCHED)):
        listed = some(records.items[item] for item in absent)
        table.say(f"It has no row for {count(len(absent), 'item')}: {listed}.")
        for item in absent:
            notes[item].append("not in the item data")
    joined = {}
    for name in names:
        if (column := table.find(name, "columns")) is not None:
            table.check_saved([column])
            values = _numbers(table, column, history.options.decimal)
            by_key = pd.Series(values).groupby(codes).first()
            earlier = by_key.reindex(codes).to_numpy(float)
            if (differs := (values != earlier) & ~np.isnan(values)).any():
                row = int(differs.argmax())
                raise table.error(
                    f"differs from the {earlier[row]:g} in an earlier row for "
                    f"{abridge(KEY_JOINER.join(keys[codes[row]]))}. Keep one row for each item.",
                    "items",
                    (row, column),
                )
            joined[name] = by_key.reindex(places).to_numpy(float)
    return joined
