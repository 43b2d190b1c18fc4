"""What a linear system returns."""

from invsim.core import outputs
from invsim.core.results import Table, output
from invsim.simulator.cases.chains.stage_rows import ChainResult

_ONE_STAGE = " A chain has it in stages."


class LinearSystemResult(ChainResult):
    """The exact steady state. In a chain, the orders are the last stage's, and the service is the
    end customers'. A measure that is infinite, or has no steady state, is None."""

    method: str = output(*outputs.METHOD)
    stable: bool = output("Whether every disturbance dies away.")
    spectral_radius: float | None = output(
        "The factor by which the slowest disturbance grows in a period, demand's own roots apart. "
        "The system is stable below 1."
    )
    bullwhip: float | None = output(*outputs.BULLWHIP)
    inventory_ratio: float | None = output(outputs.INVENTORY_RATIO[0] + _ONE_STAGE)
    order_var: float | None = output(*outputs.ORDER_VAR)
    order_var_excess: float | None = output(
        "Var(order) - Var(demand), which stays finite under ARIMA.", "Excess order variance"
    )
    inventory_var: float | None = output(*outputs.INVENTORY_VAR)
    inventory_mean: float | None = output(*outputs.INVENTORY_MEAN)
    fill_rate: float | None = output(*outputs.FILL_RATE)
    availability: float | None = output(*outputs.AVAILABILITY)
    cost: float | None = output(
        "Holding, transit, shortage and fixed order costs, of all the stages.", "Cost a period"
    )
    order_up_to: float | None = output(
        "With a target and a constant forecast: the level that meets it.",
        "Order-up-to level",
        occasional=True,
    )
    safety_stock: float | None = output(
        "With a target: the safety stock that meets it.", occasional=True
    )

    stages = Table(
        "A row for each stage, with its supplier, its own outputs and its levels. Its ratios are "
        "over the variance of all end customers' demand.",
        key="stage",
    )
    impulse_response = Table(
        "By period: the demand, order and expected inventory after one unit innovation in period "
        "1, until they settle, or for 2,000 periods. A chain has them for each stage.",
        printed=False,
        key="stage",
        x="period",
        y=["order", "inventory", "demand"],
        ylabel="Units",
    )
    frequency_response = Table(
        "By frequency, in radians a period: the amplitude of order and of expected inventory over "
        "that of demand. A chain has them for each stage.",
        printed=False,
        key="stage",
        x="frequency",
        y=["order", "inventory"],
        xlabel="Frequency (radians a period)",
        ylabel="Amplitude over demand's",
    )
    stage_outputs = (
        *("order_up_to", "echelon_order_up_to", "safety_stock", "spectral_radius", "bullwhip"),
        *("inventory_ratio", "order_var", "order_var_excess", "inventory_var", "inventory_mean"),
        *("fill_rate", "availability", "cost"),
    )
