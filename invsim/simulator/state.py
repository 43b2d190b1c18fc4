"""What the loop reads and changes: a record for each stage, and the arrays that go with them."""

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Annotated, Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints

Index = Annotated[int, "unsigned, so that compiled code does not test it for its sign"]


@dataclass(slots=True)
class StageState:
    """One stage's stock, its settings, and its links to the other stages.

    Compiled code sees these fields as a numpy record, and Python runs on the object itself.
    """

    row: int
    inventory: float
    position: float
    forecast: float
    level: float

    # The level is `safety_stock` plus `periods_covered` times a period's forecast. If the forecast
    # gives a total too, the level is `safety_stock`, plus `weight_on_total` times that total, plus
    # `extra_periods` times a period's forecast. A constant level is all safety stock.
    safety_stock: float
    periods_covered: float
    weight_on_total: float
    extra_periods: float

    minimum_order: float
    capacity: float
    pack: float  # It is 0 where orders need not be whole packs.
    tolerance: float  # Quantities this close are equal, so that decimal demands add up as on paper.
    review_period: int
    lost_sales: bool
    censored: bool
    share_demand: bool
    always_delivers: bool

    # Each rule is one of the chain's kinds, and has a row among the stages of that kind.
    forecast_kind: int
    forecast_row: Index
    policy_kind: int
    policy_row: Index
    # These say where the two rules' memories start in `State.memory`, and where the second ends.
    forecast_memory: Index
    policy_memory: Index
    memory_end: Index
    open_orders: Index  # This is the length of `now.outstanding`.

    tier: int  # It is counted from the tier furthest downstream.
    first_customer: Index
    customers: Index
    market: Index  # A shop reads this row of the demands.
    buys_outside: bool
    order_delay: int
    shipping_time: int
    mean_share: float  # The position counts this share of an order until it is received.
    order_divisor: float  # The policy's order is divided by this.
    expedited_lead_time: int  # It is 0 where there is no second supplier.
    merges_orders: bool  # An expedited order is listed with the regular one that arrives with it.
    in_transit: float
    due_next: float  # It would receive this in the next period, if its supplier were never short.
    transit_total: float = 0.0  # This sums `in_transit` over the periods of one block.
    # Unless there is one reliable supplier, these sum the regular orders above 0, each of those
    # times its lead time, the expedited orders, and the periods that have both kinds.
    ordered_total: float = 0.0
    waiting_total: float = 0.0
    expedited_total: float = 0.0
    twice_total: float = 0.0
    end_demand: float = 0.0  # The shops downstream of it saw this demand in this period.
    arriving_order: float = 0.0  # This order of its own reaches the supplier in this period.
    shipment: float = 0.0  # The supplier ships this to it in this period.
    backordered: float = 0.0  # The supplier owes it this.

    # A supplier of several keeps a queue of the periods whose orders it owes, and shares out stock.
    oldest: int = 0
    newest: int = 0
    turn: int = 0
    remainder: float = 0.0


_NUMPY_TYPES: dict[Any, str] = {float: "f8", int: "i8", Index: "u8", bool: "?"}
_RECORD = np.dtype([(f.name, _NUMPY_TYPES[f.type]) for f in fields(StageState)], align=True)
_values_of = attrgetter(*(f.name for f in fields(StageState)))


def as_records(stages: list[StageState]) -> Any:
    return np.array([_values_of(stage) for stage in stages], _RECORD)


def as_objects(records: Any) -> list[StageState]:
    return [StageState(*values) for values in records.tolist()]


def ring_length(longest: int) -> int:
    """The least power of two that is above a longest wait, so that a mask finds a period's slot."""
    return 1 << longest.bit_length()


class State(NamedTuple):
    """What one block of periods hands to the next. All but the last two have a row for each stage.

    Attributes:
        stages: The records of StageState, with each stage before its supplier.
        pipelines: Rings of what will arrive, by period.
        delayed_orders: Rings of the orders on their way to a supplier, by when they get there.
        delayed_shipping_times: The time that each of those will then take to be shipped.
        queue: What a supplier of several owes each of them, by the period of the order.
        recent_orders: Rings of the orders placed, the latest first. Each ring is held twice over,
            so that the orders outstanding always lie side by side and need not be copied.
        due_periods: When each of those arrives, which is kept only under a random lead time.
        surprises: A ring of what will arrive from outside beyond what was counted on, by period.
        memory: All the rules' memories, end to end. That of a supply function comes last.
    """

    stages: Any
    pipelines: Floats
    delayed_orders: Floats
    delayed_shipping_times: Ints
    queue: Floats
    recent_orders: Floats
    due_periods: Ints
    surprises: Floats
    memory: Floats
