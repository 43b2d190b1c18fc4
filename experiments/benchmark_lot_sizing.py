"""The dynamic programme beside stockpyl's, the whole test bed, and how a solve grows.

stockpyl's `finite_horizon_dp` and the test bed are each run once, on one core. Memory is what one
solve allocates.
"""

import tracemalloc
from functools import partial
from time import process_time
from typing import Any

from timing import best_seconds, peak_megabytes, peer

import invsim

MEANS = [20, 40, 60, 40]
PROBLEM = {
    "demand": "normal",
    "means": MEANS,
    "cv": 0.25,
    "horizon": 20,
    "fixed_cost": 100,
    "holding_cost": 1,
    "shortage_cost": 10,
}


def report(name: str, **changes: Any) -> float:
    solve = partial(invsim.lot_sizing, **PROBLEM | changes)
    seconds = best_seconds(solve, 20)
    tracemalloc.start()
    cost = solve().optimal_cost
    kilobytes = tracemalloc.get_traced_memory()[1] / 1e3
    tracemalloc.stop()
    print(f"{name:<38}{1e3 * seconds:10.2f} ms{kilobytes:8.0f} kB   cost {cost:.2f}")
    return seconds


def test_bed(method: str) -> tuple[float, Any]:
    """CPU seconds on one core, validation and the tables included, and the instances."""
    started = process_time()
    tables = [f"capacitated/table{number}" for number in range(5, 11)]
    instances = invsim.run(tables, where={"method": method}, jobs=1)
    return process_time() - started, instances


if __name__ == "__main__":
    ours, theirs = report("20 periods"), peer("stockpyl_programme")
    print(f"{'stockpyl':<38}{1e3 * theirs['seconds']:10.2f} ms{'':11}   cost {theirs['cost']:.2f}")
    print(f"{'ratio':<38}{theirs['seconds'] / ours:10.0f}")
    larger = {"means": [10 * mean for mean in MEANS], "fixed_cost": 1000}
    report("200 periods", horizon=200)
    report("ten times the demand", **larger)
    report("capacity 65", capacity=65)
    report("capacity 65, 200 periods", capacity=65, horizon=200)
    report("capacity 650, ten times the demand", capacity=650, **larger)

    seconds, instances = test_bed("exact")
    solves = seconds / theirs["seconds"]
    print(f"{len(instances):,} exact solves: {seconds:.1f} s, or {solves:.1f} of stockpyl's")
    seconds, instances = test_bed("published")
    runs = instances["runs"].sum()
    print(f"replay: {runs:.3g} runs in {seconds:.0f} s, {1e9 * seconds / runs:.2f} ns a run in all")
    print(f"peak memory: {peak_megabytes():.0f} MB")
