"""What a chain returns."""

from collections.abc import Mapping, Sequence
from typing import Any

from invsim.core import outputs
from invsim.core.estimate import Estimate
from invsim.core.results import Columns, Result, Table, checked, output
from invsim.models.supply_chain.layout import OUTSIDE, Layout


class SupplyChainResult(Result):
    """The whole chain's long-run measures, or a replay's own. `stages` has each stage's."""

    method: str = output(*outputs.METHOD)
    cost: float | None = output(
        "Holding, transit, shortage and fixed order costs, of all the stages.", "Cost a period"
    )
    cost_error: float | None = output(
        "For the exact method and normal demand: the grid's effect.", bound=True, occasional=True
    )
    fill_rate: float | None = output("Share of the end customers' units that are met from stock.")
    availability: float = output("Share of the shops' periods that end with no unmet demand.")
    bullwhip: float | None = output("Var(the last stage's order) / Var(all end customers' demand).")
    on_hand_mean: float = output("Mean stock at all the stages together.", "Mean stock on hand")
    periods: int | None = output(*outputs.PERIODS)

    stages = Table(
        "A row for each stage: its supplier; order_up_to and echelon_order_up_to, if they are "
        "constant; bullwhip and inventory_ratio, over the variance of all end customers' demand; "
        "inventory_mean, on_hand_mean and in_transit_mean; the fill_rate and availability that it "
        "gives; and its cost, with that of what is on its way to it.",
        key="stage",
        kind="network",
        values=["order_up_to", "fill_rate", "bullwhip", "on_hand_mean"],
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


def stage_table(
    layout: Layout, levels: Sequence[float | None], rows: Sequence[Mapping[str, Any]]
) -> Columns:
    """Each simulated column is followed by its standard error."""
    nan, suppliers = float("nan"), layout.tree.suppliers
    own = [nan if level is None else level for level in levels]
    columns = {"order_up_to": own, "echelon_order_up_to": layout.tree.summed(own)}
    for name in dict.fromkeys(name for row in rows for name in row):
        columns[name] = [checked(name, row.get(name)) for row in rows]
    table: dict[str, Any] = {
        "stage": layout.labels,
        "supplier": [OUTSIDE if stage is None else layout.names[stage] for stage in suppliers],
    }
    for name, values in columns.items():
        table[name] = [nan if value is None else float(value) for value in values]
        if any(isinstance(value, Estimate) for value in values):
            table[f"{name}_se"] = [getattr(value, "se", nan) for value in values]
    return table
