"""Worker processes on this machine, through joblib."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing import Pipe, resource_tracker
from typing import Any, Protocol

from joblib import Parallel, delayed
from joblib.externals.loky.backend import resource_tracker as loky_tracker
from joblib.externals.loky.process_executor import TerminatedWorkerError

from invsim.core import notices
from invsim.runner.execution.worker import Row, Solved, Task, solve_task


class WorkerDied(Exception):
    """A worker vanished, and which task it had is not known."""


class Pool(Protocol):
    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        """Each task's rows as they arrive. May raise WorkerDied."""


def died(groups: Mapping[int, Sequence[Any]]) -> dict[int, list[Row]]:
    """The rows of groups that killed the process that was solving them."""
    failed = Row({}, error="Its worker process died, perhaps for lack of memory.")
    return {number: [failed] * len(cases) for number, cases in groups.items()}


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold back Ctrl-C.

    A process started in here inherits the hold, so Ctrl-C cannot catch it half started.
    """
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


def _as_they_finish(calls: Iterable[Any], **options: Any) -> Iterator[Any]:
    with _interrupts_held():
        results = Parallel(return_as="generator_unordered", batch_size=1, **options)(calls)
    try:
        for result in results:  # noqa: UP028 (yield from would close it outside the filter below)
            yield result
    finally:
        with warnings.catch_warnings():  # joblib warns that stopping early wastes work.
            warnings.simplefilter("ignore")
            results.close()


def end_with(parent: int) -> None:
    """Make a new process leave Ctrl-C to its parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@cache
def _notice_pipe() -> Any:
    """Where workers send their notices, so that one about compiling is given once for them all.

    Every run shares one pipe, since joblib reuses workers only if they start with equal arguments.
    """
    receiver, sender = Pipe(duplex=False)

    def listen() -> None:
        with suppress(EOFError, OSError):  # the pipe closes as the program ends
            while True:
                notices.announce(receiver.recv())

    threading.Thread(target=listen, daemon=True).start()
    return sender


def _serve(parent: int, sender: Any) -> None:
    end_with(parent)
    notices.recipient.set(sender.send)


class Processes:
    def __init__(self, count: int) -> None:
        self._count = max(count, 2)  # joblib would run a single worker's tasks in this process

    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        calls = (delayed(solve_task)(task) for task in tasks)
        start = {"initializer": _serve, "initargs": (os.getpid(), _notice_pipe())}
        try:
            yield from _as_they_finish(
                calls, n_jobs=self._count, backend="loky", max_nbytes=None, **start
            )
        except TerminatedWorkerError:
            raise WorkerDied from None
