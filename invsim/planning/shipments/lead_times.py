"""A lead-time distribution from the dates on which shipments were ordered and received."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core import limits, notebook
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.text import abridge, count
from invsim.files.csv_text import stored_frame
from invsim.files.numerals import DASHES, is_missing
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.selection import select
from invsim.planning.reading.table import InputTable, map_cells

DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}


@dataclass(frozen=True, repr=False, eq=False)
class LeadTimes:
    """The lead times of a set of shipments.

    Attributes:
        probabilities: The share of shipments at each lead time, in whole periods with the review
            period included. The models take it as `lead_time`.
        period: The length of a period.
        shipments: How many have arrived in full.
        overtaken: How many arrived on a later day than one that was ordered on a later day.
        skipped_rows: The `row` and `reason` of each row that could not be used.
        mean_days: The mean time from order to receipt, not rounded.
        reading: How the file was read, a sentence for each decision.
        open_orders: How many have not, and count as taking longer than they have so far.
    """

    probabilities: dict[int, float]
    period: str
    shipments: int
    overtaken: int
    skipped_rows: pd.DataFrame
    mean_days: float
    reading: Sequence[str]
    open_orders: int = 0

    @property
    def skipped(self) -> int:
        """How many rows could not be used."""
        return len(self.skipped_rows)

    @property
    def distribution(self) -> pd.DataFrame:
        """`lead_time` and `probability`, for each lead time that occurred."""
        return pd.DataFrame(self.probabilities.items(), columns=["lead_time", "probability"])

    def __repr__(self) -> str:
        mean = sum(periods * share for periods, share in self.probabilities.items())
        return (
            f"{count(self.shipments, 'shipment')}, of which {self.overtaken:,} overtaken "
            f"({self.overtaken / self.shipments:.0%}); {self.open_orders:,} still open; "
            f"{count(self.skipped, 'row')} skipped.\n"
            f"From order to receipt: {self.mean_days:.1f} days on average.\n"
            f"Lead time in {self.period}s, review period included: {min(self.probabilities)} to "
            f"{max(self.probabilities)}, mean {mean:.2f}."
        )

    def _repr_html_(self) -> str:
        table = self.distribution.to_html(index=False, border=0, max_rows=60)
        return notebook.display([table], repr(self).splitlines())


def count_overtaken(ordered: Ints, received: Ints) -> int:
    """Count the shipments that arrived strictly after one that was ordered strictly later."""
    order = np.argsort(ordered)
    ordered, received = ordered[order], received[order]
    earliest = np.append(np.minimum.accumulate(received[::-1])[::-1], received.max())
    return int((earliest[np.searchsorted(ordered, ordered, side="right")] < received).sum())


def _days(table: InputTable, column: int) -> Floats:
    """Return each row's day, or NaN."""
    start = len(table.reading)
    stamps = table.stamps(table.cells[:, column], lambda row: (row, column), regular=False)
    table.reading[start:] = [f"{table.names[column]}: {line}" for line in table.reading[start:]]
    return np.array([x.value if x and x.kind == "day" else np.nan for x in stamps], float)


def _reasons(table: InputTable, columns: Sequence[int], days: Sequence[Floats]) -> pd.Series:
    """Return why each row cannot be used, or "" if it can."""
    reasons = np.full(len(table.rows), "", object)
    ordered, received = days
    days_taken = received - ordered
    reasons[days_taken < 0] = "received before it was ordered"
    reasons[days_taken > limits.SHIPMENT_DAYS] = "received over ten years after it was ordered"
    for column, day in zip(columns[::-1], days[::-1], strict=True):
        name, cells = table.names[column], table.cells[np.isnan(day), column]
        reasons[np.isnan(day)] = [
            f"{name} is blank" if is_missing(cell) else f"{name} is not a date: {abridge(cell)}"
            for cell in cells
        ]
    is_open = map_cells(table.cells[:, columns[1]], lambda x: is_missing(x) or x in DASHES)
    reasons[is_open & ~np.isnan(ordered)] = ""
    return pd.Series(reasons, dtype=object)


