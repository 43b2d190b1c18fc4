"""NAME.run.json: what a run was given and what it wrote, which shows later if that is stale."""

import json
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import invsim
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.csv_text import stored_rows
from invsim.files.writing import checksum
from invsim.runner.analysis.study import Study
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.fingerprints import digest, libraries, package_digest

FORMAT = 2  # Format 1 has no key for its number, and none of recipe, code, files and columns.
BUNDLED_RECORDS = "sources.csv"  # among the bundled results, whose run.json files are not shipped
_DECIDE_RESULTS = (
    *("model", "seed", "params", "sweep", "cases", "exclude", "parts"),
    *("derive", "baseline", "best"),
)


@dataclass(frozen=True)
class Record:
    """What is known of the run behind some stored results.

    Attributes:
        release: The version of invsim that ran.
        settings: The config's keys that decide the results, with `set` and `where`, as JSON has it.
        recipe: A digest of those, in full.
        code: A digest of invsim's source and the numerical libraries. Bundled results have none,
            since they are checked against every change to the code.
        files: The checksum of each file, by its name.
        columns: The columns of the cases.
    """

    release: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    recipe: str | None = None
    code: str | None = None
    files: Mapping[str, str] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    title: str | None = None
    cases: int = 0

    def wrote(self, path: Path) -> bool:
        """Whether a file is still as this run left it."""
        listed = self.files.get(path.name)
        return listed is not None and path.is_file() and checksum(path.read_bytes()) == listed

    def is_of(self, experiment: Experiment) -> bool:
        return self.recipe is not None and self.recipe == recipe(experiment)

    @property
    def has_current_code(self) -> bool:
        return self.code in (None, _code())

    def differences(self, experiment: Experiment) -> list[str]:
        """The keys that the config now gives other values."""
        now = json.loads(_as_json(_settings(experiment)))
        keys = {**self.settings, **now} if self.settings else {}
        return [key for key in keys if now.get(key) != self.settings.get(key)]


def record_path(folder: Path, name: str) -> Path:
    return folder / f"{name}.run.json"


def _as_json(value: Any) -> str:
    return json.dumps(value, default=show, skipkeys=True)


def _code() -> str:
    return digest(package_digest(), libraries())


def _deciding(config: Mapping[str, Any], changed: Any, only: Any) -> dict[str, Any]:
    compared = [name for printed in config.get("printed", ()) for name in printed.get("derive", ())]
    return {
        **{key: config.get(key) for key in _DECIDE_RESULTS},
        # Only where it is given, so that the digests stored for other configs still hold.
        **({"optimise": config["optimise"]} if config.get("optimise") else {}),
        **{"printed.derive": compared, "--set": changed, "--where": only},
    }


def _settings(experiment: Experiment) -> dict[str, Any]:
    config, applied = experiment.config.model_dump(exclude_unset=True), experiment.applied
    return _deciding(config, dict(applied.set), dict(applied.where))


def recipe(experiment: Experiment) -> str | None:
    """None if a user's function takes part. It may read anything, so no digest can vouch for it."""
    own_models = any(design.model.own_functions for design in experiment.designs)
    if own_models or not all(map(_is_built_in, experiment.derive.values())):
        return None
    return digest(_settings(experiment))


def _is_built_in(function: object) -> bool:
    return str(getattr(function, "__module__", "")).startswith("invsim.")


def record_bytes(study: Study, files: Mapping[Path, bytes]) -> bytes:
    experiment, path = study.experiment, study.experiment.document.path
    record = {
        "format": FORMAT,
        "name": experiment.name,
        "path": path and str(path.resolve()),
        "config": experiment.config.model_dump(exclude_unset=True),
        "set": experiment.applied.set,
        "where": experiment.applied.where,
        "seed": experiment.applied.set.get("seed", experiment.config.seed or 0),
        "versions": {
            "invsim": invsim.__version__,
            "python": platform.python_version(),
            **libraries(),
        },
        "recipe": recipe(experiment),
        "code": _code(),
        "files": {file.name: checksum(content) for file, content in files.items()},
        "columns": list(map(str, study.tables.written("cases").columns)),
        "seconds": round(study.seconds, 6),
        "case_seconds": [round(row.seconds, 6) for row in study.rows],
        "notes": study.notes,
    }
    return _as_json(record).encode() + b"\n"


def read_record(path: Path) -> Record | None:
    """In either format. None if the file is missing, damaged or somebody else's."""
    try:
        run = json.loads(path.read_bytes())
        return Record(
            release=str(run["versions"]["invsim"]),
            settings=_deciding(run["config"], run["set"], run["where"]),
            recipe=run.get("recipe"),
            code=run.get("code"),
            files=dict(run.get("files", {})),
            columns=tuple(run.get("columns", ())),
            title=run["config"].get("title"),
            cases=len(run["case_seconds"]),
        )
    except (AttributeError, KeyError, OSError, RecursionError, TypeError, ValueError):
        return None


def bundled_record(experiment: Experiment) -> Record | None:
    """The run behind the results that come with invsim, if the experiment is one of those."""
    if bundled_name(experiment.document.path):
        with suppress(InputError, ValueError):
            _, *rows = stored_rows(bundled("results") / BUNDLED_RECORDS)
            own = [
                (digest, file, found)
                for name, digest, file, found in rows
                if name == experiment.name
            ]
            if own:
                files = {file: found for _, file, found in own}
                return Record(invsim.__version__, recipe=own[0][0], files=files)
    return None
