"""The stock that each level of service takes, found by backtesting other targets."""

from dataclasses import replace

import numpy as np
import pandas as pd

from invsim.core.arrays import Floats
from invsim.planning.ordering.backtest import run_backtest
from invsim.planning.ordering.lead_time_demand import LeadTimeDemand, items_by_volume
from invsim.planning.ordering.terms import Terms

_TARGETS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99)
_SAMPLE = 1000


def trade_off(
    demand: Floats, forecast: LeadTimeDemand, terms: Terms, periods: int, units: Floats
) -> pd.DataFrame:
    """Return a row for each target, given to every item, and a last for the plan itself.

    Many items are represented by a sample, whose stock is scaled up by its share of the demand.
    """
    rows = items_by_volume(demand * units[:, None], _SAMPLE)
    volumes = np.nansum(demand[:, -periods:], axis=1) * units
    scale = volumes.sum() / volumes[rows].sum() if volumes[rows].sum() else 1.0
    own, past, found = terms.of(rows), forecast.of(rows), []
    goal = "fill_rate" if terms.goal == "fill_rate" else "service_level"
    for target in (*_TARGETS, None):
        tried = (
            own if target is None else replace(own, goal=goal, targets=np.full(len(rows), target))
        )
        backtest = run_backtest(demand[rows], past, tried, periods, units[rows])
        row = {
            m: backtest.pooled(np.arange(len(rows)), m)[1] for m in ("availability", "fill_rate")
        }
        stock = backtest.by_item["replay_stock"]
        row["stock"] = scale * np.nansum(stock)
        if own.prices is not None:
            row["stock_value"] = scale * np.nansum(stock * own.prices)
        found.append({"target": target or "this plan", **row})
    return pd.DataFrame(found)
