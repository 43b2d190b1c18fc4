"""Lay a column out on a grid of two others, and draw it in colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import Normalize
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.ticker import NullLocator

from invsim.core import limits
from invsim.core.columns import DIFFERENCES, Roles
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.runner.analysis.tables import spellings
from invsim.runner.configs.plot_keys import Limits, Panel
from invsim.runner.output.drawing.colours import Colours
from invsim.runner.output.drawing.curves import holds_text, is_on_a_scale, within
from invsim.runner.output.drawing.guides import draw_contours
from invsim.runner.output.drawing.ticks import PlainNumbers, ticks_at, word_ticks
from invsim.runner.output.grids import distinguishing
from invsim.runner.output.headings import Wording

FEW_CELLS = 150  # up to this many, each shows its number, if there is room
_MOST_DRAWN_CELLS = 2_500  # more are put in a PDF or SVG as one image, to keep it small


@dataclass(frozen=True)
class GridAxis:
    """One of the grid's axes. Its cells stand at `numbers`, or else in the order of `words`.

    `words` has a value for each canonical spelling.
    """

    column: str
    words: dict[str, Any]
    numbers: Any
    log: bool

    @classmethod
    def of(cls, column: pd.Series, scale: str, ends: Limits | None) -> "GridAxis":
        name, log = str(column.name), scale == "log"
        if is_on_a_scale(column) and np.isfinite(column.to_numpy(float)).all():
            if log and (least := column.astype(float).min()) <= 0:
                raise InputError(f"a log scale cannot show {name} = {show(least)}.")
            return cls(name, {}, np.unique(column.to_numpy(float)), log)
        if log or ends:
            raise InputError(f"{name} is not all numbers, so it takes no limits or log scale.")
        return cls(name, dict(zip(spellings(column), column, strict=True)), None, log)

    def __len__(self) -> int:
        return len(self.words or self.numbers)

    def cells_of(self, rows: pd.DataFrame) -> Any:
        if not self.words:
            return np.searchsorted(self.numbers, rows[self.column].to_numpy(float))
        return pd.Index(list(self.words)).get_indexer(pd.Index(spellings(rows[self.column])))

    @property
    def edges(self) -> Any:
        """The cells' edges, halfway between neighbours, so that the axis keeps a true scale."""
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

    def put_ticks(self, axis: Axis, names: Wording) -> None:
        axis.set_minor_locator(NullLocator())
        if self.words:
            word_ticks(axis, [names.word(self.column, value) for value in self.words.values()])
        else:
            axis.set_major_locator(ticks_at(self.numbers, self.log))
            axis.set_major_formatter(PlainNumbers())


@dataclass(frozen=True, eq=False)
class ColourScale:
    """What the panels of one column share: the grid, and what each colour stands for."""

    column: str
    x: GridAxis
    y: GridAxis
    colours: Colours


@dataclass(frozen=True)
class HeatMap:
    """One panel's `values`, with a row for each y, a column for each x, and nan where missing."""

    scale: ColourScale
    values: Any


def placed_rows(rows: pd.DataFrame, spec: Panel) -> pd.DataFrame:
    """The rows that have a cell."""
    rows = rows[rows[spec.x].notna() & rows[spec.y[0]].notna()]
    return within(within(rows, spec.x, spec.xlim), spec.y[0], spec.ylim)


def scale_of(rows: pd.DataFrame, spec: Panel, column: str, roles: Roles) -> ColourScale | None:
    """The scale for the rows of all the panels, or None if they have nothing to show."""
    if holds_text(rows[column]):
        raise InputError(f"the column {column!r} holds text, so it cannot be a heat map's values.")
    values = rows[column].to_numpy(float)
    values = values[np.isfinite(values) & ((values > 0) | (spec.colour_scale != "log"))]
    if not len(values):
        if spec.colour_scale == "log" and (rows[column].astype(float) <= 0).any():
            raise InputError(f"a log scale cannot show {column}, which is never above 0.")
        return None
    x = GridAxis.of(rows[spec.x], spec.xscale, spec.xlim)
    y = GridAxis.of(rows[spec.y[0]], spec.yscale, spec.ylim)
    if len(x) * len(y) > limits.HEAT_MAP_CELLS:
        raise InputError(
            f"this makes {len(x):,} by {len(y):,} cells, and the limit is "
            f"{limits.HEAT_MAP_CELLS:,}. For x and y, use columns that are swept."
        )
    if spec.contours and (x.words or y.words or min(len(x), len(y)) < 2):
        raise InputError(f"contours need two or more numbers each in {x.column} and {y.column}.")
    is_true_or_false = pd.api.types.infer_dtype(rows[column]) == "boolean"
    colours = Colours(values, spec, roles.role(column) in DIFFERENCES, is_true_or_false)
    return ColourScale(column, x, y, colours)


