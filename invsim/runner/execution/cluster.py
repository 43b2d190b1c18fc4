"""Workers of a dask.distributed scheduler.

When a worker dies, Dask sends its tasks to other workers, up to four times each, and blames those
that were only queued there as much as the one that was running. So each task counts its own
unfinished starts on the scheduler. One that has been cut short before runs in a child process,
where a deadly case fails without costing another worker. Dask's nanny replaces the one that it
did cost, and Dask's `--memory-limit` does not count the child's memory.

A worker solves one task at a time, however many threads it has. They would share the record of
warnings, the limit on BLAS threads and the seeds of a user's random numbers.
"""

import gc
import logging
import pickle
import threading
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, Protocol
from uuid import uuid4

import invsim
from invsim.core import notices
from invsim.core.errors import InputError
from invsim.core.notes import Note, as_pair
from invsim.core.text import abridge
from invsim.runner.execution.fingerprints import package_digest
from invsim.runner.execution.isolation import solve_isolated
from invsim.runner.execution.pools import died
from invsim.runner.execution.worker import Solved, Task, solve_task

CONNECT_SECONDS = 4
# A task that takes its worker down, even from a child process, is started this many times.
_MOST_STARTS = 4
# A task whose workers die before they can start it is not to blame, so it gets more tries.
_MOST_RESUBMISSIONS = 25
_ROLL_CALL_SECONDS = 5
_ONE_AT_A_TIME = threading.Lock()


class DaskObject(Protocol):
    """A Dask cluster or client. Unlike an address, it carries its TLS settings."""

    @property
    def security(self) -> Any: ...


Scheduler = str | DaskObject


def _remote() -> Callable[..., Any]:
    """The function that workers run. Being nested, it travels as code, so it also runs on a worker
    that has another invsim or none. It unpacks its task only on one that has ours."""

    def solve(wanted: tuple[str, str], *job: Any) -> Any:
        from distributed import get_worker

        found = "no invsim"
        try:
            import invsim

            found = f"invsim {invsim.__version__}"
            if invsim.__version__ == wanted[0]:
                found += " with other source code"
                from invsim.runner.execution.fingerprints import package_digest

                if package_digest() == wanted[1]:
                    from invsim.runner.execution.cluster import solve_on_worker

                    return solve_on_worker(*job) if job else None
        except ImportError as error:
            found = f"{found if found == 'no invsim' else 'a module missing'} ({error})"
        return f"The worker {get_worker().address} has {found}"

    return solve


