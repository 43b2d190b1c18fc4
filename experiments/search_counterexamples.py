"""Search classes of lot-sizing problems for those that break the continuous order property.

    python experiments/search_counterexamples.py
    invsim run capacitated/appendix_d studies/continuous_order

The search takes about four minutes. It rewrites its counts, in search_counterexamples.csv, and the
cases that end those two configs. A problem counts only if, in some period, waiting is strictly best
at one stock level and ordering is strictly best at a higher one.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml
from numba import njit
from scipy import stats

import invsim
from invsim.core.arrays import Floats, Ints
from invsim.papers.capacitated import one_interval_loss

CONFIGS = Path(__file__).parents[1] / "configs"
COUNTS = Path(__file__).with_suffix(".csv")
BATCH = 10_000
STRICTLY = 1e-6  # A smaller difference in cost may be a tie.
PATIENCE = 6  # Shrinking ends after this many rounds without a smaller counterexample.


class Problems(NamedTuple):
    """Problems with h = 1, one in each row.

    `points` and `cuts` have an entry for each period, or one for all, which a law turns into its
    demand. The cuts divide a probability of 100 hundredths among the points.
    """

    capacity: Ints
    fixed_cost: Ints
    unit_cost: Ints
    shortage_cost: Ints
    points: Ints
    cuts: Ints

    def take(self, rows: Any) -> "Problems":
        return Problems(*(column[rows] for column in self))


def on_points(points: Ints, cuts: Ints) -> Floats:
    pmfs = np.zeros((*points.shape[:2], points.max() + 1))
    problem, period, _ = np.indices(points.shape, sparse=True)
    np.add.at(pmfs, (problem, period, points), np.diff(cuts, prepend=0, append=100) / 100)
    return pmfs


def uniform(points: Ints, _cuts: Ints) -> Floats:
    units, low, high = np.arange(points.max() + 1), points[..., :1], points[..., 1:]
    return ((low <= units) & (units <= high)) / (high - low + 1)


def peaked(points: Ints, cuts: Ints) -> Floats:
    """A uniform law with extra weight on its least value, which is unimodal but not log-concave."""
    least = np.arange(points.max() + 1) == points[..., :1]
    return cuts / 100 * least + (1 - cuts / 100) * uniform(points, cuts)


@cache
def _binomials(size: int) -> Floats:
    trials, hundredths, units = np.ogrid[:size, :100, :size]
    return stats.binom.pmf(units, trials, hundredths / 100)


def binomial(points: Ints, cuts: Ints) -> Floats:
    return _binomials(points.max() + 1)[points[..., 0], cuts[..., 0]]


@cache
def _poissons(size: int) -> Floats:
    whole, hundredths, units = np.ogrid[:size, :100, : 2 * size + 20]
    return stats.poisson.pmf(units, whole + hundredths / 100)


def poisson(points: Ints, cuts: Ints) -> Floats:
    return _poissons(points.max() + 1)[points[..., 0], cuts[..., 0]]


@dataclass(frozen=True)
class Family:
    """A class of problems. No point of its demand is above `reach` times the capacity."""

    law: Callable[[Ints, Ints], Floats] = on_points
    points: int = 2
    periods: int = 5
    reach: int = 4
    stationary: bool = False
    largest_capacity: int = 20
    fixed_cost_per_capacity: int = 8
    has_unit_cost: bool = False

    def draw(self, rng: np.random.Generator) -> Problems:
        capacity = rng.integers(2, self.largest_capacity + 1, BATCH)
        shortage_cost = rng.integers(1, 31, BATCH)
        shape = BATCH, 1 if self.stationary else self.periods
        points = rng.integers(self.reach * capacity[:, None, None] + 1, size=(*shape, self.points))
        return Problems(
            capacity,
            rng.integers(self.fixed_cost_per_capacity * capacity + 1),
            rng.integers(1, shortage_cost + 1) * self.has_unit_cost,
            shortage_cost,
            np.sort(points),
            np.sort(rng.integers(1, 100, (*shape, self._cuts))),
        )

    @property
    def _cuts(self) -> int:
        return self.points - 1 if self.law is on_points else 1

    def pmfs(self, problems: Problems, periods: int) -> Floats:
        """Each problem's demand in its last `periods` periods."""
        pmfs = self.law(problems.points[:, -periods:], problems.cuts[:, -periods:])
        return np.repeat(pmfs, periods, axis=1) if self.stationary else pmfs

    def breaks(self, problems: Problems, periods: int) -> Ints:
        return periods_to_break(self.pmfs(problems, periods), *problems[:4])


