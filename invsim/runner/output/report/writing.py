"""Write the replication report from stored results."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from invsim.core.errors import InputError
from invsim.files.csv_text import csv_bytes
from invsim.files.document.blocks import Document, Section
from invsim.files.document.html import html
from invsim.files.document.latex import standalone_latex
from invsim.files.document.markdown import markdown
from invsim.files.writing import Safeguards, leftover_notes, write_outputs
from invsim.runner.analysis.about import FILE, read_about
from invsim.runner.analysis.fidelity import compare, fidelity_frame, unbounded_notes
from invsim.runner.analysis.freshness import current_tables
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Watch, unwatched
from invsim.runner.configs.bundle import bundled
from invsim.runner.configs.config import Pivot
from invsim.runner.configs.discovery import Source, configs
from invsim.runner.configs.experiment import (
    Catalog,
    Changes,
    Experiment,
    experiment_name,
    prepare,
    selections,
)
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.report.detail import detail
from invsim.runner.output.report.papers import Item, Paper, by_paper, paper_of
from invsim.runner.output.report.places import PAGES, Place, page_of, section_name
from invsim.runner.output.report.stamps import README_STAMP, is_report, is_unedited, stamped
from invsim.runner.output.report.summary import summary
from invsim.runner.output.saving import check_formats

_TITLE = "Replication report"
_WRITERS = {"html": html, "tex": standalone_latex}


class Report(NamedTuple):
    """`fidelity` has the rows of fidelity.csv, with any notes in `attrs["notes"]`."""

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
    """The Markdown is always written. Each of `formats` adds the whole report as one file."""
    suffixes = [s for s in check_formats(formats, ("html", "latex", "markdown")) if s != "md"]
    missing: list[str] = []
    experiments = load(sources, catalog, Changes()) if sources else _found(catalog, folder, missing)
    compared = [experiment for experiment in experiments if experiment.config.printed]
    if not compared:
        raise _nothing_to_report(experiments, missing, folder)
    inputs = [path for e in experiments for path in (*e.inputs, e.document.folder / FILE)]
    safeguards, table = Safeguards(inputs, force), folder / "fidelity.csv"
    single_files = [folder / f"{PAGES}.{suffix}" for suffix in suffixes]
    # Recomputing can take long, so what is already known to be wrong is refused first.
    safeguards.check([folder / "README.md", table, *single_files], is_report)
    for beside in {experiment.document.folder for experiment in compared}:
        read_about(beside)

    items = [_item(experiment, folder, watch, "html" in suffixes) for experiment in compared]
    papers = by_paper(items)
    fidelity = fidelity_frame({item.experiment.name: item.comparisons for item in items})
    # A paper that has nothing here is named once.
    present = {paper_of(experiment.name) for experiment in compared}
    missing = list(dict.fromkeys(n if paper_of(n) in present else paper_of(n) for n in missing))
    files = report_files(papers, missing, folder, single_files) | {table: csv_bytes(fidelity)}
    earlier = [path for path in _earlier_files(folder) if not safeguards.is_input(path)]
    earlier = [p for p in earlier if not any(new.exists() and p.samefile(new) for new in files)]
    remove = [path for path in earlier if is_unedited(path)]
    written = write_outputs(folder, files, is_report, safeguards, remove)
    notes = [note for item in items for note in _notes(item)]
    notes += [note for paper in papers for note in paper.notes()]
    fidelity.attrs["notes"] = notes + leftover_notes(remove, set(earlier) - set(remove))
    return Report(fidelity, written)


def report_files(
    papers: Sequence[Paper], missing: Sequence[str], folder: Path, single_files: Sequence[Path]
) -> dict[Path, bytes]:
    """README.md, a page for each paper, and all of that again in each of `single_files`."""
    readme = folder / "README.md"
    first_page = Document(_TITLE, summary(papers, missing, Place(folder, readme, whole=False)))
    files = {readme: f"{README_STAMP}\n{markdown(first_page)}".encode()}
    for paper in papers:
        path = page_of(paper, folder)
        page = Document(paper.title, detail(paper, Place(folder, path, whole=False)))
        files[path] = stamped(path, markdown(page))
    for path in single_files:
        place = Place(folder, None if path.suffix == ".html" else path, whole=True)
        in_order = sorted(papers, key=lambda paper: paper.about.benchmark)
        details = [Section(p.title, detail(p, place), section_name(p)) for p in in_order]
        whole = Document(_TITLE, [*summary(papers, missing, place), *details])
        files[path] = stamped(path, _WRITERS[path.suffix[1:]](whole))
    return files


def _item(experiment: Experiment, folder: Path, watch: Watch, draws: bool) -> Item:
    tables, stale = current_tables(
        _showing_plotted(experiment) if draws else experiment, folder, watch
    )
    comparisons = compare(experiment.document, experiment.config, tables, whole=True)
    shown = Presentation(experiment, tables, comparisons)
    return Item(experiment.title, experiment, comparisons, shown, stale)


def _showing_plotted(experiment: Experiment) -> Experiment:
    """With a pivot of each table that is plotted, so that those too are read and are current."""
    config = experiment.config
    plotted = [selection.table for _, selection in selections(config)]
    plotted += [] if config.plot or config.pivot else [*experiment.shown_unasked, *config.tables]
    pivots = [Pivot(table=table) for table in plotted]
    return replace(experiment, config=config.model_copy(update={"pivot": pivots}))


def _notes(item: Item) -> list[str]:
    name = item.experiment.name
    stale = (
        f"The stored results of {name} are stale, so its verdicts are for recomputed ones. "
        f"'invsim run' stores those. {item.stale}."
    )
    return [*([stale] if item.stale else []), *unbounded_notes(name, item.comparisons)]


def _earlier_files(folder: Path) -> list[Path]:
    """What an earlier report wrote, besides the two files that every report writes."""
    paths = [*sorted((folder / PAGES).rglob("*.md")), *(folder / f"{PAGES}.{s}" for s in _WRITERS)]
    return [path for path in paths if path.is_file() and is_report(path)]


def _nothing_to_report(
    experiments: Sequence[Experiment], missing: Sequence[str], folder: Path
) -> InputError:
    if experiments:
        names = ", ".join(experiment.name for experiment in experiments)
        return InputError(f"{names}: there are no printed values to report on. Add 'printed:'.")
    if unknown := [name for name in missing if csv_path(folder, name, "cases").exists()]:
        return InputError(
            f"{', '.join(unknown)}: the model is not known here. Run 'report' through the script "
            "that passes it in."
        )
    return InputError(
        f"{folder}: holds the results of no config that has printed values. Run one first, as "
        "in 'invsim run ejor'."
    )


def _found(catalog: Catalog, folder: Path, missing: list[str]) -> list[Experiment]:
    """The bundled experiments with results in the folder, and others whose runs left a record."""
    sources: list[Path] = [bundled("configs")]
    for record in sorted(folder.rglob("*.run.json")):
        with suppress(ValueError, KeyError, TypeError, OSError):
            run = json.loads(record.read_bytes())
            in_place = record == folder / f"{run['name']}.run.json" and not (
                run["set"] or run["where"]
            )
            if in_place and "printed" in run["config"] and Path(run["path"]).is_file():
                sources.append(Path(run["path"]))
    experiments = {}
    for document, config in configs(sources):
        name = experiment_name(document, config)
        models = {part.model or config.model for part in (*config.parts.values(), config)} - {None}
        if config.printed and name not in experiments:
            if csv_path(folder, name, "cases").exists() and models <= catalog.models.keys():
                experiments[name] = prepare(document, config, catalog, Changes())
            else:
                missing.append(name)
    return list(experiments.values())
