"""What the lost-sales system returns."""

from invsim.core import outputs
from invsim.core.results import Result, Table, output


class LostSalesResult(Result):
    """The steady state. The capacity and the cost are None without the costs that they need."""

    method: str = output(*outputs.METHOD)
    safety_factor: float = output("The safety factor given, or the optimal one.")
    effective_factor: float = output(
        "The safety factor that gives the same level with an unbiased forecast (eq. 40)."
    )
    relative_margin: float = output(
        "The mean of the level less demand, over its sd: lambda.", "Relative safety margin"
    )
    bullwhip: float = output(*outputs.BULLWHIP)
    inventory_ratio: float = output(*outputs.INVENTORY_RATIO)
    fill_rate: float = output(*outputs.FILL_RATE)
    availability: float = output(*outputs.AVAILABILITY)
    cover: float = output("Mean inventory over mean demand.", "Inventory cover")
    capacity: float | None = output("The capacity of least cost, at this safety factor.")
    cost: float | None = output("Holding, shortage, capacity and overtime costs.", "Cost a period")

    density = Table(
        "The density of each variable, without its atom: demand, inventory, sales and order.",
        x="value",
        y="density",
        series="variable",
    )
    atom = Table(
        "Each variable's value and probability in a stock-out: inventory's 0 and, under a "
        "constant forecast, the level that sales and the order equal."
    )
