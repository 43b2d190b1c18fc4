"""The command `plan`, as a function."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.core.notices import announce
from invsim.files.csv_text import NUMBER
from invsim.files.formats import check_formats
from invsim.files.paths import as_path
from invsim.files.writing import Outputs
from invsim.planning.ordering.request import Request, ask_about_times, in_periods
from invsim.planning.plan import Plan, make_plan
from invsim.planning.reading.history import History
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.questions import Questions
from invsim.planning.reading.reader import read_history
from invsim.planning.shipments.lead_times import period_of_lead_times, read_lead_times
from invsim.planning.showing.item_config import item_rows

Place = str | os.PathLike[str]
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


def plan(
    history: Place | pd.DataFrame | pd.Series,
    *,
    lead_time: int | Mapping[int, float] | Place,
    includes_review: bool | None = None,
    service_level: float | str | None = None,
    fill_rate: float | str | None = None,
    holding_cost: float | str | None = None,
    shortage_cost: float | str | None = None,
    moq: float | str | None = None,
    pack: float | str | None = None,
    price: float | str | None = None,
    review_period: int | str = 1,
    lead_time_unit: str | None = None,
    lost_sales: bool = False,
    items: Place | pd.DataFrame | None = None,
    in_stock: Place | pd.DataFrame | None = None,
    on_hand: str | None = None,
    on_order: str | Sequence[str] = (),
    method: str = "auto",
    season: int | None = None,
    replay: bool = True,
    out: Place | None = None,
    formats: str | Sequence[str] = (),
    config_for: str | Sequence[str] = (),
    force: bool = False,
    **reading: Any,
) -> Plan:
    """Turn a demand history into a level for each item and, given its stock, today's order.

    The targets, costs, moq, pack, price and review period are each a number or a column's name.

    Args:
        history: A CSV, TSV or xlsx file, or a DataFrame, in any of the usual layouts.
        lead_time: Periods, review period included; {periods: probability}; a column's name; or the
            path of a lead_times.csv.
        includes_review: Whether the lead time counts the review period. If False, one is added.
            It must be given for a column.
        service_level: The target for availability. Give this, a fill rate, or both costs.
        fill_rate: The target for the share of units met from stock.
        holding_cost: Cost of a unit in stock for a period.
        shortage_cost: Cost of a unit backlogged for a period, or of a sale that is lost.
        moq: The least order.
        pack: Orders are rounded up to whole packs of this size.
        price: A unit's price, for the value of the orders.
        review_period: Periods from one order to the next.
        lead_time_unit: "day", "working-day", "week", "month" or the history's "period".
        lost_sales: Whether unmet demand is lost, not backlogged.
        items: A file or DataFrame of item data, joined on the key. A column may be in either.
        in_stock: A file, DataFrame or column that marks the periods when sales were all demand.
        on_hand: The column of stock on hand.
        on_order: The column of the total on order, or a list of the arrivals, the next first.
        method: "auto" blends many forecasts by how well each has done. Or
            "smoothing", "empirical", "croston", "sba", "ar1" or "inar".
        season: Periods in a cycle, or 1 for none. By default it follows from the dates.
        replay: Whether to test the promise on held-out periods. The levels are the same without.
        out: A folder for the files that `invsim plan` writes. By default nothing is written.
        formats: More files for `out`: "html", "xlsx" or both.
        config_for: Items whose fitted model is written to `out` as a config.
        force: Keep no copy of an edited or foreign file in `out` that is replaced.
        **reading: Overrides of how the history is read, named as the command's options are.
    """
    suffixes = check_formats(formats, ("html", "xlsx"))
    if suffixes and out is None:
        raise InputError("formats would be ignored: files are written only with out.", "formats")
    known = [field.name for field in fields(ReadOptions)]
    for name in reading.keys() - known:
        raise InputError(f"{name!r} is not an option of plan. {suggest(name, known)}", name)
    file = _as_file(lead_time)
    by_item = {
        "lead_time": None if file else lead_time,
        "review_period": review_period,
        "service_level": service_level,
        "fill_rate": fill_rate,
        "holding_cost": holding_cost,
        "shortage_cost": shortage_cost,
        "moq": moq,
        "pack": pack,
        "price": price,
    }
    columns = {name: str(value) for name, value in by_item.items() if _is_column(value)}
    settings: dict[str, Any] = {name: None if name in columns else v for name, v in by_item.items()}
    settings |= {"columns": columns | ({} if on_hand is None else {"on_hand": on_hand})}
    settings |= {"on_order": _listed(on_order), "lost_sales": lost_sales, "method": method}
    settings |= {
        "season": season,
        "lead_time_unit": lead_time_unit,
        "adds_review": includes_review is False,
    }
    # A lead time may have to wait for the history's period. The rest is checked before reading it.
    request = Request.build(settings | {"lead_time": None})
    if lead_time_unit is None or file or "lead_time" in columns:
        request = Request.build(
            settings | {"lead_time": _periods(file or settings["lead_time"], request)}
        )

    if isinstance(history, pd.Series):
        history = history.to_frame(history.name or "demand")
    marks: Any = _as_file(in_stock) or in_stock
    source, item_data = (
        _source("history", history),
        None if items is None else _source("items", items),
    )
    headings = list(dict.fromkeys([*request.columns.values(), *request.on_order]))
    with Questions() as questions:
        ask_about_times(request, includes_review is not None, questions)
        read = read_history(
            source,
            ReadOptions(**reading),
            headings,
            items=item_data,
            in_stock=marks,
            stock=request.stock,
            questions=questions,
        )
    if file:
        _check_period(file, read)
    elif lead_time_unit is not None and "lead_time" not in columns:
        periods = _periods(_converted(lead_time, lead_time_unit, read), request)
        request = Request.build(settings | {"lead_time": periods})
        said = f"The lead time is {periods} {read.period or 'period'}(s), with one of review."
        read = replace(read, reading=[*read.reading, said])
    if config_for and out is None:
        raise InputError("config_for writes files, so it needs out.", "config_for")
    for item in _listed(config_for):
        item_rows(read.items, item)
    if out is None:
        return make_plan(read, request, replay)

    from invsim.planning.showing.saving import check_folder, write_plan  # It imports matplotlib.

    inputs = [path for path in (source, item_data, marks, file) if isinstance(path, Path)]
    outputs = Outputs(as_path("out", out), "plan", inputs, force)
    check_folder(outputs, suffixes)
    made = make_plan(read, request, replay)
    for note in write_plan(made, outputs, suffixes, _listed(config_for)):
        announce(note)
    return made


def _listed(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _source(name: str, given: Place | pd.DataFrame) -> Path | pd.DataFrame:
    return given if isinstance(given, pd.DataFrame) else as_path(name, given)


def _is_column(value: object) -> bool:
    """Whether a value names a column, as text does unless it is a number, even a misspelt one."""
    return isinstance(value, str) and not NUMBER.fullmatch(value.strip(" %").replace(",", "."))


def _as_file(value: object) -> Path | None:
    """Return the file that an option names, or None if it holds a number, a column or a table."""
    if isinstance(value, str) and _is_column(value):
        is_file = os.path.isfile(value)  # noqa: PTH113 (Path.is_file raises for a very long name.)
        return Path(value) if is_file or value.lower().endswith(_SUFFIXES) else None
    return Path(value) if isinstance(value, os.PathLike) else None


def _periods(lead_time: Any, request: Request) -> Any:
    """Return the lead time in periods, with the one of review included."""
    if isinstance(lead_time, Path):
        if request.adds_review:
            raise InputError("A distribution of lead times already includes the review period.")
        return read_lead_times(lead_time)
    if not request.adds_review:
        return lead_time
    if isinstance(lead_time, Mapping):
        return {key + 1: share for key, share in lead_time.items()}
    is_number = NUMBER.fullmatch(str(lead_time)) and float(lead_time) >= 0
    return float(lead_time) + 1 if is_number else lead_time


def _converted(lead_time: Any, unit: str, history: History) -> Any:
    """Convert a lead time or its distribution to the history's periods, rounded up."""
    shares = lead_time if isinstance(lead_time, Mapping) else {lead_time: 1.0}
    found: dict[int, float] = {}
    for time, share in shares.items():
        if not NUMBER.fullmatch(str(time)) or not 0 <= float(time) <= limits.LARGEST:
            raise InputError(f"lead_time: {time!r} is not a number of {unit}s.", "lead_time")
        periods = ceil(in_periods(np.array(float(time)), unit, history) - 1e-9)
        found[periods] = found.get(periods, 0.0) + share
    return found if isinstance(lead_time, Mapping) else periods


def _check_period(file: Path, history: History) -> None:
    unit = period_of_lead_times(file)
    if unit and history.period and unit != history.period:
        raise InputError(
            f"{file}: counts {unit}s, but the history's periods are {history.period}s. Run "
            f"lead-times with --period {history.period}.",
            "lead_time",
        )
