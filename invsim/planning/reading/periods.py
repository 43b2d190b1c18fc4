"""Turn dates into a calendar of consecutive periods."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from invsim.core import limits
from invsim.core.arrays import Ints
from invsim.files.dates import CALENDAR, Stamp, year_without_week_53
from invsim.files.sheets import Cells
from invsim.planning.reading.table import InputTable

SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_EPOCH = date(1970, 1, 1).toordinal()


def period_of(days: Ints, period: str) -> Ints:
    """The running number of the period that each day is in. Weeks start on Monday."""
    if period in _MONTHS:
        months = (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")
        return months.astype(np.int64) // _MONTHS[period]
    return (days - 1) // 7 if period == "week" else days


def middle_day(numbers: Ints, period: str) -> Ints:
    """A day that decides which longer period each period belongs to."""
    if period in _MONTHS:
        months = (numbers * _MONTHS[period]).astype("datetime64[M]")
        return months.astype("datetime64[D]").astype(np.int64) + _EPOCH + 14
    return numbers * 7 + 4 if period == "week" else numbers


def labels(numbers: Ints, period: str | None) -> list[str]:
    if period is None:
        return [str(number) for number in numbers]
    spell: dict[str, Callable[[date], str]] = {
        "day": date.isoformat,
        "week": lambda day: "{}-W{:02}".format(*day.isocalendar()),
        "month": lambda day: day.isoformat()[:7],
        "quarter": lambda day: f"{day.year}Q{(day.month + 2) // 3}",
        "year": lambda day: str(day.year),
    }
    return [spell[period](date.fromordinal(day)) for day in middle_day(numbers, period).tolist()]


@dataclass(frozen=True)
class Timeline:
    """The period of each date in a file.

    Attributes:
        numbers: Consecutive periods have consecutive numbers.
        period: None if the periods are only numbered, and so have no place in the calendar.
        named: The period that the file names, as 2024-W05 does, or a column called month.
        timed: Whether the dates have times, and all differ.
        yearless: Whether they are months with no year.
        days: The ordinal of each date, if the file gives days.
    """

    numbers: Ints
    period: str | None
    named: str | None = None
    timed: bool = False
    yearless: bool = False
    days: Ints | None = None

    def chronological_order(self) -> Ints:
        """Return the dates' places, oldest first. Within a period, the file's order holds."""
        numbers = self.numbers.ravel()
        direction = -1 if (np.diff(numbers) < 0).sum() > (np.diff(numbers) > 0).sum() else 1
        return np.lexsort((direction * np.arange(len(numbers)), numbers))

    @property
    def distinct(self) -> bool:
        return self.timed or len(np.unique(self.numbers)) == self.numbers.size


def _spacing(days: Ints, kind: str) -> str:
    """The period that distinct, sorted dates stand for."""
    if len(days) < 2 or kind not in ("day", "month"):
        return kind
    steps, months = np.diff(days), period_of(days, "month")
    month_ends = (period_of(days + 4, "month") > months).all()
    same_day = len({date.fromordinal(day).day for day in days.tolist()}) == 1
    jumps = np.diff(months)
    about_monthly = len(days) > 3 and steps.min() >= 25 and steps.max() <= 35
    if jumps.all() and (same_day or month_ends or about_monthly):
        for period in ("year", "quarter") if kind == "day" else ("quarter",):
            size = _MONTHS[period]
            if len(jumps) > 1 and not (jumps % size).any() and np.median(jumps) == size:
                return period
        return "month"
    weekly = np.diff(period_of(days, "week")).all() and np.median(steps) == 7
    return "week" if weekly or not (steps % 7).any() else "day"


def timeline(
    table: InputTable,
    cells: Cells,
    place: Callable[[int], tuple[int, int]],
    unit: str | None = None,
) -> Timeline:
    """Return the period of each date in `cells`, or refuse one that fits no calendar.

    `place` gives a cell's row and column, for messages. `unit` is what plain numbers count.
    """
    stamps = table.stamps(cells, place)
    codes, distinct = pd.factorize(stamps)
    if (codes < 0).any():
        message = "is not a date or a period. Correct it, or give --date, --date-order or --layout."
        if year := year_without_week_53(cells[codes.argmin()]):
            message = (
                f"is week 53, but {year} has 52 ISO weeks. If your calendar has 53, give each "
                "week's first day as its date. If it is a part of a week, add it to its neighbour."
            )
        raise table.error(message, "date", place(int(codes.argmin())))
    kinds = Counter(stamp.kind for stamp in distinct)
    kind = kinds.most_common(1)[0][0]
    if set(kinds) == {"index", "year"}:  # A count of periods has passed 1900.
        kind = "index"
        distinct = [
            Stamp(kind, date.fromordinal(x.value).year) if x.kind == "year" else x for x in distinct
        ]
    elif set(kinds) == {"day", "month"}:  # A spreadsheet has made some months into dates.
        kind = "month"
    elif len(kinds) > 1:
        odd = next(place for place, stamp in enumerate(stamps) if stamp.kind != kind)
        raise table.error(f"is not a {kind}, as the other dates are.", "date", place(odd))
    values = np.array([stamp.value for stamp in distinct], np.int64)[codes]
    if kind == "month name":
        table.say("The months have no year, and are taken in order.")
        return Timeline(
            months_in_order(values, np.zeros_like(values)), None, "month", yearless=True
        )
    if kind == "index":
        steps = np.diff(values)
        new_year = (values[1:] == 1) & np.isin(values[:-1], (12, 13, 52, 53))
        if len(distinct) == len(values) and ((steps == 1) | new_year).all():
            values = values[0] + np.arange(len(values))
        return Timeline(values, None, unit)
    years = {date.fromordinal(stamp.value).year for stamp in distinct}
    if kind == "month" and years >= set(range(2001, 2029)) and "20" not in str(cells[0]):
        raise table.error("seems to be a day with no year. Add the year.", "date", place(0))
    days = np.unique(values)
    steps = np.diff(days)
    if len(steps) and steps.max() > max(limits.HISTORY_GAP_DAYS, steps.sum() / 2):
        cut = days[steps.argmax()]
        stray = values > cut if (values > cut).mean() <= 0.5 else values <= cut
        message = "is over ten years from the other dates. Correct it, or delete it."
        raise table.error(message, "date", place(int(stray.argmax())))
    period = _spacing(days, kind) if len(kinds) == 1 else kind
    wanted = table.options.period
    if kind == "day" and wanted and table.options.layout == "transactions":
        period = "day" if CALENDAR.index(wanted) < CALENDAR.index(period) else period
    timed = ":" in str(cells[0]) + str(cells[-1]) and len(pd.unique(cells)) == len(cells)
    exact_days = values if kind == "day" else None
    return Timeline(period_of(values, period), period, kind, timed, days=exact_days)


def months_in_order(months: Ints, items: Ints) -> Ints:
    """Number months with no year, each as the first that fits after its item's last one."""
    steps = pd.Series(months).groupby(items).diff().fillna(pd.Series(months - months[0])) % 12
    return months[0] + steps.groupby(items).cumsum().to_numpy(np.int64)


def regroup(table: InputTable, numbers: Ints, period: str | None) -> Ints:
    """Return the period asked for into which each of the file's periods falls."""
    wanted = table.options.period
    if period is None or wanted is None or wanted == period:
        return numbers
    if CALENDAR.index(wanted) < CALENDAR.index(period):
        raise table.error(
            f"its dates are {period}s, which cannot be split into {wanted}s.", "period"
        )
    if period == "week":
        table.say(f"A week counts in the {wanted} of its Thursday.")
    return period_of(middle_day(numbers, period), wanted)
