"""The planner's cost on real data, against three common recipes and stronger peers, and its speed.

At every origin across the last year of a data set, each method sets a level from the past alone.
The cost is holding plus shortage against the next lead time's demand, summed over items and
origins. INVSIM_DATA names the folder of data sets; without it, only synthetic demand is planned.
"""

import os
from functools import reduce
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pandas as pd
from scipy import stats
from timing import peak_megabytes

import invsim

# The file, its leading columns that are not demand, whether a row is an item, and a year's periods.
DATA = {
    "carparts": ("carparts.csv", 1, True, 12),
    "raf": ("raf_every_5th_item.csv", 4, True, 12),
    "jewelry": ("jewelry_weekly.csv", 1, False, 52),
    "hospital": ("hospital_monthly_first100.csv", 1, False, 12),
}
SETTINGS = ((1, 9), (3, 19))  # lead time and shortage cost; holding costs 1
# The cheapest of statsforecast's models, a LightGBM quantile model, their average and the recipes,
# none tuned. These costs an item were measured once, elsewhere, at the same origins.
PEERS = {
    "m5_daily.csv": (range(-7 - 13 * 26, -6, 26), {(1, 9): 3.467, (7, 19): 19.41}),
    "pbs_monthly.csv": (range(-14, -2), {(1, 9): 11_600, (3, 19): 19_946}),
}


def levels_from(past: pd.DataFrame, lead_time: int, shortage: float) -> np.ndarray:
    costs = {"holding_cost": 1, "shortage_cost": shortage}
    made = invsim.plan(past, lead_time=lead_time, replay=False, **costs)
    return made.levels["order_up_to"].to_numpy()


def against_peers(file: str, folder: Path) -> None:
    frame, (origins, peers) = pd.read_csv(folder / file), PEERS[file]
    demand = frame.iloc[:, 1:].to_numpy(float)
    for (lead_time, shortage), peer in peers.items():
        excess = np.array(
            [
                levels_from(frame.iloc[:, :origin], lead_time, shortage)
                - demand[:, origin:][:, :lead_time].sum(axis=1)
                for origin in origins
            ]
        )
        cost, share = np.maximum(excess, -shortage * excess).mean(), shortage / (1 + shortage)
        print(
            f"{file} lead time {lead_time}: {cost / peer:.3f} of the best peer; availability "
            f"{(excess >= 0).mean():.1%} for a target of {share:.0%}"
        )


def recipes(past: np.ndarray, lead_time: int, share: float) -> dict[str, np.ndarray]:
    """The normal's level is tried as it is and rounded up, and the better one counts."""
    size, interval, since = np.zeros((3, len(past)))
    for demand in past.T:
        since += 1
        weight = np.where(demand > 0, np.where(interval > 0, 0.1, 1.0), 0.0)
        size, interval = size + weight * (demand - size), interval + weight * (since - interval)
        since[demand > 0] = 0
    sba = 0.95 * size / np.maximum(interval, 1)
    normal = lead_time * past.mean(1) + stats.norm.ppf(share) * past.std(1, ddof=1) * lead_time**0.5
    sums = np.lib.stride_tricks.sliding_window_view(past, lead_time, axis=1).sum(axis=2)
    return {
        "SBA": stats.poisson.ppf(share, np.maximum(lead_time * sba, 1e-12)),
        "normal": normal,
        "normal, rounded up": np.ceil(normal),
        "empirical": np.quantile(sums, share, axis=1, method="inverted_cdf"),
    }


