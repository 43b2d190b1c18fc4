"""Give each supplier that forecasts by `mmse` the conditional mean of the orders that it gets."""

from contextlib import suppress

import numpy as np

from invsim.core.errors import InputError
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import Cases, StageParameters
from invsim.simulator.linear.flows import flows
from invsim.simulator.linear.linearity import NotLinear
from invsim.simulator.linear.response import Response, response_of
from invsim.simulator.linear.state_space import StateSpace, TooLarge
from invsim.simulator.rules import forecasts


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
                sd = case.forecast_process.moments.sd
                return response_of(case.stage(""), _mean(case), sd, may_wait)
        return None

    with suppress(TooLarge):
        flows(tree, {shop: _demand(cases[shop]) for shop in tree.shops}, respond)
    for stage, case in enumerate(cases):
        if forecasts_orders(stages, stage) and not case.knows_its_orders:
            with stages.at(stage):
                _check_alike(stages.shops_of(stage))
    return cases


def _mean(case: StageParameters) -> float:
    return float(np.mean(np.asarray(case.demand))) if case.mean_demand is None else case.mean_demand


def _demand(shop: StageParameters) -> StateSpace:
    process = shop.forecast_process.moments
    return StateSpace.of_demand(process, _mean(shop), process.noise_sd)


def _check_alike(shops: Cases) -> None:
    processes = [shop.forecast_process.conditional_mean() for shop in shops]
    if len({(process.ar, process.ma) for process in processes}) > 1:
        raise InputError(
            "forecast: mmse needs the process of its shops' total demand, which is not known for "
            "these, since the stages below it are not all linear. Give it another forecast, such "
            "as smoothing.",
            "forecast",
        )
