"""The impulse and frequency responses. Several shops share the one shock equally."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np
from scipy.linalg import schur, solve_triangular

from invsim.core.results import Columns
from invsim.models.linear_system.moments import expected_inventory, with_past_orders
from invsim.simulator.cases.chains.layout import ChainLayout
from invsim.simulator.linear.flows import DEMAND, ORDER, flows
from invsim.simulator.linear.response import Response
from invsim.simulator.linear.state_space import StateSpace

FREQUENCIES = np.linspace(0, np.pi, 257)
_FEWEST_PERIODS, _MOST_PERIODS = 20, 2000
_SETTLED = 1e-6  # A response has settled once it moves by less than this share of its largest move.


def _by_stage(
    layout: ChainLayout,
    responses: Sequence[Response],
    demands: Mapping[int, StateSpace],
    columns_of: Callable[[StateSpace, Response], dict[str, Any]],
) -> dict[int, dict[str, Any]]:
    """A stage above an unstable one has no rows."""
    found = flows(layout.tree, demands, lambda stage, _: responses[stage], same_shocks=True)
    with np.errstate(all="ignore"):
        return {stage: columns_of(found[stage], responses[stage]) for stage in sorted(found)}


def _stacked(layout: ChainLayout, tables: Mapping[int, Mapping[str, Any]]) -> Columns:
    first = next(iter(tables.values()))
    columns = {name: np.concatenate([table[name] for table in tables.values()]) for name in first}
    if len(layout.names) == 1:
        return columns
    labels = [layout.labels[stage] for stage in tables]
    return {"stage": np.repeat(labels, len(next(iter(first.values())))), **columns}


def impulse_response(
    layout: ChainLayout, responses: Sequence[Response], demands: Mapping[int, StateSpace]
) -> Columns:
    """`demands` has each shop's response to its share of the innovation."""
    tables = _by_stage(layout, responses, demands, _impulse)
    periods = max(table.pop("periods") for table in tables.values())
    for table in tables.values():
        table |= {name: column[:periods] for name, column in table.items()}
    return _stacked(layout, tables)


def _impulse(flow: StateSpace, response: Response) -> dict[str, Any]:
    lead_time, states = response.stage.system.lead_time, flow.states
    cycles, state = [flow.rows[..., states]], flow.step[:, states]
    on_state, transition = np.ascontiguousarray(flow.rows[..., :states]), flow.transition.copy()
    for _ in range(ceil(_MOST_PERIODS / flow.cycle)):
        cycles.append(on_state @ state)
        state = transition @ state
    outputs = np.concatenate(cycles)
    values = np.array(
        [outputs[:, DEMAND], outputs[:, ORDER], expected_inventory(outputs, lead_time)]
    )
    # An unstable response soon dwarfs its start, so only that is shown.
    periods = _FEWEST_PERIODS + 2 * (lead_time.last + flow.cycle)
    if response.is_stable:
        moves = np.abs(values[:, flow.cycle :] - values[:, : -flow.cycle]).max(axis=0)
        values[np.abs(values) < 1e-14 * np.abs(values).max()] = 0.0
        moving = np.flatnonzero(moves > _SETTLED * moves.max())
        periods = max(_FEWEST_PERIODS, int(moving.max(initial=0)) + flow.cycle + 1)
    demand, order, inventory = np.where(np.isfinite(values), values, np.nan)
    columns = {"demand": demand, "order": order, "inventory": inventory}
    return {
        "period": np.arange(1, len(order) + 1),
        **columns,
        "periods": min(periods, _MOST_PERIODS),
    }


def frequency_response(layout: ChainLayout, responses: Sequence[Response]) -> Columns:
    shops = layout.tree.shops
    share = StateSpace(np.zeros((0, 1)), np.full((1, 1, 1), 1 / len(shops)), np.zeros((1, 1)))
    return _stacked(layout, _by_stage(layout, responses, dict.fromkeys(shops, share), _amplitudes))


def _amplitudes(flow: StateSpace, response: Response) -> dict[str, Any]:
    """A system with a cycle answers a wave with several. Their mean square gives the variance."""
    order = inventory = np.full(len(FREQUENCIES), np.nan)
    if response.is_stable:
        lead_time, last = response.stage.system.lead_time, slice(-flow.cycle, None)
        flow = with_past_orders(flow, lead_time)
        waves = np.exp(1j * np.outer(np.arange(flow.cycle + 1), FREQUENCIES))
        triangle, basis = schur(flow.transition, output="complex")
        pushes, identity = basis.conj().T @ flow.loading @ waves[:-1], np.eye(flow.states)
        states = [
            solve_triangular(turn * identity - triangle, push)
            for turn, push in zip(waves[-1], pushes.T, strict=True)
        ]
        outputs = flow.rows @ np.concatenate((basis @ np.transpose(states), waves[:-1]))
        order, inventory = (
            np.sqrt((np.abs(output[last]) ** 2).mean(axis=0)).round(14)
            for output in (outputs[:, ORDER], expected_inventory(outputs, lead_time))
        )
    return {"frequency": FREQUENCIES, "order": order, "inventory": inventory}
