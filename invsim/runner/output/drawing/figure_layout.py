"""Arrange panels into a figure, with legends and captions clear of the data."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import ceil
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Bbox

from invsim.core.errors import InputError
from invsim.files.mathematics import has_mathematics, plain
from invsim.files.pictures import DOTS_AN_INCH, set_text, set_texts
from invsim.runner.configs.plot_keys import PanelLayout
from invsim.runner.output.drawing.facets import Facet
from invsim.runner.output.drawing.figure_style import FigureStyle, StyledFigure
from invsim.runner.output.drawing.panels import add_colour_bar, draw_facet, share_axes
from invsim.runner.output.drawing.ticks import SLANTED, SpacedTicks, are_whole, round_numbers

_PANEL, _ALONE = (3.3, 2.6), (5.6, 3.7)  # inches
# In multiples of the text's size: the width that a panel of curves or a heat map is given if
# there is a choice, and the least width or height of its axes.
_CURVES_WIDTH, _HEAT_MAP_WIDTH, _SMALLEST_AXES = 15, 22, 3.5
_GOOD_HEIGHT = 7  # Axes that are lower than this many times the text's size are crowded.
_MOST_LAYOUTS = 4

_Rectangle = tuple[float, float, float, float]  # left, bottom, width and height, as shares


@dataclass(frozen=True)
class _DrawnPanel:
    axes: Axes
    facet: Facet
    row: int
    title: Text
    heading: str
    handles: dict[str, Any]


class _LegendLayout:
    """A legend's entries, in as many columns as fit a width."""

    def __init__(self, handles: dict[str, Any], inches: float, style: FigureStyle) -> None:
        self.handles, handle_and_gap = list(handles.values()), style.ems(5.5)
        lines = [style.wrap(label, inches - handle_and_gap) for label in handles]
        widest = max((style.inches(line) for entry in lines for line in entry), default=0)
        rows = ceil(len(lines) / max(1, int(inches / (widest + handle_and_gap))))
        self.columns = ceil(len(lines) / max(rows, 1))
        self.texts = ["\n".join(entry) for entry in lines]
        self.lines = max(
            (sum(map(len, lines[k :: self.columns])) for k in range(self.columns)), default=0
        )

    def draw(self, parent: Any, **placing: Any) -> Legend:
        """Draw the entries in rows, as they are read, though matplotlib fills columns first."""
        order = sorted(range(len(self.texts)), key=lambda index: index % self.columns)
        handles, texts = [self.handles[k] for k in order], [self.texts[k] for k in order]
        legend: Legend = parent.legend(
            handles, texts, ncols=self.columns, columnspacing=1.2, **placing
        )
        set_texts(legend.get_texts(), texts)
        return legend


def _columns(found: Sequence[Facet], layout: PanelLayout, style: FigureStyle) -> int:
    in_rows = 1 < found[0].across <= 5
    natural = found[0].across if in_rows else 2 if len(found) == 4 else 3
    # Curves beside a tall network would be stretched, and its boxes need over a third of a page.
    networks = [facet.network for facet in found if facet.network]
    if any(each.inches > 1.5 * _PANEL[1] for each in networks) or (networks and style.is_narrowed):
        natural = 1
    if style.width:
        each = _HEAT_MAP_WIDTH if any(facet.heat for facet in found) else _CURVES_WIDTH
        most = max(1, min(natural, int(style.width / style.ems(each))))
        natural = max(k for k in range(1, most + 1) if not in_rows or natural % k == 0)
    return min(layout.columns or natural, len(found))


def _panel_size(count: int, columns: int, style: FigureStyle) -> tuple[float, float]:
    width, height = _ALONE if columns == 1 else _PANEL
    height = height if count == 1 else _PANEL[1]
    if style.width is None:
        return width * max(style.scale, 1), height * max(style.scale, 1)
    width = style.width / columns
    return width, max(style.ems(15), min(0.75 * width, height * max(1, width / _ALONE[0])))


