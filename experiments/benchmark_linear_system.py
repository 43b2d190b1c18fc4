"""Linear systems on one core: a swept case beside python-control, and other calls.

python-control is given transfer functions that were derived by hand, and finds two variances and
the poles. invsim measures the rule's code, and its time in a sweep includes the runner's.
"""

import sys
from functools import partial
from math import isclose

from timing import best_seconds, peer

import invsim

SHOP = {"mean": 100, "sd": 10, "lead_time": 3}
DAMPED = SHOP | {"forecast": "damped_trend", "beta": 0.2, "damping": 0.8}
SWEEP = {
    "alpha": {"from": 0.05, "to": 1, "step": 0.05},
    "gain": {"from": 0.05, "to": 1, "step": 0.05},
}


def own_smoothing(now: invsim.Now, alpha: float) -> float:
    return now.forecast + alpha * (now.demand - now.forecast)


def beside_control() -> None:
    sweep = partial(
        invsim.run, {"model": "linear_system", "params": DAMPED, "sweep": SWEEP}, jobs=1
    )
    rows, theirs = sweep(), peer("control_damped_trend")
    shared = rows.set_index(["alpha", "gain"]).loc[0.3, 0.4]
    for name in ("bullwhip", "inventory_ratio", "spectral_radius"):
        print(f"{name}: {shared[name]:.12f}, and python-control's {theirs[name]:.12f}")
        if not isclose(shared[name], theirs[name], rel_tol=1e-9):
            sys.exit("The two disagree.")
    ours = best_seconds(sweep, 5) / len(rows)
    print(f"A swept case: {1e3 * ours:.2f} ms")
    for name, key in (("its own algebra", "seconds"), ("polynomials", "seconds_multiplied_out")):
        print(f"python-control, {name}: {1e3 * theirs[key]:.2f} ms, {theirs[key] / ours:.1f}x")


def refuse() -> None:
    try:
        invsim.linear_system(**SHOP | {"lead_time": 5000})
    except invsim.InputError:
        return
    sys.exit("A lead time past the limit was not refused.")


def single_calls() -> None:
    solve = partial(invsim.linear_system, **SHOP)
    calls = {
        "One call": partial(invsim.linear_system, **DAMPED, alpha=0.3, gain=0.4),
        "A user's forecast": partial(solve, forecast=own_smoothing, alpha=0.3),
        "A chain of three, by mmse": partial(solve, stages=3, forecast="mmse", ar=0.7),
        "Refusing a lead time of 5,000": refuse,
    }
    for name, call in calls.items():
        print(f"{name}: {1e3 * best_seconds(call, 50):.2f} ms")


if __name__ == "__main__":
    beside_control()
    single_calls()
