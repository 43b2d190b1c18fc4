"""Find which cells of a table are the items, the dates and the demand."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge
from invsim.files.dates import CALENDAR, is_date, kind_of, readings
from invsim.files.numerals import is_number
from invsim.planning.reading import non_data_rows
from invsim.planning.reading.cell_types import are_whole
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.demand_column import check_series, demand_column
from invsim.planning.reading.headings import mentions_total, plain
from invsim.planning.reading.item_columns import key_of_long_form, key_of_rows
from invsim.planning.reading.keys import KEY_JOINER
from invsim.planning.reading.periods import Timeline, months_in_order, timeline
from invsim.planning.reading.questions import option
from invsim.planning.reading.table import InputTable, listing

_LABEL_COLUMNS = 6
_FEWEST_SUMMED = 6


@dataclass(frozen=True)
class Records:
    """The demand cells of a table. `item` and `time.numbers` broadcast against `values`.

    `keys` holds each key column's text for each item, by heading. Where no column names the items,
    it holds their names under "". `columns` and `key` are the places of the values and the key.
    """

    layout: str  # "rows", "columns", or "lines" for long form and transactions
    keys: Mapping[str, Sequence[str]]
    item: Ints
    time: Timeline
    values: Floats
    columns: Sequence[int]
    key: Sequence[int] = ()
    descriptions: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def items(self) -> list[str]:
        return [KEY_JOINER.join(parts) for parts in zip(*self.keys.values(), strict=True)]

    @cached_property
    def relative(self) -> Floats:
        """Where a row is one period, its quantity over the mean of its item's rows."""
        sizes = pd.Series(np.abs(np.nansum(self.values, axis=1)))
        items = self.item.ravel() if self.layout == "lines" else np.zeros(len(sizes))
        return (sizes / sizes.groupby(items).transform("mean")).fillna(1).to_numpy()

    @cached_property
    def notes(self) -> list[list[str]]:
        """What was done to each item's data, which the later steps add to."""
        return [[] for _ in self.items]


def _form(name: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "a", name))


