"""How often a 95% interval holds the truth, and how often a run warns that it may not.

Each setting is run with 200 seeds. Its truth comes from a closed form, an exact model or a Markov
chain. The second part counts the notes on ordinary systems, which should have none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import invsim
from invsim.core.estimate import Z95

SEEDS = range(200)


class Setting(NamedTuple):
    name: str
    system: dict[str, Any]
    periods: int
    output: str
    truth: float
    model: Callable[..., Any] = invsim.simulation
    seeds: range = SEEDS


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
    usual = Setting("Plain AR(1)", plain, 20_000, "inventory_var", 2 * 2**2 * (1 + 0.5))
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

    return [
        usual,
        usual._replace(name="The same, 2,000 seeds", seeds=range(2000)),
        Setting("Spiral", spiral, 100_000, "fill_rate", 0.0),  # the forecast tends to 0
        Setting("Capacity at mean demand", capped, 100_000, "inventory_mean", stock),
        Setting("Capacity at mean demand", capped, 1_000_000, "inventory_mean", stock),
        Setting("Rare lead time", late, 20_000, "inventory_var", late_var),
        Setting("Rare lead time", late, 1_000_000, "inventory_var", late_var),
        Setting("Rare demand", rare, 20_000, "order_var", 0.0005),
        Setting("Rare demand", rare, 1_000_000, "order_var", 0.0005),
        Setting("Skewed demand", skewed, 20_000, "order_var", 100.0, constrained),
        Setting("Skewed demand", skewed, 1_000_000, "order_var", 100.0, constrained),
        Setting("Rare orders", lumpy, 20_000, "order_var", lumpy_var, constrained),
        Setting("Rare constraint", slack, 100_000, "constrained_share", share, constrained),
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
    print(f"{'Setting':<26}{'Periods':>10}  {'Output':<18}{'Cover':>7}{'Noted':>7}{'Either':>7}")
    for name, system, periods, output, truth, model, seeds in settings():
        runs = [model(**system, periods=periods, seed=seed) for seed in seeds]
        estimates = [getattr(run, output) for run in runs]
        covers = np.array([abs(value - truth) <= Z95 * value.se for value in estimates])
        noted = np.array([bool(run.notes) for run in runs])
        shares = "".join(f"{share.mean():7.1%}" for share in (covers, noted, covers | noted))
        print(f"{name:<26}{periods:>10,}  {output:<18}{shares}")
    alarms = [
        bool(invsim.simulation(**system, periods=20_000, seed=seed).notes)
        for system in ORDINARY
        for seed in SEEDS
    ]
    print(f"Ordinary systems: {sum(alarms)} of {len(alarms):,} runs have a note")