def heat_map(rows: pd.DataFrame, scale: ColourScale, keys: Sequence[str]) -> HeatMap | None:
    """One panel's heat map, or None if it has nothing to show."""
    rows = rows[rows[scale.column].notna()]
    if rows.empty:
        return None
    cells = scale.y.cells_of(rows) * len(scale.x) + scale.x.cells_of(rows)
    counts = np.bincount(cells)
    if counts.max() > 1:
        raise _crowded(rows[cells == counts.argmax()], scale, keys)
    values = np.full((len(scale.y), len(scale.x)), np.nan)
    values.flat[cells] = rows[scale.column].to_numpy(float)
    return HeatMap(scale, np.where(values > 0, values, np.nan) if scale.colours.log else values)


def _crowded(rows: pd.DataFrame, scale: ColourScale, keys: Sequence[str]) -> InputError:
    sides = [scale.x.column, scale.y.column]
    cell = ", ".join(f"{name} = {show(rows[name].iloc[0])}" for name in sides)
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
    """A cell's number, with fewer digits if the cells are narrow, or none if it has no room.

    Their size is known only at drawing. `longest` is the panel's longest number, by its digits.
    """

    def __init__(self, heat: HeatMap, row: int, column: int, longest: dict[int, str]) -> None:
        scale, value = heat.scale, heat.values[row, column]
        super().__init__(scale.x.middles[column], scale.y.middles[row], scale.colours.number(value))
        self.scale, self.cell, self.value, self.longest = scale, (row, column), value, longest
        lightness = np.dot(scale.colours.mappable.to_rgba(value), [0.3, 0.59, 0.11, 0])
        self.set_color("white" if np.isfinite(value) and lightness < 0.5 else "black")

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
        self.set_text(self.scale.colours.number(self.value, digits))
        line = renderer.points_to_pixels(font.get_size_in_points())
        if needs[digits] <= widths[column] and line <= heights[row]:
            super().draw(renderer)


def draw_heat_map(axes: Axes, heat: HeatMap, names: Wording, points: float) -> None:
    scale, values = heat.scale, np.ma.masked_invalid(heat.values)
    axes.grid(False)
    if values.count() < values.size:  # The hatching shows through where a cell is missing.
        hatched: Any = {"hatch": "////", "facecolor": "white", "edgecolor": "#bbbbbb", "lw": 0}
        axes.add_artist(Rectangle((0, 0), 1, 1, transform=axes.transAxes, zorder=0, **hatched))
    axes.pcolormesh(
        scale.x.edges,
        scale.y.edges,
        values,
        norm=cast(Normalize, scale.colours.mappable.norm),
        cmap=scale.colours.mappable.cmap,
        rasterized=values.size > _MOST_DRAWN_CELLS,
        edgecolors="face",  # Without an edge, viewers of a PDF show seams between the cells.
        linewidth=0.1,
    )
    for side, axis in ((scale.x, axes.xaxis), (scale.y, axes.yaxis)):
        side.put_ticks(axis, names)
    if levels := scale.colours.levels:  # The lines would run through the cells' numbers.
        draw_contours(axes, scale.x.numbers, scale.y.numbers, values, levels, points)
    elif values.size <= FEW_CELLS and values.count():
        known = ~np.isnan(heat.values)
        longest = {
            d: max((scale.colours.number(x, d) for x in heat.values[known]), key=len)
            for d in (2, 3)
        }
        for row, column in np.argwhere(known):
            number = axes.add_artist(_CellNumber(heat, row, column, longest))
            number.set(size=points, ha="center", va="center_baseline", in_layout=False)
