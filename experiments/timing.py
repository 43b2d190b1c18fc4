"""What the benchmarks share."""

from collections.abc import Callable
from timeit import repeat

from threadpoolctl import threadpool_limits


def best_seconds(work: Callable[[], object], runs: int) -> float:
    """The shortest of some runs, on one thread, after one that loads and compiles."""
    with threadpool_limits(1):
        work()
        return min(repeat(work, number=1, repeat=runs))
