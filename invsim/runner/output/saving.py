"""Write a study's files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from invsim.core.errors import InputError, suggest
from invsim.core.results import outputs
from invsim.files.atomic import locked, replace_together
from invsim.files.csv_text import csv_bytes
from invsim.files.document.blocks import Document
from invsim.files.document.html import html
from invsim.files.document.latex import latex, stand_in_note
from invsim.files.document.markdown import markdown
from invsim.files.document.tables import Grid
from invsim.files.pictures import house_style, picture_bytes
from invsim.files.writing import Safeguards, leftover_notes, write_outputs
from invsim.runner.analysis.record import bundled_record, read_record, record_bytes, record_path
from invsim.runner.analysis.regression import differences
from invsim.runner.analysis.sizes import check_workbooks
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Study
from invsim.runner.configs.experiment import Catalog, Experiment
from invsim.runner.output.documents import EXPORTED_ROWS, tables_document, whole_document
from invsim.runner.output.ownership import PICTURES, Ownership
from invsim.runner.output.presentation import Presentation

FORMATS = {"latex": "tex", "markdown": "md", "xlsx": "xlsx", "pdf": "pdf", "svg": "svg"}
FORMATS |= {"html": "html"}  # last, so that it has the notes that drawing the others gives


@dataclass(frozen=True)
class Saved:
    """`kept` are stored CSVs that the new ones match, and that were left as they are."""

    grids: Sequence[Grid]
    written: list[Path]
    kept: list[Path]


def check_formats(
    formats: str | Iterable[str], offered: Sequence[str] = tuple(FORMATS)
) -> list[str]:
    """The files' suffixes, from names or suffixes that may be joined by commas."""
    words = (formats if isinstance(formats, str) else ",".join(formats)).lower().split(",")
    suffixes = [FORMATS.get(word.strip(), word.strip()) for word in words]
    allowed = [FORMATS[name] for name in offered]
    for suffix in suffixes:
        if suffix not in ("", "csv", "png", *allowed):
            raise InputError(
                f"{suffix!r} is not a format here. {suggest(suffix, offered)}", "formats"
            )
    return [suffix for suffix in allowed if suffix in suffixes]


@dataclass(frozen=True)
class Destination:
    """Where a command writes, in which further formats, and what it must leave alone."""

    folder: Path
    suffixes: Sequence[str]
    safeguards: Safeguards
    catalog: Catalog

    @classmethod
    def checked(
        cls,
        experiments: Sequence[Experiment],
        catalog: Catalog,
        folder: Path,
        suffixes: Sequence[str],
        force: bool,
    ) -> "Destination":
        """Refuse, before any case runs, the outputs that are already known to be barred."""
        check_workbooks(experiments, suffixes)
        inputs = [path for experiment in experiments for path in experiment.inputs]
        self = cls(folder, suffixes, Safeguards(inputs, force), catalog)
        for experiment in experiments:
            name, config = experiment.name, experiment.config
            tables = ["cases", *(["best"] if config.best else [])]
            tables += [table for design in experiment.designs for table in design.tables]
            tables += [printed.table for printed in config.printed]
            paths = [csv_path(folder, name, table) for table in dict.fromkeys(tables)]
            paths += [folder / f"{name}.{suffix}" for suffix in ("png", "run.json", *suffixes)]
            # Only a run shows the columns of a user's model, or those that `derive` leaves.
            known = not config.derive and all(outputs(d.model.result) for d in experiment.designs)
            is_ours = Ownership(experiment, catalog, folder).is_ours
            Safeguards(inputs, force or not known).check(paths, is_ours)
        return self

    def ownership(self, study: Study) -> Ownership:
        columns = list(map(str, study.tables.written("cases").columns))
        return Ownership(study.experiment, self.catalog, self.folder, columns)


def _render(study: Study, shown: Presentation, grids: Sequence[Grid], suffix: str) -> bytes:
    if suffix in PICTURES:
        with house_style() as notes:
            picture = picture_bytes(shown.figure(grids), suffix)
        study.notes += [note for note in notes if note not in study.notes]
        return picture
    experiment = study.experiment
    if suffix == "xlsx":
        from invsim.files.document.xlsx import workbook

        # A workbook's headings are the columns' names, as on its other sheets.
        document = Document(experiment.title, shown.grids(EXPORTED_ROWS), experiment.caption)
        return workbook(
            document, {name: study.tables.written(name) for name in study.tables.frames}
        )
    if suffix == "html":
        return html(whole_document(study, shown)).encode()
    document = tables_document(study, shown)
    study.notes += stand_in_note(document) if suffix == "tex" else []
    return (latex if suffix == "tex" else markdown)(document).encode()


def save(study: Study, destination: Destination) -> Saved:
    """Everything is made before anything is written, so a fault leaves earlier results whole."""
    name, folder, safeguards = study.experiment.name, destination.folder, destination.safeguards
    shown = Presentation(study.experiment, study.tables, study.comparisons)
    grids, record = shown.grids(), record_path(folder, name)
    tables = {table: csv_path(folder, name, table) for table in study.tables.frames}
    files = {path: csv_bytes(study.tables.written(table)) for table, path in tables.items()}
    for suffix in ("png", *destination.suffixes):
        files[folder / f"{name}.{suffix}"] = _render(study, shown, grids, suffix)
    with locked(record.parent):
        ownership = destination.ownership(study)
        safeguards.check([*files, record], ownership.is_ours)
        kept = {
            path: path.read_bytes()
            for table, path in tables.items()
            if _still_stands(study, table, path, files[path], record)
        }
        remove, others = (
            [path for path in paths if not safeguards.is_input(path)]
            for paths in ownership.leftovers(files)
        )
        partial = csv_path(folder, name, "partial")
        notes = leftover_notes([path for path in remove if path != partial], others)
        files[record] = record_bytes(study, files | kept)
        written = {path: content for path, content in files.items() if path not in kept}
        replace_together(written, remove)
    study.notes += notes
    return Saved(grids, list(written), list(kept))


def _still_stands(study: Study, table: str, path: Path, content: bytes, record: Path) -> bool:
    """Whether to leave a stored CSV, so that another machine's last digits do not replace it.

    That takes proof that the config is the same, since an edit can move results by less than the
    tolerance.
    """
    if not path.is_file():
        return False
    if path.stat().st_size == len(content) and path.read_bytes() == content:
        return True
    run, shipped = read_record(record), bundled_record(study.experiment)
    same_config = (run and run.is_of(study.experiment)) or (
        shipped and shipped.is_of(study.experiment) and shipped.wrote(path)
    )
    return bool(same_config) and not any(differences(study, table, path))


def save_partial(study: Study, destination: Destination) -> Saved:
    """Keep the cases that succeeded in a file of their own, beside any earlier results."""
    path = csv_path(destination.folder, study.experiment.name, "partial")
    files, is_ours = {path: csv_bytes(study.succeeded)}, destination.ownership(study).is_ours
    return Saved([], write_outputs(path.parent, files, is_ours, destination.safeguards), [])
