"""Whether a replay kept the plan's promise."""

from typing import Any

import numpy as np
import pandas as pd

from invsim.core.arrays import Ints
from invsim.planning.forecasting.past import KINDS
from invsim.planning.ordering.replay import Replay
from invsim.planning.ordering.terms import Terms

MEASURES = {"availability": "availability", "fill_rate": "fill rate"}
_LARGE_GAP = 0.05


def summarise(tested: Replay, kinds: Ints, terms: Terms) -> tuple[pd.DataFrame, list[str]]:
    """A row for each kind of item and for all, and the findings in words."""
    measured = ~np.isnan(tested.demand).all(axis=1)
    if not measured.any():
        return pd.DataFrame({"kind": []}), ["Nothing was replayed, so the promises are untested."]
    groups = {name: np.flatnonzero(measured & (kinds == k)) for k, name in enumerate(KINDS)}
    groups = {name: rows for name, rows in groups.items() if len(rows)}
    table, findings, unsure = [], [], []
    for name, rows in {**groups, "all": np.flatnonzero(measured)}.items():
        row: dict[str, Any] = {"kind": name, "items": len(rows)}
        broken, promises = [], name != KINDS[0]
        for measure, words in MEASURES.items():
            promised, achieved, chance = tested.pooled(rows, measure)
            row[f"promised_{measure}"] = promised if promises else np.nan
            row[f"replay_{measure}"] = achieved
            if promises and abs(achieved - promised) > chance:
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
        table.append({**row, **tested.totals(rows), "agrees": not broken if promises else None})
    findings = [*findings, *unsure] or ["Promise and replay agree, to within chance."]
    findings = [*_against_target(tested, np.flatnonzero(measured), terms), *findings]
    if table[-1]["promised_fill_rate"] - table[-1]["replay_fill_rate"] > _LARGE_GAP:
        findings += _one_shortage(tested)
    if KINDS[0] in groups and np.nansum(tested.demand[groups[KINDS[0]]]) > 0:
        share = np.nansum(tested.demand[groups[KINDS[0]]]) / np.nansum(tested.demand)
        findings.append(f"{share:.1%} of the replayed demand was for items that had never had any.")
    return pd.DataFrame(table), findings


def _one_shortage(tested: Replay) -> list[str]:
    short = np.nan_to_num(tested.demand - tested.met)
    if 2 * short.max() <= short.sum():
        return []
    share = short.max() / short.sum()
    return [f"One item's demand in one period makes {share:.0%} of the shortage."]


def _against_target(tested: Replay, rows: Ints, terms: Terms) -> list[str]:
    _, achieved, chance = tested.pooled(rows, terms.measure)
    if np.isnan(achieved):
        return []
    if terms.goal == "costs" and terms.projects_stock:  # The cheapest availability is not fixed.
        return [f"The replay's availability is {achieved:.1%}."]
    counted = tested.demand[rows] if terms.goal == "fill_rate" else ~np.isnan(tested.demand[rows])
    target = round(float(np.average(terms.targets[rows], weights=np.nansum(counted, axis=1))), 12)
    start = f"The replay's {MEASURES[terms.measure]} of {achieved:.1%}"
    if achieved >= target:
        return [f"{start} meets the target of {target:.1%}."]
    if achieved >= target - chance:
        return [f"{start} is below the target of {target:.1%}, by no more than chance."]
    return [f"{start} FALLS SHORT of the target of {target:.1%}."]
