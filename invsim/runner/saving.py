"""Write a study's files, or compare them with the stored ones."""

import json
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import invsim
from invsim.core.text import show
from invsim.files.atomic import locked, write_files
from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import house_style, picture_bytes
from invsim.runner.grids import Grid
from invsim.runner.presentation import Presentation
from invsim.runner.regression import differences
from invsim.runner.study import Study


@dataclass(frozen=True)
class Saved:
    """`kept` are stored CSVs that the new ones match, and that were left as they are."""

    grids: Sequence[Grid]
    written: list[Path]
    kept: list[Path]


def csv_path(folder: Path, name: str, table: str) -> Path:
    return folder / (f"{name}.csv" if table == "cases" else f"{name}.{table}.csv")


def csv_files(study: Study, folder: Path) -> dict[Path, bytes]:
    name, tables = study.experiment.name, study.tables
    return {
        csv_path(folder, name, table): csv_bytes(tables.written(table)) for table in tables.frames
    }


def save(study: Study, folder: Path) -> Saved:
    """Everything is made before anything is written, so a fault leaves earlier results whole."""
    name = study.experiment.name
    presentation = Presentation(study.experiment, study.tables, study.comparisons)
    grids = presentation.grids()
    tables = csv_files(study, folder)
    with house_style():
        others = {folder / f"{name}.png": picture_bytes(presentation.figure(grids), "png")}
    others[folder / f"{name}.run.json"] = _record(study)
    with locked((folder / name).parent):
        kept = [
            path
            for path, content in tables.items()
            if not any(differences(content, path, (), study.bounds))
        ]
        files = {
            path: content for path, content in {**tables, **others}.items() if path not in kept
        }
        write_files(files)
        csv_path(folder, name, "partial").unlink(missing_ok=True)
    return Saved(grids, list(files), kept)


def save_partial(study: Study, folder: Path) -> Path:
    """Keep the cases that succeeded in a file of their own, beside any earlier results."""
    succeeded = [row.error is None for rows in study.rows for row in rows]
    path = csv_path(folder, study.experiment.name, "partial")
    write_files({path: csv_bytes(study.tables.written("cases")[succeeded])})
    return path


def check(study: Study, folder: Path) -> list[str]:
    """Every way in which the results stored in `folder` differ from the study's."""
    if study.failures:
        return study.failures
    files, keys = csv_files(study, folder), study.tables.keys
    return [line for p, text in files.items() for line in differences(text, p, keys, study.bounds)]


def _record(study: Study) -> bytes:
    experiment = study.experiment
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    record = {
        "name": experiment.name,
        "config": experiment.config.model_dump(exclude_unset=True),
        "set": experiment.applied.set,
        "where": experiment.applied.where,
        "seed": experiment.applied.set.get("seed", experiment.config.seed or 0),
        "versions": {
            "invsim": invsim.__version__,
            "python": platform.python_version(),
            **libraries,
        },
        "seconds": round(study.seconds, 6),
        "case_seconds": [round(row.seconds, 6) for rows in study.rows for row in rows],
        "notes": study.notes,
    }
    return json.dumps(record, default=show, skipkeys=True, indent=1).encode()
