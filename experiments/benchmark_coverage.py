"""How often a 95% interval holds the truth, with `periods` unset.

Each setting is run with 500 seeds. Its truth comes from a closed form, an exact model or a Markov
chain, or it has none. The second part counts the runs of ordinary systems that were emptied,
lengthened or given a note, which none should be.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import invsim
from invsim.core.estimate import Z95

SEEDS = range(500)


class Setting(NamedTuple):
    name: str
    system: dict[str, Any]
    output: str
    truth: float | None
    model: Callable[..., Any] = invsim.simulation


def capped_mean_stock(mean: float, capacity: int, level: int) -> float:
    """Mean closing stock under Poisson demand, lost sales and lead time 1: a Markov chain's."""
    stocks = np.arange(level + 1)
    available = np.minimum(stocks + capacity, level)
    moves = stats.poisson.pmf(available[:, None] - stocks, mean)
    moves[:, 0] = stats.poisson.sf(available - 1, mean)
    balance = np.vstack([(moves.T - np.eye(level + 1))[1:], np.ones(level + 1)])
    return float(stocks @ np.linalg.solve(balance, stocks == level))


def settings() -> list[Setting]:
    plain = {"mean": 20, "sd": 2, "ar": 0.5, "lead_time": 2, "safety_stock": 3}
    spiral = {"demand": "gamma", "mean": 10, "sd": 3, "forecast": "smoothing"}
    spiral |= {"lost_sales": True, "censored": True}
    capped = {"demand": "poisson", "mean": 10, "lost_sales": True, "order_up_to": 300}
    capped |= {"constraint": "capacity", "capacity": 10}
    stock = capped_mean_stock(10, 10, 300)
    late = {"mean": 100, "sd": 1, "lead_time": {1: 0.9999, 20: 0.0001}}
    late_var = invsim.order_crossover(**late).inventory_var
    late |= {"forecast": "mmse", "safety_stock": 2}
    rare = {"demand": "poisson", "mean": 0.0005, "order_up_to": 0}
    skewed = {"demand": "gamma", "mean": 1, "sd": 10}
    lumpy = {"mean": 10, "sd": 3, "constraint": "moq", "moq": 2000}
    lumpy_var = invsim.constrained_orders(**lumpy).order_var
    slack = {"mean": 10, "sd": 2.3, "constraint": "forbidden_returns"}
    share = invsim.constrained_orders(**slack).constrained_share

    def constrained(**system: Any) -> Any:
        return invsim.constrained_orders(**system, method="simulation")

    tight = {"mean": 100, "sd": 30, "capacity": 102}
    tight_var = invsim.constrained_orders(**tight).inventory_var

    return [
        Setting("Plain AR(1)", plain, "inventory_var", 2 * 2**2 * (1 + 0.5)),
        Setting("Spiral", spiral, "fill_rate", None),
        Setting("Capacity at mean demand", capped, "inventory_mean", stock),
        Setting("Backlog near capacity", tight, "inventory_var", tight_var),
        Setting("Rare lead time", late, "inventory_var", late_var),
        Setting("Rare demand", rare, "order_var", 0.0005),
        Setting("Skewed demand", skewed, "order_var", 100.0, constrained),
        Setting("Rare orders", lumpy, "order_var", lumpy_var, constrained),
        Setting("Rare constraint", slack, "constrained_share", share, constrained),
    ]


NORMAL = {"mean": 100, "sd": 20, "lead_time": 3, "safety_stock": 30}
POISSON = {"demand": "poisson", "mean": 5, "lead_time": 2, "order_up_to": 13}
ORDINARY = [
    NORMAL,
    NORMAL | {"ar": 0.8, "forecast": "mmse", "gain": 0.5},
    NORMAL | {"forecast": "smoothing", "lost_sales": True, "censored": True},
    NORMAL | {"demand": "gamma", "sd": 100, "forecast": "moving_average", "window": 8},
    NORMAL | {"lead_time": {1: 0.3, 2: 0.5, 4: 0.19, 8: 0.01}},
    NORMAL | {"constraint": "capacity", "capacity": 115},
    NORMAL | {"constraint": "capacity", "capacity": 115, "lost_sales": True},
    POISSON | {"lost_sales": True},
    POISSON | {"constraint": "moq", "moq": 12},
    {"demand": "poisson", "mean": 0.5, "forecast": "sba", "safety_stock": 1},
]

if __name__ == "__main__":
    print(f"{'Setting':<26}{'Output':<18}{'Median periods':>15}{'Covered':>9}{'Empty':>8}")
    for name, system, output, truth, model in settings():
        runs = [model(**system, seed=seed) for seed in SEEDS]
        values = [getattr(run, output) for run in runs]
        covered = [
            x is not None and truth is not None and abs(x - truth) <= Z95 * x.se for x in values
        ]
        shares = f"{np.mean(covered):9.1%}{np.mean([x is None for x in values]):8.1%}"
        periods = np.median([run.periods for run in runs])
        print(f"{name:<26}{output:<18}{periods:>15,.0f}{shares}", flush=True)
    runs = [invsim.simulation(**system, seed=seed) for system in ORDINARY for seed in SEEDS[:200]]
    unusual = sum(bool(run.notes) or run.periods != 1_000_000 for run in runs)
    print(f"Ordinary systems: {unusual} of {len(runs):,} runs are empty, longer or have a note")
