"""Optima beside DynaPlex's, stockpyl's and idinn's, a user's rule, and large solves.

Our times are for the whole call, with validation and the steady-state measures. DynaPlex compiles
for each problem, so its time for a tiny one is taken off. Each large solve is run once, in a new
process, and gives the same digits on one core and on two.
"""

import json
import os
import subprocess
import sys
from functools import partial
from itertools import product
from math import isclose
from time import perf_counter

from timing import best_seconds, peak_megabytes, peer

import invsim

lost_sales = partial(invsim.optimal_ordering, mean=5, lost_sales=True, holding_cost=1)
LARGE = {
    "medium": {"demand": "poisson", "shortage_cost": 39, "lead_time": 7},
    "largest": {"demand": "geometric", "shortage_cost": 39, "lead_time": 7},
}


def beside(name: str, solve: partial[invsim.OptimalOrderingResult], other: str) -> dict[str, float]:
    ours, theirs = best_seconds(solve, 50), peer(other)
    print(f"{name}: {1e3 * ours:.2f} ms, cost {solve().cost:.5f}")
    ratio = theirs["seconds"] / ours
    print(f"  {other}: {theirs['seconds']:.2f} s, cost {theirs['cost']:.5f}, {ratio:.0f} times")
    return theirs


def two_suppliers() -> None:
    bed = {"pmf": dict.fromkeys(range(5), 0.2), "holding_cost": 5, "shortage_cost": 495}
    fast = {"expedited_lead_time": 1, "expedited_cost": 20}
    solve = partial(invsim.optimal_ordering, **bed, **fast, lead_time=3)
    theirs = beside("Two suppliers", solve, "idinn_optimum")
    above = theirs["cost"] - solve().cost
    print(f"  It is {above:.5f} above ours, and its own error is {theirs['error']:.5f}")
    assert isclose(above, theirs["error"], rel_tol=0.05)


def projected(now: invsim.Now, target: float) -> float:
    """Order up to a target on the stock that mean demand would leave when the order arrives."""
    stock = now.inventory
    for arriving in now.outstanding[::-1]:
        stock = max(stock - 5, 0) + arriving
    stock = max(stock - 5, 0)
    order = max(target - stock, 0)
    if now.outstanding[0] > 8:
        order = min(order, 8)
    return order


def own_rule(demand: str, target: int) -> None:
    """The time includes the optimum, from which the gap is measured."""
    case = {"demand": demand, "shortage_cost": 39, "lead_time": 5}
    solve = partial(lost_sales, **case, policy=projected, target=target)
    seconds, result = best_seconds(solve, 3), solve()
    print(f"A rule, {demand}: {seconds:.3f} s, {result.states} states, gap {result.gap_pct:.2f}%")


def zipkins_optima() -> None:
    for demand, cost, lead_time in product(("poisson", "geometric"), (4, 9, 19, 39), range(2, 6)):
        lost_sales(demand=demand, shortage_cost=cost, lead_time=lead_time)


def in_new_process(name: str, threads: int | None) -> None:
    """So that the peak of memory is this solve's alone."""
    limit = {"NUMBA_NUM_THREADS": str(threads)} if threads else {}
    command = [sys.executable, __file__, name]
    done = subprocess.run(command, env=os.environ | limit, capture_output=True, check=True)
    print(f"{threads or 'all'} thread(s): {json.loads(done.stdout)}")


def solve_large(name: str) -> None:
    lost_sales(shortage_cost=4, lead_time=4)  # This loads the compiled code.
    started = perf_counter()
    result = lost_sales(**LARGE[name])
    measured = {"seconds": round(perf_counter() - started, 2), "MB": round(peak_megabytes())}
    found = {"states": result.states, "cost": result.cost, "bullwhip": result.bullwhip}
    print(json.dumps(found | measured))


if __name__ == "__main__" and sys.argv[1:]:
    solve_large(sys.argv[1])
elif __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [min(cores)])
    zipkins = partial(lost_sales, shortage_cost=39, lead_time=5)
    dynaplex = beside("Poisson, p 39, L 4", zipkins, "dynaplex_optimum")["seconds"]
    seconds = best_seconds(zipkins_optima, 3)
    print(f"Zipkin's 32 optima: {seconds:.2f} s, or {seconds / dynaplex:.2f} of DynaPlex's one")
    costs = {"holding_cost": 1, "shortage_cost": 9, "fixed_cost": 64}
    beside("(s, S)", partial(invsim.optimal_ordering, mean=10, **costs), "stockpyl_pair")
    two_suppliers()
    own_rule("poisson", 9)
    own_rule("geometric", 20)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)
    for name, threads in (("medium", 1), ("medium", None), ("largest", None)):
        in_new_process(name, threads)
