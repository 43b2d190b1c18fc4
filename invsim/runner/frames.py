"""Rows to tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.errors import suggest
from invsim.core.results import outputs
from invsim.runner.config import Selection
from invsim.runner.document import Document, Place
from invsim.runner.experiment import Experiment
from invsim.runner.sweeps import accepted, canonical
from invsim.runner.worker import Row


@dataclass
class Tables:
    """An experiment's tables by name; `cases` has a row per case.

    Attributes:
        keys: The columns that tell cases apart: part, label, tags and the varied parameters.
        hidden: Columns of `cases` that a config can name but that are not written: parameters
            that do not vary, and `x_given` where it only repeats `x`.
        derived: The tables that derive functions added.
    """

    frames: dict[str, pd.DataFrame]
    keys: list[str]
    hidden: set[str] = field(default_factory=set)
    derived: set[str] = field(default_factory=set)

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
        names = [name for name in self.outputs() if name != "periods"]
        return [name for name in names if cases[name].dropna().infer_objects().dtype.kind in "if"]

    def keys_of(self, name: str) -> list[str]:
        """The keys as a model's table has them: `x_given` where the table has its own `x`."""
        columns = self.frames[name].columns
        return [f"{key}_given" if f"{key}_given" in columns else key for key in self.keys]


def _column(values: list[Any]) -> pd.Series:
    """Floats where every value is a float or missing; else the values as they are."""
    kinds = set(map(type, values))
    numeric = kinds <= {float, int, type(None)} and (float in kinds or kinds == {type(None)})
    return pd.Series(values, dtype=float if numeric else None if kinds == {int} else object)


def tabulate(experiment: Experiment, rows: list[list[Row]]) -> Tables:
    designs = experiment.designs
    flat = [row for part in rows for row in part]
    given = [case for design in designs for case in design.cases]
    marks = [mark for design in designs for mark in design.marks]

    def gather(records: list[Any], names: list[str]) -> dict[str, pd.Series]:
        return {name: _column([record.get(name) for record in records]) for name in names}

    def names(records: list[Any]) -> list[str]:
        return list(
            dict.fromkeys(key for keys in dict.fromkeys(map(tuple, records)) for key in keys)
        )

    columns = {}
    if experiment.config.parts:
        columns["part"] = _column([design.name for design in designs for _ in design.cases])
    columns.update(gather(marks, names(marks)))
    keys, hidden = list(columns), set()
    varied = list(dict.fromkeys(key for design in designs for key in design.varied))
    inputs = gather(given, list(dict.fromkeys([*varied, *names(given)])))
    firsts = [design.cases[0] for design in designs if design.cases]
    varied += [
        k for k in inputs if k not in varied and any(c.get(k) != firsts[0].get(k) for c in firsts)
    ]

    values = [row.values for row in flat]
    found = names(values)
    declared = [name for design in designs for name in outputs(design.model.result)]
    plain = [name for name in found if not (name.endswith("_se") and name[:-3] in found)]
    order = [n for name in dict.fromkeys([*declared, *plain]) for n in (name, f"{name}_se")]
    results = gather(values, [name for name in order if name in found or name in declared])
    for name, column in inputs.items():
        key = name
        if name in results:
            output = results[name]
            differs = (column.notna() & output.notna() & (column != output)).any()
            results[name] = _column(output.where(output.notna(), column.astype(object)).tolist())
            key = f"{name}_given"
            if not differs:
                hidden.add(key)
                columns[key], key, column = column, name, results[name]
            if differs or name in varied:
                columns[key] = column
        else:
            columns[name] = column
            hidden |= set() if name in varied else {name}
        if name in varied:
            keys.append(key)
    cases = pd.DataFrame({**columns, **results})
    frames = {"cases": cases}
    for name in dict.fromkeys(table for design in designs for table in design.tables):
        if (frame := _stack(name, flat, cases[keys])) is not None:
            frames[name] = frame
    return Tables(frames, keys, hidden)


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
        if name not in columns and name != "output":
            message = f"{place[0]}: there is no column {name!r}. {suggest(name, columns)}"
            raise document.error(place, message)
