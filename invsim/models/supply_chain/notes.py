"""Notes on a chain's inputs, and the stages' notes put together."""

from collections.abc import Sequence

from invsim.models.supply_chain.layout import Layout
from invsim.models.supply_chain.stage import Cases
from invsim.probability.arma_parameters import as_tuple
from invsim.simulator import forecasts
from invsim.simulator.cases.findings import idle_input_notes, return_notes

_MOST_NAMED = 4
_NO_DIGITS = str.maketrans("", "", "0123456789.,+-e")


def input_notes(layout: Layout, cases: Cases, stage: int) -> tuple[str, ...]:
    case = cases[stage]
    if not layout.tree.customers[stage]:
        return (*return_notes(case), *idle_input_notes(case))
    opening = 0.0 if isinstance(case.demand, str) else case.stage("").system.opening_stock
    if opening < 0:
        return (
            f"It opens with a backlog of {-opening:g} that none of the stages has ordered, so that "
            "much of what it receives leaves the chain. Give an initial_inventory of 0 or more.",
        )
    forecast, policy = case.chosen_rules
    informed = forecast in (forecasts.mmse, forecasts.median)
    correlated = bool(as_tuple(case.ar) or as_tuple(case.ma))
    if informed and correlated and not case.share_demand:
        return (
            f"The {case.forecast} forecast takes the orders that it gets to follow the end "
            "customers' process, which they need not. With share_demand it sees that demand.",
        )
    constant = forecast is forecasts.constant or (informed and not correlated)
    if case.share_demand and constant and not policy.own:
        return (
            "share_demand changes nothing with a constant forecast. For one that learns, use "
            "forecast: smoothing.",
        )
    return ()


def named(names: Sequence[str], notes: Sequence[Sequence[str]]) -> list[str]:
    """Each kind of note once, with the stages that have it. Its numbers are the first one's."""
    kinds: dict[str, dict[str, str]] = {}
    for name, own in zip(names, notes, strict=True):
        for note in own:
            kinds.setdefault(note.translate(_NO_DIGITS), {}).setdefault(name, note)
    said = []
    for found in kinds.values():
        (first, note), *rest = found.items()
        others = [name for name, _ in rest]
        if len(found) == len(names) and len(set(found.values())) == 1:
            said.append(note)
            continue
        listed = ", ".join(others) if len(others) <= _MOST_NAMED else f"{len(others):,} more stages"
        said.append(f"At stage {first}{f', and likewise at {listed}' if others else ''}: {note}")
    return said
