"""An experiment's stored tables, for a report or to draw again, unless they may be stale."""

from collections.abc import Mapping
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from invsim.core.columns import Role
from invsim.core.errors import InputError
from invsim.core.notes import Note
from invsim.core.text import joined
from invsim.runner.analysis.record import Record, read_record, record_path
from invsim.runner.analysis.regression import all_differences
from invsim.runner.analysis.run_log import current_code, log_path, read_log
from invsim.runner.analysis.settings import asked_for
from invsim.runner.analysis.stored import csv_path, other_cases, shown_tables, stored_tables
from invsim.runner.analysis.study import Study, Watch, appraise, compute
from invsim.runner.analysis.tables import Tables
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.dispatch import Resources


class CurrentTables(NamedTuple):
    """Tables that are up to date. `stale` says how the stored files differ, if they do."""

    tables: Tables
    stale: str | None = None


def current_tables(
    experiment: Experiment, folder: Path, watch: Watch, plotted: bool
) -> CurrentTables:
    """The stored tables, or else recomputed ones.

    Stored tables serve if a record shows that this config and this code wrote these bytes.
    """
    name, names = experiment.name, shown_tables(experiment, plotted)
    paths = {table: csv_path(folder, name, table) for table in names}
    record, log = read_record(folder, name), read_log(log_path(folder, name))
    vouching = []
    if log and log.code == current_code() and all(map(log.wrote, paths.values())):
        vouching.append(record)
    if bundled_name(experiment.document.path):  # Every change to the code is checked against these.
        vouching.append(read_record(bundled("results"), name))
    for known in filter(None, vouching):
        if known.vouches_for(experiment) and all(starmap(known.wrote, paths.items())):
            return CurrentTables(stored_tables(experiment, folder, names, known))

    changed = record.changes(experiment) if record else []
    if record and changed and record.wrote("cases", paths["cases"]):
        raise other_cases(paths["cases"], changed)
    stored_tables(experiment, folder, ["cases"])  # Other rows are refused without a long wait.
    with watch(experiment) as progress:
        study = compute(experiment, Resources(), progress)
    if study.failures:
        raise InputError(f"{name}: could not be recomputed. {study.failures[0]}")
    difference = next(all_differences(study, folder, record), None)
    if difference and changed:
        raise other_cases(paths["cases"], changed)
    return CurrentTables(study.tables, difference.text.rstrip(".") if difference else None)


def stored_study(experiment: Experiment, folder: Path) -> tuple[Study, Record]:
    """The study as it was run into a folder, to be shown as the config now says.

    It is refused unless a record shows that these files hold the config's cases, and all it shows.
    """
    name, again = experiment.name, "'invsim run' writes it anew."
    record, cases = read_record(folder, name), csv_path(folder, name, "cases")
    if not cases.is_file():
        raise InputError(f"{cases}: is missing, so there is nothing to draw. Use 'invsim run'.")
    if record is None or "cases" not in record.tables:
        raise InputError(
            f"{record_path(folder, name)}: is missing or damaged, so nothing shows that {cases} "
            f"has the config's cases. {again}"
        )
    if changed := record.changes(experiment):
        raise other_cases(cases, changed)
    for table in record.tables:
        if not record.wrote(table, path := csv_path(folder, name, table)):
            raise InputError(f"{path}: was edited or deleted after the run that wrote it. {again}")
    # A model's table that the config has stopped asking for would not be in a run's files.
    wanted = {table for design in experiment.designs for table in design.tables}
    unwanted = {asked.rpartition("/")[2] for asked in record.asked.get("tables", ())} - wanted
    names = [t for t, stored in record.tables.items() if stored.derived or t not in unwanted]
    tables = stored_tables(experiment, folder, names, record)
    asked = asked_for(experiment, tables)
    if lacking := _not_stored(asked, record, tables):
        raise InputError(
            f"{cases}: the config now shows {joined(lacking, 'and')}, which its run did not work "
            "out. Use 'invsim run'."
        )
    for output in {*record.asked.get("percentages", ())} - {*asked["percentages"]}:
        columns = [Role.DIFF_PCT.of(output), Role.SE.of(Role.DIFF_PCT.of(output))]
        for table in tables.frames.keys() & {"cases", "best"}:
            tables.frames[table] = tables.frames[table].drop(columns=columns, errors="ignore")
    notes: list[str] = [*starmap(Note, record.notes)]
    return appraise(Study(experiment, [], tables, 0.0, notes)), record


def _not_stored(asked: Mapping[str, list[str]], record: Record, tables: Tables) -> list[str]:
    """Words for the tables and the columns that a config asks for, and that its run did not."""
    # An earlier release did not record which parts it asked for a table.
    whole = tables.derived if record.format else record.tables
    new = [table for table in asked["tables"] if table not in record.asked.get("tables", ())]
    cases = tables.frames["cases"]
    compared = [name for name in asked["percentages"] if Role.DIFF.of(name) in cases]
    return [
        *(f"the table {table}" for table in new if table.rpartition("/")[2] not in whole),
        *(f"the column {name}" for name in map(Role.DIFF_PCT.of, compared) if name not in cases),
    ]