def draw_figure(
    found: Sequence[Facet],
    layout: PanelLayout,
    title: str,
    captions: Sequence[str],
    style: FigureStyle,
) -> StyledFigure:
    """The panels as one figure.

    If the text crowds the panels, they are made taller and then put in one column, unless the
    config has settled those.
    """
    columns = _columns(found, layout, style)
    if not style.width and columns * _panel_size(len(found), columns, style)[0] > style.widest:
        style = replace(style, width=style.widest, is_narrowed=True)
        columns = _columns(found, layout, style)
    tries = [(columns, 1.0)]
    if not style.height:
        tries.append((columns, 1.5))
        tries += [(1, 1.0), (1, 1.5)] if columns > 1 and not layout.columns else []
    arrange = partial(_arrange, found, layout.fill == "rows", title, captions, style)
    for columns, stretch in tries[:-1]:
        with suppress(InputError):
            figure = arrange(columns, stretch)
            lowest = min(axes.bbox.height for axes in figure.axes) / figure.dpi
            if lowest >= style.ems(_GOOD_HEIGHT):
                return figure
    return arrange(*tries[-1])


def _arrange(
    found: Sequence[Facet],
    by_rows: bool,
    title: str,
    captions: Sequence[str],
    style: FigureStyle,
    columns: int,
    stretch: float,
) -> StyledFigure:
    rows = ceil(len(found) / columns)
    width, height = _panel_size(len(found), columns, style)
    height *= stretch
    figure = StyledFigure(dpi=DOTS_AN_INCH)
    figure.style = style
    heights = [height] * rows
    places = [divmod(k, columns) if by_rows else divmod(k, rows)[::-1] for k in range(len(found))]
    for facet, (row, _) in zip(found, places, strict=True):
        heights[row] = max(heights[row], facet.network.inches * style.scale if facet.network else 0)
    grid = figure.add_gridspec(rows, columns, height_ratios=[each / height for each in heights])

    panels = []
    for facet, (row, column) in zip(found, places, strict=True):
        axes = figure.add_subplot(grid[row, column])
        handles = draw_facet(axes, facet, style)
        letter = f"({ascii_lowercase[row * columns + column]}) " if 1 < rows * columns <= 26 else ""
        heading, artist = letter + facet.title, axes.set_title("", loc="left")
        set_text(artist, "\n".join(style.wrap(heading, width - 0.5)))
        panels.append(_DrawnPanel(axes, facet, row, artist, heading, handles))

    share_axes([(panel.axes, panel.facet) for panel in panels])
    one_scale = len({facet.heat and facet.heat.scale for facet in found}) == 1
    for sharing in [panels] if one_scale else [[panel] for panel in panels]:
        add_colour_bar([panel.axes for panel in sharing], sharing[0].facet, style, height)

    shared = _shared_legend(panels)
    extra = [0.0] * rows
    for panel in panels if shared is None else ():
        if panel.handles:
            key = _LegendLayout(panel.handles, width - 0.2, style)
            below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.6}
            key.draw(panel.axes, **below)
            extra[panel.row] = max(extra[panel.row], style.scale * (0.18 * key.lines + 0.1))
    size = style.width or columns * width, sum(heights) + sum(extra)
    room = _frame(figure, *size, title, captions, shared or {})
    _fit(figure, room, panels)
    if style.is_asked_for:  # A size that nobody chose is no reason to refuse a run.
        _check_room(figure, room, panels)
    return figure


def _shared_legend(panels: Sequence[_DrawnPanel]) -> dict[str, Any] | None:
    """One legend for the figure, unless a style means different things in different panels."""
    meanings: dict[int, str] = {}
    styles: dict[str, int] = {}
    for panel in panels:
        for label in panel.handles:
            number = panel.facet.styles[label]
            if (
                meanings.setdefault(number, label) != label
                or styles.setdefault(label, number) != number
            ):
                return None
        if not panel.handles and panel.facet.styles.get("") in meanings:
            return None
    return {label: handle for panel in panels for label, handle in panel.handles.items()}


