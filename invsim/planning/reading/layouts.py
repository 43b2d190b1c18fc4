"""Which cells of a table are the items, the dates and the demand."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge
from invsim.files.dates import CALENDAR, is_date, kind_of, readings
from invsim.files.numerals import is_number
from invsim.planning.reading import clutter
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.demand_column import check_not_money, demand_column
from invsim.planning.reading.headings import mentions_total, plain, role
from invsim.planning.reading.item_columns import key_of_lines, key_of_rows, note_merged
from invsim.planning.reading.keys import KEY_JOINER
from invsim.planning.reading.periods import Timeline, months_in_order, timeline
from invsim.planning.reading.table import Table, each, some

_LABEL_COLUMNS = 6


@dataclass(frozen=True)
class Records:
    """The demand cells of a table. `item` and `time.numbers` broadcast against `values`.

    `keys` holds each key column's text for each item, by heading. Where no column names the items,
    it holds their names under "".
    """

    layout: str  # "rows", "columns", or "lines" for long form and transactions
    keys: Mapping[str, Sequence[str]]
    item: Ints
    time: Timeline
    values: Floats
    columns: Sequence[int]

    @cached_property
    def items(self) -> list[str]:
        return [KEY_JOINER.join(parts) for parts in zip(*self.keys.values(), strict=True)]


def _form(name: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "a", name))


class Layout:
    """Guesses what the options leave open. `reserved` columns are never demand."""

    def __init__(self, table: Table, reserved: Sequence[int]) -> None:
        self.table = table
        options = table.options
        self.key = [table.column(name, "item") for name in options.item_columns]
        self.date = None if options.date is None else table.column(options.date, "date")
        self.demand = None if options.demand is None else table.column(options.demand, "demand")
        named = [x for x in (*self.key, self.date, self.demand) if x is not None]
        if len(set(named)) < len(named):
            raise table.error("--item, --date and --demand must name different columns.")
        self.columns = Columns(table, [*reserved, *named])
        if not table.has_header and self.date is None:
            self.columns.name_calendar_columns()

    def records(self) -> Records:
        table, columns, layout = self.table, self.columns, self.table.options.layout
        open_ = layout is None and self.date is None and self.demand is None
        periods = columns.periods() if open_ or layout == "rows" else []
        spelled = any(is_date(table.header[column]) for column in periods)
        if layout != "rows" and not spelled and self.date is None:
            self.date = columns.date(numbered_header=bool(periods))
        if layout == "rows" or (periods and self.date is None):
            return self._by_rows(periods)
        columns.taken.add(self.date)
        if self.date is not None:
            clutter.drop_undated(table, self.date)
            columns = self.columns = Columns(table, columns.taken)
        if layout == "columns" and self.key:
            raise table.error("--item does not apply to a column for each item.", "item")
        time = self._dates()
        if layout != "columns" and not self.key:
            self.key = key_of_lines(columns, time)
        columns.taken.update(self.key)
        time = time or self._row_order()
        single = layout is None and (self.demand is not None or len(columns.quantities()) == 1)
        if self.key or layout in ("long", "transactions"):
            return self._by_lines(time)
        if single and time.period and not time.distinct:
            return self._by_lines(time)
        return self._by_columns(time)

    def _dates(self) -> Timeline | None:
        table, column = self.table, self.date
        if column is None:
            return None
        cells, years = table.cells[:, column], self.columns.years()
        unit = next((word for word in plain(table.names[column]).split() if word in CALENDAR), None)
        table.say(f"The dates are in {self._name(column)} (--date).")
        if years and kind_of(cells[0]) in ("index", "month name"):
            mark = unit[0] if unit in ("week", "quarter", "day") and is_number(cells[0]) else ""
            cells = table.texts(years[0]) + f" {mark}" + table.texts(column)
            self.columns.taken.add(years[0])
            table.say(f"The years are in {self._name(years[0])}.")
        return timeline(table, cells, lambda row: (row, column), unit)

    def _row_order(self) -> Timeline:
        table = self.table
        table.say("There are no dates, so the rows are taken as periods, oldest first.")
        if not self.key:  # in a single column, a blank row is a blank cell
            rows = table.rows if len(table.names) == 1 else np.arange(len(table.rows))
            return Timeline(rows - rows[0] + 1, None)
        names = pd.Series(table.groups(self.key))
        if names.is_unique or len(self.columns.quantities()) > 3:
            raise table.error(
                "has no dates in its header or in a column. Give --date or --header-row, or "
                "--layout rows if each row is an item's demand in order.",
                "layout",
            )
        return Timeline(names.groupby(names).cumcount().to_numpy() + 1, None)

    def _name(self, column: int) -> str:
        name = self.table.names[column]
        return abridge(name) if name else "the column with no name"

    def _ignore_all_but(self, used: Sequence[int]) -> None:
        self.columns.taken.update(used)
        if rest := [self.table.names[column] or "(no name)" for column in self.columns.free()]:
            self.table.say(f"Columns that are not read: {some(rest)}.")

    def _keys(self, rows: Ints) -> dict[str, Sequence[str]]:
        """Each key column's text in these rows. Only a part of a key may be blank."""
        table = self.table
        texts = [table.texts(column) for column in self.key]
        if (nameless := np.all([text == "" for text in texts], axis=0)).any():
            message = "is where an item's name should be. Fill it in, or give --item."
            raise table.error(message, "item", (int(nameless.argmax()), self.key[0]))
        table.say(f"The items are in {' and '.join(map(self._name, self.key))} (--item).")
        headings = [table.names[column] for column in self.key]
        if len(set(headings)) < len(headings):
            headings = [f"{table.names[column]} {column + 1}".strip() for column in self.key]
        return {name: text[rows].tolist() for name, text in zip(headings, texts, strict=True)}

    def _header_dates(self, periods: list[int]) -> Timeline:
        table = self.table
        forms = {_form(table.names[x]) for x in periods if is_date(table.header[x])}
        for column in self.columns.free(""):
            known = mentions_total(table.names[column]) or readings(table.header[column])
            among = periods[0] < column < periods[-1] or _form(table.names[column]) in forms - {"a"}
            if among and not known:
                message = "stands among the periods, but is not a date. Correct it."
                raise table.error(message, at=(-1, column))
        if self.columns.years() and kind_of(table.header[periods[0]]) in ("index", "month name"):
            raise table.error(
                "has a row for each year. Put the years side by side, or use long form."
            )
        return timeline(table, table.header[periods], lambda place: (-1, periods[place]))

    def _by_rows(self, periods: list[int]) -> Records:
        table, columns = self.table, self.columns
        if self.date is not None or self.demand is not None:
            raise table.error("--date and --demand do not apply to a row for each item.", "layout")
        guessed = not self.key
        if guessed and (item := columns.row_name(periods)) is not None:
            self.key = [item]
        columns.taken.update(self.key)
        if periods:
            time = self._header_dates(periods)
        elif periods := sorted(columns.quantities()):
            table.say("There are no dates, so the columns are taken as periods, oldest first.")
            time = Timeline(np.arange(len(periods)) + 1, None)
        else:
            raise table.error("has no columns of demand. Give --layout or --header-row.", "layout")
        clutter.drop_remarks(table, periods, self.key)
        values = table.numbers(periods)
        if self.key:
            totals = clutter.totals(self._row_labels(periods[0]), values)
            table.drop(totals, "a total")
            values = values[~totals]
            self.key = key_of_rows(columns, self.key, periods) if guessed else self.key
            keys = self._keys(np.arange(len(values)))
        else:
            table.say("No column names the items, so they are numbered (--item).")
            keys = {"": [str(row + 1) for row in range(len(values))]}
        self._ignore_all_but([*periods, *self.key])
        return Records("rows", keys, np.arange(len(values))[:, None], time, values, periods)

    def _row_labels(self, first_period: int) -> list[str]:
        """What each row is called, for telling totals: its key, or else a label beside that."""
        table = self.table
        beside = table.cells[:, : min(first_period, _LABEL_COLUMNS)]
        summaries = each(beside, lambda cell: role(str(cell)) == "total").sum(axis=1) > 0
        labels = np.where(summaries, "Total", table.texts(0))
        for column in self.key:
            texts = table.texts(column)
            labels = np.where(texts == "", labels, texts)
        return list(labels)

    def _by_columns(self, time: Timeline) -> Records:
        table = self.table
        columns = self.columns.series() if self.demand is None else [self.demand]
        if self.demand is None:
            check_not_money(self.columns, columns)
        values = table.numbers(columns)
        if len(columns) > 1:
            totals = clutter.totals([table.names[x] for x in columns], values.T)
            values, columns = values[:, ~totals], np.array(columns)[~totals].tolist()
        for column in columns:
            if not table.names[column] and len(columns) > 1:
                raise table.error("is where an item's name should be.", at=(-1, column))
        self._ignore_all_but(columns)
        names = [table.names[column] or "demand" for column in columns]
        time = replace(time, numbers=time.numbers[:, None])
        return Records("columns", {"": names}, np.arange(len(names)), time, values, columns)

    def _by_lines(self, time: Timeline) -> Records:
        table, numbers = self.table, time.numbers
        column = demand_column(self.columns) if self.demand is None else self.demand
        if self.demand is None:
            check_not_money(self.columns, [column])
        table.say(f"The demand is in {self._name(column)} (--demand).")
        keys: Mapping[str, Sequence[str]]
        if not self.key:
            codes, keys = np.zeros(len(numbers), np.int64), {"": [table.names[column]]}
        else:
            totals = (
                each(table.cells[:, self.key], lambda x: role(str(x)) == "total").sum(axis=1) > 0
            )
            table.drop(totals, "a total")
            empty = (table.cells[:, [*self.key, column]] == "").sum(axis=1) > len(self.key)
            table.drop(empty, "text with no item or quantity")
            kept = np.flatnonzero(~totals)[~empty]
            numbers = numbers[kept]
            time = replace(time, days=None if time.days is None else time.days[kept])
            codes = table.groups(self.key)
            keys = self._keys(np.unique(codes, return_index=True)[1])
            numbers = months_in_order(numbers, codes) if time.yearless else numbers
        note_merged(self.columns, self.key)
        self._ignore_all_but([column])
        time, values = replace(time, numbers=numbers[:, None]), table.numbers([column])
        return Records("lines", keys, codes[:, None], time, values, [column])
