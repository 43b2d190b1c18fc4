"""Which columns name the items. A flag, a time of day or an order number does not."""

import numpy as np
import pandas as pd

from invsim.core.arrays import Ints
from invsim.core.errors import InputError
from invsim.core.text import abridge
from invsim.planning.reading import contents
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.headings import names_description, names_order
from invsim.planning.reading.periods import Timeline
from invsim.planning.reading.table import Table, some

_MOST_TRIED = 12
_FULL_SHARE = 0.9


def _distinct(table: Table, key: list[int], periods: Ints | None = None) -> int:
    """How many items a key makes; or with `periods`, how many pairs of an item and a period."""
    groups = table.groups(key)
    if periods is not None:
        groups = groups * len(groups) + pd.factorize(periods)[0]
    return len(pd.unique(groups))


def _could_name(columns: Columns, column: int) -> bool:
    cells = columns.cells(column)
    return not (contents.are_flags(cells) or contents.are_moments(cells))


def key_of_rows(columns: Columns, key: list[int], periods: list[int]) -> list[int]:
    """The key where each row is an item: `key` if it tells the rows apart, or one that does."""
    table, rows = columns.table, len(columns.table.rows)
    if _distinct(table, key) == rows:
        return key
    others = [x for x in columns.free("item", "label", "place") if x not in periods][:_MOST_TRIED]
    for column in others:
        names = table.texts(column)
        is_name = columns.roles[column] == "item" or not columns.numeric[column]
        if columns.roles[column] != "place" and is_name and len(set(names) - {""}) == rows:
            return [column]
    texts = [x for x in columns.free("group", "") if x < periods[0] and not columns.numeric[x]]
    places = [x for x in others if columns.roles[x] == "place"]
    groups = [x for x in columns.free("group") if columns.numeric[x] and x < periods[0]]
    longer = list(key)
    for column in [*places, *groups, *texts][:_MOST_TRIED]:
        if _could_name(columns, column) and (
            _distinct(table, [*longer, column]) > _distinct(table, longer)
        ):
            longer.append(column)
    tells_apart = _distinct(table, longer) == rows
    return sorted(longer if tells_apart else set(longer) & {*key, *places})


def key_of_lines(columns: Columns, time: Timeline | None) -> list[int]:
    """The key of long form; empty if there is one item, or a column for each."""
    item = _named_item(columns, time)
    item = _unnamed_item(columns, time) if item is None else item
    if time is None or (time.distinct and item is None):
        return [] if item is None else [item]
    key = [] if item is None else [item]
    return _with_places(columns, key or _numbered_item(columns, time.numbers), time)


def _is_order(columns: Columns, column: int, time: Timeline | None) -> bool:
    table = columns.table
    return names_order(table.names[column]) or (
        time is not None and contents.are_order_numbers(table.texts(column), time.numbers)
    )


def _named_item(columns: Columns, time: Timeline | None) -> int | None:
    table, once = columns.table, time is not None and time.distinct
    items = columns.free("item")[:_MOST_TRIED]
    if len(items) > 1:
        items = [x for x in items if not _is_order(columns, x, time)] or items
        items = [x for x in items if columns.is_full(x)] or items
        # A product may have several SKUs. A description with more spellings has only been retyped.
        codes = [items[0], *(x for x in items[1:] if not names_description(table.names[x]))]
        items = [max(codes, key=lambda x: _distinct(table, [x]))]
    labels = [x for x in columns.free("label") if not _is_order(columns, x, time)]
    for column in (items or labels)[:1]:
        only = bool(items) and columns.roles.count("item") == 1
        serial = not items and _distinct(table, [column]) == len(table.rows)
        if not ((once or serial) and columns.numeric[column]):
            return column
        if only and len(columns.quantities()) <= 1:
            return column
    return None


def _unnamed_item(columns: Columns, time: Timeline | None) -> int | None:
    table = columns.table
    texts = [
        x
        for x in columns.free("", "group", "other", "place")
        if columns.is_full(x) and not columns.numeric[x] and _could_name(columns, x)
    ]
    if time is not None and time.distinct:
        several = len(columns.quantities()) > 1
        texts = [x for x in texts if not several and columns.roles[x] != "other"]
    texts = [x for x in texts[: 2 * _MOST_TRIED] if not _is_order(columns, x, time)]
    texts = [x for x in texts if _distinct(table, [x]) > 1] or texts
    texts = [x for x in texts if columns.roles[x] != "place"] or texts
    if len(texts) > 1:
        raise _which(table, texts)
    return texts[0] if texts else None


