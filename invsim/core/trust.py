"""Notes that say how far a result can be trusted, where rounding or a short run limits it."""

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.estimates import Estimate

EPSILON = 2.0**-52
FEWEST_EVENTS = 10  # batches that must hold an event, for the standard error of its share
_MOST_CORRELATION = 0.6  # between neighbouring batches: five times what chance gives
_MOST_ERRORS = 6.0


def rounding_note(error: float, notable: float) -> tuple[str, ...]:
    """A warning if stock levels carry a rounding error above `notable`."""
    if error <= notable:
        return ()
    return (
        f"Rounding blurs stock by about {error:.1g} units, which shows beside demand's variation. "
        "Results that turn on differences so small are unreliable.",
    )


def rare_event_note(available: Floats, sizes: Ints) -> tuple[str, ...]:
    """A warning if too few batches have a stock-out, or too few a period without one."""
    for counts, kind in ((sizes - available, "with"), (available, "without")):
        if np.count_nonzero(counts) < FEWEST_EVENTS:
            return (
                f"The run has {counts.sum():,.0f} of {sizes.sum():,.0f} periods {kind} a "
                "stock-out, too few for a standard error of anything that depends on them. If "
                "they can occur, give more periods.",
            )
    return ()


def unsettled_note(means: Floats, rounding: float) -> tuple[str, ...]:
    """A warning if the batches' mean inventories follow each other, as in a trend."""
    gaps = means - means.mean()
    if gaps.std() <= rounding or gaps[1:] @ gaps[:-1] <= _MOST_CORRELATION * (gaps @ gaps):
        return ()
    return (
        "Inventory drifts through the run, so it may have no steady state or not have reached it, "
        "and the standard errors are too small. Give more periods, and compare.",
    )


def unrepresentative_note(sampled: float, variance: float) -> tuple[str, ...]:
    """A warning if the demands drawn miss their known variance, as when it lies in rare ones."""
    error = sampled.se if isinstance(sampled, Estimate) else 0.0
    if abs(sampled - variance) <= min(_MOST_ERRORS * error, variance / 2):
        return ()
    return (
        f"The demands drawn have a variance of {sampled:.3g}, not {variance:.3g}, so the run does "
        "not represent the process and its standard errors are too small. Give more periods.",
    )
