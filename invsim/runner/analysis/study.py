"""Compute an experiment's tables and verdicts."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from time import perf_counter

import pandas as pd

from invsim.core.results import outputs
from invsim.core.text import show
from invsim.runner.analysis import questions
from invsim.runner.analysis.fidelity import Comparison, compare, unbounded_notes
from invsim.runner.analysis.frames import Tables, tabulate
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.dispatch import Execution, Progress, Resources
from invsim.runner.execution.journal import Journal
from invsim.runner.execution.worker import Row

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
    def bounds(self) -> set[str]:
        """The columns that estimate numerical error."""
        declared = [outputs(design.model.result) for design in self.experiment.designs]
        return {name for found in declared for name, about in found.items() if about.get("bound")}

    @property
    def succeeded(self) -> pd.DataFrame:
        return self.tables.written("cases")[[row.error is None for row in self.rows]]


def compute(
    experiment: Experiment,
    resources: Resources,
    progress: Progress | None = None,
    journal: Journal | None = None,
) -> Study:
    started, config, applied = perf_counter(), experiment.config, experiment.applied
    execution = Execution(experiment, journal, progress or (lambda done, share: None))
    execution.run(resources)
    parts = execution.rows
    rows = [row for part in parts for row in part]
    study = Study(experiment, rows, tabulate(experiment, parts), perf_counter() - started)
    if journal is not None:
        study.notes += _resumed(experiment, execution.reused, journal)
    _collect_messages(study, parts)
    if not study.failures:
        _derive(study)
    if study.failures:
        return study
    study.notes += _ignored(experiment, study.tables)
    if config.baseline:
        study.notes += questions.add_differences(experiment, study.tables, rows, study.bounds)
    if config.best:
        study.notes += questions.pick_best(experiment, config.best, study.tables, rows)
    study.notes += _unused_labels(experiment, study.tables)
    if config.printed and applied.set:
        study.notes.append("--set changed the cases, so they are not compared with the print.")
    else:
        study.comparisons = compare(experiment.document, config, study.tables, not applied.where)
        study.notes += unbounded_notes(experiment.name, study.comparisons)
    return study


def _resumed(experiment: Experiment, reused: int, journal: Journal) -> list[str]:
    notes = []
    if journal.changed_files:
        files = ", ".join(sorted(journal.changed_files)[:5])
        notes.append(f"Saved work that had read {files} was not reused, because of a change there.")
    if reused:
        notes.append(f"Resumed: {reused:,} of {experiment.size:,} cases were already done.")
        if any(design.model.own_functions for design in experiment.designs):
            notes[-1] += (
                " Your code, its values and the files that it opened are unchanged. A change to a "
                "server's data, or to a file that only compiled code reads, cannot be seen: after "
                "one, delete .invsim in the output folder."
            )
    return notes


def _ignored(experiment: Experiment, tables: Tables) -> list[str]:
    """A note for each setting that turned out to do nothing."""
    config, notes = experiment.config, []
    listed = [name for part in (config, *config.parts.values()) for name in part.tables]
    for name in dict.fromkeys(listed):
        if name not in tables.frames and not experiment.applied.where:
            notes.append(f"No case gives the table {name!r}, so it is not written.")
    if "seed" in experiment.applied.set and "seed" not in experiment.keys:
        notes.append("This model takes no seed, so setting one changes nothing.")
    return notes


def _unused_labels(experiment: Experiment, tables: Tables) -> list[str]:
    """A changed or filtered run may lack what a label names, so it gets no note."""
    unused = set(experiment.config.labels) - {"output"}
    for frame in tables.frames.values():
        unused -= set(frame.columns)
    for frame in tables.frames.values():
        for name in frame.columns:
            if unused and (name in tables.keys or frame[name].dtype.kind != "f"):
                unused -= {show(value, 6) for value in frame[name].tolist()}
    if experiment.applied.set or experiment.applied.where:
        return []
    return [
        f"labels: {word!r} is no column and no value, so it is not used." for word in sorted(unused)
    ]


def _collect_messages(study: Study, parts: list[list[Row]]) -> None:
    """Failures one by one, and notes that differ only in their numbers once."""
    kinds: dict[str, tuple[str, str, list[int]]] = {}
    digits = str.maketrans("", "", "0123456789.+-e")
    for design, rows in zip(study.experiment.designs, parts, strict=True):
        for index, row in enumerate(rows):
            if row.error is not None:
                study.failures.append(f"The case {design.describe(index)} failed. {row.error}")
            for note in row.notes:
                kind = note.translate(digits)
                if kind not in kinds:
                    kinds[kind] = note, design.describe(index), []
                kinds[kind][2].append(index)
    for note, case, cases in kinds.values():
        more = f"; {len(cases) - 1:,} more have such a note" if len(cases) > 1 else ""
        study.notes.append(
            f"{note} (In the case {case}{more}.)" if study.experiment.size > 1 else note
        )


def _derive(study: Study) -> None:
    experiment, tables = study.experiment, study.tables
    for name, function in experiment.derive.items():
        try:
            made = function({key: frame.copy() for key, frame in tables.frames.items()})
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
            if experiment.applied.set or experiment.applied.where:
                study.notes.append(f"{name} needs cases that this run lacks, so it is left out.")
            else:
                study.failures.append(f"derive: {name} failed. {type(error).__name__}: {error}")
            continue
        tables.derived |= frames.keys() - tables.frames.keys()
        tables.frames.update(frames)
