"""The keys of a plot, and of the picture's layout and style."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    StrictBool,
    ValidationInfo,
    field_validator,
    model_validator,
)

from invsim.core.limits import (
    FIGURE_INCHES,
    FONT_POINTS,
    HISTOGRAM_BINS,
    PANELS,
    SMALLEST_FIGURE_EMS,
)
from invsim.runner.configs.labels import Label
from invsim.runner.configs.line_keys import Contours, ReferenceLines
from invsim.runner.configs.sections import ConfigSection, Names, Selection


def _measured_in(unit: str, low: float, high: float) -> Any:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"Expected {unit}, from {low} to {high}")
        return value

    return AfterValidator(check)


Inches = Annotated[float, _measured_in("inches", *FIGURE_INCHES)]
Points = Annotated[float, _measured_in("points", *FONT_POINTS)]
Limits = Annotated[
    tuple[float | None, float | None],
    Field(json_schema_extra={"form": "[low, high], where either may be null"}),
]
NETWORK_COLUMNS = {"table": "stages", "x": "supplier", "y": "stage"}
_DRAWN_ALONE = {"heatmap": "A heat map", "network": "A network"}
_AXIS_KEYS = ("label", "xlabel", "ylabel", "xlim", "ylim", "xscale", "yscale")
_KIND_THAT_TAKES = {
    "bins": "histogram",
    "colour_scale": "heatmap",
    "colour_limits": "heatmap",
    "contours": "heatmap",
}


def _with_binned_columns(keys: Mapping[str, Any]) -> dict[str, Any]:
    """A histogram's keys, with all the columns that it counts as `y`, and the first as `x`."""
    given = [keys[key] for key in ("x", "y", "values") if keys.get(key)]
    named = [list(names) if isinstance(names, list | tuple) else [names] for names in given]
    if not named or named[0] not in (named[-1], named[-1][:1]):
        raise ValueError("A histogram takes x alone: the column to count, or a list of them")
    return {**keys, "x": named[-1][0], "y": named[-1], "values": None}


