"""Apply a case's method. The cases of a group share one solve of the true system."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, partial
from typing import Any

from scipy.special import ndtri

from invsim.core.errors import InputError
from invsim.core.notes import Note
from invsim.core.text import apart
from invsim.models.constrained_orders import simulated
from invsim.models.constrained_orders.approximations import srk, td, tgc
from invsim.models.constrained_orders.autoregressive.solver import solve_autoregressive
from invsim.models.constrained_orders.convolution import convolve
from invsim.models.constrained_orders.gamma.solver import solve_gamma
from invsim.models.constrained_orders.independent import Gamma
from invsim.models.constrained_orders.mixture import Shortfall, Stationary
from invsim.models.constrained_orders.normal import ConstrainedNormal, UnconstrainedNormal
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters as Case
from invsim.models.constrained_orders.result import ConstrainedOrdersResult
from invsim.models.constrained_orders.system import Approximate, OrderRule
from invsim.models.constrained_orders.tables import (
    components_table,
    density_table,
    statistics_table,
)
from invsim.probability.demand.normal import negative_demand_note
from invsim.simulator.diagnostics import EPSILON, rounding_note
from invsim.simulator.runs import SECONDS_A_PERIOD

NEGLIGIBLE_LEFTOVER = 1e-6
NOTABLE_GRID_ERROR = 1e-3
Outputs = dict[str, Any]


def group(case: Case) -> Hashable:
    return None if case.simulates else (case.rule, case.demand, case.moments)


def seconds(case: Case) -> float:
    if case.simulates:
        return 0.005 + 2 * SECONDS_A_PERIOD * (case.planned_periods() or case.periods)
    if case.method in ("td", "srk", "ltd") and not case.has_level:
        return 1e-4
    return 0.03 if case.ar or case.method == "convolution" else 0.003


def solve(cases: Sequence[Case]) -> Iterator[ConstrainedOrdersResult]:
    system = cache(partial(_stationary, cases[0], cases[0].rule))
    shortfall = cache(lambda lead_time: system().shortfall(lead_time))
    for case in cases:
        if case.method == "simulation":
            found = simulated.simulated_outputs(case)
        elif case.method == "exact":
            found = _exact(case, system(), shortfall(case.lead_time))
        else:
            found = _convolution(case) if case.method == "convolution" else _approximation(case)
            found.update(_true_availability(case, found.get("order_up_to"), shortfall))
        moments, notes = case.moments, found.pop("notes", ())
        for variance, ratio in (("order_var", "bullwhip"), ("inventory_var", "inventory_ratio")):
            if found.get(variance) is not None:
                found.setdefault(ratio, found[variance] / moments.sd**2)
        if found.get("leftover", 0) > NEGLIGIBLE_LEFTOVER:
            left = f"with probability {found['leftover']:.2g} left over"
            if case.terms is None:
                raise InputError(
                    f"method: {case.method} reaches its limit on terms {left}. Use method: "
                    f"{'exact' if case.solvable else 'simulation'}, or give terms to sum only so "
                    "many.",
                    "method",
                )
            text = f"These results are of the terms given, which stop {left}. Raise terms for all."
            notes += (Note("series_cut_short", text),)
        elif case.method == "convolution" and case.rule is not None:
            notes += _grid_notes(case, found, system, shortfall)
        if not case.simulates and (case.has_level or "tables" in found):
            size = case.lead_time * moments.mean + (case.moq or 0.0)
            notes += rounding_note(EPSILON * size, 1e-6 * moments.sd)
        if case.demand == "normal":
            notes += negative_demand_note(moments)
        yield ConstrainedOrdersResult(method=case.method, notes=notes, **found)


def _stationary(case: Case, rule: OrderRule | None) -> Stationary:
    law, moments = case.law, case.moments
    if isinstance(law, Gamma):
        return solve_gamma(rule, law.shape, law.scale)
    if rule is None:
        return UnconstrainedNormal(moments)
    if moments.independent:
        return ConstrainedNormal(rule, law.mean, law.sd)
    return solve_autoregressive(rule, law.mean, law.sd, moments.ar[0])


def _distribution(
    case: Case, system: Stationary, law: Shortfall
) -> tuple[dict[str, Approximate], Outputs]:
    """The outputs of a method that gives the whole distribution: those with errors, and all."""
    numbers = {"order_var": system.order_var, "inventory_var": law.variance}
    if case.service_level is not None:
        numbers["order_up_to"] = law.quantile(case.service_level)
    found: Outputs = {"order_up_to": case.order_up_to, "constrained_share": system.constrained}
    found.update({name: number.value for name, number in numbers.items()})
    level, rule, free = found["order_up_to"], case.rule, _stationary(case, None)
    tables = found["tables"] = {}
    tables["density"] = partial(density_table, system, free, rule, case.lead_time, level)
    if rule is not None:
        tables["atom"] = partial(dict, value=[rule.fallback], probability=[system.constrained])
    if level is not None:
        found["inventory_mean"] = level - law.mean.value
        tables["statistics"] = partial(statistics_table, system, free, case.lead_time, level)
    return numbers, found


def _exact(case: Case, system: Stationary, law: Shortfall) -> Outputs:
    numbers, found = _distribution(case, system, law)
    if found["order_up_to"] is not None:
        numbers["availability"] = law.probability(found["order_up_to"])
        found["availability"] = numbers["availability"].value
    moments = case.moments
    easy = case.demand == "normal" and moments.independent
    scales = {"order_up_to": moments.sd, "availability": 1.0}
    missed = []
    for name, number in numbers.items():
        found[f"{name}_error"] = number.error
        aim = 1e-8 if easy else 1e-4 if name in scales else 1e-5
        relative = number.error / max(abs(number.value), scales.get(name, 1e-300))
        if relative > aim:
            size = apart(relative, aim, digits=1)
            text = f"{name} is good only to about {size}, not the usual {aim:g}."
            missed.append(Note(f"imprecise_{name}", text))
    return {**found, "notes": tuple(missed)}


def _convolution(case: Case) -> Outputs:
    if case.rule is None:
        free = _stationary(case, None)
        return _distribution(case, free, free.shortfall(case.lead_time))[1]
    system = convolve(case.rule, case.law, case.terms, case.points)
    _, found = _distribution(case, system, system.shortfall(case.lead_time))
    found["tables"]["components"] = partial(components_table, system.components)
    return {**found, "leftover": system.leftover}


def _grid_notes(
    case: Case,
    found: Outputs,
    system: Callable[[], Stationary],
    shortfall: Callable[[int], Shortfall],
) -> tuple[str, ...]:
    """A note for each output that the convolution's grid moves away from its exact value."""
    try:
        case.check_exact()
    except InputError:
        text = "The grid's error is unknown, as the exact method cannot solve this system."
        return (Note("grid_error_unknown", text),)
    law = shortfall(case.lead_time)
    exact = {"order_var": system().order_var.value, "inventory_var": law.variance.value}
    scales = dict(exact)
    if case.service_level is not None:
        exact["order_up_to"] = law.quantile(case.service_level).value
        scales["order_up_to"] = 10 * law.variance.value**0.5
    return tuple(
        Note(
            f"grid_moves_{name}",
            f"The grid gives {name} as {found[name]:.6g}, and the exact method as {value:.6g}. "
            "Raise points, or use method: exact.",
        )
        for name, value in exact.items()
        if abs(found[name] - value) > NOTABLE_GRID_ERROR * scales[name]
    )


