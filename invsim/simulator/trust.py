"""Notes that say how far a result can be trusted, where rounding or a short run limits it."""

from math import ceil

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.estimate import Estimate
from invsim.probability.discrete import Discrete

EPSILON = 2.0**-52
FEWEST_EVENTS = 10  # batches that must hold an event, for the standard error of its share
_MOST_CORRELATION = 0.6  # between neighbouring batches: five times what chance gives
_MOST_ERRORS = 6.0
_FEWEST_DRAWS = 30  # of a rare value, for their count to be nearly normal
_NOTABLE_SHARE_OF_ERROR = 0.25  # an error of this many standard errors begins to cost coverage
_MOST_RELATIVE_ERROR = 0.1  # of demand's variance: what 100 rare demands of one size give

SPIRAL_NOTE = (
    "Sales drift down: the forecast sees only sales, and with no safety stock nothing lifts it "
    "after a fall. So there is no steady state until it can fall no further, the results depend on "
    "the run's length, and the standard errors do not hold. Give a safety_stock above 0."
)


def rounding_note(error: float, notable: float) -> tuple[str, ...]:
    """A warning if stock levels carry a rounding error above `notable`."""
    if error <= notable:
        return ()
    return (
        f"Rounding blurs stock by about {error:.1g} units, which shows beside demand's variation. "
        "Results that turn on differences so small are unreliable.",
    )


def short_run_note(needed: float) -> tuple[str, ...]:
    return (
        "The run is short for a system that settles this slowly, so its standard errors may "
        f"be too small. Give periods of {ceil(needed / 1000) * 1000:,} or more.",
    )


def rare_event_note(events: Floats, sizes: Ints, event: str) -> tuple[str, ...]:
    """A warning if too few batches have a period with the event, or too few one without it."""
    for counts, kind in ((events, "with"), (sizes - events, "without")):
        if np.count_nonzero(counts) < FEWEST_EVENTS:
            return (
                f"The run has {counts.sum():,.0f} of {sizes.sum():,.0f} periods {kind} {event}, "
                "too few for a standard error of anything that depends on them. If they can "
                "occur, give more periods.",
            )
    return ()


def rare_lead_time_note(
    lead_time: Discrete, orders: float, weight: float, inventory_var: float
) -> tuple[str, ...]:
    """A warning if few orders draw the longest or shortest lead times, and those matter.

    An order that is a period later or earlier than usual adds `weight` to the run's inventory
    variance: the square of its size, over the periods in the run.
    """
    expected = orders * lead_time.probabilities
    effects = weight * np.abs(lead_time.values - lead_time.median)
    for ends, side in ((slice(None, None, -1), "more"), (slice(None), "less")):
        counts, values = expected[ends], lead_time.values[ends]
        rare = (np.cumsum(counts) < _FEWEST_DRAWS) & (counts > 0)
        # The run misses all that they add if it draws none, and otherwise is out by about its sd.
        counts, added = counts[rare], effects[ends][rare]
        error = min(counts @ added, (counts @ added**2) ** 0.5)
        if error > _NOTABLE_SHARE_OF_ERROR * _error(inventory_var):
            return (
                f"Only about {counts.sum():.2g} of the run's orders can be expected to have a lead "
                f"time of {values[rare][-1]} or {side}. They weigh on the inventory, and are too "
                "few for its standard errors to hold. Give more periods.",
            )
    return ()


def unsettled_note(means: Floats, rounding: float, drifts: str) -> tuple[str, ...]:
    """A warning if the batches' means follow each other, as in a trend. `drifts` says of what."""
    gaps = means - means.mean()
    if gaps.std() <= rounding or gaps[1:] @ gaps[:-1] <= _MOST_CORRELATION * (gaps @ gaps):
        return ()
    return (
        f"{drifts} through the run, so the system may have no steady state or not have reached "
        "it, and the standard errors are too small. Give more periods, and compare.",
    )


def unrepresentative_note(sampled: float, variance: float) -> tuple[str, ...]:
    """A warning if the demands drawn miss their known variance, or owe it to a few rare ones."""
    error = _error(sampled)
    if abs(sampled - variance) > min(_MOST_ERRORS * error, variance / 2):
        return (
            f"The demands drawn have a variance of {sampled:.3g}, not {variance:.3g}, so the run "
            "does not represent the process and its standard errors are too small. Give more "
            "periods.",
        )
    if error > _MOST_RELATIVE_ERROR * sampled:
        return (
            "Demand's variance lies in rare demands, and the run has too few of them for its "
            "standard errors to hold. Give more periods.",
        )
    return ()


def draws_needed(law: Discrete) -> float:
    """The draws that it takes to see enough of the outlying values that hold half its variance."""
    squares = (law.values - law.mean) ** 2
    outermost = np.argsort(-squares)
    held = np.cumsum((law.probabilities * squares)[outermost])
    if not held[-1]:
        return 0.0
    count = np.searchsorted(held, held[-1] / 2) + 1
    return float(_FEWEST_DRAWS / law.probabilities[outermost[:count]].sum())


def _error(value: float) -> float:
    return value.se if isinstance(value, Estimate) else 0.0
