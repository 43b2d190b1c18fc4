"""What a chain returns."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from math import isnan, nan
from typing import Any, NamedTuple

from invsim.core import outputs
from invsim.core.estimate import Estimate
from invsim.core.results import Columns, Result, Table, checked, output
from invsim.models.supply_chain.layout import OUTSIDE, ChainLayout, split_key

_STAGE_OUTPUTS = (
    *("order_up_to", "echelon_order_up_to", "bullwhip", "inventory_ratio", "inventory_mean"),
    *("on_hand_mean", "in_transit_mean", "fill_rate", "availability", "cost"),
)


class StageRows(NamedTuple):
    """Each column has a value for each stage: an Estimate if it is simulated, and None if none."""

    layout: ChainLayout
    columns: Mapping[str, Sequence[Any]]

    @classmethod
    def of(
        cls, layout: ChainLayout, levels: Sequence[float | None], rows: Sequence[Mapping[str, Any]]
    ) -> "StageRows":
        echelons = layout.tree.summed([nan if level is None else level for level in levels])
        columns: dict[str, Sequence[Any]] = {"order_up_to": levels}
        columns["echelon_order_up_to"] = [None if isnan(level) else level for level in echelons]
        for name in dict.fromkeys(name for row in rows for name in row):
            columns[name] = [checked(name, row.get(name)) for row in rows]
        return cls(layout, columns)

    def table(self) -> Columns:
        """Each simulated column is followed by its standard error."""
        names, suppliers = self.layout.names, self.layout.tree.suppliers
        table: dict[str, Any] = {
            "stage": self.layout.labels,
            "supplier": [OUTSIDE if stage is None else names[stage] for stage in suppliers],
        }
        for name, values in self.columns.items():
            table[name] = [nan if value is None else float(value) for value in values]
            if any(isinstance(value, Estimate) for value in values):
                table[f"{name}_se"] = [getattr(value, "se", nan) for value in values]
        return table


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
    availability: float | None = output(
        "Share of the shops' periods that end with no unmet demand."
    )
    bullwhip: float | None = output("Var(the last stage's order) / Var(all end customers' demand).")
    on_hand_mean: float | None = output(
        "Mean stock at all the stages together.", "Mean stock on hand"
    )
    periods: int | None = output(*outputs.PERIODS)
    _by_stage: StageRows = field(compare=False)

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

    @classmethod
    def has_part_output(cls, key: str) -> bool:
        stage, name = split_key(key)
        return bool(stage) and name in _STAGE_OUTPUTS

    def part_output(self, key: str) -> Any:
        return self._by_stage.columns[split_key(key)[1]][self._by_stage.layout.addressed_by(key)]
