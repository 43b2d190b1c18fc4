"""Measure each stage, follow demand up the chain, and set the stock that meets any target."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.notes import Absence
from invsim.models.linear_system import responses
from invsim.models.linear_system.moments import Moments
from invsim.models.linear_system.parameters import LinearStage, LinearSystemParameters
from invsim.models.linear_system.result import LinearSystemResult
from invsim.models.linear_system.service import Service, count_patterns
from invsim.probability.demand.normal import negative_demand_note
from invsim.probability.demand.seasonal import total_variance
from invsim.simulator.cases.chains.costs import has_costs, transit_rates
from invsim.simulator.cases.chains.informed import forecasts_orders
from invsim.simulator.cases.chains.notes import named
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage_rows import StageRows, total
from invsim.simulator.cases.parameters import TARGETS
from invsim.simulator.linear.flows import flows
from invsim.simulator.linear.response import Response, response_of
from invsim.simulator.linear.state_space import StateSpace

_OF_ONE_STAGE = ("inventory_ratio", "inventory_var", "inventory_mean", "safety_stock")
_OF_THE_ORDERS = ("bullwhip", "order_var", "order_var_excess")
_UNSTABLE = Absence("unstable", "The system is unstable, so it has no variances, service or cost.")
_STOCK_WANDERS = Absence(
    "stock wanders",
    "Stock wanders with ARIMA demand, so its variance is infinite and its measures are empty.",
)
_ORDERS_WANDER = Absence(
    "orders wander",
    "Orders do not follow ARIMA demand one for one, so order_var_excess is infinite.",
)
_NO_RADIUS = Absence(
    "no radius", "The spectral radius is too near to 0, or too large, to be measured over a cycle."
)
_TOO_MANY_PATTERNS = Absence(
    "too many patterns",
    "There is no service, since the lead time leaves too many sets of orders outstanding to list.",
)


def seconds(case: LinearSystemParameters) -> float:
    stages = case.resolved_stages.cases
    sizes = (max(stage.horizon().last, stage.window or 0) for stage in stages)
    return sum(0.002 + 1e-8 * size**3 for size in sizes)


class _Stage:
    """One stage's answers. It has `moments` only if it and all those below it are stable."""

    def __init__(self, response: Response, flow: StateSpace | None, is_normal: bool) -> None:
        self.response, self._is_normal = response, is_normal
        is_steady = flow is not None and response.is_stable
        self.moments = (
            Moments(flow, response.stage.system.lead_time) if flow and is_steady else None
        )

    @property
    def has_too_many_patterns(self) -> bool:
        assert self.moments is not None
        return count_patterns(self.moments.lead_time, self.moments.cycle) > limits.ARRIVAL_PATTERNS

    @cached_property
    def service(self) -> Service | None:
        if self.moments is None or self.moments.inventory_var is None or not self._is_normal:
            return None
        return None if self.has_too_many_patterns else Service(self.moments)

    def notes(self) -> list[str]:
        notes: list[str] = [_NO_RADIUS] * (self.response.radius is None)
        if self.moments is None:
            return [_UNSTABLE, *notes]
        notes += [_STOCK_WANDERS] * (self.moments.inventory_var is None)
        notes += [_ORDERS_WANDER] * (self.moments.order_var_excess is None)
        return notes + [_TOO_MANY_PATTERNS] * (self._is_normal and self.has_too_many_patterns)


def _measure(stages: Stages, cases: Sequence[LinearStage]) -> list[_Stage]:
    tree, found = stages.layout.tree, dict[int, Response]()

    def respond(stage: int, incoming: StateSpace | None) -> Response:
        case, process = cases[stage], cases[stage].process.moments
        if incoming is not None and forecasts_orders(stages, stage):
            case = case.forecasting(incoming)
        # A wildly unstable rule overflows, and is then known to be unstable.
        with stages.at(stage), np.errstate(all="ignore"):
            found[stage] = response_of(case.as_stage(), process.mean, process.sd)
        return found[stage]

    flow = flows(tree, {shop: cases[shop].shocks_to_demand() for shop in tree.shops}, respond)
    normal = [all(s.process.is_normal for s in stages.shops_of(k)) for k in range(len(cases))]
    return [_Stage(found[k], flow.get(k), normal[k]) for k in range(len(cases))]


def _with_stock(case: LinearStage, stock: float) -> LinearStage:
    update = {case.searched_stock: stock, case.service_target: None}
    return case.model_copy(update={key: value for key, value in update.items() if key})


def _meet_targets(
    stages: Stages, given: Sequence[LinearStage]
) -> tuple[list[LinearStage], list[_Stage]]:
    """A level moves the mean of its own stage's stock, and nothing else.

    A user's policy may follow it at any rate, so that is measured from two levels.
    """
    wanted = {k: case.wanted_service for k, case in enumerate(given) if case.wanted_service}

    def at(stocks: dict[int, float]) -> tuple[list[LinearStage], list[_Stage]]:
        cases = [_with_stock(c, stocks[k]) if k in stocks else c for k, c in enumerate(given)]
        return cases, _measure(stages, cases)

    cases, low = at(dict.fromkeys(wanted, 0.0))
    if not wanted:
        return cases, low
    stocks = {k: given[k].process.moments.mean + given[k].process.moments.sd for k in wanted}
    high = at(stocks)[1]
    for k, (target, share) in wanted.items():
        if (service := low[k].service) is not None:
            means = [cast(Any, stage[k].moments).inventory_mean for stage in (low, high)]
            with stages.at(k):
                if (slope := (means[1] - means[0]) / stocks[k]) < limits.SMALLEST:
                    raise _out_of_reach(target, share)
                stocks[k] = _stock_for(getattr(service, TARGETS[target]), share, stocks[k]) / slope
    cases, found = at(stocks)
    for k, (target, share) in wanted.items():
        if (service := found[k].service) and getattr(service, TARGETS[target])() < share - 1e-6:
            with stages.at(k):
                raise _out_of_reach(target, share)
    return cases, found


