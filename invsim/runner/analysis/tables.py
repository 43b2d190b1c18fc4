"""An experiment's tables, from its cases' rows, and the selection of rows from them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.columns import Role, Roles, differences_in
from invsim.core.errors import Place, suggest
from invsim.core.notes import NoteCell, notes_in
from invsim.core.results import outputs
from invsim.core.text import is_real, show
from invsim.files.csv_text import as_column, is_long
from invsim.runner.configs.cases import Design
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.file_columns import FileColumn
from invsim.runner.configs.matching import Choices, canonical
from invsim.runner.configs.sections import Selection
from invsim.runner.configs.sweeps import keys_of_all
from invsim.runner.configs.yaml_reader import Unquoted
from invsim.runner.execution.worker import Row
from invsim.runner.optimising.case_search import column_name
from invsim.runner.optimising.model import Optimised


@dataclass
class Tables:
    """An experiment's tables by name; `cases` has a row per case.

    Attributes:
        keys: The columns that tell cases apart: part, label, tags and the varied parameters.
        hidden: Columns of `cases` that a config can name but that are not written: parameters
            that do not vary, and `x_given` where it only repeats `x`.
        derived: The tables that derive functions added.
        counts: Columns that count a search's work, and say nothing of the system.
        in_percent: The outputs for which the baseline added `x_diff_pct`.
        roles: The columns, in any table, that are about another column.
        note: The name of the column of notes, which `cases` and `best` have if any row has one.
    """

    frames: dict[str, pd.DataFrame]
    keys: list[str]
    hidden: set[str] = field(default_factory=set)
    derived: set[str] = field(default_factory=set)
    counts: set[str] = field(default_factory=set)
    in_percent: list[str] = field(default_factory=list)
    roles: Roles = field(default_factory=Roles)
    note: str = "note"

    def written(self, name: str) -> pd.DataFrame:
        """A table as its CSV has it."""
        frame = self.frames[name]
        if self.has_notes(name):
            frame = frame[[*frame.columns.drop(self.note), self.note]]
        frame = frame.drop(columns=list(self.hidden & set(frame)) if name == "cases" else [])
        frame.attrs = {"keys": self.keys if name in ("cases", "best") else []}
        return frame

    def has_notes(self, name: str) -> bool:
        return name in ("cases", "best") and self.note in self.frames.get(name, ())

    def notes_of(self, name: str) -> list[str]:
        """The notes of all the rows of `cases` or `best`."""
        cells = self.frames[name][self.note] if self.has_notes(name) else ()
        return [note for cell in cells for note in notes_in(cell)]

    def is_emptied(self, output: str) -> bool:
        """Whether no case has a value for an output, and there are notes to say why."""
        cases = self.frames["cases"]
        return self.has_notes("cases") and output in cases and bool(cases[output].isna().all())

    def add_notes(self, name: str, notes: Mapping[int, Sequence[str]]) -> None:
        """Give some rows of `cases` or `best` further notes."""
        if any(notes.values()):
            frame = self.frames[name]
            before = enumerate(frame.get(self.note, [None] * len(frame)))
            cells = [NoteCell.of([*notes_in(cell), *notes.get(k, ())]) for k, cell in before]
            self.frames[name] = frame.assign(**{self.note: pd.Series(cells, dtype=object)})

    def cases_behind(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """The keys and notes of the cases that some rows of a table come from. It is empty if no
        case has a note."""
        if self.has_notes(name):
            return rows.reindex(columns=[*self.keys, self.note])
        if not self.has_notes("cases") or name == "best" or rows.empty:
            return pd.DataFrame(columns=[*self.keys, self.note])
        cases = self.frames["cases"][[*self.keys, self.note]]
        own = zip(self.keys, self.keys_of(name), strict=True)
        if shared := {key: column for key, column in own if column in rows.columns}:
            shown = pd.MultiIndex.from_arrays([spellings(rows[c]) for c in shared.values()])
            known = pd.MultiIndex.from_arrays([spellings(cases[key]) for key in shared])
            return cases[known.isin(shown.unique())]
        return cases

    def outputs(self) -> list[str]:
        """The columns of the cases that hold some output, without the standard errors."""
        cases = self.written("cases")
        errors = {name for name in cases.columns if self.roles.is_error_in(name, cases.columns)}
        named = [name for name in cases.columns if name not in (*self.keys, *errors, self.note)]
        return [name for name in named if cases[name].notna().any()]

    def add(self, name: str, frame: pd.DataFrame) -> None:
        """Add or replace a table that came with only its columns' names."""
        known = {column for other in self.frames.values() for column in other.columns}
        self.roles.read(column for column in frame.columns if column not in known)
        self.frames[name] = frame

    def numeric_outputs(self) -> list[str]:
        cases = self.frames["cases"]
        measures = (name for name in self.outputs() if name not in ("periods", *self.counts))
        return [name for name in measures if is_numeric(cases[name])]

    def keys_of(self, name: str) -> list[str]:
        """The keys as a model's table has them: `x_given` where the table has its own `x`."""
        columns = self.frames[name].columns
        return [Role.GIVEN.of(key) if Role.GIVEN.of(key) in columns else key for key in self.keys]


