"""What a pivot's cells stand for, before they are laid out: a row's value, or a statistic."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import hypot
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.columns import Role, Roles, differences_in
from invsim.runner.analysis.tables import as_numbers, spellings
from invsim.runner.configs.pivot_keys import Pivot


@dataclass(frozen=True)
class Entry:
    """One output's value at one place in a pivot.

    Attributes:
        place: Its value on each axis, `output` and `aggregate` among them.
        rows: The indices of the table's rows that it comes from.
        is_baseline: Whether it is the baseline's difference from itself.
        lacking: How many of the rows have no value, if it is a statistic.
    """

    place: Mapping[str, Any]
    value: Any
    se: Any
    rows: Sequence[Any]
    is_baseline: bool = False
    lacking: int = 0

    @property
    def output(self) -> str:
        return str(self.place["output"])


def is_difference(name: str, roles: Roles) -> bool:
    return name in differences_in(roles.owner(name))


def _own_differences(frame: pd.DataFrame, name: str, baseline: pd.Series, roles: Roles) -> Any:
    """For each row, whether its value is the baseline's difference from itself."""
    if not (is_difference(name, roles) and baseline.any()):
        return np.zeros(len(frame), dtype=bool)
    return (baseline[frame.index] & (frame[name].isna() | (frame[name] == 0))).to_numpy()


def row_entries(
    frame: pd.DataFrame, pivot: Pivot, baseline: pd.Series, roles: Roles
) -> Iterator[Entry]:
    """An entry for each row and output. `baseline` says which rows are the baseline's."""
    own = {name: _own_differences(frame, name, baseline, roles) for name in pivot.values}
    axes = pivot.axes
    for k, (index, record) in enumerate(zip(frame.index, frame.to_dict("records"), strict=True)):
        for name in pivot.values:
            place = {axis: record[axis] for axis in axes} | {"output": name}
            yield Entry(place, record[name], record.get(Role.SE.of(name)), [index], own[name][k])


def groups_of(frame: pd.DataFrame, axes: Sequence[str]) -> list[Any]:
    """The positions of the rows that agree on some axes, for each group in order of appearance."""
    by = [spellings(frame[axis]) for axis in axes] or [np.zeros(len(frame))]
    return sorted(frame.groupby(by).indices.values(), key=lambda positions: positions[0])


def aggregated_entries(
    rows: pd.DataFrame, pivot: Pivot, baseline: pd.Series, roles: Roles
) -> Iterator[Entry]:
    """Each statistic of each output over some rows. It is empty if any of them has no value.

    The baseline's own zeros would dilute the others' differences, so they do not count.
    """
    first = rows.head(1).to_dict("records")[0]
    shared = {axis: first[axis] for axis in pivot.axes}
    for name in pivot.values:
        own = _own_differences(rows, name, baseline, roles)
        counted = rows if own.all() else rows[~own]
        numbers = as_numbers(counted[name]).to_numpy(float)
        lacking = int(np.isnan(numbers).sum())
        entry = Entry({}, np.nan, None, list(counted.index), bool(own.all()), lacking)
        for statistic in pivot.aggregate:
            place = {**shared, "output": name, "aggregate": statistic}
            se = _error_of_mean(counted, name, roles) if statistic == "mean" else None
            yield replace(entry, place=place, value=float(getattr(numbers, statistic)()), se=se)


def _error_of_mean(rows: pd.DataFrame, name: str, roles: Roles) -> float | None:
    """An upper bound on the standard error of a mean over cases.

    Cases with one seed share random numbers, and the CSV does not say how their errors are
    correlated. At worst those errors add up. Other seeds are independent, though not in a
    difference, since they may have one baseline.
    """
    if Role.SE.of(name) not in rows:
        return None
    errors = pd.Series(rows[Role.SE.of(name)].to_numpy(float), rows.index)
    independent = "seed" in rows and rows["seed"].notna().all() and not is_difference(name, roles)
    seeds = spellings(rows["seed"]) if independent else np.zeros(len(rows))
    return hypot(*errors.groupby(seeds).sum()) / len(rows)
