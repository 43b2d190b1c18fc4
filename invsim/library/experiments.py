"""The commands `run`, `check` and `report`, as functions."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from invsim.catalog import catalog
from invsim.core.errors import InputError, suggest
from invsim.core.text import abridge
from invsim.library.own_rules import by_name
from invsim.runner.analysis.fidelity import fidelity_frame
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.study import Study, compute
from invsim.runner.configs.discovery import Source
from invsim.runner.configs.experiment import Catalog, Changes, Derive
from invsim.runner.execution.cluster import Scheduler, connect
from invsim.runner.execution.dispatch import Resources

Functions = Mapping[str, Callable[..., Any]]
Folder = str | os.PathLike[str]


class CaseError(RuntimeError):
    """Some cases failed. The message names them, and `frame` holds the others' rows."""

    def __init__(self, message: str, frame: pd.DataFrame) -> None:
        super().__init__(message)
        self.frame = frame


def _sources(config: Source | Sequence[Source] | None) -> list[Source]:
    if isinstance(config, str | os.PathLike | Mapping):
        return [config]
    sources = list(config) if isinstance(config, Iterable) else [] if config is None else [config]
    for source in sources:
        if not isinstance(source, str | os.PathLike | Mapping):
            message = f"config: {abridge(source)} is not a path, a bundled name or a mapping."
            raise InputError(message, "config")
    return sources


def _mapping(name: str, given: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        message = f"{name}: expected a mapping by name, not {type(given).__name__}."
        raise InputError(message, name)
    return given or {}


def _given(
    config: Source | Sequence[Source] | None, **own: Mapping[str, Any] | None
) -> tuple[list[Source], Catalog]:
    """The configs, and all that they can name."""
    named = {key: dict(_mapping(key, given)) for key, given in own.items()}
    rules = {"policy": named["policies"], "forecast": named["forecasts"]}
    sources = [by_name(source, rules) for source in _sources(config)]
    return sources, catalog(**named)


def run(
    config: Source | Sequence[Source],
    *,
    set: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    table: str = "cases",
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    out: Folder | None = None,
    formats: Sequence[str] = (),
    force: bool = False,
) -> pd.DataFrame:
    """Run an experiment, and return its table. Notes are logged, and kept in `attrs["notes"]`.

    Args:
        config: A config's path, a folder, a bundled name such as "ejor/table5", or a mapping with
            a config's keys. Several experiments are stacked, with a column `experiment`.
        set: Parameters or swept axes to replace; None unsets.
        where: Run only the cases with these values.
        table: "cases", another table that the config makes, or "fidelity" for the verdicts.
        models: Your own models by name: functions from keyword arguments to a mapping of outputs.
        derive: Your own derive functions by name: from the tables so far to those added.
        policies: Your own policies by name, for `simulation`: functions of `now` that return an
            order. A mapping given as `config` may also hold the function in place of its name.
        forecasts: Your own forecasts, likewise.
        jobs: Worker processes. By default all cores, unless the job is too small to gain.
        scheduler: A Dask scheduler's address, or a Dask cluster or client, whose workers then run
            the cases. A cluster or client carries its TLS settings, and is left open.
        out: A folder for the files that `invsim run` writes, and for progress to resume from. By
            default nothing is written.
        formats: More files for `out`: any of "html", "latex", "markdown", "xlsx", "pdf" and
            "svg".
        force: Replace files in `out` that invsim did not write. An input is never replaced.

    Raises:
        InputError: If the config is wrong. Nothing has run.
        CaseError: If a case fails.
    """
    from invsim.runner.output import presentation, saving
    from invsim.runner.output.batch import run_all

    chosen = saving.check_formats(formats)
    if chosen and out is None:
        raise InputError("formats would be ignored: files are written only with out.", "formats")
    sources, known = _given(
        config, models=models, derive=derive, policies=policies, forecasts=forecasts
    )
    if not sources:
        raise InputError("config: there is nothing to run. Give a path or a mapping.", "config")
    extra = () if table in ("cases", "fidelity") else (table,)
    changes = Changes(_mapping("set", set), _mapping("where", where), extra)
    experiments = load(sources, known, changes)
    for experiment in experiments:
        presentation.check_presentation(experiment)
    destination = None
    if out is not None:
        destination = saving.Destination.checked(experiments, known, Path(out), chosen, force)
    frames, notes = {}, []
    with connect(scheduler) as cluster:
        for study, _ in run_all(experiments, Resources(jobs, cluster), destination):
            if study.failures:
                raise CaseError("\n".join(study.failures[:20]), study.succeeded)
            frames[study.experiment.name] = _table(study, table)
            notes += study.notes
    _log(notes)
    frame = frames[study.experiment.name]
    if len(frames) > 1:
        stacked = pd.concat(frames.values(), keys=frames, names=["experiment"])
        frame = stacked.reset_index(level=0, drop=table == "fidelity").reset_index(drop=True)
    frame.attrs = {"notes": notes, "keys": study.tables.keys}
    return frame


def _log(notes: Iterable[str]) -> None:
    for note in notes:
        logging.getLogger("invsim").warning(note)


def _table(study: Study, name: str) -> pd.DataFrame:
    if name == "fidelity":
        return fidelity_frame({study.experiment.name: study.comparisons})
    if name not in study.tables.frames:
        raise InputError(
            f"There is no table {name!r}. {suggest(name, study.tables.frames)}", "table"
        )
    return study.tables.written(name).infer_objects()


def check(
    config: Source | Sequence[Source] | None = None,
    *,
    results: Folder | None = None,
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    jobs: int | None = None,
) -> list[str]:
    """Recompute experiments, by default the bundled ones, and compare them with stored CSVs.

    Returns a line for each difference, so an empty list is a pass. See `run` for the arguments.
    """
    from invsim.runner.analysis import regression

    folder = None if results is None else Path(results)
    sources, known = _given(
        config, models=models, derive=derive, policies=policies, forecasts=forecasts
    )
    experiments = load(sources, known, Changes())
    studies = (compute(experiment, Resources(jobs)) for experiment in experiments)
    return [line for study in studies for line in regression.check(study, folder)]


def report(
    config: Source | Sequence[Source] | None = None,
    *,
    results: Folder = "results",
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    formats: Sequence[str] = (),
    force: bool = False,
) -> pd.DataFrame:
    """Write the replication report from the results in a folder, and return the verdicts.

    README.md is its summary, report/ has a page for each paper, and fidelity.csv has the verdicts.
    `formats` may hold "html" and "latex", each of which adds the whole report as one file.

    By default it covers every experiment with printed values that has run into that folder.
    Results that no record shows to be current are recomputed. See `run` for the arguments.
    """
    from invsim.runner.output.report.writing import write_report

    sources, known = _given(
        config, models=models, derive=derive, policies=policies, forecasts=forecasts
    )
    fidelity = write_report(sources, known, Path(results), force, formats=formats).fidelity
    _log(fidelity.attrs["notes"])
    return fidelity