def as_numbers(column: pd.Series) -> pd.Series:
    """A column with the values of its tags, such as 0.50, in place of their spelling.

    Labels stay text, and so do tags with a leading zero, such as 0420, which are codes.
    """
    typed = [x for x in column if isinstance(x, Unquoted)] if column.dtype == object else []
    if not typed or column.name == "label" or any(re.match(r"0\d", x) for x in typed):
        return column
    values = [x.value if isinstance(x, Unquoted) else x for x in column]
    return as_column(values).set_axis(column.index).rename(column.name)


def for_library(frame: pd.DataFrame) -> pd.DataFrame:
    """A table in pandas' own types, but for columns that would then lose a spelling or a digit."""

    def plain(column: pd.Series) -> pd.Series:
        if column.dtype != object or any(isinstance(x, NoteCell) for x in column):
            return column
        numbers = as_numbers(column)
        if any(isinstance(x, Unquoted) and str(x) != str(x.value) for x in column):
            texts = [Unquoted(show(x)) if is_real(x) else x for x in column]
            return pd.Series(texts, column.index, object)
        return numbers if any(map(is_long, numbers)) else numbers.infer_objects()

    return pd.DataFrame({name: plain(column) for name, column in frame.items()}, frame.index)


def is_numeric(column: pd.Series) -> bool:
    """Whether every value that is not missing is a number."""
    return as_numbers(column).dropna().infer_objects().dtype.kind in "if"


def _gather(records: Sequence[Mapping[str, Any]], names: Iterable[str]) -> dict[str, pd.Series]:
    return {name: as_column([record.get(name) for record in records]) for name in names}


def _marks(designs: list[Design]) -> dict[str, pd.Series]:
    """The columns of the parts' names, the labels and the tags."""
    marks = [mark for design in designs for mark in design.marks]
    parts = [design.name for design in designs for _ in design.cases]
    named = any(design.name is not None for design in designs)
    return ({"part": as_column(parts)} if named else {}) | _gather(marks, keys_of_all(marks))


def _inputs(designs: list[Design]) -> tuple[dict[str, pd.Series], set[str]]:
    """The parameters' columns, and which of them vary within a part or between parts."""
    given = [case for design in designs for case in design.cases]
    swept = [key for design in designs for key in design.varied]
    inputs = _gather(given, dict.fromkeys([*swept, *keys_of_all(given)]))
    for name, column in inputs.items():
        if column.dtype == object and FileColumn in map(type, column):
            inputs[name] = as_column([str(x) if type(x) is FileColumn else x for x in column])
    firsts = [design.cases[0] for design in designs if design.cases]
    differing = [k for k in inputs if any(case.get(k) != firsts[0].get(k) for case in firsts)]
    return inputs, {*swept, *differing}


def _results(experiment: Experiment, rows: list[Row], roles: Roles) -> dict[str, pd.Series]:
    """The outputs' columns in their declared order, each followed by its standard error."""
    values = [row.values for row in rows]
    found = keys_of_all(values)
    roles.read(found)
    declared = experiment.outputs
    plain = [name for name in found if not roles.is_error_in(name, found)]
    order = [n for name in dict.fromkeys([*declared, *plain]) for n in (name, Role.SE.of(name))]
    results = [outputs(design.model.result) for design in experiment.designs]
    always = {name for known in results for name in known if not known[name]["occasional"]}
    return _gather(values, [name for name in order if name in found or name in always])


