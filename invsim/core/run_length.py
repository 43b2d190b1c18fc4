"""How long a random run is. With `periods` unset, it is as long as its system needs.

It starts at the length that the system is known to need. A run that then shows itself to be too
short says so with a Doubt, and is made again at the length that the doubt asks for.
"""

from collections.abc import Callable, Iterable
from math import ceil, floor, log10
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.fields import USUAL_PERIODS
from invsim.core.notes import Note
from invsim.core.text import apart

if TYPE_CHECKING:
    from invsim.core.parameters import Parameters

R = TypeVar("R")
_TAIL_PERIODS = 100  # With this many periods beyond a level, their count is nearly normal.


class Doubt(Note):
    """A note that a run is too short, with the `periods` that would do.

    A doubt that is not `decisive` is about a standard error or a last digit, and not about the
    numbers themselves. So it lengthens a run as far as is allowed, but never refuses one.
    """

    periods: float
    decisive: bool

    def __new__(cls, kind: str, text: str, periods: float = 0, decisive: bool = True) -> Self:
        doubt = super().__new__(cls, kind, text)
        doubt.periods, doubt.decisive = periods, decisive
        return doubt


class RunNeeds(NamedTuple):
    """What is known of a random run's length before it is made.

    Attributes:
        periods: The fewest over which its standard errors can be trusted.
        stages: How many it simulates.
        limit: The most stages times periods that it may be given unasked.
    """

    periods: float
    stages: int = 1
    limit: int = limits.UNASKED_STAGE_PERIODS


def rounded_up(periods: float) -> int:
    """A length of two significant digits, which is at least `periods`."""
    unit = 10 ** max(floor(log10(periods)) - 1, 0)
    return unit * ceil(periods / unit)


def longest_unasked(stages: int) -> int:
    return limits.UNASKED_STAGE_PERIODS // stages


def length_for(needed: float, stages: int = 1) -> int:
    """The length of a run that needs so many periods, if it may be made without being asked for."""
    if needed <= USUAL_PERIODS:
        return USUAL_PERIODS
    _refuse_if_too_long(needed, stages, "periods")
    return min(rounded_up(needed), longest_unasked(stages))


def _refuse_if_too_long(needed: float, stages: int, key: str) -> None:
    """Refuse a run that may not be made unasked, and name the `key` that causes its need."""
    periods, longest = rounded_up(needed), longest_unasked(stages)
    if needed <= longest:
        return
    remedy = f"Give periods: {periods} to make that run, or fewer to get a rough answer."
    length = f"{periods:,}"
    if periods > min(limits.PERIODS, limits.STAGE_PERIODS // stages):
        length = f"{periods:.2g}"
        remedy = "That is past the limit on periods too, so use an exact method, or a milder case."
    raise InputError(
        f"{key}: this case needs a run of {length} periods before its numbers can be trusted, "
        f"and with periods unset the limit is {longest:,}. {remedy}",
        key,
    )


def periods_for_target(case: "Parameters", name: str) -> float:
    """The periods that put enough of them on each side of a service target.

    A target is refused if it needs more than a run may take unasked, or if the `periods` given
    leave too few to find the level at all.
    """
    target, periods = getattr(case, name), getattr(case, "periods")  # noqa: B009
    tail = min(target, 1 - target)
    fewest = limits.SMALLEST_TAIL_PERIODS
    if "periods" not in case.model_fields_set:
        _refuse_if_too_long(_TAIL_PERIODS / tail, 1, name)
    elif tail * periods < fewest * (1 - 1e-6):
        beyond = apart(tail * periods, fewest, digits=2)
        raise InputError(
            f"{name}: {target} leaves {beyond} of the {periods:,} periods beyond the "
            f"level, and the limit is {fewest}. Give periods of {rounded_up(fewest / tail):,} or "
            "more, or use an exact method.",
            name,
        )
    return _TAIL_PERIODS / tail


def run_long_enough(
    case: "Parameters",
    solve: Callable[[int], R],
    notes_of: Callable[[R], Iterable[str]] = attrgetter("notes"),
) -> R:
    """The result of `solve(periods)`, at the length that was given or else at one that will do."""
    periods = case.planned_periods()
    if periods is None:
        return solve(getattr(case, "periods"))  # noqa: B009
    while True:
        result = solve(periods)
        if not (doubts := [note for note in notes_of(result) if isinstance(note, Doubt)]):
            return result
        stages = getattr(case.run_needs(), "stages", 1)
        wanted = [
            doubt.periods if doubt.decisive else min(doubt.periods, longest_unasked(stages))
            for doubt in doubts
        ]
        if max(wanted) <= periods:
            return result
        periods = length_for(max(wanted), stages)
