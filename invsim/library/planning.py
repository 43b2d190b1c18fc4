"""The command `plan`, as a function."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from invsim.core.errors import InputError, suggest
from invsim.files.csv_text import NUMBER
from invsim.files.writing import Safeguards
from invsim.planning.ordering.terms import Request, terms_of
from invsim.planning.plan import Plan, make_plan

Place = str | os.PathLike[str]


def plan(
    history: Place | pd.DataFrame | pd.Series,
    *,
    lead_time: int | Mapping[int, float] | Place,
    includes_review: bool | None = None,
    service_level: float | None = None,
    fill_rate: float | None = None,
    holding_cost: float | None = None,
    shortage_cost: float | None = None,
    moq: float | str | None = None,
    method: str = "auto",
    season: int | None = None,
    replay: bool = True,
    out: Place | None = None,
    config_for: str | Sequence[str] = (),
    force: bool = False,
    **reading: Any,
) -> Plan:
    """Turn a demand history into an order-up-to level for each item.

    Args:
        history: A CSV, TSV or xlsx file, or a DataFrame, in any of the usual layouts.
        lead_time: Periods, review period included; {periods: probability}; a column's name; or the
            path of a lead_times.csv.
        includes_review: Whether the lead time counts the review period. If False, one is added.
            It must be given for a column.
        service_level: The target for availability. Give this, a fill rate, or both costs.
        fill_rate: The target for the share of units met from stock.
        holding_cost: Cost of a unit in stock for a period.
        shortage_cost: Cost of a unit backlogged for a period.
        moq: The least order, or a column's name.
        method: "auto" chooses by cost on held-out periods. Or "smoothing", "empirical", "croston",
            "sba", "ar1" or "inar".
        season: Periods in a cycle, or 1 for none. By default it follows from the dates.
        replay: Whether to test the promise on held-out periods. The levels are the same without.
        out: A folder for the files that `invsim plan` writes. By default nothing is written.
        config_for: Items whose fitted model is written to `out` as a config.
        force: Replace files in `out` that invsim did not write, and configs that you have edited.
        **reading: Overrides of how the history is read, named as the command's options are.
    """
    from invsim.planning.outputs import check_folder, item_rows, write_plan
    from invsim.planning.reading.reader import ReadOptions, read_history
    from invsim.planning.shipments.lead_times import period_of_lead_times, read_lead_times

    known = [field.name for field in fields(ReadOptions)]
    for name in reading.keys() - known:
        raise InputError(f"{name!r} is not an option of plan. {suggest(name, known)}", name)
    periods: Any = lead_time
    unit = None
    inputs = [] if isinstance(history, pd.DataFrame | pd.Series) else [Path(history)]
    if isinstance(lead_time, str | os.PathLike) and _is_path(lead_time):
        inputs.append(Path(lead_time))
        periods, unit = read_lead_times(Path(lead_time)), period_of_lead_times(Path(lead_time))
        if includes_review is False:
            raise InputError("A distribution of lead times already includes the review period.")
    lead_column, moq_column = _column(periods), _column(moq)
    if lead_column is None and includes_review is False:
        periods = _plus_one(periods)
    given = {"service_level": service_level, "fill_rate": fill_rate, "method": method}
    given |= {"holding_cost": holding_cost, "shortage_cost": shortage_cost, "season": season}
    request = Request.build(
        {**given, "lead_time": None if lead_column else periods, "moq": None if moq_column else moq}
    )

    history = (
        history.to_frame(history.name or "demand") if isinstance(history, pd.Series) else history
    )
    source = history if isinstance(history, pd.DataFrame) else Path(history)
    read = read_history(
        source, ReadOptions(**reading), list(filter(None, (lead_column, moq_column)))
    )
    if unit and read.period and unit != read.period:
        raise InputError(
            f"{lead_time}: counts {unit}s, but the history's periods are {read.period}s. Run "
            f"lead-times with --period {read.period}.",
            "lead_time",
        )
    if lead_column is not None and includes_review is None:
        raise InputError(
            f"Say whether the column {lead_column!r} counts the review period. A supplier's lead "
            f"time usually does not: give --excludes-review (includes_review=False), and one "
            f"period is added. Otherwise give --includes-review.",
            "includes_review",
        )
    if config_for and out is None:
        raise InputError("config_for writes files, so it needs out.", "config_for")
    items = [config_for] if isinstance(config_for, str) else list(config_for)
    for item in items:
        item_rows(read.items, item)
    terms = terms_of(read, request, lead_column, includes_review is False, moq_column)
    safeguards = Safeguards(inputs, force)
    if out is not None:
        check_folder(Path(out), safeguards)
    made = make_plan(read, request, terms, replay)
    if out is not None:
        write_plan(made, Path(out), items, safeguards)
    return made


def _column(value: object) -> str | None:
    """Text that is not a number names a column."""
    is_name = isinstance(value, str) and not NUMBER.fullmatch(value.strip().replace(",", "."))
    return str(value) if is_name else None


def _is_path(value: Place) -> bool:
    if not isinstance(value, str):
        return True
    return _column(value) is not None and (value.lower().endswith(".csv") or os.path.exists(value))  # noqa: PTH110


def _plus_one(periods: Any) -> Any:
    if isinstance(periods, Mapping):
        return {key + 1: share for key, share in periods.items()}
    return float(periods) + 1 if NUMBER.fullmatch(str(periods)) and float(periods) >= 0 else periods
