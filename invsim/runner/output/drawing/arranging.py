"""Arrange panels into a figure, with legends and captions clear of the data."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, MaxNLocator

from invsim.core.errors import InputError
from invsim.files.mathematics import has_mathematics, plain
from invsim.files.pictures import write, write_each
from invsim.runner.configs.shown import Layout
from invsim.runner.output.drawing.facets import Facet, Names, add_colour_bar, draw_facet
from invsim.runner.output.drawing.looks import Look, Picture
from invsim.runner.output.drawing.ticks import SLANTED, RoundTicks, are_whole

_PANEL, _ALONE = (3.3, 2.6), (5.6, 3.7)  # inches
# In multiples of the text's size: the width that a panel of curves or a heat map is given if
# there is a choice, and the least width or height of its axes.
_CURVES_WIDTH, _HEAT_MAP_WIDTH, _SMALLEST_AXES = 15, 22, 3.5
_GOOD_HEIGHT = 7  # of axes, likewise


@dataclass(frozen=True)
class _Panel:
    axes: Axes
    facet: Facet
    row: int
    title: Text
    heading: str
    handles: dict[str, Any]


class _Key:
    """A legend's entries, in as many columns as fit a width."""

    def __init__(self, handles: dict[str, Any], inches: float, look: Look) -> None:
        self.handles, handle_and_gap = list(handles.values()), look.ems(5.5)
        if look.is_asked_for:
            lines = [look.wrap(label, inches - handle_and_gap) for label in handles]
            widest = max((look.inches(line) for entry in lines for line in entry), default=0)
            entry = widest + handle_and_gap
        else:
            lines = [[label] for label in handles]
            entry = look.ems(0.58 * max((len(plain(label)) for label in handles), default=0) + 5)
        rows = ceil(len(lines) / max(1, int(inches / entry)))
        self.columns = ceil(len(lines) / max(rows, 1))
        self.texts = ["\n".join(entry) for entry in lines]
        self.lines = max(
            (sum(map(len, lines[k :: self.columns])) for k in range(self.columns)), default=0
        )

    def draw(self, parent: Any, **placing: Any) -> Legend:
        """matplotlib fills a legend down its columns, but a reader reads across."""
        order = sorted(range(len(self.texts)), key=lambda index: index % self.columns)
        handles, texts = [self.handles[k] for k in order], [self.texts[k] for k in order]
        legend: Legend = parent.legend(handles, texts, ncols=self.columns, **placing)
        write_each(legend.get_texts(), texts)
        return legend


def _columns(found: Sequence[Facet], layout: Layout, look: Look) -> int:
    in_rows = 1 < found[0].across <= 5
    natural = found[0].across if in_rows else 2 if len(found) == 4 else 3
    if any(facet.network and facet.network.inches > 1.5 * _PANEL[1] for facet in found):
        natural = 1  # Curves beside a tall network would be stretched out of shape.
    if look.width:
        each = _HEAT_MAP_WIDTH if any(facet.heat for facet in found) else _CURVES_WIDTH
        most = max(1, min(natural, int(look.width / look.ems(each))))
        natural = max(k for k in range(1, most + 1) if not in_rows or natural % k == 0)
    return min(layout.columns or natural, len(found))


def _panel_size(count: int, columns: int, look: Look) -> tuple[float, float]:
    width, height = _ALONE if columns == 1 else _PANEL
    height = height if count == 1 else _PANEL[1]
    if look.width is None:
        return width * max(look.scale, 1), height * max(look.scale, 1)
    width = look.width / columns
    return width, max(look.ems(15), min(0.75 * width, height * max(1, width / _ALONE[0])))


def draw_figure(
    found: Sequence[Facet], layout: Layout, names: Names, title: str, caption: str, look: Look
) -> Picture:
    """If the text crowds the panels, they are made taller and then put in one column, unless the
    config has settled those."""
    columns = _columns(found, layout, look)
    tries = [(columns, 1.0)]
    if look.is_asked_for and not look.height:
        tries.append((columns, 1.5))
        tries += [(1, 1.0), (1, 1.5)] if columns > 1 and not layout.columns else []
    for count, stretch in tries[:-1]:
        grid = layout.model_copy(update={"columns": count})
        with suppress(InputError):
            figure = _arrange(found, grid, stretch, names, title, caption, look)
            if min(axes.bbox.height for axes in figure.axes) >= look.ems(_GOOD_HEIGHT) * figure.dpi:
                return figure
    count, stretch = tries[-1]
    grid = layout.model_copy(update={"columns": count})
    return _arrange(found, grid, stretch, names, title, caption, look)


