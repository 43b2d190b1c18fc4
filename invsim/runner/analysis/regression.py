"""Compare a study's tables with the stored ones, cell by cell."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from math import inf, isnan
from pathlib import Path
from typing import Any, Literal, NamedTuple

import invsim
from invsim.core.columns import Roles
from invsim.core.errors import InputError
from invsim.core.results import FIRST_RELEASE, declared_tables, outputs
from invsim.core.text import count, show
from invsim.files.csv_text import NUMBER, csv_bytes, csv_rows, stored_rows
from invsim.runner.analysis.best import searched_and_fixed
from invsim.runner.analysis.record import Record
from invsim.runner.analysis.run_log import log_path, read_log
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Study
from invsim.runner.analysis.tolerance import ERROR_GROWTH, Cells, Chance, Tolerance, number_in
from invsim.runner.configs.bundle import bundled, bundled_name
from invsim.runner.configs.matching import loosely
from invsim.runner.configs.yaml_reader import scalar

FLOORS = (1e-12, 1e-9)  # the absolute floor is 1e-9 of the column's largest value, within these
BOUND_FLOOR = 1e-9  # an error estimate may always grow to this
_USUAL = Tolerance()


class Difference(NamedTuple):
    """One way in which a stored table differs from the computed one.

    Its `kind` is "layout" for a file, row or column, "winner" for another case in `best`, and
    "value" for a cell. One that is "allowed" is worth saying, and is no fault. A value's `size`
    is its move as a share of its column's largest number, so that one near 0 does not stand out.
    """

    kind: Literal["layout", "winner", "value", "allowed"]
    table: str
    text: str
    column: str = ""
    size: float = 0.0
    percent: float | None = None


def all_differences(
    study: Study, folder: Path, record: Record | None, tolerance: Tolerance = _USUAL
) -> Iterator[Difference]:
    """Every way in which the results stored in `folder` differ from the study's."""
    name = study.experiment.name
    log = read_log(log_path(folder, name))
    release = log.release if log else None
    is_bundled = bundled_name(study.experiment.document.path) is not None
    shipped = is_bundled and folder.resolve() == bundled("results")
    # A user's results of a bundled config may come from an earlier form of it.
    may_be_older = release is None or _version(release) < _version(invsim.__version__)
    may_have_grown = is_bundled and not shipped and may_be_older
    recorded = record.tables if record else {}
    for table in study.tables.frames:
        path = csv_path(folder, name, table)
        if table not in ("cases", *recorded) and not path.exists() and may_have_grown:
            continue
        added = [] if shipped else _added_since(study, table, path, release, may_have_grown)
        yield from differences(study, table, path, tolerance, added, notes=False)
    for table in (table for table in recorded if table not in study.tables.frames):
        if record and record.wrote(table, path := csv_path(folder, name, table)):
            yield Difference("layout", table, f"{path}: the table is no longer computed")


def _version(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)[:3]))


def _added_since(
    study: Study, table: str, path: Path, release: str | None, grown: bool
) -> list[str]:
    """The columns that a stored table may lack, because a later release added them."""
    try:
        header, *_ = stored_rows(path)
    except (InputError, OSError, ValueError):  # `differences` says what is wrong with the file.
        return []
    since: dict[str, str] = {}
    for result in (design.model.result for design in study.experiment.designs):
        if table in declared_tables(result):
            since |= declared_tables(result)[table].since
        else:
            since |= {name: about["since"] for name, about in outputs(result).items()}

    columns = [*map(str, study.tables.written(table).columns)]
    roles = Roles().read([*header, *columns])

    def added_in(column: str, default: str) -> tuple[int, ...]:
        return _version(since.get(column) or since.get(roles.owner(column)) or default)

    # With no log, a table is taken to be as old as its columns allow.
    stored_by = max(added_in(column, FIRST_RELEASE) for column in header)
    stored_by = _version(release) if release else stored_by
    # A column that no model declares may be new only if the results may be an earlier release's.
    undeclared = invsim.__version__ if release or grown else FIRST_RELEASE
    return [column for column in columns if added_in(column, undeclared) > stored_by]


