"""What `run`, `check` and `report` say as they go. Tables go to stdout, and the rest to stderr."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from invsim.cli.terminal import print_grids, progress, say, say_some
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.runner.analysis import regression
from invsim.runner.analysis.fidelity import summary, summary_of
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import default_results
from invsim.runner.analysis.study import compute
from invsim.runner.configs.experiment import Catalog, Changes, Experiment
from invsim.runner.configs.yaml_reader import read_value
from invsim.runner.execution.dispatch import Progress, Resources
from invsim.runner.output import saving
from invsim.runner.output.batch import run_all
from invsim.runner.output.presentation import check_presentation
from invsim.runner.output.report.writing import write_report


def parse_changes(settings: Sequence[str], where: Sequence[str]) -> Changes:
    def pairs(option: str, texts: Sequence[str]) -> dict[str, Any]:
        found = {}
        for text in texts:
            key, equals, value = (piece.strip() for piece in text.partition("="))
            if not (key and equals and value):
                raise InputError(f"{option} {text}: expected KEY=VALUE, such as lead_time=3.")
            if key in found:
                raise InputError(f"{option} gives {key} twice. For two values, write {key}=[1,2].")
            found[key] = read_value(value, f"{option} {text[:60]}")
        return found

    return Changes(pairs("--set", settings), pairs("--where", where))


def _watch(experiment: Experiment) -> AbstractContextManager[Progress]:
    return progress(experiment.name, experiment.size)


def prepare(configs: Sequence[str], catalog: Catalog, changes: Changes) -> list[Experiment]:
    experiments = load(configs, catalog, changes)
    for experiment in experiments:
        check_presentation(experiment)
    return experiments


def dry_run(experiments: Sequence[Experiment]) -> None:
    for experiment in experiments:
        print(f"{experiment.name}: {count(experiment.size, 'case')}")
    if len(experiments) > 1:
        print(f"In all: {count(sum(experiment.size for experiment in experiments), 'case')}")


def run(
    experiments: Sequence[Experiment], resources: Resources, destination: saving.Destination
) -> int:
    failed = False
    for study, saved in run_all(experiments, resources, destination, _watch):
        assert saved is not None
        if study.failures:
            say_some(study.failures, "Error: ")
            if done := len(study.succeeded):
                which = "cases" if done == study.experiment.size else "other cases"
                say(f"The {which} are in {saved.written[0]}, and will not be run again.")
            failed = True
            continue
        print_grids(saved.grids, study.experiment.title, study.experiment.caption)
        if study.comparisons:
            say(summary_of(study.comparisons))
        say_some(study.notes, "Note: ")
        say("Wrote " + ", ".join(map(str, saved.written)))
        if saved.kept:
            say("Unchanged: " + ", ".join(map(str, saved.kept)))
    return int(failed)


def check(
    configs: Sequence[str], catalog: Catalog, results: Path | None, resources: Resources
) -> int:
    experiments = load(configs, catalog, Changes())
    folders = dict.fromkeys(str(results or default_results(e)) for e in experiments)
    say(f"Comparing with {' and '.join(folders)}")
    failed = []
    for experiment in experiments:
        with _watch(experiment) as advance:
            problems = regression.check(compute(experiment, resources, advance), results)
        print(f"{'FAILED' if problems else 'ok':<6} {experiment.name}", flush=True)
        say_some(problems, "  ")
        if problems:
            failed.append(experiment.name)
    say(f"{count(len(experiments), 'experiment')} checked, {len(failed)} failed.")
    if failed:
        say("If a change is meant, 'invsim run' stores the new results.")
    return int(bool(failed))


def report(
    configs: Sequence[str], catalog: Catalog, results: Path, force: bool, formats: Sequence[str]
) -> None:
    fidelity, written = write_report(configs, catalog, results, force, _watch, formats)
    print(summary(fidelity["verdict"], fidelity["kind"]))
    say_some(fidelity.attrs["notes"], "Note: ")
    say("Wrote " + ", ".join(map(str, written)))
