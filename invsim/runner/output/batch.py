"""Run some experiments into a folder, keeping finished work until all of them are done."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from invsim.runner.analysis.study import Study, Watch, compute, unwatched
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.dispatch import Resources
from invsim.runner.execution.journal import Journal
from invsim.runner.output.saving import Destination, Saved, save, save_partial


def run_all(
    experiments: Sequence[Experiment],
    resources: Resources,
    destination: Destination | None,
    watch: Watch = unwatched,
) -> Iterator[tuple[Study, Saved | None]]:
    """Each study, with what was written for it. With no destination, nothing is saved."""
    if destination is None:
        yield from ((compute(experiment, resources), None) for experiment in experiments)
        return
    journals = [Journal(experiment, destination.folder) for experiment in experiments]
    failed = False
    for experiment, journal in zip(experiments, journals, strict=True):
        with closing(journal), watch(experiment) as progress:
            study = compute(experiment, resources, progress, journal)
        failed = failed or bool(study.failures)
        yield study, (save_partial if study.failures else save)(study, destination)
    for journal in () if failed else journals:
        journal.remove()