def _which(table: Table, columns: list[int]) -> InputError:
    names = some(table.names[column] for column in columns)
    return table.error(
        f"which column names the items? Give --item: {names}. Repeat it for a key of several "
        "columns.",
        "item",
    )


def _is_panel(table: Table, key: list[int], periods: Ints) -> bool:
    """Whether the key gives each item one row in nearly every period."""
    rows, period_count = len(periods), len(np.unique(periods))
    full = rows >= _FULL_SHARE * _distinct(table, key) * period_count
    return period_count > 2 and full and _distinct(table, key, periods) == rows


def _numbered_item(columns: Columns, periods: Ints) -> list[int]:
    """A column of numbers that are names, where the dates repeat and no text says why."""
    table, quantities = columns.table, columns.quantities()
    groups = [x for x in columns.free("group") if columns.numeric[x] and _distinct(table, [x]) > 1]
    found = groups or [x for x in quantities if contents.are_codes(columns.cells(x))]
    if not found and len(quantities) + (table.options.demand is not None) > 1:
        unnamed = [x for x in quantities if columns.roles[x] == ""][:_MOST_TRIED]
        places = columns.free("place")
        if not _is_panel(table, places, periods):
            found = [x for x in unnamed if _is_panel(table, [*places, x], periods)]
    if len(found) > 1:
        raise _which(table, found)
    return found


def _splitting(columns: Columns, key: list[int], candidates: list[int]) -> list[int]:
    """Those of the candidates that divide an item's rows further than the ones before them do."""
    table, found = columns.table, list[int]()
    for column in [x for x in candidates if x not in key][:_MOST_TRIED]:
        if _distinct(table, [*key, *found, column]) > _distinct(table, [*key, *found]):
            found.append(column)
    return found


def _categories(columns: Columns) -> list[int]:
    texts = [x for x in columns.free("group", "") if columns.roles[x] or not columns.numeric[x]]
    return [x for x in texts if columns.is_full(x) and _could_name(columns, x)]


def _only_moves(table: Table, key: list[int], places: list[int], time: Timeline) -> bool:
    """Whether each item leaves one place for the next and never returns."""
    order = time.chronological_order()
    stays = pd.Series(table.groups([*key, *places])[order]).groupby(table.groups(key)[order])
    at_once = _distinct(table, [*key, *places], time.numbers) > _distinct(table, key, time.numbers)
    return not at_once and (stays.diff() != 0).sum() == _distinct(table, [*key, *places])


def _with_places(columns: Columns, key: list[int], time: Timeline) -> list[int]:
    """Adds the store or warehouse, where the file keeps a series for each.

    A list of sales from several places may be for one stock or for many, so then the user is asked.
    """
    table, periods = columns.table, time.numbers
    places = _splitting(columns, key, columns.free("place"))
    longer = sorted([*key, *places])
    pairs = _distinct(table, longer, periods)
    extra = _splitting(columns, longer, _categories(columns)) if pairs < len(periods) else []
    extra = [x for x in extra if _is_panel(table, [*longer, x], periods)][:1]
    if not extra:
        series = pairs == len(periods) and _distinct(table, key, periods) <= 0.75 * pairs
        if not places or not key or series:
            return longer
        if _only_moves(table, key, places, time):
            return key
    apart = " ".join(f"--item {abridge(table.names[x])}" for x in sorted([*longer, *extra]))
    together = f"--item {abridge(table.names[key[0]])}" if key else "--layout transactions"
    if not key and table.options.layout == "transactions":
        return key
    raise table.error(
        f"which columns name an item? Its rows differ in "
        f"{some(table.names[x] for x in [*places, *extra])}. Give {apart} to plan them apart, or "
        f"{together} to add them up.",
        "item",
    )


def note_merged(columns: Columns, key: list[int]) -> None:
    """Says which columns could have divided the items further."""
    table = columns.table
    places = columns.free("place")
    few = [x for x in _categories(columns) if 2 * len(set(columns.cells(x))) <= len(columns.sample)]
    if merged := _splitting(columns, key, [*places, *few][:_MOST_TRIED]):
        names = some(table.names[column] for column in merged)
        table.say(f"An item's rows are added up across {names}. Repeat --item to keep them apart.")
