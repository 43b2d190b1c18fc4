"""Guesses at what each column of a table holds, from its name and a sample of its cells."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from invsim.files.dates import is_date, kind_of, readings
from invsim.files.numerals import is_number
from invsim.files.sheets import Cell
from invsim.planning.reading.flags import has_no_quantity
from invsim.planning.reading.headings import could_be_item, plain, role
from invsim.planning.reading.table import Table, each, some

_YEAR = ("year", "yr", "jahr", "fiscal year")


class Columns:
    """A column in `taken` has its use, and is not offered for another."""

    def __init__(self, table: Table, taken: Iterable[int | None]) -> None:
        self.table, self.taken = table, set(taken)
        self.roles = [role(name) for name in table.names]
        self.sample = table.cells[:: max(1, len(table.cells) // 200)]
        self.present = ~each(self.sample, has_no_quantity)
        self.numeric = 2 * each(self.sample, is_number).sum(axis=0) >= self.present.sum(axis=0)

    def free(self, *roles: str) -> list[int]:
        """Columns that are not taken: all, or those with these roles, in the roles' order."""
        columns = [column for column in range(len(self.roles)) if column not in self.taken]
        return [x for one in roles for x in columns if self.roles[x] == one] if roles else columns

    def _mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        cells = self.sample[self.present[:, column], column]
        return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0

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
            return (days or [x for x in found if x not in self.years()] or found)[0]
        if numbered_header or columns[:1] != [0] or self.roles[0] not in ("", "other"):
            return None
        return 0 if len(self.roles) > 1 and self.numeric.all() and self._counts_up() else None

    def _counts_up(self) -> bool:
        """Whether the first column goes in even steps, as period numbers and serial dates do."""
        stamps = [next(iter(x.values())) for x in map(readings, self.table.cells[:, 0]) if x]
        steps = np.abs(np.diff([stamp.value for stamp in stamps]))
        if len(steps) < max(2, len(self.table.cells) - 3) or len(set(stamps)) < len(stamps):
            return False
        return bool(steps.max() <= 1.15 * (1 if stamps[0].kind == "index" else steps.min()))

    def item(self, once: bool) -> int | None:
        """The column of item names in long form. `once` says that no date is repeated."""
        table, several = self.table, len(self.quantities()) > 1
        for column in self.free("item", "label")[:1]:
            only = self.roles[column] == "item" and self.roles.count("item") == 1
            serial = self.roles[column] == "label" and len(set(table.texts(column))) == len(
                table.rows
            )
            if not ((once or serial) and self.numeric[column]) or (only and not several):
                return column
        full = self.present.mean(axis=0) > 0.9
        texts = [x for x in self.free("", "other") if full[x] and not self.numeric[x]]
        if once:
            texts = [x for x in texts if not (several or self.roles[x] or self._weekdays(x))]
        if len(texts) > 1:
            names = some(table.names[x] for x in texts)
            raise table.error(f"which column names the items? Give --item: {names}.", "item")
        return texts[0] if texts else None

    def _weekdays(self, column: int) -> bool:
        return {"mon", "tue"} <= {str(cell)[:3].lower() for cell in self.sample[:, column]}

    def row_name(self, periods: list[int]) -> int | None:
        """The column of item names where each row is an item."""
        start = periods[0] if periods else len(self.roles)
        found = [
            x
            for x in self.free()
            if not self.numeric[x] or (x < start and self.roles[x] not in ("other", "total"))
        ]
        found = [x for x in found if x < start] or sorted(set(found) - set(periods))
        counter = len(found) > 1 and not self.table.names[found[0]] and self.numeric[found[0]]
        return next(iter(self.free("item", "label") + found[bool(counter) :]), None)

    def quantities(self) -> list[int]:
        return [x for x in self.free("demand", "") if self.numeric[x] and self.table.names[x]]

    def demand(self) -> int:
        """The column of quantities in long form."""
        names, found = self.table.names, self.quantities()
        named = [x for x in found if self.roles[x] == "demand"]
        units = [x for x in named if {"qty", "quantity", "units"} & {*plain(names[x]).split()}]
        money = all(plain(names[x]) in ("sales", "value", "amount") for x in {*named} - {*units})
        found = (units if money else []) or named or found
        if len(found) != 1:
            choices = some(names[x] for x in found or self.free()) or "there is none left"
            message = f"which column is the demand? Give --demand: {choices}."
            raise self.table.error(message, "demand")
        return found[0]

    def series(self) -> list[int]:
        """The columns of quantities where each is an item."""
        names = self.table.names
        found = [x for x in self.free() if self.numeric[x] and (x or names[x] or len(names) == 1)]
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
        if bare and len(items) > 1 and self.table.options.layout is None:
            raise self.table.error(
                "which column is the demand? Give --demand with one of "
                f"{some(names[x] for x in items)}, or --layout columns if each is an item.",
                "demand",
            )
        return found
