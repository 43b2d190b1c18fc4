"""The commands `run`, `draw`, `check` and `report`, as functions."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from invsim.catalog import catalog
from invsim.core.errors import InputError, suggest
from invsim.core.rule_kinds import RULE_KINDS
from invsim.core.text import abridge
from invsim.files.formats import check_formats
from invsim.files.paths import as_path
from invsim.library.own_rules import by_name
from invsim.runner.analysis.fidelity import fidelity_frame
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import RESULTS
from invsim.runner.analysis.study import Study, unwatched
from invsim.runner.analysis.tables import for_library
from invsim.runner.configs.catalog import Catalog, Derive
from invsim.runner.configs.discovery import Source
from invsim.runner.configs.experiment import Changes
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


def _path(name: str, given: Folder | None) -> Path | None:
    return None if given is None else as_path(name, given)


def _given(
    config: Source | Sequence[Source] | None, *own: Mapping[str, Any] | None
) -> tuple[list[Source], Catalog]:
    """The configs, and all that they can name. `own` is in the order of `run`'s keywords."""
    keywords = zip(("models", "derive", *RULE_KINDS), own, strict=True)
    named = {keyword: dict(_mapping(keyword, given)) for keyword, given in keywords}
    rules = {kind: named[keyword] for keyword, kind in RULE_KINDS.items()}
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
    demands: Functions | None = None,
    supplies: Functions | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    out: Folder | None = None,
    formats: Sequence[str] = (),
    force: bool = False,
    resume: bool = False,
) -> pd.DataFrame:
    """Run an experiment, and return its table. Notes are logged, and kept in `attrs["notes"]`.

    If any case has a note, the last column, `note`, has each row's.

    Args:
        config: A config's path, a folder, a bundled name such as "ejor/table5", or a mapping with
            a config's keys. Several experiments are stacked, with a column `experiment`.
        set: Parameters or swept axes to replace; None unsets.
        where: Run only the cases with these values.
        table: "cases", another table that the config makes, or "fidelity" for the verdicts.
        models: Your own models by name: functions from keyword arguments to a mapping of outputs.
        derive: Your own derive functions by name: from the tables so far to those added.
        policies: Your own policies by name: functions of `now` that return an
            order. A mapping given as `config` may also hold the function in place of its name.
        forecasts: Your own forecasts, likewise.
        demands: Your own demands, likewise: functions from (rng, periods) to that many demands.
        supplies: Your own supplies: functions from (now, order) to a quantity and its lead time.
        jobs: Worker processes. By default all cores, unless the job is too small to gain.
        scheduler: A Dask scheduler's address, or a Dask cluster or client, whose workers then run
            the cases. A cluster or client carries its TLS settings, and is left open.
        out: A folder for the files that `invsim run` writes, and for progress to resume from. By
            default nothing is written.
        formats: More files for `out`: any of "html", "latex", "markdown", "xlsx", "pdf" and
            "svg".
        force: Keep no copy of an edited or foreign file in `out` that is replaced.
        resume: Reuse the cases that your own code finished in an earlier run into `out`. You vouch
            that it still gives the same results. Without your own code, a run resumes unasked.

    Raises:
        InputError: If the config is wrong. Nothing has run.
        CaseError: If a case fails.
    """
    from invsim.runner.output import presentation, saving
    from invsim.runner.output.batch import run_all

    chosen = check_formats(formats)
    if chosen and out is None:
        raise InputError("formats would be ignored: files are written only with out.", "formats")
    if resume and out is None:
        raise InputError("resume would be ignored: work is saved only with out.", "resume")
    sources, known = _given(config, models, derive, policies, forecasts, demands, supplies)
    if not sources:
        raise InputError("config: there is nothing to run. Give a path or a mapping.", "config")
    extra = () if table in ("cases", "fidelity") else (table,)
    changes = Changes(_mapping("set", set), _mapping("where", where), extra)
    experiments = load(sources, known, changes)
    presentation.check_presentation(experiments)
    destination = None
    if out is not None:
        destination = saving.Destination.checked(experiments, as_path("out", out), chosen, force)
    frames, notes = {}, []
    with connect(scheduler) as cluster:
        for study, _ in run_all(experiments, Resources(jobs, cluster), destination, resume):
            _log(study.notes)
            if study.failures:
                raise CaseError("\n".join(study.failures[:20]), study.succeeded)
            frames[study.experiment.name] = _table(study, table)
            notes += study.notes
    frame = frames[study.experiment.name]
    if len(frames) > 1:
        stacked = pd.concat(frames.values(), keys=frames, names=["experiment"])
        frame = stacked.reset_index(level=0, drop=table == "fidelity").reset_index(drop=True)
    if (note := study.tables.note) in frame and table in ("cases", "best"):
        frame[note] = frame.pop(note)  # It stays last when experiments are stacked.
    frame.attrs = {"notes": notes, "keys": study.tables.keys, "note_column": note}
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
    return for_library(study.tables.written(name))


