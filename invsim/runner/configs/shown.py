"""The keys for what is shown: plots, pivots, and the picture's layout and style."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    model_validator,
)

from invsim.core.limits import FIGURE_INCHES, FONT_POINTS, SMALLEST_FIGURE_EMS
from invsim.runner.configs.labels import Label
from invsim.runner.configs.sections import Names, Section, Selection


def _measured_in(unit: str, low: float, high: float) -> Any:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"Expected {unit}, from {low} to {high}")
        return value

    return AfterValidator(check)


Inches = Annotated[float, _measured_in("inches", *FIGURE_INCHES)]
Points = Annotated[float, _measured_in("points", *FONT_POINTS)]
Limits = tuple[float | None, float | None]
NETWORK_COLUMNS = {"table": "stages", "x": "supplier", "y": "stage"}
_AXIS_KEYS = ("xlabel", "ylabel", "xlim", "ylim", "xscale", "yscale")


class Panel(Selection):
    """A plot of one table, split into panels if asked."""

    x: str = Field(description="The column along the horizontal axis.")
    y: Names = Field(min_length=1, description="One column, or several.")
    series: Names = Field(default=[], description="Columns whose values each get a line.")
    panels: Names = Field(
        default=[], description="Columns whose values each get a panel; or output."
    )
    kind: Literal["line", "step", "points", "stem", "bar", "heatmap", "network"] = "line"
    values: Names = Field(
        default=[],
        description="The column that colours a heat map, or those in a network's boxes.",
    )
    size: str | None = Field(default=None, description="The column that sets the area of points.")
    annotate: str | None = Field(default=None, description="The column written beside each point.")
    label: Label | None = Field(
        default=None, description="The legend's entry for one line, or the colour bar's label."
    )
    title: Label | None = None
    xlabel: Label | None = None
    ylabel: Label | None = None
    xlim: Limits | None = None
    ylim: Limits | None = None
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    also: "list[Panel]" = Field(default=[], description="More plots, drawn on the same panels.")

    @property
    def outputs(self) -> list[str]:
        """The columns that `panels: output` gives a panel each."""
        return self.values or self.y

    @model_validator(mode="before")
    @classmethod
    def _with_a_networks_columns(cls, keys: Any) -> Any:
        is_network = isinstance(keys, Mapping) and keys.get("kind") == "network"
        return {**NETWORK_COLUMNS, **keys} if is_network else keys

    @model_validator(mode="after")
    def _fits_a_network(self) -> "Panel":
        if any(layer.kind == "network" for layer in self.also):
            raise ValueError("A network cannot be drawn over another plot")
        if self.kind == "network":
            if len(self.y) > 1 or self.y == [self.x]:
                raise ValueError("A network takes the stages' column as y, and the suppliers' as x")
            for key in ("series", "size", "annotate", "also", "label", *_AXIS_KEYS):
                if getattr(self, key) != type(self).model_fields[key].default:
                    raise ValueError(f"A network takes no {key}")
        return self

    @model_validator(mode="after")
    def _fits_its_kind(self) -> "Panel":
        if any(layer.kind == "heatmap" for layer in self.also):
            raise ValueError("A heat map cannot be drawn over another plot")
        if self.kind != "heatmap":
            if self.values and self.kind != "network":
                raise ValueError("Only kind: heatmap or network takes values. Other plots draw y")
            return self
        if not self.values:
            raise ValueError("A heat map needs values, the column that colours its cells")
        if len(self.y) > 1 or self.y == [self.x]:
            raise ValueError("A heat map takes one column as y, and another as x")
        if len(self.values) > 1 and "output" not in self.panels:
            raise ValueError("A heat map shows one column of values. For more, give panels: output")
        for key in ("series", "size", "annotate", "also"):
            if getattr(self, key):
                raise ValueError(f"A heat map takes no {key}")
        return self

    @model_validator(mode="after")
    def _drawable_limits(self) -> "Panel":
        for axis, limits, scale in (("x", self.xlim, self.xscale), ("y", self.ylim, self.yscale)):
            ends = [end for end in limits or () if end is not None]
            if len(set(ends)) < len(ends):
                raise ValueError(f"Give {axis}lim two different ends")
            if scale == "log" and min(ends, default=1) <= 0:
                raise ValueError(f"On a log scale, give {axis}lim ends above 0, or null")
        return self


class Layout(Section):
    """The grid of a picture's panels."""

    columns: int | None = Field(default=None, ge=1, le=8)
    fill: Literal["rows", "columns"] = "rows"


class FigureStyle(Section):
    """The picture's size and font, as a journal asks for them."""

    width: Inches | None = Field(default=None, description="In inches.")
    height: Inches | None = Field(default=None, description="In inches. By default, what it needs.")
    font: Literal["sans-serif", "serif", "stix"] | None = Field(
        default=None, description="stix matches Times."
    )
    font_size: Points | None = Field(default=None, description="Of all the text, in points.")
    title: bool = Field(default=True, description="Whether to draw the title and the caption.")

    @model_validator(mode="after")
    def _has_room_for_text(self) -> Self:
        least = SMALLEST_FIGURE_EMS * (self.font_size or 0) / 72
        for key, inches in (("width", self.width), ("height", self.height)):
            if inches and inches < least:
                raise ValueError(f"Text of this size needs a {key} of {least:.3g} inches or more")
        return self


class Pivot(Selection):
    """A table for people to read."""

    title: str | None = None
    rows: Names = Field(default=[], description="Columns whose values head the rows; or output.")
    columns: Names = Field(
        default=[], description="Columns whose values head the columns; or output."
    )
    values: Names = Field(default=[], description="The columns shown. By default, every output.")
    digits: int | None = Field(default=None, ge=0, le=12, description="Decimal places.")
