"""What the integer-demand model returns."""

from invsim.core import outputs
from invsim.core.results import Result, Table, output


class IntegerDemandResult(Result):
    """The variance ratios, and Section 7's optima where their costs are given."""

    method: str = output(*outputs.METHOD)
    bullwhip: float | None = output(*outputs.BULLWHIP)
    inventory_ratio: float | None = output(*outputs.INVENTORY_RATIO)
    order_var: float = output(*outputs.ORDER_VAR)
    inventory_var: float = output(*outputs.INVENTORY_VAR)
    order_up_to: int | None = output("The level that costs least.", "Order-up-to level")
    safety_stock: float | None = output("That level less mean lead-time demand, i*.")
    inventory_cost: float | None = output("Holding and shortage cost a period at that level.")
    capacity: int | None = output("The regular capacity that costs least, K*.")
    capacity_cost: float | None = output("Regular and overtime cost a period at that capacity.")
    periods: int | None = output(*outputs.PERIODS)

    pmf = Table(
        "Demand's probability at each value (eq. 7).", x="value", y="probability", kind="bar"
    )
    trace = Table(*outputs.TRACE, x="period", y=["demand", "order"], ylabel="Units")
