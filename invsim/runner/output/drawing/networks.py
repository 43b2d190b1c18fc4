"""Draw who supplies whom: a box for each stage, and arrows the way that the goods go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from invsim.core.errors import InputError
from invsim.core.text import abridge, shorten, show
from invsim.files.pictures import set_text
from invsim.runner.analysis.tables import spellings
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.output.grids import distinguishing
from invsim.runner.output.headings import Wording

_SMALLEST_POINTS, _LONGEST_NAME, _MOST_BOXES = 7.0, 24, 100
_MOST_ROWS, _ROW_INCHES, _MOST_INCHES = 40, 0.48, 11.0
# These are in multiples of the text's size.
_LINE, _PADDING, _ARROW, _BETWEEN = 1.3, 0.35, 1.3, 0.4


class Node(NamedTuple):
    """A stage. `tier` counts from the source, and `across` places it from 0 to 1 in its tier."""

    name: str
    figures: list[str]
    supplier: int | None
    tier: int
    across: float


@dataclass(frozen=True)
class Network:
    """The stages to draw. `width` is the number of them that supply no other."""

    nodes: list[Node]
    width: int

    @property
    def tiers(self) -> int:
        return 1 + max(node.tier for node in self.nodes)

    @property
    def inches(self) -> float:
        """The height that gives its boxes room for figures; or 0, if it is too large for boxes."""
        rows = max(self.tiers, self.width)
        fits = rows <= _MOST_ROWS and len(self.nodes) <= _MOST_BOXES
        return min(_ROW_INCHES * rows + 0.4, _MOST_INCHES) if fits else 0.0


def network(
    rows: pd.DataFrame, spec: Panel, keys: Sequence[str], wording: Wording
) -> Network | None:
    """The network that the rows describe, if any. A supplier with no row is outside it."""
    # Cases that ignore a swept parameter repeat each other's rows.
    rows = rows[~rows.apply(spellings).duplicated()] if len(rows) else rows
    names, supplied_by = ([show(v) for v in rows[column]] for column in (spec.y[0], spec.x))
    if len(places := {name: k for k, name in enumerate(names)}) < len(names):
        differing = ", ".join(distinguishing(rows, spec.y, keys)[:3])
        raise InputError(
            f"a network has one row for each {spec.y[0]}, but some have several"
            f"{differing and ', which differ in '}{differing}. Choose one with where, or give "
            "each its own with panels."
        )
    suppliers = [places.get(name) for name in supplied_by]
    tiers, across, width = _positions(suppliers)
    shown = [name for name in spec.values if rows[name].notna().any()]
    nodes = []
    for k, name in enumerate(names):
        values = ((wording.axis(column), _rounded(rows[column].iloc[k])) for column in shown)
        figures = [f"{title} {value}" for title, value in values if value]
        name = wording.labels.get(name) or shorten("Stage " * name.isdigit() + name, _LONGEST_NAME)
        nodes.append(Node(name, figures, suppliers[k], tiers[k], across[k]))
    return Network(nodes, width) if nodes else None


def _rounded(value: Any) -> str:
    is_large = isinstance(value, float) and 100 <= abs(value) < 1e7
    digits = 6 if isinstance(value, float) and 0.9995 <= value < 1 else 3  # A rate is not yet 1.
    return f"{value:,.0f}" if is_large else abridge(show(value, digits), 12).strip("'")


def _positions(suppliers: Sequence[int | None]) -> tuple[dict[int, int], dict[int, float], int]:
    """Each stage's tier and place, and the number of shops. Shops stand side by side, and a
    supplier stands over its customers."""
    customers: dict[int | None, list[int]] = {}
    for node, supplier in enumerate(suppliers):
        customers.setdefault(supplier, []).append(node)
    tiers, waiting = dict[int, int](), [(node, 0) for node in reversed(customers.get(None, []))]
    while waiting:
        node, tier = waiting.pop()
        tiers[node] = tier
        waiting += [(customer, tier + 1) for customer in reversed(customers.get(node, []))]
    if len(tiers) < len(suppliers):
        raise InputError("some of this network's suppliers form a cycle, which cannot be drawn.")
    shops = [node for node in tiers if node not in customers]
    across = {shop: (place + 0.5) / len(shops) for place, shop in enumerate(shops)}
    for node in (node for node in reversed(tiers) if node in customers):
        across[node] = (across[customers[node][0]] + across[customers[node][-1]]) / 2
    return tiers, across, len(shops)


class _BoxLayout(NamedTuple):
    """Each node's lines, and the size in pixels that every box has."""

    lines: list[list[str]]
    points: float
    downward: bool
    size: Any


