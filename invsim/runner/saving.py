"""Write a study's files, or compare them with the stored ones."""

import platform
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import invsim
from invsim.core.errors import InputError, suggest
from invsim.files.atomic import locked, write_files
from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import house_style, picture_bytes
from invsim.runner import markup
from invsim.runner.fingerprints import libraries
from invsim.runner.grids import Grid
from invsim.runner.presentation import Presentation
from invsim.runner.regression import differences
from invsim.runner.stored import as_json, csv_path, default_results
from invsim.runner.study import Study

FORMATS = {"latex": "tex", "markdown": "md", "xlsx": "xlsx", "pdf": "pdf", "svg": "svg"}
_EXPORTED_ROWS = 5_000


@dataclass(frozen=True)
class Saved:
    """`kept` are stored CSVs that the new ones match, and that were left as they are."""

    grids: Sequence[Grid]
    written: list[Path]
    kept: list[Path]


def check_formats(formats: str | Iterable[str]) -> list[str]:
    """The files' suffixes, from names or suffixes that may be joined by commas."""
    words = (formats if isinstance(formats, str) else ",".join(formats)).lower().split(",")
    suffixes = [FORMATS.get(word.strip(), word.strip()) for word in words]
    for suffix in suffixes:
        if suffix not in ("", "csv", "png", *FORMATS.values()):
            raise InputError(f"{suffix!r} is not a format. {suggest(suffix, FORMATS)}", "formats")
    return [suffix for suffix in FORMATS.values() if suffix in suffixes]


def csv_files(study: Study, folder: Path) -> dict[Path, bytes]:
    name, tables = study.experiment.name, study.tables
    return {
        csv_path(folder, name, table): csv_bytes(tables.written(table)) for table in tables.frames
    }


def _render(study: Study, shown: Presentation, grids: Sequence[Grid], suffix: str) -> bytes:
    if suffix in ("png", "pdf", "svg"):
        with house_style():
            return picture_bytes(shown.figure(grids), suffix)
    content = study.experiment.title, shown.grids(_EXPORTED_ROWS), study.experiment.config.caption
    if suffix == "xlsx":
        from invsim.runner.workbook import workbook

        return workbook(
            *content, {name: study.tables.written(name) for name in study.tables.frames}
        )
    return (markup.latex if suffix == "tex" else markup.markdown)(*content).encode()


def save(study: Study, folder: Path, suffixes: Sequence[str] = ()) -> Saved:
    """Everything is made before anything is written, so a fault leaves earlier results whole."""
    name = study.experiment.name
    shown = Presentation(study.experiment, study.tables, study.comparisons)
    grids = shown.grids()
    tables = csv_files(study, folder)
    others = {folder / f"{name}.{s}": _render(study, shown, grids, s) for s in ("png", *suffixes)}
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


def save_partial(study: Study, folder: Path) -> Saved:
    """Keep the cases that succeeded in a file of their own, beside any earlier results."""
    path = csv_path(folder, study.experiment.name, "partial")
    with locked(path.parent):
        write_files({path: csv_bytes(study.succeeded)})
    return Saved([], [path], [])


def check(study: Study, folder: Path | None) -> list[str]:
    """Every way in which the results stored in `folder` differ from the study's."""
    if study.failures:
        return study.failures
    files, keys = csv_files(study, folder or default_results(study.experiment)), study.tables.keys
    return [line for p, text in files.items() for line in differences(text, p, keys, study.bounds)]


def _record(study: Study) -> bytes:
    experiment, path = study.experiment, study.experiment.document.path
    record = {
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
        "seconds": round(study.seconds, 6),
        "case_seconds": [round(row.seconds, 6) for row in study.rows],
        "notes": study.notes,
    }
    return as_json(record).encode() + b"\n"
