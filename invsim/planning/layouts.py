"""Which cells of a table are the items, the dates and the demand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats, Ints
from invsim.core.text import abridge
from invsim.files.dates import is_date, readings
from invsim.files.numerals import as_name, is_missing, is_number
from invsim.files.sheets import Cell, Cells
from invsim.planning.headings import mentions_total, plain, role
from invsim.planning.periods import Timeline, timeline
from invsim.planning.table import Mask, Table, each, some


@dataclass(frozen=True)
class Records:
    """The demand cells of a table. `item` and `time.numbers` broadcast against `values`."""

    layout: str
    items: list[str]
    item: Ints
    time: Timeline
    values: Floats
    columns: Sequence[int]


def _kind(cell: Cell) -> str:
    return next((stamp.kind for stamp in readings(cell).values()), "")


def _is_sum(total: Floats, parts: Floats) -> bool:
    return len(parts) > 0 and np.allclose(np.nan_to_num(total), np.nansum(parts, axis=0), rtol=1e-4)


def _totals(names: Sequence[str], values: Floats) -> Mask:
    """Rows named as totals, and rows whose name hints at one and whose numbers bear it out."""
    found = np.zeros(len(names), bool)
    start = 0
    for row, name in enumerate(names):
        if mentions_total(name) or name.lower() in ("all", "totaal") or not name:
            others = ~found & (np.arange(len(names)) != row)
            found[row] = (
                role(name) == "total"
                or (row > start and _is_sum(values[row], values[start:row]))
                or (row in (0, len(names) - 1) and _is_sum(values[row], values[others]))
            )
            start = row + 1
    return found


class Layout:
    """Guesses what the options leave open. `reserved` columns are never demand."""

    def __init__(self, table: Table, reserved: Sequence[int]) -> None:
        self.table, self.options = table, table.options
        self.roles = [role(name) for name in table.names]
        self.item, self.date, self.demand = (
            None if name is None else table.column(name, key)
            for key, name in ((x, getattr(table.options, x)) for x in ("item", "date", "demand"))
        )
        self.taken = {*reserved, self.item, self.date, self.demand}
        self.sample = table.cells[:: max(1, len(table.cells) // 200)]
        self.present = ~each(self.sample, is_missing)
        numbers = each(self.sample, is_number).sum(axis=0)
        self.numeric = 2 * numbers >= self.present.sum(axis=0)

    def free(self, *roles: str) -> list[int]:
        """Unclaimed columns, with any role or else with these, in the order of the roles."""
        columns = [column for column in range(len(self.roles)) if column not in self.taken]
        return [x for one in roles for x in columns if self.roles[x] == one] if roles else columns

    def records(self) -> Records:
        layout = self.options.layout
        periods = self._header_periods() if layout in (None, "rows") else []
        if layout is None and (self.date is not None or self.demand is not None):
            periods = []
        spelled = any(is_date(self.table.header[column]) for column in periods)
        if layout != "rows" and not spelled and self.date is None:
            self.date = self._date_column(first_only=bool(periods))
        if layout == "rows" or (periods and self.date is None):
            return self._by_rows(periods)
        self.taken.add(self.date)
        if self.date is not None:
            self._drop_undated(self.date)
        if layout != "columns" and self.item is None:
            self.item = self._item_column()
        self.taken.add(self.item)
        if layout == "columns" and self.item is not None:
            raise self.table.error("--item does not apply to a column for each item.", "item")
        time = self._time()
        repeats = len(np.unique(time.numbers)) < len(time.numbers)
        if self.item is not None or layout in ("long", "transactions"):
            return self._by_lines(time)
        if layout is None and repeats and (self.demand is not None or len(self._quantities()) == 1):
            return self._by_lines(time)
        return self._by_columns(time)

    def _header_periods(self) -> list[int]:
        header = self.table.header
        columns = [column for column in self.free() if readings(header[column])]
        spelled = [column for column in columns if is_date(header[column])]
        if not columns:
            return []
        kind = Counter(_kind(header[x]) for x in spelled or columns).most_common(1)[0][0]
        alike = {"day", "month", "week"} if kind in ("day", "month", "week") else {kind}
        columns = [column for column in columns if _kind(header[column]) in alike]
        return columns if len(columns) > 1 or spelled else []

    def _date_column(self, first_only: bool) -> int | None:
        def share(column: int, test: object) -> float:
            cells = self.sample[self.present[:, column], column]
            return float(np.mean([bool(test(cell)) for cell in cells] or [0]))  # type: ignore[operator]

        columns = [x for x in self.free() if x < (2 if first_only else 200)]
        if first_only and self.roles[0] in ("item", "label"):
            return None
        named = [x for x in columns if self.roles[x] == "date" and share(x, readings) >= 0.5]
        spelled = [x for x in columns if self.roles[x] != "item" and share(x, is_date) >= 0.5]
        found = [x for x in named if x in spelled] or spelled or named
        if found:
            best = max(found, key=lambda x: plain(self.table.names[x]) not in ("year", "jahr"))
            days = [x for x in found if _kind(self.sample[len(self.sample) // 2, x]) == "day"]
            return days[0] if days else best
        if columns[:1] == [0] and len(self.roles) > 1 and self.roles[0] in ("", "other"):
            first = [readings(cell) for cell in self.table.cells[:, 0]]
            steps = np.diff([next(iter(x.values())).value for x in first if x])
            counted = len(steps) > 1 and abs(steps).min() >= 0.9 * abs(np.median(steps)) > 0
            counted = (
                counted
                and abs(steps.sum()) == abs(steps).sum() <= 1.2 * len(steps) * abs(steps).min()
            )
            texts = not self.numeric[1:].all() and not self.table.names[0]
            if counted and len(steps) >= len(first) - 3 and not (first_only or texts):
                return 0
        return None

    def _item_column(self) -> int | None:
        if named := self.free("item", "label"):
            only_one = self.roles[named[0]] == "item" and self.roles.count("item") == 1
            if not self.numeric[named[0]] or only_one or len(self._quantities()) == 1:
                return named[0]
        full = self.present.mean(axis=0) > 0.9
        texts = [x for x in self.free("", "other") if full[x] and not self.numeric[x]]
        dated = self.date is not None and len(set(self.sample[:, self.date])) == len(self.sample)
        if dated and len(self.sample) == len(self.table.cells) and len(self._quantities()) > 1:
            return None
        if self.date is not None and pd.Series(self.table.cells[:, self.date]).is_unique:
            return (
                None
                if len(texts) != 1 or self.roles[texts[0]] or self._weekdays(texts[0])
                else texts[0]
            )
        if len(texts) > 1:
            names = some(self.table.names[x] for x in texts)
            raise self.table.error(f"which column names the items? Give --item: {names}.", "item")
        return texts[0] if texts else None

    def _weekdays(self, column: int) -> bool:
        return {"mon", "tue"} <= {str(cell)[:3].lower() for cell in self.sample[:, column]}

    def _quantities(self) -> list[int]:
        return [x for x in self.free("demand", "") if self.numeric[x] and self.table.names[x]]

    def _drop_undated(self, column: int) -> None:
        table = self.table
        undated = ~each(table.cells[:, column], lambda cell: bool(readings(cell)))
        totals, remarks = np.zeros((2, len(undated)), bool)
        last = np.flatnonzero(~undated).max(initial=0)
        for row in np.flatnonzero(undated)[:10_000]:
            cells = [cell for cell in table.cells[row] if cell != ""]
            totals[row] = any(mentions_total(str(cell)) for cell in cells)
            footer = row > last and str(cells[0] if cells else "").endswith(":")
            remarks[row] = footer or not any(map(is_number, cells))
        table.drop(totals, "a total")
        table.drop((remarks & ~totals)[~totals], "text with no date or quantity")

    def _time(self) -> Timeline:
        table, column = self.table, self.date
        if column is None:
            if self.item is not None and pd.Series(table.cells[:, self.item]).is_unique:
                raise table.error(
                    "has no dates in its header or in a column. Give --date or --header-row, or "
                    "--layout rows if each row is an item's demand in order.",
                    "layout",
                )
            table.say("There are no dates, so the rows are taken as periods, oldest first.")
            if self.item is None:
                return Timeline(
                    table.rows - table.rows[0] + 1
                    if len(self.roles) == 1
                    else np.arange(len(table.rows)) + 1,
                    None,
                )
            names = pd.Series(table.texts(self.item))
            return Timeline(names.groupby(names).cumcount().to_numpy() + 1, None)
        cells = table.cells[:, column]
        years = [x for x in self.free("date") if plain(table.names[x]) in ("year", "jahr")]
        if years and _kind(cells[0]) in ("index", "month name"):
            unit = plain(table.names[column])[:1]
            mark = unit if unit in ("w", "q") and is_number(cells[0]) else ""
            cells = table.texts(years[0]) + f" {mark}" + table.texts(column)
            self.taken.add(years[0])
            table.say(f"The years are in {self._name(years[0])}.")
        table.say(f"The dates are in {self._name(column)} (--date).")
        return timeline(table, cells, lambda row: (row, column))

    def _name(self, column: int) -> str:
        name = self.table.names[column]
        return abridge(name) if name else "the column with no name"

    def _ignore(self, used: Sequence[int]) -> None:
        self.taken.update(used)
        if rest := [self.table.names[column] or "(no name)" for column in self.free()]:
            self.table.say(f"Columns that are not read: {some(rest)}.")

    def _names(self, column: int) -> Cells:
        names = self.table.texts(column)
        if (names == "").any():
            message = "is where an item's name should be. Fill it in, or give --item."
            raise self.table.error(message, "item", (int((names == "").argmax()), column))
        self.table.say(f"The items are in {self._name(column)} (--item).")
        return names

    def _by_rows(self, periods: list[int]) -> Records:
        table = self.table
        if self.date is not None or self.demand is not None:
            raise table.error("--date and --demand do not apply to a row for each item.", "layout")
        if self.item is None:
            rest = [x for x in self.free() if x not in periods and self.roles[x] != "total"]
            counter = len(rest) > 1 and not table.names[rest[0]] and self.numeric[rest[0]]
            before = [
                x for x in rest[counter:] if not periods or x < periods[0] or not self.numeric[x]
            ]
            self.item = next(iter(self.free("item", "label") + before), None)
        self.taken.add(self.item)
        if periods:
            for column in self.free(""):
                name = table.names[column]
                inside = periods[0] < column < periods[-1] and self.present[:, column].any()
                if inside and not (mentions_total(name) or readings(table.header[column])):
                    message = "stands among the periods, but is not a date. Correct it."
                    raise table.error(message, at=(-1, column))
            dated = periods
            time = timeline(table, table.header[dated], lambda place: (-1, dated[place]))
        else:
            periods = [x for x in self.free("", "demand") if self.numeric[x]]
            periods.sort()
            table.say("There are no dates, so the columns are taken as periods, oldest first.")
            time = Timeline(np.arange(len(periods)) + 1, None)
        if not periods:
            raise table.error("has no columns of demand. Give --layout or --header-row.", "layout")
        self._drop_remarks(periods)
        values = table.numbers(periods)
        if self.item is None:
            items = [str(row + 1) for row in range(len(values))]
        else:
            totals = _totals(table.texts(self.item).tolist(), values)
            totals |= (table.cells[:, self.item] == "") & each(
                table.cells[:, 0], lambda cell: mentions_total(str(cell))
            )
            table.drop(totals, "a total")
            items, values = self._names(self.item).tolist(), values[~totals]
        self._ignore(periods)
        return Records("rows", items, np.arange(len(items))[:, None], time, values, periods)

    def _drop_remarks(self, periods: Sequence[int]) -> None:
        """Units under the header, and notes under the table, but not an item with no record."""
        table = self.table
        remarks = np.zeros(len(table.rows), bool)
        apart = np.cumsum(np.diff(table.rows, prepend=table.rows[0]) > 1)
        for row in range(len(remarks) - 1, -1, -1)[:50]:
            cells = [as_name(cell) for cell in table.cells[row] if cell != ""]
            label = cells[0].endswith(":")
            if not label and any(map(is_number, table.cells[row, periods])):
                break
            prose = len(cells) == 1 and (" " in cells[0] or cells[0].startswith("#"))
            remarks[row] = label or prose or apart[row] > apart[max(0, row - 3)]
        first = [cell for cell in table.cells[0, periods] if not is_missing(cell)]
        remarks[0] |= bool(first) and not any(map(is_number, first))
        table.drop(remarks, "text with no quantity")

    def _by_columns(self, time: Timeline) -> Records:
        table = self.table
        columns = (
            [self.demand]
            if self.demand is not None
            else sorted(
                x for x in self.free("", "demand", "total", "item", "label") if self.numeric[x]
            )
        )
        items = [x for x in columns if self.roles[x] != "total"]
        if not items:
            raise table.error("has no column of quantities. Give --demand or --layout.", "demand")
        measures = [x for x in items if self.roles[x] == "demand"]
        if measures and len(measures) < len(items):
            names = some(table.names[x] for x in items)
            if self.options.layout is None:
                raise table.error(
                    f"which column is the demand? Give --demand with one of {names}, or "
                    "--layout columns if each is an item.",
                    "demand",
                )
        values = table.numbers(columns)
        keep = ~_totals([table.names[x] for x in columns], values.T) | (len(columns) == 1)
        columns = [column for column, kept in zip(columns, keep, strict=True) if kept]
        for column in columns:
            if not table.names[column] and len(columns) > 1:
                raise table.error("is where an item's name should be.", at=(-1, column))
        self._ignore(columns)
        names = [table.names[column] or "demand" for column in columns]
        time = replace(time, numbers=time.numbers[:, None])
        return Records("columns", names, np.arange(len(names)), time, values[:, keep], columns)

    def _by_lines(self, time: Timeline) -> Records:
        table, column = self.table, self.demand
        if column is None:
            found = self._quantities()
            named = [x for x in found if self.roles[x] == "demand"]
            units = [
                x
                for x in named
                if {"qty", "quantity", "units", "demand"} & {*plain(table.names[x]).split()}
            ]
            found = units or named or found
            if len(found) != 1:
                names = some(table.names[x] for x in found or self.free())
                raise table.error(f"which column is the demand? Give --demand: {names}.", "demand")
            column = found[0]
        table.say(f"The demand is in {self._name(column)} (--demand).")
        numbers = time.numbers
        if self.item is None:
            codes, items = np.zeros(len(numbers), np.int64), [table.names[column]]
        else:
            totals = each(table.texts(self.item), lambda name: role(str(name)) == "total")
            table.drop(totals, "a total")
            numbers = numbers[~totals]
            codes, items = pd.factorize(self._names(self.item))
        self._ignore([column])
        time = replace(time, numbers=numbers[:, None])
        return Records(
            "lines", list(items), codes[:, None], time, table.numbers([column]), [column]
        )
