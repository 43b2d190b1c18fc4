"""Where an experiment's CSVs are stored, and its tables from them without running it."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from invsim.core.errors import InputError
from invsim.files.csv_text import stored_frame
from invsim.runner.analysis.frames import Tables, spellings, tabulate
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.worker import Row


def csv_path(folder: Path, name: str, table: str) -> Path:
    return folder / (f"{name}.csv" if table == "cases" else f"{name}.{table}.csv")


def files_of(folder: Path, name: str) -> list[Path]:
    """Everything in a folder that is named after an experiment."""
    stem = folder / name
    found = sorted(stem.parent.iterdir()) if stem.parent.is_dir() else []
    return [path for path in found if path.name.startswith(f"{stem.name}.")]


def default_results(experiment: Experiment) -> Path:
    """./results, unless the experiment is bundled and has never been run into it."""
    here = Path("results")
    if bundled_name(experiment.document.path) and not files_of(here, experiment.name):
        return bundled("results")
    return here


def shown_tables(experiment: Experiment) -> list[str]:
    """The tables that a report shows, or compares with a print."""
    config = experiment.config
    named = [selection.table for selection in (*config.printed, *config.pivot)]
    return list(dict.fromkeys(["cases", *named, *(["best"] if config.best else [])]))


def stored_tables(experiment: Experiment, folder: Path, names: Sequence[str] = ()) -> Tables:
    """These tables, or those that a report shows. Results of other cases are refused."""
    blank = tabulate(experiment, [[Row({})] * len(d.cases) for d in experiment.designs])
    frames = {}
    for table in names or shown_tables(experiment):
        path = csv_path(folder, experiment.name, table)
        if not path.is_file():
            raise InputError(f"{path}: is missing. 'invsim run' writes it.")
        frames[table] = stored_frame(path)
    cases = frames["cases"]
    keys = [f"{key}_given" if f"{key}_given" in cases.columns else key for key in blank.keys]
    expected = blank.frames["cases"][blank.keys].set_axis(keys, axis=1)
    if not _same_cases(cases, expected):
        raise other_cases(csv_path(folder, experiment.name, "cases"))
    for key in keys:  # A CSV cannot tell the label 007 from the number 7.
        if expected[key].map(lambda value: isinstance(value, str)).all():
            cases[key] = expected[key]
    hidden = blank.hidden - set(cases.columns)
    frames["cases"] = cases.join(blank.frames["cases"][sorted(hidden)])
    return Tables(frames, keys, hidden)


def other_cases(path: Path, changed: Sequence[str] = ()) -> InputError:
    cause = f", since it was run with another {' and '.join(changed)}" if changed else ""
    return InputError(
        f"{path}: does not have the config's cases{cause}. 'invsim run' writes it anew."
    )


def _same_cases(stored: pd.DataFrame, expected: pd.DataFrame) -> bool:
    if len(stored) != len(expected) or not set(expected) <= set(stored):
        return False
    return all(
        (expected[key].isna() | (spellings(stored[key]) == spellings(expected[key]))).all()
        for key in expected
    )
