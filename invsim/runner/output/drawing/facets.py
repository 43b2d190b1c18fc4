"""Split a config's plot into panels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from invsim.core import limits
from invsim.core.columns import Role
from invsim.core.errors import InputError
from invsim.core.text import count, show
from invsim.runner.analysis.tables import matching
from invsim.runner.configs.line_keys import ReferenceLine
from invsim.runner.configs.matching import canonical
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.output.drawing.curves import (
    PlottedSeries,
    curves,
    is_on_a_scale,
    split,
)
from invsim.runner.output.drawing.heat_maps import (
    ColourScale,
    HeatMap,
    heat_map,
    placed_rows,
    scale_of,
)
from invsim.runner.output.drawing.histograms import bin_edges, counted, samples
from invsim.runner.output.drawing.networks import Network, network
from invsim.runner.output.headings import Wording

_MOST_NAMED = 6


@dataclass(frozen=True)
class Facet:
    """What one pair of axes shows.

    Attributes:
        across: How many of its plot's facets make a natural row.
        values: What its rows have in the columns that give panels.
        off_scale: Words for the points that a log scale cannot show.
        steps: On a page with a slider, what it shows at each step.
    """

    spec: Panel
    names: Wording
    styles: dict[str, int]
    across: int
    values: Mapping[str, Any]
    outputs: Sequence[str]
    curves: Sequence[PlottedSeries] = ()
    heat: HeatMap | None = None
    network: Network | None = None
    off_scale: Sequence[str] = ()
    steps: Mapping[int, "Facet"] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.names.joined_caption(self.spec.title, self.values)

    @property
    def has_intervals(self) -> bool:
        return any(c.rows.get(Role.SE.of(c.y), pd.Series()).notna().any() for c in self.curves)

    @property
    def axis_labels(self) -> tuple[str, str]:
        spec, axis = self.spec, self.names.axis
        outputs = ", ".join(map(axis, spec.y if spec.values else self.outputs or spec.y))
        x, y = (
            (outputs, "Relative frequency") if spec.kind == "histogram" else (axis(spec.x), outputs)
        )
        return spec.xlabel or x, spec.ylabel or y

    @property
    def reference_lines(self) -> list[ReferenceLine]:
        own = set(self.outputs)
        return [r for r in self.spec.reference_lines if not r.output or own & set(r.output)]

    @property
    def place(self) -> tuple[Any, ...]:
        """What the steps of a slider have in common, if they take turns on one pair of axes."""
        fixed = (canonical(v) for name, v in self.values.items() if name != self.spec.slider)
        return id(self.spec), *self.outputs, *fixed

    @property
    def axis_group(self) -> tuple[Any, ...]:
        """What the panels have in common that are drawn to the same scale."""
        return (id(self.spec), *self.outputs) if self.spec.share_y else self.place


def nothing_to_draw(spec: Panel) -> str:
    if spec.kind == "network":
        return "there are no rows to draw as a network."
    if spec.kind == "histogram":
        return f"no row has a value for {' or '.join(spec.y)} that the axis can show."
    if spec.values:
        return f"no row has a value for {spec.x}, {spec.y[0]} and {' or '.join(spec.values)}."
    return f"no row has a value for both {spec.x} and {' or '.join(spec.y)}. Choose other columns."


def facets(
    spec: Panel, rows_of: Callable[[Panel], pd.DataFrame], keys: list[str], names: Wording
) -> list[Facet]:
    """A plot's panels. Empty ones are left out."""
    by = [name for name in spec.splits if name != "output"]
    choices = [[name] for name in spec.outputs] if "output" in spec.panels else [spec.outputs]
    groups = list(split(rows_of(spec), by))
    if (total := len(groups) * len(choices)) > limits.PANELS:
        raise InputError(spec.too_many_panels(f"{total:,}"))
    pairs = [(group, ys) for group in groups for ys in choices]
    if spec.panels[:1] == ["output"]:
        pairs = [(group, ys) for ys in choices for group in groups]
    last = spec.splits[-1] if len(spec.splits) > 1 else None
    across = len(choices) if last == "output" else 0
    if last in by:
        across = len(list(split(rows_of(spec), [last])))
    coloured = spec.values if spec.kind == "heatmap" else []
    scales = {
        name: scale_of(placed_rows(rows_of(spec), spec), spec, name, names.roles)
        for name in coloured
    }
    found, styles = [], dict[str, int]()
    for (values, rows), ys in pairs:
        facet = Facet(spec, names, styles, across, values, ys)
        if spec.kind == "heatmap":
            facet = _with_heat_map(facet, placed_rows(rows, spec), scales[ys[0]], keys)
        elif spec.kind == "network":
            shown = spec.model_copy(update={"values": ys if spec.values else []})
            facet = replace(facet, network=network(rows, shown, keys, names))
        else:
            series_of = samples if spec.kind == "histogram" else curves
            facet = replace(facet, curves=series_of(rows, spec, ys, keys, names))
        found.append(facet)
    if spec.kind == "histogram":
        found = [_binned(facet, found) for facet in found]
    found = [_on_scale(_with_layers(facet, rows_of, keys)) for facet in found]
    found = [facet for facet in found if facet.curves or facet.heat or facet.network]
    for facet in found:
        _check_reference_lines(facet)
    return found


