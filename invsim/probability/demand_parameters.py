"""The parameters that choose a demand process to simulate, or a list of demands to replay."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.probability import discrete
from invsim.probability.arma_parameters import ArmaParameters, as_tuple
from invsim.probability.demand import (
    Demand,
    discrete_demand,
    gamma_demand,
    normal_demand,
    tabled_demand,
)
from invsim.probability.discrete import Counts, Discrete
from invsim.probability.inar import Inar, check_chain

Family = Literal["normal", "gamma", "poisson", "geometric", "negative_binomial", "inar"]
Recorded = Annotated[Sequence[fields.Number], Field(min_length=1, max_length=limits.TRACE_PERIODS)]


class DemandParameters(ArmaParameters):
    """Demand's law, or the demands themselves."""

    demand: Family | Recorded = Field(
        default="normal",
        description="The process, or a list to replay. The geometric starts at 0.",
    )
    pmf: fields.Pmf = None

    @property
    def family(self) -> str:
        if self.pmf is not None:
            return "pmf"
        return self.demand if isinstance(self.demand, str) else "replay"

    @property
    def whole_units(self) -> bool:
        if isinstance(self.demand, str):
            return self.family not in ("normal", "gamma")
        return all(float(demand).is_integer() for demand in self.demand)

    def unused_by_demand(self) -> dict[str, str]:
        unused, family = {}, self.family
        if family not in ("normal", "gamma", "negative_binomial"):
            unused["sd"] = "to normal, gamma and negative_binomial demand"
        if family != "normal":
            unused["noise_sd"] = "to normal demand"
        if family != "normal" and as_tuple(self.ma):
            unused["ma"] = "to normal demand"
        if family not in ("normal", "inar") and as_tuple(self.ar):
            unused["ar"] = "to normal and inar demand"
        if family == "pmf":
            unused |= {"demand": "without pmf", "mean": "without pmf"}
        return unused

    @property
    def mean_demand(self) -> float | None:
        """None only for a replay that is given no mean."""
        return self.mean if self.pmf is None else Discrete.of(self.pmf).mean

    def whole_law(self) -> Discrete:
        """Of independent demand in whole units."""
        if self.pmf is not None:
            return Discrete.of(self.pmf)
        assert self.mean is not None
        counts = self._counts() or discrete.poisson(self.mean)  # INAR without ar is Poisson.
        return counts.tabulate()

    def check_demand(self, median_horizon: int = 0) -> None:
        family = self.family
        if family == "replay":
            self.check_stationary()
            return
        if self.pmf is not None:
            _check_pmf(self.pmf)
            return
        self.require("mean", why="give the mean demand a period")
        assert self.mean is not None
        if family in ("normal", "gamma", "negative_binomial"):
            self.check_arma()
        if family != "normal" and self.mean < limits.SMALLEST:
            raise InputError(f"mean: {family} demand needs a mean above 0.", "mean")
        if family == "gamma":
            self.check_gamma((self.mean / self.arma().sd) ** 2, "sd")
        if family == "negative_binomial" and self.arma().sd ** 2 <= self.mean * (1 + 1e-9):
            raise InputError(
                f"sd: {self.sd:g} is too small. A negative binomial's variance exceeds its mean, "
                f"so give an sd above {self.mean**0.5:.6g}, or use demand: poisson.",
                "sd",
            )
        if family == "inar":
            ar = as_tuple(self.ar)
            if len(ar) > 1 or not 0 <= sum(ar) <= limits.SLOWEST_DECAY:
                message = f"ar: {self.ar} is not allowed. inar takes one number from 0 to below 1."
                raise InputError(message, "ar")
            check_chain(self.mean, "mean", median_horizon)
        elif (counts := self._counts()) is not None:
            counts.check_size("mean")

    def _counts(self) -> Counts | None:
        assert self.mean is not None
        if self.family == "negative_binomial":
            return discrete.negative_binomial(self.mean, self.arma().sd ** 2)
        law = {"poisson": discrete.poisson, "geometric": discrete.geometric}.get(self.family)
        return law(self.mean) if law else None

    @property
    def process(self) -> Demand:
        """The random demand."""
        if self.pmf is not None:
            return tabled_demand(Discrete.of(self.pmf))
        if self.family == "inar":
            assert self.mean is not None
            return Inar(self.mean, sum(as_tuple(self.ar))).demand()
        if (counts := self._counts()) is not None:
            return discrete_demand(counts)
        moments = self.arma()
        if self.family == "gamma":
            return gamma_demand((moments.mean / moments.sd) ** 2, moments.sd**2 / moments.mean)
        return normal_demand(moments)


def _check_pmf(pmf: Mapping[int, float]) -> None:
    if max(pmf) == 0:
        raise InputError("pmf: demand is always 0. Give some chance of a demand.", "pmf")
    if max(pmf) >= limits.DEMAND_VALUES:
        raise InputError(
            f"pmf: demand reaches {max(pmf):,}, and the limit is {limits.DEMAND_VALUES:,}. Count "
            "in larger units.",
            "pmf",
        )
