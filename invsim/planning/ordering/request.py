"""The planner's settings as a user gives them, each a number or a column, made into terms."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from invsim.core import fields, limits
from invsim.core.arrays import Bools, Floats
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters
from invsim.core.text import apart
from invsim.planning.ordering.terms import Terms
from invsim.planning.reading.headings import plain
from invsim.planning.reading.history import History
from invsim.planning.reading.questions import Questions, option
from invsim.planning.shipments.lead_times import DAYS
from invsim.probability.discrete import Discrete

Target = Annotated[float, Field(gt=0, le=limits.PLAN_TARGET)] | None
_UNITS = {"day": "day", "week": "week", "wk": "week", "month": "month", "mth": "month"}
_UNITS |= {"period": "period"}
# A heading with any other word may name a unit in another language, or qualify one as "working".
_PLAIN_WORDS = {"lead", "time", "leadtime", "lt", "l", "supplier", "vendor", "delivery", "review"}
_PLAIN_WORDS |= {"r", "interval", "in", "calendar", "average", "avg", "mean", "order"}


class Request(Parameters):
    """The planner's settings. `columns` has the heading of each that differs by item."""

    lead_time: fields.RandomLeadTime = 1
    lead_time_unit: Literal["day", "working-day", "week", "month", "period"] | None = None
    adds_review: bool = False
    review_period: Annotated[int, Field(ge=1, le=limits.LEAD_TIME)] = 1
    lost_sales: bool = False
    moq: fields.NonNegative | None = None
    pack: fields.Positive | None = None
    price: fields.NonNegative | None = None
    service_level: Target = None
    fill_rate: Target = None
    holding_cost: fields.Positive | None = None
    shortage_cost: fields.Positive | None = None
    method: Literal["auto", "smoothing", "empirical", "croston", "sba", "ar1", "inar"] = "auto"
    season: Annotated[int, Field(ge=1, le=limits.SEASON)] | None = None
    columns: Mapping[str, str] = Field(default={})
    on_order: Sequence[str] = ()

    def has(self, name: str) -> bool:
        return name in self.columns or getattr(self, name, None) is not None

    @property
    def goal(self) -> str:
        return next(filter(self.has, ("service_level", "fill_rate")), "costs")

    @property
    def stock(self) -> list[str]:
        """The headings of the stock on hand and then of what is on order, if there are any."""
        return [self.columns["on_hand"], *self.on_order] if "on_hand" in self.columns else []

    def check(self) -> None:
        given = [*filter(self.has, ("service_level", "fill_rate", "holding_cost", "shortage_cost"))]
        if self.goal != "costs" and len(given) > 1:
            raise InputError(f"Give {given[0]} or {given[1]}, not both.", given[1])
        if self.goal == "costs" and len(given) < 2:
            raise InputError(
                "Give a target: a service level, a fill rate, or both a holding and a "
                "shortage cost.",
                "service_level",
            )
        if self.holding_cost and self.shortage_cost:
            target = self.shortage_cost / (self.holding_cost + self.shortage_cost)
            if target > limits.PLAN_TARGET:
                raise InputError(
                    f"shortage_cost: these costs ask for an availability of "
                    f"{apart(target, limits.PLAN_TARGET)}, and the limit is {limits.PLAN_TARGET}. "
                    "No history can support more.",
                    "shortage_cost",
                )
        if self.on_order and "on_hand" not in self.columns:
            raise InputError("on_order: an order also needs the stock. Give on_hand.", "on_order")


def _unit_of(heading: str) -> str | None:
    """Return the unit in which a column counts, or None if its heading leaves a doubt."""
    words = {word.removesuffix("s") for word in plain(heading).split()} - _PLAIN_WORDS
    units = {_UNITS[word] for word in words if word in _UNITS}
    units = units - {"period"} or {"period"}
    is_clear = len(units) == 1 and (words <= set(_UNITS) or units <= {"week", "month"})
    return units.pop() if is_clear else None


def ask_about_times(request: Request, knows_review: bool, questions: Questions) -> None:
    """Ask what a column of lead times or of review periods counts, if that has not been said."""
    if (heading := request.columns.get("lead_time")) is not None:
        if not request.lead_time_unit and not _unit_of(heading):
            units = {x: f"{x}s" for x in ("day", "week", "month")}
            units |= {"working-day": "five to a week", "period": "the history's periods"}
            answers = {option("lead_time_unit", x): meaning for x, meaning in units.items()}
            questions.ask(f"In what unit is the column {heading!r}?", answers, "lead_time_unit")
        if not knows_review:
            questions.ask(
                f"Say whether the column {heading!r} counts the review period (includes_review).",
                {
                    "--excludes-review": "a supplier's usually does not, and one period is added",
                    "--includes-review": "it does",
                },
                "includes_review",
            )
    if (heading := request.columns.get("review_period")) and not _unit_of(heading):
        advice = "Head it 'review days', 'review weeks', 'review months' or 'review periods'."
        questions.ask(f"In what unit is the column {heading!r}? {advice}", {}, "review_period")


def in_periods(times: Floats, unit: str, history: History) -> Floats:
    """Convert times from `unit` to the history's periods, without rounding them."""
    if unit == "period":
        return times
    if history.period is None:
        raise InputError(
            f"lead_time_unit: the history has no dates, so {unit}s cannot be turned into its "
            "periods. Say how long they are, with --period.",
            "lead_time_unit",
        )
    return times * (DAYS | {"working-day": 7 / 5})[unit] / DAYS[history.period]


