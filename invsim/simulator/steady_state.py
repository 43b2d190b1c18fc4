"""Tell from a run's batches whether a stage has a steady state, and whether it has reached it."""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.estimate import batch_correlation
from invsim.core.fields import USUAL_PERIODS
from invsim.core.notes import Absence
from invsim.core.run_length import Doubt
from invsim.simulator.measures import OF_STOCK, TOTALS, Measures
from invsim.simulator.system import System

# By chance, neighbouring batches have a correlation of about 0.12 either way. The higher bound here
# is passed when the system remembers for longer than a batch, and the lower one for half as long.
DRIFTING, _SLUGGISH = 0.6, 0.4


class Verdict(NamedTuple):
    """The notes on a run's steadiness, and the totals that have no long-run mean."""

    notes: tuple[str, ...]
    unsettled: tuple[str, ...] = ()


class _Series(NamedTuple):
    """A quantity in each batch. Changes up to `rounding` mean nothing, and without a steady value
    for it the totals in `unsettled` have none either."""

    name: str
    values: Floats
    rounding: float
    unsettled: tuple[str, ...]


def no_steady_state(cause: str, unsettled: tuple[str, ...] = TOTALS) -> Verdict:
    which = "its measures" if unsettled == TOTALS else "the measures of stock, service and cost"
    text = f"{cause} The system has no steady state, so {which} are empty."
    return Verdict((Absence(cause, text),), unsettled)


def _series(measures: Measures, rounding: float, cut_off: float = 0.0) -> list[_Series]:
    """Orders come first, since nothing settles unless they do."""
    found = []
    for name, words, unsettled in (("order", "orders", TOTALS), ("inventory", "stock", OF_STOCK)):
        means, variances = measures.batch_moments(name)
        usual = float(np.median(variances))
        blur, edge = max(1e-6, cut_off) * usual + rounding**2, rounding + cut_off * usual**0.5
        found.append(_Series(f"The mean of {words}", means, edge, unsettled))
        found.append(_Series(f"The variance of {words}", variances, blur, unsettled))
    sales = measures.by_batch("met") / measures.sizes
    return [*found, _Series("The mean of sales", sales, rounding + cut_off * sales.max(), OF_STOCK)]


def runaway(measures: Measures, rounding: float) -> Verdict | None:
    """The verdict on a quantity that grows in size with every batch of the run's second half.

    Chance never does that, not even in a random walk.
    """
    for name, values, blur, unsettled in _series(measures, rounding)[:-1]:
        if (np.diff(np.abs(values[len(values) // 2 :])) > blur).all():
            if name == "The mean of stock" and values[-1] < 0:
                name = "The backlog"
            return no_steady_state(f"{name} grows without bound.", unsettled)
    return None


def spiral(measures: Measures, system: System, rounding: float) -> Verdict | None:
    """The verdict on a forecast from sales that can fall but never rises.

    A position of at most L forecasts sells at most one forecast a period, by Little's law. Chance
    can then lower the forecast, and nothing raises it again, unless the orders oscillate.
    """
    if not (system.censored and system.forecast.rule.learns) or system.policy.rule.own:
        return None
    if not measures.by_batch("short").any() and measures.by_batch("met")[-1] > 0:
        return None  # No sale is lost, so the forecast sees the whole demand.
    cover = system.forecast.bias * (system.periods_covered + system.safety_factor)
    # An order that is rounded up to a pack is a safety stock of its own.
    if system.safety_stock > 0 or cover > system.periods_covered or system.limits.pack:
        return None
    sales = measures.by_batch("met") / measures.sizes
    # Batches end at different points of the review cycle, which moves their sales a little.
    blur = rounding + (system.review_period - 1) * sales.max() / measures.sizes.min()
    steps = np.diff(sales)
    if steps[steps > blur].sum() > -0.05 * steps[steps < 0].sum():
        return None
    return no_steady_state(
        "The forecast sees only sales, and nothing lifts it after a fall, so "
        "sales spiral down unless safety_stock is above 0."
    )


def drift(measures: Measures, rounding: float, longest: int, cut_off: float) -> Verdict | None:
    """The verdict on batches that follow each other, where a run may be `longest` periods long.

    Such a system needs over ten times this run, and perhaps a hundred times. `cut_off` is the share
    of a batch that may be the unfinished part of a cycle.
    """
    periods = int(measures.sizes.sum())
    listed = _series(measures, rounding, cut_off)
    series = [(batch_correlation(each.values, each.rounding), each) for each in listed]
    drifting = [each for found, each in series if found > DRIFTING]
    if drifting and 10 * periods >= longest:
        cause = f"{drifting[0].name} wanders through all {periods:,} periods, and never settles."
        return no_steady_state(cause, drifting[0].unsettled)
    found, slowest = max(series, key=lambda pair: pair[0])
    # An ordinary run passes the lower bound now and then, so that is kept for longer ones.
    if found <= (_SLUGGISH if periods > USUAL_PERIODS else DRIFTING):
        return None
    text = (
        f"{slowest.name} drifts through the run, so the system may not have reached a steady "
        "state, and the standard errors are too small. Give more periods, or leave periods unset."
    )
    needed = min(periods * (100 if drifting else 10), longest)
    return Verdict((Doubt("drift", text, needed, decisive=bool(drifting)),))
