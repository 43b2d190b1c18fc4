"""Solve groups of cases, in whichever process this is."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from invsim.core.errors import InputError
from invsim.core.estimate import Estimate
from invsim.core.model import Model
from invsim.core.notes import Absence, Note, kind_of
from invsim.core.results import Result
from invsim.core.run_length import Doubt
from invsim.files.paths import without_folders
from invsim.runner.optimising.case_search import Optimum

TASK_SECONDS = 1.0  # after this long, a task stops at the end of its group


class Rerun(NamedTuple):
    """What a case's run says about a longer one.

    Attributes:
        needed: The periods without which its numbers cannot be trusted.
        wanted: The periods that would settle every doubt, about its standard errors too.
        is_emptied: Whether some outputs are empty because they seem not to exist.
        values: What to add to the case, so that a search is not made again.
    """

    needed: float = 0.0
    wanted: float = 0.0
    is_emptied: bool = False
    values: Mapping[str, Any] | None = None


class Row(NamedTuple):
    """What comes back from one case. A case that failed has only `error`."""

    values: dict[str, Any]
    batches: Mapping[str, Any] | None = None
    tables: Mapping[str, Mapping[str, Any]] | None = None
    notes: Sequence[str] = ()
    seconds: float = 0.0
    error: str | None = None
    rerun: Rerun | None = None


class Task(NamedTuple):
    """Whole groups of one part. `groups` gives the parameters of each one's cases, by number."""

    part: int
    model: Model[Any, Any]
    tables: tuple[str, ...]
    groups: dict[int, list[dict[str, Any]]]


Solved = tuple[int, dict[int, list[Row]]]  # a task's part, and the rows of each of its groups


@lru_cache(maxsize=1)
def _libraries(modules: int) -> Any:
    """The loaded BLAS libraries. Finding them is slow, so it is done again only after an import."""
    return ThreadpoolController()


def solve_task(task: Task) -> Solved:
    # BLAS threads change the last bits, and a worker's warnings would never reach the user.
    with (
        _libraries(len(sys.modules)).limit(limits=1),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", RuntimeWarning)
        warnings.simplefilter("always", UserWarning)
        solved, deadline = {}, perf_counter() + TASK_SECONDS
        for number, cases in task.groups.items():
            solved[number] = _solve(task, cases, caught)
            if perf_counter() > deadline:
                break
        return task.part, solved


def _solve(task: Task, cases: list[dict[str, Any]], caught: list[Any]) -> list[Row]:
    model, rows, clock = task.model, [], perf_counter()
    try:
        results = model.solve([model.parameters.parse(values) for values in cases])
        for result, _ in zip(results, cases, strict=True):
            tables = _tables(result, task.tables)
            notes = result.notes
            if caught:
                notes = (*notes, *dict.fromkeys(map(_as_note, caught)))
                caught.clear()
            notes = tuple(map(_portable, notes))
            batches = {
                name: value.batches
                for name, value in result.scalars().items()
                if isinstance(value, Estimate) and not value.unpaired
            }
            started, clock = clock, perf_counter()
            values, seconds = result.to_dict(), clock - started
            rows.append(Row(values, batches or None, tables, notes, seconds, None, _rerun(result)))
    except Exception as error:  # one case's failure must not lose the others
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None  # compiled code reports Ctrl-C as another error
        caught.clear()
        if len(cases) > 1:
            return rows + [_solve(task, [case], caught)[0] for case in cases[len(rows) :]]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return [Row({}, error=cause)]
    return rows


def _rerun(result: Result) -> Rerun | None:
    found = result.found if isinstance(result, Optimum) else None
    if not (result.notes or found):
        return None
    doubts = [note for note in result.notes if isinstance(note, Doubt)]
    return Rerun(
        needed=max((float(doubt.periods) for doubt in doubts if doubt.decisive), default=0.0),
        wanted=max((float(doubt.periods) for doubt in doubts), default=0.0),
        is_emptied=any(isinstance(note, Absence) for note in result.notes),
        values=found,
    )


def _as_note(warning: warnings.WarningMessage) -> Note:
    """A warning as a note. Those of one class from one line of code are of one kind."""
    kind = f"{warning.category.__name__} at {Path(warning.filename).name}:{warning.lineno}"
    return Note(kind, f"Warning: {warning.message}")


def _portable(note: str) -> Note:
    """A note goes into files, so it may name a file but not this machine's folders."""
    return Note(without_folders(kind_of(note)), without_folders(note))


def _tables(result: Result, wanted: tuple[str, ...]) -> dict[str, dict[str, Any]] | None:
    if not wanted:
        return None
    made = {name: result.tables[name]() for name in wanted if name in result.tables}
    return {name: {k: np.asarray(v) for k, v in table.items()} for name, table in made.items()}
