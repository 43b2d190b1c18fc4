"""Write a study's files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from invsim.files.atomic import locked
from invsim.files.csv_text import csv_bytes, to_stored_digits
from invsim.files.document.blocks import Document
from invsim.files.document.html import html
from invsim.files.document.latex.pages import latex, stand_in_note
from invsim.files.document.markdown import markdown
from invsim.files.document.tables import Grid
from invsim.files.formats import FORMATS
from invsim.files.paths import relative
from invsim.files.pictures import house_style, picture_bytes
from invsim.files.writing import Outputs
from invsim.runner.analysis.record import Record, read_record, record_of, record_path, verdicts_of
from invsim.runner.analysis.regression import differences
from invsim.runner.analysis.review import replacement_note
from invsim.runner.analysis.run_log import log_bytes, log_path, log_with, read_log
from invsim.runner.analysis.sizes import check_workbooks
from invsim.runner.analysis.stored import csv_path, files_of
from invsim.runner.analysis.study import Study
from invsim.runner.configs.bundle import bundled_name
from invsim.runner.configs.experiment import Experiment
from invsim.runner.output.documents import EXPORTED_ROWS, tables_document, whole_document
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.plots import picture
from invsim.runner.output.presentation import Presentation


@dataclass(frozen=True)
class Saved:
    """What a study showed and wrote.

    `kept` are stored CSVs that the new ones match, and that were left as they are.
    """

    grids: Sequence[Grid]
    written: list[Path]
    kept: list[Path]

    @property
    def picture(self) -> Path:
        return next(path for path in self.written if path.suffix == ".png")


@dataclass(frozen=True)
class Destination:
    """Where a command writes, in which further formats, and what it must leave alone."""

    folder: Path
    suffixes: Sequence[str]
    inputs: Sequence[Path]
    force: bool

    @classmethod
    def checked(
        cls, experiments: Sequence[Experiment], folder: Path, suffixes: Sequence[str], force: bool
    ) -> "Destination":
        """Refuse, before any case runs, the outputs that are already known to be barred."""
        inputs = [path for experiment in experiments for path in experiment.inputs]
        self = cls(folder, suffixes, inputs, force)
        for experiment in experiments:
            name, config, formats = experiment.name, experiment.config, self.formats(experiment)
            check_workbooks([experiment], formats)
            tables = ["cases", *(["best"] if config.best else [])]
            tables += [table for design in experiment.designs for table in design.tables]
            tables += [printed.table for printed in config.printed]
            paths = [csv_path(folder, name, table) for table in dict.fromkeys(tables)]
            paths += [folder / f"{name}.{suffix}" for suffix in ("png", *formats)]
            paths += [record_path(folder, name), log_path(folder, name)]
            self.outputs(experiment).check(paths)
        return self

    def outputs(self, experiment: Experiment) -> Outputs:
        """An experiment's files. A config is known by its path, and a mapping by its models."""
        config, path = experiment.config, experiment.document.path
        models = [part.model for part in (config, *config.parts.values())]
        source = bundled_name(path) or (path and relative(path, self.folder)) or str(models)
        return Outputs(self.folder, f"run {experiment.name}", self.inputs, self.force, source)

    def formats(self, experiment: Experiment) -> list[str]:
        """The suffixes that are asked for, and those that an earlier run wrote."""
        folder, name = self.folder, experiment.name
        paths = {suffix: folder / f"{name}.{suffix}" for suffix in FORMATS.values()}
        log = read_log(log_path(folder, name))
        known = [p for p in paths.values() if not (log and log.files) or p.name in log.files]
        renewed = self.outputs(experiment).renewed(csv_path(folder, name, "cases"), known)
        return [s for s, path in paths.items() if s in self.suffixes or path in renewed]


def _render(study: Study, shown: Presentation, suffix: str) -> bytes:
    if suffix in ("png", "pdf", "svg"):
        with house_style() as notes:
            drawn = shown.for_picture()
            content = picture_bytes(picture(drawn, table_grids(drawn, titled=True)), suffix)
        study.notes += [note for note in notes if note not in study.notes]
        return content
    experiment = study.experiment
    if suffix == "xlsx":
        from invsim.files.document.xlsx import workbook

        # A workbook's headings are the columns' names, as on its other sheets.
        document = Document(
            experiment.title, table_grids(shown, EXPORTED_ROWS, audit=True), experiment.caption
        )
        return workbook(
            document, {name: study.tables.written(name) for name in study.tables.frames}
        )
    if suffix == "html":
        return html(whole_document(study, shown)).encode()
    document = tables_document(study, shown)
    study.notes += stand_in_note(document) if suffix == "tex" else []
    return (latex if suffix == "tex" else markdown)(document).encode()


