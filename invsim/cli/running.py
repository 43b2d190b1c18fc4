"""What `run` and `check` say as they go. Tables go to stdout, and the rest to stderr."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from invsim.cli.terminal import print_grids, progress, say, say_some
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.runner import saving
from invsim.runner.discovery import load
from invsim.runner.execution import Resources
from invsim.runner.experiment import Catalog, Changes, Experiment
from invsim.runner.fidelity import summary
from invsim.runner.presentation import check_presentation
from invsim.runner.stored import default_results
from invsim.runner.study import Study, compute
from invsim.runner.yaml_reader import read_value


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


def _compute(experiment: Experiment, resources: Resources) -> Study:
    with progress(experiment.name, experiment.size) as advance:
        return compute(experiment, resources, advance)


def run(
    configs: Sequence[str],
    catalog: Catalog,
    changes: Changes,
    out: Path | None,
    formats: Sequence[str],
    resources: Resources,
) -> int:
    suffixes = saving.check_formats(formats)
    experiments = load(configs, catalog, changes)
    for experiment in experiments:
        check_presentation(experiment)
    folder = out or Path("results/scratch" if changes.set or changes.where else "results")
    failed = False
    for experiment in experiments:
        study = _compute(experiment, resources)
        if study.failures:
            say_some(study.failures, "Error: ")
            say(f"The other cases are in {saving.save_partial(study, folder)}.")
            failed = True
            continue
        saved = saving.save(study, folder, suffixes)
        print_grids(saved.grids, experiment.title, experiment.config.caption)
        if study.comparisons:
            say(summary(comparison.verdict for comparison in study.comparisons))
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
        problems = saving.check(_compute(experiment, resources), results)
        print(f"{'FAILED' if problems else 'ok':<6} {experiment.name}", flush=True)
        say_some(problems, "  ")
        if problems:
            failed.append(experiment.name)
    say(f"{count(len(experiments), 'experiment')} checked, {len(failed)} failed.")
    if failed:
        say("If a change is meant, 'invsim run' stores the new results.")
    return int(bool(failed))