class _NetworkArtist(Artist):
    """Boxes that hold as much as fits, or else dots. The room is known only at drawing."""

    def __init__(self, drawn: Network, sizes: Sequence[float]) -> None:
        super().__init__()
        self._nodes, self._width, self._sizes = drawn.nodes, drawn.width, sizes
        self._tiers = drawn.tiers
        self.set_in_layout(False)

    def _wordings(self) -> Iterator[list[list[str]]]:
        """Each way to word the boxes, from the fullest to the names alone."""
        most = max(len(node.figures) for node in self._nodes)
        for count, abreast in product(range(most, -1, -1), (1, 2, 4)):
            starts = range(0, count, abreast)
            yield [
                [node.name, *(",  ".join(node.figures[:count][k : k + abreast]) for k in starts)]
                for node in self._nodes
            ]

    def _text(self, line: str, points: float, is_name: bool, at: Any = (0, 0)) -> Text:
        weight = "bold" if is_name else "normal"
        text = Text(*at, size=points, weight=weight, ha="center", va="center_baseline")
        set_text(text, line)
        return self._own(text)

    def _own(self, artist: Any) -> Any:
        artist.set(figure=self.figure, transform=IdentityTransform())
        return artist

    def _box_layout(self, renderer: Any, room: Any) -> _BoxLayout | None:
        @cache
        def width(points: float, line: str, is_name: bool) -> float:
            return self._text(line, points, is_name).get_window_extent(renderer).width

        for wording in self._wordings() if len(self._nodes) <= _MOST_BOXES else ():
            lines = [[line for line in own if line] for own in wording]
            texts = [(line, k == 0) for own in lines for k, line in enumerate(own)]
            widest = max(texts, key=lambda text: width(self._sizes[0], *text), default=("", False))
            for points, downward in product(self._sizes, (True, False)):
                em, turn = renderer.points_to_pixels(points), 1 if downward else -1
                size = np.array([width(points, *widest), em * _LINE * max(map(len, lines))])
                size += 2 * em * _PADDING
                needed = size[::turn] + em * np.array([_BETWEEN, _ARROW])
                if (needed * (self._width, self._tiers) <= room[::turn]).all():
                    return _BoxLayout(lines, points, downward, size)
        return None

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        if not self.get_visible():
            return
        room = self.axes.bbox
        layout = self._box_layout(renderer, room.size)
        places = np.array([(node.across, (node.tier + 0.5) / self._tiers) for node in self._nodes])
        places = places if layout is None or layout.downward else places[:, ::-1]
        centres = (room.x0, room.y1) + places * room.size * (1, -1)
        drawn = (
            self._boxes(layout, centres, renderer)
            if layout
            else self._dots(centres, room, renderer)
        )
        renderer.open_group("network", self.get_gid())
        for artist in drawn:
            self._own(artist).draw(renderer)
        renderer.close_group("network")

    def _links(self) -> list[tuple[int, int]]:
        suppliers = (node.supplier for node in self._nodes)
        return [(supplier, k) for k, supplier in enumerate(suppliers) if supplier is not None]

    def _dots(self, centres: Any, room: Any, renderer: Any) -> list[Artist]:
        spacing = min(
            room.width / self._width, room.height / self._tiers
        ) / renderer.points_to_pixels(1)
        dots = Line2D(*centres.T, marker="o", color="black", ls="none", markeredgewidth=0)
        dots.set_markersize(np.clip(0.7 * spacing, 0.6, 3))
        words = f"{len(self._nodes):,} stages, in {self._tiers:,} tiers"
        count = self._text(words, self._sizes[0], False, (room.x0, room.y1))
        count.set(ha="left", va="top")
        lines = LineCollection([centres[list(link)] for link in self._links()], colors="#999999")
        lines.set_linewidth(0.5)
        return [lines, dots, count]

    def _boxes(self, layout: _BoxLayout, centres: Any, renderer: Any) -> Iterator[Artist]:
        em = renderer.points_to_pixels(layout.points)
        to_edge = layout.size / 2 * ((0, -1) if layout.downward else (1, 0))
        arrow: Any = {"arrowstyle": "-|>", "mutation_scale": layout.points, "color": "#555555"}
        for supplier, stage in self._links():
            ends = centres[supplier] + to_edge, centres[stage] - to_edge
            yield FancyArrowPatch(*ends, shrinkA=0, shrinkB=0, linewidth=0.8, **arrow)
        for centre, lines in zip(centres, layout.lines, strict=True):
            fill: Any = {"facecolor": "#eef3f8", "edgecolor": "#555555", "linewidth": 0.8}
            yield Rectangle(centre - layout.size / 2, *layout.size, **fill)
            for k, line in enumerate(lines):
                at = centre[0], centre[1] + em * _LINE * ((len(lines) - 1) / 2 - k)
                yield self._text(line, layout.points, k == 0, at)


def draw_network(axes: Axes, drawn: Network, points: float, may_shrink: bool) -> None:
    axes.set_axis_off()
    smaller = np.arange(points - 0.5, _SMALLEST_POINTS - 0.25, -0.5) if may_shrink else ()
    axes.add_artist(_NetworkArtist(drawn, [points, *smaller]))
