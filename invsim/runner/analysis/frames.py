"""Rows to tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.errors import suggest
from invsim.core.results import outputs
from invsim.runner.configs.config import Selection
from invsim.runner.configs.design import Design
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.sweeps import accepted, canonical
from invsim.runner.execution.worker import Row
from invsim.runner.optimising.case import column_name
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
    """

    frames: dict[str, pd.DataFrame]
    keys: list[str]
    hidden: set[str] = field(default_factory=set)
    derived: set[str] = field(default_factory=set)
    counts: set[str] = field(default_factory=set)

    def written(self, name: str) -> pd.DataFrame:
        frame = self.frames[name]
        return frame.drop(columns=list(self.hidden & set(frame))) if name == "cases" else frame

    def outputs(self) -> list[str]:
        """The columns of the cases that hold some output, without the standard errors."""
        cases = self.written("cases")
        errors = {f"{name}_se" for name in cases.columns}
        named = [name for name in cases.columns if name not in self.keys and name not in errors]
        return [name for name in named if cases[name].notna().any()]

    def numeric_outputs(self) -> list[str]:
        cases = self.frames["cases"]
        measures = (name for name in self.outputs() if name not in ("periods", *self.counts))
        return [name for name in measures if is_numeric(cases[name])]

    def keys_of(self, name: str) -> list[str]:
        """The keys as a model's table has them: `x_given` where the table has its own `x`."""
        columns = self.frames[name].columns
        return [f"{key}_given" if f"{key}_given" in columns else key for key in self.keys]


def is_numeric(column: pd.Series) -> bool:
    """Whether every value that is not missing is a number."""
    return column.dropna().infer_objects().dtype.kind in "if"


def _column(values: list[Any]) -> pd.Series:
    """Floats where every value is a float or missing; else the values as they are."""
    kinds = set(map(type, values))
    numeric = kinds <= {float, int, type(None)} and (float in kinds or kinds == {type(None)})
    return pd.Series(values, dtype=float if numeric else None if kinds == {int} else object)


def _names(records: Sequence[Mapping[str, Any]]) -> list[str]:
    """Every key of some records, in order of appearance."""
    return list(dict.fromkeys(key for keys in dict.fromkeys(map(tuple, records)) for key in keys))


def _gather(records: Sequence[Mapping[str, Any]], names: Iterable[str]) -> dict[str, pd.Series]:
    return {name: _column([record.get(name) for record in records]) for name in names}


def _marks(designs: list[Design]) -> dict[str, pd.Series]:
    """The columns of the parts' names, the labels and the tags."""
    marks = [mark for design in designs for mark in design.marks]
    parts = [design.name for design in designs for _ in design.cases]
    named = any(design.name is not None for design in designs)
    return ({"part": _column(parts)} if named else {}) | _gather(marks, _names(marks))


def _inputs(designs: list[Design]) -> tuple[dict[str, pd.Series], set[str]]:
    """The parameters' columns, and which of them vary within a part or between parts."""
    given = [case for design in designs for case in design.cases]
    swept = [key for design in designs for key in design.varied]
    inputs = _gather(given, dict.fromkeys([*swept, *_names(given)]))
    firsts = [design.cases[0] for design in designs if design.cases]
    differing = [k for k in inputs if any(case.get(k) != firsts[0].get(k) for case in firsts)]
    return inputs, {*swept, *differing}


def _results(designs: list[Design], rows: list[Row]) -> dict[str, pd.Series]:
    """The outputs' columns in their declared order, each followed by its standard error."""
    values = [row.values for row in rows]
    found = _names(values)
    declared = [name for design in designs for name in outputs(design.model.result)]
    plain = [name for name in found if not (name.endswith("_se") and name[:-3] in found)]
    order = [n for name in dict.fromkeys([*declared, *plain]) for n in (name, f"{name}_se")]
    results = [outputs(design.model.result) for design in designs]
    always = {name for known in results for name in known if not known[name].get("occasional")}
    return _gather(values, [name for name in order if name in found or name in always])


def tabulate(experiment: Experiment, rows: list[list[Row]]) -> Tables:
    designs = experiment.designs
    flat = [row for part in rows for row in part]
    (inputs, varied), results = _inputs(designs), _results(designs, flat)
    columns = {f"{k}_given" if k in results else k: mark for k, mark in _marks(designs).items()}
    keys, hidden = list(columns), set()
    for name, column in inputs.items():
        key = name
        if name in results:
            output = results[name]
            results[name] = _column(output.where(output.notna(), column.astype(object)).tolist())
            columns[f"{name}_given"] = column
            if (column.notna() & output.notna() & (column != output)).any():
                key = f"{name}_given"
            else:
                hidden.add(f"{name}_given")
                if name in varied:
                    columns[name] = results[name]  # among the keys, ahead of the other outputs
        else:
            columns[name] = column
            if name not in varied:
                hidden.add(name)
        if name in varied:
            keys.append(key)
    # A case that sets nothing and fails has no column, but it still has a row.
    cases = pd.DataFrame({**columns, **results}, index=range(len(flat)))
    frames = {"cases": cases}
    for name in dict.fromkeys(table for design in designs for table in design.tables):
        if (frame := _stack(name, flat, cases[keys])) is not None:
            frames[name] = frame
    counts = {_search_column(design, "evaluations", cases) for design in designs}
    return Tables(frames, keys, hidden, counts=set(filter(None, counts)))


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
    leading = leading.rename(columns={key: f"{key}_given" for key in keys if key in table.columns})
    return pd.concat([leading, table], axis=1)


def matching(frame: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """The rows that have the values in `where`."""
    for key, wanted in where.items():
        allowed = accepted(wanted)
        frame = frame[spellings(frame[key]).isin(allowed)]
    return frame


def spellings(column: pd.Series) -> pd.Series:
    """Each value's canonical text."""
    try:
        codes, values = pd.factorize(column, use_na_sentinel=False)
    except TypeError:  # lists and mappings
        return column.map(canonical).astype(object)
    return pd.Series(np.array([canonical(v) for v in values], dtype=object)[codes], column.index)


def select(
    tables: Tables, selection: Selection, needs: list[str], document: Document, place: Place
) -> pd.DataFrame:
    """The rows that a plot, a pivot or a printed file is about, with the columns `needs`."""
    if selection.table not in tables.frames:
        message = f"no case gives the table {selection.table!r}."
        raise document.error(
            (*place, "table"), f"{message} {suggest(selection.table, tables.frames)}"
        )
    frame = tables.frames[selection.table]
    check_columns([*needs, *selection.where], list(frame.columns), document, place)
    part = {"part": selection.part} if selection.part and "part" in frame.columns else {}
    return matching(frame, {**part, **selection.where})


def check_columns(needs: list[str], columns: list[str], document: Document, place: Place) -> None:
    for name in needs:
        if name not in columns:
            message = f"{place[0]}: there is no column {name!r}. {suggest(name, columns)}"
            raise document.error(place, message)
