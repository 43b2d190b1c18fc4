"""Run an experiment's cases: here, in parallel or on a cluster. The rows are the same.

Groups are bundled into tasks by their estimated seconds. A task that overruns hands back the groups
that it has not reached, and they are bundled again at the pace measured. So finished work is saved
about once a second, however wrong the estimates are.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from joblib import cpu_count

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.runner.configs.cases import Design
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.journal import Journal
from invsim.runner.execution.pools import Pool, Processes, WorkerDied, died
from invsim.runner.execution.worker import TASK_SECONDS, Row, Solved, Task, solve_task

WORTH_PARALLEL = 3.0  # seconds of work that repay starting the workers
_FEWEST_TASKS = 64
Progress = Callable[[int, float], None]  # cases done, and the share of the work that they are


@dataclass(frozen=True)
class Resources:
    """Where cases run. By default they use all cores, unless there is too little work to gain."""

    jobs: int | None = None
    cluster: Pool | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and not (hasattr(self.jobs, "__index__") and self.jobs >= 1):
            raise InputError(
                f"jobs: {self.jobs!r} is not allowed. Give 1 or more, or None.", "jobs"
            )


class Execution:
    """The solving of one experiment. After `run`, `rows` has each part's rows in order."""

    def __init__(self, experiment: Experiment, journal: Journal | None, progress: Progress) -> None:
        self._experiment, self._journal, self._progress = experiment, journal, progress
        designs = self._designs = experiment.designs
        self.rows = [[Row({})] * len(design.cases) for design in designs]
        # The estimated seconds of each group that is still to do.
        self._pending = [
            {n: sum(design.seconds[k] for k in group) for n, group in enumerate(design.groups)}
            for design in designs
        ]
        self._total = self._left = sum(sum(part.values()) for part in self._pending)
        self._done = self._table_rows = 0
        self._spent, self._expected = [0.0] * len(designs), [0.0] * len(designs)
        self._take_saved()
        self.reused = self._done

    def run(self, resources: Resources) -> None:
        jobs, pool = resources.jobs or cpu_count(), resources.cluster
        while tasks := self._tasks():
            workers = min(jobs, len(tasks))
            if pool is None and workers > 1 and (resources.jobs or self._worth_parallel()):
                pool = Processes(workers)
            if pool is not None:
                self._run_on(pool, tasks)
                continue
            for position, task in enumerate(tasks):
                if min(jobs, len(tasks) - position) > 1 and self._worth_parallel():
                    break
                self._finish(solve_task(task))

    def lengthen(self, lengths: Mapping[tuple[int, int], int]) -> None:
        """Mark some cases, by part and position, to be run again over so many periods.

        A simulated case shares no work, so it is a group of its own.
        """
        numbers = [{group[0]: n for n, group in enumerate(d.groups)} for d in self._designs]
        for (part, index), periods in lengths.items():
            design, row = self._designs[part], self.rows[part][index]
            length = design.lengths[index]
            # The first run's time may be mostly that of compiling or of a search.
            before = (
                min(design.seconds[index], row.seconds) if design.model.seconds else row.seconds
            )
            seconds = before * periods / (length.periods or row.values["periods"])
            length.periods, length.carried = periods, row.rerun and row.rerun.values
            design.seconds[index] = seconds
            self._pending[part][numbers[part][index]] = seconds
            self._total, self._left = self._total + seconds, self._left + seconds
            self._done, self._table_rows = self._done - 1, self._table_rows - _table_rows(row)
        self._take_saved()

    def fail(self, part: int, index: int, cause: str) -> None:
        """Take back a finished case, whose row will not do."""
        self.rows[part][index] = Row({}, error=cause)

    def _take_saved(self) -> None:
        for part, groups in self._journal.saved() if self._journal else ():
            self._take(part, {n: rows for n, rows in groups.items() if n in self._pending[part]})

    def _pace(self, part: int) -> float:
        """A part's measured seconds over its estimated ones, once compiling no longer dominates."""
        return self._spent[part] / self._expected[part] if self._spent[part] > 1 else 1.0

    def _worth_parallel(self) -> bool:
        return self._left * max(map(self._pace, range(len(self._designs)))) > WORTH_PARALLEL

    def _tasks(self) -> list[Task]:
        """Bundle the pending groups, the longest first, so that none runs alone at the end."""
        tasks: list[tuple[float, Task]] = []
        for part, (design, pending) in enumerate(zip(self._designs, self._pending, strict=True)):
            groups_per_task, pace = max(1, len(pending) // _FEWEST_TASKS), self._pace(part)
            groups, seconds = {}, 0.0
            for position, (number, estimate) in enumerate(pending.items(), start=1):
                groups[number] = [design.values_of(index) for index in design.groups[number]]
                seconds += estimate * pace
                is_full = seconds >= TASK_SECONDS / 4 or len(groups) >= groups_per_task
                if is_full or position == len(pending):
                    tasks.append((seconds, Task(part, design.model, design.tables, groups)))
                    groups, seconds = {}, 0.0
        return [task for _, task in sorted(tasks, key=lambda pair: -max(pair[0], TASK_SECONDS))]

    def _run_on(self, pool: Pool, tasks: Sequence[Task]) -> None:
        try:
            for solved in pool.solve(tasks):
                self._finish(solved)
        except WorkerDied:  # Tasks start in order, so the cause is among the first that are left.
            left = [task for task in tasks if next(iter(task.groups)) in self._pending[task.part]]
            for task in left[:2]:
                for solved in _alone(pool, task):
                    self._finish(solved)

    def _finish(self, solved: Solved) -> None:
        part, groups = solved
        if self._journal is not None:
            self._journal.add(part, groups)
        self._spent[part] += sum(row.seconds for rows in groups.values() for row in rows)
        self._expected[part] += sum(self._pending[part][number] for number in groups)
        self._take(part, groups)

    def _take(self, part: int, groups: dict[int, list[Row]]) -> None:
        members, rows = self._designs[part].groups, self.rows[part]
        for number, solved in groups.items():
            self._left -= self._pending[part].pop(number)
            self._done += len(solved)
            for index, row in zip(members[number], solved, strict=True):
                rows[index] = row
                self._table_rows += _table_rows(row)
        if self._table_rows > limits.TABLE_ROWS:
            raise too_many_rows(self._experiment, self._designs[part])
        self._progress(self._done, 1 - self._left / self._total)


def _table_rows(row: Row) -> int:
    tables = row.tables.values() if row.tables else ()
    return sum(max((column.size for column in table.values()), default=0) for table in tables)


def too_many_rows(experiment: Experiment, design: Design) -> InputError:
    return experiment.document.error(
        ("tables",),
        f"the tables {', '.join(design.tables)} are past the limit of {limits.TABLE_ROWS:,} rows. "
        "Ask for them in a run of fewer cases.",
    )


def _alone(pool: Pool, task: Task) -> Iterator[Solved]:
    """Run a task that may kill its worker by itself, halving it until the group at fault is
    known."""
    try:
        yield from pool.solve([task])
    except WorkerDied:
        groups = list(task.groups.items())
        if len(groups) == 1:
            yield task.part, died(task.groups)
            return
        for half in (groups[: len(groups) // 2], groups[len(groups) // 2 :]):
            yield from _alone(pool, task._replace(groups=dict(half)))
