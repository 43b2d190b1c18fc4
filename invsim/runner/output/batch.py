"""Run some experiments into a folder, or draw them there from their stored results."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from invsim.runner.analysis.freshness import stored_study
from invsim.runner.analysis.stored import default_results
from invsim.runner.analysis.study import Study, Watch, compute, unwatched
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.dispatch import Resources
from invsim.runner.execution.journal import Journal
from invsim.runner.output.saving import Destination, Saved, save, save_drawn, save_partial


def run_all(
    experiments: Sequence[Experiment],
    resources: Resources,
    destination: Destination | None,
    resume: bool,
    watch: Watch = unwatched,
) -> Iterator[tuple[Study, Saved | None]]:
    """Each study, with what was written for it. With no destination, nothing is saved.

    Finished work is kept until all of them are done.
    """
    if destination is None:
        yield from ((compute(experiment, resources), None) for experiment in experiments)
        return
    journals = [Journal(experiment, destination.folder, resume) for experiment in experiments]
    failed = False
    for experiment, journal in zip(experiments, journals, strict=True):
        with closing(journal), watch(experiment) as progress:
            study = compute(experiment, resources, progress, journal)
        failed = failed or bool(study.failures)
        yield study, (save_partial if study.failures else save)(study, destination)
    for journal in () if failed else journals:
        journal.remove()


def draw_all(
    experiments: Sequence[Experiment], results: Path | None, destination: Destination
) -> Iterator[tuple[Study, Saved]]:
    """Each stored study, with what was drawn of it. If one is refused, none is drawn."""
    folders = [results or default_results(e, destination.folder) for e in experiments]
    stored = list(map(stored_study, experiments, folders))
    for (study, record), folder in zip(stored, folders, strict=True):
        yield study, save_drawn(study, record, folder, destination)
