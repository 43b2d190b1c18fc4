"""Draw who supplies whom: a box for each stage, and arrows the way that the goods go."""

from collections.abc import Callable, Iterator, Mapping, Sequence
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
from invsim.files.pictures import write
from invsim.runner.analysis.frames import spellings
from invsim.runner.configs.shown import Panel
from invsim.runner.output.grids import distinguishing

_SMALLEST_POINTS, _LONGEST_NAME, _MOST_BOXES = 6.0, 24, 100
_MOST_ROWS, _ROW_INCHES, _MOST_INCHES = 40, 0.48, 11.0
# These are in multiples of the text's size.
_LINE, _PADDING, _ARROW, _BETWEEN = 1.3, 0.35, 1.3, 0.4


class Node(NamedTuple):
    """Its `tier` counts from the source, and `across` is its place from 0 to 1 beside others."""

    name: str
    figures: list[str]
    supplier: int | None
    tier: int
    across: float


@dataclass(frozen=True)
class Network:
    """`width` is the number of stages that supply no other."""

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
    rows: pd.DataFrame,
    spec: Panel,
    keys: Sequence[str],
    labels: Mapping[str, str],
    title_of: Callable[[str], str],
) -> Network | None:
    """A supplier that has no row of its own is outside the network. None if there are no rows."""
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
        values = ((title_of(column), _rounded(rows[column].iloc[k])) for column in shown)
        figures = [f"{title} {value}" for title, value in values if value]
        name = labels.get(name) or shorten("Stage " * name.isdigit() + name, _LONGEST_NAME)
        nodes.append(Node(name, figures, suppliers[k], tiers[k], across[k]))
    return Network(nodes, width) if nodes else None


def _rounded(value: Any) -> str:
    is_large = isinstance(value, float) and 100 <= abs(value) < 1e7
    digits = 6 if isinstance(value, float) and 0.9995 <= value < 1 else 3  # A rate is not yet 1.
    return f"{value:,.0f}" if is_large else abridge(show(value, digits), 12).strip("'")


def _positions(suppliers: Sequence[int | None]) -> tuple[dict[int, int], dict[int, float], int]:
    """The stages that supply nobody stand side by side, and each other over those it supplies."""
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


class _Plan(NamedTuple):
    """Each node's lines, and the size in pixels that every box has."""

    lines: list[list[str]]
    points: float
    downward: bool
    size: Any


class _Drawing(Artist):
    """The room is known only at drawing. The boxes then hold as much as fits, or become dots."""

    def __init__(self, drawn: Network, sizes: Sequence[float]) -> None:
        super().__init__()
        self._nodes, self._width, self._sizes = drawn.nodes, drawn.width, sizes
        self._tiers = drawn.tiers
        self.set_in_layout(False)

    def _wordings(self) -> Iterator[list[list[str]]]:
        """From the fullest. The figures may stand side by side, and the last are left out."""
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
        write(text, line)
        return self._own(text)

    def _own(self, artist: Any) -> Any:
        artist.set(figure=self.figure, transform=IdentityTransform())
        return artist

    def _plan(self, renderer: RendererBase, room: Any) -> _Plan | None:
        @cache
        def width(points: float, line: str, is_name: bool) -> float:
            return self._text(line, points, is_name).get_window_extent(renderer).width

        for wording in self._wordings() if len(self._nodes) <= _MOST_BOXES else ():
            lines = [[line for line in own if line] for own in wording]
            texts = [(line, k == 0) for own in lines for k, line in enumerate(own)]
            widest = max(texts, key=lambda text: width(self._sizes[0], *text), default=("", False))
            for points, downward in product(self._sizes, (True, False)):
                em, turn = self._pixels(points, renderer), 1 if downward else -1
                size = np.array([width(points, *widest), em * _LINE * max(map(len, lines))])
                size += 2 * em * _PADDING
                needed = size[::turn] + em * np.array([_BETWEEN, _ARROW])
                if (needed * (self._width, self._tiers) <= room[::turn]).all():
                    return _Plan(lines, points, downward, size)
        return None

    @staticmethod
    def _pixels(points: float, renderer: Any) -> float:
        return float(renderer.points_to_pixels(points))

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        room = self.axes.bbox
        plan = self._plan(renderer, room.size)
        places = np.array([(node.across, (node.tier + 0.5) / self._tiers) for node in self._nodes])
        places = places if plan is None or plan.downward else places[:, ::-1]
        centres = (room.x0, room.y1) + places * room.size * (1, -1)
        drawn = self._boxes(plan, centres, renderer) if plan else self._dots(centres, renderer)
        for artist in drawn:
            self._own(artist).draw(renderer)

    def _links(self) -> list[tuple[int, int]]:
        suppliers = (node.supplier for node in self._nodes)
        return [(supplier, k) for k, supplier in enumerate(suppliers) if supplier is not None]

    def _dots(self, centres: Any, renderer: RendererBase) -> list[Artist]:
        assert self.axes is not None
        room = self.axes.bbox
        spacing = min(room.width / self._width, room.height / self._tiers) / self._pixels(
            1, renderer
        )
        dots = Line2D(*centres.T, marker="o", color="black", ls="none", markeredgewidth=0)
        dots.set_markersize(np.clip(0.7 * spacing, 0.6, 3))
        words = f"{len(self._nodes):,} stages, in {self._tiers:,} tiers"
        count = self._text(words, self._sizes[0], False, (room.x0, room.y1))
        count.set(ha="left", va="top")
        lines = LineCollection([centres[list(link)] for link in self._links()], colors="#999999")
        lines.set_linewidth(0.5)
        return [lines, dots, count]

    def _boxes(self, plan: _Plan, centres: Any, renderer: RendererBase) -> Iterator[Artist]:
        em = self._pixels(plan.points, renderer)
        to_edge = plan.size / 2 * ((0, -1) if plan.downward else (1, 0))
        arrow: Any = {"arrowstyle": "-|>", "mutation_scale": plan.points, "color": "#555555"}
        for supplier, stage in self._links():
            ends = centres[supplier] + to_edge, centres[stage] - to_edge
            yield FancyArrowPatch(*ends, shrinkA=0, shrinkB=0, linewidth=0.8, **arrow)
        for centre, lines in zip(centres, plan.lines, strict=True):
            look: Any = {"facecolor": "#eef3f8", "edgecolor": "#555555", "linewidth": 0.8}
            yield Rectangle(centre - plan.size / 2, *plan.size, **look)
            for k, line in enumerate(lines):
                at = centre[0], centre[1] + em * _LINE * ((len(lines) - 1) / 2 - k)
                yield self._text(line, plan.points, k == 0, at)


def draw_network(axes: Axes, drawn: Network, points: float, may_shrink: bool) -> None:
    axes.set_axis_off()
    smaller = np.arange(points - 0.5, _SMALLEST_POINTS - 0.25, -0.5) if may_shrink else ()
    axes.add_artist(_Drawing(drawn, [points, *smaller]))
