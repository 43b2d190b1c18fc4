"""A pivot's entries as cells: their decimals, errors and printed values, and which are bold."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from invsim.core.estimate import Z95
from invsim.files.document.tables import Cell
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.configs.matching import Spelt, spelt
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.output.number_cells import (
    even_decimals,
    is_figure,
    needs_exponent,
    number_cell,
    ours,
)
from invsim.runner.output.pivot_entries import Entry
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.print_notes import cause_of

BASELINE = Cell("–", decimals=0)


def footnote_number(numbers: dict[str, int], reason: str) -> int | None:
    """A reason's number. Reasons are numbered in the order in which they are first given."""
    return numbers.setdefault(reason, len(numbers) + 1) if reason else None


def without(comparison: Comparison, digits: int | None = None, shown: Sequence[str] = ()) -> str:
    """A replayed cell's value by the paper's own method, unless the table has it in a column."""
    if comparison.without is None or comparison.cause is None:
        return ""
    if comparison.cause.without.get("output") in shown:
        return ""
    return ours(comparison.without, comparison, None, digits).text


class PivotCells:
    """Makes the cells of one pivot.

    Attributes:
        reasons: The number of each footnote that the cells so far refer to.
        shown: The printed values in those cells, each by its table, row and column.
    """

    def __init__(
        self, pivot: Pivot, entries: Sequence[Entry], printed: Sequence[Comparison], audit: bool
    ) -> None:
        self._pivot, self._audit = pivot, audit
        own = [] if pivot.aggregate else [c for c in printed if c.table == pivot.table]
        self._printed = {(c.row, c.column): c for c in own}
        self._numbers: dict[str, list[tuple[float, Any]]] = {name: [] for name in pivot.values}
        for entry in entries:
            if is_figure(entry.value):
                self._numbers[entry.output].append((float(entry.value), self._error(entry)))
        self._even = {name: even_decimals(found) for name, found in self._numbers.items()}
        self._as_printed = {} if audit else self._printed_decimals(entries)
        self._even |= self._as_printed
        # Levels and counts stay whole beside other outputs, unless `digits` names them.
        self._stay_whole = {
            name
            for name, found in self._numbers.items()
            if all(value.is_integer() for value, _ in found) and not self._even[name]
        }
        if isinstance(pivot.digits, Mapping) or len(pivot.values) == 1:
            self._stay_whole = set()
        self.reasons, self.shown = dict[str, int](), set[tuple[str, int, str]]()

    def _printed_decimals(self, entries: Sequence[Entry]) -> dict[str, int]:
        """The decimals of each output that was mostly printed, and so is set as in the paper."""
        found: dict[str, list[int]] = {}
        for entry in entries:
            comparison = self._printed.get((entry.rows[0], entry.output))
            if comparison and comparison.decimals is not None:
                found.setdefault(entry.output, []).append(max(comparison.decimals, 0))
        return {
            name: max(decimals)
            for name, decimals in found.items()
            if 2 * len(decimals) > len(self._numbers[name])
        }

    def _compared(self, entry: Entry, comparison: Comparison, digits: int | None) -> Cell:
        """Our value with the print's. An audit shows two more decimals than that has."""
        if digits is None and not self._audit and is_figure(entry.value):
            as_printed = entry.output in self._as_printed and comparison.decimals is not None
            digits = max(comparison.decimals or 0, 0) if as_printed else self._even[entry.output]
        reason = comparison.reason if self._audit else cause_of(comparison)
        return replace(
            ours(entry.value, comparison, self._error(entry), digits),
            source=(comparison.table, comparison.row, comparison.column),
            printed=comparison.printed,
            verdict=comparison.verdict,
            footnote=footnote_number(self.reasons, reason),
            without=without(comparison, digits, self._pivot.values),
        )

    def _error(self, entry: Entry) -> float | None:
        if pd.isna(entry.se):
            return None
        return float(entry.se) * (Z95 if self._pivot.errors == "interval" else 1)

    def cell(self, entry: Entry) -> Cell:
        pivot, name, error = self._pivot, entry.output, self._error(entry)
        digits = pivot.digits.get(name) if isinstance(pivot.digits, Mapping) else pivot.digits
        if comparison := self._printed.get((entry.rows[0], name)):
            self.shown.add((pivot.table, entry.rows[0], name))
            cell = self._compared(entry, comparison, digits)
        elif entry.is_baseline:
            return BASELINE
        elif not is_figure(entry.value):
            return number_cell(entry.value, None, None)
        elif name in self._stay_whole:
            cell = number_cell(float(entry.value), error, 0)
        else:
            if digits is None and not needs_exponent(entry.value, error):
                digits = self._even[name]
            cell = number_cell(float(entry.value), error, digits)
        return replace(cell, text=cell.value_text, error=None) if pivot.errors == "none" else cell


def bold_outputs(pivot: Pivot, shown: Presentation) -> Mapping[str, str]:
    """The outputs whose `min` or `max` is bold.

    A bare `min` or `max` is meant for what the study optimises, or else for all but what it tunes.
    A difference would only repeat the bold of its output.
    """
    if pivot.bold is None or isinstance(pivot.bold, Mapping):
        return pivot.bold or {}
    config, roles = shown.experiment.config, shown.tables.roles
    searches = [config.best, config.optimise, *(part.optimise for part in config.parts.values())]
    targets = [search.target for search in searches if search]
    aims = {roles.owner(target) if isinstance(target, str) else "objective" for target in targets}
    tuned = {*shown.tuned, *shown.tables.keys}
    names = (
        [name for name in pivot.values if roles.owner(name) in aims]
        or [name for name in pivot.values if roles.owner(name) not in tuned]
        or pivot.values
    )
    return {n: pivot.bold for n in names if roles.owner(n) == n or roles.owner(n) not in names}


def with_bold(
    entries: Sequence[Entry], cells: Sequence[Cell], bold: Mapping[str, str], pivot: Pivot
) -> list[Cell]:
    """The cells, with the winners in bold among those that differ only on the competing axes.

    Values are compared as they are shown, so that a reader finds no tie with one side bold.
    """
    competing = pivot.bold_over or [axis for axis in pivot.columns if axis in pivot.axes]
    alike = [axis for axis in (*pivot.rows, *pivot.columns) if axis not in competing]
    rivals: dict[Spelt, dict[int, float]] = {}
    for k, (entry, cell) in enumerate(zip(entries, cells, strict=True)):
        if entry.output in bold and cell.number is not None:
            sign = 1 if bold[entry.output] == "min" else -1
            rivals.setdefault(spelt(entry.place, alike), {})[k] = sign * float(cell.value_text)
    winners = set[int]()
    for scores in rivals.values():
        least = min(scores.values())
        winners.update(k for k, score in scores.items() if score == least)
    return [replace(cell, bold=True) if k in winners else cell for k, cell in enumerate(cells)]
