"""A paper's tables, figures and numbered results, each with its verdict or why it has none."""

import re
from collections.abc import Sequence

from invsim.core.errors import suggest
from invsim.core.notes import noted
from invsim.files.document.inline import Code, Inline, Line, Link, Strong
from invsim.files.document.tables import Grid
from invsim.runner.analysis.about import FILE, PaperResult
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.output.print_notes import verdict_sentence
from invsim.runner.output.report.coverage import readable
from invsim.runner.output.report.opening import sentence
from invsim.runner.output.report.papers import Exhibit, Paper
from invsim.runner.output.report.places import PageLocation, part_name, section_name


def contents(paper: Paper, place: PageLocation) -> Grid:
    """The results that about.md lists, and then the experiments that it does not name."""
    items = {item.experiment.name: item for item in paper.items}
    results = list(paper.about.results.items())
    named = {name for _, result in results for name in result.experiment}
    for name, item in items.items():
        if name not in named:
            what = item.title.partition(": ")[2]
            what = sentence(_capitalised(what)) if what else ""
            results.append((item.citation, PaperResult(what=what, experiment=[name])))
    rows: list[list[Line]] = []
    for title, result in results:
        own = [items[name] for name in result.experiment if name in items]
        heading = Link(title, f"#{section_name(own[0])}") if own else title
        rows.append([[heading], result.what, _verdict(result, own, paper, place)])
    header = ["Result", "What it shows", "Verdict"]
    if not any(what for _, what, _ in rows):
        header, rows = header[::2], [row[::2] for row in rows]
    return Grid.of_text("", header, rows, f"contents:{paper.name}")


def _capitalised(text: str) -> str:
    """A symbol keeps its form, since s is not S."""
    return re.sub(r"^(?:a(?= )|[a-z](?=[a-z]))", lambda first: first[0].upper(), text)


def _verdict(
    result: PaperResult, items: Sequence[Exhibit], paper: Paper, place: PageLocation
) -> Line:
    line: list[Inline] = []
    if result.holds is not None:
        line += [Strong("Holds." if result.holds else "Does not hold."), " "]
    for item in items:
        line += [Link(item.citation, f"#{section_name(item)}"), ": "] if items[1:] else []
        line.append(f"{verdict_sentence(item.comparisons, with_tolerance=False)} ")
    if result.unchecked:
        line += [Strong("Not checked in full." if items else "Not checked."), " "]
        line.append(f"{sentence(result.unchecked)} ")
    here = {item.experiment.name for item in items}
    for name in (name for name in result.experiment if name not in here):
        line += ["This page has no verdict from ", Code(name), ". "]
    links = _errors_in(result, items, paper)
    for index, link in enumerate(links):
        line += [", " if index else "See ", link]
    line += ["."] if links else []
    return [*line, *place.evidence([result.evidence], paper)]


def _errors_in(result: PaperResult, items: Sequence[Exhibit], paper: Paper) -> list[Link]:
    """The errors that a result names, and those that touch its experiments' values."""
    named = [paper.about.errors.get(key) for key in result.error]
    names = {item.experiment.name for item in items}
    return [
        Link(f"{noun} {number}", f"#{part_name(part, paper)}")
        for noun, part, mistakes in (
            ("error", "errors", paper.errors),
            ("possible error", "doubts", paper.doubts),
        )
        for number, (error, values) in enumerate(mistakes, start=1)
        if error in named or any(item.experiment.name in names for item, _ in values)
    ]


def unknown_names(paper: Paper, reported: Sequence[str]) -> list[str]:
    """A note for each experiment or error that `results` names, and that does not exist."""
    results, experiments = paper.about.results, list(reported)
    if any(name not in experiments for result in results.values() for name in result.experiment):
        experiments += [*readable(sorted(paper.folder.glob("*.y*ml")))[0], *bundled_names()]
    notes: list[str] = []
    for title, result in results.items():
        for noun, names, known in (
            ("experiment", result.experiment, experiments),
            ("error", result.error, list(paper.about.errors)),
        ):
            for name in (name for name in names if name not in known):
                text = f"In {paper.folder / FILE}, {title} names an unknown {noun}, {name!r}."
                hint = suggest(name, known, otherwise="")
                notes += noted(f"unknown {noun} {name}", f"{text} {hint}".strip())
    return notes
