"""Run some experiments into a folder, keeping finished work until all of them are done."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path

from invsim.runner.execution import Progress, Resources
from invsim.runner.experiment import Experiment
from invsim.runner.journal import Journal
from invsim.runner.saving import Saved, save, save_partial
from invsim.runner.study import Study, compute

Watch = Callable[[Experiment], AbstractContextManager[Progress | None]]


def run_all(
    experiments: Sequence[Experiment],
    resources: Resources,
    folder: Path | None,
    suffixes: Sequence[str],
    watch: Watch = lambda experiment: nullcontext(),
) -> Iterator[tuple[Study, Saved | None]]:
    """Each study, with what was written for it. With no folder, nothing is written or saved."""
    if folder is None:
        yield from ((compute(experiment, resources), None) for experiment in experiments)
        return
    journals, failed = [Journal(experiment, folder) for experiment in experiments], False
    for experiment, journal in zip(experiments, journals, strict=True):
        with closing(journal), watch(experiment) as progress:
            study = compute(experiment, resources, progress, journal)
        failed = failed or bool(study.failures)
        yield (
            study,
            save_partial(study, folder) if study.failures else save(study, folder, suffixes),
        )
    for journal in () if failed else journals:
        journal.remove()
