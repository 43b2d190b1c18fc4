"""What a plan must achieve, and on what terms each item is ordered."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from invsim.core import fields, limits
from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters
from invsim.planning.reading.history import History
from invsim.probability.discrete import Discrete
from invsim.probability.outstanding import outstanding_chances, outstanding_counts

Target = Annotated[float, Field(gt=0, le=limits.PLAN_TARGET)] | None


class Request(Parameters):
    """The planner's settings. A lead time or a minimum order from a column is not among them."""

    lead_time: fields.RandomLeadTime = 1
    moq: fields.NonNegative | None = None
    service_level: Target = None
    fill_rate: Target = None
    holding_cost: fields.Positive | None = None
    shortage_cost: fields.Positive | None = None
    method: Literal["auto", "smoothing", "empirical", "croston", "sba", "ar1", "inar"] = "auto"
    season: Annotated[int, Field(ge=1, le=limits.SEASON)] | None = None

    def check(self) -> None:
        self.at_most_one("service_level", "fill_rate", "holding_cost")
        self.at_most_one("service_level", "fill_rate", "shortage_cost")
        if self.service_level is None and self.fill_rate is None:
            if self.holding_cost is None or self.shortage_cost is None:
                raise InputError(
                    "Give a target: a service level, a fill rate, or both a holding and a "
                    "shortage cost.",
                    "service_level",
                )
            if self.target > limits.PLAN_TARGET:
                raise InputError(
                    f"shortage_cost: these costs ask for an availability of {self.target:.6g}, "
                    f"and the limit is {limits.PLAN_TARGET}. No history can support more.",
                    "shortage_cost",
                )

    @property
    def measure(self) -> str:
        return "availability" if self.fill_rate is None else "fill_rate"

    @property
    def target(self) -> float:
        """The fill rate, or else the availability: for costs, the newsvendor's p / (h + p)."""
        holding, shortage = self.holding_cost or 0.0, self.shortage_cost or 0.0
        return self.fill_rate or self.service_level or shortage / (holding + shortage)


@dataclass(frozen=True)
class Terms:
    """`leads` is each item's lead time, or the mean one if it is `random`. An item with a `fault`
    gets no level."""

    leads: Ints
    random: Discrete | None
    moqs: Floats | None
    faults: Mapping[int, str]

    @cached_property
    def covered(self) -> tuple[Ints, Floats]:
        """Stock covers a number of periods plus k, with probability `weights[k]`.

        With crossover, the periods to cover are one more than the orders outstanding.
        """
        if self.random is None:
            return self.leads, np.ones(1)
        weights = outstanding_counts(outstanding_chances(self.random))
        first, last = np.flatnonzero(weights > 1e-7)[[0, -1]]
        kept = weights[first : last + 1]
        return np.full(len(self.leads), 1 + first), kept / kept.sum()


def terms_of(
    history: History,
    request: Request,
    lead_column: str | None,
    adds_review: bool,
    moq_column: str | None,
) -> Terms:
    count, faults = len(history.items), dict[int, str]()
    law = Discrete.of(request.lead_time)
    leads = np.full(count, np.floor(law.mean + 0.5))
    if lead_column is not None:
        given = history.columns[lead_column]
        leads = np.ceil(given - 1e-9) + adds_review
        wrong = (given < 0) | (leads < 1) | (leads > limits.LEAD_TIME)
        advice = f"With the review period, it must be from 1 to {limits.LEAD_TIME:,} periods."
        _refuse(
            history,
            lead_column,
            wrong,
            f"{advice} A column with zeros leaves the review period out.",
        )
        faults = dict.fromkeys(np.flatnonzero(np.isnan(leads)).tolist(), "Its lead time is blank.")
    moqs = None if request.moq is None else np.full(count, request.moq)
    if moq_column is not None:
        moqs = np.nan_to_num(history.columns[moq_column])  # a blank is no minimum
        _refuse(
            history, moq_column, (moqs < 0) | (moqs > limits.LARGEST), "Give 0 or more, up to 1e12."
        )
    random = law if law.last > law.first else None
    return Terms(np.nan_to_num(leads, nan=1).astype(np.int64), random, moqs, faults)


def _refuse(history: History, column: str, wrong: Bools, advice: str) -> None:
    for row in np.flatnonzero(wrong)[:1]:
        value = history.columns[column][row]
        raise InputError(
            f"Item {history.items[row]!r} has {value:g} in the column {column!r}. {advice}"
        )