def _with_heat_map(
    facet: Facet, rows: pd.DataFrame, scale: ColourScale | None, keys: list[str]
) -> Facet:
    if scale is None:
        return facet
    off = rows[(rows[scale.column].astype(float) <= 0) & scale.colours.log]
    sides = [scale.x.column, scale.y.column]
    words = [
        _point(facet, scale.column, row[scale.column], {name: row[name] for name in sides})
        for _, row in off.astype(object).iterrows()
    ]
    return replace(facet, heat=heat_map(rows, scale, keys), off_scale=words)


def _binned(facet: Facet, found: Sequence[Facet]) -> Facet:
    """The facet with its samples counted, in the bins of all the panels that share its scale."""
    sharing = [other for other in found if other.axis_group == facet.axis_group]
    edges = bin_edges([sample for other in sharing for sample in other.curves], facet.spec)
    words = []
    for sample in facet.curves if facet.spec.xscale == "log" else ():
        if off := int((sample.rows[sample.y].astype(float) <= 0).sum()):
            place = filter(None, (facet.names.in_words(sample.y), sample.label, facet.title))
            words.append(f"{count(off, 'value')} of {', '.join(place)}")
    drawn = [] if edges is None else [counted(sample, edges) for sample in facet.curves]
    return replace(facet, curves=drawn, off_scale=words)


def _with_layers(facet: Facet, rows_of: Callable[[Panel], pd.DataFrame], keys: list[str]) -> Facet:
    """The facet with the curves of the plots under `also`."""
    drawn, names = list(facet.curves), facet.names
    for layer in facet.spec.also:
        rows = rows_of(layer)
        rows = matching(rows, {k: [v] for k, v in facet.values.items() if k in rows.columns})
        drawn += curves(rows, layer, layer.y, keys, names)
    # Series of different outputs would look alike if they had no labels.
    if len({curve.y for curve in drawn if not curve.label}) > 1:
        drawn = [replace(curve, label=curve.label or names.axis(curve.y)) for curve in drawn]
    return replace(facet, curves=drawn)


def _on_scale(facet: Facet) -> Facet:
    """The facet with a gap for each point that a log scale cannot show, and words for those."""
    spec, kept, words = facet.spec, [], list(facet.off_scale)
    for curve in facet.curves:
        rows, x, y = curve.rows, curve.spec.x, curve.y
        # An empty bin has no bar on any scale.
        off = (rows[y].astype(float) <= 0) & (spec.yscale == "log" and curve.edges is None)
        if spec.xscale == "log" and is_on_a_scale(rows[x]):
            off |= (rows[x].astype(float) <= 0) & rows[y].notna()
        for at, value in zip(rows[x][off], rows[y][off], strict=True):
            words.append(_point(facet, y, value, {x: at}, curve.label))
        kept.append(replace(curve, rows=rows.assign(**{y: rows[y].astype(float).mask(off)})))
    return replace(facet, curves=kept, off_scale=words)


def _point(facet: Facet, column: str, value: float, at: dict[str, Any], label: str = "") -> str:
    words = facet.names.in_words
    place = filter(None, (*facet.names.captions(at, words), label, facet.title))
    return f"{words(column)} = {show(value, 3)} at {', '.join(place)}"


def _check_reference_lines(facet: Facet) -> None:
    of_words = {c.spec.x: "x" for c in facet.curves if not is_on_a_scale(c.rows[c.spec.x])}
    if facet.heat:
        sides = {"x": facet.heat.scale.x, "y": facet.heat.scale.y}
        of_words = {side.column: axis for axis, side in sides.items() if side.words}
    for column, axis in of_words.items():
        if any(getattr(line, axis) for line in facet.reference_lines):
            raise InputError(f"{column} is not all numbers, so no reference line can stand on it.")


def left_out(found: Sequence[Facet]) -> list[str]:
    """A footnote on the points that the panels' log scales cannot show, if there are any."""
    points = [point for facet in found for point in facet.off_scale]
    more = f"; and {len(points) - _MOST_NAMED:,} more" if len(points) > _MOST_NAMED else ""
    named = "; ".join(points[:_MOST_NAMED]) + more
    return [f"Note: A log scale cannot show 0 or less, so it omits {named}."] if points else []
