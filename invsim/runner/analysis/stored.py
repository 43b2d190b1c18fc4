"""Where an experiment's CSVs are stored, and its tables from them without running it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from invsim.core.errors import InputError
from invsim.core.notes import Note, NoteCell, kind_of, note_column, notes_in
from invsim.core.text import is_real, show
from invsim.files.csv_text import as_column, stored_frame
from invsim.runner.analysis.record import Record
from invsim.runner.analysis.settings import ChangedKey, listed
from invsim.runner.analysis.tables import Tables, tabulate_inputs
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.experiment import Experiment, selections
from invsim.runner.configs.matching import loosely

RESULTS = Path("results")
SCRATCH = RESULTS / "scratch"  # for runs with --set or --where


def csv_path(folder: Path, name: str, table: str) -> Path:
    return folder / (f"{name}.csv" if table == "cases" else f"{name}.{table}.csv")


def files_of(folder: Path, name: str) -> list[Path]:
    """Everything in a folder that is named after an experiment."""
    stem = folder / name
    found = sorted(stem.parent.iterdir()) if stem.parent.is_dir() else []
    return [path for path in found if path.name.startswith(f"{stem.name}.")]


def default_results(experiment: Experiment, here: Path = RESULTS) -> Path:
    """The folder `here`, unless the experiment is bundled and has never been run into it."""
    if bundled_name(experiment.document.path) and not files_of(here, experiment.name):
        return bundled("results")
    return here


def shown_tables(experiment: Experiment, plotted: bool = False) -> list[str]:
    """The tables that a report shows, or compares with a print; and if asked, those it plots."""
    config = experiment.config
    named = [selection.table for selection in (*config.printed, *config.pivot)]
    if plotted:
        named += [selection.table for _, selection in selections(config)]
        named += [] if config.plot or config.pivot else [*experiment.shown_unasked, *config.tables]
    return list(dict.fromkeys(["cases", *named, *(["best"] if config.best else [])]))


def stored_tables(
    experiment: Experiment, folder: Path, names: Sequence[str] = (), record: Record | None = None
) -> Tables:
    """Read the named tables, or those that a report shows. Refuse results of other cases.

    A `record` that wrote these files gives back what a CSV loses, so that they show as in the run.
    """
    blank, record = tabulate_inputs(experiment), record if record and record.format else None
    frames = {}
    for table in names or shown_tables(experiment):
        path = csv_path(folder, experiment.name, table)
        if not path.is_file():
            raise InputError(f"{path}: is missing. 'invsim run' writes it.")
        frames[table] = stored_frame(path, record.tables[table].types if record else None)
    cases = frames["cases"]
    keys = Tables(frames, blank.keys).keys_of("cases")
    expected = blank.frames["cases"][blank.keys].set_axis(keys, axis=1)
    if not _same_cases(cases, expected):
        raise other_cases(csv_path(folder, experiment.name, "cases"))
    for key in keys:  # A CSV cannot tell the label 7 from the number, or a list from text.
        given = {show(value): value for value in expected[key].dropna()}
        if not all(map(is_real, given.values())):
            for frame in (frame for frame in frames.values() if key in frame.columns):
                frame[key] = as_column([given.get(show(cell), cell) for cell in frame[key]])
    hidden = blank.hidden - set(cases.columns)
    frames["cases"] = cases.join(blank.frames["cases"][sorted(hidden)])
    tables = Tables(blank.frames, keys, hidden, counts=blank.counts, roles=blank.roles)
    tables.note = note_column(blank.frames["cases"].columns)
    for table, frame in frames.items():
        tables.add(table, frame)
    if record:
        tables.derived = {table for table in frames if record.tables[table].derived}
        tables.note = record.note_column
        for table in filter(tables.has_notes, frames):
            cells = [_with_kinds(cell, record.note_kinds) for cell in frames[table][tables.note]]
            frames[table][tables.note] = pd.Series(cells, dtype=object)
    return tables


def _with_kinds(cell: object, kinds: Mapping[str, str]) -> NoteCell | None:
    """A cell's notes as the run had them. One with no recorded kind is a kind of its own."""
    return NoteCell.of(
        [Note(kinds.get(text) or kinds.get(kind_of(text), text), text) for text in notes_in(cell)]
    )


def other_cases(path: Path, changed: Sequence[ChangedKey] = ()) -> InputError:
    cause = f", since the config changed ({listed(changed)})" if changed else ""
    return InputError(
        f"{path}: does not have the config's cases{cause}. 'invsim run' writes it anew."
    )


def _same_cases(stored: pd.DataFrame, expected: pd.DataFrame) -> bool:
    if len(stored) != len(expected) or not set(expected) <= set(stored):
        return False
    pairs = (pair for key in expected for pair in zip(stored[key], expected[key], strict=True))
    return all(not show(new) or loosely(show(old)) == loosely(show(new)) for old, new in pairs)
