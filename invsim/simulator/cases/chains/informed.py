"""Give each supplier that forecasts by `mmse` the conditional mean of the orders that it gets."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from invsim.core.errors import InputError
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import Cases, StageParameters
from invsim.simulator.linear.flows import flows
from invsim.simulator.linear.linearity import NotLinear
from invsim.simulator.linear.response import Response, response_of
from invsim.simulator.linear.state_space import StateSpace, TooLarge
from invsim.simulator.rules import forecasts

_LEAST_NOISE = 1e-6


def forecasts_orders(stages: Stages, stage: int) -> bool:
    is_supplier = bool(stages.layout.tree.customers[stage])
    return is_supplier and stages.cases[stage].chosen_rules[0] is forecasts.mmse


def with_informed_suppliers(stages: Stages, given: Cases) -> Cases:
    """The stages to simulate. A supplier keeps the end customers' process if those below it are
    not linear, or are too large to solve."""
    tree, cases = stages.layout.tree, list(given)
    is_needed = [False] * len(cases)
    for stage in reversed(tree.upstream):
        if (supplier := tree.suppliers[stage]) is not None:
            is_needed[stage] = is_needed[supplier] or forecasts_orders(stages, supplier)
    if not any(is_needed):
        return cases

    def respond(stage: int, incoming: StateSpace | None) -> Response | None:
        if incoming is None:
            return None
        if forecasts_orders(stages, stage):
            cases[stage] = cases[stage].forecasting(incoming)
        if (supplier := tree.suppliers[stage]) is not None and is_needed[stage]:
            case, may_wait = cases[stage].without_target, not cases[supplier].always_delivers
            with suppress(NotLinear, TooLarge), stages.at(stage):
                sd = case.forecast_process.scale
                return response_of(case.as_stage(), _mean(case), sd, may_wait)
        return None

    with suppress(TooLarge):
        flows(tree, {shop: _demand(cases[shop]) for shop in tree.shops}, respond)
    for stage, case in enumerate(cases):
        if forecasts_orders(stages, stage):
            with stages.at(stage):
                _check_known(stages.shops_of(stage), case.knows_its_orders)
    return cases


def _mean(case: StageParameters) -> float:
    return float(np.mean(np.asarray(case.demand))) if case.mean_demand is None else case.mean_demand


def _demand(shop: StageParameters) -> StateSpace:
    process = shop.forecast_process
    # A replay's process has no mean, and a filter needs some noise to weigh.
    shift, least = _mean(shop) - process.moments.mean, _LEAST_NOISE * process.scale
    seasons = [replace(s, mean=s.mean + shift, sd=s.sd or least) for s in process.seasons]
    return StateSpace.of_demand(seasons)


def _check_known(shops: Cases, knows_its_orders: bool) -> None:
    processes = [shop.forecast_process for shop in shops]
    for process in processes:
        if process.is_opaque:
            raise process.unknown("mmse", "conditional mean")
    if knows_its_orders:
        return
    has_seasons = len(shops) > 1 and any(len(process.seasons) > 1 for process in processes)
    if has_seasons or len({(each.moments.ar, each.moments.ma) for each in processes}) > 1:
        raise InputError(
            "forecast: mmse needs the process of its shops' total demand, which is not known for "
            "these, since the stages below it are not all linear. Give it another forecast, such "
            "as smoothing.",
            "forecast",
        )
