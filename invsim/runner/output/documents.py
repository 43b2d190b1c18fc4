"""An experiment's results as the parts of a document."""

from dataclasses import replace
from functools import partial

import invsim
from invsim.core.notes import kind_of, of_results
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
from invsim.runner.analysis.study import Study
from invsim.runner.analysis.verdicts import MEANINGS, VERDICTS
from invsim.runner.configs.experiment import Experiment
from invsim.runner.output.config_text import config_text, printed_texts
from invsim.runner.output.grids import MOST_ROWS
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.plots import plots_for_a_page, sliders
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.print_notes import verdict_sentence

EXPORTED_ROWS = 5_000


def tables(
    experiment: Experiment, shown: Presentation, most_rows: int = MOST_ROWS, audit: bool = True
) -> list[Grid]:
    """The tables with readable headings, and names that are unique: no experiment's has a colon."""
    name, grids = experiment.name, table_grids(shown, most_rows, titled=True, audit=audit)
    return [replace(g, name=name if k == 1 else f"{name}:{k}") for k, g in enumerate(grids, 1)]


def pictures(experiment: Experiment, shown: Presentation, file: str | None = None) -> list[Picture]:
    """The plots, if there may be any. A picture of the tables would only repeat them."""
    config = experiment.config
    picture = Picture(
        experiment.title, partial(plots_for_a_page, shown), file, partial(sliders, shown)
    )
    return [picture] if config.plot or not config.pivot else []


def verdict_meanings(verdicts: tuple[str, ...] = VERDICTS) -> Grid:
    rows = [[verdict, MEANINGS[verdict]] for verdict in verdicts]
    return Grid.of_text("", ["Verdict", "Meaning"], rows)


def tables_document(study: Study, shown: Presentation) -> Document:
    """The tables alone, to go into a paper of the user's own."""
    experiment = study.experiment
    said = [experiment.caption, study.comparisons and verdict_sentence(study.comparisons)]
    caption = " ".join(str(sentence) for sentence in said if sentence) or None
    return Document(experiment.title, tables(experiment, shown, EXPORTED_ROWS, False), caption)


def whole_document(study: Study, shown: Presentation) -> Document:
    """All that a reader needs who is sent nothing else."""
    experiment = study.experiment
    blocks: list[Block] = [*pictures(experiment, shown), *tables(experiment, shown, EXPORTED_ROWS)]
    if study.comparisons:
        given = {comparison.verdict for comparison in study.comparisons}
        meanings = verdict_meanings(tuple(verdict for verdict in VERDICTS if verdict in given))
        blocks.append(
            Section("Verdicts", [Paragraph(verdict_sentence(study.comparisons)), meanings])
        )
    in_footnotes = set(map(kind_of, study.tables.notes_of("cases")))
    if notes := [note for note in of_results(study.notes) if kind_of(note) not in in_footnotes]:
        blocks.append(Section("Notes", [Bullets(notes)]))
    cases = count(experiment.size, "case")
    made = f"invsim {invsim.__version__} made this page, of {cases} from this config."
    listings = [Listing(config_text(experiment), "yaml")]
    listings += [Listing(text, "csv", name) for name, text in printed_texts(experiment).items()]
    blocks.append(Section("Config", [Paragraph(made), *listings]))
    return Document(experiment.title, blocks, experiment.caption)