class LayoutFinder:
    """A search for the layout that the options leave open.

    `reserved` columns are never demand. `subject` opens the sentence that says where the values
    are.
    """

    def __init__(
        self, table: InputTable, reserved: Sequence[int], subject: str = "The demand is"
    ) -> None:
        self.table, self._subject = table, subject
        options = table.options
        self.key = [table.column(name, "item") for name in options.repeated("item")]
        self.date = None if options.date is None else table.column(options.date, "date")
        self.demand = None if options.demand is None else table.column(options.demand, "demand")
        named = [x for x in (*self.key, self.date, self.demand) if x is not None]
        if len(set(named)) < len(named):
            raise table.error("--item, --date and --demand must name different columns.")
        if options.count_rows and (options.demand or options.layout not in (None, "transactions")):
            raise table.error("--count-rows reads transactions with no --demand.", "count_rows")
        self.columns = Columns(table, [*reserved, *named, *table.ignored])

    def records(self) -> Records:
        table, columns, layout = self.table, self.columns, self.table.options.layout
        unspecified = layout is None and self.date is None and self.demand is None
        periods = columns.periods() if unspecified or layout == "rows" else []
        spelled = any(is_date(table.header[column]) for column in periods)
        if layout != "rows" and not spelled and self.date is None:
            self.date = columns.date(numbered_header=bool(periods))
        if layout == "rows" or (periods and self.date is None):
            return self._by_rows(periods)
        parts = columns.date_parts(self.date, given=table.options.date is not None)
        self.date = parts[1] if parts else self.date
        columns.taken.update([self.date, *parts])
        if self.date is not None:
            non_data_rows.drop_undated(table, self.date)
            columns = self.columns = Columns(table, columns.taken)
        if layout == "columns" and self.key:
            raise table.error("--item does not apply to a column for each item.", "item")
        time = self._dates(parts)
        if layout != "columns" and not self.key:
            self.key = key_of_long_form(columns, time)
        columns.taken.update(self.key)
        if time is None and self.key and self._may_be_wide():
            question = (
                "has no dates in its header or in a column. If it should, give --date or "
                "--header-row. Or is each row an item's demand, oldest first?"
            )
            table.ask(question, {option("layout", "rows"): "if it is"}, "layout")
            self.demand = None
            return self._by_rows([])
        time = time or self._row_order()
        if self.key or layout in ("long", "transactions") or table.options.count_rows:
            return self._long_form(time)
        single = self.demand is not None or len(columns.quantities()) == 1
        recurring = 4 * len(np.unique(time.numbers)) <= 3 * len(time.numbers)
        if layout is None and time.period and not time.distinct and (single or recurring):
            return self._long_form(time)
        return self._by_columns(time)

    def _dates(self, parts: list[int]) -> Timeline | None:
        table, column = self.table, self.date
        if column is None:
            return None
        cells = table.cells[:, column]
        unit = next((word for word in plain(table.names[column]).split() if word in CALENDAR), None)
        table.say(f"The dates are in {' and '.join(map(self._name, parts or [column]))} (--date).")
        if parts:
            year, part, *day = map(table.texts, parts)
            if unit is None and set(part) == set("1234") and len(set(year)) > 1:
                unit = "quarter"
            mark = unit[0] if unit in ("week", "quarter", "day") and is_number(cells[0]) else ""
            cells = year + f" {mark}" + part + (" " + day[0] if day else "")
        return timeline(table, cells, lambda row: (row, column), unit)

    def _may_be_wide(self) -> bool:
        one_row_each = self.table.kinds(*self.key) == len(self.table.rows)
        return one_row_each or len(self.columns.quantities()) > 3

    def _unnamed_periods(self) -> list[int]:
        """Return the columns of numbers less any total, and ask about those unlike the rest."""
        table, found = self.table, sorted(self.columns.quantities())
        # Headings such as "Vko 1" to "Vko 52" have a number, which a price beside them lacks.
        numbered = [x for x in found if re.search(r"\d", table.names[x])]
        found = numbered if 2 * len(numbered) > len(found) else found
        values = table.numbers(found).T
        # A period may be the sum of a few others by chance, but hardly of all the others.
        parts = min(_FEWEST_SUMMED, max(len(found) - 1, 3))
        sums = non_data_rows.sums_of_neighbours(values, np.ones(len(found), bool), parts)
        decimals = [x for x, row in zip(found, values, strict=True) if not are_whole(row)]
        if found is not numbered and 0 < 4 * len(decimals) < len(found):
            answers = {option("ignore", *(table.names[x] for x in decimals)): "if it is no period"}
            table.ask("a few columns have decimals, as prices do. Correct them, or give:", answers)
        return np.array(found, int)[~sums].tolist()

    def _row_order(self) -> Timeline:
        table = self.table
        table.say("There are no dates, so the rows are taken as periods, oldest first.")
        if not self.key:  # In a single column, a blank row is a blank cell.
            rows = table.rows if len(table.names) == 1 else np.arange(len(table.rows))
            return Timeline(rows - rows[0] + 1, None)
        names = pd.Series(table.groups(self.key))
        return Timeline(names.groupby(names).cumcount().to_numpy() + 1, None)

    def _name(self, column: int) -> str:
        name = self.table.names[column]
        return abridge(name) if name else "the column with no name"

    def _ignore_all_but(self, used: Sequence[int]) -> None:
        self.columns.taken.update(used)
        if rest := [self.table.names[column] or "(no name)" for column in self.columns.free()]:
            self.table.say(f"Columns that are not read: {listing(rest)}.")

    def _keys(self, rows: Ints) -> dict[str, Sequence[str]]:
        """Return each key column's text in these rows. Only a part of a key may be blank."""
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
                answers = {option("ignore", table.names[column]): "if it is no period's demand"}
                question = "stands among the periods, but is not a date. Correct it, or give:"
                table.ask(question, answers, "ignore", (-1, column))
        years = [x for x in self.columns.years() if x < periods[0]]
        if years and kind_of(table.header[periods[0]]) in ("index", "month name"):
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
        elif periods := self._unnamed_periods():
            first, last = self._name(periods[0]), self._name(periods[-1])
            table.say(f"There are no dates, so {first} to {last} are taken as periods, in order.")
            time = Timeline(np.arange(len(periods)) + 1, None)
        else:
            raise table.error("has no columns of demand. Give --layout or --header-row.", "layout")
        non_data_rows.drop_remarks(table, periods, self.key)
        values, items = table.numbers(periods), np.arange(len(table.rows))
        if self.key:
            totals = non_data_rows.totals(self._row_labels(periods[0]), values)
            table.drop(totals, "a total")
            values = values[~totals]
            self.key = key_of_rows(columns, self.key, periods) if guessed else self.key
            adds = table.options.repeats == "add"
            items = table.groups(self.key) if adds else np.arange(len(values))
            keys = self._keys(np.unique(items, return_index=True)[1])
        else:
            table.say("No column names the items, so they are numbered (--item).")
            keys = {"": [str(row + 1) for row in range(len(values))]}
        self._ignore_all_but([*periods, *self.key])
        return Records("rows", keys, items[:, None], time, values, periods, self.key)

    def _row_labels(self, first_period: int) -> list[str]:
        """Return what each row is called, for telling totals: its key, or a label beside that."""
        table = self.table
        summaries = non_data_rows.named_total(table.cells[:, : min(first_period, _LABEL_COLUMNS)])
        labels = np.where(summaries, "Total", table.texts(0))
        for column in self.key:
            texts = table.texts(column)
            labels = np.where(texts == "", labels, texts)
        return list(labels)

    def _by_columns(self, time: Timeline) -> Records:
        table = self.table
        columns = self.columns.series() if self.demand is None else [self.demand]
        if self.demand is None:
            sizes = np.unique(time.numbers, return_counts=True)[1][1:-1]
            check_series(self.columns, columns, irregular=time.timed and len(set(sizes)) > 2)
        values = table.numbers(columns)
        if len(columns) > 1:
            totals = non_data_rows.totals([table.names[x] for x in columns], values.T)
            values, columns = values[:, ~totals], np.array(columns)[~totals].tolist()
        for column in columns:
            if not table.names[column] and len(columns) > 1:
                raise table.error("is where an item's name should be.", at=(-1, column))
        self._ignore_all_but(columns)
        names = [table.names[column] or "demand" for column in columns]
        time = replace(time, numbers=time.numbers[:, None])
        return Records("columns", {"": names}, np.arange(len(names)), time, values, columns)

    def _long_form(self, time: Timeline) -> Records:
        table, column = self.table, self.demand
        if column is None and not table.options.count_rows:
            pairs = pd.DataFrame({"item": table.groups(self.key), "period": time.numbers})
            column = demand_column(self.columns, self.key, bool(pairs.duplicated().any()))
        read = [] if column is None else [column]
        source = f"in {self._name(read[0])} (--demand)" if read else "the number of rows"
        table.say(f"{self._subject} {source}.")
        keys: Mapping[str, Sequence[str]] = {"": [table.names[read[0]] if read else "demand"]}
        if self.key:
            kept = non_data_rows.drop_summary_lines(table, self.key, read, time.numbers)
            days = None if time.days is None else time.days[kept]
            time = replace(time, numbers=time.numbers[kept], days=days)
            keys = self._keys(np.unique(table.groups(self.key), return_index=True)[1])
        codes = table.groups(self.key)
        numbers = months_in_order(time.numbers, codes) if time.yearless else time.numbers
        self._ignore_all_but(read)
        values = table.numbers(read) if read else np.ones((len(codes), 1))
        time = replace(time, numbers=numbers[:, None])
        return Records("lines", keys, codes[:, None], time, values, read, self.key)