def _agrees(
    new: str, stored: str, value: Any, relative: float, floor: float | None, given: bool
) -> bool:
    """Whether a computed cell matches the stored one.

    Only a computed float has a tolerance. An error estimate has no `floor`: it must stay small. A
    `given` number may be spelt another way, as 1.0 for 1, but text may not: 007 is not 7.
    """
    if new == stored:
        return True
    if isinstance(value, str) or not (NUMBER.fullmatch(new) and NUMBER.fullmatch(stored)):
        return False
    if given or not isinstance(value, float):
        return Decimal(new) == Decimal(stored)
    if floor is None:
        return abs(float(new)) <= max(ERROR_GROWTH * abs(float(stored)), BOUND_FLOOR)
    return abs(float(new) - float(stored)) <= relative * abs(float(new)) + floor


def _is_value_of(stored: str, typed: str) -> bool:
    """Whether a cell is what a name becomes if it is read as a value, as 420 is for 0420."""
    return stored in (show(scalar(typed)), str(scalar(typed)))


def _largest(cells: Iterable[str]) -> float:
    return max((abs(float(cell)) for cell in cells if NUMBER.fullmatch(cell)), default=0.0)


def differences(
    study: Study,
    table: str,
    path: Path,
    tolerance: Tolerance = _USUAL,
    may_lack: Collection[str] = (),
    notes: bool = True,
) -> Iterator[Difference]:
    """How the CSV stored at `path` differs from one of a study's tables.

    The wording of `notes` is no result, so `check` leaves their column out.
    """
    content = csv_bytes(study.tables.written(table))
    if not path.is_file():
        yield Difference("layout", table, f"{path}: the file is missing")
        return
    try:
        if path.stat().st_size == len(content) and path.read_bytes() == content:
            return
        names, *stored = stored_rows(path) or [[]]
    except (InputError, OSError) as error:
        yield Difference("layout", table, str(error))
        return
    header, *rows = csv_rows(content, path)
    ignored = [] if notes or table not in ("cases", "best") else [study.tables.note]
    faults = {
        "is missing": [n for n in header if n not in (*names, *may_lack, *ignored)],
        "is no longer computed": [n for n in names if n not in (*header, *ignored)],
        "is repeated": [n for n in header if names.count(n) > header.count(n)],
    }
    for fault, columns in faults.items():
        for name in columns:
            yield Difference("layout", table, f"{path}: the column {name} {fault}", name)
    for line, row in enumerate(stored, start=2):
        if any(row[len(names) :]):
            text = f"{path}, line {line}: there are more cells than the header has names"
            yield Difference("layout", table, text)
    # A better search takes another number of steps to the same answer.
    exempt = study.tables.counts if table == "cases" or table in study.tables.derived else ()
    columns = [name for name in header if name in names and name not in (*exempt, *ignored)]
    new = [dict(zip(header, row, strict=True)) for row in rows]
    places = {name: names.index(name) for name in names}
    old = [{name: row[k] if k < len(row) else "" for name, k in places.items()} for row in stored]
    yield from _RowComparison(study, table, path, tolerance, columns).differences(new, old)


