"""From configs to experiments that are known to be valid, and within every limit."""

from collections.abc import Iterable

from invsim.core.errors import InputError, suggest
from invsim.core.text import show
from invsim.runner.analysis.baseline import baseline_cases, baseline_of
from invsim.runner.analysis.sizes import check_sizes
from invsim.runner.configs.bundle import bundled
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.discovery import Source, configs
from invsim.runner.configs.experiment import Changes, Experiment
from invsim.runner.configs.preparing import prepare
from invsim.runner.configs.sweeps import keys_of_all


def load(sources: Iterable[Source], catalog: Catalog, changes: Changes) -> list[Experiment]:
    """Validate everything before anything runs. No source means every bundled config, and `where`
    may leave some experiments out."""
    experiments: dict[str, Experiment] = {}
    for document, config in configs(list(sources) or [bundled("configs")]):
        own = config.changed
        both = Changes({**own.set, **changes.set}, {**own.where, **changes.where}, changes.tables)
        experiment = prepare(document, config, catalog, both)
        _check_own_changes(experiment, filtered=bool(changes.where))
        _check_comparisons(experiment)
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


def _check_own_changes(experiment: Experiment, filtered: bool) -> None:
    """Refuse a key under `changed` that names nothing, and a `where` there that leaves no case."""
    own, error = experiment.config.changed, experiment.document.error
    for section, keys, known in (
        ("set", own.set, experiment.applied.set),
        ("where", own.where, experiment.keys),
    ):
        for key in (key for key in keys if key not in known):
            message = f"{section}: {key!r} is not a parameter. {suggest(key, experiment.keys)}"
            raise error(("changed", section, key), message)
    if own.where and not (experiment.size or filtered):
        raise error(("changed", "where"), f"where: no case has {show(own.where)}.")


def _check_comparisons(experiment: Experiment) -> None:
    """Refuse a baseline that is no case, and a `best` over what does not vary."""
    baseline, best = baseline_of(experiment), experiment.config.best
    if experiment.applied.where or not (baseline or best):
        return
    points, error = experiment.coordinates, experiment.document.error
    names = keys_of_all(points)
    for place, keys in ((("baseline",), baseline), (("best", "over"), best.over if best else ())):
        for key in keys:
            if key not in names:
                hint = suggest(key, names)
                raise error(place, f"{place[0]}: {key!r} does not vary between cases. {hint}")
    if baseline and not experiment.applied.set and not baseline_cases(points, baseline):
        raise error(("baseline",), f"baseline: no case has {show(baseline)}.")