class _SettingReader:
    """A reader of each setting for every item, which gathers `faults` and its `reading`."""

    def __init__(self, history: History, request: Request) -> None:
        self._history, self._request = history, request
        self.faults: dict[int, str] = {}
        self.reading: list[str] = []

    def values(self, name: str) -> Floats | None:
        if name in self._request.columns:
            return self._history.columns[self._request.columns[name]]
        value = getattr(self._request, name, None)
        return None if value is None else np.full(len(self._history.items), float(value))

    def refuse(self, heading: str, wrong: Bools, advice: str) -> None:
        for row in np.flatnonzero(wrong)[:1]:
            item, value = self._history.items[row], self._history.columns[heading][row]
            source = self._history.sources.get(heading, "the history")
            raise InputError(
                f"{source}: item {item!r} has {value:.15g} in the column {heading!r}. {advice}"
            )

    def needed(self, name: str, values: Floats, stand_in: float) -> Floats:
        for row in np.flatnonzero(np.isnan(values)).tolist():
            self.faults.setdefault(row, f"Its {name.replace('_', ' ')} is blank.")
        return np.where(np.isnan(values), stand_in, values)

    def amounts(self, name: str, least: float = 0.0) -> Floats | None:
        values = self.values(name)
        if values is not None and name in self._request.columns:
            wrong = (values < least) | (values > limits.LARGEST)
            advice = f"Give from {least:g} to {limits.LARGEST:g}."
            self.refuse(self._request.columns[name], wrong, advice)
        return values

    def sizes(self, name: str) -> Floats:
        """Return the minimum orders or the packs, with 0 for none or a blank."""
        values = self.amounts(name)
        return np.zeros(len(self._history.items)) if values is None else np.nan_to_num(values)

    def periods(self, name: str, unit: str | None, added: int) -> Floats:
        """Return a column in whole periods, rounded up. A heading may give its own unit."""
        heading, history = self._request.columns[name], self._history
        given = times = history.columns[heading]
        named = unit or _unit_of(heading) or "period"
        if unit is None and named != "period" and history.period is None:
            self.reading.append(
                f"The history has no dates, so {heading!r} is taken to count periods."
            )
        elif (unit := named) not in (history.period, "period"):
            times = in_periods(given, unit, history)
            self.reading.append(f"{heading!r} counts {unit}s, rounded up to {history.period}s.")
        periods = np.ceil(times - 1e-9) + added
        advice = f"It must come to from 1 to {limits.LEAD_TIME:,} periods."
        if name == "lead_time":
            advice += " That is with the review period. A column with zeros leaves the review "
            advice += "period out."
        self.refuse(heading, (given < 0) | (periods < 1) | (periods > limits.LEAD_TIME), advice)
        return self.needed(name, periods, 1.0)

    def targets(self, holding: Floats | None, shortage: Floats | None) -> Floats:
        request, goal = self._request, self._request.goal
        if holding is None or shortage is None:
            targets = self.values(goal)
            assert targets is not None
            if goal in request.columns:
                advice = (
                    f"Give a share above 0 and up to {limits.PLAN_TARGET}, such as 0.95 or 95%."
                )
                wrong = (targets <= 0) | (targets > limits.PLAN_TARGET)
                self.refuse(request.columns[goal], wrong, advice)
            return self.needed(goal, targets, 0.9)
        holding = self.needed("holding_cost", holding, np.nan)
        shortage = self.needed("shortage_cost", shortage, np.nan)
        targets = shortage / np.maximum(holding + shortage, 1e-300)
        for row in np.flatnonzero((targets > limits.PLAN_TARGET) | (targets <= 0)).tolist():
            self.faults[row] = (
                f"Its costs ask for an availability of {apart(targets[row], limits.PLAN_TARGET)}, "
                f"which must be above 0 and at most {limits.PLAN_TARGET}."
            )
        return np.where((targets > 0) & (targets <= limits.PLAN_TARGET), targets, 0.9)

    def on_order(self) -> Floats | None:
        headings, columns = self._request.on_order, self._history.columns
        for heading in headings:
            wrong = (columns[heading] < 0) | (columns[heading] > limits.LARGEST)
            self.refuse(heading, wrong, f"Give from 0 to {limits.LARGEST:g}.")
        return np.column_stack([columns[h] for h in headings]) if headings else None


def terms_of(history: History, request: Request) -> tuple[Terms, list[str]]:
    """Return each item's terms, and sentences on how the settings were read."""
    read, law = _SettingReader(history, request), Discrete.of(request.lead_time)
    lead_times = np.full(len(history.items), np.floor(law.mean + 0.5))
    reviews = np.full(len(history.items), float(request.review_period))
    if "lead_time" in request.columns:
        lead_times = read.periods("lead_time", request.lead_time_unit, request.adds_review)
    if "review_period" in request.columns:
        reviews = read.periods("review_period", None, 0)
    holding, shortage = read.amounts("holding_cost"), read.amounts("shortage_cost")
    terms = Terms(
        lead_times.astype(np.int64),
        reviews.astype(np.int64),
        request.goal,
        read.targets(holding, shortage),
        random=law if law.last > law.first else None,
        lost_sales=request.lost_sales,
        minimum_orders=read.sizes("moq"),
        packs=read.sizes("pack"),
        holding_costs=holding,
        shortage_costs=shortage,
        prices=read.amounts("price"),
        on_hand=read.amounts("on_hand", -limits.LARGEST),
        on_order=read.on_order(),
        faults=read.faults,
    )
    return terms, read.reading