def _approximation(case: Case) -> Outputs:
    rule, moments, level = case.rule, case.moments, case.order_up_to
    if case.method in ("td", "srk"):
        formula = td if case.method == "td" else srk
        order_var = formula(rule, case.law) if rule else moments.sd**2
        return {"order_var": order_var, "order_up_to": level}
    found: Outputs = {"order_var": moments.sd**2} if case.method == "tgc" else {}
    mean, variance = case.lead_time * moments.mean, moments.sum_variance(case.lead_time)
    if case.method == "tgc" and rule is not None:
        series = tgc(rule, moments, case.lead_time, case.terms, case.conditioned)
        mean, variance = series.shortfall_mean, series.shortfall_var
        tables = {"components": partial(components_table, series.components)}
        found = {"order_var": series.order_var, "leftover": series.leftover, "tables": tables}
    if case.service_level is not None:  # In Section 6.2 only the sd is the approximation's.
        level = case.lead_time * moments.mean + float(ndtri(case.service_level)) * variance**0.5
    inventory_mean = None if level is None else level - mean
    return {
        **found,
        "inventory_mean": inventory_mean,
        "inventory_var": variance,
        "order_up_to": level,
    }


def _true_availability(
    case: Case, level: float | None, shortfall: Callable[[int], Shortfall]
) -> Outputs:
    if level is None:
        return {}
    if case.simulates:
        return simulated.simulated_availability(case, level)
    share = shortfall(case.lead_time).probability(level)
    return {"availability": share.value, "availability_error": share.error}
