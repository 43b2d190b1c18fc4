"""Solve groups of cases, in whichever process this is."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import lru_cache
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from invsim.core.errors import InputError
from invsim.core.estimate import Estimate
from invsim.core.model import Model
from invsim.core.results import Result
from invsim.runner.execution.reads import Read, watch

TASK_SECONDS = 1.0  # after this long, a task stops at the end of its group


class Row(NamedTuple):
    """What comes back from one case. A case that failed has only `error` and `reads`.

    The `reads` of a task's rows are, between them, the files that a user's model read for it.
    """

    values: dict[str, Any]
    batches: Mapping[str, Any] | None = None
    tables: Mapping[str, Mapping[str, Any]] | None = None
    notes: Sequence[str] = ()
    seconds: float = 0.0
    error: str | None = None
    reads: Sequence[Read] = ()


class Task(NamedTuple):
    """Whole groups of one part. `groups` gives the parameters of each one's cases, by number."""

    part: int
    model: Model[Any, Any]
    tables: tuple[str, ...]
    groups: dict[int, list[dict[str, Any]]]


Solved = tuple[int, dict[int, list[Row]]]  # a task's part, and the rows of each of its groups


@lru_cache(maxsize=1)
def _libraries(modules: int) -> Any:
    """Finding the BLAS libraries is slow, so it is done again only after an import."""
    return ThreadpoolController()


def solve_task(task: Task) -> Solved:
    own_function = next(iter(task.model.own_functions), None)
    # BLAS threads change the last bits, and a worker's warnings would never reach the user.
    with (
        _libraries(len(sys.modules)).limit(limits=1),
        warnings.catch_warnings(record=True) as caught,
        nullcontext() if own_function is None else watch(own_function) as reads,
    ):
        warnings.simplefilter("always", RuntimeWarning)
        warnings.simplefilter("always", UserWarning)
        solved, deadline = {}, perf_counter() + TASK_SECONDS
        for number, cases in task.groups.items():
            if reads is not None:
                reads.add_parameters(cases)
            rows = solved[number] = _solve(task, cases, caught)
            if reads is not None and (files := reads.take()):
                rows[0] = rows[0]._replace(reads=files)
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
                notes = (*notes, *dict.fromkeys(f"Warning: {w.message}" for w in caught))
                caught.clear()
            batches = {
                name: value.batches
                for name, value in result.scalars().items()
                if isinstance(value, Estimate) and not value.unpaired
            }
            started, clock = clock, perf_counter()
            rows.append(Row(result.to_dict(), batches or None, tables, notes, clock - started))
    except Exception as error:  # one case's failure must not lose the others
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None  # compiled code reports Ctrl-C as another error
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