class AppendixD(Family):
    """Rossi, Chen and Tarim's recipe. They give no horizon, so this has their example's four."""

    def draw(self, rng: np.random.Generator) -> Problems:
        capacity, shape = rng.integers(20, 201, BATCH), (BATCH, self.periods)
        below = rng.integers(capacity[:, None, None], size=(*shape, 1))
        above = rng.integers(capacity[:, None, None] + 1, 301, (*shape, 3))
        return Problems(
            capacity,
            rng.integers(1, 501, BATCH),
            np.zeros(BATCH, int),
            rng.integers(1, 31, BATCH),
            np.sort(np.concatenate([below, above], axis=2)),
            np.sort(rng.integers(1, 100, (*shape, 3))),
        )


FAMILIES = {
    "Appendix D": AppendixD(periods=4),
    "Two values": Family(),
    "Three values": Family(points=3),
    "Stationary": Family(stationary=True),
    "With a unit cost": Family(has_unit_cost=True),
    "Never above B": Family(reach=1),
    "Unimodal": Family(peaked),
    "Stationary and never above B": Family(stationary=True, reach=1, periods=8),
    "Two periods": Family(periods=2),
    "B = 2": Family(largest_capacity=2),
    "No fixed cost": Family(fixed_cost_per_capacity=0),
    "Known demand": Family(points=1),
    "Uniform": Family(uniform),
    "Binomial": Family(binomial, points=1),
    "Poisson": Family(poisson, points=1, reach=2),
}


@njit
def _breaks_order(g: Floats, fixed_cost: int, capacity: int, least: Floats) -> bool:
    """Whether some level orders though a lower one waits. It fills `least` with C(x) + v x."""
    waited = broken = False
    best, top = 0, np.argmin(g)  # By Lemma 2, no level above G's minimiser orders.
    least[top:] = g[top:]
    for x in range(top):
        last = min(x + capacity, top)
        # The best level within reach is sought afresh only once x has passed it.
        for y in range(x + 1 if best <= x else last, last + 1):
            if best <= x or g[y] <= g[best]:
                best = y
        saving = g[x] - fixed_cost - g[best]
        broken |= waited and saving > STRICTLY
        waited |= saving < -STRICTLY
        least[x] = g[x] - max(saving, 0.0)
    return broken


@njit
def periods_to_break(
    pmfs: Floats, capacity: Ints, fixed_cost: Ints, unit_cost: Ints, shortage_cost: Ints
) -> Ints:
    """The fewest periods left at which each problem breaks the property, or 0 if it never does.

    The grid loses nothing: with n periods left the cost is linear below -n B, and no order goes
    above the greatest total demand.
    """
    count, periods, width = pmfs.shape
    found = np.zeros(count, np.int64)
    for k in range(count):
        top = 1
        for pmf in pmfs[k]:
            largest = width - 1
            while pmf[largest] == 0:
                largest -= 1
            top += largest
        levels = np.arange(-periods * capacity[k] - 1, top + 1)
        size, bought = len(levels), 1.0 * unit_cost[k] * levels
        closing = np.maximum(levels, -shortage_cost[k] * levels) - bought
        least, ahead = bought.copy(), np.empty(width + size)
        for left in range(1, periods + 1):
            for x in range(size):
                ahead[width + x] = closing[x] + least[x]
            for x in range(width):
                ahead[x] = ahead[width] + (width - x) * (ahead[width] - ahead[width + 1])
            g = bought.copy()
            for units, share in enumerate(pmfs[k, periods - left]):
                if share:
                    after = ahead[width - units :]
                    for x in range(size):
                        g[x] += share * after[x]
            if _breaks_order(g, fixed_cost[k], capacity[k], least):
                found[k] = left
                break
    return found


