"""Ask about each unread column and repeated row of a history that could change an order.

The cells raise a question. A heading can only waive one, so an unknown language is never misread.
"""

from collections import Counter

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge, count
from invsim.files.dates import is_date, readings, without_time
from invsim.planning.reading import cell_types
from invsim.planning.reading.cell_types import FULL_SHARE, MOST_CODES, MOST_KINDS, distinct
from invsim.planning.reading.columns import MOST_TRIED, Columns
from invsim.planning.reading.headings import (
    names_description,
    names_flag,
    names_money,
    names_price,
    names_span,
    plain,
)
from invsim.planning.reading.layouts import Records
from invsim.planning.reading.non_data_rows import sums_of_neighbours
from invsim.planning.reading.periods import period_of, regroup
from invsim.planning.reading.questions import option
from invsim.planning.reading.selection import where_answers
from invsim.planning.reading.stockouts import sales_suggest_stockouts, says_stockouts
from invsim.planning.reading.table import InputTable, listing, map_cells

_UNIT_RATIO = 5  # A box holds at least this many pieces.
_LEAST_OVERLAP = 5  # rows
_LEAST_CHANGES = 8  # With fewer, one slow item may be the sum of some others by chance.


def account_for(columns: Columns, records: Records, date: int | None) -> None:
    """Ask what the columns and rows that `records` leaves unexplained are."""
    if records.layout == "rows":
        _account_for_rows(columns, records)
        return
    lines = _Lines(columns, records)
    if len(records.key) == 1 and not columns.table.options.repeated("item"):
        lines.account_for_key(records.key[0])
    for column in columns.free():
        lines.account_for(column)
    if date is not None and columns.table.options.date is None:
        lines.account_for_dates(date)
    if lines.added and records.layout == "lines":
        lines.account_for_repeats()


def account_for_sums(table: InputTable, records: Records, demand: Floats) -> None:
    """Ask about an item that is always the sum or the mean of others, whatever it is called."""
    demand = np.nan_to_num(demand)
    varies = (np.diff(demand) != 0).sum(axis=1) >= _LEAST_CHANGES
    suspects = varies.copy()
    # Long form seldom has totals, so three steady items such as 10, 20 and 30 pass there.
    if records.layout != "lines" or len(demand) > 3:
        suspects |= np.isclose(2 * demand, demand.sum(axis=0)).all(axis=1)
    # Equal items are each other's mean, so a mean counts only if one item alone is that.
    are_means = varies & (np.abs(demand - demand.mean(axis=0)) <= 0.05).all(axis=1)
    are_means &= are_means.sum() == 1 and len(demand) > 2
    sums = np.flatnonzero(sums_of_neighbours(demand, suspects, 2) | are_means)
    if table.options.repeats == "keep" or not len(sums):
        return
    leave_out = option("ignore", *(records.items[x] for x in sums))
    if records.key:
        # The part of the key that names the total is the one that no true item shares.
        parts = [np.array(texts, object) for texts in records.keys.values()]
        part = int(np.argmin([np.isin(np.delete(x, sums), x[sums]).sum() for x in parts]))
        name = table.names[records.key[part]]
        leave_out = option("where", *dict.fromkeys(f"{name}!={x}" for x in parts[part][sums]))
    table.ask(
        f"is {listing(records.items[x] for x in sums)} a total? It is others' sum or mean.",
        {leave_out: "to leave it out", option("repeats", "keep"): "if it is an item"},
        "repeats",
    )


def _ask_about(table: InputTable, key: list[int], column: int, other: dict[str, str]) -> None:
    """Ask whether a column divides items, selects rows, or needs the `other` answer."""
    name, answers = table.names[column], where_answers(table, column)
    apart = option("item", *(table.names[x] for x in sorted({*key, column})))
    answers[apart] = "to plan them apart"
    values = listing(x for x, _ in Counter(table.texts(column)).most_common())
    table.ask(
        f"an item's rows differ in {abridge(name)}: {values}. Are they all demand, "
        "in one unit? Repeat --where to read several, or write != to leave one out.",
        answers | other,
        "where",
    )


