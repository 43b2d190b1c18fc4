"""The findings of a backtest, which say whether it kept the plan's promise."""

from typing import Any

import numpy as np
import pandas as pd

from invsim.core.arrays import Ints
from invsim.planning.forecasting.demand_classes import KINDS
from invsim.planning.ordering.backtest import Backtest
from invsim.planning.ordering.terms import Terms

MEASURES = {"availability": "availability", "fill_rate": "fill rate"}
_LARGE_GAP = 0.05


def summarise(backtest: Backtest, kinds: Ints, terms: Terms) -> tuple[pd.DataFrame, list[str]]:
    """Return a table with a row for each kind of item and for all, and the findings in words."""
    measured = ~np.isnan(backtest.demand).all(axis=1)
    if not measured.any():
        return pd.DataFrame({"kind": []}), ["Nothing was replayed, so the promises are untested."]
    groups = {name: np.flatnonzero(measured & (kinds == k)) for k, name in enumerate(KINDS)}
    groups = {name: rows for name, rows in groups.items() if len(rows)}
    table, findings, unsure = [], [], []
    # An item that has never sold is promised nothing, and without demand no promise can fail.
    tested = (kinds > 0) & (np.nansum(backtest.demand, axis=1) > 0)
    for name, rows in {**groups, "all": np.flatnonzero(measured)}.items():
        row: dict[str, Any] = {"kind": name, "items": len(rows)}
        broken, promises = [], name != KINDS[0]
        for measure, words in MEASURES.items():
            promised, achieved, chance = backtest.pooled(rows, measure)
            row[f"promised_{measure}"] = promised if promises else np.nan
            row[f"replay_{measure}"] = achieved
            if promises and tested[rows].any() and abs(achieved - promised) > chance:
                side = "above" if achieved > promised else "BELOW"
                broken.append(f"{words} {achieved:.1%}, {side} the {promised:.1%} promised")
            elif name == "all" and abs(achieved - promised) > _LARGE_GAP:
                unsure.append(
                    f"The replay's {words} is {achieved:.1%} against {promised:.1%} promised, but "
                    "there are too few or too lumpy demands to tell that from chance."
                )
        if broken and (name == "all" or len(groups) > 1):
            who = "all items" if name == "all" else f"{name} demand"
            findings.append(f"Promise and replay disagree for {who}: {'; '.join(broken)}.")
        agrees = not broken if promises and tested[rows].any() else None
        table.append({**row, **backtest.totals(rows), "agrees": agrees})
    if tested.any():
        findings = [*findings, *unsure] or ["Promise and replay agree, to within chance."]
        findings = [*_against_target(backtest, np.flatnonzero(measured), terms), *findings]
    else:
        findings = ["The replay had no demand for a forecast item, so the promises are untested."]
    if table[-1]["promised_fill_rate"] - table[-1]["replay_fill_rate"] > _LARGE_GAP:
        findings += _one_shortage(backtest)
    share = np.nansum(backtest.demand[kinds == 0]) / (np.nansum(backtest.demand) or 1)
    if share > 0.001:
        findings.append(f"{share:.1%} of the replayed demand was for items that had never had any.")
    return pd.DataFrame(table), findings


def _one_shortage(backtest: Backtest) -> list[str]:
    short = np.nan_to_num(backtest.demand - backtest.met)
    if 2 * short.max() <= short.sum():
        return []
    share = short.max() / short.sum()
    return [f"One item's demand in one period makes {share:.0%} of the shortage."]


def _against_target(backtest: Backtest, rows: Ints, terms: Terms) -> list[str]:
    _, achieved, chance = backtest.pooled(rows, terms.measure)
    if np.isnan(achieved):
        return []
    if terms.orders_by_cost:
        return [f"The replay's availability is {achieved:.1%}."]
    counted = (
        backtest.demand[rows] if terms.goal == "fill_rate" else ~np.isnan(backtest.demand[rows])
    )
    target = round(float(np.average(terms.targets[rows], weights=np.nansum(counted, axis=1))), 12)
    # A share just short of the target gets the decimals that show it to be short.
    short = achieved < target - 1e-12
    places = next(n for n in range(1, 16) if not short or f"{achieved:.{n}%}" != f"{target:.{n}%}")
    start = f"The replay's {MEASURES[terms.measure]} of {achieved:.{places}%}"
    goal = f"the target of {target:.{places}%}"
    if not short:
        return [f"{start} meets {goal}."]
    if achieved >= target - chance:
        return [f"{start} is below {goal}, by no more than chance."]
    return [f"{start} FALLS SHORT of {goal}."]
