"""Parameters that several models take, each declared once."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from invsim.core import limits
from invsim.core.arma import Arma, largest_root
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters

Number = Annotated[float, Field(ge=-limits.LARGEST, le=limits.LARGEST)]
NonNegative = Annotated[float, Field(ge=0, le=limits.LARGEST)]
Positive = Annotated[float, Field(ge=limits.SMALLEST, le=limits.LARGEST)]
Probability = Annotated[float, Field(ge=0, le=1)]
Smoothing = Annotated[float, Field(ge=1e-5, le=1)]
Gain = Annotated[float, Field(gt=0, lt=2)]
Coefficients = Number | Annotated[Sequence[Number], Field(max_length=limits.ARMA_ORDER)]


def _sums_to_one(probabilities: Mapping[int, float]) -> Mapping[int, float]:
    total = sum(probabilities.values())
    if abs(total - 1) > 1e-6:
        raise ValueError(f"The probabilities must sum to 1, but these sum to {total:.7g}.")
    return {key: share for key, share in sorted(probabilities.items()) if share > 0}


def _counts_review_period(value: Any) -> Any:
    if any(periods in (0, "0") for periods in (value if isinstance(value, Mapping) else [value])):
        raise ValueError(
            "The lead time includes the review period, so the least is 1: an order placed at the "
            "end of one period serves the next. Add 1 to a textbook's lead time."
        )
    return value


_Periods = Annotated[int, Field(ge=1, le=limits.LEAD_TIME)]
_PeriodShares = Annotated[
    Mapping[_Periods, Probability],
    Field(json_schema_extra={"form": f"{{periods: probability}} to {limits.LEAD_TIME:,} periods"}),
    AfterValidator(_sums_to_one),
]
UnitShares = Annotated[
    Mapping[Annotated[int, Field(ge=0, le=int(limits.LARGEST))], Probability],
    Field(json_schema_extra={"form": "{units: probability}, with whole units of 0 or more"}),
    AfterValidator(_sums_to_one),
]
LeadTime = Annotated[
    _Periods,
    BeforeValidator(_counts_review_period),
    Field(description="Periods from an order to the demand it serves, review period included."),
]
RandomLeadTime = Annotated[
    _Periods | _PeriodShares,
    BeforeValidator(_counts_review_period),
    Field(
        description="Periods from an order to the demand it serves, review period included. "
        "Each order draws its own, so orders can cross."
    ),
]
ServiceLevel = Annotated[
    Annotated[float, Field(gt=0, lt=1)] | None, Field(description="The target for availability.")
]
OrderUpTo = Annotated[
    Number | None, Field(title="Order-up-to level", description="A constant order-up-to level, S.")
]
SafetyStock = Annotated[
    Number | None, Field(description="Units added to the forecast of lead-time demand.")
]
Alpha = Annotated[
    Smoothing, Field(description="The smoothing constant of the level, or of Croston's size.")
]
Beta = Annotated[
    Smoothing | None,
    Field(description="The smoothing constant of Croston's interval. By default, alpha."),
]
ABOUT_GAIN = "The share of the gap in inventory position that an order closes; 1 is order-up-to."
ABOUT_FIXED_COST = "Cost of placing an order, K."
HoldingCost = Annotated[
    NonNegative | None, Field(description="Cost of a unit in stock at the end of a period, h.")
]
ShortageCost = Annotated[
    NonNegative | None,
    Field(description="Cost of a unit lost, or of a unit backlogged for a period, p."),
]
Periods = Annotated[
    int, Field(ge=100, le=limits.PERIODS, description="Periods simulated, after the warm-up.")
]
TracePeriods = Annotated[
    int, Field(ge=1, le=limits.TRACE_PERIODS, description="Periods in a random run's trace.")
]
Seed = Annotated[
    int, Field(ge=0, lt=2**63, description="Cases with one seed share their random numbers.")
]


def as_tuple(coefficients: float | Sequence[float]) -> tuple[float, ...]:
    """Coefficients without their trailing zeros."""
    values = list(coefficients) if isinstance(coefficients, Sequence) else [coefficients]
    while values and values[-1] == 0:
        values.pop()
    return tuple(values)


class ArmaParameters(Parameters):
    """Demand's mean, spread and correlation."""

    mean: NonNegative | None = Field(
        default=None, title="Mean demand", description="Mean demand a period."
    )
    sd: Positive | None = Field(
        default=None,
        title="Standard deviation of demand",
        description="Demand's standard deviation.",
    )
    noise_sd: Positive | None = Field(
        default=None,
        title="Noise sd",
        description="The innovation's standard deviation, instead of sd.",
    )
    ar: Coefficients = Field(
        default=0.0, title="Autoregressive coefficient", description="AR coefficients, by lag."
    )
    ma: Coefficients = Field(
        default=0.0,
        title="Moving-average coefficient",
        description="MA coefficients, by lag; added.",
    )

    def check_arma(self) -> None:
        self.require("mean", why="give the mean demand a period")
        self.at_most_one("sd", "noise_sd")
        if self.noise_sd is None:
            self.require("sd", why="give demand's standard deviation, or noise_sd")
        self.check_stationary()

    def check_stationary(self) -> None:
        ar = as_tuple(self.ar)
        root = largest_root(ar)
        if root > limits.SLOWEST_DECAY:
            raise InputError(
                f"ar: {self.ar} has no steady state. Its largest root is {root:.8g}, and the limit "
                f"is {limits.SLOWEST_DECAY}. A single coefficient must lie between -1 and 1.",
                "ar",
            )
        if len(ar) > 1 and Arma(0.0, 1.0, ar, as_tuple(self.ma)).amplifies_beyond(
            limits.PERSISTENCE
        ):
            raise InputError(
                "ar: these coefficients are too near to having no steady state. They amplify a "
                f"shock's variance by more than the limit of {limits.PERSISTENCE:g}.",
                "ar",
            )

    def check_invertible(self) -> None:
        if largest_root(tuple(-c for c in as_tuple(self.ma))) > 1 + 1e-6:
            raise InputError(
                f"ma: {self.ma} is not invertible, so no forecast can recover the shocks from the "
                "demands. Use the invertible form: for a single coefficient, 1/ma.",
                "ma",
            )

    @staticmethod
    def check_gamma(shape: float, key: str) -> None:
        least, most = limits.GAMMA_SHAPES
        if not least <= shape <= most:
            raise InputError(
                f"{key}: this gives gamma demand a shape, (mean/sd)^2, of {shape:.3g}, and the "
                f"limits are {least:g} and {most:g}.",
                key,
            )

    def arma(self) -> Arma:
        assert self.mean is not None
        ar, ma, sd = as_tuple(self.ar), as_tuple(self.ma), self.sd
        if sd is None:
            assert self.noise_sd is not None
            sd = self.noise_sd / Arma(0.0, 1.0, ar, ma).noise_sd
        return Arma(self.mean, sd, ar, ma)