def _arrange(
    found: Sequence[Facet],
    layout: Layout,
    stretch: float,
    names: Names,
    title: str,
    caption: str,
    look: Look,
) -> Picture:
    columns = layout.columns or 1
    rows = ceil(len(found) / columns)
    width, height = _panel_size(len(found), columns, look)
    height *= stretch
    figure = Picture()
    figure.look = look
    by_rows, heights = layout.fill == "rows", [height] * rows
    places = [divmod(k, columns) if by_rows else divmod(k, rows)[::-1] for k in range(len(found))]
    for facet, (row, _) in zip(found, places, strict=True):
        heights[row] = max(heights[row], facet.network.inches * look.scale if facet.network else 0)
    grid = figure.add_gridspec(rows, columns, height_ratios=[each / height for each in heights])

    panels = []
    for facet, (row, column) in zip(found, places, strict=True):
        axes = figure.add_subplot(grid[row, column])
        handles = draw_facet(axes, facet, names, look)
        letter = f"({ascii_lowercase[row * columns + column]}) " if 1 < rows * columns <= 26 else ""
        heading, artist = letter + facet.title, axes.set_title("", loc="left")
        write(artist, "\n".join(look.wrap(heading, width - 0.5)))
        panels.append(_Panel(axes, facet, row, artist, heading, handles))

    one_scale = len({facet.heat and facet.heat.scale for facet in found}) == 1
    for sharing in [panels] if one_scale else [[panel] for panel in panels]:
        add_colour_bar([panel.axes for panel in sharing], sharing[0].facet, names, look, height)

    shared = _shared_legend(panels)
    extra = [0.0] * rows
    for panel in panels if shared is None else ():
        if panel.handles:
            key = _Key(panel.handles, width - 0.2, look)
            below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.6}
            key.draw(panel.axes, columnspacing=1, **below)
            extra[panel.row] = max(extra[panel.row], look.scale * (0.18 * key.lines + 0.1))
    size = look.width or columns * width, sum(heights) + sum(extra)
    _frame(figure, *size, title, caption, shared or {})
    if look.is_asked_for:
        _fit(figure, panels, names)
    return figure


def _shared_legend(panels: Sequence[_Panel]) -> dict[str, Any] | None:
    """One legend for the figure, unless a style means different things in different panels."""
    meanings: dict[int, str] = {}
    styles: dict[str, int] = {}
    for panel in panels:
        for label in panel.handles:
            style = panel.facet.styles[label]
            if (
                meanings.setdefault(style, label) != label
                or styles.setdefault(label, style) != style
            ):
                return None
        if not panel.handles and panel.facet.styles.get("") in meanings:
            return None
    return {label: handle for panel in panels for label, handle in panel.handles.items()}


def _frame(
    figure: Picture, width: float, height: float, title: str, caption: str, legend: dict[str, Any]
) -> None:
    """Put the title above the panels, and the legend and the caption below them."""
    look = figure.look
    heading, lines = look.wrap(title, width - 0.2, 1, True), look.wrap(caption, width - 0.2, -1)
    key = _Key(legend, width, look)
    top = look.scale * (0.2 * len(heading) + 0.12) if heading else 0
    foot = 0.15 * len(lines) * look.points(-1) / 8 + 0.08 if lines or not look.is_asked_for else 0
    bottom, drawn = foot, None
    if legend:
        spacing = 1.2 if look.is_asked_for else 2
        drawn = key.draw(figure, loc="lower center", borderaxespad=0, columnspacing=spacing)
        bottom += look.scale * (0.185 * key.lines + 0.1)
        if any(map(has_mathematics, legend)):  # A fraction is taller than a line of words.
            bottom = max(bottom, foot + drawn.get_window_extent().height / figure.dpi)
    total = look.height or top + height + bottom
    if total - top - bottom < look.ems(_SMALLEST_AXES):
        raise look.too_small("the panels beside the title, legend and caption", "more height")
    figure.set_size_inches(width, total)
    rect = (0, bottom / total, 1, 1 - (top + bottom) / total)
    pads = (0.04, 0.04) if look.width else (0.08, 0.06)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=rect, w_pad=pads[0], h_pad=pads[1]))
    left = 0.1 / width
    bold: Any = {"size": look.points(1), "weight": "bold", "va": "top"}
    small: Any = {"size": look.points(-1), "va": "bottom", "linespacing": 1.3}
    if heading:
        figure.text(left, 1 - 0.1 * look.scale / total, "\n".join(heading), **bold)
    if lines:
        figure.text(left, 0.08 / total, "\n".join(lines), **small)
    if drawn:
        drawn.set_bbox_to_anchor((0.5, foot / total))


