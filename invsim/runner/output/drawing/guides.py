"""Reference lines and contours, with labels that keep clear of the data and of each other."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from invsim.files.pictures import set_text
from invsim.runner.configs.line_keys import ReferenceLine
from invsim.runner.output.drawing.figure_style import FigureStyle

_INK = "#444444"
_LABEL_INCHES = 1.5
_GAP = 3  # points between a label and its line
_OFFSETS = {"left": _GAP, "bottom": _GAP, "center": 0, "right": -_GAP, "top": -_GAP}
_ALONG_A_CONTOUR = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)

_Spot = tuple[Any, str, str]  # a point, and the label's horizontal and vertical alignment to it


class _Label(Annotation):
    """A label at whichever of some spots hides least. That is known only at drawing.

    One that is not `needed` is left out where it would touch another or leave the axes.
    """

    def __init__(self, spots: Sequence[_Spot], coordinates: Any, needed: bool) -> None:
        super().__init__("", spots[0][0], (0, 0), coordinates, "offset points")
        self.spots, self.needed, self.taken = spots, needed, Bbox.null()
        paper = {"boxstyle": "round,pad=0.12", "color": "white", "alpha": 0.85, "linewidth": 0}
        self.set(bbox=paper, in_layout=False, zorder=5, annotation_clip=True)

    def _move_to(self, spot: _Spot, renderer: RendererBase) -> Bbox:
        self.xy, across, up = spot
        self.set(ha=across, va=up, position=(_OFFSETS[across], _OFFSETS[up]))
        return self.get_window_extent(renderer)

    def _faults(self, box: Bbox) -> tuple[bool, bool, int]:
        """Whether a box leaves the axes, whether it touches a label, and how much it hides."""
        assert self.axes is not None
        axes, step = self.axes, self.get_gid()
        earlier = axes.texts[: axes.texts.index(self)]
        labels = [t for t in earlier if isinstance(t, _Label) and t.get_gid() in (None, step)]
        drawn: list[Any] = [*axes.lines, *axes.patches]
        paths = (each.get_transform().transform_path(each.get_path()) for each in drawn)
        hidden = sum(
            path.intersects_bbox(box, filled=False) + box.count_contains(path.vertices)
            for path in paths
        )
        outside = axes.bbox.padded(2).count_contains(box.corners()) < 4
        return outside, any(label.taken.overlaps(box) for label in labels), hidden

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        faults = [self._faults(self._move_to(spot, renderer)) for spot in self.spots]
        box = self._move_to(self.spots[faults.index(min(faults))], renderer)
        self.taken = Bbox.null()
        if self.needed or not any(min(faults)[:2]):
            self.taken = box.padded(2)
            super().draw(renderer)


def draw_reference_lines(
    axes: Axes, lines: Sequence[ReferenceLine], style: FigureStyle, over_colour: bool
) -> None:
    look: Any = {"color": _INK, "linewidth": 0.8, "linestyle": (0, (3, 2)), "zorder": 1.8}
    look |= {"gapcolor": "white"} if over_colour else {}
    for line in lines:
        places: list[tuple[list[_Spot], Any]] = []
        for y in line.y:
            axes.axhline(y, **look)
            ends = product((("right", 1), ("left", 0), ("center", 0.5)), ("bottom", "top"))
            spots = [((x, y), across, up) for (across, x), up in ends]
            places.append((spots, axes.get_yaxis_transform()))
        for x in line.x:
            axes.axvline(x, **look)
            ends = product((("top", 1), ("bottom", 0), ("center", 0.5)), ("left", "right"))
            spots = [((x, y), across, up) for (up, y), across in ends]
            places.append((spots, axes.get_xaxis_transform()))
        for spots, coordinates in places if line.label else ():
            label = _Label(spots, coordinates, needed=True)
            label.set(size=style.points(-1), color=_INK)
            set_text(label, "\n".join(style.wrap(line.label or "", _LABEL_INCHES, -1)))
            axes.add_artist(label)


def draw_contours(
    axes: Axes, x: Any, y: Any, values: Any, levels: dict[float, str], points: float
) -> None:
    """Draw each level through the cells' own x and y, and write its words on its longest line."""
    crossed = [level for level in levels if values.min() <= level <= values.max()]
    if not crossed or min(values.shape) < 2 or values.min() == values.max():
        return
    look: Any = {"colors": "black", "linewidths": 0.7, "linestyles": "solid"}
    contours = axes.contour(x, y, values, crossed, **look)
    contours.set_path_effects([withStroke(linewidth=1.7, foreground="white")])
    for level, pieces in zip(crossed, contours.allsegs, strict=True):
        if len(longest := max(pieces, key=len, default=np.empty((0, 2)))) > 1:
            along = (len(longest) - 1) * np.array(_ALONG_A_CONTOUR)
            places = [np.interp(along, np.arange(len(longest)), side) for side in longest.T]
            spots = [(place, "center", "center") for place in zip(*places, strict=True)]
            label = _Label(spots, "data", needed=False)
            label.set(text=levels[level], size=points)
            axes.add_artist(label)
