"""The order under lost sales, as a policy of the simulator. Today's order is its last step."""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.ordering.levels import even_sample
from invsim.planning.ordering.projection import Aim, Paths, projected_order, usual_position
from invsim.simulator.linking import link
from invsim.simulator.rules import Now, Rule


class Ahead(NamedTuple):
    """One item's outlook, by origin. The rule writes the last three."""

    rate: Floats
    variance: Floats
    cycle_rate: Floats
    length: Ints
    target: Floats
    level: Floats
    availability: Floats
    fill_rate: Floats


def _demands(
    origin: int, ahead: Ahead, history: Floats, paths: Paths, aim: Aim
) -> tuple[Floats, Floats]:
    """The quantiles of a period's demand, before an order arrives and after."""
    rate, late, waits = ahead.rate[origin], ahead.cycle_rate[origin], aim.lead_time - 1
    early = max(rate + (rate - late) * aim.review_period / max(waits, 1), 0.0)
    dispersion, past = ahead.variance[origin] / max(rate, 1e-12), history[: ahead.length[origin]]
    return (
        even_sample(early, dispersion * early, past, paths.normals),
        even_sample(late, dispersion * late, past, paths.normals),
    )


def _place_order(
    origin: int,
    stock: float,
    arrivals: Floats,
    ahead: Ahead,
    history: Floats,
    paths: Paths,
    aim: Aim,
) -> float:
    early, late = _demands(origin, ahead, history, paths, aim)
    aim = Aim(
        aim.goal,
        ahead.target[origin],
        aim.lead_time,
        aim.review_period,
        aim.minimum_order,
        aim.pack,
    )
    order, availability, fill_rate = projected_order(stock, arrivals, early, late, paths.ranks, aim)
    ahead.availability[origin], ahead.fill_rate[origin] = availability, fill_rate
    return order


def _set_level(ahead: Ahead, history: Floats, paths: Paths, aim: Aim) -> float:
    early, late = _demands(0, ahead, history, paths, aim)
    usual = usual_position(ahead.rate[0], early, late, paths.ranks, aim)
    ahead.level[0], ahead.availability[0], ahead.fill_rate[0] = usual
    return usual.order


def _project(now: Now, ahead: Ahead, history: Floats, paths: Paths, aim: Aim) -> float:
    arrivals = np.zeros(len(now.outstanding))
    for k in range(len(arrivals)):
        arrivals[k] = now.outstanding[len(arrivals) - 1 - k]
    order = _place_order(now.period, now.inventory, arrivals, ahead, history, paths, aim)
    ahead.level[now.period] = now.position + order
    return order


PROJECTING = Rule("policy", "projecting", _project)
place_order, set_level = link(_place_order), link(_set_level)
