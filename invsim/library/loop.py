"""The compiled inventory loop, on demands and levels of the caller's own."""

from math import inf
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.probability.discrete import Discrete
from invsim.simulator.rules import forecasts, policies
from invsim.simulator.runs import replay
from invsim.simulator.system import OrderLimits, System


def inventory_loop(
    demand: ArrayLike,
    order_up_to: ArrayLike,
    *,
    lead_time: ArrayLike = 1,
    gain: float = 1.0,
    forecast: ArrayLike | None = None,
    moq: float | None = None,
    capacity: float | None = None,
    lost_sales: bool = False,
    initial_inventory: float | None = None,
) -> pd.DataFrame:
    """Run demands through an inventory: in each period receive, meet demand, observe and order.

    Args:
        demand: Each period's demand.
        order_up_to: The level for the order at the end of each period, or one for all.
        lead_time: That order's lead time, review period included, or one for all.
        gain: The share of the gap in inventory position that an order closes.
        forecast: The demand expected in the period that the order serves. A gain other than 1
            needs it: the order is gain * (level - position) + (1 - gain) * forecast.
        moq: The least order that is placed; 0 forbids returns. By default orders may be negative.
        capacity: The largest order.
        lost_sales: Whether unmet demand is lost, not backlogged. Stock is then never negative: a
            return to the supplier takes only the stock that exists, and the rest stays owed.
        initial_inventory: Opening stock, by default the first level. Nothing is on order.

    Returns:
        A row a period, with the columns of the simulation model's trace. No warm-up is dropped.
        Its `attrs["notes"]` holds any notes.
    """
    demands = _series("demand", demand, np.size(demand))
    levels = _series("order_up_to", order_up_to, len(demands))
    lead_times = _series("lead_time", lead_time, len(demands))
    if (lead_times % 1).any() or lead_times.min() < 1 or lead_times.max() > limits.LEAD_TIME:
        message = (
            f"lead_time must be whole, from 1 to {limits.LEAD_TIME:,}: it counts the review period."
        )
        raise InputError(message, "lead_time")
    if not 0 < gain < 2 or (gain != 1 and forecast is None):
        raise InputError(
            "gain must lie between 0 and 2, and needs a forecast unless it is 1.", "gain"
        )
    for name, limit in (("moq", moq), ("capacity", capacity)):
        if limit is not None and not limit >= 0:
            raise InputError(f"{name}: {limit} is not allowed. Give 0 or more.", name)
    opening = levels[0] if initial_inventory is None else initial_inventory
    expected = _series("forecast", 0 if forecast is None else forecast, len(demands))
    whole = lead_times.astype(np.int64)
    system = System(
        forecasts.given(levels, expected),
        Discrete.of(dict(zip(*np.unique(whole, return_counts=True), strict=True))),
        policy=policies.order_up_to.given(gain=float(gain)),
        limits=OrderLimits(-inf if moq is None else moq, inf if capacity is None else capacity),
        lost_sales=lost_sales,
        initial_inventory=float(_series("initial_inventory", opening, 1)[0]),
    )
    block = replay(system, demands, whole, np.abs(demands).max())
    trace = pd.DataFrame({"period": np.arange(1, len(demands) + 1), **block, "lead_time": whole})
    trace.attrs["notes"] = []
    if lost_sales and initial_inventory is not None and (system.initial_inventory or 0) < 0:
        note = "initial_inventory is taken as 0, since there is no backlog when sales are lost."
        trace.attrs["notes"].append(note)
    return trace


def _series(name: str, values: ArrayLike, count: int) -> Any:
    try:
        series = np.broadcast_to(np.asarray(values, dtype=float), count).copy()
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, or one for each period.", name) from None
    if not count or not np.isfinite(series).all():
        raise InputError(f"{name} must hold finite numbers, and at least one.", name)
    return series
