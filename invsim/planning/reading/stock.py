"""Stock and open orders, which add up over an item's rows, and the columns that may hold more."""

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge
from invsim.files.dates import is_date
from invsim.planning.reading import cell_types, headings
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.questions import option
from invsim.planning.reading.selection import where_answers
from invsim.planning.reading.table import InputTable, listing, map_cells

_MOST_COMPARED, _LEAST_CODE = 20, 10_000
_CENTS = re.compile(r".*[.,]\d\d")
UNKNOWN = np.inf  # Unlike a blank, which is NaN, it survives being added up.


def added_up(table: InputTable, column: int, figures: pd.Series, items: Sequence[str]) -> pd.Series:
    """Add up each item's `figures`, whose index is the item's place in `items`.

    A figure that repeats may be in two bins, or be one stock that is printed on each order's line.
    """
    name, figures = table.names[column], figures.rename_axis("item").rename("figure")
    counted = figures[figures.abs() > 0]
    repeats = counted.reset_index().duplicated().to_numpy() & (counted != UNKNOWN).to_numpy()
    groups = counted.groupby("item")
    has_total = (2 * groups.max() == groups.sum())[groups.size() > 2]
    if _is_named(table, column, "count_once"):
        groups = counted[~repeats].groupby("item")
    elif not _is_named(table, column, "add_up"):
        answers = {option("add_up", name): "each row is a separate quantity"}
        if repeats.any():
            item, figure = items[counted.index[repeats][0]], counted[repeats].iloc[0]
            answers[option("count_once", name)] = "it is one quantity, printed in each row"
            question = f"{abridge(item)} has {figure:g} under {name!r} in several rows."
            table.ask(f"{question} Do they add up?", answers, "add_up")
        elif len(has_total) > 1 and has_total.all():
            question = f"under {name!r}, one row of each item is the sum of its others."
            table.ask(f"{question} Leave totals out with --where, or give:", answers, "add_up")
    if (groups.size() > 1).any():
        table.say(f"An item's rows of {name!r} are added up.")
    return groups.sum().combine_first(figures.groupby("item").first())


def _is_named(table: InputTable, column: int, key: str) -> bool:
    return any(table.find(name, key) == column for name in table.options.repeated(key))


def with_unknowns(table: InputTable, column: int, values: Floats) -> Floats:
    """Put UNKNOWN where a cell says "not available", as a failed look-up does."""
    cells = table.cells[:, column]
    failed = map_cells(
        cells, lambda cell: headings.plain(str(cell)).replace(" ", "") in ("na", "nan")
    )
    return np.where(failed, UNKNOWN, values)


def places_of_stock(columns: Columns, stock: pd.DataFrame) -> list[int]:
    """Return the columns of a history that divide an item's stock, as a shop does.

    `stock` has each row's item, period and figure. A customer or a receipt also tells a period's
    rows apart, but has neither a row in most periods nor a figure of its own.
    """
    found: list[int] = []
    for column in columns.free() if stock.duplicated(["item", "period"]).any() else []:
        if columns.numeric[column] and columns.roles[column] != "place":
            continue
        before, after = (
            stock.assign(part=columns.table.groups(x)) for x in (found, [*found, column])
        )
        rows = [len(x.drop_duplicates(["item", "part", "period"])) for x in (before, after)]
        parts = after.groupby(["item", "part"])["figure"]
        is_series = cell_types.are_series(after["item"], after["part"], after["period"])
        is_own = 3 * parts.ngroups < len(stock) and parts.nunique().max() == 1
        is_own = is_own and before.groupby(["item", "part"])["figure"].nunique().max() > 1
        if rows[0] < rows[1] and (columns.roles[column] == "place" or is_series or is_own):
            found.append(column)
    return found


