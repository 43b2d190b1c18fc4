"""Solve groups of cases, in whichever process this is."""

import warnings
from collections.abc import Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from invsim.core.errors import InputError
from invsim.core.estimates import Estimate
from invsim.core.model import Model
from invsim.core.results import Result


class Row(NamedTuple):
    """What comes back from one case. A case that failed has only `error`."""

    values: dict[str, Any]
    batches: Mapping[str, Any] | None = None
    tables: Mapping[str, Mapping[str, Any]] | None = None
    notes: Sequence[str] = ()
    seconds: float = 0.0
    error: str | None = None


class Task(NamedTuple):
    """Whole groups of one part. `groups` gives the parameters of each one's cases, by number."""

    part: int
    model: Model[Any, Any]
    tables: tuple[str, ...]
    groups: dict[int, list[dict[str, Any]]]


Solved = tuple[int, dict[int, list[Row]]]  # a task's part, and the rows of each of its groups


def solve_task(task: Task) -> Solved:
    # BLAS threads change the last bits, and a worker's warnings would never reach the user.
    with threadpool_limits(1), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        warnings.simplefilter("always", UserWarning)
        return task.part, {n: _solve(task, cases, caught) for n, cases in task.groups.items()}


def _solve(task: Task, cases: list[dict[str, Any]], caught: list[Any]) -> list[Row]:
    model, rows, clock = task.model, [], perf_counter()
    try:
        results = model.solve([model.parameters.parse(values) for values in cases])
        for result, _ in zip(results, cases, strict=True):
            tables = _tables(result, task.tables)
            notes = result.notes
            if caught:
                notes = (*notes, *dict.fromkeys(f"Warning: {w.message}" for w in caught))
                caught.clear()
            batches = {k: v.batches for k, v in result.scalars().items() if isinstance(v, Estimate)}
            started, clock = clock, perf_counter()
            rows.append(Row(result.to_dict(), batches or None, tables, notes, clock - started))
    except Exception as error:  # one case's failure must not lose the others
        if len(cases) > 1:
            return rows + [_solve(task, [case], caught)[0] for case in cases[len(rows) :]]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return [Row({}, error=cause)]
    return rows


def _tables(result: Result, wanted: tuple[str, ...]) -> dict[str, dict[str, Any]] | None:
    if not wanted:
        return None
    made = {name: result.tables[name]() for name in wanted if name in result.tables}
    return {name: {k: np.asarray(v) for k, v in table.items()} for name, table in made.items()}
