"""Split a config's plot into panels, and draw one of them on axes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.files.pictures import write
from invsim.runner.analysis.frames import matching
from invsim.runner.configs.shown import Limits, Panel
from invsim.runner.output.drawing.curves import Curve, curves, draw_curves, joined_caption, split
from invsim.runner.output.drawing.heat_maps import (
    HeatMap,
    draw_heat_map,
    heat_map,
    placed_rows,
    scale_of,
)
from invsim.runner.output.drawing.looks import Look
from invsim.runner.output.drawing.networks import Network, draw_network, network
from invsim.runner.output.drawing.ticks import use_log_scale, whole_ticks
from invsim.runner.output.headings import stage_title

_LABEL_ROOM = (3.3, 2.3)  # inches, along x and along y


@dataclass(frozen=True)
class Names:
    """`labels` are the config's words. `titles`, the models', name an axis where it has none."""

    labels: Mapping[str, str]
    titles: Mapping[str, str]

    def axis(self, column: str) -> str:
        name = column.removesuffix("_given")
        found = self.labels.get(column) or self.titles.get(name)
        found = found or stage_title(name, self.axis, self.labels)
        return found or (name[:1].upper() + name[1:]).replace("_", " ")


@dataclass(frozen=True)
class Facet:
    """What one pair of axes shows. `across` is how many of its plot's facets make a natural row."""

    spec: Panel
    title: str
    ys: list[str]
    curves: list[Curve]
    styles: dict[str, int]
    across: int
    heat: HeatMap | None = None
    network: Network | None = None

    @property
    def has_intervals(self) -> bool:
        return any(c.rows.get(f"{c.y}_se", pd.Series()).notna().any() for c in self.curves)

    def axis_labels(self, names: Names) -> tuple[str, str]:
        spec = self.spec
        return spec.xlabel or names.axis(spec.x), spec.ylabel or ", ".join(map(names.axis, self.ys))


def needed_columns(spec: Panel) -> list[str]:
    splits = [name for name in (*spec.series, *spec.panels) if name != "output"]
    return [spec.x, *spec.y, *spec.values, *splits, *filter(None, (spec.size, spec.annotate))]


def nothing_to_draw(spec: Panel) -> str:
    if spec.kind == "network":
        return "there are no rows to draw as a network."
    if spec.values:
        return f"no row has a value for {spec.x}, {spec.y[0]} and {' or '.join(spec.values)}."
    return f"no row has a value for both {spec.x} and {' or '.join(spec.y)}. Choose other columns."


def facets(
    spec: Panel, rows_of: Callable[[Panel], pd.DataFrame], keys: list[str], names: Names
) -> list[Facet]:
    """A plot's panels. Empty ones are left out."""
    by = [name for name in spec.panels if name != "output"]
    choices = [[name] for name in spec.outputs] if "output" in spec.panels else [spec.outputs]
    groups = list(split(rows_of(spec), by))
    pairs = [(group, ys) for group in groups for ys in choices]
    if spec.panels[:1] == ["output"]:
        pairs = [(group, ys) for ys in choices for group in groups]
    if len(pairs) > limits.PANELS:
        raise InputError(f"this makes {len(pairs)} panels, and the limit is {limits.PANELS}.")
    last = spec.panels[-1] if len(spec.panels) > 1 else None
    across = len(choices) if last == "output" else 0
    if last in by:
        across = len(list(split(rows_of(spec), [last])))
    coloured = spec.values if spec.kind == "heatmap" else []
    scales = {name: scale_of(placed_rows(rows_of(spec), spec), spec, name) for name in coloured}
    found, styles = [], dict[str, int]()
    for (values, rows), ys in pairs:
        title = ", ".join(filter(None, (spec.title, joined_caption(values, names.labels))))
        if spec.kind == "heatmap":
            scale = scales[ys[0]]
            if scale and (heat := heat_map(placed_rows(rows, spec), scale, keys)):
                found.append(Facet(spec, title, spec.y, [], styles, across, heat))
            continue
        if spec.kind == "network":
            shown = spec.model_copy(update={"values": ys if spec.values else []})
            if boxes := network(rows, shown, keys, names.labels, names.axis):
                found.append(Facet(spec, title, spec.y, [], styles, across, network=boxes))
            continue
        drawn = curves(rows, spec, ys, keys, {y: names.axis(y) for y in ys} | dict(names.labels))
        for layer in spec.also:
            others = rows_of(layer)
            others = matching(others, {k: [v] for k, v in values.items() if k in others.columns})
            drawn += curves(others, layer, layer.y, keys, names.labels)
        if len({curve.y for curve in drawn if not curve.label}) > 1:  # or they would look alike
            drawn = [replace(curve, label=curve.label or names.axis(curve.y)) for curve in drawn]
        if drawn:
            found.append(Facet(spec, title, ys, drawn, styles, across))
    return found


def draw_facet(axes: Axes, facet: Facet, names: Names, look: Look) -> dict[str, Any]:
    """Draw one panel, and return its legend's handles by label."""
    spec, handles = facet.spec, {}
    if facet.network:
        draw_network(axes, facet.network, look.points(-1), may_shrink=not look.font_size)
        return {}
    if facet.curves:
        handles = draw_curves(axes, facet.curves, facet.styles, names.labels, look.points(-2))
    both, scales = (axes.xaxis, axes.yaxis), (spec.xscale, spec.yscale)
    for axis, label, room, scale in zip(
        both, facet.axis_labels(names), _LABEL_ROOM, scales, strict=True
    ):
        write(axis.label, "\n".join(look.wrap(label, room)))
        if scale == "log":
            use_log_scale(axis)
    if facet.heat:  # Its limits have chosen its cells, which are shown whole.
        draw_heat_map(axes, facet.heat, names.labels, look.points(-2))
        axes.set_xlim(*_ends(facet.heat.scale.x.edges, spec.xlim))
        axes.set_ylim(*_ends(facet.heat.scale.y.edges, spec.ylim))
        return handles
    if spec.xlim:
        axes.set_xlim(*spec.xlim)
    if spec.ylim:
        axes.set_ylim(*spec.ylim)
    return handles


def _ends(edges: Any, given: Limits | None) -> tuple[float, float]:
    first, last = given or (None, None)
    backwards = first is not None and last is not None and first > last
    return (edges[-1], edges[0]) if backwards else (edges[0], edges[-1])


def add_colour_bar(
    beside: Sequence[Axes], facet: Facet, names: Names, look: Look, inches: float = 3.0
) -> None:
    """For a heat map, beside the panels that share its scale, each about `inches` high."""
    if facet.heat:
        scale = facet.heat.scale
        rows = len({axes.get_position().y0 for axes in beside})
        ticks = whole_ticks(scale.colours.get_clim()) if scale.whole else None
        bar = beside[0].figure.colorbar(
            scale.colours, ax=list(beside), ticks=ticks, aspect=20 * rows, pad=0.03
        )
        label = facet.spec.label or names.axis(scale.column)
        write(bar.ax.yaxis.label, "\n".join(look.wrap(label, 0.7 * inches * rows)))
