"""Time the exact solvers against convolution, on Table 4 of Wang, Disney and Ponte.

Each time is a whole call: validation, the solve, its error estimates and the result.
"""

from functools import partial
from typing import Any

from timing import best_seconds

import invsim

TABLE_4 = {"constraint": "forbidden_returns", "mean": 1.5, "sd": 1}


def report(name: str, runs: int, **parameters: Any) -> float:
    solve = partial(invsim.constrained_orders, **{**TABLE_4, **parameters})
    seconds = best_seconds(solve, runs)
    print(f"{name:<42}{1e3 * seconds:10.3f} ms   order variance {solve().order_var:.10f}")
    return seconds


if __name__ == "__main__":
    exact = report("exact, i.i.d.", 1000)
    grid = {"method": "convolution", "points": 100_000, "terms": 30}
    convolution = report("FFT convolution, 100,000 points, 30 terms", 10, **grid)
    print(f"{'ratio':<42}{convolution / exact:10.0f}")
    report("exact, ar 0.5, drift 1", 10, mean=1, ar=0.5)
    report("exact, ar 0.9, drift 0.05, with a level", 2, mean=0.05, ar=0.9, service_level=0.97)
    gamma = {"demand": "gamma", "constraint": "capacity", "mean": 0.1, "sd": 0.1**0.5}
    extreme = {"capacity": 0.1 + 0.05 * 0.1**0.5, "service_level": 0.97}
    report("exact, shape 0.1, drift 0.05, with a level", 2, **gamma, **extreme)
