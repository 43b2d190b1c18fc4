"""How much stock each level of service takes, by replaying the plan at other targets."""

from dataclasses import replace

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats
from invsim.planning.ordering.outlook import Outlook, items_by_volume
from invsim.planning.ordering.replay import replay
from invsim.planning.ordering.terms import Terms

_TARGETS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99)
_SAMPLE = 1000


def trade_off(
    demand: Floats, outlook: Outlook, terms: Terms, periods: int, units: Floats
) -> pd.DataFrame:
    """A row for each target, given to every item, and a last with no target for the plan itself.

    Many items are represented by a sample, whose stock is scaled up by its share of the demand.
    """
    if not periods:
        return pd.DataFrame(columns=["target", "availability", "fill_rate", "stock"])
    rows = items_by_volume(demand * units[:, None], _SAMPLE)
    volumes = np.nansum(demand[:, -periods:], axis=1) * units
    scale = volumes.sum() / volumes[rows].sum() if volumes[rows].sum() else 1.0
    own, past, found = terms.of(rows), outlook.of(rows), []
    goal = "fill_rate" if terms.goal == "fill_rate" else "service_level"
    for target in (*_TARGETS, None):
        tried = (
            own if target is None else replace(own, goal=goal, targets=np.full(len(rows), target))
        )
        tested = replay(demand[rows], past, tried, periods, units[rows])
        row = {m: tested.pooled(np.arange(len(rows)), m)[1] for m in ("availability", "fill_rate")}
        stock = tested.by_item["replay_stock"]
        row["stock"] = scale * np.nansum(stock)
        if own.prices is not None:
            row["stock_value"] = scale * np.nansum(stock * own.prices)
        found.append({"target": target, **row})
    return pd.DataFrame(found)
