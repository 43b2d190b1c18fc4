"""Notes that say how far a result can be trusted, where rounding or a short run limits it."""

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.estimate import Estimate
from invsim.core.fields import USUAL_PERIODS
from invsim.core.notes import noted
from invsim.core.run_length import Doubt, rounded_up
from invsim.probability.discrete import Discrete

EPSILON = 2.0**-52
FEWEST_EVENTS = 10  # An event's share has a standard error only if this many batches hold it.
_AMPLE = 100  # A run that is made longer for a rare event aims to see it this often.
_MOST_ERRORS = 6.0
_FEWEST_DRAWS = 30  # The count of a rare value is nearly normal once it is drawn this often.
_NOTABLE_SHARE_OF_ERROR = 0.25  # An error of this many standard errors costs coverage.
_NEARLY_NORMAL_ERROR = 0.03  # An estimated variance with this relative error is hardly skewed.
_BACKLOG_TIMES = 25_000  # A run of so many gives the variance of a backlog about that error.
_MOST_RELATIVE_ERROR = 0.1  # Demand's variance has this if 100 rare demands hold it.


def rounding_note(error: float, notable: float) -> tuple[str, ...]:
    """A note if stock levels carry a rounding error above `notable`."""
    if error <= notable:
        return ()
    return noted(
        "rounding",
        f"Rounding blurs stock by about {error:.1g} units, which shows beside demand's variation. "
        "Results that turn on differences so small are unreliable.",
    )


def short_run_note(needed: float) -> tuple[str, ...]:
    text = (
        "The run is short for a system that settles this slowly, so its numbers may be far out, "
        f"and its standard errors too small. Give periods of {rounded_up(needed):,} or more."
    )
    return (Doubt("short run", text, needed),)


def rare_event_note(events: Floats, sizes: Ints, event: str) -> tuple[Doubt, ...]:
    """A note if too few batches have a period with the event, or too few one without it.

    What was never seen may be impossible, so that asks for no longer run.
    """
    for counts, kind in ((events, "with"), (sizes - events, "without")):
        if (seen := np.count_nonzero(counts)) < FEWEST_EVENTS:
            text = (
                f"The run has {counts.sum():,.0f} of {sizes.sum():,.0f} periods {kind} {event}, "
                "too few for a standard error of anything that depends on them. If they can "
                "occur, give more periods."
            )
            needed = sizes.sum() * _AMPLE / seen if seen else 0.0
            return (Doubt(f"few periods {kind} {event}", text, needed, decisive=False),)
    return ()


def rare_lead_time_note(
    lead_time: Discrete, periods: int, orders: float, square: float, inventory_var: float | None
) -> tuple[str, ...]:
    """A note if few orders draw the longest or shortest lead times, and those matter.

    An order that is a period later or earlier than usual adds to the run's inventory variance
    the `square` of its size, over the periods in the run.
    """
    expected = orders * lead_time.probabilities
    effects = square / periods * np.abs(lead_time.values - lead_time.median)
    for ends, side in ((slice(None, None, -1), "more"), (slice(None), "less")):
        counts, values = expected[ends], lead_time.values[ends]
        rare = (np.cumsum(counts) < _FEWEST_DRAWS) & (counts > 0)
        # The run misses all that they add if it draws none, and otherwise is out by about its sd.
        counts, added = counts[rare], effects[ends][rare]
        error = min(counts @ added, (counts @ added**2) ** 0.5)
        if error > _NOTABLE_SHARE_OF_ERROR * _error(inventory_var):
            text = (
                f"Only about {counts.sum():.2g} of the run's orders can be expected to have a lead "
                f"time of {values[rare][-1]} or {side}. They weigh on the inventory, and are too "
                "few for its standard errors to hold. Give more periods."
            )
            return (Doubt("rare lead time", text, periods * 2 * _AMPLE / counts.sum()),)
    return ()


def unrepresentative_note(sampled: float, variance: float, periods: int) -> tuple[str, ...]:
    """A note if the demands drawn miss their known variance, or owe it to a few rare ones."""
    error = _error(sampled)
    if abs(sampled - variance) > min(_MOST_ERRORS * error, variance / 2):
        text = (
            f"The demands drawn have a variance of {sampled:.3g}, not {variance:.3g}, so the run "
            "does not represent the process and its standard errors are too small."
        )
    elif error > _MOST_RELATIVE_ERROR * sampled:
        text = (
            "Demand's variance lies in rare demands, and the run has too few of them for its "
            "standard errors to hold."
        )
    else:
        return ()
    return (Doubt("rare demands", f"{text} Give more periods.", 10 * periods),)


def excursion_note(
    inventory_var: float | None, periods: int, backlog_time: float, longest: int
) -> tuple[str, ...]:
    """A note if even a long run's inventory variance rests on a few excursions, as near capacity.

    Its estimate is then skewed, and a 95% interval holds the truth only about 85% of the time. A
    run that missed the long excursions also underrates its error, so what is known beforehand from
    the `backlog_time` comes first. No run is asked for that is over `longest`, or hardly longer.
    """
    share = _error(inventory_var) / inventory_var if inventory_var else 0.0
    known = min(_BACKLOG_TIMES * backlog_time, longest)
    needed = max(known, min(periods * (share / _NEARLY_NORMAL_ERROR) ** 2, longest))
    is_short = needed >= 3 * periods or periods < known < longest
    if periods < USUAL_PERIODS or not is_short:
        return ()
    text = (
        "The variance of stock rests on a few long excursions, so its standard error may be too "
        f"small. Give periods of {rounded_up(needed):,} or more."
    )
    return (Doubt("few excursions", text, needed, decisive=False),)


def draws_needed(law: Discrete) -> float:
    """The draws that it takes to see enough of the outlying values that hold half its variance."""
    squares = (law.values - law.mean) ** 2
    outermost = np.argsort(-squares)
    held = np.cumsum((law.probabilities * squares)[outermost])
    if not held[-1]:
        return 0.0
    count = np.searchsorted(held, held[-1] / 2) + 1
    return float(_FEWEST_DRAWS / law.probabilities[outermost[:count]].sum())


def _error(value: float | None) -> float:
    return value.se if isinstance(value, Estimate) else 0.0