def _frame(
    figure: StyledFigure,
    width: float,
    height: float,
    title: str,
    captions: Sequence[str],
    legend: dict[str, Any],
) -> _Rectangle:
    """Put the title at the top and the legend and caption at the foot, and return the room left."""
    style = figure.style
    heading = style.wrap(title, width - 0.2, 1, True)
    lines = [line for text in captions for line in style.wrap(plain(text), width - 0.2, -1)]
    key = _LegendLayout(legend, width, style)
    top = style.scale * (0.2 * len(heading) + 0.12) if heading else 0
    foot = 0.15 * len(lines) * style.points(-1) / 8 + 0.08 if lines else 0
    bottom, drawn = foot, None
    if legend:
        drawn = key.draw(figure, loc="lower center", borderaxespad=0)
        bottom += style.scale * (0.185 * key.lines + 0.1)
        if any(map(has_mathematics, legend)):  # A fraction is taller than a line of words.
            bottom = max(bottom, foot + drawn.get_window_extent().height / figure.dpi)
    total = style.height or top + height + bottom
    if total - top - bottom < style.ems(_SMALLEST_AXES):
        raise style.too_small("the panels beside the title, legend and caption", "more height")
    figure.set_size_inches(width, total)
    left = 0.1 / width
    bold: Any = {"size": style.points(1), "weight": "bold", "va": "top"}
    small: Any = {"size": style.points(-1), "va": "bottom", "linespacing": 1.3}
    if heading:
        figure.text(left, 1 - 0.1 * style.scale / total, "\n".join(heading), **bold)
    if lines:
        figure.text(left, 0.08 / total, "\n".join(lines), **small)
    if drawn:
        drawn.set_bbox_to_anchor((0.5, foot / total))
    return 0, bottom / total, 1, 1 - (top + bottom) / total


def _fit(figure: StyledFigure, room: _Rectangle, panels: Sequence[_DrawnPanel]) -> None:
    """Place the panels and fit their text to them by turns, until neither changes the other.

    The figure is not given the layout engine, which would then do its slow work again as the figure
    is saved.
    """
    pads = (0.04, 0.04) if figure.style.width else (0.08, 0.06)
    engine = ConstrainedLayoutEngine(rect=room, w_pad=pads[0], h_pad=pads[1])
    for turn in range(1, _MOST_LAYOUTS + 1):
        # _check_room finds a layout that failed, and other warnings come again on saving.
        with warnings.catch_warnings(action="ignore"):
            engine.execute(figure)
        # The solver's last digits differ from run to run, which could change a picture's bytes.
        for axes in figure.axes:
            is_in_layout = axes.get_in_layout()
            left, bottom, width, height = axes.get_position(original=True).bounds
            axes.set_position((round(left, 9), round(bottom, 9), round(width, 9), round(height, 9)))
            axes.set_in_layout(is_in_layout)
        if turn == _MOST_LAYOUTS:
            break
        changed = [_fit_panel(panel, figure.style) for panel in panels]
        ticks = (label for panel in panels for label in _tick_labels(panel.axes))
        if not any(changed) and all(_is_on_page(label, figure) for label in ticks):
            break
        if turn == 2:
            # Ticks follow the axes' size, and that follows the last tick's label. Left free, the
            # two can alternate for ever.
            for panel in panels:
                places = [label.get_position()[0] for label in _tick_labels(panel.axes)]
                panel.axes.xaxis.set_major_locator(FixedLocator(places))


def _tick_labels(axes: Axes) -> list[Text]:
    """The labels along x that are drawn. matplotlib also keeps some beyond the axis's ends."""
    low, high = sorted(axes.get_xlim())
    slack = 1e-10 * (high - low)
    return [x for x in axes.get_xticklabels() if low - slack <= x.get_position()[0] <= high + slack]


