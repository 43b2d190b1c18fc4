"""An experiment's tables and verdicts from its stored CSVs, without running it."""

from pathlib import Path

from invsim.core.errors import InputError
from invsim.files.csv_text import stored_frame
from invsim.runner.experiment import Experiment
from invsim.runner.fidelity import Comparison, compare
from invsim.runner.frames import Tables, tabulate
from invsim.runner.saving import csv_path
from invsim.runner.worker import Row


def stored_comparisons(experiment: Experiment, folder: Path) -> list[Comparison]:
    """The verdict of every printed cell, going by the results in `folder`."""
    blank = tabulate(experiment, [[Row({})] * len(d.cases) for d in experiment.designs])
    frames = {}
    for table in dict.fromkeys(["cases", *(p.table for p in experiment.config.printed)]):
        path = csv_path(folder, experiment.name, table)
        if not path.is_file():
            raise InputError(f"{path}: is missing. 'invsim run' writes it.")
        frames[table] = stored_frame(path)
    cases = frames["cases"]
    if len(cases) != experiment.size:
        path = csv_path(folder, experiment.name, "cases")
        raise InputError(f"{path}: does not have the config's cases. 'invsim run' writes it anew.")
    hidden = blank.hidden - set(cases.columns)
    frames["cases"] = cases.join(blank.frames["cases"][sorted(hidden)])
    keys = [f"{key}_given" if f"{key}_given" in cases.columns else key for key in blank.keys]
    return compare(experiment.document, experiment.config, Tables(frames, keys, hidden), True)
