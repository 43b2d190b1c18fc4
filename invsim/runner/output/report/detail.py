"""A paper's page: its results, its errors, the reasons for other verdicts, and each experiment."""

import os
import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from invsim.core.text import count
from invsim.files.document.blocks import Block, Bullets, Callout, Listing, Paragraph, Section
from invsim.files.document.inline import Code, Inline, Line, Link, Strong
from invsim.files.document.tables import Grid
from invsim.files.document.user_markdown import blocks_of
from invsim.runner.analysis.about import About
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.verdicts import MEANINGS, VERDICTS
from invsim.runner.configs.bundle import bundled_name
from invsim.runner.output import documents
from invsim.runner.output.config_text import config_text
from invsim.runner.output.number_cells import ours
from invsim.runner.output.print_notes import verdict_sentence
from invsim.runner.output.report.contents import contents
from invsim.runner.output.report.opening import STANDS, sentence
from invsim.runner.output.report.papers import (
    MOST_NAMED,
    Exhibit,
    Mistake,
    Paper,
    PrintedValue,
    reason,
)
from invsim.runner.output.report.places import TERMS, PageLocation, part_name, section_name
from invsim.runner.output.report.summary import error_line

_STALE = "The stored CSV and picture are out of date. These values were recomputed."
_DOUBTS = "These may lie in our copy of the paper and not in the paper, so they are not counted."
_OTHER_VERDICTS = [v for v in reversed(VERDICTS) if v not in ("reproduced", "erratum")]


def detail(paper: Paper, place: PageLocation) -> list[Block]:
    def locate(path: str) -> str | None:
        # A link in a stored about.md may start from the results.
        return place.path_to(paper.folder / path) or place.path_to(place.results / path)

    about = paper.about
    blocks: list[Block] = [Paragraph(_citation(about))] if _citation(about) else []
    blocks += [*_conclusions(about), Paragraph(_overview(paper, place))]
    blocks.append(Section("Results", [contents(paper, place)], part_name("results", paper)))
    if paper.errors:
        listed = _mistakes(paper.errors, paper, place)
        blocks.append(Section("Errors", [listed], part_name("errors", paper)))
    if paper.doubts:
        doubts: list[Block] = [Paragraph(_DOUBTS), _mistakes(paper.doubts, paper, place)]
        blocks.append(Section("Possible errors", doubts, part_name("doubts", paper)))
    if rows := _reasons(paper, place):
        header = ["Verdict", "Values", "Reason"]
        grid = Grid.of_text("", header, rows, f"reasons:{paper.name}")
        blocks.append(Section("Other values that are not reproduced", [grid]))
    if paper.text.strip():
        blocks.append(Section("About this replication", blocks_of(paper.text, locate)))
    results = part_name("results", paper)
    back = Link(f"{about.short or paper.title}: all results", f"#{results}")
    return [*blocks, *(_experiment(item, place, back) for item in paper.items)]


def _citation(about: About) -> str:
    return " ".join(sentence(text) for text in (about.authors, about.published) if text)


def _conclusions(about: About) -> list[Paragraph]:
    """What the paper claims and whether that stands, as far as its about.md says."""
    lines: list[Line] = [[Strong("Claims."), f" {about.claims}"]] if about.claims else []
    finding = about.finding or about.summary
    if about.stands:
        lines.append([Strong(STANDS[about.stands]), f" {finding or ''}"])
    elif finding:
        lines.append(finding)
    return [Paragraph(line) for line in lines]


def _overview(paper: Paper, place: PageLocation) -> Line:
    line: list[Inline] = [verdict_sentence([comparison for _, comparison in paper.values]), " "]
    summary = place.report_link("The summary", place.results / "README.md")
    line += [Link("The summary", f"#{TERMS}") if place.whole else summary]
    line += [" defines the verdicts, and when an error matters."]
    manual = paper.about.manual and place.file_link("The manual", paper.folder / paper.about.manual)
    return [*line, " ", manual, " has more on this paper."] if manual else line


def _mistakes(mistakes: Sequence[Mistake], paper: Paper, place: PageLocation) -> Bullets:
    lines = []
    for error, values in mistakes:
        proofs = [error.evidence] if error.evidence else [c.evidence for _, c in values]
        line = error_line(error)
        line += [" ", Strong("It matters.")] if error.matters and error.certain else []
        line += [" It touches ", *_values(values), "."] if values else []
        lines.append([*line, *place.evidence(proofs, paper)])
    return Bullets(lines, numbered=True)


def _reasons(paper: Paper, place: PageLocation) -> list[list[Line]]:
    """A row for each reason, however many values share it."""
    rows: list[list[Line]] = []
    for verdict in _OTHER_VERDICTS:
        shared: dict[str, list[PrintedValue]] = {}
        for value in paper.values:
            if value.comparison.verdict == verdict:
                shared.setdefault(reason(value.comparison), []).append(value)
        otherwise = "None is known" if verdict == "unexplained" else MEANINGS[verdict]
        for text, values in shared.items():
            proofs = place.evidence([c.evidence for _, c in values], paper)
            rows.append([verdict, _values(values), [sentence(text or otherwise), *proofs]])
    return rows


def _values(values: Sequence[PrintedValue]) -> list[Inline]:
    """A line on some values: how many there are and where, and what they are if they are few."""
    kinds = Counter("claim" if c.kind == "claim" else "value" for _, c in values)
    line: list[Inline] = [" and ".join(count(number, kind) for kind, number in kinds.items())]
    firsts: dict[str, PrintedValue] = {}
    for value in values:
        firsts.setdefault(value.item.experiment.name, value)
    for index, first in enumerate(firsts.values()):
        line += [", " if index else " in ", _link(first.item.citation, first)]
    if len(values) > MOST_NAMED:
        return line
    for index, value in enumerate(values):
        item, c = value
        line += ["; " if index else " (", _link(item.shown.cell_in_words(c), value)]
        line.append(f": printed {c.printed}, ours {ours(c.computed, c)}")
    return [*line, ")"]


def _link(text: str, value: PrintedValue) -> Link:
    """A link to a value's cell, or to its section if the table is cut short of it."""
    return Link(text, f"#{value.item.cell_name(value.comparison) or section_name(value.item)}")


def _experiment(item: Exhibit, place: PageLocation, back: Link) -> Section:
    experiment, results = item.experiment, place.results
    picture = None if item.stale else place.path_to(results / f"{experiment.name}.png")
    cases = place.file_link("the CSV", csv_path(results, experiment.name, "cases"))
    command = Code("invsim run " + shlex.quote(_source(item, place)))
    made: list[Inline] = [command, " writes ", cases or "these results", "."]
    blocks: list[Block] = [Paragraph([verdict_sentence(item.comparisons), " ", *made])]
    blocks += [Callout(_STALE)] if item.stale else []
    blocks += documents.pictures(experiment, item.shown, picture)
    blocks += [Paragraph(experiment.caption)] if experiment.caption else []
    blocks += item.grids
    if place.page is None:
        blocks.append(Listing(config_text(experiment), "yaml", "The config"))
    return Section(item.title, blocks, section_name(item), back)


def _source(item: Exhibit, place: PageLocation) -> str:
    """What to call the config on a command line. A page that is sent alone names no folder."""
    path = item.experiment.document.path
    if path is None:
        return "CONFIG"
    return bundled_name(path) or (
        Path(os.path.relpath(path)).as_posix() if place.page else path.name
    )
