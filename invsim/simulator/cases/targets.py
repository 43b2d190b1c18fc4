"""The least stock that meets a service level or a fill rate, found on one set of demands."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import ceil, floor, hypot
from typing import Any

import numpy as np

from invsim.core.errors import InputError
from invsim.core.estimate import Z95, Estimate, batch_correlation
from invsim.core.run_length import Doubt
from invsim.simulator.cases.parameters import TARGETS, SimulationParameters
from invsim.simulator.measures import TOTALS, Measures
from invsim.simulator.rules import forecasts
from invsim.simulator.steady_state import DRIFTING
from invsim.simulator.system import System

_WIDENINGS = 16  # Each is fourfold, so the search reaches a billion times demand's spread.
_PERIODS_TO_TELL = 20_000_000  # A service may equal its target, and then no run can tell.
_NEAR = 0.05  # A close guess is within this share of that spread.
Measure = Callable[[SimulationParameters], Measures]


@dataclass
class TargetSearch:
    """The runs made for a `case` with a target. `may_starve` says that its suppliers may lag."""

    case: SimulationParameters
    measure: Measure
    may_starve: bool = False
    runs: dict[float, Measures] = field(default_factory=dict)

    @cached_property
    def target(self) -> str:
        return str(self.case.service_target)

    @cached_property
    def key(self) -> str:
        """The parameter that is set: the level, or the safety stock."""
        return self.case.searched_stock

    @cached_property
    def system(self) -> System:
        return self.at(0.0).system()

    @property
    def is_whole(self) -> bool:
        keeps_units = self.system.gain == 1 and self.system.supply.delivers_as_ordered
        return self.key == "order_up_to" and keeps_units and self.case.whole_units

    @cached_property
    def covered_demand(self) -> tuple[float, float]:
        """The mean of the demand that a level covers, and roughly its standard deviation."""
        case, periods = self.case, self.system.periods_covered
        if isinstance(case.demand, str):
            mean, of_supply = case.process.moments.mean, self.system.supply.long_run_cv
            sd = hypot(case.process.moments.sd, mean * of_supply) or case.process.scale
        else:
            mean = float(np.mean(case.demand)) if case.mean is None else case.mean
            sd = float(np.std(case.demand)) or abs(mean) or 1.0
        return mean * periods, sd * periods**0.5

    def at(self, stock: float) -> SimulationParameters:
        return self.case.model_copy(update={self.key: float(stock), self.target: None})

    def service(self, stock: float) -> float:
        if stock not in self.runs:
            self.runs[stock] = self.measure(self.at(stock))
        found = getattr(run := self.runs[stock], TARGETS[self.target])
        if found is None:
            cause = "the system is unstable" if run.unsettled else "there is no demand to meet"
            raise InputError(f"{self.target}: {cause}.", self.target)
        return found

    def surplus(self, stock: float) -> float:
        """The service less its target. It is above 0 where that is met exactly, too."""
        difference = float(self.service(stock)) - getattr(self.case, self.target)
        return difference + 1e-12


@dataclass(frozen=True)
class TargetMet:
    """The `case` that meets a target, with its level and safety stock as `outputs`.

    `errors` gives a run at that stock the errors that it has from the stock being an estimate.
    """

    case: SimulationParameters
    measures: Measures
    outputs: dict[str, Any]
    notes: tuple[str, ...]
    errors: Callable[[Measures], Measures] = lambda measures: measures


def meet_target(case: SimulationParameters, measure: Measure) -> TargetMet:
    search = TargetSearch(case, measure)
    return describe(search, *least_stock(search))


def least_stock(search: TargetSearch, near: float | None = None) -> tuple[float, float]:
    """A stock that misses the target, and the least that meets it. `near` is a close guess."""
    covered, spread = search.covered_demand
    start = covered if search.key == "order_up_to" else 0.0
    # A random run's precision is a small part of a standard error.
    precision = spread * (1e-9 if search.case.is_replay else 0.01 / search.case.periods**0.5)
    if search.case.is_lengthened and not search.is_whole:
        # Each run is slow, and stock may wander far more widely than demand does.
        search.service(start if near is None else near)
        first = next(iter(search.runs.values()))
        spread = max(spread, float(first.variance("inventory") or 0.0) ** 0.5)
        precision = max(precision, 0.01 * getattr(first.mean("inventory"), "se", 0.0))
    start, step = (start, spread) if near is None else (near, _NEAR * spread)
    low, high = _bracket(search, start, step, search.is_whole)
    if search.is_whole:
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if search.surplus(middle) > 0 else (middle, high)
    elif low < high:
        from scipy.optimize import brentq  # Most runs need no root, and this import is slow.

        brentq(search.surplus, low, high, xtol=precision, maxiter=200, disp=False)
        high = min(stock for stock in search.runs if search.surplus(stock) > 0)
    if _lives_on_opening_stock(search, high):
        raise _out_of_reach(search, high, "is reached only by using up the opening stock")
    return low, high


def describe(search: TargetSearch, low: float, high: float) -> TargetMet:
    """What `least_stock` found, with its standard error or a note in place of one."""
    covered, spread = search.covered_demand
    stock = float(high) if search.is_whole else _with_error(search, high, _NEAR * spread)
    outputs: dict[str, Any] = {search.key: stock}
    if search.key == "order_up_to" and search.system.forecast.rule is forecasts.constant:
        batches = getattr(stock, "batches", None)
        safety = float(stock) - covered
        outputs["safety_stock"] = safety if batches is None else Estimate(safety, batches - covered)
    notes = _too_close_to_call(search, low, high) if search.is_whole else ()
    if search.runs[high].unsettled:  # The service changes with the run's length.
        outputs, notes = dict.fromkeys(outputs), ()
    errors = partial(_with_error_of_stock, search, stock, _NEAR * spread)
    return TargetMet(search.at(high), errors(search.runs[high]), outputs, notes, errors)


def _with_error_of_stock(
    search: TargetSearch, stock: float, reach: float, measures: Measures
) -> Measures:
    """Add to each measure's error the found stock's, times the measure's slope in it.

    The service keeps its own error, which says how far the true service at this stock may be from
    the target.
    """
    if not isinstance(stock, Estimate):
        return measures
    low, high = (search.runs[float(stock) + step] for step in (-reach, reach))
    slopes = (high.means_about(measures.centres) - low.means_about(measures.centres)) / (2 * reach)
    slopes[[TOTALS.index(name) for name in ("met", "wanted", "available")]] = 0
    return measures.with_errors(np.outer(slopes, stock.batches - float(stock)))


def _bracket(search: TargetSearch, start: float, step: float, whole: bool) -> tuple[float, float]:
    """A stock that misses the target and one that meets it; or 0 twice, if no stock is needed."""
    near = float(round(start)) if whole else start
    met = search.surplus(near) > 0
    # With lost sales, a level below 0 is the same as 0.
    lowest = 0.0 if search.key == "order_up_to" and search.case.lost_sales else -np.inf
    for _ in range(_WIDENINGS):
        far = max(near - step, lowest) if met else near + step
        far = float((floor if met else ceil)(far)) if whole else far
        if (search.surplus(far) > 0) != met:
            return (far, near) if met else (near, far)
        if far == lowest:
            return far, far
        near, step = far, 4 * step
    raise _out_of_reach(search, near, "is met whatever the stock" if met else "cannot be reached")


def may_fall_behind(case: SimulationParameters) -> bool:
    """Whether its orders may be less than its demand in the long run, which a replay has not."""
    if not isinstance(case.demand, str):
        return False
    is_unknown = case.chosen_rules[1].own or case.supply is not None
    return is_unknown or case.system().supply_rate <= case.process.moments.mean


def _lives_on_opening_stock(search: TargetSearch, stock: float) -> bool:
    """Whether a run only drains the level that it opened with, since orders do not keep up."""
    run = search.runs[stock]
    may_drain = search.may_starve or may_fall_behind(search.at(stock))
    means = run.by_batch("inventory") / run.sizes
    return may_drain and means[0] > means[-1] and batch_correlation(means) > DRIFTING


def _out_of_reach(search: TargetSearch, stock: float, cause: str) -> InputError:
    case, target = search.case, search.target
    upstream = ", its suppliers' too," * search.may_starve
    advice = f"Check the constraints{upstream} and the opening stock."
    if case.chosen_rules[1].own:
        advice = (
            "A target moves now.level, so the policy must follow that. To search its own "
            "arguments, use optimise with subject_to."
        )
    return InputError(
        f"{target}: {getattr(case, target):g} {cause}. With {search.key} {stock:.3g}, the "
        f"{TARGETS[target]} is {search.service(stock):.4g}. {advice}",
        target,
    )


def _with_error(search: TargetSearch, stock: float, reach: float) -> float:
    """A stock with its error: the service's, over its slope there (Woodruff's method)."""
    service = search.service(stock)
    if not isinstance(service, Estimate):
        return stock
    slope = (search.surplus(stock + reach) - search.surplus(stock - reach)) / (2 * reach)
    if slope <= 0:
        return stock
    return Estimate(stock, stock - (service.batches - float(service)) / slope)


def _too_close_to_call(search: TargetSearch, low: float, high: float) -> tuple[str, ...]:
    for level, other in ((high, high + 1), (low, low)):
        service = search.service(level)
        if isinstance(service, Estimate) and abs(search.surplus(level)) < Z95 * service.se:
            text = (
                f"At a level of {level:g} the {TARGETS[search.target]} is {service:.5f} ± "
                f"{service.se:.1g}, too near the target to tell, so the least level may be "
                f"{other:g}. Give more periods."
            )
            return (Doubt("near the target", text, _PERIODS_TO_TELL, decisive=False),)
    return ()
