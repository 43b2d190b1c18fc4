"""The lines under a pivot: what its numbers are, and the notes of its cases."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

import pandas as pd

from invsim.core.columns import DIFFERENCES, Role
from invsim.core.notes import notes_in
from invsim.core.text import count, joined
from invsim.files.document.tables import Cell
from invsim.runner.analysis.baseline import baseline_of
from invsim.runner.analysis.footnotes import footnotes
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.output.headings import TitleOf, in_a_sentence
from invsim.runner.output.pivot_cells import BASELINE
from invsim.runner.output.pivot_entries import Entry, is_difference
from invsim.runner.output.presentation import Presentation

STATISTICS = {"mean": "mean", "min": "minimum", "max": "maximum"}
_ERRORS = {"se": "one standard error", "interval": "the half-width of a 95% confidence interval"}
_COLUMNS_OF_BEST = {
    "margin": "is the lead over the runner-up",
    "clear": "says whether the winner leads outright, by over 1.96 standard errors",
    "on_edge": "says whether the winner has the least or greatest value tried",
}


@dataclass(frozen=True)
class PivotNotes:
    """Words the lines under one pivot, whose `rows`, `columns` and `values` are complete."""

    pivot: Pivot
    shown: Presentation
    title_of: TitleOf

    def _name(self, column: str) -> str:
        """A column's name inside a sentence. A label stays as it was typed."""
        names = self.shown.names
        role = names.roles.role(column)
        if role in DIFFERENCES and column not in names.labels:
            kind = "percentage difference" if role is Role.DIFF_PCT else "difference"
            return f"{kind} in {self._name(names.roles.source(column))}"
        return names.name(column, lambda name: in_a_sentence(self.title_of(name)))

    def _names(self, columns: Sequence[str]) -> str:
        return joined([self._name(column) for column in columns], "and")

    def key(self, entries: Sequence[Entry], cells: Sequence[Cell], left_out: Sequence[str]) -> str:
        """What the numbers are, where the headings do not say. `left_out` are aggregated axes."""
        pivot, roles, sentences = self.pivot, self.shown.tables.roles, []
        if "output" not in (*pivot.rows, *pivot.columns):
            sentences.append(f"Entries show {self._names(pivot.values)}.")
        if pivot.aggregate:
            sentences += self._aggregation(entries, left_out)
        if any(cell.error for cell in cells):
            bound = "an upper bound on " if pivot.aggregate else ""
            sentences.append(f"± is {bound}{_ERRORS[pivot.errors]}.")
        baseline = baseline_of(self.shown.experiment)
        if baseline and any(is_difference(name, roles) for name in pivot.values):
            named = ", ".join(self.shown.names.captions(baseline, self._name))
            dash = f" ({BASELINE.text})" if any(c.text == BASELINE.text for c in cells) else ""
            sentences.append(f"Differences are from the baseline{dash}, {named}.")
        for name, meaning in _COLUMNS_OF_BEST.items():
            if pivot.table == "best" and name in pivot.values:
                sentences.append(f"“{self.shown.names.name(name, self.title_of)}” {meaning}.")
        return " ".join(sentences)

    def _aggregation(self, entries: Sequence[Entry], left_out: Sequence[str]) -> Iterator[str]:
        statistics = joined([STATISTICS[name] for name in self.pivot.aggregate], "and")
        sizes = sorted({len(entry.rows) for entry in entries})
        noun = "case" if self.pivot.table in ("cases", "best") else "row"
        size = f"{sizes[0]:,} to " * (len(sizes) > 1) + count(sizes[-1], noun)
        over = f"{self._names(left_out)} ({size})" if left_out else size
        yield f"The {statistics} {'are' if len(self.pivot.aggregate) > 1 else 'is'} over {over}."
        if any(entry.lacking and not entry.is_baseline for entry in entries):
            yield f"A cell is empty if any of its {noun}s has no value."

    def bold(self, outputs: Mapping[str, str]) -> str:
        """What the bold cells are, to end a sentence."""
        if self.pivot.bold_if:
            return f"where {self._name(self.pivot.bold_if)}"
        extremes = [
            f"the {word} {self._names(names)}"
            for extreme, word in (("min", "lowest"), ("max", "highest"))
            if (names := [name for name in outputs if outputs[name] == extreme])
        ]
        over = self.pivot.bold_over
        among = f"over {self._names(over)}" if over else "in each row"
        if set(over) == set(self.pivot.rows) != set():
            among = "in each column"
        return f"{joined(extremes, 'and')} {among}"

    def of_cases(self, rows: pd.DataFrame) -> tuple[dict[int, list[str]], list[str]]:
        """The letters of the rows that have notes, by index, and the notes.

        A note that every row has needs no letter. In a table that has many rows for a case, the
        line names the cases instead.
        """
        if not self.shown.gives_notes:
            return {}, []
        tables, names = self.shown.tables, self.shown.names
        cases = tables.cases_behind(self.pivot.table, rows)
        if not tables.has_notes(self.pivot.table):
            return {}, names.footnotes(cases, self.title_of)
        letters, lines = dict[int, list[str]](), []
        unused, case_names = iter(ascii_lowercase), names.case_names(cases, self.title_of)
        for footnote in footnotes(map(notes_in, cases[tables.note])):
            letter = next(unused) if len(footnote.rows) < len(cases) else None
            lead = f"({letter})" if letter else "Note:"
            lines.append(f"{lead} {case_names.sentence(footnote, marked=True)}")
            for index in cases.index[footnote.rows] if letter else ():
                letters.setdefault(index, []).append(str(letter))
        return letters, lines
