"""`baseline`: each case's difference from a reference case, with its paired standard error."""

from collections.abc import Iterable, Mapping, Sequence
from math import hypot
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats
from invsim.core.columns import DIFFERENCES, Role
from invsim.core.estimate import standard_error
from invsim.core.notes import Note, noted
from invsim.core.text import ALL_DIGITS, count, show
from invsim.runner.analysis.named_columns import wanted_in_percent
from invsim.runner.analysis.tables import Tables
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.matching import Choices, Spelt, as_values, fits, spelt
from invsim.runner.configs.sweeps import keys_of_all
from invsim.runner.execution.worker import Row

# A ratio's error is far from normal where its denominator is within so many errors of zero.
_CLEAR_OF_ZERO = 4


def baseline_of(experiment: Experiment) -> dict[str, Any]:
    given = experiment.config.baseline
    return {"label": given} if isinstance(given, str) else dict(given or {})


def baseline_cases(points: Sequence[Mapping[str, Any]], baseline: Mapping[str, Any]) -> list[int]:
    rule = {}
    for key, value in baseline.items():
        # A list here is one value, such as a process's coefficients, and no list of choices.
        whole = show(as_values(value), ALL_DIGITS) if isinstance(value, list | tuple) else value
        rule[key] = Choices(point.get(key) for point in points).named(whole)
    return [k for k, point in enumerate(points) if fits(point, rule)]


def _matched_on(points: Sequence[Mapping[str, Any]], references: Sequence[int]) -> list[str]:
    """What varies among the baseline's cases, and so what a case must share with its own."""
    names = [n for n in keys_of_all(points) if len({spelt(points[k], [n]) for k in references}) > 1]
    unlabelled = [name for name in names if name != "label"]
    distinct = len({spelt(points[k], unlabelled) for k in references}) == len(references)
    return unlabelled if distinct else names


def partners_of(points: Sequence[Mapping[str, Any]], references: Sequence[int]) -> dict[int, int]:
    """The baseline of each case that has one."""
    names = _matched_on(points, references)
    by_key = {spelt(points[k], names): k for k in reversed(references)}
    partners = [by_key.get(spelt(point, names)) for point in points]
    return {k: partner for k, partner in enumerate(partners) if partner is not None}


class Differences:
    """Differences between cases, and their standard errors.

    `partners` has each case's baseline, from which an `x_diff` or an `x_diff_pct` gets its values
    by batch.
    """

    def __init__(self, tables: Tables, rows: Sequence[Row], partners: Mapping[int, int]) -> None:
        self._cases, self._roles = tables.frames["cases"], tables.roles
        self._rows, self._partners = rows, partners

    def _batches(self, name: str, case: int) -> Floats | None:
        found, role = (self._rows[case].batches or {}).get(name), self._roles.role(name)
        if found is not None or role not in DIFFERENCES or case not in self._partners:
            return found
        source, other = self._roles.source(name), self._partners[case]
        if role is Role.DIFF:
            return self._paired(source, case, other)
        if source not in self._cases:
            return None
        ratio, scale = self._ratio_and_scale(source, case, other)
        paired = self._paired(source, case, other, ratio)
        return None if paired is None else scale * paired

    def _paired(self, name: str, case: int, other: int, weight: float = 1.0) -> Floats | None:
        first, second = self._batches(name, case), self._batches(name, other)
        if first is None or second is None or len(first) != len(second):
            return None
        return np.subtract(first, np.multiply(weight, second))

    def _own_error(self, name: str, case: int) -> float:
        column = Role.SE.of(name)
        error = self._cases.at[case, column] if column in self._cases else np.nan
        return np.nan if pd.isna(error) else float(error)

    def se(self, name: str, case: int, other: int, weight: float = 1.0) -> float:
        """The error of one case less `weight` times another.

        It is paired if it can be, and NaN if both are exact.
        """
        if pd.isna(self._cases.at[case, name]) or pd.isna(self._cases.at[other, name]):
            return np.nan
        if (paired := self._paired(name, case, other, weight)) is not None:
            return standard_error(paired)
        errors = self._own_error(name, case), weight * self._own_error(name, other)
        known = [error for error in errors if not np.isnan(error)]
        return np.nan if not known else 0.0 if case == other else hypot(*known)

    def is_near_zero(self, name: str, case: int) -> bool:
        """Whether a value is 0, or so near it that a share of it has no standard error."""
        value, error = self._cases.at[case, name], np.nan_to_num(self._own_error(name, case))
        return bool(pd.notna(value) and abs(value) <= _CLEAR_OF_ZERO * error)

    def _ratio_and_scale(self, name: str, case: int, other: int) -> tuple[float, float]:
        """One case's value over another's, and the percentage of the other that one unit is.

        The percentage is of the other's size, so that it has the sign of the difference.
        """
        value, base = self._cases.at[case, name], self._cases.at[other, name]
        if pd.isna(value) or pd.isna(base) or self.is_near_zero(name, other):
            return np.nan, np.nan
        return value / base, 100 / abs(base)

    def columns(
        self, names: Sequence[str], pairs: Mapping[int, int], role: Role = Role.DIFF
    ) -> dict[str, pd.Series]:
        """Each output's difference and its error, for each case in `pairs` against its partner.

        By the delta method, x / b has the error of x less x / b times b, over the size of b.
        """
        added = {}
        for name in names:
            values, diff = self._cases[name].to_numpy(float), self._roles.declare(role, name)
            gaps, errors, simulated = {}, {}, Role.SE.of(name) in self._cases.columns
            for case, other in pairs.items():
                weight, scale = (
                    (1.0, 1.0) if role is Role.DIFF else self._ratio_and_scale(name, case, other)
                )
                gaps[case] = scale * (values[case] - values[other])
                if simulated:
                    errors[case] = scale * self.se(name, case, other, weight)
            added[diff] = pd.Series(gaps, dtype=float)
            if simulated:
                added[self._roles.declare(Role.SE, diff)] = pd.Series(errors, dtype=float)
        return added

    def missing_percentages(self, names: Sequence[str], other: int) -> list[str]:
        """A note for each output of which a baseline is too near zero to take a percentage."""
        text = "Its baseline's {} is 0, or cannot be told from 0, so there is no percentage of it."
        lacking = (name for name in names if self.is_near_zero(name, other))
        return [Note(f"no percentage of {name}", text.format(name)) for name in lacking]


