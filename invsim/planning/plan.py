"""An order-up-to level for each item of a history, with what a replay achieved beside its
promise."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gammainc

from invsim.core import notebook, text
from invsim.core.arrays import Bools, Floats
from invsim.core.errors import InputError
from invsim.planning.forecasting.methods import KINDS, Past
from invsim.planning.forecasting.seasons import likely_season
from invsim.planning.ordering.findings import summarise
from invsim.planning.ordering.replay import Replay, quotient, replay
from invsim.planning.ordering.rolling import FEWEST_RECORDS, Decisions, Planner
from invsim.planning.ordering.terms import Request, Terms
from invsim.planning.reading.history import History

LONGEST_PAST = 1000  # periods; older ones are not used
_NOTEBOOK_ROWS = 20
_SHORT = 12  # records under which a level is called rough


@dataclass(frozen=True, repr=False)
class Plan:
    """Stock levels, and how far to trust them.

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
    _families: list[str] = field(compare=False)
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


def make_plan(history: History, request: Request, terms: Terms, replays: bool = True) -> Plan:
    history = _on_own_clocks(history)
    demand, reading = history.demand[:, -LONGEST_PAST:], list(history.reading)
    items, count = demand.shape
    if count < history.demand.shape[1]:
        reading.append(f"Only the last {LONGEST_PAST:,} periods are used.")
    units = _units(demand)
    if request.method == "inar" and (units != 1).any():
        item = history.items[int(np.argmax(units != 1))]
        raise InputError(
            f"method: inar needs whole numbers, which item {item!r} lacks. Use ar1.", "method"
        )
    season = _season(history, request, demand, reading)
    counted = replace(terms, moqs=None if terms.moqs is None else terms.moqs / units)
    planner = Planner(demand / units[:, None], season, request, counted)

    held_out = min(count // 3, 104, max(12, season or 0, 2000 // items))
    # Start early enough for the first held-out period to be served by an order.
    first = max(count - held_out - int(terms.leads.max()) + 1, count // 3)
    decisions = {t: _rescaled(made, units) for t, made in planner.walk(first, replays).items()}
    held_out *= replays
    today, tested = decisions[count], replay(demand, decisions, terms, held_out)

    notes, planned = _notes(history, demand, terms, tested, today)
    level = np.where(planned, today.level, np.nan)
    columns: dict[str, object] = {"item": list(history.items), "order_up_to": level}
    if terms.moqs is not None:
        columns["reorder_point"] = level - np.maximum(terms.moqs, units)
    names = np.array([str(choice) for choice in today.choices], dtype=object)
    has_forecast = ~np.isnan(today.rate) & (today.kind > 0)
    columns |= {
        "lead_time": terms.random.mean if terms.random else terms.leads,
        "forecast": today.rate,
        "forecast_sd": np.sqrt(today.variance),
        "kind": pd.Series(np.array(KINDS)[today.kind]).where(~np.isnan(today.rate)),
        "method": pd.Series(names[today.kind]).where(has_forecast),
        "promised_availability": np.where(planned & has_forecast, today.availability, np.nan),
        "promised_fill_rate": np.where(planned & has_forecast, today.fill_rate, np.nan),
        **tested.by_item,
    }
    levels = pd.DataFrame(columns)
    if request.holding_cost and request.shortage_cost:
        stock, backlog = levels["replay_stock"], levels["replay_backlog"]
        levels["replay_cost"] = request.holding_cost * stock + request.shortage_cost * backlog
    levels["note"] = notes
    # An item's kind today reflects the held-out demand, so the replay goes by its kind before that.
    summary, findings = summarise(tested, decisions[max(count - held_out, first)].kind, request)
    families = [today.choices[kind].method.family for kind in today.kind]
    return Plan(levels, summary, findings, reading, history, request, terms, tested, families)


def _on_own_clocks(history: History) -> History:
    """Undated series that mostly stop at different numbers share no calendar, and have not
    ended."""
    silent = _periods_since_record(history.demand)
    if history.period is not None or 2 * np.count_nonzero(silent) < len(silent):
        return history
    said = "The series have no dates and differ in length: each is planned from its own end."
    return replace(
        history,
        demand=np.array([np.roll(row, k) for row, k in zip(history.demand, silent, strict=True)]),
        periods=[str(k + 1 - len(history.periods)) for k in range(len(history.periods))],
        season=1,
        reading=[*history.reading, said],
    )


def _periods_since_record(demand: Floats) -> np.ndarray:
    return (~np.isnan(demand))[:, ::-1].argmax(axis=1)


def in_whole_numbers(demand: Floats) -> Bools:
    """For each item, whether every record is a whole number."""
    return np.all(np.nan_to_num(demand) % 1 == 0, axis=1)


def _units(demand: Floats) -> Floats:
    """1 for an item counted in whole numbers, and else a power of ten well below its demands."""
    whole = in_whole_numbers(demand)
    size = np.nan_to_num(quotient(np.nansum(demand, axis=1), (demand > 0).sum(axis=1)), nan=1.0)
    return np.where(whole, 1.0, np.minimum(10 ** np.floor(np.log10(size / 50)), 0.1))


def _rescaled(made: Decisions, units: Floats) -> Decisions:
    return replace(
        made, level=made.level * units, rate=made.rate * units, variance=made.variance * units**2
    )


def _season(history: History, request: Request, demand: Floats, reading: list[str]) -> int | None:
    season = request.season or history.season
    if season is None and history.period is None and request.method in ("auto", "smoothing"):
        season = likely_season(demand[:: 1 + len(demand) // 2000])
        if season:
            reading.append(
                f"The periods have no dates. A season of {season} fits best, so it is tried."
            )
    return season if season and 1 < season <= demand.shape[1] else None


def _notes(
    history: History, demand: Floats, terms: Terms, tested: Replay, today: Decisions
) -> tuple[list[str], Bools]:
    """Each item's note, and whether it gets a level."""
    records, silent = Past(demand, None).records, _periods_since_record(demand)
    misses = np.nansum(1 - tested.available, axis=1) / terms.leads
    expected = np.nansum(1 - tested.promised_availability, axis=1) / terms.leads
    unlucky = (misses >= 2) & (gammainc(np.maximum(misses, 1), expected) < 0.005)  # a Poisson tail
    notes, planned = [], np.zeros(len(demand), dtype=bool)
    for item in range(len(demand)):
        if records[item] and silent[item]:
            last = history.periods[-1 - silent[item]]
            note = f"Ended: its last record is for {last}, so it has no level."
        elif records[item] < FEWEST_RECORDS:
            found = text.count(records[item], "record")
            note = f"Too short: it has {found}, and a level needs {FEWEST_RECORDS}."
        elif item in terms.faults:
            note = terms.faults[item]
        else:
            planned[item], note = True, ""
            if today.kind[item] == 0:
                note = "All zeros: with no demand to go by, its level is 0."
            elif records[item] < max(_SHORT, 2 * terms.leads[item]):
                note = f"Short history: with {records[item]} records, its level is rough."
            elif unlucky[item]:
                note = "In the replay it ran short far more often than promised."
        notes.append(" ".join(filter(None, (note, *history.notes[item : item + 1]))))
    return notes, planned
