"""Compute an experiment's tables and verdicts."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from time import perf_counter

import pandas as pd

from invsim.core.notes import RESUMING, Note, note_column, noted, of_results
from invsim.core.text import show
from invsim.runner.analysis.baseline import add_differences
from invsim.runner.analysis.best import pick_best
from invsim.runner.analysis.fidelity import Comparison, compare, unbounded_notes
from invsim.runner.analysis.footnotes import CaseNames, footnotes
from invsim.runner.analysis.lengths import run_to_length
from invsim.runner.analysis.tables import Tables, as_numbers, tabulate
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.matching import as_values, canonical
from invsim.runner.configs.sweeps import is_reference
from invsim.runner.execution.dispatch import Execution, Progress, Resources
from invsim.runner.execution.journal import Journal
from invsim.runner.execution.worker import Row

OF_THE_SHOWING = ("unused label", "not compared", "unbounded explanation")  # `appraise`'s notes
Watch = Callable[[Experiment], AbstractContextManager[Progress | None]]


def unwatched(experiment: Experiment) -> AbstractContextManager[None]:
    return nullcontext()


@dataclass
class Study:
    """An experiment that has run. `failures` names each case that did not, with the cause."""

    experiment: Experiment
    rows: list[Row]
    tables: Tables
    seconds: float
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def succeeded(self) -> pd.DataFrame:
        return self.tables.written("cases")[[row.error is None for row in self.rows]]


def compute(
    experiment: Experiment,
    resources: Resources,
    progress: Progress | None = None,
    journal: Journal | None = None,
) -> Study:
    started, config = perf_counter(), experiment.config
    execution = Execution(experiment, journal, progress or (lambda done, share: None))
    run_to_length(experiment, execution, resources)
    parts = execution.rows
    rows = [row for part in parts for row in part]
    study = Study(experiment, rows, tabulate(experiment, parts), perf_counter() - started)
    if journal is not None:
        study.notes += _resumed(experiment, execution.reused, journal)
    _collect_messages(study, parts)
    if not study.failures:
        _derive(study)
    tables = study.tables
    tables.note = note_column(tables.frames["cases"].columns)
    tables.add_notes("cases", {k: of_results(row.notes) for k, row in enumerate(rows)})
    if study.failures:
        return study
    study.notes += _ignored(experiment, study.tables)
    if config.baseline:
        study.notes += add_differences(experiment, study.tables, rows)
    if config.best:
        study.notes += pick_best(experiment, config.best, study.tables, rows)
    return appraise(study)


def appraise(study: Study) -> Study:
    """Add the verdicts and the notes that depend on how the config shows the results."""
    experiment = study.experiment
    config, applied = experiment.config, experiment.applied
    study.notes += _unused_labels(experiment, study.tables)
    if config.printed and applied.set:
        text = "--set changed the cases, so they are not compared with the print."
        study.notes += noted("not compared", text)
    else:
        study.comparisons = compare(experiment.document, config, study.tables, not applied.where)
        study.notes += unbounded_notes(experiment.name, study.comparisons)
    return study


def _resumed(experiment: Experiment, reused: int, journal: Journal) -> Sequence[str]:
    done = f"{reused or journal.discarded:,} of {experiment.size:,} cases were already done"
    if journal.discarded:
        text = "Started afresh, since your code or what it reads may have changed. With --resume "
        return noted(RESUMING, f"{text}(resume=True) the run could have carried on: {done}.")
    return noted(RESUMING, f"Resumed: {done}.") if reused else ()


def _ignored(experiment: Experiment, tables: Tables) -> list[str]:
    """A note for each setting that turned out to do nothing."""
    config, notes = experiment.config, list[str]()
    listed = [name for part in (config, *config.parts.values()) for name in part.tables]
    for name in dict.fromkeys(listed):
        if name not in tables.frames and not experiment.applied.where:
            notes += noted(
                "missing table", f"No case gives the table {name!r}, so it is not written."
            )
    if "seed" in experiment.applied.set and "seed" not in experiment.keys:
        notes += noted("unused seed", "This model takes no seed, so setting one changes nothing.")
    return notes


def _unused_labels(experiment: Experiment, tables: Tables) -> list[str]:
    """A note for each label that names nothing.

    A changed or filtered run may lack what a label names, so it gets no note.
    """
    columns = {name for frame in tables.frames.values() for name in frame.columns}
    unused = set() if experiment.altered else set(experiment.config.labels) - {"output", *columns}
    for frame in tables.frames.values():
        for name in frame.columns:
            if unused and (name in tables.keys or frame[name].dtype.kind != "f"):
                values = frame[name].tolist()
                found = {*(show(value, 6) for value in values), *map(canonical, values)}
                unused = {w for w in unused if found.isdisjoint([w, canonical(as_values(w))])}
    return [
        Note("unused label", f"labels: {word!r} is no column and no value, so it is not used.")
        for word in sorted(unused)
    ]


def _collect_messages(study: Study, parts: list[list[Row]]) -> None:
    """Name each failure, and give each kind of note once, with the cases that have it."""
    for design, rows in zip(study.experiment.designs, parts, strict=True):
        for index, row in enumerate(rows):
            if row.error is not None:
                failure = f"The case {design.describe(index)} failed. {row.error}"
                for key in (k for k, value in design.cases[index].items() if is_reference(value)):
                    failure += f"\nTo have the file of {key} read, annotate it as list[float]."
                study.failures.append(failure)
    if found := footnotes((row.notes for row in study.rows), most=None):
        names = CaseNames(study.tables.frames["cases"][study.tables.keys])
        study.notes += map(names.sentence, found)


def _for_derive(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy of a table, in which a tag such as 0.50 is a number to calculate with."""
    return pd.DataFrame({name: as_numbers(column) for name, column in frame.items()}, frame.index)


def _derive(study: Study) -> None:
    experiment, tables = study.experiment, study.tables
    for name, function in experiment.derive.items():
        try:
            made = function({key: _for_derive(frame) for key, frame in tables.frames.items()})
            if not isinstance(made, Mapping):
                raise TypeError("it must return tables by name, such as {'cases': frame}")
            frames = {
                key: pd.DataFrame(table).reset_index(drop=True) for key, table in made.items()
            }
            if len(frames.get("cases", study.rows)) != len(study.rows):
                raise ValueError("it must keep a row for each case")
            if "cases" in frames and not set(tables.keys) <= set(frames["cases"]):
                raise ValueError(f"it must keep the cases' columns {', '.join(tables.keys)}")
            if not all(key.isidentifier() and key != "partial" for key in frames):
                raise ValueError("a table's name must be a single word, other than partial")
        except Exception as error:
            if experiment.altered:
                text = f"{name} needs cases that this run lacks, so it is left out."
                study.notes += noted("derive left out", text)
            else:
                study.failures.append(f"derive: {name} failed. {type(error).__name__}: {error}")
            continue
        for key in tables.keys if "cases" in frames else ():
            typed = tables.frames["cases"][key]
            if frames["cases"][key].equals(as_numbers(typed)):
                frames["cases"][key] = typed
        tables.derived |= frames.keys() - tables.frames.keys()
        for key, frame in frames.items():
            tables.add(key, frame)