def draw(
    config: Source | Sequence[Source],
    *,
    set: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    results: Folder | None = None,
    out: Folder | None = None,
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    demands: Functions | None = None,
    supplies: Functions | None = None,
    formats: Sequence[str] = (),
    force: bool = False,
) -> list[Path]:
    """Make pictures and formats again from stored CSVs, and return the files that were written.

    Nothing is recomputed, and no model or rule of yours is called. The CSVs are read from `results`
    and the files go to `out`. Each is by default the other, or else "results". See `run` for the
    other arguments.

    Raises:
        InputError: If the cases have changed, or the config shows something that is not stored.
    """
    from invsim.runner.output import presentation, saving
    from invsim.runner.output.batch import draw_all

    chosen = check_formats(formats)
    sources, known = _given(config, models, derive, policies, forecasts, demands, supplies)
    if not sources:
        raise InputError("config: there is nothing to draw. Give a path or a mapping.", "config")
    experiments = load(sources, known, Changes(_mapping("set", set), _mapping("where", where)))
    presentation.check_presentation(experiments)
    stored = _path("results", results)
    folder = _path("out", out) or stored or RESULTS
    destination, written = saving.Destination.checked(experiments, folder, chosen, force), []
    for study, saved in draw_all(experiments, stored, destination):
        _log(study.notes)
        written += saved.written
    return written


def check(
    config: Source | Sequence[Source] | None = None,
    *,
    results: Folder | None = None,
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    demands: Functions | None = None,
    supplies: Functions | None = None,
    jobs: int | None = None,
    strict: bool = False,
    tolerance: float | None = None,
    errors: float | None = None,
    junit: Folder | None = None,
) -> list[str]:
    """Recompute experiments, and compare them with stored CSVs. An empty list is a pass.

    Otherwise its lines give the cause, the winners and verdicts that changed, and the largest
    moves, each after its experiment's name. What fails nothing is logged. See `run` for the other
    arguments.

    Args:
        config: By default the configs under ./configs, and then stored results that none of them
            makes also fail. Where there is no such folder, the bundled configs.
        strict: Also fail on a printed value that is unexplained, unless an explanation says so.
        tolerance: The share of its size by which a number may differ. By default 1e-7.
        errors: Pass simulated outputs within this many combined standard errors.
        junit: A file for the outcome as JUnit XML.
    """
    from invsim.runner.analysis.checking import Checks
    from invsim.runner.analysis.tolerance import Tolerance
    from invsim.runner.output.junit import JunitFile

    allowed, report_path = Tolerance.checked(tolerance, errors), _path("junit", junit)
    if not isinstance(strict, bool):
        raise InputError(f"strict: {abridge(strict)} is not True or False.", "strict")
    sources, known = _given(config, models, derive, policies, forecasts, demands, supplies)
    checks = Checks.of(sources, known, _path("results", results))
    junit_file = report_path and JunitFile.checked(report_path, checks.inputs)
    reviews = list(checks.reviews(allowed, strict, jobs, unwatched))
    _log(f"{review.name}: {remark}" for review in reviews for remark in review.remarks)
    _log(filter(None, [checks.unrecorded()]))
    _log(junit_file.write(reviews) if junit_file else ())
    return [f"{review.name}: {line}" for review in reviews for line in review.problems]


def report(
    config: Source | Sequence[Source] | None = None,
    *,
    results: Folder = "results",
    models: Functions | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Functions | None = None,
    forecasts: Functions | None = None,
    demands: Functions | None = None,
    supplies: Functions | None = None,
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

    sources, known = _given(config, models, derive, policies, forecasts, demands, supplies)
    fidelity = write_report(
        sources, known, as_path("results", results), force, formats=formats
    ).fidelity
    _log(fidelity.attrs["notes"])
    return fidelity