def _fit(figure: Picture, panels: Sequence[_Panel], names: Names) -> None:
    """Fit each panel's text to the room that the layout leaves it, or refuse the size."""
    look = figure.look
    _fit_panels(figure, panels, names)
    _fit_panels(figure, panels, names)  # A wrapped label has taken room from the others.
    # Ticks follow the axes' size, and the layout follows the last tick's label. Left free, the two
    # can alternate for ever.
    for axis in (panel.axes.xaxis for panel in panels):
        low, high = sorted(axis.get_view_interval())
        slack = 1e-10 * (high - low)
        axis.set_major_locator(
            FixedLocator([x for x in axis.get_majorticklocs() if low - slack <= x <= high + slack])
        )
    _fit_panels(figure, panels, names)
    collapsed = _lay_out(figure)
    smallest = look.ems(_SMALLEST_AXES) * figure.dpi
    if collapsed or any(min(panel.axes.bbox.size) < smallest for panel in panels):
        remedy = "more width or height, other columns under layout, shorter labels"
        raise look.too_small("the panels and their labels", remedy)
    texts = [t for axes in figure.axes for t in (axes.xaxis.label, axes.yaxis.label)]
    texts += [text for panel in panels for text in panel.axes.get_xticklabels()]
    texts += [*figure.texts, *(panel.title for panel in panels)]
    texts += [text for legend in figure.findobj(Legend) for text in legend.get_texts()]
    for text in texts:
        if (
            text.get_text()
            and figure.bbox.padded(1).count_contains(text.get_window_extent().corners()) < 4
        ):
            words = " ".join(text.get_text().split())
            raise look.too_small(f'"{words}"', "more width or height, a shorter label")


def _lay_out(figure: Picture) -> bool:
    """Returns whether the labels left the axes no room at all."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")  # Any other warning comes again as the figure is saved.
        figure.draw_without_rendering()
    return any("collapsed" in str(warning.message) for warning in caught)


def _fit_panels(figure: Picture, panels: Sequence[_Panel], names: Names) -> None:
    _lay_out(figure)
    for panel in panels:
        _fit_panel(panel, names, figure.look)


def _fit_panel(panel: _Panel, names: Names, look: Look) -> None:
    axes, dpi = panel.axes, panel.axes.figure.dpi
    width, height = axes.bbox.width / dpi, axes.bbox.height / dpi
    xlabel, ylabel = panel.facet.axis_labels(names)
    write(panel.title, "\n".join(look.wrap(panel.heading, width)))
    write(axes.xaxis.label, "\n".join(look.wrap(xlabel, width)))
    write(axes.yaxis.label, "\n".join(look.wrap(ylabel, height)))
    _part_ticks(axes, look)
    if (legend := axes.get_legend()) and (used := axes.xaxis.get_tightbbox()):
        legend.borderaxespad = (axes.bbox.y0 - used.y0) / dpi / look.ems(1) + 0.2


def _part_ticks(axes: Axes, look: Look) -> None:
    """Where the labels along x touch, show fewer, or turn them if they are fixed."""
    labels, locator = axes.get_xticklabels(), axes.xaxis.get_major_locator()
    boxes = [label.get_window_extent().padded(1) for label in labels]
    if any(left.overlaps(right) for left, right in pairwise(boxes)):
        if isinstance(locator, MaxNLocator):
            axes.xaxis.set_major_locator(RoundTicks(are_whole(locator())))
        elif isinstance(locator, FixedLocator):
            each = axes.bbox.width / axes.figure.dpi / len(labels)
            upright = {"rotation": 90, "ha": "right", "va": "center", "rotation_mode": "anchor"}
            for label in labels:
                label.set(**(SLANTED if each > look.ems(2) else upright))
