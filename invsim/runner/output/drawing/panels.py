"""Draw one panel on axes, and give panels the scales that they share."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from invsim.files.pictures import set_text
from invsim.runner.configs.plot_keys import Limits
from invsim.runner.output.drawing.curves import draw_curves, heights
from invsim.runner.output.drawing.facets import Facet
from invsim.runner.output.drawing.figure_style import FigureStyle
from invsim.runner.output.drawing.guides import draw_reference_lines
from invsim.runner.output.drawing.heat_maps import draw_heat_map
from invsim.runner.output.drawing.networks import draw_network
from invsim.runner.output.drawing.steps import drawing_step
from invsim.runner.output.drawing.ticks import are_whole, use_log_scale, use_log_ticks, whole_ticks

_LABEL_ROOM = (3.3, 2.3)  # inches, along x and along y


def draw_facet(axes: Axes, facet: Facet, style: FigureStyle) -> dict[str, Any]:
    """Draw one panel, and return its legend's handles by label."""
    spec, names, handles = facet.spec, facet.names, {}
    steps: list[tuple[int | None, Facet]] = [*facet.steps.items()] or [(None, facet)]
    if facet.network:
        for step, shown in steps:
            assert shown.network
            with drawing_step(axes, step):
                draw_network(axes, shown.network, style.points(-1), may_shrink=not style.font_size)
        return {}
    if facet.curves:
        handles = draw_curves(axes, facet.curves, facet.styles, names, style.points(-2))
    both, scales = (axes.xaxis, axes.yaxis), (spec.xscale, spec.yscale)
    for axis, label, room, scale in zip(both, facet.axis_labels, _LABEL_ROOM, scales, strict=True):
        set_text(axis.label, "\n".join(style.wrap(label, room)))
        if scale == "log":
            use_log_scale(axis)
    draw_reference_lines(axes, facet.reference_lines, style, over_colour=bool(facet.heat))
    if facet.heat:  # Its limits have chosen its cells, which are shown whole.
        for step, shown in steps:
            assert shown.heat
            with drawing_step(axes, step):
                draw_heat_map(axes, shown.heat, names, style.points(-2))
        axes.set_xlim(*_ends(facet.heat.scale.x.edges, spec.xlim))
        axes.set_ylim(*_ends(facet.heat.scale.y.edges, spec.ylim))
        return handles
    if spec.xlim:
        axes.set_xlim(*spec.xlim)
    if spec.ylim:
        axes.set_ylim(*spec.ylim)
    return handles


def share_axes(drawn: Sequence[tuple[Axes, Facet]]) -> None:
    """Give the panels of one output the same vertical axis, unless their plot says otherwise."""
    groups: dict[Any, list[tuple[Axes, Facet]]] = {}
    for axes, facet in drawn:
        if facet.curves and facet.spec.share_y:
            groups.setdefault(facet.axis_group, []).append((axes, facet))
    for group in groups.values():
        # All take the ticks of the first, and whole ones would not suit a panel of fractions.
        (first, facet), *others = sorted(group, key=lambda p: are_whole(heights(p[1].curves)))
        for axes, _ in others:
            axes.sharey(first)
        first.autoscale(axis="y")
        first.set_ylim(*facet.spec.ylim or (None, None))


def _ends(edges: Any, given: Limits | None) -> tuple[float, float]:
    first, last = given or (None, None)
    backwards = first is not None and last is not None and first > last
    return (edges[-1], edges[0]) if backwards else (edges[0], edges[-1])


def add_colour_bar(
    beside: Sequence[Axes], facet: Facet, style: FigureStyle, inches: float = 3.0
) -> None:
    """Put a heat map's bar beside the panels that share it, each about `inches` high."""
    if facet.heat:
        scale = facet.heat.scale
        rows = len({axes.get_position().y0 for axes in beside})
        colours = scale.colours
        look: Any = {"extend": colours.open_ends, "aspect": 20 * rows, "pad": 0.03}
        bar = beside[0].figure.colorbar(colours.mappable, ax=list(beside), **look)
        if colours.is_true_or_false:
            bar.set_ticks([0, 1], labels=[colours.number(0), colours.number(1)])
        elif colours.log:
            use_log_ticks(bar.ax.yaxis)
        else:
            bar.ax.set_yscale("linear")  # A difference's two halves may differ in length.
            if colours.whole:
                bar.set_ticks(whole_ticks(colours.mappable.get_clim()))
        label = facet.spec.label or facet.names.axis(scale.column)
        set_text(bar.ax.yaxis.label, "\n".join(style.wrap(label, 0.7 * inches * rows)))
