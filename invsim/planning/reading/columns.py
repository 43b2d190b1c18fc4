"""Guesses at what each column of a table holds, from its name and a sample of its cells."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from invsim.files.dates import is_date, kind_of, readings
from invsim.files.numerals import is_number
from invsim.files.sheets import Cell, Cells
from invsim.planning.reading.contents import mostly, rough_numbers
from invsim.planning.reading.flags import has_no_quantity, true_means_in_stock, truth
from invsim.planning.reading.headings import (
    could_be_item,
    may_name_money,
    names_flag,
    names_money,
    names_order,
    names_units,
    plain,
    role,
)
from invsim.planning.reading.table import Table, each, some

_YEAR = ("year", "yr", "jahr", "fiscal year")
_LEADING_COLUMNS = 6


class Columns:
    """A column in `taken` has its use, and is not offered for another."""

    def __init__(self, table: Table, taken: Iterable[int | None]) -> None:
        self.table, self.taken = table, set(taken)
        self.roles = [role(name) for name in table.names]
        self.sample = table.cells[:: max(1, len(table.cells) // 200) | 1]
        self.present = ~each(self.sample, has_no_quantity)
        self.numeric = 2 * each(self.sample, is_number).sum(axis=0) >= self.present.sum(axis=0)

    def free(self, *roles: str) -> list[int]:
        """Columns that are not taken: all, or those with these roles, in the roles' order."""
        columns = [column for column in range(len(self.roles)) if column not in self.taken]
        return [x for one in roles for x in columns if self.roles[x] == one] if roles else columns

    def cells(self, column: int) -> Cells:
        """A sample of a column's cells that are not blank."""
        return self.sample[self.present[:, column], column]

    def is_full(self, column: int) -> bool:
        return bool(self.present[:, column].mean() > 0.9)

    def _mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        return mostly(self.cells(column), test)

    def _is_flag(self, column: int) -> bool:
        """Slow demand is all 0 and 1 too, so the heading must also speak of a flag."""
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
        return columns if len(columns) > 1 or spelled else []

    def name_calendar_columns(self) -> None:
        """With no header, a column of years and the months or weeks after it go by their cells."""
        table = self.table
        for column in self.free()[:_LEADING_COLUMNS]:
            if column + 1 not in self.free() or column + 2 >= len(self.roles):
                continue
            years, parts = (rough_numbers(table.cells[:, x]) for x in (column, column + 1))
            if np.isin(years, range(1950, 2100)).all() and np.isin(parts, range(1, 54)).all():
                unit = "week" if parts.max() > 12 else "month"
                if len(set(parts)) > 2 and (np.diff(np.unique(parts)) > 1).sum() <= 1:
                    table.names[column : column + 2] = "year", unit
                    self.roles[column : column + 2] = "date", "date"
                    table.say(
                        f"Columns {column + 1} and {column + 2} look like a year and a {unit}."
                    )
                    return

    def years(self) -> list[int]:
        return [x for x in self.free() if plain(self.table.names[x]) in _YEAR]

    def date(self, numbered_header: bool) -> int | None:
        """Under a header of numbers, which may be periods, only the first columns are tried."""
        if numbered_header and self.roles[0] in ("item", "label"):
            return None
        columns = [x for x in self.free() if x < (2 if numbered_header else 200)]
        named = [x for x in columns if self.roles[x] == "date" and self._mostly(x, readings)]
        spelled = [x for x in columns if self.roles[x] != "item" and self._mostly(x, is_date)]
        if found := [x for x in named if x in spelled] or spelled or named:
            days = [x for x in found if self._mostly(x, lambda cell: kind_of(cell) == "day")]
            if len(days) > 1:  # A date of payment or delivery is blank until that happens.
                return max(days, key=lambda x: each(self.table.cells[:, x], readings).sum())
            return (days or [x for x in found if x not in self.years()] or found)[0]
        if numbered_header or columns[:1] != [0] or self.roles[0] not in ("", "other", "group"):
            return None
        return 0 if len(self.roles) > 1 and self.numeric.all() and self._counts_up() else None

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
        return [x for x in numeric if not (self._is_flag(x) or self._is_order_number(x))]

    def _is_order_number(self, column: int) -> bool:
        return self.roles[column] == "" and names_order(self.table.names[column])

    def _is_label(self, column: int) -> bool:
        """A column called Shop may be a series, unless it only repeats the shop's number."""
        constant = self.roles[column] in ("place", "group") and len(set(self.cells(column))) == 1
        return constant or self._is_flag(column) or self._is_order_number(column)

    def _names_takings(self, column: int) -> bool:
        name = self.table.names[column]
        return names_money(name) or may_name_money(name)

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
        bare = any(" " not in plain(names[x]) for x in measures)
        bare = bare or (any(names_money(names[x]) for x in items) and bool(measures))
        if bare and len(items) > 1 and self.table.options.layout is None:
            others = [x for x in items if not names_units(names[x])]
            if len(others) == len(items) - 1 and all(self._names_takings(x) for x in others):
                return [x for x in items if x not in others]
            raise self.table.error(
                "which column is the demand? Give --demand with one of "
                f"{some(names[x] for x in items)}, or --layout columns if each is an item.",
                "demand",
            )
        return found
