"""Compute an experiment's tables and verdicts."""

from dataclasses import dataclass, field
from time import perf_counter

import pandas as pd

from invsim.core.results import outputs
from invsim.runner.execution import Progress, Resources, execute
from invsim.runner.experiment import Experiment
from invsim.runner.fidelity import Comparison, compare
from invsim.runner.frames import Tables, tabulate
from invsim.runner.worker import Row


@dataclass
class Study:
    """An experiment that has run. `failures` names each case that did not, with the cause."""

    experiment: Experiment
    rows: list[list[Row]]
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


def compute(experiment: Experiment, resources: Resources, progress: Progress) -> Study:
    started = perf_counter()
    rows = execute(experiment, resources, progress)
    study = Study(experiment, rows, tabulate(experiment, rows), perf_counter() - started)
    _collect_messages(study)
    if not study.failures:
        _derive(study)
    config, applied = experiment.config, experiment.applied
    if config.printed and applied.set:
        study.notes.append("--set changed the cases, so they are not compared with the print.")
    elif not study.failures:
        whole = not applied.where
        study.comparisons = compare(experiment.document, config, study.tables, whole)
    return study


def _collect_messages(study: Study) -> None:
    """Failures one by one, and notes that differ only in their numbers once."""
    kinds: dict[str, tuple[str, str, list[int]]] = {}
    digits = str.maketrans("", "", "0123456789.+-e")
    for design, rows in zip(study.experiment.designs, study.rows, strict=True):
        for index, row in enumerate(rows):
            if row.error is not None:
                study.failures.append(f"The case {design.describe(index)} failed. {row.error}")
            for note in row.notes:
                kind = note.translate(digits)
                if kind not in kinds:
                    kinds[kind] = note, design.describe(index), []
                kinds[kind][2].append(index)
    for note, case, cases in kinds.values():
        more = f", and {len(cases) - 1:,} more like it" if len(cases) > 1 else ""
        study.notes.append(
            f"{note} (In the case {case}{more}.)" if study.experiment.size > 1 else note
        )


def _derive(study: Study) -> None:
    experiment, tables = study.experiment, study.tables
    for name, function in experiment.derive.items():
        try:
            made = function({key: frame.copy() for key, frame in tables.frames.items()})
            frames = {
                key: pd.DataFrame(table).reset_index(drop=True) for key, table in made.items()
            }
        except Exception as error:
            if experiment.applied.set or experiment.applied.where:
                study.notes.append(f"{name} needs cases that this run lacks, so it is left out.")
            else:
                study.failures.append(f"derive: {name} failed. {type(error).__name__}: {error}")
            continue
        tables.derived |= frames.keys() - tables.frames.keys()
        tables.frames.update(frames)
