"""Which experiments a report covers, and why it leaves the others out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from invsim.core.errors import InputError
from invsim.core.text import joined
from invsim.runner.analysis.checking import CONFIGS
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.record import SUFFIX, read_record, record_path
from invsim.runner.analysis.run_log import log_path, read_log
from invsim.runner.analysis.stored import csv_path
from invsim.runner.configs.bundle import bundled, configs_in
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.config import Config
from invsim.runner.configs.discovery import Source, configs
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.experiment import Changes, Experiment
from invsim.runner.configs.preparing import experiment_name, prepare

Named = dict[str, tuple[ConfigDocument, Config]]

_NOT_RUN = "there are no stored results"
_GONE = f"the config is neither where it ran nor under ./{CONFIGS}"
_CHANGED = "the cases were changed from the paper's"
_UNLOADABLE = "the config cannot be loaded here, and 'invsim check' says why"
_NO_MODEL = "the model is not known here"


@dataclass
class Coverage:
    """The experiments of a report. `left_out` has the reason for each of the others, by name."""

    experiments: list[Experiment] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, sources: Sequence[Source], catalog: Catalog, folder: Path) -> "Coverage":
        """With no source, whatever has printed values and results in the folder."""
        coverage = cls()
        if not sources:
            coverage._find(catalog, folder)
        given = load(sources, catalog, Changes()) if sources else []
        for experiment in given:
            if experiment.config.printed and experiment.altered:
                coverage.left_out[experiment.name] = _CHANGED
            elif experiment.config.printed:
                coverage.experiments.append(experiment)
        if given and not coverage.experiments:
            names = ", ".join(experiment.name for experiment in given)
            raise InputError(f"{names}: there are no printed values to report on. Add 'printed:'.")
        if not coverage.experiments:
            raise coverage._nothing_found(folder)
        return coverage

    def omissions(self) -> list[str]:
        """A sentence for each reason to leave some experiments out."""
        names: dict[str, list[str]] = {}
        for name, reason in self.left_out.items():
            names.setdefault(reason, []).append(name)
        return [f"Left out, since {why}: {joined(some, 'and')}." for why, some in names.items()]

    def _find(self, catalog: Catalog, folder: Path) -> None:
        """Of two configs with one name, the one that ran comes first, and a bundled one last."""
        included, (ran, recorded) = _named([bundled("configs")]), _what_ran(folder)
        project, unreadable = included, list[Path]()
        if CONFIGS.resolve() != bundled("configs"):
            project, unreadable = readable(configs_in(CONFIGS))
        found = project | included | project | ran
        for name, (document, config) in found.items():
            if not config.printed:
                continue
            reason = _obstacle(name, config, catalog, folder)
            try:
                if not reason:
                    self.experiments.append(prepare(document, config, catalog, Changes()))
            except InputError:
                if name in ran:
                    raise
                reason = _UNLOADABLE
            # A lab's report need not list the bundled papers that it never ran.
            paper = name.rpartition("/")[0]
            if reason and (name in project or name in ran or (folder / paper).is_dir()):
                self.left_out[name] = reason
        self.left_out |= {name: _GONE for name in recorded if name not in found}
        self.left_out |= {path.as_posix(): _UNLOADABLE for path in unreadable}

    def _nothing_found(self, folder: Path) -> InputError:
        if unknown := [name for name, reason in self.left_out.items() if reason == _NO_MODEL]:
            return InputError(
                f"{', '.join(unknown)}: {_NO_MODEL}. Run 'report' through the script that passes "
                "it in."
            )
        stored = Coverage(left_out={k: why for k, why in self.left_out.items() if why != _NOT_RUN})
        advice = " ".join(stored.omissions()) or "Run one first, as in 'invsim run ejor'."
        return InputError(
            f"{folder}: holds the results of no config that has printed values. {advice}"
        )


def readable(paths: Iterable[Path]) -> tuple[Named, list[Path]]:
    """The configs in some files, and the files that hold none. Not all YAML is meant for invsim."""
    found, others = Named(), []
    for path in paths:
        try:
            found |= _named([path])
        except InputError:
            others.append(path)
    return found, others


def _named(paths: Sequence[Path]) -> Named:
    return {experiment_name(*pair): pair for pair in configs(paths)}


def _what_ran(folder: Path) -> tuple[Named, list[str]]:
    """The configs that the runs' logs lead to, and the names of all results that had verdicts."""
    paths, names = [], []
    for path in sorted(folder.rglob("*.run.json")):
        log = read_log(path)
        if log and log.printed_config and path == log_path(folder, log.name):
            names.append(log.name)
            paths += [log.printed_config] if log.printed_config.is_file() else []
    for path in sorted(folder.rglob(f"*{SUFFIX}")):
        record = read_record(folder, path.relative_to(folder).as_posix().removesuffix(SUFFIX))
        if record and record.verdicts and path == record_path(folder, record.name):
            names.append(record.name)
    return _named(paths), [name for name in names if csv_path(folder, name, "cases").exists()]


def _obstacle(name: str, config: Config, catalog: Catalog, folder: Path) -> str | None:
    if not csv_path(folder, name, "cases").exists():
        return _NOT_RUN
    record = read_record(folder, name)
    if config.changed.set or config.changed.where or (record and record.is_altered):
        return _CHANGED
    models = {part.model or config.model for part in (*config.parts.values(), config)} - {None}
    return None if models <= catalog.models.keys() else _NO_MODEL
