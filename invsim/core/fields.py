"""Parameters that several models take, each declared once."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from invsim.core import limits

Number = Annotated[float, Field(ge=-limits.LARGEST, le=limits.LARGEST)]
NonNegative = Annotated[float, Field(ge=0, le=limits.LARGEST)]
Positive = Annotated[float, Field(ge=limits.SMALLEST, le=limits.LARGEST)]
Probability = Annotated[float, Field(ge=0, le=1)]
Smoothing = Annotated[float, Field(ge=limits.SMALLEST_SMOOTHING, le=1)]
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
    Field(
        json_schema_extra={
            "form": "{periods: probability}",
            "form_limit": f" to {limits.LEAD_TIME:,} periods",
        }
    ),
    AfterValidator(_sums_to_one),
]
UnitShares = Annotated[
    Mapping[Annotated[int, Field(ge=0, le=int(limits.LARGEST))], Probability],
    Field(json_schema_extra={"form": "{units: probability}, with whole units of 0 or more"}),
    AfterValidator(_sums_to_one),
]
Pmf = Annotated[
    UnitShares | None, Field(description="Each demand's probability, instead of demand and mean.")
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
ExpeditedLeadTime = Annotated[
    Annotated[_Periods, BeforeValidator(_counts_review_period)] | None,
    Field(description="The lead time of a second, faster supplier. No constraint applies to it."),
]
ExpeditedCost = Annotated[
    NonNegative | None, Field(title="Premium", description="That supplier's premium a unit.")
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
USUAL_PERIODS = 1_000_000
Periods = Annotated[
    int,
    Field(
        ge=100,
        le=limits.PERIODS,
        description="Periods simulated, after the warm-up. Unset, it grows as the system needs.",
    ),
]
TracePeriods = Annotated[
    int, Field(ge=1, le=limits.TRACE_PERIODS, description="Periods in a random run's trace.")
]
Seed = Annotated[
    int, Field(ge=0, lt=2**63, description="Cases with one seed share their random numbers.")
]