def tabulate(experiment: Experiment, rows: list[list[Row]]) -> Tables:
    """The cases, with their keys ahead of their outputs, and each of the models' tables."""
    designs, roles = experiment.designs, Roles()
    flat = [row for part in rows for row in part]
    (inputs, varied), results = _inputs(designs), _results(experiment, flat, roles)
    columns = {
        roles.declare(Role.GIVEN, name) if name in results else name: mark
        for name, mark in _marks(designs).items()
    }
    keys, hidden = list(columns), set()
    for name, column in inputs.items():
        key = name
        if name in results:
            output, given = results[name], roles.declare(Role.GIVEN, name)
            results[name] = as_column(output.where(output.notna(), column.astype(object)).tolist())
            columns[given] = column
            if (column.notna() & output.notna() & (column != output)).any():
                key = given
            else:
                hidden.add(given)
                if name in varied:
                    columns[name] = results[name]  # This puts it among the keys.
        else:
            columns[name] = column
            if name not in varied:
                hidden.add(name)
        if name in varied:
            keys.append(key)
    # A case that sets nothing and fails has no column, but it still has a row.
    cases = pd.DataFrame({**columns, **results}, index=range(len(flat)))
    counts = {_search_column(design, "evaluations", cases) for design in designs}
    tables = Tables({"cases": cases}, keys, hidden, counts=set(filter(None, counts)), roles=roles)
    for name in dict.fromkeys(table for design in designs for table in design.tables):
        if (frame := _stack(name, flat, cases[keys])) is not None:
            tables.add(name, frame)
    return tables


def tabulate_inputs(experiment: Experiment) -> Tables:
    """The tables as far as they are known before any case has run."""
    return tabulate(experiment, [[Row({})] * len(design.cases) for design in experiment.designs])


def _search_column(design: Design, name: str, cases: pd.DataFrame) -> str | None:
    """What one of the columns that `optimise` adds is called, if a part has it."""
    if not isinstance(design.model, Optimised) or name not in design.model.goal.columns:
        return None
    return next((n for n in (column_name(name, taken=[name]), name) if n in cases.columns), None)


def infeasible(experiment: Experiment, cases: pd.DataFrame) -> Any:
    """For each case, whether it fails the constraints of `optimise`."""
    found, first = np.zeros(len(cases), dtype=bool), 0
    for design in experiment.designs:
        part = slice(first, first := first + len(design.cases))
        if column := _search_column(design, "feasible", cases):
            found[part] = spellings(cases[column].iloc[part]) == canonical(False)
    return found


def _stack(name: str, rows: list[Row], keys: pd.DataFrame) -> pd.DataFrame | None:
    """One table from every case that has it, each row led by its case's keys."""
    pieces = {
        k: row.tables[name] for k, row in enumerate(rows) if row.tables and name in row.tables
    }
    if not pieces:
        return None
    frames = [pd.DataFrame(piece) for piece in pieces.values()]
    table = pd.concat(frames, ignore_index=True)
    leading = keys.iloc[np.repeat(list(pieces), list(map(len, frames)))].reset_index(drop=True)
    leading = leading.rename(
        columns={key: Role.GIVEN.of(key) for key in keys if key in table.columns}
    )
    return pd.concat([leading, table], axis=1)


def matching(frame: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """The rows that have the values in `where`."""
    chosen = np.ones(len(frame), dtype=bool)
    for key, wanted in where.items():
        spelt = spellings(frame[key])
        chosen &= spelt.isin(Choices(frame[key][~spelt.duplicated()]).named(wanted)).to_numpy()
    return frame[chosen] if where else frame


def spellings(column: pd.Series) -> pd.Series:
    """Each value's canonical text."""
    try:
        codes, values = pd.factorize(column, use_na_sentinel=False)
    except TypeError:  # Lists and mappings cannot be hashed.
        return column.map(canonical).astype(object)
    return pd.Series(np.array([canonical(v) for v in values], dtype=object)[codes], column.index)


def select(
    tables: Tables, selection: Selection, document: ConfigDocument, place: Place
) -> pd.DataFrame:
    """The rows that a plot, a pivot or a printed file is about."""
    if selection.table not in tables.frames:
        message = f"no case gives the table {selection.table!r}."
        raise document.error(
            (*place, "table"), f"{message} {suggest(selection.table, tables.frames)}"
        )
    frame = tables.frames[selection.table]
    for name in selection.needs:  # An empty output brings no error or difference with it.
        if name not in frame and tables.is_emptied(Roles().read([name]).owner(name)):
            frame = frame.assign(**{name: np.nan})
    check_columns([*selection.needs, *selection.where], list(frame.columns), document, place)
    part = {"part": selection.part} if selection.part and "part" in frame.columns else {}
    return matching(frame, {**part, **selection.where})


def check_columns(
    needs: list[str], columns: list[str], document: ConfigDocument, place: Place
) -> None:
    for name in needs:
        if name not in columns:
            hint = suggest(name, columns)
            is_difference = any(name in differences_in(column) for column in columns)
            if is_difference and not document.data.get("baseline"):
                hint = "It needs a baseline, the case from which to take the difference."
            message = f"{place[0]}: there is no column {name!r}. {hint}"
            raise document.error(place, message)
