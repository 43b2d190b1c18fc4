"""NAME.source.json: which config wrote some CSVs, and what they cannot say of themselves.

It is committed with them, so it holds no time, path or version, and equal runs give equal bytes.
"""

# pydantic copies a mutable default for each instance.

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from invsim.core.notes import Note, as_pair, kind_of, of_results, wording
from invsim.files.csv_text import ColumnType, column_types
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.run_log import checksum, log_path, read_log
from invsim.runner.analysis.settings import ChangedKey, asked_for, changed_keys, settings_of
from invsim.runner.analysis.study import OF_THE_SHOWING, Study
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.matching import as_values

SUFFIX = ".source.json"


class StoredTable(BaseModel):
    """A CSV's checksum, the types of its columns that are not floats, and if it was derived."""

    checksum: str
    types: dict[str, ColumnType] = {}
    derived: bool = False


class Record(BaseModel):
    """What is known of the run behind some stored results.

    Attributes:
        format: None if all that is known comes from the log of an earlier release.
        config: The keys that decide the results.
        files: The checksum of the numbers behind each {file, column}.
        asked: The tables and percentages that were worked out because the config shows them.
        note_kinds: The kinds of the notes in the CSVs, by their wording or else their text.
        notes: The kind and the text of each note that is in no CSV.
        verdicts: The verdict on each printed value.
    """

    format: Literal[1] | None
    name: str
    config: dict[str, Any]
    files: dict[str, str] = {}
    asked: dict[str, list[str]] = {}
    tables: dict[str, StoredTable]
    note_column: str = "note"
    note_kinds: dict[str, str] = {}
    notes: list[tuple[str, str]] = []
    verdicts: dict[str, str] = {}

    @property
    def is_altered(self) -> bool:
        return bool({"--set", "--where"} & self.config.keys())

    def wrote(self, table: str, path: Path) -> bool:
        """Whether a table's file is still as the run left it."""
        stored = self.tables.get(table)
        return bool(stored and path.is_file() and stored.checksum == checksum(path.read_bytes()))

    def changes(self, experiment: Experiment) -> list[ChangedKey]:
        """The keys that decide the results, and that the config now gives other values."""
        old, new = self.config, settings_of(experiment)
        if self.format is None:  # An earlier release recorded a name such as 2.10 as a number.
            old, new = as_values(old), as_values(new)
        edited = [k for k, (_, now) in experiment.files.items() if self.files.get(k, now) != now]
        return [*changed_keys(old, new), *(ChangedKey(k, "its contents changed") for k in edited)]

    def vouches_for(self, experiment: Experiment) -> bool:
        """Whether the same config ran, with no function of a user's: that may read anything."""
        return not (experiment.own_functions or self.changes(experiment))

    def as_bytes(self) -> bytes:
        content = self.model_dump(exclude_defaults=True)
        return json.dumps(content, indent=1, ensure_ascii=False).encode(errors="replace") + b"\n"


def record_path(folder: Path, name: str) -> Path:
    return folder / f"{name}{SUFFIX}"


def verdicts_of(comparisons: Iterable[Comparison]) -> dict[str, str]:
    """The verdicts by the cells' names. Two files of printed values may each have a name."""
    verdicts, seen = {}, Counter[str]()
    for comparison in comparisons:
        seen[cell := comparison.cell] += 1
        verdicts[cell if seen[cell] == 1 else f"{cell} ({seen[cell]})"] = comparison.verdict
    return verdicts


def record_of(study: Study, contents: Mapping[str, bytes]) -> Record:
    """The record of a study whose tables are stored with these contents."""
    experiment, tables = study.experiment, study.tables
    kinds: dict[str, str] = {}
    for note in dict.fromkeys((*tables.notes_of("cases"), *tables.notes_of("best"))):
        text = " ".join(note.split())
        if isinstance(note, Note) and kinds.setdefault(wording(text), note.kind) != note.kind:
            kinds[text] = note.kind
    elsewhere = {*map(kind_of, tables.notes_of("cases")), *OF_THE_SHOWING}
    return Record(
        format=1,
        name=experiment.name,
        config=settings_of(experiment),
        files={reference: found for reference, (_, found) in experiment.files.items()},
        asked={key: names for key, names in asked_for(experiment, tables).items() if names},
        tables={
            table: StoredTable(
                checksum=checksum(content),
                types=column_types(tables.written(table)),
                derived=table in tables.derived,
            )
            for table, content in contents.items()
        },
        note_column=tables.note,
        note_kinds=kinds,
        notes=[as_pair(note) for note in of_results(study.notes) if kind_of(note) not in elsewhere],
        verdicts=verdicts_of(study.comparisons),
    )


def read_record(folder: Path, name: str) -> Record | None:
    """The record of an experiment's results, or as much as an earlier release's log has of one."""
    with suppress(OSError, RecursionError, ValueError):
        return Record.model_validate(json.loads(record_path(folder, name).read_bytes()))
    log, stem = read_log(log_path(folder, name)), name.rpartition("/")[2]
    if log is None or log.settings is None:
        return None
    tables = {
        file.removesuffix(".csv")[len(stem) + 1 :] or "cases": StoredTable(checksum=found)
        for file, found in log.files.items()
        if file.endswith(".csv")
    }
    return Record(format=None, name=log.name, config=dict(log.settings), tables=tables)
