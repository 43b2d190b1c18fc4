"""What `check` covers: some experiments, or a whole project with the results left over in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from invsim.core.text import count, joined
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.record import read_record, record_path
from invsim.runner.analysis.review import Review, review
from invsim.runner.analysis.run_log import log_path
from invsim.runner.analysis.stored import RESULTS, SCRATCH, csv_path, default_results
from invsim.runner.analysis.study import Watch, compute
from invsim.runner.analysis.tolerance import Tolerance
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.discovery import Source
from invsim.runner.configs.experiment import Changes, Experiment
from invsim.runner.execution.dispatch import Resources

CONFIGS = Path("configs")
# The tables that `report`, `plan` and `lead-times` write, which come from no config.
_OF_OTHER_COMMANDS = ("fidelity", "plan", "replay", "lead_times", "summary", "skipped")
_SCRATCH = f"{SCRATCH.name}/"
_LEFT_OVER = "Where a config is gone, restore it, or delete the files that are named after it."


@dataclass(frozen=True)
class Checks:
    """The experiments to check. `project` is the folder of results if these are all its configs."""

    experiments: Sequence[Experiment]
    results: Path | None
    project: Path | None

    @classmethod
    def of(cls, sources: Sequence[Source], catalog: Catalog, results: Path | None) -> "Checks":
        """With no source, the configs under ./configs, or else the bundled ones."""
        if not sources and CONFIGS.is_dir():
            return cls(load([CONFIGS], catalog, Changes()), results, results or RESULTS)
        return cls(load(sources, catalog, Changes()), results, None)

    def folder(self, experiment: Experiment) -> Path:
        return self.results or default_results(experiment)

    @property
    def inputs(self) -> list[Path]:
        """The configs, the files that they name, and the stored results."""
        found = []
        for experiment in self.experiments:
            name, folder = experiment.name, self.folder(experiment)
            record = read_record(folder, name)
            tables = record.tables if record else ()
            found += [csv_path(folder, name, table) for table in ("cases", *tables)]
            found += [*experiment.inputs, record_path(folder, name), log_path(folder, name)]
        return found

    def reviews(
        self, tolerance: Tolerance, strict: bool, jobs: int | None, watch: Watch
    ) -> Iterator[Review]:
        for experiment in self.experiments:
            with watch(experiment) as progress:
                study = compute(experiment, Resources(jobs), progress)
            yield review(study, self.folder(experiment), tolerance, strict)
        for name, path in self._unmade().items():
            if self._is_left_over(name):
                problem = f"No config under {CONFIGS} makes {path}."
                yield Review(name, [problem], advice=[_LEFT_OVER])

    def unrecorded(self) -> str | None:
        """A note on the other CSVs that no config makes. They may be the user's own."""
        unmade = self._unmade()
        # NAME.TABLE.csv goes with NAME.csv.
        others = [
            str(path)
            for name, path in unmade.items()
            if not (self._is_left_over(name) or path.stem in _OF_OTHER_COMMANDS)
            and not ("." in path.stem and path.with_suffix("").with_suffix(".csv").exists())
        ]
        named = [*others[:5], count(len(others) - 5, "other")] if others[5:] else others
        return f"No config under {CONFIGS} makes {joined(named, 'or')}." if others else None

    def _unmade(self) -> dict[str, Path]:
        """The project's CSVs that have no experiment's name, apart from scratch and hidden ones."""
        if self.project is None:
            return {}
        made = {name.casefold() for name in (*(e.name for e in self.experiments), *bundled_names())}
        paths = sorted(self.project.rglob("*.csv"))
        named = {p.relative_to(self.project).as_posix().removesuffix(".csv"): p for p in paths}
        return {
            name: path
            for name, path in named.items()
            if not (name.casefold() in made or name.startswith(_SCRATCH) or "/." in f"/{name}")
        }

    def _is_left_over(self, name: str) -> bool:
        """Whether a record shows that a config wrote these results. A paper may still cite them."""
        record = read_record(self.project or RESULTS, name)
        return bool(record and record.name == name and not record.is_altered)
