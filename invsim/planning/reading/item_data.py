"""Numbers for each item, such as stock on hand, from the history or from a table of item data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError, suggest
from invsim.core.text import abridge, count
from invsim.files.numerals import number
from invsim.planning.reading.cell_types import distinct, rough_numbers
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.descriptions import descriptions
from invsim.planning.reading.headings import mentions_total
from invsim.planning.reading.keys import KEY_JOINER, UNMATCHED, key_by_cells, match, shared_key
from invsim.planning.reading.layouts import Records
from invsim.planning.reading.non_data_rows import totals
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.questions import option
from invsim.planning.reading.stock import (
    UNKNOWN,
    added_up,
    ask_about_quantities,
    ask_about_unread,
    is_quantity,
    places_of_stock,
    with_unknowns,
)
from invsim.planning.reading.table import InputTable, listing, map_cells


def find_columns(table: InputTable, names: Sequence[str]) -> dict[str, int]:
    """Return the column of each name that a table has."""
    return {name: x for name in names if (x := table.find(name, "columns")) is not None}


def sources_of(
    history: InputTable, item_data: InputTable | None, names: Sequence[str]
) -> dict[str, str]:
    """Return the file or files that have each named column. One of them must."""
    tables, sources = [history] if item_data is None else [history, item_data], {}
    for name in names:
        sources[name] = " or ".join(x.source for x in tables if find_columns(x, [name]))
        if item_data is None:
            history.column(name, "columns")  # This refuses a name that the history lacks.
        elif not sources[name]:
            choices = dict.fromkeys([*item_data.headings(), *history.headings()])
            raise InputError(
                f"Neither {history.source} nor {item_data.source} has a column {name!r}. "
                f"{suggest(name, choices)}",
                "columns",
            )
    return sources


def read_item_data(
    source: Path | pd.DataFrame, history: InputTable, names: Sequence[str]
) -> InputTable:
    """Read the item data. In a workbook, it is on the sheet that has the named columns."""
    given = history.options

    def read(sheet: str | None) -> InputTable:
        options = ReadOptions(sheet=sheet, add_up=given.add_up, count_once=given.count_once)
        return InputTable(source, options, history.questions)

    if len((table := read(given.items_sheet)).sheets) < 2:
        return table
    tables = {}
    for sheet in table.sheets:
        if table.source != history.source or sheet not in history.sheets[:1]:
            with suppress(InputError):  # A sheet of notes holds no table.
                tables[sheet] = read(sheet)
    found = {sheet: len(find_columns(one, names)) for sheet, one in tables.items()}
    if not any(found.values()):
        return table
    best = tables[max(found, key=found.__getitem__)]
    # A sheet with other headings may still hold these items' stock or orders.
    columns = Columns(best, [])
    keys = [0, *columns.free("item"), *np.flatnonzero(~columns.numeric)]
    items = {name for column in keys for name in best.texts(column) if name}
    rivals = [x for x, one in tables.items() if found[x] or _has_figures_for(one, items)]
    if len(rivals) > 1:
        answers = {option("items_sheet", x): "to read only this" for x in rivals if found[x]}
        question = f"the sheets {listing(rivals)} have figures for the items. Which is item data?"
        best.ask(question, answers, "items_sheet")
    return best


def _has_figures_for(table: InputTable, items: set[str]) -> bool:
    columns = Columns(table, [])
    keys = [x for x in columns.free() if items.intersection(table.texts(x))][:1]
    return bool(keys) and any(
        is_quantity(columns, x, np.zeros(1)) for x in columns.free() if x != keys[0]
    )


def item_numbers(
    history: InputTable,
    records: Records,
    item_data: InputTable | None,
    names: Sequence[str],
    stock: Sequence[str],
) -> dict[str, Floats]:
    """Each named column's value for each item, with NaN where neither table gives one.

    `stock` names the column on hand, and then those on order, in which a blank is 0.
    """
    columns = find_columns(history, names)
    found = {x: _from_history(history, records, at, x in stock) for x, at in columns.items()}
    if stock and stock[0] in columns and records.layout != "columns":
        _ask_about_history(history, records, list(columns.values()), columns[stock[0]])
    joined = {} if item_data is None else _joined(history, records, item_data, names, stock)
    for name, values in joined.items():
        own = found.get(name, values)
        if item_data and (differs := ~np.isclose(own, values) & np.isfinite(own + values)).any():
            item = int(differs.argmax())
            raise InputError(
                f"{name!r} of item {abridge(records.items[item])} is {own[item]:g} in "
                f"{history.source}, but {values[item]:g} in {item_data.source}. Rename or delete "
                "one of the two columns.",
                "columns",
            )
        found[name] = np.where(np.isnan(values), own, values)
    for name in stock:
        values = np.where(np.isnan(found[name]) & (name != stock[0]), 0.0, found[name])
        found[name] = np.where(values == UNKNOWN, np.nan, values)
    return {name: found[name] for name in names}


def _ask_about_history(table: InputTable, records: Records, read: list[int], on_hand: int) -> None:
    """Where the history has the stock, a column with one figure for each item may be on order."""
    columns = Columns(table, [*read, *records.key, *records.columns, *table.ignored])
    items, totals_by_row = records.item.ravel(), np.nansum(records.values, axis=1)
    unread = [
        x
        for x in columns.free()
        if columns.numeric[x]
        and distinct(items, table.groups([x])) == len(records.items)
        and not np.allclose(columns.numbers(x), totals_by_row)
    ]
    ask_about_quantities(columns, unread, columns.numbers(on_hand))


def _from_history(table: InputTable, records: Records, column: int, is_stock: bool) -> Floats:
    values = table.numbers([column], percentages=True)[:, 0]
    values = with_unknowns(table, column, values) if is_stock else values
    name = abridge(table.names[column])
    if records.layout == "rows":
        by_item = pd.Series(values).groupby(records.item.ravel())  # for --repeats add
        return (by_item.sum(min_count=1) if is_stock else by_item.first()).to_numpy(float)
    if records.layout == "columns" and len(records.items) > 1:
        raise table.error(
            f"has a column for each item, so {name} cannot give a value for each. Give a number "
            "instead, or a file of item data with --items.",
            "columns",
        )
    rows = {"item": np.broadcast_to(records.item.ravel(), values.shape), "figure": values}
    frame = pd.DataFrame({**rows, "period": records.time.numbers.ravel()})
    places = places_of_stock(Columns(table, []), frame) if is_stock else []
    frame = frame.assign(place=table.groups(places)).iloc[records.time.chronological_order()]
    by_place = frame.groupby(["item", "place"])["figure"]
    if (by_place.nunique() > 1).any():
        table.say(f"{name} varies within an item, so each item's latest value is taken.")
    return added_up(table, column, by_place.last().droplevel(1), records.items).to_numpy(float)


def _numbers(table: InputTable, column: int, decimal: str | None) -> Floats:
    """Return a column's numbers. Other columns, or else `decimal`, settle an ambiguous mark."""
    table.check_saved([column])
    with suppress(InputError):
        return table.numbers([column], percentages=True)[:, 0]
    point, comma = (
        np.isnan(map_cells(table.cells[:, 1:], partial(number, decimal=x), float)) for x in ".,"
    )
    marks = [mark for mark, only in ((".", comma > point), (",", point > comma)) if only.any()]
    table.options = replace(table.options, decimal=marks[0] if len(marks) == 1 else decimal)
    return table.numbers([column], percentages=True)[:, 0]


