"""The constrained system on the inventory loop."""

from typing import Any

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.estimate import Estimate
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters
from invsim.probability.estimates import batch_sizes
from invsim.simulator.runs import Block, Measures, simulate
from invsim.simulator.trust import rare_event_note

_FULLEST_BIN = 0.01  # the share of periods in the bin that holds a quantile
_MOST_PASSES = 4


def run(case: ConstrainedOrdersParameters, level: float, observe: Any = None) -> Measures:
    return simulate(case.simulated(level), case.process, case.periods, case.seed, observe)


def simulated_outputs(case: ConstrainedOrdersParameters) -> dict[str, Any]:
    """The level only shifts the inventory, so one that is not yet known is taken as 0."""
    extremes = [np.inf, -np.inf]

    def observe(batch: int, block: Block) -> None:
        stock = block["inventory"]
        extremes[:] = min(extremes[0], -stock.max()), max(extremes[1], -stock.min())

    measures = run(case, case.order_up_to or 0.0, observe)
    outputs, bound = measures.variances(), measures.by_batch("constrained")
    outputs["constrained_share"] = Estimate(bound.sum() / case.periods, bound / measures.sizes)
    outputs["notes"] += measures.constraint_notes
    if case.service_level is not None:
        level, availability = _level(case, case.service_level, *extremes)
        counts = measures.sizes - np.round(availability.batches * measures.sizes)
        rare = rare_event_note(counts, measures.sizes, "a stock-out")
        outputs["notes"] += case.process.notes + rare
        mean = measures.mean("inventory") + level
        outputs.update(order_up_to=level, availability=availability, inventory_mean=mean)
    elif case.order_up_to is not None:
        outputs["notes"] += measures.service_notes
        outputs.update(
            order_up_to=case.order_up_to,
            availability=measures.availability,
            inventory_mean=measures.mean("inventory"),
        )
    return outputs


def _count_below(case: ConstrainedOrdersParameters, edges: Floats) -> Floats:
    """By batch, the periods whose shortfall is at most each edge."""
    below = np.zeros((len(batch_sizes(case.periods)), len(edges)))

    def observe(batch: int, block: Block) -> None:
        below[batch] += np.searchsorted(np.sort(-block["inventory"]), edges, side="right")

    run(case, 0.0, observe)
    return below


def _level(
    case: ConstrainedOrdersParameters, target: float, low: float, high: float
) -> tuple[Estimate, Estimate]:
    """The shortfall's quantile, from a second run on the same demands that counts it into bins.

    Its standard error is that of the availability there, over the density (Woodruff's method). Fine
    bins at the low end follow a gamma density's pole. A bin too full to interpolate in is split.
    """
    shares = np.union1d(np.linspace(0, 1, 4097), np.geomspace(1e-12, 0.05, 1024))
    edges, sizes = np.unique(low + (high - low) * shares), batch_sizes(case.periods)
    for passes in range(1, _MOST_PASSES + 1):
        below = _count_below(case, edges)
        cdf: Floats = below.sum(axis=0) / case.periods
        k = int(np.clip(np.searchsorted(cdf, target), 1, len(edges) - 1))
        if cdf[k] - cdf[k - 1] <= max(_FULLEST_BIN, 10 / case.periods) or passes == _MOST_PASSES:
            break
        edges = np.union1d(edges, np.linspace(edges[k - 1], edges[k], 4097))
    level = float(np.interp(target, cdf, edges))
    by_batch = np.array([np.interp(level, edges, counts) for counts in below]) / sizes
    availability = Estimate(float(np.interp(level, edges, cdf)), by_batch)
    reach = max(2 * availability.se, 1 / case.periods)
    ends = np.clip([target - reach, target + reach], 0, 1)
    slope = np.diff(np.interp(ends, cdf, edges))[0] / np.diff(ends)[0]
    return Estimate(level, level - slope * (by_batch - availability)), availability