def _stock_for(service: Callable[[float], float], target: float, reach: float) -> float:
    from scipy.optimize import brentq  # Most cases need no root, and this import is slow.

    precision = 1e-13 * reach
    while not service(-reach) < target <= service(reach) and reach < limits.CHAIN_ORDER:
        reach *= 4
    return float(brentq(lambda stock: service(stock) - target, -reach, reach, xtol=precision))


def _out_of_reach(target: str, share: float) -> InputError:
    return InputError(
        f"{target}: {share:g} cannot be reached. A target moves now.level, so the policy must "
        "follow that. To search its own arguments, use optimise with subject_to.",
        target,
    )


def _row(
    case: LinearStage, stage: _Stage, demand_var: float | None, transit_rate: float | None
) -> dict[str, Any]:
    """A stage's outputs. There is no `transit_rate` if the chain has no costs."""
    moments, service = stage.moments, stage.service
    row: dict[str, Any] = {"stable": moments is not None, "spectral_radius": stage.response.radius}
    names = ("order_var", "order_var_excess", "inventory_var", "inventory_mean")
    found = {name: getattr(moments, name, None) for name in names}
    for ratio, name in (("bullwhip", "order_var"), ("inventory_ratio", "inventory_var")):
        variance = found[name]
        row[ratio] = variance / demand_var if variance is not None and demand_var else None
    row |= found | dict.fromkeys(("fill_rate", "availability", "cost"))
    if moments is None or service is None:
        return row
    row["availability"] = service.availability()
    row["fill_rate"] = None if moments.wanders else service.fill_rate()
    if transit_rate is not None and not (moments.wanders and (transit_rate or case.fixed_cost)):
        in_transit = moments.mean_demand * (moments.lead_time.mean - case.order_delay)
        row["cost"] = (
            (case.holding_cost or 0.0) * service.on_hand
            + (case.shortage_cost or 0.0) * service.backlog
            + (case.fixed_cost or 0.0) * service.orders_placed
            + transit_rate * in_transit
        )
    return row


def _of_customers(shops: Sequence[_Stage], rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The service of all the shops together."""
    if len(shops) == 1 or not all(shop.service for shop in shops):
        first = rows[0] if len(shops) == 1 else {}
        return {name: first.get(name) for name in ("fill_rate", "availability")}
    wanted = [cast(Service, shop.service).wanted for shop in shops]
    met = total(
        row["fill_rate"] and row["fill_rate"] * w for row, w in zip(rows, wanted, strict=True)
    )
    availability = sum(row["availability"] for row in rows) / len(rows)
    return {"fill_rate": met and met / sum(wanted), "availability": availability}


def solve(case: LinearSystemParameters) -> LinearSystemResult:
    stages = case.resolved_stages
    layout, tree, given = stages.layout, stages.layout.tree, cast(list[LinearStage], stages.cases)
    cases, found = _meet_targets(stages, given)
    shops = {shop: cases[shop] for shop in tree.shops}
    is_stationary = not any(shop.differences for shop in shops.values())
    demand_var = total_variance([s.process for s in shops.values()]) if is_stationary else None
    rates = transit_rates(tree, cases) if has_costs(cases) else [None] * len(cases)
    rows = [_row(cases[k], found[k], demand_var, rates[k]) for k in range(len(cases))]
    levels = [stage.constant_level for stage in cases]
    notes = [stage.notes() for stage in found]
    for k, shop in shops.items():
        if found[k].service and not shop.differences:
            notes[k] += negative_demand_note(*shop.process.seasons)
    targeted = [k for k, stage in enumerate(given) if stage.wanted_service]
    for k in targeted:
        system, is_met = found[k].response.stage.system, found[k].service is not None
        covered = system.periods_covered * cases[k].process.moments.mean
        stock = system.safety_stock if system.order_up_to is None else system.order_up_to - covered
        rows[k]["safety_stock"], levels[k] = (stock, levels[k]) if is_met else (None, None)
    outputs = {name: rows[tree.last][name] for name in _OF_THE_ORDERS}
    if len(cases) == 1:
        outputs |= {name: rows[0].get(name) for name in _OF_ONE_STAGE}
        outputs["order_up_to"] = levels[0] if targeted else None
    measured, radii = [stage.response for stage in found], [r["spectral_radius"] for r in rows]
    by_stage = StageRows.of(layout, levels, rows)

    def impulse_response() -> Any:
        demands = {k: shop.shocks_to_demand(1 / len(shops)) for k, shop in shops.items()}
        return responses.impulse_response(layout, measured, demands)

    return LinearSystemResult(
        method="exact",
        stable=all(row["stable"] for row in rows),
        spectral_radius=None if None in radii else max(radii),
        **outputs,
        **_of_customers([found[k] for k in shops], [rows[k] for k in shops]),
        cost=total(row["cost"] for row in rows),
        notes=(*dict.fromkeys(n for r in measured for n in r.notes), *named(layout.names, notes)),
        _by_stage=by_stage,
        tables={
            "stages": by_stage.table,
            "impulse_response": impulse_response,
            "frequency_response": partial(responses.frequency_response, layout, measured),
        },
    )