def _joined(
    history: InputTable,
    records: Records,
    table: InputTable,
    names: Sequence[str],
    stock: Sequence[str],
) -> dict[str, Floats]:
    read = find_columns(table, names)
    shared = shared_key(table, records.keys)
    shared = shared or key_by_cells(table, records.keys, read.values())
    if not shared:
        raise table.error(
            f"has no column {listing(records.keys)}, which names the items in the history. Its "
            f"columns are {listing(table.names)}. Give the key the same headings in both.",
            "items",
        )
    row_keys = zip(*map(table.texts, shared.values()), strict=True)
    codes, keys = pd.factorize(np.fromiter(row_keys, object, len(table.rows)))
    ours = list(zip(*(records.keys[heading] for heading in shared), strict=True))
    places = match(table, ours, list(keys))
    table.say(f"It is joined on {listing(table.names[column] for column in shared.values())}.")
    known = np.isin(codes, places)
    labels = [KEY_JOINER.join(key) for key in keys]
    if counted := [read[name] for name in stock if name in read]:
        _check_stock_has_one_owner(table, records, shared, places, counted)
    others = [labels[code] for code in codes[~known]]
    if others := [name for name in others if name and not mentions_total(name)]:
        rows = count(len(others), "row")
        table.say(f"Left out as not in the history: {rows}, for {listing(others)}.")
    table.keep(known)
    codes = codes[known]
    if len(absent := np.flatnonzero(places == UNMATCHED)):
        listed = listing(records.items[item] for item in absent)
        table.say(f"It has no row for {count(len(absent), 'item')}: {listed}.")
        for item in absent:
            records.notes[item].append("not in the item data")
    used = [*shared.values(), *read.values()]
    for heading, texts in descriptions(table, codes, places, used).items():
        own = records.descriptions.get(heading, texts)
        records.descriptions[heading] = [a or b for a, b in zip(texts, own, strict=True)]
    joined, held, due = {}, np.full(len(codes), np.nan), np.zeros(len(codes))
    for name, column in read.items():
        values = _numbers(table, column, history.options.decimal)
        if name in stock:
            held, due = (values, due) if name == stock[0] else (held, due + np.nan_to_num(values))
            values = with_unknowns(table, column, values)
            by_key = added_up(table, column, pd.Series(values, codes), labels)
        else:
            by_key = pd.Series(values).groupby(codes).first()
            earlier = by_key.reindex(codes).to_numpy(float)
            if (differs := (values != earlier) & ~np.isnan(values)).any():
                row = int(differs.argmax())
                raise table.error(
                    f"differs from the {earlier[row]:g} in an earlier row for "
                    f"{abridge(labels[codes[row]])}. Correct it, or choose rows with --where.",
                    "items",
                    (row, column),
                )
        joined[name] = by_key.reindex(places).to_numpy(float)
    if stock:
        unread = Columns(table, [*used, *table.ignored])
        ask_about_unread(history, unread, codes, held, due)
    history.quote("Item data", table)
    return joined


def _check_stock_has_one_owner(
    table: InputTable, records: Records, shared: dict[str, int], places: Ints, stock: list[int]
) -> None:
    """Refuse stock that several items would each count as theirs, or that no item would."""
    if (twice := pd.Series(places).duplicated().to_numpy() & (places != UNMATCHED)).any():
        raise table.error(
            f"does not tell {abridge(records.items[twice.argmax()])} from another item, so both "
            f"would count the same stock. Give it the columns {listing(records.keys)} with "
            "a row for each item, or give --item to plan them as one.",
            "items",
        )
    column = list(shared.values())[-1]
    names = table.texts(column).tolist()
    values = np.column_stack([rough_numbers(table.cells[:, x]) for x in stock])
    nameless = (np.abs(values) > 0).any(axis=1) & (table.texts(column) == "")
    if nameless.any() and (nameless := nameless & ~totals(names, values)).any():
        message = "is where an item's name should be, in a row with stock. Fill it in."
        raise table.error(message, "items", (nameless.argmax(), column))
