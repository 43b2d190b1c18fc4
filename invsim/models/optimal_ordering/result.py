"""What optimal ordering returns."""

from dataclasses import field
from typing import Any

from invsim.core import outputs
from invsim.core.results import Result, Table, output
from invsim.simulator.rules.rule import Function

_POINTS: dict[str, Any] = {"x": "position", "y": "order", "kind": "points", "size": "probability"}


class OptimalOrderingResult(Result):
    """A policy's exact long-run measures. `rule` is the policy, which `simulation` can run.

    A measure is None where it depends on the start.
    """

    method: str = output(*outputs.METHOD)
    cost: float | None = output(
        "Holding, shortage, fixed order and expediting costs.", "Cost a period"
    )
    cost_error: float | None = output("The most that the cost can be out by.", bound=True)
    gap_pct: float | None = output(
        "How much more the policy costs than the optimum, in percent.", "Gap to the optimum (%)"
    )
    optimal_cost: float | None = output("The least cost of any policy.")
    order_up_to: int | None = output("S: the one given, or the best.", "Order-up-to level")
    reorder_point: int | None = output("s: the one given, or the best.")
    order_cap: int | None = output("The cap or constant order: the one given, or the best.")
    expedite_up_to: int | None = output(
        "The expedited level: the one given, or the best.", occasional=True, since="0.3.0"
    )
    expedited_share: float | None = output(*outputs.EXPEDITED_SHARE, occasional=True, since="0.3.0")
    fill_rate: float | None = output(*outputs.FILL_RATE)
    availability: float | None = output(*outputs.AVAILABILITY)
    bullwhip: float | None = output(*outputs.BULLWHIP)
    inventory_ratio: float | None = output(*outputs.INVENTORY_RATIO)
    order_var: float | None = output(*outputs.ORDER_VAR)
    inventory_var: float | None = output(*outputs.INVENTORY_VAR)
    inventory_mean: float | None = output(*outputs.INVENTORY_MEAN)
    states: int = output("The states on which the policy was solved.")

    orders = Table(
        "How often each order is placed at each inventory position, if once in a million or more. "
        "With two suppliers there are rows for each, and the expedited position counts only what "
        "arrives within the expedited lead time.",
        key="supplier",
        if_divided={"xlabel": "Position before ordering (expedited: only what arrives in time)"},
        **_POINTS,
        xlabel="Inventory position before ordering",
        ylabel="Order (the area is its probability)",
    )
    policy = Table(
        "A row for each state, with its position, order and probability; of over 100,000 states, "
        "the likeliest. Under lost sales from a lead time of 3, a state is the stock that the next "
        "period opens with, and outstanding_1, outstanding_2, ...: the orders placed that many "
        "periods ago, which arrive later. Your rule's states have inventory and all of "
        "outstanding, and those of two suppliers have expedited and expedited_position.",
        **_POINTS,
    )
    rule: Function = field(compare=False)
