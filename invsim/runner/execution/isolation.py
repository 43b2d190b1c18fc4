"""Solve a task in a child process, so that a case which kills its process kills only the child.

A worker under Dask's nanny is a daemon, which multiprocessing and joblib forbid to have children.
So this starts a plain subprocess.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from invsim.runner.execution.pools import died, end_with
from invsim.runner.execution.worker import Row, Solved, Task, solve_task

# The child takes this process's import path before it imports anything of ours or the user's.
_CHILD = """
import sys
folder, parent, *sys.path[:] = sys.argv[1:]
from invsim.runner.execution.isolation import serve
serve(folder, int(parent))
"""


def solve_isolated(task: Task) -> Solved:
    """Solve a task in child processes.

    If the child dies, the group that it was solving fails, and a new child takes the rest. No group
    is handed back, because it might be the deadly one, and would then run unguarded.
    """
    solved: dict[int, list[Row]] = {}
    left = dict(task.groups)
    while left:
        for number, rows in _in_child(task._replace(groups=left)).items():
            solved[number] = rows
            del left[number]
        if left:
            number = next(iter(left))
            solved |= died({number: left.pop(number)})
    return task.part, solved


def _in_child(task: Task) -> dict[int, list[Row]]:
    """The rows of the groups that one child finishes."""
    import cloudpickle

    solved = {}
    with TemporaryDirectory(prefix="invsim-") as folder:
        Path(folder, "task").write_bytes(cloudpickle.dumps(task))
        Path(folder, "rows").touch()
        command = [sys.executable, "-c", _CHILD, folder, str(os.getpid()), *map(str, sys.path)]
        subprocess.run(command, stdin=subprocess.DEVNULL, check=False)
        with Path(folder, "rows").open("rb") as rows, suppress(EOFError, pickle.UnpicklingError):
            while True:
                solved.update(pickle.load(rows))
    return solved


def serve(folder: str, parent: int) -> None:
    """Be the child process, which writes each group's rows as soon as they are known."""
    end_with(parent)
    task: Task = pickle.loads(Path(folder, "task").read_bytes())
    with Path(folder, "rows").open("wb") as rows:
        for number, cases in task.groups.items():
            _, solved = solve_task(task._replace(groups={number: cases}))
            pickle.dump(solved, rows)
            rows.flush()
