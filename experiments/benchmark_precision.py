"""How often an interval from `precision` holds the truth, and how many periods it takes.

Each setting is run with 1,000 seeds, and its truth is exact. The periods that it needs are those at
which the 95% half-width is the share asked for. They come from the variance in one long run.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import signal, stats

import invsim
from invsim.core.estimate import Z95

SEEDS = 1000
LONG_RUNS, LONG_RUN = 16, 2_000_000


class Setting(NamedTuple):
    name: str
    model: str
    system: dict[str, Any]
    output: str
    share: float
    truth: float


def sluggish(ar: float, periods: int = 1000, seed: int = 0) -> dict[str, float]:
    """A user's model, whose default length is far too short for its memory. Its mean is 100."""
    shocks = invsim.stream(seed, "shocks").normal(0, 1, periods + 2000)
    return {"level": invsim.estimate_mean(100 + signal.lfilter([1], [1, -ar], shocks)[2000:])}


def settings() -> list[Setting]:
    shop = {"demand": "poisson", "mean": 5, "lost_sales": True, "lead_time": 2}
    shop |= {"order_up_to": 13, "holding_cost": 1, "shortage_cost": 9}
    shop_cost = invsim.optimal_ordering(**shop, policy="order_up_to").cost
    smooth = {"mean": 20, "sd": 2, "ar": 0.5, "lead_time": 2, "safety_stock": 3}
    tight = {"mean": 100, "sd": 30, "capacity": 110}
    tight_var = invsim.constrained_orders(**tight).inventory_var
    late = {"mean": 100, "sd": 10, "lead_time": {1: 0.6, 2: 0.39, 12: 0.01}, "gain": 0.7}
    late_var = invsim.order_crossover(**late).inventory_var
    costly = {"mean": 100, "sd": 10, "safety_stock": 31, "holding_cost": 1, "shortage_cost": 999}
    costly_cost = 31 + 1000 * 10 * (stats.norm.pdf(3.1) - 3.1 * stats.norm.sf(3.1))
    return [
        Setting("Lost sales, Poisson", "simulation", shop, "cost", 0.005, shop_cost),
        Setting("AR(1)", "simulation", smooth, "inventory_var", 0.02, 2 * 2**2 * (1 + 0.5)),
        Setting("Near capacity", "simulation", tight, "inventory_var", 0.05, tight_var),
        Setting("Crossing orders", "simulation", late, "inventory_var", 0.02, late_var),
        Setting("Rare, costly stock-outs", "simulation", costly, "cost", 0.02, costly_cost),
        Setting("A user's slow model", "sluggish", {"ar": 0.98}, "level", 0.005, 100.0),
    ]


def run(setting: Setting, seeds: range, **keys: Any) -> Any:
    config = {"model": setting.model, "params": setting.system, "sweep": {"seed": list(seeds)}}
    return invsim.run(config | keys, models={"sluggish": sluggish})


if __name__ == "__main__":
    print(f"{'Setting':<25}{'Output':<15}{'Share':>6}{'Needed':>11}{'Covered':>9}", end="")
    print("  Periods over those needed: median, largest")
    for setting in settings():
        name, _, system, output, share, truth = setting
        long = run(setting, range(SEEDS, SEEDS + LONG_RUNS), params=system | {"periods": LONG_RUN})
        needed = LONG_RUN * np.mean((Z95 * long[f"{output}_se"] / (share * truth)) ** 2)
        runs = run(setting, range(SEEDS), precision={output: share})
        covered = np.mean(abs(runs[output] - truth) <= Z95 * runs[f"{output}_se"])
        used = runs["periods"] / needed
        print(f"{name:<25}{output:<15}{share:>6.1%}{needed:>11,.0f}{covered:>9.1%}", end="")
        print(f"  {used.median():.2f}, {used.max():.2f}", flush=True)
