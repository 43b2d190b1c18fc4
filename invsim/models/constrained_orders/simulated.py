"""The constrained system on the inventory loop."""

from operator import itemgetter
from typing import Any

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.estimate import Estimate
from invsim.core.notes import Note, as_pair
from invsim.core.run_length import run_long_enough
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters
from invsim.probability.estimates import batch_sizes
from invsim.simulator.diagnostics import rare_event_note
from invsim.simulator.measures import Measures
from invsim.simulator.network import Chain
from invsim.simulator.runs import Block, measure

_FULLEST_BIN = 0.01  # the share of periods in the bin that holds a quantile
_MOST_PASSES = 4


def _run(case: ConstrainedOrdersParameters, level: float, observe: Any = None) -> Measures:
    chain = Chain.of_one(case.simulated(level), case.process)
    return measure(chain, case.periods, case.seed, observe).only_stage


def simulated_outputs(case: ConstrainedOrdersParameters) -> dict[str, Any]:
    """Every output, from a run that is long enough."""

    def outputs(periods: int) -> dict[str, Any]:
        return _outputs(case.model_copy(update={"periods": periods}))

    return run_long_enough(case, outputs, notes_of=itemgetter("notes"))


def simulated_availability(case: ConstrainedOrdersParameters, level: float) -> dict[str, Any]:
    """The outputs that give the true availability at an approximation's level."""
    measures = run_long_enough(case, lambda n: _run(case.model_copy(update={"periods": n}), level))
    return {
        "availability": measures.settled.availability,
        "periods": int(measures.sizes.sum()),
        "notes": measures.notes + _service_notes(measures),
    }


def _service_notes(measures: Measures) -> tuple[str, ...]:
    """Rare stock-outs hardly move availability, so these notes ask for no longer run."""
    return tuple(Note(*as_pair(note)) for note in measures.service_notes)


def _outputs(case: ConstrainedOrdersParameters) -> dict[str, Any]:
    """A run's outputs. The level only shifts inventory, so one not yet known is taken as 0."""
    extremes = [np.inf, -np.inf]

    def observe(batch: int, block: Block) -> None:
        stock = block["inventory"]
        extremes[:] = min(extremes[0], -stock.max()), max(extremes[1], -stock.min())

    measures = _run(case, case.order_up_to or 0.0, observe)
    outputs, bound = measures.settled.variances(), measures.by_batch("constrained")
    if measures.unsettled:
        return outputs
    outputs["constrained_share"] = Estimate(bound.sum() / case.periods, bound / measures.sizes)
    outputs["notes"] += measures.constraint_notes
    if case.service_level is not None:
        level, availability = _level(case, case.service_level, *extremes)
        counts = measures.sizes - np.round(availability.batches * measures.sizes)
        rare = rare_event_note(counts, measures.sizes, "a stock-out")
        outputs["notes"] += case.process.notes + rare
        mean = level + (measures.mean("inventory") or 0.0)
        outputs.update(order_up_to=level, availability=availability, inventory_mean=mean)
    elif case.order_up_to is not None:
        outputs["notes"] += _service_notes(measures)
        outputs.update(
            order_up_to=case.order_up_to,
            availability=measures.availability,
            inventory_mean=measures.mean("inventory"),
        )
    return outputs


def _count_below(case: ConstrainedOrdersParameters, edges: Floats) -> Floats:
    """For each batch, the number of periods whose shortfall is at most each edge."""
    below = np.zeros((len(batch_sizes(case.periods)), len(edges)))

    def observe(batch: int, block: Block) -> None:
        below[batch] += np.searchsorted(np.sort(-block["inventory"]), edges, side="right")

    _run(case, 0.0, observe)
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
