"""What `run`, `draw`, `check` and `report` say. Tables go to stdout, and the rest to stderr."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from invsim.cli.interrupts import CARRY_ON
from invsim.cli.terminal import print_grids, progress, say, say_some
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.files.formats import check_formats
from invsim.runner.analysis.checking import Checks
from invsim.runner.analysis.fidelity import summary_of
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import RESULTS, SCRATCH
from invsim.runner.analysis.study import Study
from invsim.runner.analysis.tolerance import Tolerance
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.experiment import Changes, Experiment
from invsim.runner.configs.yaml_reader import read_value
from invsim.runner.execution.cluster import connect
from invsim.runner.execution.dispatch import Progress, Resources
from invsim.runner.output.batch import draw_all, run_all
from invsim.runner.output.junit import JunitFile
from invsim.runner.output.presentation import check_presentation
from invsim.runner.output.print_notes import verdict_sentence
from invsim.runner.output.saving import Destination, Saved


def _changes(settings: Sequence[str], where: Sequence[str]) -> Changes:
    def pairs(option: str, section: str, texts: Sequence[str]) -> dict[str, Any]:
        found = {}
        for text in texts:
            key, equals, value = (piece.strip() for piece in text.partition("="))
            if not (key and equals and value):
                raise InputError(f"{option} {text}: expected KEY=VALUE, such as lead_time=3.")
            if key in found:
                raise InputError(f"{option} gives {key} twice. For two values, write {key}=[1,2].")
            found[key] = read_value(value, f"{option} {text[:60]}", (section, key))
        return found

    return Changes(pairs("--set", "params", settings), pairs("--where", "where", where))


def _watch(experiment: Experiment) -> AbstractContextManager[Progress]:
    return progress(experiment.name, experiment.size)


def run(
    catalog: Catalog,
    configs: Sequence[str],
    settings: Sequence[str],
    where: Sequence[str],
    out: Path | None,
    formats: Sequence[str],
    jobs: int | None,
    scheduler: str | None,
    dry_run: bool,
    resume: bool,
    force: bool,
) -> int:
    suffixes = check_formats(formats)
    experiments = load(configs, catalog, _changes(settings, where))
    check_presentation(experiments)
    folder = out or (SCRATCH if settings or where else RESULTS)
    destination = Destination.checked(experiments, folder, suffixes, force)
    if dry_run:
        for experiment in experiments:
            print(f"{experiment.name}: {count(experiment.size, 'case')}")
        if len(experiments) > 1:
            print(f"In all: {count(sum(experiment.size for experiment in experiments), 'case')}")
        return 0
    failed, verdicts = False, []
    with connect(scheduler, quiet=True) as cluster:
        resources = Resources(jobs, cluster)
        for study, saved in run_all(experiments, resources, destination, resume, _watch):
            assert saved is not None
            if study.failures:
                say_some(study.notes, "Note: ")
                say_some(study.failures, "Error: ")
                if done := len(study.succeeded):
                    which = "cases" if done == study.experiment.size else "other cases"
                    say(f"The {which} are in {saved.written[0]}. {CARRY_ON}")
                failed = True
            else:
                verdicts += _show(study, saved)
    _conclude(verdicts)
    return int(failed)


def _show(study: Study, saved: Saved) -> list[str]:
    """Print a study's tables, notes and files. Return its verdict, if it has printed values."""
    print_grids(saved.grids, study.experiment.title, study.experiment.caption)
    say_some(study.notes, "Note: ")
    say("Wrote " + ", ".join(map(str, saved.written)))
    if saved.kept:
        say("Unchanged: " + ", ".join(map(str, saved.kept)))
    return [f"{saved.picture}: {verdict_sentence(study.comparisons)}"] if study.comparisons else []


def _conclude(verdicts: Sequence[str]) -> None:
    """The verdicts come last, where they are still in sight after many tables."""
    for line in verdicts:
        say(f"\n{line}")


def draw(
    catalog: Catalog,
    configs: Sequence[str],
    settings: Sequence[str],
    where: Sequence[str],
    results: Path | None,
    out: Path | None,
    formats: Sequence[str],
    force: bool,
) -> None:
    suffixes = check_formats(formats)
    experiments = load(configs, catalog, _changes(settings, where))
    check_presentation(experiments)
    folder = out or results or (SCRATCH if settings or where else RESULTS)
    destination = Destination.checked(experiments, folder, suffixes, force)
    drawn = draw_all(experiments, results, destination)
    _conclude([verdict for study, saved in drawn for verdict in _show(study, saved)])


def check(
    catalog: Catalog,
    configs: Sequence[str],
    results: Path | None,
    strict: bool,
    tolerance: float | None,
    errors: float | None,
    junit: Path | None,
    jobs: int | None,
) -> int:
    allowed, checks = Tolerance.checked(tolerance, errors), Checks.of(configs, catalog, results)
    junit_file = junit and JunitFile.checked(junit, checks.inputs)
    folders = dict.fromkeys(str(checks.folder(experiment)) for experiment in checks.experiments)
    say(f"Comparing with {' and '.join(folders)}")
    reviews = []
    for review in checks.reviews(allowed, strict, jobs, _watch):
        print(f"{'FAILED' if review.problems else 'ok':<6} {review.name}", flush=True)
        for line in (*review.problems, *(f"Note: {remark}" for remark in review.remarks)):
            say(f"  {line}")
        reviews.append(review)
    if others := checks.unrecorded():
        say(f"Note: {others}")
    failed = sum(bool(review.problems) for review in reviews)
    say(f"{count(len(reviews), 'experiment')} checked, {failed} failed.")
    for advice in dict.fromkeys(line for review in reviews for line in review.advice):
        say(advice)
    if junit_file:
        say_some(junit_file.write(reviews), "Note: ")
    return int(bool(failed))


def report(
    configs: Sequence[str], catalog: Catalog, results: Path, force: bool, formats: Sequence[str]
) -> None:
    from invsim.runner.output.report.writing import write_report

    fidelity, written = write_report(configs, catalog, results, force, _watch, formats)
    print(summary_of(list(fidelity.itertuples())))
    say_some(fidelity.attrs["notes"], "Note: ")
    say("Wrote " + ", ".join(map(str, written)))
