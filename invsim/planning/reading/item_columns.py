"""Find the columns that name the items.

A column named as an item's is, such as SKU or Material, comes first. Of several, the one with no
blanks and the most distinct codes is taken. Failing that, the one column of text is. Flags, dates,
times of day and order numbers never count.
"""

from invsim.core.arrays import Ints
from invsim.planning.reading import cell_types
from invsim.planning.reading.columns import MOST_TRIED, Columns
from invsim.planning.reading.headings import names_description, names_order
from invsim.planning.reading.periods import Timeline
from invsim.planning.reading.questions import option
from invsim.planning.reading.table import InputTable, listing


def _could_name(columns: Columns, column: int) -> bool:
    cells = columns.cells(column)
    return not (cell_types.are_flags(cells) or cell_types.are_moments(cells))


def key_of_rows(columns: Columns, key: list[int], periods: list[int]) -> list[int]:
    """Return the key of a table in which each row is an item.

    If the names in `key` repeat, it is a column that tells the rows apart, such as id, or else the
    item with its store or other text.
    """
    table, rows = columns.table, len(columns.table.rows)
    if table.kinds(*key) == rows:
        return key
    others = [x for x in columns.free("item", "label", "place") if x not in periods][:MOST_TRIED]
    for column in others:
        names = table.texts(column)
        is_name = columns.roles[column] == "item" or not columns.numeric[column]
        if columns.roles[column] != "place" and is_name and len(set(names) - {""}) == rows:
            return [column]
    texts = [x for x in columns.free("group", "") if x < periods[0] and not columns.numeric[x]]
    places = [x for x in others if columns.roles[x] == "place"]
    groups = [x for x in columns.free("group") if columns.numeric[x] and x < periods[0]]
    tried = [x for x in [*places, *groups, *texts][:MOST_TRIED] if _could_name(columns, x)]
    longer = [*key, *_splitting(table, key, tried)]
    tells_apart = table.kinds(*longer) == rows
    return sorted(longer if tells_apart else set(longer) & {*key, *places})


def key_of_long_form(columns: Columns, time: Timeline | None) -> list[int]:
    """Return the key of long form, which is empty if there is one item, or a column for each."""
    item = _named_item(columns, time)
    item = _unnamed_item(columns, time) if item is None else item
    key = [] if item is None else [item]
    if time is None or (time.distinct and not key):
        return key
    return _with_places(columns, key or _numbered_item(columns), time.numbers)


def _is_order(columns: Columns, column: int, time: Timeline | None) -> bool:
    table = columns.table
    return names_order(table.names[column]) or (
        time is not None and cell_types.are_order_numbers(table.texts(column), time.numbers)
    )


def _named_item(columns: Columns, time: Timeline | None) -> int | None:
    table, once = columns.table, time is not None and time.distinct
    items = columns.free("item")[:MOST_TRIED]
    if len(items) > 1:
        items = [x for x in items if not _is_order(columns, x, time)] or items
        items = [x for x in items if columns.is_full(x)] or items
        # A product may have several SKUs. A description with more spellings has only been retyped.
        codes = [items[0], *(x for x in items[1:] if not names_description(table.names[x]))]
        items = [max(codes, key=lambda x: table.kinds(x))]
    labels = [x for x in columns.free("label") if not _is_order(columns, x, time)]
    for column in (items or labels)[:1]:
        only = bool(items) and columns.roles.count("item") == 1
        serial = not items and table.kinds(column) == len(table.rows)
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
    texts = [x for x in texts[: 2 * MOST_TRIED] if not _is_order(columns, x, time)]
    texts = [x for x in texts if table.kinds(x) > 1] or texts
    texts = [x for x in texts if columns.roles[x] != "place"] or texts
    # A code and its description name the same items.
    if any(table.kinds(x) < table.kinds(*texts) for x in texts):
        texts = _which(table, texts)
    return texts[0] if texts else None


def _which(table: InputTable, columns: list[int]) -> list[int]:
    """Ask which column names the items, and return the likeliest."""
    answers = {
        option("item", table.names[x]): f"it has {listing(dict.fromkeys(table.texts(x)), 3)}"
        for x in columns
    }
    table.ask("which column names the items? Give several for a key of several.", answers, "item")
    # An item has a description and a price of its own, which a customer or a status lacks.
    sizes, others = {x: table.kinds(x) for x in columns}, range(len(table.names))[:30]
    return [max(columns, key=lambda x: sum(table.kinds(x, y) == sizes[x] for y in others))]


def _numbered_item(columns: Columns) -> list[int]:
    """Return a column of numbers that are names, where dates repeat and no text says why."""
    table, quantities = columns.table, columns.quantities()
    groups = [x for x in columns.free("group") if columns.numeric[x] and table.kinds(x) > 1]
    found = groups or [x for x in quantities if cell_types.are_codes(columns.cells(x))]
    return _which(table, found) if len(found) > 1 else found


def _splitting(table: InputTable, key: list[int], candidates: list[int]) -> list[int]:
    """Return the candidates that divide an item's rows further than the ones before them do."""
    found: list[int] = []
    for column in [x for x in candidates if x not in key][:MOST_TRIED]:
        if table.kinds(*key, *found, column) > table.kinds(*key, *found):
            found.append(column)
    return found


def _with_places(columns: Columns, key: list[int], periods: Ints) -> list[int]:
    """Add the store or warehouse to a key, where the file keeps a series for each.

    A list of sales from several places may be for one stock or for many, so they are left unread,
    and the user is asked.
    """
    table = columns.table
    longer = sorted([*key, *_splitting(table, key, columns.free("place"))])
    before, after = (cell_types.distinct(table.groups(x), periods) for x in (key, longer))
    if not key or (after == len(periods) and before <= 0.75 * after):
        return longer
    return key
