"""The supplier outside: whether it takes an order, and how much of it arrives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.probability.demand.gamma import GammaDemand
from invsim.simulator.rules.rule import BoundRule

DOWN = -1.0  # This stands in place of a share, in a period when the supplier takes no order.


@dataclass(frozen=True)
class Supply:
    """By default the supplier takes every order, and delivers it in full.

    Attributes:
        mean_share: The share of an open order that the position counts.
        yield_mean: The mean of the share that is drawn for each order. It is `mean_share`, unless a
            user's function applies that itself.
        function: A rule that gives each order's quantity and lead time before that yield.
    """

    mean_share: float = 1.0
    yield_mean: float = 1.0
    yield_cv: float = 0.0
    disruption_probability: float = 0.0
    recovery_probability: float = 1.0
    function: BoundRule | None = None

    @property
    def is_reliable(self) -> bool:
        return self is RELIABLE or self == RELIABLE

    @property
    def is_certain(self) -> bool:
        """Whether it is known to leave nothing to chance."""
        return not (self.yield_cv or self.disruption_probability or self.function)

    @property
    def delivers_as_ordered(self) -> bool:
        """Whether every order that is placed is known to arrive in full."""
        is_unknown = self.function is not None and self.function.rule.own
        return self.mean_share == 1 and not (self.yield_cv or is_unknown)

    @property
    def down_share(self) -> float:
        """The long-run share of periods in which the supplier is down."""
        fail = self.disruption_probability
        return fail / (fail + self.recovery_probability)

    @property
    def delivered_share(self) -> float:
        """What arrives in the long run, for each unit that is asked for in every period."""
        return self.mean_share * (1 - self.down_share)

    @property
    def memory(self) -> float:
        """The mean length of a disruption."""
        return 1 / self.recovery_probability if self.disruption_probability else 0.0

    @property
    def long_run_cv(self) -> float:
        """The limit of sd(what n equal orders bring) / sqrt(n), over what one brings on average."""
        down, change = self.down_share, self.disruption_probability + self.recovery_probability
        return float((self.yield_cv**2 + down * (2 / change - 1)) / (1 - down)) ** 0.5

    def periods_between_disruptions(self, review_period: int) -> float:
        """Roughly the periods for each disruption that stops an order, or 0 if there is none."""
        if not self.disruption_probability:
            return 0.0
        return max(1 / self.disruption_probability + self.memory, review_period / self.down_share)

    def start(self) -> Callable[[np.random.Generator, np.random.Generator, int], Floats]:
        """A function that draws the share of each coming period's order, or else DOWN.

        Its two generators are those of the yields and of the disruptions. Each gives one uniform a
        period whatever is ordered, so rival policies meet the same supplier, which starts up.
        """
        from invsim.probability.paths import mark_outages

        mean, fail = self.yield_mean, self.disruption_probability
        shares = GammaDemand(mean, mean * self.yield_cv).start() if self.yield_cv else None
        chances, is_down = (fail, 1 - self.recovery_probability), False

        def draw(yields: np.random.Generator, outages: np.random.Generator, count: int) -> Floats:
            nonlocal is_down
            values = shares(yields, count) if shares else np.full(count, mean)
            if fail:
                is_down = mark_outages(*chances, is_down, outages.random(count), values, DOWN)
            return values

        return draw


RELIABLE = Supply()


def check_faster(expedited_lead_time: int | None, lead_time: int) -> None:
    if expedited_lead_time is not None and expedited_lead_time >= lead_time:
        raise InputError(
            f"expedited_lead_time: {expedited_lead_time} must be below the regular lead_time, "
            f"{lead_time}.",
            "expedited_lead_time",
        )
