"""Fit the lead-time distribution behind Table IV of Wang and Disney, which the paper only draws.

The fit makes the largest miss among the table's 25 variances and gains as small as it can be. Its
nine bins are Figure 1's 3 to 11 weeks, counted as lead times 1 to 9.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import invsim

PRINTED = Path(__file__).parents[1] / "configs/iesm/table4.printed.csv"
COLUMNS = [
    "out_inventory_var",
    "out_order_var",
    "pout_gain",
    "pout_inventory_var",
    "pout_order_var",
]
BINS = 9
DEMANDS = {
    "iid": {},
    "ar1_0.6": {"ar": 0.6},
    "ar1_-0.9": {"ar": -0.9},
    "ar2": {"ar": [0.6, -0.9]},
    "arma11": {"ar": 0.6, "ma": 0.9},
}


def cells(shares: np.ndarray) -> np.ndarray:
    """The table's variances and gains, under these probabilities of lead times from 1 up."""
    lead_time = dict(enumerate((shares / shares.sum()).tolist(), start=1))
    rows = []
    for demand in DEMANDS.values():
        out, pout = (
            invsim.order_crossover(mean=5, noise_sd=1, lead_time=lead_time, gain=gain, **demand)
            for gain in (1, "optimal")
        )
        rows.append(
            [out.inventory_var, out.order_var, pout.gain, pout.inventory_var, pout.order_var]
        )
    return np.array(rows)


def misses(shares: np.ndarray) -> np.ndarray:
    printed = pd.read_csv(PRINTED, index_col="label").loc[list(DEMANDS), COLUMNS]
    return (cells(shares) - printed.to_numpy()).ravel()


def improve(shares: np.ndarray) -> np.ndarray:
    """The probabilities with the least largest miss, if the cells were linear in them from here."""
    now, step = misses(shares), 1e-6
    slopes = np.column_stack([(misses(shares + step * unit) - now) / step for unit in np.eye(BINS)])
    ones = np.ones((len(now), 1))
    # The unknowns are the change in each probability, and then the largest miss.
    best = linprog(
        [0] * BINS + [1],
        A_ub=np.block([[slopes, -ones], [-slopes, -ones]]),
        b_ub=np.concatenate([-now, now]),
        A_eq=[[1] * BINS + [0]],
        b_eq=[0],
        bounds=[(-share, None) for share in shares] + [(0, None)],
    )
    return np.clip(shares + best.x[:BINS], 0, None)


if __name__ == "__main__":
    # The fit has other local minima, so it starts from the text: the third bin holds half.
    shares = np.where(np.arange(BINS) == 2, 0.5, 0.5 / (BINS - 1))
    for _ in range(10):
        shares = improve(shares)
    shares = shares.round(8)
    shares[shares.argmax()] += 1 - shares.sum()
    print("lead_time:", {k: round(float(p), 8) for k, p in enumerate(shares, start=1) if p})
    print(f"largest miss: {np.abs(misses(shares)).max():.5f}")
