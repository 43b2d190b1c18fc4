"""Where an experiment's CSVs are stored, and its tables from them without running it."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.csv_text import stored_frame
from invsim.runner.bundle import bundled, bundled_name
from invsim.runner.experiment import Experiment
from invsim.runner.frames import Tables, spellings, tabulate
from invsim.runner.worker import Row

_DECIDE_RESULTS = ("model", "seed", "params", "sweep", "cases", "exclude", "parts")


def as_json(record: Any) -> str:
    return json.dumps(record, default=show, skipkeys=True)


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


def stored_tables(experiment: Experiment, folder: Path) -> Tables:
    """The tables that are shown or compared with a print."""
    config = experiment.config
    blank = tabulate(experiment, [[Row({})] * len(d.cases) for d in experiment.designs])
    frames = {}
    for table in dict.fromkeys(
        [
            "cases",
            *(s.table for s in (*config.printed, *config.pivot)),
            *(["best"] if config.best else []),
        ]
    ):
        path = csv_path(folder, experiment.name, table)
        if not path.is_file():
            raise InputError(f"{path}: is missing. 'invsim run' writes it.")
        frames[table] = stored_frame(path)
    cases = frames["cases"]
    keys = [f"{key}_given" if f"{key}_given" in cases.columns else key for key in blank.keys]
    expected = blank.frames["cases"][blank.keys].set_axis(keys, axis=1)
    if not _same_cases(cases, expected) or _ran_differently(experiment, folder):
        path = csv_path(folder, experiment.name, "cases")
        raise InputError(f"{path}: does not have the config's cases. 'invsim run' writes it anew.")
    hidden = blank.hidden - set(cases.columns)
    frames["cases"] = cases.join(blank.frames["cases"][sorted(hidden)])
    return Tables(frames, keys, hidden)


def _same_cases(stored: pd.DataFrame, expected: pd.DataFrame) -> bool:
    if len(stored) != len(expected) or not set(expected) <= set(stored):
        return False
    return all(
        (expected[key].isna() | (spellings(stored[key]) == spellings(expected[key]))).all()
        for key in expected
    )


def _ran_differently(experiment: Experiment, folder: Path) -> bool:
    """Whether the run's record, if there is one, shows other parameters than the config's.

    A bundled config is only asked about `--set`: an update renews its CSVs, but not the record.
    """
    try:
        record = json.loads((folder / f"{experiment.name}.run.json").read_bytes())
        before, changed = dict(record["config"]), bool(record["set"])
    except (KeyError, OSError, TypeError, ValueError):
        return False
    if changed or bundled_name(experiment.document.path):
        return changed
    now = json.loads(as_json(experiment.config.model_dump(exclude_unset=True)))
    return any(before.get(key) != now.get(key) for key in _DECIDE_RESULTS)
