"""Guesses at what each column of a table holds, from its name and a sample of its cells."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from invsim.core.arrays import Floats
from invsim.files.dates import is_date, kind_of, readings
from invsim.files.numerals import is_number, number
from invsim.files.sheets import Cells
from invsim.planning.reading.cell_types import mostly, rough_numbers, runs_like_periods
from invsim.planning.reading.flags import has_no_quantity, true_means_in_stock, truth
from invsim.planning.reading.headings import (
    could_be_item,
    may_name_money,
    names_flag,
    names_money,
    names_order,
    names_units,
    role,
)
from invsim.planning.reading.questions import option
from invsim.planning.reading.table import InputTable, map_cells

MOST_TRIED = 12  # columns, since each is compared with the others
_WHOLE_YEARS = (range(1, 13), range(1, 32), range(1, 53), range(1, 54))


class Columns:
    """A table's columns. One that is `taken` has its use, and is not offered for another."""

    def __init__(self, table: InputTable, taken: Iterable[int | None]) -> None:
        self.table, self.taken = table, set(taken)
        self.roles = [role(name) for name in table.names]
        self.sample = table.cells[:: max(1, len(table.cells) // 200) | 1]
        self.present = ~map_cells(self.sample, has_no_quantity)
        self.numeric = 2 * map_cells(self.sample, is_number).sum(axis=0) >= self.present.sum(axis=0)

    def free(self, *roles: str) -> list[int]:
        """Return the columns not taken: all, or those with these roles, in the roles' order."""
        columns = [column for column in range(len(self.roles)) if column not in self.taken]
        return [x for one in roles for x in columns if self.roles[x] == one] if roles else columns

    def cells(self, column: int) -> Cells:
        """A sample of a column's cells that are not blank."""
        return self.sample[self.present[:, column], column]

    def is_full(self, column: int) -> bool:
        return bool(self.present[:, column].mean() > 0.9)

    def _is_flag(self, column: int) -> bool:
        """Whether a column is a flag. Its heading must say so, as slow demand is 0 and 1 too."""
        name = self.table.names[column]
        named = names_flag(name) or true_means_in_stock(name) is not None
        return named and all(truth(cell) is not None for cell in self.cells(column))

    def periods(self) -> list[int]:
        """The columns that are headed by the commonest kind of date, or else by numbers."""
        header = self.table.header
        columns = [column for column in self.free() if readings(header[column])]
        spelled = [column for column in columns if is_date(header[column])]
        if not columns:
            return []
        kind = Counter(kind_of(header[x]) for x in spelled or columns).most_common(1)[0][0]
        alike = {"day", "month", "week"} if kind in ("day", "month", "week") else {kind}
        columns = [column for column in columns if kind_of(header[column]) in alike]
        # One heading may read as a month by chance, as "mar" and "set" do.
        return columns if len(columns) > 1 or (spelled and kind != "month name") else []

    def numbers(self, column: int) -> Floats:
        """Every row's number, with NaN for text, for comparing columns."""
        return rough_numbers(self.table.cells[:, column])

    def years(self) -> list[int]:
        """The columns of consecutive years, which may have any heading but that of a quantity."""
        found = []
        for column in self.free("date", "", "group")[:MOST_TRIED]:
            cells = self.cells(column)
            if mostly(cells, lambda cell: kind_of(cell) == "year"):
                years = np.unique([x for x in rough_numbers(cells) if x > 0])
                found += [column] if (np.diff(years) == 1).all() else []
        return found

    def date_parts(self, date: int | None, given: bool) -> list[int]:
        """Return the columns of a year, a month or week, and maybe a day, if dates are so split."""
        years = self.years()
        whole = date not in (None, *years) and not self._is_part(date or 0, trusted=True)
        if whole or not years:
            return []
        tried = [x for x in self.free("date", "")[:MOST_TRIED] if x not in years]
        parts = [x for x in tried if self._is_part(x, trusted=x == date or bool(self.roles[x]))]
        if given and date is not None and date not in years:
            parts = [date]
        parts.sort(key=self.table.kinds, reverse=True)
        for month in [x for x in parts[1:] if not (self.numbers(x) > 12).any()][:1]:
            days = self.table.kinds(parts[0])
            if days <= 31 and self.table.kinds(month, parts[0]) > 1.5 * days:
                return [years[0], month, parts[0]]
        return [years[0], parts[0]] if parts else []

    def _is_part(self, column: int, trusted: bool) -> bool:
        """Whether a column may count the months, weeks or days within a year."""
        cells = self.cells(column)
        if not mostly(cells, lambda cell: kind_of(cell) in ("index", "month name")):
            return False
        values = self.numbers(column)
        if not self.numeric[column] or trusted:
            return not (values > 53).any()
        distinct = set(values[~np.isnan(values)])
        in_turn = runs_like_periods(values, 3) or distinct in map(set, _WHOLE_YEARS)
        return in_turn and distinct <= set(range(1, 54)) and len(self.quantities()) > 1

    def date(self, numbered_header: bool) -> int | None:
        """Return the column of dates, which is the fullest if there are several of days.

        Under a header of numbers, which may be periods, only the first columns are tried.
        """
        if numbered_header and self.roles[0] in ("item", "label"):
            return None
        columns = [x for x in self.free() if x < (2 if numbered_header else 200)]
        named = [x for x in columns if self.roles[x] == "date" and mostly(self.cells(x), readings)]
        spelled = [x for x in columns if self.roles[x] != "item" and mostly(self.cells(x), is_date)]
        if found := [x for x in named if x in spelled] or spelled or named:
            days = [x for x in found if mostly(self.cells(x), lambda cell: kind_of(cell) == "day")]
            if len(days) > 1:  # A date of payment or delivery is blank until that happens.
                return max(days, key=lambda x: map_cells(self.table.cells[:, x], readings).sum())
            years = self.years()
            return (days or [x for x in found if x not in years] or found)[0]
        if numbered_header or len(self.roles) < 2 or self.date_parts(None, given=False):
            return None
        unnamed = [x for x in self.free("")[:MOST_TRIED] if self.numeric[x]]
        if found := [x for x in unnamed if self._spells_dates(x)] or [
            x for x in unnamed if self._numbers_periods(x)
        ]:
            if len(found) > 1:
                answers = {option("date", self.table.names[x]): "if it does" for x in found}
                self.table.ask("which column holds the periods?", answers, "date")
            return found[0]
        first = columns[:1] == [0] and self.roles[0] in ("", "other", "group")
        return 0 if first and self.numeric.all() and self._counts_up() else None

    def _spells_dates(self, column: int) -> bool:
        """Whether every number is a date such as 202401 or 20240131."""
        cells = set(self.cells(column))
        return len(cells) > 2 and all(readings(x) and number(x, ".") > 190_000 for x in cells)

    def _numbers_periods(self, column: int) -> bool:
        """Whether numbers run in turn and recur, as periods do for item after item."""
        values = self.numbers(column)
        return runs_like_periods(values, 5) and 2 * len(set(values)) <= len(values)

    def _counts_up(self) -> bool:
        """Whether the first column goes in even steps, as period numbers and serial dates do."""
        stamps = [next(iter(x.values())) for x in map(readings, self.table.cells[:, 0]) if x]
        steps = np.abs(np.diff([stamp.value for stamp in stamps]))
        if len(steps) < max(2, len(self.table.cells) - 3) or len(set(stamps)) < len(stamps):
            return False
        return bool(steps.max() <= 1.15 * (1 if stamps[0].kind == "index" else steps.min()))

    def row_name(self, periods: list[int]) -> int | None:
        """The column of item names where each row is an item."""
        start = periods[0] if periods else len(self.roles)
        found = [
            x
            for x in self.free()
            if not self.numeric[x]
            or (x < start and self.roles[x] not in ("other", "place", "total"))
        ]
        found = [x for x in found if x < start] or sorted(set(found) - set(periods))
        counter = len(found) > 1 and not self.table.names[found[0]] and self.numeric[found[0]]
        return next(iter(self.free("item", "label") + found[bool(counter) :]), None)

    def quantities(self) -> list[int]:
        names = self.table.names
        numeric = [x for x in self.free("demand", "") if self.numeric[x] and names[x]]
        numeric = [x for x in numeric if x not in self.table.selected or self.roles[x]]
        return [x for x in numeric if not (self._is_flag(x) or self._is_order_number(x))]

    def _is_order_number(self, column: int) -> bool:
        return self.roles[column] == "" and names_order(self.table.names[column])

    def _is_label(self, column: int) -> bool:
        """Whether a column is no series, as one called Shop is if it repeats one number."""
        constant = self.roles[column] in ("place", "group") and len(set(self.cells(column))) == 1
        return constant or self._is_flag(column) or self._is_order_number(column)

    def series(self) -> list[int]:
        """The columns of quantities where each is an item."""
        names = self.table.names
        found = [x for x in self.free() if self.numeric[x] and (x or names[x] or len(names) == 1)]
        found = [x for x in found if not self._is_label(x)] or found
        measures = [x for x in found if self.roles[x] == "demand"]
        found = [
            x
            for x in found
            if self.roles[x] not in ("date", "other", "label")
            or (not measures and could_be_item(names[x]))
        ]
        items = [x for x in found if self.roles[x] != "total"] or found
        if not items:
            message = "has no column of quantities. Give --demand or --layout."
            raise self.table.error(message, "demand")
        counts = [x for x in items if not (names_money(names[x]) or may_name_money(names[x]))]
        alone = len(counts) == 1 and names_units(names[counts[0]]) and not self.table.options.layout
        return counts if alone else found
