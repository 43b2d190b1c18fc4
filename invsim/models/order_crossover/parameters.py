"""The order-crossover model's parameters."""

from typing import Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.models.order_crossover.patterns import MOST_LISTED
from invsim.probability.arma_parameters import ArmaParameters
from invsim.probability.discrete import Discrete


class OrderCrossoverParameters(ArmaParameters):
    """The proportional order-up-to policy when each order draws its own lead time.

    Wang and Disney (2015). Demand is normal ARMA, its forecast is the conditional mean, and orders
    may be negative. Without safety_stock or service_level, those outputs are empty.
    """

    lead_time: fields.RandomLeadTime = 1
    gain: fields.Gain | Literal["optimal"] = Field(
        default=1.0, description=f"{fields.ABOUT_GAIN} optimal minimises inventory variance."
    )
    safety_stock: fields.SafetyStock = None
    service_level: fields.ServiceLevel = None

    @property
    def has_level(self) -> bool:
        return self.safety_stock is not None or self.service_level is not None

    @property
    def spread(self) -> int:
        """The longest lead time less the shortest: the orders that may or may not have arrived."""
        return len(Discrete.of(self.lead_time).probabilities) - 1

    @property
    def exact(self) -> bool:
        """Whether the distribution of inventory is exact."""
        return self.spread <= MOST_LISTED or (self.gain == 1 and self.arma().independent)

    def check(self) -> None:
        self.at_most_one("safety_stock", "service_level")
        self.check_arma()
        self.check_invertible()
        lowest, highest = limits.CROSSOVER_GAINS
        if self.gain != "optimal" and not lowest <= self.gain <= highest:
            raise InputError(
                f"gain: {self.gain} leaves the system all but unstable. The limits are "
                f"{lowest:f} and {highest:f}.",
                "gain",
            )
        if self.has_level:
            self._check_distribution()

    def _check_distribution(self) -> None:
        demand, level = self.arma(), self.service_level
        separation = self.spread * demand.mean / demand.noise_sd
        if separation > limits.MODE_SPAN_IN_SD:
            raise InputError(
                f"mean: the modes of inventory span {apart(separation, limits.MODE_SPAN_IN_SD)} "
                "noise sds, and the limit for safety_stock or service_level is "
                f"{limits.MODE_SPAN_IN_SD:g}. Give a larger sd, or leave those out to get the "
                "variances alone.",
                "mean",
            )
        tail = limits.SMALLEST_APPROXIMATE_TAIL
        if level is not None and not self.exact and not tail <= level <= 1 - tail:
            raise InputError(
                f"service_level: {level} is too far into the tail. Where lead times differ by more "
                f"than {MOST_LISTED} periods, the limits are {tail:f} and {1 - tail:f}.",
                "service_level",
            )
