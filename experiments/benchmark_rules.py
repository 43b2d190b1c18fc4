"""The simulator beside the last release: built-in rules, users' rules, chains, and compiling.

Each side runs in a process of its own, and they take turns, so that the machine's drift cancels.
The release is taken from this clone's history.
"""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

RELEASE, ROOT = "2fcf531", Path(__file__).resolve().parents[1]
STAGE_PERIODS, TURNS, COMPILINGS = 4_000_000, 15, 5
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


CHAIN = SYSTEM | {"forecast": "moving_average", "window": 8, "stages": 4}
SHOPS = [*[{"supplier": "depot"}] * 9, {"name": "depot"}]
CASES: dict[str, dict[str, Any]] = {
    "order-up-to": SYSTEM,
    "order-up-to, a user's": SYSTEM | {"policy": up_to_level},
    "lead time 20": SYSTEM | {"lead_time": 20},
    "lead time 20, a user's": SYSTEM | {"lead_time": 20, "policy": up_to_level},
    "Poisson, lost sales, capped": CAPPED
    | {"order_up_to": 26, "constraint": "capacity", "capacity": 5},
    "capped, a user's": CAPPED | {"policy": capped, "level": 26, "cap": 5},
    "smoothing": SYSTEM | {"forecast": "smoothing"},
    "smoothing, a user's": SYSTEM | {"forecast": smoothed},
    "moving average": SYSTEM | {"forecast": "moving_average", "window": 12},
    "AR(1), MMSE": SYSTEM | {"forecast": "mmse", "ar": 0.6},
    "INAR, Croston": {"demand": "inar", "mean": 1, "ar": 0.5, "forecast": "croston"},
    "every feature at once": SYSTEM | EVERYTHING,
    "four stages": CHAIN,
    "four stages, a user's": CHAIN | {"policy": up_to_level},
    "nine shops and a depot": SYSTEM | {"stages": SHOPS},
}
BUILT_IN = {name: name.removesuffix(", a user's") for name in CASES if name.endswith("a user's")}
BUILT_IN["capped, a user's"] = "Poisson, lost sales, capped"


def serve() -> None:
    """Time each case that is asked for on standard input."""
    import invsim

    for line in sys.stdin:
        name, stage_periods = json.loads(line)
        case = CASES[name] | {"periods": stage_periods // stages_of(CASES[name])}
        model = invsim.supply_chain if "stages" in case else invsim.simulation
        started = process_time()
        model(**case)
        print(process_time() - started, flush=True)


def stages_of(case: dict[str, Any]) -> int:
    stages = case.get("stages", 1)
    return stages if isinstance(stages, int) else len(stages)


def start(package: Path | str) -> subprocess.Popen[str]:
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, __file__, "serve"],
        env=os.environ | threads | {"PYTHONPATH": str(package)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(process: subprocess.Popen[str], name: str, stage_periods: int) -> float:
    print(json.dumps([name, stage_periods]), file=process.stdin, flush=True)
    return float(process.stdout.readline())


def seconds_to_compile(package: Path | str, name: str) -> float:
    """A user's first rule in a new process, once a built-in one has loaded the libraries."""
    with start(package) as process:
        seconds(process, name, 1000)
        return seconds(process, f"{name}, a user's", 1000)


def best_of_each(sides: Any, turns: int, measure: Any, *case: Any) -> list[float]:
    times = [[measure(side, *case) for side in sides] for _ in range(turns)]
    return [min(side) for side in zip(*times, strict=True)]


if __name__ == "__main__" and sys.argv[1:]:
    serve()
elif __name__ == "__main__":
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "invsim"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        print(f"{'Million stage-periods a second':<32}{'release':>8}{'now':>8}")
        with start(folder) as release, start(ROOT) as current:
            for name in CASES:
                old, new = best_of_each([release, current], TURNS, seconds, name, STAGE_PERIODS)
                rates = f"{STAGE_PERIODS / old / 1e6:8.0f}{STAGE_PERIODS / new / 1e6:8.0f}"
                print(f"{name:<32}{rates} ({old / new:4.0%})", flush=True)
            print("A user's rule's speed over the built-in's")
            for pair in BUILT_IN.items():
                own, built_in = best_of_each(pair, TURNS, partial(seconds, current), STAGE_PERIODS)
                print(f"{pair[1]:<32}{built_in / own:16.0%}", flush=True)
        print("Seconds to compile a user's rule")
        for name in ("order-up-to", "four stages"):
            old, new = best_of_each([folder, ROOT], COMPILINGS, seconds_to_compile, name)
            print(f"{name:<32}{old:8.2f}{new:8.2f} ({new / old:4.0%})")
