"""From configs to experiments that are known to be valid, and within every limit."""

from collections.abc import Iterable

from invsim.core.errors import InputError, suggest
from invsim.core.text import show
from invsim.runner.analysis.questions import check_questions
from invsim.runner.analysis.sizes import check_sizes
from invsim.runner.configs.bundle import bundled
from invsim.runner.configs.discovery import Source, configs
from invsim.runner.configs.experiment import Catalog, Changes, Experiment, prepare


def load(sources: Iterable[Source], catalog: Catalog, changes: Changes) -> list[Experiment]:
    """Validate everything before anything runs. No source means every bundled config, and `where`
    may leave some experiments out."""
    experiments: dict[str, Experiment] = {}
    for document, config in configs(list(sources) or [bundled("configs")]):
        experiment = prepare(document, config, catalog, changes)
        check_questions(experiment)
        check_sizes(experiment)
        other = experiments.setdefault(experiment.name.casefold(), experiment)
        if other is not experiment:
            twin = other.document.path or "another config"
            message = f"name: {experiment.name!r} is also the name of {twin}."
            raise document.error(
                ("name",), f"{message} Rename one, so that neither is overwritten."
            )
    keys = list(dict.fromkeys(key for e in experiments.values() for key in e.keys))
    for key in changes.set:
        if not any(key in experiment.applied.set for experiment in experiments.values()):
            nearest = suggest(key.rpartition(".")[2], keys)
            raise InputError(f"--set: {key!r} is not a parameter. {nearest}")
    for key in changes.where:
        if key not in keys:
            raise InputError(f"--where: {key!r} is not a parameter or a tag. {suggest(key, keys)}")
    chosen = [experiment for experiment in experiments.values() if experiment.size]
    if not chosen:
        wanted = " and ".join(f"{key}={show(value)}" for key, value in changes.where.items())
        raise InputError(f"--where: no case has {wanted}. To try a new value, use --set.")
    return chosen
