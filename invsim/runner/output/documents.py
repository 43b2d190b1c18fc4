"""An experiment's results as the parts of a document."""

from dataclasses import replace

from matplotlib.figure import Figure

import invsim
from invsim.core.results import outputs
from invsim.core.text import count
from invsim.files.document.blocks import (
    Block,
    Bullets,
    Document,
    Listing,
    Paragraph,
    Picture,
    Section,
)
from invsim.files.document.tables import Grid
from invsim.runner.analysis.fidelity import summary_of
from invsim.runner.analysis.study import Study
from invsim.runner.analysis.verdicts import MEANINGS, VERDICTS
from invsim.runner.configs.experiment import Experiment
from invsim.runner.optimising.model import Optimised
from invsim.runner.output.config_text import config_text
from invsim.runner.output.grids import MOST_ROWS
from invsim.runner.output.headings import readable, with_titles
from invsim.runner.output.presentation import Presentation

EXPORTED_ROWS = 5_000
# These notes tell how one run went, and may name its files. They say nothing about the results.
_NOTES_ON_RESUMING = ("Resumed: ", "Saved work that ")


def tables(experiment: Experiment, shown: Presentation, most_rows: int = MOST_ROWS) -> list[Grid]:
    """With readable headings, and names. No experiment's name has a colon, so these are unique."""
    config, titles, found = experiment.config, _titles(experiment, shown), []
    given = {pivot.title or "" for pivot in config.pivot} | {""}
    for number, grid in enumerate(shown.grids(most_rows), start=1):
        title = grid.title
        if title not in given:  # The runner's own titles end with a table's or a column's name.
            start, _, last = title.rpartition(" ")
            words = readable(last, titles)
            if start and words[1:2].islower():
                words = words[0].lower() + words[1:]
            title = f"{start} {config.labels.get(last, words)}".strip()
        name = experiment.name if number == 1 else f"{experiment.name}:{number}"
        found.append(replace(with_titles(grid, titles), title=title, name=name))
    return found


def _titles(experiment: Experiment, shown: Presentation) -> dict[str, str]:
    """A parameter's title serves only where the column is that parameter.

    A table of the inventory's moments has a `mean` too, which is not the mean demand.
    """
    meant = {name for d in experiment.designs for name in (*d.varied, *outputs(d.model.result))}
    for pivot in experiment.config.pivot:
        meant |= {*pivot.rows, *pivot.columns, *(pivot.values if pivot.table == "cases" else ())}
    for design in experiment.designs:
        if isinstance(design.model, Optimised):
            meant |= set(design.model.goal.searched)
    return {name: title for name, title in shown.titles.items() if name in meant}


def pictures(experiment: Experiment, shown: Presentation, file: str | None = None) -> list[Picture]:
    """The plots, if there may be any. A picture of the tables would only repeat them."""

    def draw() -> Figure | None:
        figure = shown.figure(shown.grids(1), title=False)
        return figure if figure.axes else None

    config = experiment.config
    return [Picture(experiment.title, draw, file)] if config.plot or not config.pivot else []


def verdict_meanings(verdicts: tuple[str, ...] = VERDICTS) -> Grid:
    rows = [[verdict, MEANINGS[verdict]] for verdict in verdicts]
    return Grid.of_text("", ["Verdict", "Meaning"], rows)


def tables_document(study: Study, shown: Presentation) -> Document:
    """The tables alone, to go into a paper of the user's own."""
    experiment = study.experiment
    return Document(experiment.title, tables(experiment, shown, EXPORTED_ROWS), experiment.caption)


def whole_document(study: Study, shown: Presentation) -> Document:
    """All that a reader needs who is sent nothing else."""
    experiment = study.experiment
    blocks: list[Block] = [*pictures(experiment, shown), *tables(experiment, shown, EXPORTED_ROWS)]
    if study.comparisons:
        given = {comparison.verdict for comparison in study.comparisons}
        meanings = verdict_meanings(tuple(verdict for verdict in VERDICTS if verdict in given))
        blocks.append(
            Section("Verdicts", [Paragraph(f"{summary_of(study.comparisons)}."), meanings])
        )
    if notes := [note for note in study.notes if not note.startswith(_NOTES_ON_RESUMING)]:
        blocks.append(Section("Notes", [Bullets(notes)]))
    made = f"invsim {invsim.__version__} ran {count(experiment.size, 'case')} from this config."
    blocks.append(Section("Config", [Paragraph(made), Listing(config_text(experiment), "yaml")]))
    return Document(experiment.title, blocks, experiment.caption)
