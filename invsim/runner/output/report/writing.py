"""Write the replication report from stored results."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from invsim.core.notes import noted
from invsim.files.csv_text import csv_bytes
from invsim.files.document.blocks import Block, Document, Section
from invsim.files.document.html import TOP, html
from invsim.files.document.inline import Link
from invsim.files.document.latex.pages import standalone_latex
from invsim.files.document.markdown import markdown
from invsim.files.formats import check_formats
from invsim.files.writing import Outputs
from invsim.runner.analysis.about import FILE, read_about
from invsim.runner.analysis.fidelity import compare, fidelity_frame, unbounded_notes
from invsim.runner.analysis.freshness import current_tables
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Watch, unwatched
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.discovery import Source
from invsim.runner.configs.experiment import (
    Experiment,
)
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.report.contents import unknown_names
from invsim.runner.output.report.coverage import Coverage
from invsim.runner.output.report.detail import detail
from invsim.runner.output.report.papers import Exhibit, Paper, by_paper
from invsim.runner.output.report.places import PAGES, PageLocation, page_of, section_name
from invsim.runner.output.report.summary import summary

_TITLE = "Replication report"
_STALE = (
    "The stored results of {name} are stale, so its verdicts are for recomputed ones. "
    "'invsim run' stores those. {cause}."
)
_WRITERS = {"html": html, "tex": standalone_latex}


class Report(NamedTuple):
    """The verdicts of a report, and its files.

    `fidelity` has the rows of fidelity.csv, with any notes in `attrs["notes"]`.
    """

    fidelity: pd.DataFrame
    written: list[Path]


def write_report(
    sources: Sequence[Source],
    catalog: Catalog,
    folder: Path,
    force: bool = False,
    watch: Watch = unwatched,
    formats: str | Iterable[str] = (),
) -> Report:
    """Write the report as Markdown. Each of `formats` adds the whole report as one file."""
    suffixes = check_formats(formats, ("html", "latex", "markdown"))
    coverage = Coverage.of(sources, catalog, folder)
    compared = coverage.experiments
    inputs = [path for e in compared for path in (*e.inputs, e.document.folder / FILE)]
    inputs += [csv_path(folder, experiment.name, "cases") for experiment in compared]
    outputs, table = Outputs(folder, "report", inputs, force), folder / "fidelity.csv"
    possible = {suffix: folder / f"{PAGES}.{suffix}" for suffix in _WRITERS}
    renewed = outputs.renewed(table, possible.values())
    single_files = [path for s, path in possible.items() if s in suffixes or path in renewed]
    # Recomputing can take long, so what is already known to be wrong is refused first.
    outputs.check([folder / "README.md", table, *single_files])
    for beside in {experiment.document.folder for experiment in compared}:
        read_about(beside)

    draws = possible["html"] in single_files
    items = [_item(experiment, folder, watch, draws) for experiment in compared]
    papers = by_paper(items)
    fidelity = fidelity_frame({item.experiment.name: item.comparisons for item in items})
    omissions = coverage.omissions()
    files = report_files(papers, omissions, folder, single_files) | {table: csv_bytes(fidelity)}
    notes = outputs.write(files, namesakes=[*(folder / PAGES).rglob("*.md"), *possible.values()])
    for item in items:
        if item.stale:
            notes += noted("stale", _STALE.format(name=item.experiment.name, cause=item.stale))
        notes += unbounded_notes(item.experiment.name, item.comparisons)
    notes += [note for omission in omissions for note in noted(omission, omission)]
    names = [*(experiment.name for experiment in compared), *coverage.left_out]
    notes += [note for paper in papers for note in (*paper.notes(), *unknown_names(paper, names))]
    fidelity.attrs["notes"] = notes
    return Report(fidelity, list(files))


def report_files(
    papers: Sequence[Paper], omissions: Sequence[str], folder: Path, single_files: Sequence[Path]
) -> dict[Path, bytes]:
    """README.md, a page for each paper, and all of that again in each of `single_files`."""
    readme = folder / "README.md"
    first_page = Document(
        _TITLE, summary(papers, omissions, PageLocation(folder, readme, whole=False))
    )
    files = {readme: markdown(first_page).encode()}
    for paper in papers:
        path = page_of(paper, folder)
        page = Document(paper.title, detail(paper, PageLocation(folder, path, whole=False)))
        files[path] = markdown(page).encode()
    for path in single_files:
        place = PageLocation(folder, None if path.suffix == ".html" else path, whole=True)
        in_order = sorted(papers, key=lambda paper: paper.about.benchmark)
        details = [Section(p.title, detail(p, place), section_name(p)) for p in in_order]
        whole = Document(_TITLE, _with_ways_back([*summary(papers, omissions, place), *details]))
        files[path] = _WRITERS[path.suffix[1:]](whole).encode()
    return files


def _with_ways_back(blocks: Sequence[Block]) -> list[Block]:
    """The blocks, in which a section with no link back of its own has one to the opening."""
    top = Link("Summary", f"#{TOP}")
    return [
        replace(block, blocks=_with_ways_back(block.blocks), back=block.back or top)
        if isinstance(block, Section)
        else block
        for block in blocks
    ]


def _item(experiment: Experiment, folder: Path, watch: Watch, draws: bool) -> Exhibit:
    tables, stale = current_tables(experiment, folder, watch, draws)
    comparisons = compare(experiment.document, experiment.config, tables, whole=True)
    shown = Presentation(experiment, tables, comparisons)
    return Exhibit(experiment.title, experiment, comparisons, shown, stale)