def solve_on_worker(run: str, name: str, pickled: bytes) -> Solved:
    from distributed import get_client, get_worker

    with _ONE_AT_A_TIME:
        client, worker = get_client(), get_worker()
        starts = client.get_metadata([run, name], default=0)
        client.set_metadata([run, name], starts + 1)
        before = notices.recipient.set(lambda notice: worker.log_event(run, as_pair(notice)))
        try:
            solved = (solve_isolated if starts else solve_task)(pickle.loads(pickled))
        finally:
            notices.recipient.reset(before)
        # The rows can still be lost with this worker. A suspect then runs in a child process again.
        client.set_metadata([run, name], min(starts, 1))
        return solved


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._wanted = invsim.__version__, package_digest()
        self._run = f"invsim-{uuid4().hex}"  # the name of its metadata and its events
        self._waiting = False
        client.subscribe_topic(self._run, lambda event: notices.announce(Note(*event[1])))

    def _accept(self, answer: Any) -> Any:
        if isinstance(answer, str):
            raise InputError(
                f"{answer}, but this is invsim {invsim.__version__}. Install the same code on "
                f"every worker, or stop that one."
            )
        return answer

    def check_workers(self) -> None:
        """Check the code of the workers that are up. A later one is checked by its first task."""
        for answer in self._client.run(_remote(), self._wanted, on_error="ignore").values():
            self._accept(answer)
        if max(self._client.nthreads().values(), default=1) > 1:
            notices.announce("A worker uses only one thread. For speed, start one for each core.")
        self._roll_call()

    def _roll_call(self) -> None:
        """Warn each time that the run is left with no worker."""
        was_waiting, self._waiting = self._waiting, not self._client.nthreads()
        if self._waiting and not was_waiting:
            logging.getLogger("invsim").warning(f"Waiting for workers to join {self._address}.")

    @contextmanager
    def _watching_workers(self) -> Iterator[None]:
        """Warn whenever the cluster has no worker.

        A thread watches, since even a finished task blocks if its rows are lost with their worker.
        """
        over = threading.Event()

        def watch() -> None:
            while not over.wait(_ROLL_CALL_SECONDS):
                with suppress(OSError, RuntimeError):  # A lost scheduler cancels the futures.
                    self._roll_call()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            over.set()

    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        try:
            with self._watching_workers():
                finished = yield from self._solve(tasks)
            self._client.set_metadata([self._run], {})
        except (CancelledError, OSError):
            raise ConnectionError(f"The scheduler at {self._address} was lost") from None
        if not finished:
            raise ConnectionError(f"The workers at {self._address} keep dying. See their logs")

    def _solve(self, tasks: Sequence[Task]) -> Generator[Solved, None, bool]:
        """Yield each task's rows. Return False if workers keep dying and no task finishes."""
        import cloudpickle
        from distributed import KilledWorker, as_completed

        client, run, remote = self._client, self._run, _remote()
        finishing = as_completed(loop=client.loop)
        submitted: dict[Any, tuple[str, Task]] = {}

        def submit(name: str, task: Task) -> None:
            # As bytes, a task is unpacked only after the worker's version has been checked.
            job = run, name, cloudpickle.dumps(task)
            future = client.submit(remote, self._wanted, *job, pure=False)
            submitted[future] = name, task
            finishing.add(future)

        for task in tasks:
            submit(uuid4().hex, task)
        # This counts how often Dask has given up on each task since any task last finished.
        given_up = Counter[str]()
        while submitted:
            future = next(finishing)
            name, task = submitted.pop(future)
            try:
                solved = self._accept(future.result())
            except KilledWorker:
                given_up[name] += 1
                if given_up[name] > _MOST_RESUBMISSIONS:
                    return False
                if client.get_metadata([run, name], default=0) < _MOST_STARTS:
                    submit(name, task)
                    continue
                if len(task.groups) > 1:
                    for number, cases in task.groups.items():
                        client.set_metadata([run, f"{name}-{number}"], 1)  # it is still a suspect
                        submit(f"{name}-{number}", task._replace(groups={number: cases}))
                    continue
                solved = task.part, died(task.groups)
            finally:
                future.release()
            given_up.clear()
            yield solved
        return True


def _address_and_security(scheduler: Any) -> tuple[str, Any]:
    from distributed import Client

    if isinstance(scheduler, str):
        if not scheduler.strip():
            raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")
        return scheduler, None
    if isinstance(scheduler, Client):
        address = scheduler.scheduler and scheduler.scheduler.address
    elif hasattr(scheduler, "scheduler_address"):
        address = scheduler.scheduler_address
    else:
        message = f"scheduler: {abridge(scheduler)} is not an address, a Dask cluster or a client."
        raise InputError(message, "scheduler")
    status = getattr(scheduler, "status", None)
    if not address or getattr(status, "name", status) in ("closing", "closed"):
        message = f"scheduler: this {type(scheduler).__name__} is closed. Give one that is running."
        raise InputError(message, "scheduler")
    return address, getattr(scheduler, "security", None)


def _open_client(address: str, security: Any) -> Any:
    from distributed import Client

    try:
        return Client(address, security=security, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        cause = str(error)
    gc.collect()  # left until the program ends, a half-started client hangs and prints a traceback
    advice = (
        "Check that it is running, and that Dask's TLS settings give the client its key. "
        "invsim.run also takes the cluster itself, which carries its keys."
        if address.startswith("tls://")
        else "Start one with 'dask scheduler', and give the address that it prints, such as "
        "tcp://HOST:8786."
    )
    raise InputError(f"No Dask scheduler answers at {address} ({cause}). {advice}")


@contextmanager
def connect(scheduler: Scheduler | None, quiet: bool = False) -> Iterator[Cluster | None]:
    """The scheduler's workers, or None for no scheduler. The caller's own cluster or client is left
    open, since the run has a client of its own.

    `quiet` silences Dask's own logs for good: they repeat a lost connection as many tracebacks.
    """
    if scheduler is None:
        yield None
        return
    try:
        import_module("distributed")
    except ImportError:
        raise InputError(
            "A scheduler needs dask.distributed. In invsim's clone, run: pip install '.[dask]'"
        ) from None
    for name in list(logging.root.manager.loggerDict) if quiet else ():
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
    address, security = _address_and_security(scheduler)
    client = _open_client(address, security)
    try:
        cluster = Cluster(client, address)
        cluster.check_workers()
        yield cluster
    finally:
        client.close(timeout=1)
