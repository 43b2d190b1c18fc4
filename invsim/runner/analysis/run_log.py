"""NAME.run.json: how one run went on one machine. It is not for version control."""

import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any

import invsim
from invsim.files.paths import relative
from invsim.runner.analysis.settings import deciding
from invsim.runner.analysis.study import Study
from invsim.runner.configs.bundle import bundled_name
from invsim.runner.configs.portable import portable
from invsim.runner.execution.fingerprints import digest, libraries, package_digest

# Format 1 has no key for its number, and neither code nor files. Before format 3, `path` did not
# start from the log's folder, and there was no NAME.source.json.
FORMAT = 3


@dataclass(frozen=True)
class RunLog:
    """What is read back from a run's log.

    Attributes:
        name: The experiment's name.
        release: The version of invsim that ran.
        code: A digest of invsim's source and the numerical libraries.
        files: The checksum of each file that was written, by its name.
        printed_config: The config's file, if it has printed values and was run unchanged.
        settings: In an older format, the config's keys that decide the results.
    """

    name: str
    release: str
    code: str | None
    files: Mapping[str, str]
    printed_config: Path | None
    settings: Mapping[str, Any] | None

    def wrote(self, path: Path) -> bool:
        """Whether a file is still as this run left it."""
        return path.is_file() and self.files.get(path.name) == checksum(path.read_bytes())


def log_path(folder: Path, name: str) -> Path:
    return folder / f"{name}.run.json"


def checksum(content: bytes) -> str:
    """Line ends do not count, since version control may change them."""
    return blake2b(content.replace(b"\r\n", b"\n"), digest_size=8).hexdigest()


def current_code() -> str:
    return digest(package_digest(), libraries())


def _checksums(files: Mapping[Path, bytes]) -> dict[str, str]:
    return {path.name: checksum(content) for path, content in files.items()}


def log_bytes(study: Study, files: Mapping[Path, bytes], folder: Path) -> bytes:
    """The log that goes in `folder`. A bundled config is found by name, and has no path."""
    experiment, path = study.experiment, study.experiment.document.path
    log = {
        "format": FORMAT,
        "name": experiment.name,
        "path": relative(path, folder) if path and not bundled_name(path) else None,
        "config": portable(experiment.config.model_dump(exclude_unset=True)),
        "set": portable(experiment.applied.set),
        "where": portable(experiment.applied.where),
        "seed": portable(experiment.applied.set.get("seed", experiment.config.seed or 0)),
        "versions": {
            "invsim": invsim.__version__,
            "python": platform.python_version(),
            **libraries(),
        },
        "code": current_code(),
        "files": _checksums(files),
        "seconds": round(study.seconds, 6),
        "case_seconds": [round(row.seconds, 6) for row in study.rows],
        "notes": study.notes,
    }
    return json.dumps(log, skipkeys=True).encode() + b"\n"


def log_with(path: Path, files: Mapping[Path, bytes]) -> bytes:
    """A readable log that lists its files, with these files among them."""
    log = json.loads(path.read_bytes())
    log["files"] |= _checksums(files)
    return json.dumps(log).encode() + b"\n"


def read_log(path: Path) -> RunLog | None:
    """The log in a file of any format. None if it is missing or damaged."""
    try:
        run = json.loads(path.read_bytes())
        is_older = run.get("format", 1) < 3
        start = Path() if is_older else path.parent
        reported = run["path"] and "printed" in run["config"] and not (run["set"] or run["where"])
        return RunLog(
            name=str(run["name"]),
            release=str(run["versions"]["invsim"]),
            code=run.get("code"),
            files={name: str(found) for name, found in run.get("files", {}).items()},
            printed_config=start / run["path"] if reported else None,
            settings=deciding(run["config"], run["set"], run["where"]) if is_older else None,
        )
    except (AttributeError, KeyError, OSError, RecursionError, TypeError, ValueError):
        return None
