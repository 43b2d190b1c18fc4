"""What the report says of a paper: its experiments with their verdicts, and its distinct errors."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from invsim.core.text import count
from invsim.runner.analysis.about import FILE, About, Error, read_about
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.configs.experiment import Experiment
from invsim.runner.output.presentation import Presentation

_OPENING_HEADING = re.compile(r"\s*#{1,6} +(.*\S)\s*(?:\n|$)")


@dataclass(frozen=True)
class Item:
    """A table or a figure of a paper. `stale` says how its stored files are out of date.

    `title` is the experiment's, less the words with which all of the paper's titles begin.
    """

    title: str
    experiment: Experiment
    comparisons: list[Comparison]
    shown: Presentation
    stale: str | None = None


class Value(NamedTuple):
    item: Item
    comparison: Comparison


class Mistake(NamedTuple):
    """An error, and the printed values that it touches. One in a formula may touch none."""

    error: Error
    values: list[Value]


@dataclass
class Paper:
    """`name` is that of its page, and `folder` is where its about.md would be."""

    name: str
    folder: Path
    about: About
    items: list[Item] = field(default_factory=list)

    @property
    def _heading(self) -> re.Match[str] | None:
        """An about.md that gives no title may open with one, as release 0.1.0 asked."""
        return None if self.about.title else _OPENING_HEADING.match(self.about.text)

    @property
    def title(self) -> str:
        return self.about.title or (self._heading[1] if self._heading else self.name)

    @property
    def text(self) -> str:
        return self.about.text[self._heading.end() if self._heading else 0 :]

    @property
    def values(self) -> list[Value]:
        return [Value(item, found) for item in self.items for found in item.comparisons]

    @cached_property
    def _mistakes(self) -> list[Mistake]:
        """Those that about.md lists, and then one for each other reason that errata give."""
        touched: dict[str, list[Value]] = {key: [] for key in self.about.errors}
        for value in self.values:
            if value.comparison.verdict == "erratum":
                touched.setdefault(value.comparison.error, []).append(value)
        found = []
        for key, values in touched.items():
            error = self.about.errors.get(key)
            if error is None:
                item, first = values[0]
                error = Error(where=item.title, what=reason(first), evidence=first.evidence)
            found.append(Mistake(error, values))
        return sorted(found, key=lambda mistake: not mistake.error.matters)

    @property
    def errors(self) -> list[Mistake]:
        return [mistake for mistake in self._mistakes if mistake.error.certain]

    @property
    def doubts(self) -> list[Mistake]:
        """Errors that may lie in our copy of the paper."""
        return [mistake for mistake in self._mistakes if not mistake.error.certain]

    def notes(self) -> list[str]:
        named = {c.cause.error for _, c in self.values if c.cause and c.cause.error}
        unknown = sorted(named - self.about.errors.keys())
        if not (unknown and self.about.errors):
            return []
        return [
            f"{self.folder / FILE} does not list {count(len(unknown), 'error')} that its configs "
            f"name, so one may be counted twice: {', '.join(unknown)}."
        ]


def reason(comparison: Comparison) -> str:
    """The reason for a verdict, less the footnotes that the value has besides."""
    return comparison.cause.reason if comparison.cause else comparison.reason


def paper_of(name: str) -> str:
    return name.rpartition("/")[0] or name


def by_paper(items: Iterable[Item]) -> list[Paper]:
    """A paper is the experiments in one folder of the results, or beside an about.md with a title.

    The second matters where configs give no names: each would else count the paper's errors anew.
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


def _without_common_start(items: list[Item]) -> list[Item]:
    """Titles such as "Wang and Disney, Table 1" need not name the authors on the paper's page."""
    start = re.match(r"[^:]*, (?=Table|Fig|Section|Example)", items[0].title)
    if start is None or not all(item.title.startswith(start[0]) for item in items):
        return items
    return [replace(item, title=item.title.removeprefix(start[0])) for item in items]
