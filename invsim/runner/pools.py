"""Worker processes on this machine, through joblib."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any, Protocol

from joblib import Parallel, delayed
from joblib.externals.loky.backend import resource_tracker as loky_tracker
from joblib.externals.loky.process_executor import TerminatedWorkerError

from invsim.runner.worker import Solved, Task, solve_task


class WorkerDied(Exception):
    """A worker vanished, and which task it had is not known."""


class Pool(Protocol):
    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        """Each task's rows as they arrive. Raises WorkerDied."""


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in here inherits the hold, so Ctrl-C cannot catch it half started."""
    if os.name != "posix":
        yield
        return
    for tracker in (resource_tracker, loky_tracker):  # starting one of these would end the hold
        tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def as_they_finish(calls: Iterable[Any], **options: Any) -> Iterator[Any]:
    with _interrupts_held():
        results = Parallel(return_as="generator_unordered", batch_size=1, **options)(calls)
    try:
        for result in results:  # noqa: UP028 (yield from would close it outside the filter below)
            yield result
    finally:
        with warnings.catch_warnings():  # that stopping early wastes work is no news
            warnings.simplefilter("ignore")
            results.close()


def _serve(parent: int) -> None:
    """In a new worker: leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class Processes:
    def __init__(self, count: int) -> None:
        self._count = max(count, 2)  # joblib would run a single worker's tasks in this process

    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        calls = (delayed(solve_task)(task) for task in tasks)
        start = {"initializer": _serve, "initargs": (os.getpid(),)}
        try:
            yield from as_they_finish(
                calls, n_jobs=self._count, backend="loky", max_nbytes=None, **start
            )
        except TerminatedWorkerError:
            raise WorkerDied from None
