"""What the report says of a paper: its experiments with their verdicts, and its distinct errors."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from invsim.core.notes import noted
from invsim.core.text import count
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.about import FILE, About, PaperError, read_about
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.configs.experiment import Experiment
from invsim.runner.output import documents
from invsim.runner.output.presentation import Presentation

MOST_NAMED = 3  # Values that share a cause are named up to this many, and else only counted.
_OPENING_HEADING = re.compile(r"\s*#{1,6} +(.*\S)\s*(?:\n|$)")


@dataclass(frozen=True)
class Exhibit:
    """A table or a figure of a paper. `stale` says how its stored files are out of date.

    `title` is the experiment's, less the words with which all of the paper's titles begin.
    """

    title: str
    experiment: Experiment
    comparisons: list[Comparison]
    shown: Presentation
    stale: str | None = None

    @property
    def citation(self) -> str:
        """A title such as "Table 5: the levels" is cited as a paper would cite it."""
        return self.title.partition(": ")[0]

    @cached_property
    def grids(self) -> list[Grid]:
        """The tables with every printed value. The first few cells of each cause have names."""
        names, seen = {}, Counter[tuple[str, str]]()
        for number, c in enumerate(self.comparisons, start=1):
            seen[cause := (c.verdict, c.error or reason(c))] += 1
            if c.verdict != "reproduced" and seen[cause] <= MOST_NAMED:
                names[c.table, c.row, c.column] = f"cell:{self.experiment.name}:{number}"

        def named(cell: Cell) -> Cell:
            """A value that is in two tables is named only in the first."""
            return replace(cell, name=names.pop(cell.source)) if cell.source in names else cell

        grids = documents.tables(self.experiment, self.shown, documents.EXPORTED_ROWS)
        return [replace(grid, rows=[list(map(named, row)) for row in grid.rows]) for grid in grids]

    def cell_name(self, comparison: Comparison) -> str | None:
        source = (comparison.table, comparison.row, comparison.column)
        cells = (cell for grid in self.grids for row in grid.rows for cell in row)
        return next((cell.name for cell in cells if cell.name and cell.source == source), None)


class PrintedValue(NamedTuple):
    item: Exhibit
    comparison: Comparison


class Mistake(NamedTuple):
    """An error, and the printed values that it touches. One in a formula may touch none."""

    error: PaperError
    values: list[PrintedValue]


@dataclass
class Paper:
    """A paper and its experiments.

    `name` is that of its page, and `folder` is where its about.md would be.
    """

    name: str
    folder: Path
    about: About
    items: list[Exhibit] = field(default_factory=list)

    @property
    def _heading(self) -> re.Match[str] | None:
        """The heading with which an about.md opens, if it gives no title. Stored ones do so."""
        return None if self.about.title else _OPENING_HEADING.match(self.about.text)

    @property
    def title(self) -> str:
        return self.about.title or (self._heading[1] if self._heading else self.name)

    @property
    def text(self) -> str:
        return self.about.text[self._heading.end() if self._heading else 0 :]

    @property
    def values(self) -> list[PrintedValue]:
        return [PrintedValue(item, found) for item in self.items for found in item.comparisons]

    @cached_property
    def _mistakes(self) -> list[Mistake]:
        """The errors that about.md lists, and then one for each other reason that errata give."""
        touched: dict[str, list[PrintedValue]] = {key: [] for key in self.about.errors}
        for value in self.values:
            if value.comparison.verdict == "erratum":
                touched.setdefault(value.comparison.error, []).append(value)
        found = []
        for key, values in touched.items():
            error = self.about.errors.get(key)
            if error is None:
                item, first = values[0]
                error = PaperError(where=item.title, what=reason(first), evidence=first.evidence)
            found.append(Mistake(error, values))
        return sorted(found, key=lambda mistake: not mistake.error.matters)

    @property
    def errors(self) -> list[Mistake]:
        return [mistake for mistake in self._mistakes if mistake.error.certain]

    @property
    def doubts(self) -> list[Mistake]:
        """Errors that may lie in our copy of the paper."""
        return [mistake for mistake in self._mistakes if not mistake.error.certain]

    @property
    def doubtful_errata(self) -> int:
        return sum(len(mistake.values) for mistake in self.doubts)

    def notes(self) -> Sequence[str]:
        named = {c.cause.error for _, c in self.values if c.cause and c.cause.error}
        unknown = sorted(named - self.about.errors.keys())
        if not (unknown and self.about.errors):
            return []
        return noted(
            "unlisted error",
            f"{self.folder / FILE} does not list {count(len(unknown), 'error')} that its "
            f"configs name, so one may be counted twice: {', '.join(unknown)}.",
        )


def reason(comparison: Comparison) -> str:
    """The reason for a verdict, less the footnotes that the value has besides."""
    return comparison.cause.reason if comparison.cause else comparison.reason


def short_names(papers: Sequence[Paper]) -> list[str]:
    """Each paper's short name, or else the first thing that tells it from the others."""
    choices = [(paper.about.short, paper.title, paper.name) for paper in papers]
    uses = Counter(name for names in choices for name in set(names))
    return [next((n for n in names if n and uses[n] == 1), names[2]) for names in choices]


def paper_of(name: str) -> str:
    return name.rpartition("/")[0] or name


def by_paper(items: Iterable[Exhibit]) -> list[Paper]:
    """Sort experiments into papers.

    A paper is the experiments in one folder of the results, or beside an about.md with a title. The
    second matters where configs give no names: each would else count the paper's errors anew.
    """
    papers: dict[str, Paper] = {}
    titled: dict[Path, str] = {}
    for item in items:
        folder, name = item.experiment.document.folder, paper_of(item.experiment.name)
        about = read_about(folder)
        if about.title:
            own = name if "/" in item.experiment.name else folder.resolve().name or name
            name = titled.setdefault(folder.resolve(), own)
        # Names that differ only in their capitals would be one file on some systems.
        papers.setdefault(name.casefold(), Paper(name, folder, about)).items.append(item)
    for paper in papers.values():
        paper.items = _without_common_start(paper.items)
    return list(papers.values())


def _without_common_start(items: list[Exhibit]) -> list[Exhibit]:
    """The items, less the words with which all their titles begin.

    Titles such as "Wang and Disney, Table 1" need not name the authors on the paper's page.
    """
    starts = (re.match(r"[^:]*, (?=Table|Fig|Section|Example)", item.title) for item in items)
    start = next(filter(None, starts), None)
    if start is None or not all(item.title.startswith(start[0]) for item in items):
        return items
    return [replace(item, title=item.title.removeprefix(start[0])) for item in items]
