"""The simulator's speed beside release 0.1.0's, and users' rules beside the built-in ones.

Each side runs in a process of its own, and they take turns, so that the machine's drift cancels.
The release is taken from this clone's history.
"""

import json
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

RELEASE, ROOT = "65624e5", Path(__file__).resolve().parents[1]
PERIODS, TURNS = 4_000_000, 15
SYSTEM = {"mean": 100, "sd": 20, "lead_time": 3, "safety_stock": 45, "holding_cost": 1}
SYSTEM |= {"constraint": "forbidden_returns", "shortage_cost": 9}
EVERYTHING = {"ar": 0.6, "forecast": "smoothing", "gain": 0.7, "lost_sales": True}
EVERYTHING |= {"lead_time": {1: 0.2, 3: 0.5, 6: 0.3}, "censored": True}
CAPPED = {"demand": "poisson", "mean": 5, "lead_time": 5, "lost_sales": True}


def up_to_level(now) -> float:
    return now.level - now.position


def capped(now, level: float, cap: float) -> float:
    return min(max(level - now.position, 0.0), cap)


def smoothed(now, alpha: float) -> float:
    now.memory[0] += alpha * (now.demand - now.memory[0])
    return now.memory[0]


BUILT_IN = {
    "order-up-to": SYSTEM,
    "Poisson, lost sales, capped": CAPPED
    | {"order_up_to": 26, "constraint": "capacity", "capacity": 5},
    "smoothing": SYSTEM | {"forecast": "smoothing"},
    "moving average": SYSTEM | {"forecast": "moving_average", "window": 12},
    "AR(1), MMSE": SYSTEM | {"forecast": "mmse", "ar": 0.6},
    "INAR, Croston": {"demand": "inar", "mean": 1, "ar": 0.5, "forecast": "croston"},
    "every feature at once": SYSTEM | EVERYTHING,
}
OWN = {
    "order-up-to": SYSTEM | {"policy": up_to_level},
    "Poisson, lost sales, capped": CAPPED | {"policy": capped, "level": 26, "cap": 5},
    "smoothing": SYSTEM | {"forecast": smoothed},
}


def serve() -> None:
    """Time each case that is asked for on standard input."""
    import invsim

    for line in sys.stdin:
        own, name = json.loads(line)
        started = process_time()
        invsim.simulation(**(OWN if own else BUILT_IN)[name], periods=PERIODS)
        print(process_time() - started, flush=True)


def start(package: Path | str) -> subprocess.Popen[str]:
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, __file__, "serve"],
        env=os.environ | threads | {"PYTHONPATH": str(package)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(process: subprocess.Popen[str], own: bool, name: str) -> float:
    print(json.dumps([own, name]), file=process.stdin, flush=True)
    return float(process.stdout.readline())


if __name__ == "__main__" and sys.argv[1:]:
    serve()
elif __name__ == "__main__":
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "invsim"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with start(folder) as release, start(ROOT) as current:
            print(f"{'Million periods a second':<30}{'0.1.0':>8}{'built in':>16}{'own':>16}")
            for name in BUILT_IN:
                sides = [(release, False), (current, False), *[(current, True)] * (name in OWN)]
                turns = [[seconds(*side, name) for side in sides] for _ in range(TURNS)]
                rates = [PERIODS / min(times) / 1e6 for times in zip(*turns, strict=True)]
                ratios = [f"{b:8.0f} ({b / a:4.0%})" for a, b in pairwise(rates)]
                print(f"{name:<30}{rates[0]:8.0f} {' '.join(ratios)}", flush=True)
