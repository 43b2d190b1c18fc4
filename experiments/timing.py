"""What the benchmarks share."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from timeit import repeat

from threadpoolctl import threadpool_limits


def best_seconds(work: Callable[[], object], runs: int) -> float:
    """The shortest of some runs, on one thread, after one that loads and compiles."""
    with threadpool_limits(1):
        work()
        return min(repeat(work, number=1, repeat=runs))


def peer(name: str, old_numpy: bool = False) -> dict[str, float]:
    """What a function of peers.py measures, on one thread in the peers' environment."""
    here = Path(__file__).resolve().parent
    python = here.parent / ".venv-peers/bin/python"
    if not python.exists():
        sys.exit("The peers are not installed. Run 'make benchmark'.")
    settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    if old_numpy:
        settings["PYTHONPATH"] = str(here.parent / ".venv-peers/old-numpy")
    command = [python, here / "peers.py", name]
    done = subprocess.run(command, env=os.environ | settings, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
