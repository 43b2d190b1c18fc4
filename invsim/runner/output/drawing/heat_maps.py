"""Lay a column out on a grid of two others, and draw it in colour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, LinearSegmentedColormap, Normalize
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.ticker import NullLocator

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.runner.analysis.frames import is_numeric, spellings
from invsim.runner.configs.shown import Limits, Panel
from invsim.runner.output.drawing.curves import holds_text, within
from invsim.runner.output.drawing.ticks import PlainNumbers, TicksAt, are_whole, word_ticks
from invsim.runner.output.grids import distinguishing

FEW_CELLS = 150  # up to this many, each shows its number, if there is room
_MOST_DRAWN_CELLS = 2_500  # more are put in a PDF or SVG as one image, to keep it small
# Blue below 0, grey at 0 and yellow above. The usual diverging maps are dark at both ends, so in
# grey print they lose the sign. This one grows lighter all the way.
DIVERGING = LinearSegmentedColormap.from_list(
    "differences", ["#08306b", "#3a6cb8", "#a0a0a0", "#f2bc4b", "#fff6a0"], N=255
)


@dataclass(frozen=True)
class Side:
    """One of the grid's axes. Its cells stand at `numbers`, or else in the order of `words`."""

    column: str
    words: list[str]
    numbers: Any
    log: bool

    @classmethod
    def of(cls, column: pd.Series, scale: str, ends: Limits | None) -> "Side":
        name, log = str(column.name), scale == "log"
        if is_numeric(column) and np.isfinite(column.to_numpy(float)).all():
            if log and column.min() <= 0:
                raise InputError(f"a log scale cannot show {name} = {show(column.min())}.")
            return cls(name, [], np.unique(column.to_numpy(float)), log)
        if log or ends:
            raise InputError(f"{name} is not all numbers, so it takes no limits or log scale.")
        return cls(name, list(dict.fromkeys(show(value, 6) for value in column)), None, log)

    def __len__(self) -> int:
        return len(self.words or self.numbers)

    def cells_of(self, rows: pd.DataFrame) -> Any:
        if not self.words:
            return np.searchsorted(self.numbers, rows[self.column].to_numpy(float))
        return pd.Index(self.words).get_indexer(pd.Index([show(v, 6) for v in rows[self.column]]))

    @property
    def edges(self) -> Any:
        """Halfway between neighbours, so that uneven steps give uneven cells on a true scale."""
        if self.words:
            return np.arange(len(self) + 1) - 0.5
        centres = np.log(self.numbers) if self.log else self.numbers
        steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
        edges = np.append(
            centres[0] - steps[0] / 2, centres + np.append(steps, steps[-1])[: len(self)] / 2
        )
        return np.exp(edges) if self.log else edges

    @property
    def middles(self) -> Any:
        low, high = self.edges[:-1], self.edges[1:]
        return np.sqrt(low * high) if self.log else (low + high) / 2

    def put_ticks(self, axis: Axis, labels: Mapping[str, str]) -> None:
        axis.set_minor_locator(NullLocator())
        if self.words:
            word_ticks(axis, self.words, labels)
        else:
            axis.set_major_locator(TicksAt(self.numbers, self.log))
            axis.set_major_formatter(PlainNumbers())


@dataclass(frozen=True, eq=False)
class Scale:
    """What the panels of one column share: the grid, and what each colour stands for."""

    column: str
    x: Side
    y: Side
    colours: ScalarMappable
    whole: bool

    def number(self, value: float, digits: int = 3) -> str:
        """With the decimals that give the largest on the scale so many digits."""
        largest = max(abs(end) for end in self.colours.get_clim())
        decimals = 0 if self.whole else max(0, digits - 1 - int(np.floor(np.log10(largest))))
        text = f"{round(value, decimals) + 0.0:.{decimals}f}"
        return (text if len(text) < 8 else f"{value:.{digits}g}").replace("-", "\N{MINUS SIGN}")


@dataclass(frozen=True)
class HeatMap:
    """`values` has a row for each y and a column for each x, with nan in a missing cell."""

    scale: Scale
    values: Any


def placed_rows(rows: pd.DataFrame, spec: Panel) -> pd.DataFrame:
    """The rows that have a cell."""
    rows = rows[rows[spec.x].notna() & rows[spec.y[0]].notna()]
    return within(within(rows, spec.x, spec.xlim), spec.y[0], spec.ylim)


def scale_of(rows: pd.DataFrame, spec: Panel, column: str) -> Scale | None:
    """From the rows of all the panels. None if they have nothing to show."""
    if holds_text(rows[column]):
        raise InputError(f"the column {column!r} holds text, so it cannot be a heat map's values.")
    values = rows[column].to_numpy(float)
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    x = Side.of(rows[spec.x], spec.xscale, spec.xlim)
    y = Side.of(rows[spec.y[0]], spec.yscale, spec.ylim)
    if len(x) * len(y) > limits.HEAT_MAP_CELLS:
        raise InputError(
            f"this makes {len(x):,} by {len(y):,} cells, and the limit is "
            f"{limits.HEAT_MAP_CELLS:,}. For x and y, use columns that are swept."
        )
    low, high = values.min(), values.max()
    if column.endswith("_diff"):
        colours = ScalarMappable(CenteredNorm(0, max(-low, high) or 1), DIVERGING)
    else:
        # Values that differ only by rounding must not be spread over the whole scale.
        spare = (0.1 * abs(high) or 1) if high - low <= 1e-9 * abs(high) else 0
        colours = ScalarMappable(Normalize(low - spare, high + spare), mpl.colormaps["viridis"])
    return Scale(column, x, y, colours, are_whole(values))


