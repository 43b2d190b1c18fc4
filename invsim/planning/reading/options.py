"""The options by which a user overrides each guess about a file."""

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
    "repeats": ("keep", "drop", "add"),
}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for reading a file, as docs/reading-files.md gives them. None is a guess."""

    layout: str | None = None
    item: str | Sequence[str] | None = None
    date: str | None = None
    demand: str | None = None
    period: str | None = None
    sheet: str | Sequence[str] | None = None
    header_row: int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    negatives: str | None = None
    gaps: str | None = None
    repeats: str | None = None
    count_rows: bool = False
    where: str | Sequence[str] | None = None
    ignore: str | Sequence[str] | None = None
    items_sheet: str | None = None
    add_up: str | Sequence[str] | None = None
    count_once: str | Sequence[str] | None = None

    def repeated(self, name: str) -> list[str]:
        """Return the values of an option that may be given several times."""
        given = getattr(self, name)
        if given is None:
            return []
        several = isinstance(given, Sequence) and not isinstance(given, str)
        return [str(value) for value in given] if several else [str(given)]

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise InputError(f"{name}: {value!r} is not known. {suggest(value, choices)}", name)
        row = self.header_row
        if row is not None and (not isinstance(row, int) or row < 0):
            raise InputError(f"header_row: {row!r} is not a row number.", "header_row")
