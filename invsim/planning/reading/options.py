"""What a user can say about a file, in place of each guess."""

from collections.abc import Sequence
from dataclasses import dataclass

from invsim.core.errors import InputError, suggest

CHOICES = {
    "layout": ("rows", "columns", "long", "transactions"),
    "period": ("day", "week", "month", "quarter", "year"),
    "decimal": (".", ","),
    "date_order": ("day-first", "month-first", "year-first"),
    "negatives": ("refuse", "zero", "net", "flip"),
    "gaps": ("missing", "zero"),
}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for reading a file. None leaves the choice to the reader.

    Attributes:
        layout: "rows" or "columns" (one for each item), "long" or "transactions".
        item: The column of item names, or the columns that together name an item.
        date: The column of dates or period numbers.
        demand: The column of quantities, or the one series to take from a column for each item.
        period: "day", "week", "month", "quarter" or "year". Shorter periods are added up.
        sheet: A workbook's sheet, by name or by number from 1.
        header_row: The row of column names, from 1; 0 if there is none.
        separator: The character between cells, or "tab".
        decimal: "." or ",".
        encoding: Such as "utf-8" or "cp1250".
        date_order: "day-first", "month-first" or "year-first", for dates such as 01/02/03.
        negatives: "refuse" (the default), "zero", "net" against earlier demand, or "flip" where
            demand is written as negative and a receipt, which is left out, as positive.
        gaps: A blank inside a history is "missing" (the default), or every blank is "zero".
    """

    layout: str | None = None
    item: str | Sequence[str] | None = None
    date: str | None = None
    demand: str | None = None
    period: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    negatives: str | None = None
    gaps: str | None = None

    @property
    def item_columns(self) -> list[str]:
        if self.item is None:
            return []
        several = isinstance(self.item, Sequence) and not isinstance(self.item, str)
        return [str(name) for name in self.item] if several else [str(self.item)]

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise InputError(f"{name}: {value!r} is not known. {suggest(value, choices)}", name)
        row = self.header_row
        if row is not None and (not isinstance(row, int) or row < 0):
            raise InputError(f"header_row: {row!r} is not a row number.", "header_row")