def compare(name: str, folder: Path) -> None:
    file, leading, by_rows, year = DATA[name]
    frame = pd.read_csv(folder / file)
    demand = frame.iloc[:, leading:].to_numpy(float)
    demand = demand if by_rows else demand.T
    for lead_time, shortage in SETTINGS:
        share, excesses = shortage / (1 + shortage), {}
        for origin in range(demand.shape[1] - year, demand.shape[1] - lead_time + 1):
            past = frame.iloc[:, : leading + origin] if by_rows else frame.iloc[:origin]
            live = ~np.isnan(demand[:, : origin + lead_time]).any(axis=1)
            levels = {
                "ours": levels_from(past, lead_time, shortage)[live],
                **recipes(demand[live, :origin], lead_time, share),
            }
            actual = demand[live, origin : origin + lead_time].sum(axis=1)
            for method, level in levels.items():
                excesses[method] = np.append(excesses.get(method, []), level - actual)
        totals = {method: np.maximum(x, -shortage * x).sum() for method, x in excesses.items()}
        cost, best = totals.pop("ours"), min(totals, key=totals.get)
        print(
            f"{name:<9} lead time {lead_time}: {cost / totals[best]:.3f} of {best}; availability "
            f"{(excesses['ours'] >= 0).mean():.1%} for a target of {share:.0%}"
        )
    fill = invsim.plan(folder / file, lead_time=1, fill_rate=0.95).summary["replay_fill_rate"]
    print(f"{name:<9} lead time 1: replayed fill rate {fill.iloc[-1]:.1%} for a target of 95%")


def lumpy(items: int, lead_time: int, periods: int) -> float:
    """Our expected cost over that of mean + 1.645 sd, for a sale of 1 to 9 on one day in 8."""
    day, rng = np.array([63, *[1] * 9]) / 72, np.random.default_rng(0)
    law, levels = reduce(np.convolve, [day] * lead_time), []
    # With ten plans of eight items, the ratio's standard error would be as large as 0.01.
    for past in rng.choice(len(day), (100, items, periods), p=day):
        days = pd.date_range("2024-01-01", periods=periods).strftime("%Y-%m-%d")
        frame = pd.DataFrame(past, [f"item {k}" for k in range(items)], days).reset_index()
        normal = lead_time * past.mean(1) + 1.645 * lead_time**0.5 * past.std(1, ddof=1)
        levels.append([levels_from(frame, lead_time, 19), normal])
    excess = np.array(levels)[..., None] - np.arange(len(law))
    ours, theirs = (np.maximum(excess, -19 * excess) @ law).sum(axis=(0, 2))
    return ours / theirs


def speed(items: int, lost_sales: bool = False) -> float:
    """Synthetic items from very rare to large, read from a file and written, replay included."""
    rng = np.random.default_rng(0)
    rates = 10 ** rng.uniform(-1.3, 3, (items, 1)) * rng.gamma(4, 0.25, (items, 51))
    months = pd.period_range("2020-01", periods=51, freq="M").astype(str)
    frame = pd.DataFrame(rng.poisson(rates), [f"item {k}" for k in range(items)], months)
    with TemporaryDirectory() as folder:
        frame.to_csv(Path(folder, "history.csv"), index_label="item")
        started = perf_counter()
        terms = {"lead_time": 3, "service_level": 0.95, "lost_sales": lost_sales}
        invsim.plan(Path(folder, "history.csv"), **terms, out=folder)
        return perf_counter() - started


if __name__ == "__main__":
    for lost in (False, True):
        speed(50, lost)
        small, large = speed(2_500, lost), speed(25_000, lost)
        unmet = "lost sales" if lost else "backlog"
        print(f"{unmet}: 2,500 items {small:.1f} s, 25,000 {large:.1f} s")
    print(f"{peak_megabytes():.0f} MB at peak")
    for items, lead_time in product((1, 8), (1, 7)):
        ratios = ", ".join(f"{lumpy(items, lead_time, days):.3f}" for days in (40, 90, 180))
        print(f"lumpy, {items} at a time, lead time {lead_time}, 40, 90 and 180 days: {ratios}")
    if "INVSIM_DATA" in os.environ:
        for name in DATA:
            compare(name, Path(os.environ["INVSIM_DATA"]))
        for name in PEERS:
            against_peers(name, Path(os.environ["INVSIM_DATA"]))
