"""Demand histories, as the planner takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from invsim.core.arrays import Bools, Floats


@dataclass(frozen=True)
class History:
    """Every item's demand on one calendar of consecutive periods, oldest first.

    Attributes:
        items: The names, in the file's order. They may repeat. A key of several columns is joined
            with " / ".
        demand: A row for each item. It is never negative, and NaN where there is no record: before
            the item starts, after it ends, or in a gap.
        periods: A label for each column.
        period: "day", "week", "month", "quarter" or "year"; None if the file does not say.
        season: Periods in a cycle, such as 12 for months; None if the calendar is not known.
        columns: The per-item numbers that were asked for, by the name asked; NaN where blank.
        sources: The file or files that have each of those columns, for a message.
        notes: For each item, what was done to its data, or "".
        reading: How the file was read, a sentence for each decision.
        keys: Each key column's text by its heading, if the key has several columns; else empty.
        descriptions: Each item's text in the columns that describe it, by heading.
        out_of_stock: True where a period of `demand` is marked out of stock, so that its sales may
            be less than its demand. None if there are no marks to go by.
    """

    items: Sequence[str]
    demand: Floats
    periods: Sequence[str]
    period: str | None = None
    season: int | None = None
    columns: Mapping[str, Floats] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    reading: Sequence[str] = ()
    keys: Mapping[str, Sequence[str]] = field(default_factory=dict)
    descriptions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    out_of_stock: Bools | None = None