class ConstraintParameters(Parameters):
    """A limit on the size of orders."""

    constraint: Literal["none", "forbidden_returns", "moq", "capacity"] = Field(
        default="none", description="No negative orders, a minimum order quantity or a capacity."
    )
    moq: NonNegative | None = Field(
        default=None,
        title="Minimum order quantity",
        description="The least order that is placed, S - s.",
    )
    capacity: NonNegative | None = Field(default=None, description="The largest order.")

    def unused(self) -> Mapping[str, str]:
        names = (name for name in ("moq", "capacity") if name != self.constraint)
        return {name: f"with constraint: {name}" for name in names}

    def check_constraint(self, backlogged_mean: float | None) -> None:
        """Refuse a backlog or a surplus that grows for ever; pass None if neither can."""
        if self.constraint in ("moq", "capacity"):
            self.require(self.constraint, why=f"constraint: {self.constraint} needs it")
        if backlogged_mean is None or self.constraint == "none":
            return
        if self.capacity is not None and self.capacity <= backlogged_mean:
            raise InputError(
                f"capacity: {self.capacity:g} is not above the mean demand of {backlogged_mean:g}, "
                "so the backlog grows for ever and there is no steady state. Raise the capacity or "
                "lower the mean.",
                "capacity",
            )
        if self.capacity is None and backlogged_mean <= 0:
            raise InputError(
                "mean: 0 has no steady state when orders cannot be negative, because returns pile "
                "up. Give a mean above 0.",
                "mean",
            )

    def order_limits(self) -> tuple[float, float]:
        """The smallest order that is placed, and the largest."""
        least = {"forbidden_returns": 0.0, "moq": self.moq}.get(self.constraint)
        return (
            -float("inf") if least is None else least,
            float("inf") if self.capacity is None else self.capacity,
        )