class Panel(Selection):
    """A plot of one table, split into panels if asked."""

    x: str = Field(description="The column along the horizontal axis.")
    y: Names = Field(min_length=1, description="One column, or several.")
    series: Names = Field(default=[], description="Columns whose values each get a line.")
    panels: Names = Field(
        default=[], description="Columns whose values each get a panel; or output."
    )
    slider: str | None = Field(
        default=None,
        description="The column that a control steps through in HTML. Elsewhere it gives panels.",
    )
    kind: Literal["line", "step", "points", "stem", "bar", "histogram", "heatmap", "network"] = (
        "line"
    )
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
    share_y: StrictBool = Field(
        default=True, description="Whether the panels of one output have the same vertical axis."
    )
    reference_lines: ReferenceLines = Field(
        default=[], description="Lines across the panels. A number is a value of y."
    )
    bins: int | None = Field(
        default=None, ge=1, le=HISTOGRAM_BINS, strict=True, description="A histogram's most bins."
    )
    colour_scale: Literal["linear", "log"] = "linear"
    colour_limits: Limits | None = None
    contours: Contours = Field(
        default=False, description="A heat map's lines of equal value: how many, or their levels."
    )
    also: "list[Panel]" = Field(default=[], description="More plots, drawn on the same panels.")

    @property
    def outputs(self) -> list[str]:
        """The columns that `panels: output` gives a panel each."""
        return self.values or self.y

    @property
    def splits(self) -> list[str]:
        """What gives panels in a picture that has no controls."""
        return list(dict.fromkeys([*self.panels, *filter(None, [self.slider])]))

    @property
    def needs(self) -> list[str]:
        splits = [name for name in (*self.series, *self.splits) if name != "output"]
        return [self.x, *self.y, *self.values, *splits, *filter(None, (self.size, self.annotate))]

    def too_many_panels(self, count: str) -> str:
        remedy = "Use series, or several plots."
        if self.slider:
            remedy = "Each step of a slider counts, as it is a panel in the PNG. Use fewer steps."
        return f"this makes {count} panels, and the limit is {PANELS}. {remedy}"

    @model_validator(mode="before")
    @classmethod
    def _with_its_kinds_columns(cls, keys: Any) -> Any:
        kind = keys.get("kind") if isinstance(keys, Mapping) else None
        if kind == "histogram":
            return _with_binned_columns(keys)
        return {**NETWORK_COLUMNS, **keys} if kind == "network" else keys

    @field_validator(*_KIND_THAT_TAKES)
    @classmethod
    def _suits_the_kind(cls, value: Any, info: ValidationInfo) -> Any:
        if info.data.get("kind") != (kind := _KIND_THAT_TAKES[str(info.field_name)]):
            raise ValueError(f"Only kind: {kind} takes it")
        return value

    @field_validator("slider")
    @classmethod
    def _has_no_other_use(cls, column: str, info: ValidationInfo) -> str:
        if column == "output":
            raise ValueError("A slider keeps its axes fixed. For outputs, give panels: output")
        for key in ("x", "y", "series", "panels"):
            if column in ([used] if isinstance(used := info.data.get(key, []), str) else used):
                raise ValueError(f"That column is already under {key}")
        return column

    @field_validator("colour_limits")
    @classmethod
    def _usable_colours(cls, ends: Limits, info: ValidationInfo) -> Limits:
        given = [end for end in ends if end is not None]
        if len(given) == 2 and given[0] >= given[1]:
            raise ValueError("Give a low end, and then a higher one")
        if info.data.get("colour_scale") == "log" and min(given, default=1) <= 0:
            raise ValueError("On a log scale, give ends above 0, or null")
        return ends

    @field_validator("reference_lines")
    @classmethod
    def _drawable_lines(cls, lines: ReferenceLines, info: ValidationInfo) -> ReferenceLines:
        outputs = info.data.get("values") or info.data.get("y", [])
        for line in lines:
            for axis, values in (("x", line.x), ("y", line.y)):
                if info.data.get(f"{axis}scale") == "log" and min(values, default=1) <= 0:
                    raise ValueError(f"On a log scale, give values of {axis} above 0")
            if not set(line.output) <= set(outputs):
                raise ValueError(f"A line's output must be among the plot's: {', '.join(outputs)}")
        return lines

    @field_validator("also")
    @classmethod
    def _only_adds_curves(cls, layers: "list[Panel]") -> "list[Panel]":
        for layer in layers:
            if noun := (_DRAWN_ALONE | {"histogram": "A histogram"}).get(layer.kind):
                raise ValueError(f"{noun} cannot be drawn over another plot")
            for key in sorted(layer.model_fields_set & {"slider", "share_y", "reference_lines"}):
                raise ValueError(f"Give {key} to the plot itself, not under also")
        return layers

    @model_validator(mode="after")
    def _fits_its_kind(self) -> "Panel":
        if self.kind == "histogram" and (self.size or self.annotate):
            raise ValueError("A histogram takes no size or annotate")
        if self.kind not in _DRAWN_ALONE:
            if self.values:
                raise ValueError("Only kind: heatmap or network takes values. Other plots draw y")
            return self
        noun, is_network = _DRAWN_ALONE[self.kind], self.kind == "network"
        if not (is_network or self.values):
            raise ValueError("A heat map needs values, the column that colours its cells")
        if len(self.y) > 1 or self.y == [self.x]:
            y, x = ("the stages'", "the suppliers'") if is_network else ("one", "another")
            raise ValueError(f"{noun} takes {y} column as y, and {x} as x")
        if not is_network and len(self.values) > 1 and "output" not in self.panels:
            raise ValueError("A heat map shows one column of values. For more, give panels: output")
        of_axes = (*_AXIS_KEYS, "reference_lines") if is_network else ()
        for key in ("series", "size", "annotate", "also", "share_y", *of_axes):
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"{noun} takes no {key}")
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


class PanelLayout(ConfigSection):
    """The grid of a picture's panels."""

    columns: int | None = Field(default=None, ge=1, le=8)
    fill: Literal["rows", "columns"] = "rows"


class FigureKeys(ConfigSection):
    """The picture's size and font, as a journal asks for them."""

    width: Inches | None = Field(default=None, description="In inches.")
    height: Inches | None = Field(default=None, description="In inches. By default, what it needs.")
    font: Literal["sans-serif", "serif", "stix"] | None = Field(
        default=None, description="stix matches Times."
    )
    font_size: Points | None = Field(default=None, description="Of all the text, in points.")
    title: bool = Field(default=True, description="Whether to draw the title and the caption.")
    notes: bool = Field(default=True, description="Whether to draw the notes of the cases.")

    @model_validator(mode="after")
    def _has_room_for_text(self) -> Self:
        least = SMALLEST_FIGURE_EMS * (self.font_size or 0) / 72
        for key, inches in (("width", self.width), ("height", self.height)):
            if inches and inches < least:
                raise ValueError(f"Text of this size needs a {key} of {least:.3g} inches or more")
        return self
