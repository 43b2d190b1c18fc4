"""Each item's level and order, with what a replay achieved beside their promise."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invsim.core import notebook
from invsim.core.arrays import Bools, Floats
from invsim.core.errors import InputError
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.past import KINDS
from invsim.planning.forecasting.seasons import likely_season
from invsim.planning.notes import (
    NOT_WORTH_STOCKING,
    not_worth_stocking,
    periods_since_record,
    reasons_for_no_level,
    warnings,
)
from invsim.planning.ordering.findings import summarise
from invsim.planning.ordering.outlook import Outlooks, look_ahead
from invsim.planning.ordering.replay import Replay, quotient, replay
from invsim.planning.ordering.request import Request, terms_of
from invsim.planning.ordering.rules import todays_levels
from invsim.planning.ordering.terms import Terms
from invsim.planning.ordering.trade_off import trade_off
from invsim.planning.ordering.workload import check_workload
from invsim.planning.reading.history import History
from invsim.planning.shipments.lead_times import DAYS

LONGEST_PAST = 1100  # periods, which is three years of days. Older ones are not used.
_NOTEBOOK_ROWS = 20
_LEAST_UNIT, _MOST_UNITS = 1e-9, 1e15  # These keep a count of units within an integer.
_USUAL_REPLAY, _LONGEST_EXTRA_REPLAY, _REPLAYED_CELLS = 12, 104, 2000


@dataclass(frozen=True, repr=False)
class Plan:
    """Stock levels and orders, and how far to trust them.

    Attributes:
        levels: A row for each item, in the file's order: the contents of plan.csv.
        summary: The promise and the replay's result, for each kind of item and for all.
        findings: In words, whether the replay kept the promise.
        reading: How the history was read.
        written: The files written, if any.
        notes: What there is to say about those files.
    """

    levels: pd.DataFrame
    summary: pd.DataFrame
    findings: list[str]
    reading: list[str]
    _history: History = field(compare=False)
    _request: Request = field(compare=False)
    _terms: Terms = field(compare=False)
    _replay: Replay = field(compare=False)
    _trade_off: Callable[[], pd.DataFrame] = field(compare=False)
    written: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n".join([repr(self.levels), "", *self.findings])

    def _repr_html_(self) -> str:
        frames = [frame for frame in (self.levels, self.summary) if len(frame)]
        style = {"index": False, "na_rep": "", "border": 0, "float_format": "{:.6g}".format}
        tables = (frame.to_html(max_rows=_NOTEBOOK_ROWS, **style) for frame in frames)
        size = [f"levels has all {len(self.levels):,} items."] * (len(self.levels) > _NOTEBOOK_ROWS)
        return notebook.display(tables, [*size, *self.findings, *self.notes])


def make_plan(history: History, request: Request, replays: bool = True) -> Plan:
    history = _on_own_clocks(history)
    terms, said = terms_of(history, request)
    demand, reading = history.demand, [*history.reading, *said]
    if history.out_of_stock is not None:  # Those periods' sales were not their whole demand.
        demand = np.where(history.out_of_stock, np.nan, demand)
    if demand.shape[1] > LONGEST_PAST:
        demand = demand[:, -LONGEST_PAST:]
        reading.append(f"Only the last {LONGEST_PAST:,} periods are used.")
    count, units = demand.shape[1], _units(demand, terms)
    if request.method == "inar" and (units != 1).any():
        item = history.items[int(np.argmax(units != 1))]
        raise InputError(
            f"method: inar needs whole numbers, which item {item!r} lacks. Use ar1.", "method"
        )
    season = _season(history, request, demand, reading)
    held_out = _held_out(history, season, count) if replays else 0
    # Start early enough for the first held-out period to be served by an order.
    first = (
        max(count - held_out - int(terms.horizons.max()) + 1, count // 3, 1) if held_out else count
    )

    counts, counted = np.ascontiguousarray(demand / units[:, None]), terms.counted_in(units)
    check_workload(counts, counted, count - first)
    cleaner = Cleaner(counts)
    outlooks = look_ahead(cleaner, count, first, request.method, season, counted)
    tested = replay(counts, outlooks.past, counted, held_out, units)

    unplanned = reasons_for_no_level(history, demand, terms)
    planned = ~np.isin(np.arange(len(demand)), list(unplanned))
    levels = _table(history, terms, outlooks, tested, planned, units)
    notes = warnings(history, demand, terms, cleaner, tested) | {
        k: [v] for k, v in unplanned.items()
    }
    for row in not_worth_stocking(terms, levels["forecast"].to_numpy(float)):
        notes.setdefault(row, []).append(NOT_WORTH_STOCKING)
    levels["note"] = [
        " ".join(filter(None, (*notes.get(item, ()), *history.notes[item : item + 1])))
        for item in range(len(demand))
    ]
    # An item's kind today reflects the held-out demand, so the replay goes by its kind before that.
    kinds = outlooks.past.expected.kind[:, count - held_out - first]
    summary, findings = summarise(tested, kinds, terms)
    curve = cache(partial(trade_off, counts, outlooks.past, counted, held_out, units))
    return Plan(levels, summary, findings, reading, history, request, terms, tested, curve)


def _held_out(history: History, season: int | None, count: int) -> int:
    """A year, or more for a few items, but at most a third of the history."""
    year = round(DAYS["year"] / DAYS[history.period]) if history.period else season or 0
    extra = min(_LONGEST_EXTRA_REPLAY, _REPLAYED_CELLS // len(history.items))
    return min(count // 3, max(year, _USUAL_REPLAY, extra))


def _table(
    history: History,
    terms: Terms,
    outlooks: Outlooks,
    tested: Replay,
    planned: Bools,
    units: Floats,
) -> pd.DataFrame:
    today, orders = todays_levels(outlooks.today, terms.counted_in(units))
    expected = outlooks.today.expected
    rate, kinds = expected.rate[:, 0] * units, expected.kind[:, 0]
    level, has_forecast = np.where(planned, today.level * units, np.nan), kinds > 0
    columns: dict[str, Any] = {}
    if terms.on_hand is not None:
        columns["order"] = np.where(planned, np.round(orders * units, 9), np.nan)
        if terms.prices is not None:
            columns["order_value"] = columns["order"] * terms.prices
        columns["on_hand"] = terms.on_hand
        columns["on_order"] = 0.0 if terms.on_order is None else terms.on_order.sum(axis=1)
    columns["order_up_to"] = level
    # Under lost sales a service target raises any need to the minimum order, so there is no wait
    # for it. Costs decide order by order, so they have no reorder point.
    if terms.minimum_orders is not None and not (terms.projects_stock and terms.goal == "costs"):
        wait = units if terms.projects_stock else np.maximum(terms.minimum_orders, units)
        columns["reorder_point"] = level - wait
    columns["lead_time"] = terms.random.mean if terms.random else terms.lead_times
    if (terms.review_periods > 1).any():
        columns["review_period"] = terms.review_periods
    columns |= {
        "forecast": rate,
        "forecast_sd": np.sqrt(expected.variance[:, 0]) * units,
        "kind": pd.Series(np.array(KINDS)[kinds]).where(~np.isnan(rate)),
        "method": pd.Series(outlooks.methods).where(has_forecast),
        "promised_availability": np.where(planned & has_forecast, today.availability, np.nan),
        "promised_fill_rate": np.where(planned & has_forecast, today.fill_rate, np.nan),
        **tested.by_item,
    }
    if terms.holding_costs is not None and terms.shortage_costs is not None:
        short = columns["replay_lost" if terms.lost_sales else "replay_backlog"]
        columns["replay_cost"] = (
            terms.holding_costs * columns["replay_stock"] + terms.shortage_costs * short
        )
    ours = {"item", "note", *columns}
    keys = {
        f"{name}_key" if name in ours else name: list(text) for name, text in history.keys.items()
    }
    return pd.DataFrame({"item": list(history.items), **keys, **columns})


def _on_own_clocks(history: History) -> History:
    """Undated series that mostly stop at different numbers share no calendar, and have not
    ended."""
    silent = periods_since_record(~np.isnan(history.demand))
    if (
        history.period
        or history.out_of_stock is not None
        or 2 * np.count_nonzero(silent) < len(silent)
    ):
        return history
    said = "The series have no dates and differ in length: each is planned from its own end."
    return replace(
        history,
        demand=np.array([np.roll(row, k) for row, k in zip(history.demand, silent, strict=True)]),
        periods=[str(k + 1 - len(history.periods)) for k in range(len(history.periods))],
        season=1,
        reading=[*history.reading, said],
    )


def in_whole_numbers(demand: Floats) -> Bools:
    """For each item, whether every record is a whole number."""
    return np.all(np.nan_to_num(demand) % 1 == 0, axis=1)


def _units(demand: Floats, terms: Terms) -> Floats:
    """1 for an item counted in whole numbers, and else a power of ten well below its demands."""
    whole = in_whole_numbers(demand)
    size = np.nan_to_num(quotient(np.nansum(demand, axis=1), (demand > 0).sum(axis=1)), nan=1.0)
    largest = np.maximum(terms.sizes("minimum_orders"), terms.sizes("packs"))
    unit = np.maximum(size / 50, np.maximum(largest / _MOST_UNITS, _LEAST_UNIT))
    return np.where(whole, 1.0, np.minimum(10 ** np.floor(np.log10(unit)), 0.1))


def _season(history: History, request: Request, demand: Floats, reading: list[str]) -> int | None:
    season = request.season or history.season
    if season is None and history.period is None and request.method in ("auto", "smoothing"):
        season = likely_season(demand[:: 1 + len(demand) // 2000])
        if season:
            reading.append(
                f"The periods have no dates. A season of {season} fits best, so it is tried."
            )
    return season if season and 1 < season <= demand.shape[1] else None