def add_differences(experiment: Experiment, tables: Tables, rows: Sequence[Row]) -> Sequence[str]:
    """Add `x_diff`, any `x_diff_pct` that is named, and their errors to the cases. Return notes.

    A case is compared with the baseline that shares whatever else varies among the baselines.
    """
    points, cases = experiment.coordinates, tables.frames["cases"]
    references = baseline_cases(points, baseline_of(experiment))
    if not references:
        return noted(
            "no baseline", "This run lacks the baseline, so there are no differences from it."
        )
    pairs = partners_of(points, references)
    names = [name for name in tables.numeric_outputs() if name not in experiment.bounds]
    # A model or a derive function may have made a column of that name, and then it stays.
    wanted = wanted_in_percent(experiment, names)
    in_percent = [name for name in wanted if Role.DIFF_PCT.of(name) not in cases]
    tables.in_percent, differences = in_percent, Differences(tables, rows, pairs)
    tables.frames["cases"] = cases.assign(
        **differences.columns(names, pairs), **differences.columns(in_percent, pairs, Role.DIFF_PCT)
    )
    tables.add_notes(
        "cases", {k: differences.missing_percentages(in_percent, pairs[k]) for k in pairs}
    )
    empty = cases[names].isna().to_numpy()
    text = "Its baseline lacks an output, so there is no difference in that."
    gaps = [k for k, other in pairs.items() if rows[other].notes and any(empty[other] > empty[k])]
    tables.add_notes("cases", dict.fromkeys(gaps, noted("empty baseline", text)))
    if lacking := [k for k in range(len(points)) if k not in pairs]:
        text = "No baseline matches this case, so it has no differences."
        tables.add_notes("cases", dict.fromkeys(lacking, noted("no baseline", text)))
        return noted("no baseline", f"No baseline matches {count(len(lacking), 'case')}.")
    return ()


def baseline_winners(
    points: Sequence[Mapping[str, Any]],
    references: Sequence[int],
    fixed: Sequence[str],
    scores: Floats,
    winners: Iterable[int],
) -> dict[int, int]:
    """For each winner, the best of the baseline's cases that share what was not searched.

    If the baseline names a searched value, that is the best of the cases which have that value.
    """
    names = [name for name in _matched_on(points, references) if name in fixed]
    groups: dict[Spelt, list[int]] = {}
    for k in references:
        groups.setdefault(spelt(points[k], names), []).append(k)
    best = {}
    for key, members in groups.items():
        scored = [k for k in members if not np.isnan(scores[k])]
        if scored or len(members) == 1:
            best[key] = min(scored or members, key=scores.__getitem__)
    keys = {winner: spelt(points[winner], names) for winner in winners}
    return {winner: best[key] for winner, key in keys.items() if key in best}