def _is_on_page(text: Text, figure: StyledFigure) -> bool:
    return figure.bbox.padded(1).count_contains(text.get_window_extent().corners()) == 4


def _overflows(figure: StyledFigure, room: _Rectangle) -> bool:
    """Whether any labels run out of the room or into another panel, as after a failed layout."""
    slack = figure.style.ems(0.5) * figure.dpi
    inside = Bbox.from_bounds(*room).transformed(figure.transFigure)
    used = (axes.get_tightbbox(for_layout_only=True) for axes in figure.axes)
    boxes = [box.padded(-slack) for box in used if box]
    return any(
        inside.count_contains(box.corners()) < 4 or box.count_overlaps(boxes) > 1 for box in boxes
    )


def _check_room(figure: StyledFigure, room: _Rectangle, panels: Sequence[_DrawnPanel]) -> None:
    """Refuse a size at which the panels are too small to read, or some text is off the page."""
    style = figure.style
    smallest = style.ems(_SMALLEST_AXES) * figure.dpi
    if _overflows(figure, room) or any(min(panel.axes.bbox.size) < smallest for panel in panels):
        remedy = "more width or height, other columns under layout, shorter labels"
        raise style.too_small("the panels and their labels", remedy)
    figure.draw_without_rendering()  # The labels take their places only as they are drawn.
    texts = [t for axes in figure.axes for t in (axes.xaxis.label, axes.yaxis.label)]
    texts += [text for panel in panels for text in _tick_labels(panel.axes)]
    texts += [*figure.texts, *(panel.title for panel in panels)]
    texts += [text for legend in figure.findobj(Legend) for text in legend.get_texts()]
    for text in texts:
        if text.get_text() and not _is_on_page(text, figure):
            words = " ".join(text.get_text().split())
            raise style.too_small(f'"{words}"', "more width or height, a shorter label")


def _fit_panel(panel: _DrawnPanel, style: FigureStyle) -> bool:
    """Fit a panel's text and legend to its axes, and return whether anything changed."""
    axes, dpi, legend = panel.axes, panel.axes.figure.dpi, panel.axes.get_legend()
    width, height = axes.bbox.width / dpi, axes.bbox.height / dpi
    xlabel, ylabel = panel.facet.axis_labels
    changed = _part_ticks(axes, style)
    for artist, text, inches in (
        (panel.title, panel.heading, width),
        (axes.xaxis.label, xlabel, width),
        (axes.yaxis.label, ylabel, height),
    ):
        before = artist.get_text()
        set_text(artist, "\n".join(style.wrap(text, inches)))
        changed |= artist.get_text() != before
    if legend and (used := axes.xaxis.get_tightbbox()):
        pad = (axes.bbox.y0 - used.y0) / dpi / style.ems(1) + 0.2
        changed |= abs(pad - legend.borderaxespad) > 0.1
        legend.borderaxespad = pad
    return changed


def _part_ticks(axes: Axes, style: FigureStyle) -> bool:
    """If the labels along x touch, show fewer, or turn them if they are fixed, and return True."""
    labels, locator = _tick_labels(axes), axes.xaxis.get_major_locator()
    boxes = [label.get_window_extent().padded(1) for label in labels]
    if not any(left.overlaps(right) for left, right in pairwise(boxes)):
        return False
    if isinstance(locator, MaxNLocator):
        axes.xaxis.set_major_locator(
            SpacedTicks(partial(round_numbers, whole=are_whole(locator())))
        )
        return True
    before = labels[0].get_rotation()
    if isinstance(locator, FixedLocator):
        each = axes.bbox.width / axes.figure.dpi / len(labels)
        upright = {"rotation": 90, "ha": "right", "va": "center", "rotation_mode": "anchor"}
        for label in labels:
            label.set(**(SLANTED if each > style.ems(2) else upright))
    return labels[0].get_rotation() != before
