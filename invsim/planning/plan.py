"""Each item's level and order, with what a backtest achieved beside their promise."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invsim.core import notebook
from invsim.core.arrays import Bools, Floats, quotient
from invsim.core.errors import InputError
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.demand_classes import KINDS
from invsim.planning.forecasting.seasons import likely_season
from invsim.planning.notes import (
    item_warnings,
    not_worth_stocking,
    periods_since_record,
    reasons_for_no_level,
    resting_on_few_sales,
    shut_periods,
)
from invsim.planning.ordering.backtest import Backtest, run_backtest
from invsim.planning.ordering.findings import summarise
from invsim.planning.ordering.lead_time_demand import PastAndToday, forecast_lead_time_demand
from invsim.planning.ordering.request import Request, terms_of
from invsim.planning.ordering.rules import todays_levels
from invsim.planning.ordering.terms import Terms
from invsim.planning.ordering.trade_off import trade_off
from invsim.planning.ordering.workload import check_workload
from invsim.planning.reading.history import History
from invsim.planning.shipments.lead_times import DAYS

LONGEST_PAST = 1100  # Only so many periods are used, which is three years of days.
_NOTEBOOK_ROWS = 20
# What is shown depends on whether a plan has these, so no column of the user's may pass for one.
_OWN_COLUMNS = ("note", "order", "order_packs", "order_value", "reorder_point")
_LEAST_UNIT, _MOST_UNITS = 1e-9, 1e15  # These keep a count of units within an integer.
_USUAL_BACKTEST, _LONGEST_EXTRA_BACKTEST, _BACKTEST_CELLS = 12, 104, 2000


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
    _backtest: Backtest = field(compare=False)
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


def make_plan(history: History, request: Request, backtests: bool = True) -> Plan:
    """Forecast every item, set its level and order, and backtest them if asked to."""
    history = _aligned_at_ends(history)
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
    held_out = _held_out(history, season, count) if backtests else 0
    # Start early enough for the first held-out period to be served by an order.
    first = (
        max(count - held_out - int(terms.horizons.max()) + 1, count // 3, 1) if held_out else count
    )

    counts, counted = np.ascontiguousarray(demand / units[:, None]), terms.counted_in(units)
    check_workload(counts, counted, count - first)
    cleaner = Cleaner(counts)
    forecasts = forecast_lead_time_demand(cleaner, count, first, request.method, season, counted)
    backtest = run_backtest(counts, forecasts.past, counted, held_out, units)

    unplanned = reasons_for_no_level(history, demand, terms)
    planned = ~np.isin(np.arange(len(demand)), list(unplanned))
    levels = _plan_table(history, request, terms, forecasts, backtest, planned, units)
    shut = shut_periods(history, demand, reading)
    notes = item_warnings(history, demand, shut, terms, cleaner, backtest)
    notes |= {item: [reason] for item, reason in unplanned.items()}
    costly = not_worth_stocking(terms, levels["forecast"].to_numpy(float))
    for row, note in (*resting_on_few_sales(history, levels).items(), *costly.items()):
        notes.setdefault(row, []).append(note)
    levels["note"] = [
        " ".join(filter(None, (*notes.get(item, ()), *history.notes[item : item + 1])))
        for item in range(len(demand))
    ]
    # An item's kind today reflects the held-out demand, so the summary uses its kind before that.
    kinds = forecasts.past.expected.kind[:, count - held_out - first]
    summary, findings = summarise(backtest, kinds, terms)
    curve = cache(partial(trade_off, counts, forecasts.past, counted, held_out, units))
    return Plan(levels, summary, findings, reading, history, request, terms, backtest, curve)


def _held_out(history: History, season: int | None, count: int) -> int:
    """Return the periods to backtest: a year, or more for a few items, but at most a third."""
    year = round(DAYS["year"] / DAYS[history.period]) if history.period else season or 0
    extra = min(_LONGEST_EXTRA_BACKTEST, _BACKTEST_CELLS // len(history.items))
    return min(count // 3, max(year, _USUAL_BACKTEST, extra))


def _plan_table(
    history: History,
    request: Request,
    terms: Terms,
    forecasts: PastAndToday,
    backtest: Backtest,
    planned: Bools,
    units: Floats,
) -> pd.DataFrame:
    today, orders = todays_levels(forecasts.today, terms.counted_in(units))
    expected = forecasts.today.expected
    rate, kinds = expected.rate[:, 0] * units, expected.kind[:, 0]
    level, has_forecast = np.where(planned, today.level * units, np.nan), kinds > 0
    columns: dict[str, Any] = {}
    if terms.on_hand is not None:
        # A fraction in stock does not make an item that sells whole divisible.
        orders = np.where((units == 1) & (terms.packs == 0), np.ceil(orders - 1e-9) + 0.0, orders)
        columns["order"] = np.where(planned, np.round(orders * units, 9), np.nan)
        if terms.packs.any():
            columns["order_packs"] = np.round(quotient(columns["order"], terms.packs), 9)
        if terms.prices is not None:
            columns["order_value"] = columns["order"] * terms.prices
        columns["on_hand"] = terms.on_hand
        columns["on_order"] = 0.0 if terms.on_order is None else terms.on_order.sum(axis=1)
    columns["order_up_to"] = level
    # Under lost sales a service target raises any need to the minimum order, so there is no wait
    # for it. Costs decide order by order, so they have no reorder point.
    if request.has("moq") and not terms.orders_by_cost:
        wait = units if terms.lost_sales else np.maximum(terms.minimum_orders, units)
        columns["reorder_point"] = level - wait
    columns["lead_time"] = terms.random.mean if terms.random else terms.lead_times
    if (terms.review_periods > 1).any():
        columns["review_period"] = terms.review_periods
    columns |= {
        "forecast": rate,
        "forecast_sd": np.sqrt(expected.variance[:, 0]) * units,
        "kind": pd.Series(np.array(KINDS)[kinds]).where(~np.isnan(rate)),
        "method": pd.Series(forecasts.methods).where(has_forecast),
        "promised_availability": np.where(planned & has_forecast, today.availability, np.nan),
        "promised_fill_rate": np.where(planned & has_forecast, today.fill_rate, np.nan),
        **backtest.by_item,
    }
    if terms.holding_costs is not None and terms.shortage_costs is not None:
        short = columns["replay_lost" if terms.lost_sales else "replay_backlog"]
        columns["replay_cost"] = (
            terms.holding_costs * columns["replay_stock"] + terms.shortage_costs * short
        )
    texts = {"item": list(history.items)}
    for ending, given in (("_key", history.keys), ("_text", history.descriptions)):
        for name, text in given.items():
            while name in (*texts, *columns, *_OWN_COLUMNS):
                name += ending
            texts[name] = list(text)
    return pd.DataFrame(texts | columns)


def _aligned_at_ends(history: History) -> History:
    """Return the history with its series ending together, if they share no calendar.

    Undated series that mostly stop at different numbers have not ended: they differ in length.
    """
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
    """Return whether each item's records are all whole numbers."""
    return np.all(np.nan_to_num(demand) % 1 == 0, axis=1)


def _units(demand: Floats, terms: Terms) -> Floats:
    """Return each item's unit: 1 for whole numbers, else a power of ten far below its demands."""
    whole = in_whole_numbers(demand)
    size = np.nan_to_num(quotient(np.nansum(demand, axis=1), (demand > 0).sum(axis=1)), nan=1.0)
    largest = np.maximum(terms.minimum_orders, terms.packs)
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
