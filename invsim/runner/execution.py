"""Run an experiment's cases, here or in parallel. The rows are the same either way."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from time import perf_counter

from joblib import Parallel, cpu_count, delayed

from invsim.core.errors import InputError
from invsim.runner.experiment import Experiment
from invsim.runner.worker import Row, Solved, Task, solve_task

TASK_SECONDS = 0.25  # long enough to hide the cost of sending a task
WORTH_PARALLEL = 3.0  # seconds of work that repay starting the workers
Progress = Callable[[int, float], None]  # cases done, and the share of the work that they are


@dataclass(frozen=True)
class Resources:
    """Where cases run. With no `jobs`, on all cores unless there is too little work to gain."""

    jobs: int | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs: {self.jobs} is not allowed. Give 1 or more, or None.", "jobs")


def execute(experiment: Experiment, resources: Resources, progress: Progress) -> list[list[Row]]:
    """Each part's rows, in the order of its cases."""
    designs = experiment.designs
    rows = [[Row({})] * len(design.cases) for design in designs]
    total, work, done = sum(sum(design.seconds) for design in designs), 0.0, 0
    for part, groups in _dispatch(_tasks(experiment), resources):
        for number, solved in groups.items():
            for index, row in zip(designs[part].groups[number], solved, strict=True):
                rows[part][index] = row
                work, done = work + designs[part].seconds[index], done + 1
        progress(done, work / total)
    return rows


def _tasks(experiment: Experiment) -> list[tuple[float, Task]]:
    """Bundles of groups with their estimated seconds, the longest first."""
    tasks = []
    for part, design in enumerate(experiment.designs):
        most = max(1, len(design.groups) // 64)  # in case the estimates are far too low
        groups, seconds = {}, 0.0
        for number, members in enumerate(design.groups):
            groups[number] = [design.cases[index] for index in members]
            seconds += sum(design.seconds[index] for index in members)
            if seconds >= TASK_SECONDS or len(groups) >= most or number == len(design.groups) - 1:
                tasks.append((seconds, Task(part, design.model, design.tables, groups)))
                groups, seconds = {}, 0.0
    return sorted(tasks, key=lambda task: -max(task[0], 2 * TASK_SECONDS))


def _dispatch(tasks: list[tuple[float, Task]], resources: Resources) -> Iterator[Solved]:
    """Work here until what is left looks worth the workers' start, going by the pace so far."""
    jobs = resources.jobs or cpu_count()
    left, done, started = sum(seconds for seconds, _ in tasks), 0.0, perf_counter()
    for position, (seconds, task) in enumerate(tasks):
        elapsed = perf_counter() - started
        pace = elapsed / done if elapsed > 1 else 1.0
        worth_it = resources.jobs is not None or left * pace > WORTH_PARALLEL
        workers = min(jobs, len(tasks) - position)
        if worth_it and workers > 1:
            parallel = Parallel(workers, return_as="generator_unordered", batch_size=1)
            yield from parallel(delayed(solve_task)(task) for _, task in tasks[position:])
            return
        yield solve_task(task)
        left, done = left - seconds, done + seconds
