"""What a chain returns."""

from invsim.core import outputs
from invsim.core.results import Table, output
from invsim.simulator.cases.chains.stage_rows import ChainResult


class SupplyChainResult(ChainResult):
    """The whole chain's long-run measures, or a replay's own. `stages` has each stage's."""

    method: str = output(*outputs.METHOD)
    cost: float | None = output(
        "Holding, transit, shortage, fixed order and expediting costs, of all the stages.",
        "Cost a period",
    )
    cost_error: float | None = output(
        "For the exact method and normal demand: the grid's effect.", bound=True, occasional=True
    )
    fill_rate: float | None = output("Share of the end customers' units that are met from stock.")
    availability: float | None = output(
        "Share of the shops' periods that end with no unmet demand."
    )
    bullwhip: float | None = output("Var(the last stage's order) / Var(all end customers' demand).")
    on_hand_mean: float | None = output(
        "Mean stock at all the stages together.", "Mean stock on hand"
    )
    expedited_share: float | None = output(*outputs.EXPEDITED_SHARE, occasional=True, since="0.3.0")
    periods: int | None = output(*outputs.PERIODS)

    stages = Table(
        "A row for each stage: its supplier; order_up_to and echelon_order_up_to, if they are "
        "constant; bullwhip and inventory_ratio, over the variance of all end customers' demand; "
        "inventory_mean, on_hand_mean and in_transit_mean; the fill_rate and availability that it "
        "gives; and its cost, with that of what is on its way to it.",
        key="stage",
        kind="network",
        values=["order_up_to", "fill_rate", "cost", "bullwhip"],
    )
    trace = Table(
        "A row for each stage and period: the columns of simulation's trace, then the shipment "
        "that its supplier sent it, what is backordered there, and what is in_transit.",
        printed=False,
        x="period",
        y=["order", "inventory"],
        series="stage",
        panels="output",
    )
    stage_outputs = (
        *("order_up_to", "echelon_order_up_to", "bullwhip", "inventory_ratio", "inventory_mean"),
        *("on_hand_mean", "in_transit_mean", "fill_rate", "availability", "cost"),
    )
