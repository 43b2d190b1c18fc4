"""What the simulator returns."""

from invsim.core import outputs
from invsim.core.results import Result, Table, output


class SimulationResult(Result):
    """Long-run measures with standard errors, or a replay's own."""

    method: str = output(*outputs.METHOD)
    bullwhip: float | None = output(*outputs.BULLWHIP)
    inventory_ratio: float | None = output(*outputs.INVENTORY_RATIO)
    order_var: float | None = output(*outputs.ORDER_VAR)
    inventory_var: float | None = output(*outputs.INVENTORY_VAR)
    inventory_mean: float | None = output(*outputs.INVENTORY_MEAN)
    fill_rate: float | None = output(*outputs.FILL_RATE)
    availability: float | None = output(*outputs.AVAILABILITY)
    cost: float | None = output(
        "Holding, shortage, fixed order and expediting costs.", "Cost a period"
    )
    periods: int = output(*outputs.PERIODS)
    order_up_to: float | None = output(
        "With a target and a constant forecast: the least level that meets it.",
        "Order-up-to level",
        occasional=True,
        since="0.2.0",
    )
    safety_stock: float | None = output(
        "With a target: the least safety stock that meets it.", occasional=True, since="0.2.0"
    )
    expedited_share: float | None = output(*outputs.EXPEDITED_SHARE, occasional=True, since="0.3.0")
    lead_time_mean: float | None = output(
        "With a supply: the mean lead time of a unit in a regular order.",
        "Mean lead time",
        occasional=True,
        since="0.3.0",
    )

    trace = Table(*outputs.TRACE, x="period", y=["demand", "order", "inventory"], ylabel="Units")
