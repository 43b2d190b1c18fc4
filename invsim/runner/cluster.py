"""Workers of a dask.distributed scheduler, through joblib."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from joblib import delayed

import invsim
from invsim.core.errors import InputError
from invsim.runner.fingerprints import package_digest
from invsim.runner.pools import WorkerDied, as_they_finish
from invsim.runner.worker import Solved, Task

CONNECT_SECONDS = 4


def _remote() -> Callable[..., Any]:
    """The function that workers run. Being nested, it travels as code, so it also runs on a worker
    that has another invsim or none. It unpacks its task only on one that has ours."""

    def solve(wanted: tuple[str, str], task: bytes | None) -> Any:
        import pickle

        from distributed import get_worker

        found = "no invsim"
        try:
            import invsim

            found = f"invsim {invsim.__version__}"
            if invsim.__version__ == wanted[0]:
                found += " with other source code"
                from invsim.runner.fingerprints import package_digest

                if package_digest() == wanted[1]:
                    from threadpoolctl import threadpool_limits

                    from invsim.runner.worker import solve_task

                    threadpool_limits(
                        1
                    )  # for good: a worker's threads would undo each other's limit
                    return task and solve_task(pickle.loads(task))
        except ImportError as error:
            found = f"{found if found == 'no invsim' else 'a module missing'} ({error})"
        return f"The worker {get_worker().address} has {found}"

    return solve


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._wanted = invsim.__version__, package_digest()

    def _accept(self, answer: Any) -> Any:
        if isinstance(answer, str):
            raise InputError(
                f"{answer}, but this is invsim {invsim.__version__}. Install the same code on "
                f"every worker, or stop that one."
            )
        return answer

    def check_workers(self) -> None:
        """Of those that are up. One that joins later is checked by its first task."""
        answers = self._client.run(_remote(), self._wanted, None, on_error="ignore")
        for answer in answers.values():
            self._accept(answer)
        if not self._client.nthreads():
            logging.getLogger("invsim").warning(f"Waiting for workers to join {self._address}.")

    def solve(self, tasks: Sequence[Task]) -> Iterator[Solved]:
        import cloudpickle
        from distributed import KilledWorker
        from joblib._dask import DaskDistributedBackend

        class Backend(DaskDistributedBackend):  # type: ignore[misc]
            def effective_n_jobs(self, n_jobs: int) -> int:
                return 2  # at 1, with one worker up, joblib would run everything in this process

        # As bytes, a task stays with the scheduler. joblib would scatter a large object to one
        # worker, and lose it with that worker.
        solve = _remote()
        calls = (delayed(solve)(self._wanted, cloudpickle.dumps(task)) for task in tasks)
        backend = Backend(client=self._client)
        try:  # late workers get tasks only if all are submitted
            yield from map(
                self._accept, as_they_finish(calls, backend=backend, n_jobs=-1, pre_dispatch="all")
            )
        except KilledWorker:
            raise WorkerDied from None
        except (CancelledError, OSError):
            raise ConnectionError(f"The scheduler at {self._address} was lost") from None


@contextmanager
def connect(address: str | None, quiet: bool = False) -> Iterator[Cluster | None]:
    """The cluster at an address, or None for no address.

    `quiet` silences Dask's own logs for good: they repeat a lost connection as many tracebacks.
    """
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs dask.distributed. In invsim's clone, run: pip install '.[dask]'"
        ) from None
    for name in list(logging.root.manager.loggerDict) if quiet else ():
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
    if not address.strip():
        raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with 'dask scheduler', "
            f"and give the address that it prints, such as tcp://HOST:8786."
        ) from None
    try:
        cluster = Cluster(client, address)
        cluster.check_workers()
        yield cluster
    finally:
        client.close(timeout=1)