class _RowComparison:
    """Pairs a table's computed rows with its stored ones, and compares some of their columns."""

    def __init__(
        self, study: Study, table: str, path: Path, tolerance: Tolerance, columns: Sequence[str]
    ) -> None:
        self._study, self._table, self._path, self._columns = study, table, path, columns
        self._relative = tolerance.relative
        self._chance = Chance(study, table, tolerance.errors) if tolerance.errors else None
        self._keys = [key for key in study.tables.keys_of(table) if key in columns]
        self._best = study.experiment.config.best if table == "best" else None
        self._largest: dict[str, float] = {}  # in each computed column
        self._identity = self._keys
        if self._best:  # A row of `best` stands for a contest, whichever case wins it.
            _, fixed = searched_and_fixed(study.experiment, self._best)
            self._identity = [k for k in self._keys if study.tables.roles.shown_as(k) in fixed]

    def differences(self, new: Sequence[Cells], old: Sequence[Cells]) -> Iterator[Difference]:
        table, path = self._table, self._path
        self._largest = {name: _largest(row[name] for row in new) for name in self._columns}
        computed, stored = self._comparable(new), self._comparable(old)
        if skipped := len(new) - len(computed):
            text = f"{path}: {count(skipped, 'simulated row')} cannot be judged by standard errors"
            yield Difference("allowed", table, f"{text}, and went uncompared.")
        pairs = dict(zip(computed, stored, strict=False))
        if len(computed) != len(stored):
            known = self._by_identity(old, stored)
            wanted = self._by_identity(new, computed)
            pairs = {k: known[case] for case, k in wanted.items() if case in known}
            sizes = f"{count(len(old), 'row')} stored and {len(new)} computed"
            if missing := [k for k in computed if k not in pairs]:
                text = f"a row is missing{self._case(new[missing[0]])}; {sizes}"
                yield Difference("layout", table, f"{path}, line {missing[0] + 2}: {text}")
            if extra := sorted({*stored} - {*pairs.values()}):
                text = f"a row is no longer computed{self._case(old[extra[0]])}; {sizes}"
                yield Difference("layout", table, f"{path}, line {extra[0] + 2}: {text}")
        for k, j, changed in self._changed_cells(new, old, pairs):
            yield from self._in_row(new[k], old[j], j + 2, changed)

    def _comparable(self, rows: Sequence[Cells]) -> list[int]:
        chosen = self._chance.comparable(rows) if self._chance else [True] * len(rows)
        return [k for k, is_chosen in enumerate(chosen) if is_chosen]

    def _by_identity(self, rows: Sequence[Cells], chosen: Iterable[int]) -> dict[object, int]:
        """The places of some rows, by their case and their turn among that case's rows."""
        found, turns, spelling = dict[object, int](), Counter[object](), cache(loosely)
        for k in chosen:
            case = tuple(spelling(rows[k][key]) for key in self._identity)
            turns[case] += 1
            found[case, turns[case]] = k
        return found

    def _changed_cells(
        self, new: Sequence[Cells], old: Sequence[Cells], pairs: dict[int, int]
    ) -> Iterator[tuple[int, int, list[str]]]:
        """Each pair of rows that differ, with the columns in which they do."""
        experiment, roles = self._study.experiment, self._study.tables.roles
        frame, bounds = self._study.tables.written(self._table), experiment.bounds
        values = {str(name): column.tolist() for name, column in frame.items()}
        floors = {
            name: None if name in bounds else min(max(1e-9 * largest, FLOORS[0]), FLOORS[1])
            for name, largest in self._largest.items()
        }
        errors = {name: roles.source(name) for name in values if roles.is_error_in(name, values)}

        def agrees(name: str, k: int, now: str, before: str) -> bool:
            given = name in self._keys
            return (
                _agrees(now, before, values[name][k], self._relative, floors[name], given)
                # An earlier release stored a name such as 0420 as a number, and gave an error to a
                # difference that was empty.
                or (now in experiment.document.unquoted and _is_value_of(before, now))
                or (name in errors and not now and not new[k][errors[name]])
            )

        for k, j in pairs.items():
            if changed := [n for n in self._columns if not agrees(n, k, new[k][n], old[j][n])]:
                yield k, j, changed

    def _in_row(
        self, new: Cells, old: Cells, line: int, changed: list[str]
    ) -> Iterator[Difference]:
        """Where the keys differ, the row is of another case, and its values say nothing more."""
        keys, chance = [name for name in changed if name in self._keys], self._chance
        if self._best and keys and set(keys).isdisjoint(self._identity):
            contest = self._case(new, self._identity)
            moves = ", ".join(f"{k} from {old[k] or 'none'} to {new[k] or 'none'}" for k in keys)
            text = f"The winner changed{contest}: {moves}"
            if chance and chance.explains_winner(new, old):
                yield Difference("allowed", self._table, f"{text}, within the standard errors.")
            else:
                yield Difference("winner", self._table, f"{text}.")
            return
        place = f"{self._path}, line {line}{self._case(new)}"
        for name in keys or changed:
            if keys or not (chance and chance.explains(name, new, old)):
                both = f"stored {old[name] or 'nothing'}, computed {new[name] or 'nothing'}"
                text = f"{place}, column {name}: {both}"
                move = self._move(name, number_in(new, name), number_in(old, name))
                yield Difference("layout" if keys else "value", self._table, text, name, *move)

    def _move(self, name: str, now: float, before: float) -> tuple[float, float | None]:
        """A move's size and percentage. A changed word, or a lost number, is the largest of all."""
        if isnan(now - before):
            return inf, None
        size = abs(now - before) / (max(self._largest[name], abs(before)) or 1)
        return size, 100 * (now - before) / abs(before) if before else None

    def _case(self, row: Cells, keys: Sequence[str] | None = None) -> str:
        named = [f"{k}={row[k][:40]}" for k in (self._keys if keys is None else keys) if row[k]]
        return f" ({', '.join(named)})" if named else ""
