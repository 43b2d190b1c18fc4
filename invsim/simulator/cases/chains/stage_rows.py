"""Each stage's outputs, as a table and as keys such as shop.fill_rate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from math import isnan, nan
from typing import Any, ClassVar, NamedTuple

from invsim.core.estimate import Estimate
from invsim.core.results import Columns, Result, checked
from invsim.simulator.cases.chains.layout import OUTSIDE, ChainLayout, split_key


def total(values: Iterable[float | None]) -> float | None:
    """A sum over the stages, which does not exist if one of its parts does not."""
    parts: list[Any] = list(values)
    return None if any(part is None for part in parts) else sum(parts)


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
            table[name] = [_cell(value) for value in values]
            if any(isinstance(value, Estimate) for value in values):
                table[f"{name}_se"] = [getattr(value, "se", nan) for value in values]
        return table


def _cell(value: Any) -> float | bool:
    return nan if value is None else value if isinstance(value, bool) else float(value)


class ChainResult(Result):
    """A result with a row for each stage, of whose columns keys can name `stage_outputs`."""

    stage_outputs: ClassVar[tuple[str, ...]]
    _by_stage: StageRows = field(compare=False)

    @classmethod
    def has_part_output(cls, key: str) -> bool:
        stage, name = split_key(key)
        return bool(stage) and name in cls.stage_outputs

    def part_output(self, key: str) -> Any:
        return self._by_stage.columns[split_key(key)[1]][self._by_stage.layout.addressed_by(key)]
