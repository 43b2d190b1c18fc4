"""The replication report, from stored results: README.md and fidelity.csv."""

import json
import os
import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import count, show
from invsim.files.csv_text import csv_bytes, stored_header
from invsim.files.decoding import decode, read_bytes
from invsim.files.document.markdown import markdown_grids, markdown_table, markdown_text
from invsim.files.document.tables import Grid
from invsim.files.writing import Safeguards, write_outputs
from invsim.runner.analysis.fidelity import (
    Comparison,
    compare,
    fidelity_frame,
    summary_of,
    unbounded_notes,
)
from invsim.runner.analysis.freshness import current_tables
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Watch, unwatched
from invsim.runner.analysis.verdicts import VERDICTS
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.discovery import Source, configs
from invsim.runner.configs.experiment import Catalog, Changes, Experiment, experiment_name, prepare
from invsim.runner.output.presentation import Presentation

ABOUT = "about.md"  # beside a paper's configs: its heading, and what cannot be reproduced
_MARK = "<!-- Written by 'invsim report' from the CSV files in this folder. -->"
_STALE = "The stored CSV and picture are out of date. These values were recomputed."
_INTRODUCTION = """\
A printed number is reproduced if ours is within half a unit of its last digit, plus four combined
standard errors where either side is simulated. A figure is checked against the paper's equations
and the claims that its text makes, not against its image. [fidelity.csv](fidelity.csv) has a row
for every printed value.

| Verdict | Meaning |
| --- | --- |
| reproduced | Within that tolerance. |
| erratum | The print is wrong. A test proves the true value another way. |
| fitted | The value was used to reconstruct an input, so it is no evidence. |
| consistent | Outside the tolerance, but resting on an input or a sample that is not given. |
| unexplained | None of these. |
"""


@dataclass(frozen=True)
class _Item:
    experiment: Experiment
    comparisons: list[Comparison]
    grids: list[Grid]
    stale: str | None


def write_report(
    sources: Sequence[Source],
    catalog: Catalog,
    folder: Path,
    force: bool = False,
    watch: Watch = unwatched,
) -> pd.DataFrame:
    """Returns the rows of fidelity.csv, with any notes in `attrs["notes"]`."""
    missing: list[str] = []
    experiments = load(sources, catalog, Changes()) if sources else _found(catalog, folder, missing)
    readme, table = folder / "README.md", folder / "fidelity.csv"
    safeguards = Safeguards([path for found in experiments for path in found.inputs], force)
    safeguards.check((readme, table), _is_report)
    papers: dict[str, list[_Item]] = {}
    for experiment in experiments:
        if experiment.config.printed:
            tables, stale = current_tables(experiment, folder, watch)
            comparisons = compare(experiment.document, experiment.config, tables, whole=True)
            grids = Presentation(experiment, tables, comparisons).grids()
            papers.setdefault(_paper_of(experiment.name), []).append(
                _Item(experiment, comparisons, grids, stale)
            )
    if not papers and experiments:
        names = ", ".join(experiment.name for experiment in experiments)
        raise InputError(f"{names}: there are no printed values to report on. Add 'printed:'.")
    unknown = [name for name in missing if csv_path(folder, name, "cases").exists()]
    if not papers and unknown:
        raise InputError(
            f"{', '.join(unknown)}: the model is not known here. Run 'report' through the script "
            "that passes it in."
        )
    if not papers:
        raise InputError(
            f"{folder}: holds the results of no config that has printed values. Run one first, as "
            "in 'invsim run ejor'."
        )
    items = [item for found in papers.values() for item in found]
    fidelity = fidelity_frame({item.experiment.name: item.comparisons for item in items})
    lines = [_MARK, "# Replication report", "", *_counts(papers), "", _INTRODUCTION]
    # A paper that has nothing here is named once.
    missing = list(dict.fromkeys(n if _paper_of(n) in papers else _paper_of(n) for n in missing))
    if missing:
        lines += [
            f"Left out, for lack of results or of a model: {markdown_text(', '.join(missing))}.",
            "",
        ]
    for paper, found in papers.items():
        lines += _paper(paper, found)
    text = "\n".join(lines).rstrip() + "\n"
    files = {readme: text.encode(), table: csv_bytes(fidelity)}
    write_outputs(folder, files, _is_report, safeguards)
    fidelity.attrs["notes"] = [
        f"The stored results of {item.experiment.name} are stale, so its verdicts are for "
        f"recomputed ones. 'invsim run' stores those. {item.stale}."
        for item in items
        if item.stale
    ]
    for item in items:
        fidelity.attrs["notes"] += unbounded_notes(item.experiment.name, item.comparisons)
    return fidelity


def _is_report(path: Path) -> bool:
    if path.suffix == ".csv":
        return set(stored_header(path)) >= {"experiment", "cell", "printed", "tolerance", "verdict"}
    return _MARK.encode() in path.read_bytes()


def _paper_of(name: str) -> str:
    return name.rpartition("/")[0] or name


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


def _counts(papers: dict[str, list[_Item]]) -> list[str]:
    def row(name: str, items: list[_Item]) -> list[str]:
        found = Counter(c.verdict for item in items for c in item.comparisons)
        return [
            name,
            *(f"{n:,}" for n in (len(items), found.total(), *map(found.__getitem__, VERDICTS))),
        ]

    rows = [row(f"[{markdown_text(p)}](#{quote(p)})", items) for p, items in papers.items()]
    rows.append(row("**all**", [item for items in papers.values() for item in items]))
    return markdown_table(["paper", "items", "printed values", *VERDICTS], rows, 1)


def _paper(paper: str, items: list[_Item]) -> list[str]:
    about = items[0].experiment.document.folder / ABOUT
    heading = f"## {markdown_text(paper)}\n"
    if about.is_file():
        heading = decode(read_bytes(about, limits.CONFIG_BYTES), about)
    lines = [f'<a id="{quote(paper)}"></a>', "", heading]
    errata = [
        [
            *map(
                markdown_text,
                (item.experiment.name, c.cell, c.printed, show(c.computed, 6), c.reason),
            ),
            _code(c.evidence).replace("|", r"\|"),
        ]
        for item in items
        for c in item.comparisons
        if c.verdict == "erratum"
    ]
    if errata:
        header = ["item", "value or claim", "printed", "true", "reason", "evidence"]
        lines += [
            f"### Errata: {count(len(errata), 'value')}",
            "",
            *markdown_table(header, errata, 6),
            "",
        ]
    for item in items:
        experiment = item.experiment
        name, path = quote(experiment.name), experiment.document.path
        source = bundled_name(path) or (
            Path(os.path.relpath(path)).as_posix() if path else "CONFIG"
        )
        command = _code("invsim run " + shlex.quote(source))
        verdicts = summary_of(item.comparisons)
        lines += [
            f"### {markdown_text(experiment.title)}",
            "",
            f"{command} writes [the CSV]({name}.csv). {verdicts}.",
            "",
            _STALE if item.stale else f"![{markdown_text(experiment.title)}]({name}.png)",
            "",
            *markdown_grids(item.grids),
        ]
        if experiment.config.caption:
            lines += [markdown_text(experiment.config.caption), ""]
    return lines


def _code(text: str) -> str:
    plain = " ".join(text.replace("`", "'").split())
    return f"`{plain}`" if plain else ""
