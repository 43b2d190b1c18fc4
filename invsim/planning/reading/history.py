"""Demand histories, as the planner takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from invsim.core.arrays import Floats


@dataclass(frozen=True)
class History:
    """Every item's demand on one calendar of consecutive periods, oldest first.

    Attributes:
        items: The names, in the file's order. They may repeat.
        demand: A row for each item. It is never negative, and NaN where there is no record: before
            the item starts, after it ends, or in a gap.
        periods: A label for each column.
        period: "day", "week", "month", "quarter" or "year"; None if the file does not say.
        season: Periods in a cycle, such as 12 for months; None if the calendar is not known.
        columns: The per-item numbers that were asked for, by the name asked; NaN where blank.
        notes: For each item, what was done to its data, or "".
        reading: How the file was read, a sentence for each decision.
    """

    items: Sequence[str]
    demand: Floats
    periods: Sequence[str]
    period: str | None = None
    season: int | None = None
    columns: Mapping[str, Floats] = field(default_factory=dict)
    notes: Sequence[str] = ()
    reading: Sequence[str] = ()
