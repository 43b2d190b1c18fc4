"""A paper's page: its errors, the reasons for its other verdicts, and each experiment."""

import os
import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from invsim.core.text import count
from invsim.files.document.blocks import (
    Block,
    Bullets,
    Listing,
    Note,
    Paragraph,
    Section,
    UserMarkdown,
)
from invsim.files.document.inline import Code, Inline, Line, Link, Strong
from invsim.files.document.tables import Grid
from invsim.runner.analysis.about import About
from invsim.runner.analysis.fidelity import summary_of
from invsim.runner.analysis.stored import csv_path
from invsim.runner.configs.bundle import bundled_name
from invsim.runner.output import documents
from invsim.runner.output.config_text import config_text
from invsim.runner.output.grids import ours
from invsim.runner.output.report.papers import Item, Mistake, Paper, Value, reason
from invsim.runner.output.report.places import Place, section_name
from invsim.runner.output.report.summary import error_line, sentence

_MOST_NAMED = 3  # Values that share a reason are named up to this many, and else only counted.
_STALE = "The stored CSV and picture are out of date. These values were recomputed."
_DOUBTS = "These may lie in our copy of the paper and not in the paper, so they are not counted."
_STANDS = {
    "yes": "The conclusions stand.",
    "mostly": "The conclusions mostly stand.",
    "partly": "The conclusions partly stand.",
    "no": "The conclusions do not stand.",
}
_OTHER_VERDICTS = ("unexplained", "replayed", "consistent", "fitted", "rounding")


def detail(paper: Paper, place: Place) -> list[Block]:
    def locate(path: str) -> str | None:
        # Release 0.1.0 copied the text into the results, so a link may start from there.
        return place.path_to(paper.folder / path) or place.path_to(place.results / path)

    about = paper.about
    blocks: list[Block] = [Paragraph(_citation(about))] if _citation(about) else []
    blocks += [*_conclusions(about), Paragraph(_overview(paper, place))]
    if paper.errors:
        blocks.append(Section("Errors", [_mistakes(paper.errors)]))
    if paper.doubts:
        blocks.append(Section("Possible errors", [Paragraph(_DOUBTS), _mistakes(paper.doubts)]))
    if rows := _reasons(paper):
        header = ["Verdict", "Values", "Reason"]
        grid = Grid.of_text("", header, rows, f"reasons:{paper.name}")
        blocks.append(Section("Other values that are not reproduced", [grid]))
    if paper.text.strip():
        blocks.append(Section("About this replication", [UserMarkdown(paper.text, locate)]))
    if len(paper.items) > 1:
        listed: list[list[Line]] = [
            [[_link(item)], summary_of(item.comparisons)] for item in paper.items
        ]
        grid = Grid.of_text("", ["Experiment", "Verdicts"], listed, f"contents:{paper.name}")
        blocks.append(Section("Experiments", [grid]))
    return [*blocks, *(_experiment(item, place) for item in paper.items)]


def _citation(about: About) -> str:
    return " ".join(sentence(text) for text in (about.authors, about.published) if text)


def _conclusions(about: About) -> list[Paragraph]:
    """What the paper claims and whether that stands, as far as its about.md says."""
    lines: list[Line] = [[Strong("Claims."), f" {about.claims}"]] if about.claims else []
    if about.stands:
        lines.append([Strong(_STANDS[about.stands]), f" {about.finding or ''}"])
    elif about.finding:
        lines.append(about.finding)
    return [Paragraph(line) for line in lines]


def _overview(paper: Paper, place: Place) -> Line:
    line: list[Inline] = [f"{summary_of([comparison for _, comparison in paper.values])}. "]
    summary = place.report_link("The summary", place.results / "README.md")
    line += [Link("The summary", "#part:verdicts") if place.whole else summary]
    line += [" says what the verdicts mean."]
    manual = paper.about.manual and place.file_link("The manual", paper.folder / paper.about.manual)
    return [*line, " ", manual, " has more on this paper."] if manual else line


def _link(item: Item, text: str = "") -> Link:
    return Link(text or item.title, f"#{section_name(item)}")


def _mistakes(mistakes: Sequence[Mistake]) -> Bullets:
    lines = []
    for error, values in mistakes:
        proofs = [error.evidence] if error.evidence else [c.evidence for _, c in values]
        touched: list[Inline] = [" It touches ", *_values(values), "."] if values else []
        lines.append([*error_line(error), *touched, *_evidence(proofs)])
    return Bullets(lines, numbered=True)


def _reasons(paper: Paper) -> list[list[Line]]:
    """A row for each reason, however many values share it."""
    rows: list[list[Line]] = []
    for verdict in _OTHER_VERDICTS:
        shared: dict[str, list[Value]] = {}
        for value in paper.values:
            if value.comparison.verdict == verdict:
                shared.setdefault(reason(value.comparison), []).append(value)
        for text, values in shared.items():
            why = [sentence(text or "None is known"), *_evidence([c.evidence for _, c in values])]
            rows.append([verdict, _values(values), why])
    return rows


def _values(values: Sequence[Value]) -> list[Inline]:
    """How many there are and where, and what they are if they are few."""
    kinds = Counter("claim" if c.kind == "claim" else "value" for _, c in values)
    line: list[Inline] = [" and ".join(count(number, kind) for kind, number in kinds.items())]
    items = {item.experiment.name: item for item, _ in values}
    for index, item in enumerate(items.values()):
        # A title such as "Table 5: the levels" is cited as a paper would cite it.
        line += [", " if index else " in ", _link(item, item.title.partition(": ")[0])]
    if len(values) <= _MOST_NAMED:
        named = (f"{c.cell}: printed {c.printed}, ours {ours(c.computed, c)}" for _, c in values)
        line.append(f" ({'; '.join(named)})")
    return line


def _evidence(proofs: Sequence[str]) -> list[Inline]:
    line: list[Inline] = []
    for proof in dict.fromkeys(filter(None, proofs)):
        line += [", " if line else " Evidence: ", Code(proof)]
    return line


def _experiment(item: Item, place: Place) -> Section:
    experiment, results = item.experiment, place.results
    picture = None if item.stale else place.path_to(results / f"{experiment.name}.png")
    cases = place.file_link("the CSV", csv_path(results, experiment.name, "cases"))
    command = Code("invsim run " + shlex.quote(_source(item, place)))
    made: list[Inline] = [command, " writes ", cases or "these results", "."]
    blocks: list[Block] = [Paragraph([f"{summary_of(item.comparisons)}. ", *made])]
    blocks += [Note(_STALE)] if item.stale else []
    blocks += documents.pictures(experiment, item.shown, picture)
    blocks += [Paragraph(experiment.caption)] if experiment.caption else []
    blocks += documents.tables(experiment, item.shown)
    if place.page is None:
        blocks.append(Listing(config_text(experiment), "yaml", "The config"))
    return Section(item.title, blocks, section_name(item))


def _source(item: Item, place: Place) -> str:
    """What to call the config on a command line. A page that is sent alone names no folder."""
    path = item.experiment.document.path
    if path is None:
        return "CONFIG"
    return bundled_name(path) or (
        Path(os.path.relpath(path)).as_posix() if place.page else path.name
    )