class Counterexample(NamedTuple):
    """One problem, cut to the periods that it needs. Only the first of them breaks the property."""

    family: Family
    problem: Problems
    periods: int

    def size(self) -> tuple[int, ...]:
        """Fewer periods come first, then a lower capacity, less demand and rounder numbers."""
        one, last = self.problem, slice(-self.periods, None)
        rough = np.count_nonzero(one.cuts[:, last] % 10)
        costs = one.fixed_cost[0] + one.unit_cost[0] + one.shortage_cost[0]
        return self.periods, one.capacity[0], one.points[:, last].max(), rough, costs

    def case(self) -> dict[str, Any]:
        pmfs = self.family.pmfs(self.problem, self.periods)[0]
        return {
            **{name: getattr(self.problem, name).item() for name in Problems._fields[:4]},
            "pmfs": [{d: round(p, 12) for d, p in enumerate(pmf) if p} for pmf in pmfs.tolist()],
        }

    def loss_pct(self) -> float:
        case = self.case()
        curves = pd.DataFrame(invsim.lot_sizing(holding_cost=1, **case).curves)
        return one_interval_loss(curves, case["fixed_cost"], case["capacity"])


def counterexamples(family: Family, problems: Problems, periods: int) -> list[Counterexample]:
    needed = family.breaks(problems, periods)
    return [Counterexample(family, problems.take([k]), needed[k]) for k in np.flatnonzero(needed)]


def neighbours(found: Counterexample, rng: np.random.Generator) -> Problems:
    """Problems of the same class that are near this one, and mostly a little smaller."""
    near = found.problem.take(np.zeros(BATCH // 5, int))

    def moved(values: Ints, down: int, up: int) -> Ints:
        steps = rng.integers(-down, up + 1, values.shape)
        return values + steps * (rng.random(values.shape) < 0.4)

    capacity = np.maximum(moved(near.capacity, 1, 0), 2)
    scale = (capacity / near.capacity)[:, None, None]
    points = moved(np.rint(near.points * scale).astype(int), 1, 1)
    cuts = moved(near.cuts, 8, 8)
    cuts = np.where(rng.random(cuts.shape) < 0.3, np.round(cuts, -1), cuts)
    return Problems(
        capacity,
        np.maximum(moved(near.fixed_cost, 6, 3), 0),
        np.maximum(moved(near.unit_cost, 2, 1), 1) * found.family.has_unit_cost,
        np.clip(moved(near.shortage_cost, 4, 4), 1, 30),
        np.sort(np.clip(points, 0, found.family.reach * capacity[:, None, None])),
        np.sort(np.clip(cuts, 1, 99)),
    )


def shrink(found: Counterexample, rng: np.random.Generator) -> Counterexample:
    failures = 0
    while failures < PATIENCE:
        near = counterexamples(found.family, neighbours(found, rng), found.periods)
        smallest = min([*near, found], key=Counterexample.size)
        failures = 0 if smallest.size() < found.size() else failures + 1
        found = smallest
    return found


def store(config: str, cases: list[dict[str, Any]]) -> None:
    path = CONFIGS / f"{config}.yaml"
    settings = path.read_text().partition("\ncases:\n")[0]
    listed = yaml.safe_dump({"cases": cases}, default_flow_style=None, sort_keys=False, width=100)
    path.write_text(f"{settings}\n{listed}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--batches", type=int, default=100, help=f"of {BATCH:,}, for each class")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts, cases = [], []
    for index, (name, family) in enumerate(FAMILIES.items()):
        rng = np.random.default_rng([options.seed, index])
        found = [
            one
            for _ in range(options.batches)
            for one in counterexamples(family, family.draw(rng), family.periods)
        ]
        row = {"class": name, "periods": family.periods, "problems": options.batches * BATCH}
        row["counterexamples"] = len(found)
        if found:
            losses = [one.loss_pct() for one in found]
            row |= {"median_loss_pct": np.median(losses), "largest_loss_pct": max(losses)}
            kept = {"costliest": found[np.argmax(losses)]}
            if isinstance(family, AppendixD):
                first = enumerate(found[:5], start=1)
                store("capacitated/appendix_d", [{"label": k, **one.case()} for k, one in first])
            else:
                starts = sorted(found, key=Counterexample.size)[:4]
                shrunk = (shrink(start, rng) for start in starts)
                kept["smallest"] = min(shrunk, key=Counterexample.size)
            for role, one in kept.items():
                cases.append({"tags": {"class": name, "role": role}, **one.case()})
        counts.append(row)
        print(row, flush=True)
    store("studies/continuous_order", cases)
    pd.DataFrame(counts).to_csv(COUNTS, index=False, float_format="%.6g")


if __name__ == "__main__":
    main()
