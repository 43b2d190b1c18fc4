"""An experiment's tables for a report: the stored ones, unless they may be stale."""

from pathlib import Path
from typing import NamedTuple

from invsim.core.errors import InputError
from invsim.runner.analysis import regression
from invsim.runner.analysis.frames import Tables
from invsim.runner.analysis.record import bundled_record, read_record, record_path
from invsim.runner.analysis.stored import csv_path, other_cases, shown_tables, stored_tables
from invsim.runner.analysis.study import Watch, compute
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.dispatch import Resources


class Current(NamedTuple):
    """`stale` says how the stored files differ from these tables, if they do."""

    tables: Tables
    stale: str | None = None


def current_tables(experiment: Experiment, folder: Path, watch: Watch) -> Current:
    """Stored tables serve if a record shows that this config and this code wrote these bytes."""
    paths = [csv_path(folder, experiment.name, table) for table in shown_tables(experiment)]
    run = read_record(record_path(folder, experiment.name))
    for record in filter(None, (run, bundled_record(experiment))):
        if record.is_of(experiment) and record.has_current_code and all(map(record.wrote, paths)):
            return Current(stored_tables(experiment, folder))

    changed = run.differences(experiment) if run else []
    if run and changed and run.wrote(paths[0]):
        raise other_cases(paths[0], changed)
    stored_tables(experiment, folder, ["cases"])  # Other rows are refused without a long wait.
    with watch(experiment) as progress:
        study = compute(experiment, Resources(), progress)
    if study.failures:
        raise InputError(f"{experiment.name}: could not be recomputed. {study.failures[0]}")
    differences = regression.check(study, folder)
    if differences and changed:
        raise other_cases(paths[0], changed)
    return Current(study.tables, differences[0] if differences else None)
