"""The order under lost sales, as a policy of the simulator."""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.ordering import levels, projection
from invsim.planning.ordering.projection import OrderTarget, SamplePaths
from invsim.simulator.rules.rule import Now, Rule


class ItemForecast(NamedTuple):
    """One item's forecast and target at each origin, with room for the promises made there.

    Attributes:
        early: A period's mean and variance until an order placed at the origin arrives.
        late: A period's mean and variance while that order serves demand.
        length: The periods of history that make the empirical share, which follows each variance.
    """

    early: Floats
    late: Floats
    length: Ints
    target: Floats
    level: Floats
    availability: Floats
    fill_rate: Floats


def _project(
    now: Now,
    forecast: ItemForecast,
    history: Floats,
    paths: SamplePaths,
    target: OrderTarget,
    knows_arrivals: bool,
) -> float:
    """Return this period's order, and write its level and its promise into `forecast`.

    A compiled function that is reached through its module is called as it is. One that is imported
    by name would be compiled anew into the loop, which takes several seconds.
    """
    t, arrivals = now.period, np.empty(len(now.outstanding))
    for k in range(len(arrivals)):
        arrivals[k] = now.outstanding[len(arrivals) - 1 - k]
    if not knows_arrivals:
        on_order = now.position - now.inventory
        arrivals = projection.spread_evenly(on_order, target.lead_time, target.review_period)
    past = history[: forecast.length[t]]
    early = levels.stratified_sample(forecast.early[t], past, paths.normals)
    late = levels.stratified_sample(forecast.late[t], past, paths.normals)
    current = OrderTarget(forecast.target[t], *target[1:])
    order, forecast.availability[t], forecast.fill_rate[t] = projection.projected_order(
        now.inventory, arrivals, early, late, paths.ranks, current
    )
    forecast.level[t] = now.position + order
    return order


PROJECTING = Rule("policy", "projecting", _project, reads_outstanding=True)
