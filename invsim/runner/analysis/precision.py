"""`precision`: how much longer each run must be for its 95% intervals to be narrow enough.

A half-width falls with the root of the run's length, so a short run foretells the length that is
needed. Runs that stop as soon as they look precise would favour those that underrate their error.
So each step aims a little past the need, and most runs then stop at a length that was chosen
before their own error was known.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import pandas as pd

from invsim.core.arrays import Floats
from invsim.core.columns import DIFFERENCES, Role, Roles
from invsim.core.errors import InputError, suggest
from invsim.core.estimate import Z95, batch_correlation
from invsim.core.fields import USUAL_PERIODS
from invsim.core.run_length import rounded_up
from invsim.core.text import is_real
from invsim.runner.analysis.baseline import add_differences, baseline_cases, baseline_of
from invsim.runner.analysis.tables import Tables, infeasible, tabulate
from invsim.runner.configs.cases import RunLength
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.worker import Rerun, Row

# A variance from 64 batches is itself uncertain by 18%, so five runs in six meet this aim at once.
_AIM_PAST = 1.3
# A short run may meet one rare event and overrate its error many times over, so a run is at most
# so many times as long as the one before, and the last one less.
_LARGEST_STEP, _LAST_STEP = 16, 4
_DEPENDENT = 0.35  # Independent batches have this correlation in about one run in 700.
_BEYOND_CHANCE = 3  # standard errors


class OutOfReach(InputError):
    """A case's precision cannot be had within the limit on its length."""


class Target(NamedTuple):
    """An output of one case, as a run of so many periods found it, and the share asked of it."""

    name: str
    share: float
    value: float
    se: float
    periods: int

    def periods_if(self, size: float) -> float:
        """The length that would meet the target, if the output had this size."""
        allowed = self.share * abs(size)
        return self.periods * (Z95 * self.se / allowed) ** 2 if allowed else inf

    @property
    def is_met(self) -> bool:
        return Z95 * self.se <= self.share * abs(self.value)

    @property
    def fewest_periods(self) -> float:
        """The length needed if this run has both underrated the output and doubled its error."""
        return self.periods_if(abs(self.value) + _BEYOND_CHANCE * self.se) / 4

    def refusal(self, longest: int) -> OutOfReach:
        half_width, percent = Z95 * self.se, f"{100 * self.share:.3g}%"
        found = (
            f"precision: after {self.periods:,} periods {self.name} is {self.value:.4g} ± "
            f"{half_width:.2g}"
        )
        limit = f"and the limit is {longest:,}"
        if abs(self.value) <= _BEYOND_CHANCE * self.se:
            return OutOfReach(
                f"{found}, which cannot be told from 0. A half-width of {percent} of it would take "
                f"over {max(self.fewest_periods, longest):.1g} periods, {limit}. Name an output "
                "that is further from 0."
            )
        needed = rounded_up(self.periods_if(self.value))
        within_reach = self.share * (_AIM_PAST * needed / longest) ** 0.5
        return OutOfReach(
            f"{found}. A half-width of {percent} would take about {needed:,} periods, {limit}. "
            f"Ask for {1.05 * within_reach:.2g} or more, or give periods to allow a longer run."
        )


def _periods_for(target: Target, batches: Floats | None, longest: int) -> float:
    """The length to try next for one target. That is the present one, if it will do."""
    periods = target.periods
    if not target.se:  # What has not varied in a short run may yet do so.
        return max(periods, USUAL_PERIODS)
    if target.is_met:
        # The standard error holds only for independent batches, and nothing is known of how long
        # a user's model or rule remembers.
        is_dependent = batches is not None and batch_correlation(batches) > _DEPENDENT
        return 2 * periods if is_dependent else periods
    if periods >= longest or target.fewest_periods > longest:
        raise target.refusal(longest)
    aim = _AIM_PAST * target.periods_if(target.value)
    return aim if aim <= _LAST_STEP * periods else min(_LARGEST_STEP * periods, aim / _LAST_STEP)


def next_length(row: Row, length: RunLength, targets: Iterable[Target]) -> int:
    """The periods for a case's next run: its present ones, if the run needs no more."""
    assert length.periods is not None
    advice, batches = row.rerun or Rerun(), row.batches or {}
    if advice.needed > length.longest:
        raise OutOfReach(
            f"precision: this case needs a run of {rounded_up(advice.needed):,} periods before its "
            f"errors can be trusted, and the limit is {length.longest:,}. Give periods to allow it."
        )
    wanted = [_periods_for(each, batches.get(each.name), length.longest) for each in targets]
    # In a short run, a system that settles slowly can look like one that never does.
    most = max([advice.wanted, USUAL_PERIODS if advice.is_emptied else 0, *wanted])
    return min(rounded_up(most), length.longest) if most > length.periods else length.periods


class Targets:
    """The outputs that `precision` names, as the runs so far have found them."""

    def __init__(self, experiment: Experiment, rows: list[list[Row]]) -> None:
        self._shares = experiment.config.precision
        tables, flat = tabulate(experiment, rows), [row for part in rows for row in part]
        if experiment.config.baseline and not set(self._shares) <= set(tables.frames["cases"]):
            add_differences(experiment, tables, flat)
        baseline, self._roles = baseline_of(experiment), Roles().read(self._shares)
        self._baselines = set(baseline_cases(experiment.coordinates, baseline) if baseline else ())
        columns = [column for name in self._shares for column in (name, Role.SE.of(name))]
        self._records = tables.frames["cases"].reindex(columns=columns).to_dict("records")
        is_explained = any(row.error or (row.rerun and row.rerun.is_emptied) for row in flat)
        is_explained |= infeasible(experiment, tables.frames["cases"]).all()
        if not (is_explained or experiment.altered):
            _check_estimated(experiment, tables)

    def of_case(self, position: int, periods: int) -> Iterator[Target]:
        """The targets that a case has an estimate for. An exact or an empty output has none."""
        record: Mapping[Any, Any] = self._records[position]
        for name, share in self._shares.items():
            if position in self._baselines and self._roles.role(name) in DIFFERENCES:
                continue
            value, se = record[name], record[Role.SE.of(name)]
            if all(is_real(number) and pd.notna(number) for number in (value, se)):
                yield Target(name, share, value, se, periods)


def _check_estimated(experiment: Experiment, tables: Tables) -> None:
    """Refuse an output that no case estimates, since its precision would be met for nothing."""
    found = tables.outputs()
    estimated = [name for name in found if Role.SE.of(name) in tables.frames["cases"]]
    for name in experiment.config.precision:
        if name in estimated:
            continue
        cause = f"no case has a value for {name!r}. {suggest(name, estimated)}"
        if name in found:
            cause = f"{name} has no standard error."
            cause += " A model of your own must return an Estimate." * experiment.has_own_code
        raise experiment.document.error(("precision", name), f"precision: {cause}")