def ask_about_unread(
    history: InputTable, columns: Columns, items: Ints, held: Floats, due: Floats
) -> None:
    """Ask about the item data's unread columns that could change an order.

    Each row has its item in `items`, its figure on hand in `held` and its total on order in `due`.
    """
    table = columns.table
    by_item = pd.Series(held).groupby(items)
    figures = by_item.transform("count" if table.options.repeated("add_up") else "nunique")
    added = (figures > 1).to_numpy() & ~np.isnan(held)
    counted = added | (due > 0)
    for column in columns.free():
        name, texts = table.names[column], pd.Series(table.texts(column))
        divides = texts[added].groupby(items[added]).nunique().max() > 1
        shared = history.find(name, "items") if divides and name else None
        answers = {option("ignore", name): "all the rows add up"}
        if cell_types.mostly(columns.cells(column), is_date):
            dated = map_cells(table.cells[:, column], is_date)
            if divides:
                latest = option("where", f"{name}={texts[dated].iloc[-1]}")
                answers[latest] = "to take one day's count, such as this"
                table.ask(f"an item's stock has several dates under {name!r}.", answers, "ignore")
            elif (dated == (due > 0)).all() and texts.nunique() > 1:
                table.ask(
                    f"{name!r} may say when orders are due, and a late one must not count. Repeat "
                    "--on-order, with a column for each period's arrivals, or give:",
                    {option("ignore", name): "all are due within the lead time"},
                    "ignore",
                )
        elif shared is not None and (others := set(texts[added]) - set(history.texts(shared))):
            answers[option("where", *(f"{name}!={x}" for x in sorted(others)))] = "to leave it out"
            question = f"it has stock for {listing(sorted(others))} under {name!r}"
            table.ask(f"{question}, which the history lacks. Does it count?", answers, "where")
        elif texts[counted].groupby(items[counted]).nunique().max() > 1:
            if shared is None and _may_be_status(columns, column):
                question = f"an item's rows differ in {name!r}: {listing(texts[counted].unique())}."
                answers = where_answers(table, column) | answers
                table.ask(f"{question} Do they all count as stock?", answers, "where")
            elif not columns.numeric[column]:
                table.say(f"Stock is added up across {name!r}. --where would choose rows.")
    ask_about_quantities(columns, columns.free(), held)


def _may_be_status(columns: Columns, column: int) -> bool:
    """Whether a column has a few words or codes, as for blocked stock, and not places or lots."""
    table, kinds = columns.table, columns.table.kinds(column)
    if columns.roles[column] == "place" or kinds > cell_types.MOST_KINDS:
        return False
    if columns.numeric[column]:  # Other numbers are prices, or are asked about as quantities.
        return kinds <= cell_types.MOST_CODES and _is_code(columns, column)
    return not cell_types.are_numbered(pd.unique(table.texts(column)))


def _is_code(columns: Columns, column: int) -> bool:
    name = columns.table.names[column]
    return cell_types.are_codes(columns.cells(column)) or headings.names_identifier(name)


def ask_about_quantities(columns: Columns, unread: Sequence[int], held: Floats) -> None:
    """Ask about those of the `unread` columns that may count units, beside the stock `held`."""
    table = columns.table
    found = [x for x in unread if is_quantity(columns, x, held)][:_MOST_COMPARED]
    numeric = [x for x in np.flatnonzero(columns.numeric)[:_MOST_COMPARED].tolist() if found]
    values = {x: columns.numbers(x) for x in {*found, *numeric}}
    # A column that is the stock times another is its value, and that other is its price.
    money = [
        x
        for x in permutations(values, 2)
        if cell_types.is_product(values[x[0]], held, values[x[1]])
    ]
    if names := [table.names[x] for x in found if not any(x in pair for pair in money)]:
        uses = {"on_order": "it is on order", "pack": "it is the pack", "moq": "the least order"}
        answers = {option(use, x): uses[use] for x in names[:4] for use in uses}
        answers[option("ignore", *names)] = "no order depends on it"
        question = f"nothing reads the quantities under {listing(names)}. What are they?"
        table.ask(question, answers, "ignore")


def is_quantity(columns: Columns, column: int, held: Floats) -> bool:
    """Whether a column may count units: it is no price, weight, code, flag or row number."""
    name, cells = columns.table.names[column], columns.cells(column)
    if not (name and columns.numeric[column] and columns.roles[column] in ("", "other", "demand")):
        return False
    values = columns.numbers(column)
    sizes = np.abs(values[np.abs(values) > 0])
    # Whole prices may still be written with cents, where the columns that are read are not.
    in_cents = [
        all(map(_CENTS.fullmatch, map(str, columns.sample[:, x]))) for x in (column, *columns.taken)
    ]
    is_finer = cell_types.are_whole(held) > cell_types.are_whole(values) or in_cents[0] > any(
        in_cents[1:]
    )
    is_money = headings.names_price(name) or headings.names_money(name)
    if not len(sizes) or is_finer or is_money or cell_types.have_currency(cells):
        return False
    is_code = _is_code(columns, column) or sizes.min() > np.nanmax(20 * held, initial=_LEAST_CODE)
    steps = np.diff(values)
    numbers_rows = (steps > 0).all() if column == 0 else len(steps) > 2 and (steps == 1).all()
    return not (is_code or numbers_rows or (values == 1).all() or cell_types.mostly(cells, is_date))