def measure_lead_times(
    source: Path | pd.DataFrame,
    ordered: str,
    received: str,
    options: ReadOptions,
    id: str | None = None,
) -> LeadTimes:
    """Measure each shipment's time in periods, rounded up, plus 1 for the review period.

    A month is 365.25/12 days, and times of day are ignored. An order with no receipt has taken
    longer than the time to the file's last date.
    """
    table, period = InputTable(source, options), options.period or "week"
    columns = [table.column(ordered, "ordered"), table.column(received, "received")]
    if columns[0] == columns[1]:
        raise table.error("--ordered and --received name the same column.", "received")
    days = [_days(table, column) for column in columns]
    rows = pd.DataFrame({"ordered": days[0], "received": days[1]})
    rows = rows.assign(row=table.rows, reason=_reasons(table, columns, days))
    today = rows.loc[rows["reason"] == "", ["ordered", "received"]].max(axis=None)
    select(table, None)
    rows = rows[rows["row"].isin(table.rows)].reset_index(drop=True)
    skipped, rows = rows.loc[rows["reason"] != "", ["row", "reason"]], rows[rows["reason"] == ""]
    rows = rows.assign(open=rows["received"].isna(), received=rows["received"].fillna(today))
    if id is not None:
        rows = _merge(table, rows, table.column(id, "id"))
    waits, done = rows["received"] - rows["ordered"], rows[~rows["open"]]
    if done.empty:
        first = "".join(f" In row {row}, {why}." for row, why in skipped[:1].to_numpy())
        raise table.error(f"no shipment has a usable pair of dates.{first}")
    shares = _shares_by_days(table, waits[done.index], waits[rows["open"]])
    periods = np.ceil(shares.index.to_numpy() / DAYS[period]).astype(np.int64) + 1
    if periods.max() > limits.LEAD_TIME:
        raise table.error(
            f"makes a lead time of {periods.max():,} {period}s, and the limit is "
            f"{limits.LEAD_TIME:,}. Correct it, or give a longer --period.",
            "period",
            (waits[done.index].idxmax(), columns[1]),
        )
    table.say(
        f"A lead time is the days from order to receipt, rounded up to whole {period}s, plus 1 "
        "for the review period."
    )
    return LeadTimes(
        probabilities={int(x): float(share) for x, share in shares.groupby(periods).sum().items()},
        period=period,
        shipments=len(done),
        overtaken=count_overtaken(*(done[x].to_numpy(np.int64) for x in ("ordered", "received"))),
        skipped_rows=skipped.reset_index(drop=True),
        mean_days=float(shares.index.to_numpy() @ shares),
        reading=tuple(table.reading),
        open_orders=len(rows) - len(done),
    )


def _shares_by_days(table: InputTable, taken: pd.Series, so_far: pd.Series) -> pd.Series:
    """Return Kaplan and Meier's estimate, with what it leaves over at the longest time taken."""
    if so_far.empty:
        return taken.value_counts(normalize=True).sort_index()
    from scipy.stats import CensoredData, ecdf  # This takes half a second.

    days = np.unique(taken)
    cdf = ecdf(CensoredData(taken, right=so_far)).cdf.evaluate(days[:-1])
    if overdue := int((so_far > days[-1]).sum()):
        table.say(
            f"Open for longer than the {days[-1]:g} days of the slowest delivery: "
            f"{count(overdue, 'order')}, counted as that slow. Lead times may be longer still."
        )
    return pd.Series(np.diff(cdf, prepend=0, append=1), days)


def _merge(table: InputTable, rows: pd.DataFrame, column: int) -> pd.DataFrame:
    """Return one row for each id, labelled with its first. A row with no id stands alone."""
    names = table.texts(column)[rows.index]
    keys = np.where(map_cells(names, is_missing), -1 - rows.index, pd.factorize(names)[0])
    groups = rows.assign(row=rows.index).groupby(keys)
    merged = groups.agg({"ordered": "min", "received": "max", "open": "any", "row": "min"})
    table.say(f"By --id, {count(len(rows), 'row')} make {count(len(merged), 'shipment')}.")
    if mixed := int((groups[["ordered", "received"]].nunique() > 1).any(axis=1).sum()):
        table.say(
            f"The rows of {count(mixed, 'shipment')} differ in their dates: each runs from its "
            "first order to its last receipt."
        )
    return merged.set_index("row")


def read_lead_times(path: Path) -> dict[int, float]:
    """The distribution in a lead_times.csv, or in the folder that holds one."""
    table = InputTable(path / "lead_times.csv" if path.is_dir() else path, ReadOptions())
    lead_time_column = table.column("lead_time", "lead_time")
    probability_column = table.column("probability", "lead_time")
    periods, shares = table.numbers([lead_time_column, probability_column]).T
    whole = (periods >= 1) & (periods <= limits.LEAD_TIME) & (periods == np.round(periods))
    not_whole = f"is not a whole number from 1 to {limits.LEAD_TIME:,}, review period included."
    for column, right, message in (
        (lead_time_column, whole, not_whole),
        (lead_time_column, ~pd.Series(periods).duplicated().to_numpy(), "is listed twice."),
        (probability_column, (shares >= 0) & (shares <= 1), "is not a probability."),
    ):
        if not right.all():
            raise table.error(message, "lead_time", (int(right.argmin()), column))
    if abs(shares.sum() - 1) > 0.01:  # The slack is there because a spreadsheet may round them.
        message = f"{table.source}: its probabilities add up to {shares.sum():.6g}, not 1."
        raise InputError(message, "lead_time")
    pairs = sorted(zip(periods.tolist(), (shares / shares.sum()).tolist(), strict=True))
    return {int(lead_time): share for lead_time, share in pairs if share}


def period_of_lead_times(path: Path) -> str | None:
    """The period that lead times count in, if their summary.csv is still there."""
    summary = (path if path.is_dir() else path.parent) / "summary.csv"
    try:
        return str(stored_frame(summary).at[0, "period"])
    except (InputError, KeyError):
        return None