def _ask_about_repeats(table: InputTable, repeats: Ints) -> None:
    table.ask(
        f"has {count(len(repeats), 'row')} with an exact copy above: "
        f"{listing(table.rows[repeats].tolist())}. Do two exports overlap?",
        {
            option("repeats", "drop"): "to count each once",
            option("repeats", "keep"): "if all count",
        },
        "repeats",
    )


def _last_sale(records: Records) -> int:
    """Return how many periods come before a run of zeros for every item, as in a template."""
    sold = np.count_nonzero(np.nan_to_num(records.values), axis=0)
    last = len(np.trim_zeros(sold, "b"))
    sudden = len(records.items) > 1 and last > 2 and sold[:last].all()
    return last if sudden and (records.values[:, last:] == 0).any() else len(sold)


def _account_for_rows(columns: Columns, records: Records) -> None:
    """Where an item has several rows, they may be its stores, or its sales and its forecast."""
    table, key, rows = columns.table, list(records.key), len(records.items)
    later = [table.names[x] for x in records.columns[_last_sale(records) :]]
    if len(later) > 1 and not table.options.gaps:
        answers = {option("ignore", *later): "if they are", option("gaps", "zero"): "if not"}
        table.ask(f"no item sold in {listing(later)}. Are they yet to come?", answers, "ignore")
    if key and (names := table.kinds(*key)) < rows and not table.options.repeats:
        before = [x for x in columns.free() if not columns.numeric[x] or x < records.columns[0]]
        few = [x for x in before if table.kinds(x) <= min(MOST_KINDS, rows / 2)]
        dividing = [x for x in few if table.kinds(*key, x) > names]
        answers = {option("repeats", "add"): "to add them up"}
        if (repeats := table.repeats()).any():
            _ask_about_repeats(table, np.flatnonzero(repeats))
        elif dividing:
            _ask_about(table, key, dividing[0], answers)
        else:
            twice = listing(name for name, times in Counter(records.items).items() if times > 1)
            answers[option("repeats", "keep")] = "if each row is an item of its own"
            table.ask(f"has several rows for {twice}.", answers, "repeats")
    elif len(key) > 1 and not table.options.repeated("item"):
        column = min(reversed(key), key=table.kinds)
        others = table.kinds(*(x for x in key if x != column))
        crossed = table.kinds(column) <= MOST_CODES and others < 0.6 * rows
        known = columns.roles[column] in ("place", "item", "group") or column in table.selected
        if crossed and not known:
            _ask_about(table, key, column, {})