def _drawn(study: Study, destination: Destination) -> tuple[Sequence[Grid], dict[Path, bytes]]:
    """A study's tables for the terminal, and its picture and further formats.

    They are made from the digits that a CSV keeps, so that `draw` gives the same files as `run`.
    """
    tables = study.tables
    frames = {name: to_stored_digits(f, tables.keys_of(name)) for name, f in tables.frames.items()}
    judged = [
        replace(c, computed=frames[c.table].get(c.column, {}).get(c.row, c.computed))
        for c in study.comparisons
    ]
    # The copy shares the list of notes, to which drawing adds.
    study = replace(study, tables=replace(tables, frames=frames), comparisons=judged)
    shown = Presentation(study.experiment, study.tables, study.comparisons)
    grids, stem = table_grids(shown), destination.folder / study.experiment.name
    suffixes = ("png", *destination.formats(study.experiment))
    return grids, {Path(f"{stem}.{s}"): _render(study, shown, s) for s in suffixes}


def _namesakes(folder: Path, name: str) -> list[Path]:
    tables = [path for path in files_of(folder, name) if path.suffix == ".csv"]
    return [*tables, *(folder / f"{name}.{suffix}" for suffix in FORMATS.values())]


def save(study: Study, destination: Destination) -> Saved:
    """Write a study's files.

    Everything is made before anything is written, so a fault leaves earlier results whole.
    """
    name, folder = study.experiment.name, destination.folder
    tables = {table: csv_path(folder, name, table) for table in study.tables.frames}
    files = {path: csv_bytes(study.tables.written(table)) for table, path in tables.items()}
    computed = replace(study, notes=list(study.notes))  # Drawing adds notes on fonts.
    grids, drawn = _drawn(study, destination)
    with locked(folder):
        earlier = read_record(folder, name)
        kept = {
            path: path.read_bytes()
            for table, path in tables.items()
            if _still_stands(study, table, path, files[path], earlier)
        }
        replaced = replacement_note(study, folder, earlier) if len(kept) < len(tables) else ()
        contents = {table: kept.get(path, files[path]) for table, path in tables.items()}
        files |= drawn | {record_path(folder, name): record_of(computed, contents).as_bytes()}
        log = log_path(folder, name)
        files[log] = log_bytes(study, files | kept, log.parent)
        # A CSV that only agrees with the new one may be the user's work, so it is not claimed.
        claimed = {path: new for path, new in files.items() if kept.get(path, new) == new}
        outputs, partial = destination.outputs(study.experiment), csv_path(folder, name, "partial")
        written = outputs.write(claimed, kept, _namesakes(folder, name), interim=partial)
    study.notes[:0] = [*replaced, *written]
    return Saved(grids, [path for path in files if path not in kept], list(kept))


def _still_stands(
    study: Study, table: str, path: Path, content: bytes, record: Record | None
) -> bool:
    """Whether to leave a stored CSV, so that another machine's last digits do not replace it.

    That takes proof that the config is the same, since an edit can move results by less than the
    tolerance.
    """
    if not path.is_file():
        return False
    if path.stat().st_size == len(content) and path.read_bytes() == content:
        return True
    same_config = record is not None and record.vouches_for(study.experiment)
    return same_config and not any(differences(study, table, path))


def save_drawn(study: Study, record: Record, results: Path, destination: Destination) -> Saved:
    """Write the picture and formats of a study that is stored in the folder `results`.

    Another folder gets copies of the CSVs too, so that it holds what a run would have left there.
    """
    name, folder = study.experiment.name, destination.folder
    grids, drawn = _drawn(study, destination)
    files = dict(drawn)
    tables = {table: csv_path(folder, name, table) for table in record.tables}
    with locked(folder):
        for table, path in tables.items():
            if not record.wrote(table, path):
                files[path] = csv_path(results, name, table).read_bytes()
        judged = record.model_copy(update={"verdicts": verdicts_of(study.comparisons)})
        if record.format and read_record(folder, name) != judged:
            files[record_path(folder, name)] = judged.as_bytes()
        # The log lists the formats that a rerun must renew.
        log, listing = read_log(path := log_path(folder, name)), {}
        if log and log.files and any(file.name not in log.files for file in drawn):
            listing = {path: log_with(path, drawn)}
        standing = [*tables.values(), record_path(folder, name), path]
        standing.append(csv_path(folder, name, "partial"))
        outputs = destination.outputs(study.experiment)
        study.notes[:0] = outputs.write(files | listing, standing, _namesakes(folder, name))
    return Saved(grids, list(files), [])


def save_partial(study: Study, destination: Destination) -> Saved:
    """Keep the cases that succeeded in a file of their own, beside any earlier results."""
    folder, name = destination.folder, study.experiment.name
    files = {csv_path(folder, name, "partial"): csv_bytes(study.succeeded)}
    study.notes[:0] = destination.outputs(study.experiment).write(files, files_of(folder, name))
    return Saved([], list(files), [])
