"""What the constrained system's methods return."""

from invsim.core import outputs
from invsim.core.results import Result, Table, output


class ConstrainedOrdersResult(Result):
    """The steady state. An output that the method does not define is None."""

    method: str = output(*outputs.METHOD)
    order_var: float | None = output(*outputs.ORDER_VAR)
    bullwhip: float | None = output(*outputs.BULLWHIP)
    inventory_mean: float | None = output(*outputs.INVENTORY_MEAN)
    inventory_var: float | None = output(*outputs.INVENTORY_VAR)
    inventory_ratio: float | None = output(*outputs.INVENTORY_RATIO)
    order_up_to: float | None = output(
        "The level given, or the one that the method sets for service_level.", "Order-up-to level"
    )
    availability: float | None = output(
        "Of the true system at that level, whichever method set it."
    )
    constrained_share: float | None = output("Share of periods in which the constraint binds.")
    leftover: float | None = output(
        "Probability beyond the last term of convolution or tgc.", bound=True
    )
    order_var_error: float | None = output("The exact method's absolute error.", bound=True)
    inventory_var_error: float | None = output("The exact method's absolute error.", bound=True)
    order_up_to_error: float | None = output("The exact method's absolute error.", bound=True)
    availability_error: float | None = output("The exact solver's absolute error.", bound=True)
    periods: int | None = output(*outputs.PERIODS)

    density = Table(
        "The density of each variable: demand, order (without its atom), inventory, and "
        "unconstrained_inventory. From exact and convolution.",
        x="value",
        y="density",
        series="variable",
    )
    atom = Table("The constrained order's value and probability. From exact and convolution.")
    statistics = Table(
        "Inventory's mean, sd, mode, density_at_mode, skewness and kurtosis. From exact and "
        "convolution, with a level."
    )
    components = Table(
        "The desired order's mean, sd, mass and probability, by its degree: the periods since the "
        "constraint last left an order unchanged (eq. 6). From convolution and tgc.",
        x="degree",
        y="probability",
        kind="bar",
    )