def heat_map(rows: pd.DataFrame, scale: Scale, keys: Sequence[str]) -> HeatMap | None:
    """One panel's. None if it has nothing to show."""
    rows = rows[rows[scale.column].notna()]
    if rows.empty:
        return None
    cells = scale.y.cells_of(rows) * len(scale.x) + scale.x.cells_of(rows)
    counts = np.bincount(cells)
    if counts.max() > 1:
        raise _crowded(rows[cells == counts.argmax()], scale, keys)
    values = np.full((len(scale.y), len(scale.x)), np.nan)
    values.flat[cells] = rows[scale.column].to_numpy(float)
    return HeatMap(scale, values)


def _crowded(rows: pd.DataFrame, scale: Scale, keys: Sequence[str]) -> InputError:
    sides = [scale.x.column, scale.y.column]
    cell = ", ".join(f"{name} = {show(rows[name].iloc[0], 6)}" for name in sides)
    others = [name for name in rows.columns if name != scale.column]
    differing = distinguishing(rows, sides, keys) or [
        name for name in others if spellings(rows[name]).nunique() > 1
    ]
    cause = f" They differ in {', '.join(differing[:3])}." if differing else ""
    return InputError(
        f"{len(rows):,} rows fall in the cell {cell}, and a heat map shows one.{cause} "
        "Choose one with where, or give each its own with panels."
    )


class _CellNumber(Text):
    """It has fewer digits if its panel's cells are narrow, and is left out if its own is too small.

    Their size is known only at drawing. `longest` is the panel's longest number, by its digits.
    """

    scale: Scale
    cell: tuple[int, int]
    value: float
    longest: dict[int, str]

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        x, y, to_pixels = self.scale.x.edges, self.scale.y.edges, self.axes.transData.transform
        widths = abs(np.diff(to_pixels([(edge, y[0]) for edge in x])[:, 0]))
        heights = abs(np.diff(to_pixels([(x[0], edge) for edge in y])[:, 1]))
        font, (row, column) = self.get_fontproperties(), self.cell
        needs = {
            digits: 1.05 * renderer.get_text_width_height_descent(text, font, False)[0]
            for digits, text in self.longest.items()
        }
        digits = max((d for d in needs if needs[d] <= widths.min()), default=min(needs))
        self.set_text(self.scale.number(self.value, digits))
        line = renderer.points_to_pixels(font.get_size_in_points())
        if needs[digits] <= widths[column] and line <= heights[row]:
            super().draw(renderer)


def draw_heat_map(axes: Axes, heat: HeatMap, labels: Mapping[str, str], points: float) -> None:
    scale, values = heat.scale, np.ma.masked_invalid(heat.values)
    axes.grid(False)
    if values.count() < values.size:  # The hatching shows through where a cell is missing.
        hatched: Any = {"hatch": "////", "facecolor": "white", "edgecolor": "#bbbbbb", "lw": 0}
        axes.add_artist(Rectangle((0, 0), 1, 1, transform=axes.transAxes, zorder=0, **hatched))
    axes.pcolormesh(
        scale.x.edges,
        scale.y.edges,
        values,
        norm=cast(Normalize, scale.colours.norm),
        cmap=scale.colours.cmap,
        rasterized=values.size > _MOST_DRAWN_CELLS,
        edgecolors="face",  # Without an edge, viewers of a PDF show seams between the cells.
        linewidth=0.1,
    )
    for side, axis in ((scale.x, axes.xaxis), (scale.y, axes.yaxis)):
        side.put_ticks(axis, labels)
    if values.size <= FEW_CELLS:
        _write_numbers(axes, heat, points)


def _write_numbers(axes: Axes, heat: HeatMap, points: float) -> None:
    scale, shown = heat.scale, heat.values[~np.isnan(heat.values)]
    longest = {d: max((scale.number(value, d) for value in shown), key=len) for d in (2, 3)}
    for row, column in np.argwhere(~np.isnan(heat.values)):
        value = heat.values[row, column]
        lightness = np.dot(scale.colours.to_rgba(value), [0.3, 0.59, 0.11, 0])
        number = _CellNumber(
            scale.x.middles[column],
            scale.y.middles[row],
            scale.number(value),
            color="white" if np.isfinite(value) and lightness < 0.5 else "black",
            size=points,
            ha="center",
            va="center_baseline",
            in_layout=False,
        )
        axes.add_artist(number)
        number.scale, number.cell, number.value, number.longest = (
            scale,
            (row, column),
            value,
            longest,
        )
