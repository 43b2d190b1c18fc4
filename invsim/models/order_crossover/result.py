"""What the order-crossover model returns."""

from invsim.core import outputs
from invsim.core.results import Result, Table, output


class OrderCrossoverResult(Result):
    """The steady state. The gain and the variances are exact under either method."""

    method: str = output(
        "exact; or moments, where safety_stock or availability is approximate because there are "
        "too many sets of outstanding orders to list."
    )
    gain: float = output("The gain given, or the one that minimises inventory variance.")
    order_var: float = output(*outputs.ORDER_VAR)
    bullwhip: float = output(*outputs.BULLWHIP)
    inventory_var: float = output(*outputs.INVENTORY_VAR)
    inventory_ratio: float = output(*outputs.INVENTORY_RATIO)
    safety_stock: float | None = output(
        "The stock given, or the one that meets service_level. It is also the mean inventory."
    )
    availability: float | None = output(*outputs.AVAILABILITY)
    safety_stock_error: float | None = output("The most that moments can be out by.", bound=True)
    availability_error: float | None = output("The most that moments can be out by.", bound=True)

    density = Table(
        "The density of each variable: demand, order and inventory, with no safety stock if none "
        "is set. Inventory's is approximate where there are too many sets of outstanding orders "
        "to list.",
        x="value",
        y="density",
        series="variable",
    )
    lead_time = Table(
        "By number of periods: the lead time's probability, and the chance that an order of that "
        "age is still outstanding.",
        x="periods",
        y="probability",
        kind="bar",
    )
