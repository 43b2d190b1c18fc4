"""Compare a study's tables with the stored ones."""

import re
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import invsim
from invsim.core.errors import InputError
from invsim.core.results import FIRST_RELEASE, declared_tables, outputs
from invsim.files.csv_text import NUMBER, csv_bytes, csv_rows, stored_header, stored_rows
from invsim.runner.analysis.record import read_record, record_path
from invsim.runner.analysis.stored import csv_path, default_results
from invsim.runner.analysis.study import Study
from invsim.runner.configs.bundle import bundled, bundled_name

RELATIVE = 1e-7
FLOORS = (1e-12, 1e-9)  # the absolute floor is 1e-9 of the column's largest value, within these
BOUND_FACTOR, BOUND_FLOOR = 10, 1e-9  # an error estimate may grow this much, or to this


def check(study: Study, folder: Path | None) -> list[str]:
    """Every way in which the results stored in `folder` differ from the study's."""
    if study.failures:
        return study.failures
    name, folder = study.experiment.name, folder or default_results(study.experiment)
    paths = {table: csv_path(folder, name, table) for table in study.tables.frames}
    found: list[str] = []
    for table, path in paths.items():
        if table != "cases" and not path.exists() and _config_may_have_grown(study, folder):
            continue
        found += differences(study, table, path, _added_since(study, table, path, folder))
    record = read_record(record_path(folder, name))
    for path in map(paths["cases"].with_name, record.files if record else ()):
        if record and path.suffix == ".csv" and path not in paths.values() and record.wrote(path):
            found.append(f"{path}: the table is no longer computed")
    return found


def _version(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)[:3]))


def _config_may_have_grown(study: Study, folder: Path) -> bool:
    """Whether a user's results of a bundled config may come from an earlier form of it."""
    experiment = study.experiment
    if not bundled_name(experiment.document.path) or folder.resolve() == bundled("results"):
        return False
    record = read_record(record_path(folder, experiment.name))
    return record is None or _version(record.release) < _version(invsim.__version__)


def _added_since(study: Study, table: str, path: Path, folder: Path) -> list[str]:
    """The columns that a stored table may lack, because a later release added them."""
    experiment = study.experiment
    shipped = bundled_name(experiment.document.path) and folder.resolve() == bundled("results")
    if shipped or not path.is_file():
        return []
    since: dict[str, str] = {}
    for result in (design.model.result for design in experiment.designs):
        if table in declared_tables(result):
            since |= declared_tables(result)[table].since
        else:
            since |= {name: about["since"] for name, about in outputs(result).items()}

    def added_in(column: str, default: str) -> tuple[int, ...]:
        output = re.sub(r"(_given|_diff)?(_se)?$", "", column, count=1)
        return _version(since.get(column) or since.get(output) or default)

    # With no record, a table is taken to be as old as its columns allow.
    record = read_record(record_path(folder, experiment.name))
    stored_by = max(added_in(column, FIRST_RELEASE) for column in stored_header(path))
    stored_by = _version(record.release) if record else stored_by
    # A column that no model declares may be new only if the results may be an earlier release's.
    may_be_new = record or _config_may_have_grown(study, folder)
    undeclared = invsim.__version__ if may_be_new else FIRST_RELEASE
    columns = map(str, study.tables.written(table).columns)
    return [column for column in columns if added_in(column, undeclared) > stored_by]


def _agrees(new: str, stored: str, value: Any, floor: float | None, given: bool) -> bool:
    """Only a computed float has a tolerance. An error estimate has no `floor`: it must stay small.

    A `given` number may be spelt another way, as 1.0 for 1, but text may not: 007 is not 7.
    """
    if new == stored:
        return True
    if isinstance(value, str) or not (NUMBER.fullmatch(new) and NUMBER.fullmatch(stored)):
        return False
    if given or not isinstance(value, float):
        return Decimal(new) == Decimal(stored)
    if floor is None:
        return abs(float(new)) <= max(BOUND_FACTOR * abs(float(stored)), BOUND_FLOOR)
    return abs(float(new) - float(stored)) <= RELATIVE * abs(float(new)) + floor


def _floor(cells: Iterable[str]) -> float:
    largest = max((abs(float(cell)) for cell in cells if NUMBER.fullmatch(cell)), default=0.0)
    return min(max(1e-9 * largest, FLOORS[0]), FLOORS[1])


def differences(
    study: Study, table: str, path: Path, may_lack: Collection[str] = ()
) -> Iterator[str]:
    """How the CSV stored at `path` differs from one of a study's tables, a line for each."""
    frame, keys, bounds = study.tables.written(table), study.tables.keys_of(table), study.bounds
    content = csv_bytes(frame)
    if not path.is_file():
        yield f"{path}: the file is missing"
        return
    try:
        if path.stat().st_size == len(content) and path.read_bytes() == content:
            return
        names, *stored = stored_rows(path) or [[]]
    except (InputError, OSError) as error:
        yield str(error)
        return
    header, *rows = csv_rows(content, path)
    for name in header:
        if name not in names and name not in may_lack:
            yield f"{path}: the column {name} is missing"
    for name in names:
        if name not in header:
            yield f"{path}: the column {name} is no longer computed"
    for name in header:
        if names.count(name) > header.count(name):
            yield f"{path}: the column {name} is repeated"
    columns = [(n, k, names.index(n)) for k, n in enumerate(header) if n in names]

    floors = {n: None if n in bounds else _floor(row[k] for row in rows) for n, k, _ in columns}

    values = [frame.iloc[:, k].tolist() for k in range(len(header))]

    def case(row: list[str]) -> str:
        named = [
            f"{name}={row[k][:40]}" for k, name in enumerate(header) if name in keys and row[k]
        ]
        return f" ({', '.join(named)})" if named else ""

    for line, (new, old) in enumerate(zip(rows, stored, strict=False), start=2):
        if any(old[len(names) :]):
            yield f"{path}, line {line}{case(new)}: there are more cells than the header has names"
        old = old + [""] * (len(names) - len(old))
        changed = [
            (name, new[k], old[j])
            for name, k, j in columns
            if not _agrees(new[k], old[j], values[k][line - 2], floors[name], name in keys)
        ]
        if changed and len(rows) != len(stored):
            break  # the rows are out of step from here on
        for name, now, before in changed:
            both = f"stored {before or 'nothing'}, computed {now or 'nothing'}"
            yield f"{path}, line {line}{case(new)}, column {name}: {both}"
    else:
        line = min(len(rows), len(stored)) + 2
    if len(stored) < len(rows):
        yield (
            f"{path}, line {line}: a row is missing{case(rows[line - 2])}; "
            f"{len(stored)} rows are stored and {len(rows)} computed"
        )
    elif len(stored) > len(rows):
        yield f"{path}, line {line}: {len(stored)} rows are stored, but only {len(rows)} computed"
