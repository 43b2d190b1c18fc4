"""Chains on one core: four stages beside deepbullwhip, an optimum beside stockpyl, and growth.

deepbullwhip's upstream stages forecast by a moving average of 8, so ours do too. Drawing the demand
is included. Unlike deepbullwhip's, our suppliers delay what they cannot ship.
"""

import tracemalloc
from functools import partial
from typing import Any

from timing import best_seconds, peer

import invsim

SHARED = {"mean": 100, "sd": 20, "lead_time": 2, "holding_cost": 1, "shortage_cost": 9}
CHAIN = SHARED | {"forecast": "moving_average", "window": 8, "safety_stock": 45}
CHAIN |= {"constraint": "forbidden_returns"}
NORMAL_EXAMPLE = {
    "stages": [
        {"lead_time": 1, "holding_cost": 7},
        {"lead_time": 1, "holding_cost": 4},
        {"lead_time": 2, "holding_cost": 2},
    ],
    **{"mean": 5, "sd": 1, "shortage_cost": 37.12, "method": "exact", "order_up_to": "optimal"},
}


def own_policy(now: invsim.Now) -> float:
    return now.gap


def seconds_a_period(runs: int, periods: int = 2_000_000, **case: Any) -> float:
    return best_seconds(partial(invsim.supply_chain, **case, periods=periods), runs) / periods


def four_stages() -> None:
    rates = {
        "invsim": 1 / seconds_a_period(60, stages=4, **CHAIN),
        "invsim, a user's policy": 1 / seconds_a_period(60, stages=4, **CHAIN, policy=own_policy),
        "deepbullwhip, vectorised": peer("deepbullwhip_chain")["periods_a_second"],
    }
    for name, rate in rates.items():
        print(f"{name:<28}{rate:12,.0f} periods/s   invsim is {rates['invsim'] / rate:5.1f}x")


def optimum() -> None:
    solve = partial(invsim.supply_chain, **NORMAL_EXAMPLE)
    ours, theirs = best_seconds(solve, 20), peer("stockpyl_chain", old_numpy=True)
    print(
        f"Normal example: {1e3 * ours:.2f} ms for the cost {solve().cost:.4f}. stockpyl takes "
        f"{theirs['seconds']:.2f} s for {theirs['cost']:.4f}, {theirs['seconds'] / ours:,.0f}x"
    )


def growth() -> None:
    """With a constant forecast, since a moving average's bullwhip would overflow in 100 stages."""
    for count in (10, 100):
        shops = [{"supplier": "warehouse"}] * (count - 1)
        # This level leaves the warehouse short, and rationing, in a sixth of the periods.
        level = 200 * len(shops) + 20 * (2 * len(shops)) ** 0.5
        warehouse = {"name": "warehouse", "order_up_to": level}
        for shape, stages in (("in series", count), ("as shops", [*shops, warehouse])):
            each = (
                seconds_a_period(300 // count + 2, stages=stages, **SHARED, order_up_to=245) / count
            )
            print(f"{count:>3} stages {shape}: {1e9 * each:.1f} ns for each stage and period")
    for periods in (10**5, 10**8):
        tracemalloc.start()
        invsim.supply_chain(stages=4, **CHAIN, periods=periods)
        print(f"{periods:.0e} periods allocate {tracemalloc.get_traced_memory()[1] / 1e6:.2f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    four_stages()
    optimum()
    growth()
