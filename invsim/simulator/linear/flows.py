"""Follow demand up a linear chain, in which every supplier ships in full."""

from collections.abc import Callable, Mapping
from functools import partial, reduce

from invsim.simulator.linear.response import Response
from invsim.simulator.linear.state_space import StateSpace, check_size
from invsim.simulator.network import Tree

# These are the outputs of a flow. What reaches a stage has only the first two.
DEMAND, END_DEMAND, ORDER, INVENTORY = range(4)
Respond = Callable[[int, StateSpace | None], Response | None]


def flows(
    tree: Tree, demands: Mapping[int, StateSpace], respond: Respond, same_shocks: bool = False
) -> dict[int, StateSpace]:
    """Each stage's flow, from the shocks in the shops' `demands`.

    `respond` gives a stage's response, and is told what reaches that stage. That is None above a
    stage that has no response or is unstable, and there is then no flow.
    """
    found: dict[int, StateSpace] = {}
    sent: dict[int, StateSpace] = {}
    add = partial(_added, same_shocks)
    for stage in tree.upstream:
        incoming = None
        if not (customers := tree.customers[stage]):
            incoming = demands[stage].outputs([0, 0])
        elif all(customer in sent for customer in customers):
            incoming = reduce(add, map(sent.pop, customers))
        response = respond(stage, incoming)
        if incoming is None or response is None:
            continue
        check_size(incoming.states + response.system.states, incoming.inputs, "stages")
        flow = found[stage] = incoming.feeding(response.system)
        if response.is_stable and stage != tree.last:
            orders = flow.outputs([ORDER, END_DEMAND]).smallest()
            sent[stage] = orders.delayed(response.stage.order_delay)
    return found


def _added(same_shocks: bool, first: StateSpace, second: StateSpace) -> StateSpace:
    return first.plus(second, same_shocks).smallest()
