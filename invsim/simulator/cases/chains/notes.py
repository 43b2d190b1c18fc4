"""Notes on a chain's inputs, and the stages' notes put together."""

from collections.abc import Sequence

from invsim.core.notes import Note, kind_of, noted
from invsim.core.run_length import Doubt
from invsim.probability.arma_parameters import as_tuple
from invsim.simulator.cases.chains.layout import ChainLayout
from invsim.simulator.cases.chains.stage import Cases
from invsim.simulator.cases.findings import idle_input_notes, return_notes
from invsim.simulator.rules import forecasts

_MOST_NAMED = 4


def input_notes(layout: ChainLayout, cases: Cases, stage: int) -> tuple[str, ...]:
    case = cases[stage]
    if not layout.tree.customers[stage]:
        return (*return_notes(case), *idle_input_notes(case))
    opening = 0.0 if isinstance(case.demand, str) else case.as_stage().system.opening_stock
    if opening < 0:
        return noted(
            "opening backlog",
            f"It opens with a backlog of {-opening:g} that none of the stages has ordered, so that "
            "much of what it receives leaves the chain. Give an initial_inventory of 0 or more.",
        )
    forecast, policy = case.chosen_rules
    informed = forecast in (forecasts.mmse, forecasts.median)
    correlated = bool(as_tuple(case.ar) or as_tuple(case.ma))
    if informed and not case.knows_its_orders and (correlated or forecast is forecasts.mmse):
        return noted(
            "forecast of orders",
            f"The {case.forecast} forecast takes the orders that it gets to follow the end "
            "customers' process, which they need not. Their own conditional mean is known only "
            "for mmse, where the stages below are linear and within linear_system's limits.",
        )
    constant = forecast is forecasts.constant or (forecast is forecasts.median and not correlated)
    if case.share_demand and constant and not policy.own:
        return noted(
            "idle share_demand",
            "share_demand changes nothing with a constant forecast. For one that learns, use "
            "forecast: smoothing.",
        )
    return ()


def _periods_asked(note: str) -> float:
    return note.periods if isinstance(note, Doubt) else 0.0


def named(names: Sequence[str], notes: Sequence[Sequence[str]]) -> list[str]:
    """Each kind of note once, with the stages that have it.

    Its numbers are those of the stage that is named first, which asks for the longest run.
    """
    kinds: dict[str, dict[str, str]] = {}
    for name, own in zip(names, notes, strict=True):
        for note in own:
            kinds.setdefault(kind_of(note), {}).setdefault(name, note)
    said: list[str] = []
    for kind, found in kinds.items():
        (first, note), *rest = sorted(found.items(), key=lambda pair: -_periods_asked(pair[1]))
        others = [name for name, _ in rest]
        if len(found) == len(names) and len(set(found.values())) == 1:
            said.append(note)
            continue
        listed = ", ".join(others) if len(others) <= _MOST_NAMED else f"{len(others):,} more stages"
        where = f"{first}, and likewise at {listed}" if others else first
        note = note if isinstance(note, Note) else Note(kind, note)
        said.append(note.reworded(f"{kind} at {where}", f"At stage {where}: {note}"))
    return said