class _Lines:
    """A history in which each row has one period. `added` counts the rows that are added up."""

    def __init__(self, columns: Columns, records: Records) -> None:
        self.columns, self.table, self.records = columns, columns.table, records
        self.key, self.periods = list(records.key), records.time.numbers.ravel()
        self.items = self.table.groups(self.key)
        self.quantities: Floats = np.nansum(records.values, axis=1)
        self.pairs = distinct(self.items, self.periods)
        self.added = len(self.periods) - self.pairs
        ranks = pd.Series(np.unique(self.periods, return_inverse=True)[1]).groupby(self.items)
        self.is_full = bool(self.pairs >= FULL_SHARE * (ranks.max() - ranks.min() + 1).sum())

    def _describes_items(self, column: int) -> bool:
        """Whether each item has one value, as it has one description or category."""
        return self.table.kinds(*self.key, column) == self.table.kinds(*self.key)

    def account_for_key(self, column: int) -> None:
        """Ask whether a column that was guessed names items, and not statuses or customers.

        Items show themselves by prices of their own, or by more series than statuses would make.
        """
        table, name, kinds = self.table, self.table.names[column], self.table.kinds(column)
        known = self.columns.roles[column] in ("item", "label", "place", "group")
        if kinds == 1 or known or self.columns.numeric[column] or plain(name) == "description":
            return
        many = kinds > MOST_KINDS and self.is_full and not self.added and self.pairs > 2 * kinds
        priced = any(map(self._prices_items, np.flatnonzero(self.columns.numeric)[:MOST_TRIED]))
        if many or priced or (table.questions and table.questions.has("item")):
            return
        answers = {option("item", name): "if it does", option("ignore", name): "if all is one item"}
        question = f"does {abridge(name)} name the items? It has {listing(self.records.items)}."
        table.ask(question, answers | where_answers(table, column), "item")

    def _prices_items(self, column: int) -> bool:
        """Whether a column has prices or takings, at a price that differs only between items."""
        values, name = self.columns.numbers(column), self.table.names[column]
        if cell_types.are_whole(values) and not (names_price(name) or names_money(name)):
            return False
        per_unit = values / np.where(self.quantities, self.quantities, np.nan)
        if any(cell_types.is_fixed(x, np.zeros_like(self.items)) for x in (values, per_unit)):
            return False
        return any(cell_types.is_fixed(x, self.items) for x in (values, per_unit))

    def account_for_dates(self, date: int) -> None:
        """Ask which dates count, if others put rows in other periods, as those of shipment do."""
        table, columns = self.table, self.columns
        dated = [x for x in columns.free() if cell_types.mostly(columns.cells(x), is_date)]
        answers = {option("date", table.names[date]): "if this does"}
        for column in dated:
            if not self._describes_items(column) and self._moves(date, column):
                answer = option("date", table.names[column])
                if "" in table.texts(column):  # An order that is still open has no such date.
                    answer += " " + option("where", f"{table.names[column]}!=")
                answers[answer] = "if this does"
        if len(answers) > 1:
            table.ask("which column says when the demand arose?", answers, "date")

    def _moves(self, date: int, other: int) -> bool:
        """Whether the `other` column of dates would put some row in another period."""
        table, time = self.table, self.records.time
        if time.period is None:
            return False
        cells = map_cells(table.cells[:, other], without_time, object)
        own, theirs = self.periods, pd.factorize(cells)[0]
        nested = distinct(own, theirs) == max(distinct(own), distinct(theirs))
        if nested and any(names_span(table.names[x]) for x in (date, other)):
            return False  # One is the first or last day of the other's week or month.
        for cell, number in set(zip(cells, own.tolist(), strict=True)):
            days = [x.value for x in readings(cell).values() if x.kind == time.named]
            numbers = np.append(period_of(np.array(days, int), time.period), number)
            *possible, planned = regroup(table, numbers, time.period)
            if possible and planned not in possible:
                return True
        return False

    def account_for(self, column: int) -> None:
        table, name = self.table, self.table.names[column]
        if self._describes_items(column):
            return
        one_series, waived = self.records.values.shape[1] == 1, self._is_waived(column)
        if one_series and self._marks_stockouts(column, waived):
            answers = {
                option("in_stock", name): "to allow for the demand that was missed",
                option("ignore", name): "if the sales were the whole demand",
            }
            table.ask(f"does {abridge(name)} mark stock-outs?", answers, "in_stock")
        elif waived:
            if self.columns.roles[column] == "place":
                table.say(f"An item's rows are added up across {abridge(name)} (--item).")
        elif self._divides(column) or self._classifies(column):
            if one_series:
                _ask_about(table, self.key, column, {option("ignore", name): "to add them up"})
                return
            answers = {
                f"{option('item', name)} {option('demand', table.names[x])}": "if that has units"
                for x in self.records.columns[:MOST_TRIED]
            }
            answers[option("ignore", name)] = "if each column of numbers is an item"
            table.ask(f"does {abridge(name)} name the items?", answers, "item")

    def _is_waived(self, column: int) -> bool:
        """Whether an option settles a column, or it is a description, a time or an amount."""
        options, name = self.table.options, self.table.names[column]
        if column in self.table.selected and self.key:
            return True
        if (role := self.columns.roles[column]) == "place":
            return bool(options.repeated("item") or (options.layout and not self.key))
        numeric = self.columns.numeric[column]
        if "description" in name.lower() or (names_description(name) and role != "other"):
            return bool(self.key) and self._belongs_to_items(column)
        if role == "other" and not numeric:
            return not self._has_series(column)
        if names_money(name) or role == "date" or (numeric and role in ("other", "demand")):
            return True
        cells = self.columns.cells(column)
        if names_flag(name) or (cell_types.are_moments(cells) and len(set(cells)) > 2):
            return True
        if not numeric:
            return False
        values = self.columns.numbers(column)
        return not cell_types.are_whole(values) or (
            cell_types.is_multiple(values, self.quantities, self.items)
            and distinct(self.items, self.quantities) > 2 * (self.items.max() + 1)
        )

    def _marks_stockouts(self, column: int, waived: bool) -> bool:
        """Whether a column says that it marks stock-outs, or the sales suggest so."""
        if says_stockouts(self.table, column):
            return True
        relative = self.records.relative
        if self.added or waived or not sales_suggest_stockouts(self.table, column, relative):
            return False
        # Takings and a count of customers are low when sales are, but they also rise with them.
        values = self.columns.numbers(column)
        both = pd.DataFrame({"own": values, "sales": self.quantities})[values > 0]
        return not both.corr().to_numpy()[0, 1] > 0.5

    def _belongs_to_items(self, column: int) -> bool:
        """Whether no two items share a value, as when a description has been retyped."""
        written = self.table.cells[:, column] != ""
        codes = self.table.groups([column])[written]
        return distinct(self.items[written], codes) == distinct(codes)

    def _has_series(self, column: int) -> bool:
        """Whether each value has a row for its item in nearly every period, and only one."""
        codes = self.table.groups([column])
        once = distinct(self.items, codes, self.periods) >= FULL_SHARE * len(codes)
        return self.added > 0 and once and cell_types.are_series(self.items, codes, self.periods)

    def _divides(self, column: int) -> bool:
        """Whether a column, of however many values, may be the item or a part of its key."""
        if self.columns.roles[column] == "place" or self._has_series(column):
            return True
        codes = self.table.groups([column])
        named = any(self.columns.roles[x] in ("item", "label") for x in self.key)
        if named or self.table.options.repeated("item") or 3 * (codes.max() + 1) > len(codes):
            return False
        # If no heading or option names the items, any column that recurs may do so.
        left = len(codes) - distinct(self.items, codes, self.periods)
        return 2 * left < self.added and not self._numbers_orders(column)

    def _numbers_orders(self, column: int) -> bool:
        return cell_types.are_order_numbers(self.table.texts(column), self.periods)

    def _classifies(self, column: int) -> bool:
        """Whether a column sorts the rows into a few kinds, as a status or a unit does."""
        codes, cells = self.table.groups([column]), self.columns.cells(column)
        kinds, numeric = self.table.kinds(column), self.columns.numeric[column] and cells.size > 0
        unnamed = not self.key and not numeric  # The items' names may be this very column.
        if kinds > (MOST_CODES if numeric else MOST_KINDS) and not unnamed:
            return False
        if 1 < self.items.max() < kinds and self._belongs_to_items(column):
            return False
        levels = pd.Series(self.records.relative).groupby(codes).mean()
        if (numeric or cell_types.are_flags(cells)) and self.is_full and not self.added:
            # Each row is its period's whole demand. A promotion moves it less than a unit does.
            are_sizes = numeric and (cell_types.rough_numbers(cells) > 0).all()
            return bool(are_sizes and levels.max() > _UNIT_RATIO * levels.min() > 0)
        if 2 * kinds > len(codes) or self._numbers_orders(column):
            return False
        periods = distinct(self.periods)
        if distinct(self.periods, codes) == periods and 2 * len(codes) >= 3 * periods:
            # It describes the day, as the weather does, unless the quantities change with it.
            return bool(kinds < 5 and levels.max() > 2 * levels.min())
        are_weekdays = 5 <= kinds <= 7 and distinct(self.periods % 7, codes) == kinds
        return not are_weekdays

    def account_for_repeats(self) -> None:
        """Equal sales are common, but not as a copied run, nor as the only rows that add up."""
        table = self.table
        if table.options.repeats is not None or not (repeats := table.repeats()).any():
            return
        places = np.flatnonzero(repeats)
        alone = self.is_full and 2 * len(places) > self.added and self.added <= self.pairs
        groups = table.groups(range(len(table.names)))[places]
        runs = np.cumsum((np.diff(places, prepend=-2) != 1) | (np.diff(groups, prepend=-2) != 1))
        spans = pd.Series(self.periods[places]).groupby(runs).agg(["size", "nunique"])
        copied = ((spans["size"] >= _LEAST_OVERLAP) & (spans["nunique"] > 1)).any()
        if copied or (alone and not table.options.count_rows):
            _ask_about_repeats(table, places)
