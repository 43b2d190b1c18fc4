"""Arrange a config's panels into a figure, with legends and captions clear of the data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogFormatter

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.files.mathematics import plain
from invsim.files.pictures import FONT_SIZE, wrap, write, write_each
from invsim.runner.analysis.frames import matching
from invsim.runner.configs.config import Layout, Panel
from invsim.runner.output.drawing.curves import Curve, curves, draw_curves, joined_caption, split

_PANEL, _ALONE = (3.3, 2.6), (5.6, 3.7)  # inches


@dataclass(frozen=True)
class Names:
    """`labels` are the config's words. `titles`, the models', name an axis where it has none."""

    labels: Mapping[str, str]
    titles: Mapping[str, str]

    def axis(self, column: str) -> str:
        name = column.removesuffix("_given")
        found = self.labels.get(column) or self.titles.get(name)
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

    @property
    def categorical(self) -> bool:
        return any(curve.rows[curve.spec.x].dtype.kind not in "if" for curve in self.curves)


def needed_columns(spec: Panel) -> list[str]:
    splits = [name for name in (*spec.series, *spec.panels) if name != "output"]
    return [spec.x, *spec.y, *splits, *filter(None, (spec.size, spec.annotate))]


def nothing_to_draw(spec: Panel) -> str:
    return f"no row has a value for both {spec.x} and {' or '.join(spec.y)}. Choose other columns."


def facets(
    spec: Panel, rows_of: Callable[[Panel], pd.DataFrame], keys: list[str], names: Names
) -> list[Facet]:
    """A plot's panels. Empty ones are left out."""
    by = [name for name in spec.panels if name != "output"]
    choices = [[y] for y in spec.y] if "output" in spec.panels else [spec.y]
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
    found, styles = [], dict[str, int]()
    for (values, rows), ys in pairs:
        drawn = curves(rows, spec, ys, keys, {y: names.axis(y) for y in ys} | dict(names.labels))
        for layer in spec.also:
            others = rows_of(layer)
            others = matching(others, {k: [v] for k, v in values.items() if k in others.columns})
            drawn += curves(others, layer, layer.y, keys, names.labels)
        if len({curve.y for curve in drawn if not curve.label}) > 1:  # or they would look alike
            drawn = [replace(curve, label=curve.label or names.axis(curve.y)) for curve in drawn]
        title = ", ".join(filter(None, (spec.title, joined_caption(values, names.labels))))
        if drawn:
            found.append(Facet(spec, title, ys, drawn, styles, across))
    return found


def draw_facet(axes: Axes, facet: Facet, names: Names) -> dict[str, Any]:
    """Draw one panel, and return its legend's handles by label."""
    spec = facet.spec
    handles = draw_curves(axes, facet.curves, facet.styles, names.labels)
    write(axes.xaxis.label, "\n".join(wrap(spec.xlabel or names.axis(spec.x), _PANEL[0])))
    write(
        axes.yaxis.label, "\n".join(wrap(spec.ylabel or ", ".join(map(names.axis, facet.ys)), 2.3))
    )
    for name, scale in (("x", spec.xscale), ("y", spec.yscale)):
        if scale == "log":  # matplotlib's own labels for this scale are math text
            axes.set(**{f"{name}scale": "log"})
            axis = getattr(axes, f"{name}axis")
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))
    if spec.xlim:
        axes.set_xlim(*spec.xlim)
    if spec.ylim:
        axes.set_ylim(*spec.ylim)
    return handles


def _legend_columns(labels: Sequence[str], inches: float) -> int:
    entry = (0.58 * max(len(plain(label)) for label in labels) + 5) * FONT_SIZE / 72
    rows = ceil(len(labels) / max(1, int(inches / entry)))
    return ceil(len(labels) / rows)


def draw_figure(
    found: Sequence[Facet], layout: Layout, names: Names, title: str, caption: str | None
) -> Figure:
    natural = found[0].across if 1 < found[0].across <= 5 else 2 if len(found) == 4 else 3
    columns = min(layout.columns or natural, len(found))
    rows = ceil(len(found) / columns)
    figure = Figure()
    grid = figure.add_gridspec(rows, columns)
    size = _ALONE if columns == 1 else _PANEL
    width, height = columns * size[0], rows * (_PANEL[1] if len(found) > 1 else size[1])

    legends, intervals = [], False
    for index, facet in enumerate(found):
        by_rows = layout.fill == "rows"
        row, column = divmod(index, columns) if by_rows else divmod(index, rows)[::-1]
        axes = figure.add_subplot(grid[row, column])
        legends.append((axes, row, draw_facet(axes, facet, names)))
        letter = f"({ascii_lowercase[row * columns + column]}) " if 1 < rows * columns <= 26 else ""
        write(axes.set_title("", loc="left"), "\n".join(wrap(letter + facet.title, size[0] - 0.5)))
        intervals |= any(c.rows.get(f"{c.y}_se", pd.Series()).notna().any() for c in facet.curves)

    shared = _shared_legend(found, [handles for _, _, handles in legends])
    extra = [0.0] * rows
    for axes, row, handles in legends if shared is None else ():
        if handles:
            count = _legend_columns(list(handles), size[0] - 0.2)
            below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.6}
            key = axes.legend(handles.values(), handles, ncols=count, columnspacing=1, **below)
            write_each(key.get_texts(), handles)
            extra[row] = max(extra[row], 0.18 * ceil(len(handles) / count) + 0.1)
    notes = [caption or "", "Bars and bands are 95% intervals." if intervals and title else ""]
    return _frame(figure, width, height + sum(extra), title, " ".join(notes), shared or {})


def _shared_legend(found: Sequence[Facet], legends: list[dict[str, Any]]) -> dict[str, Any] | None:
    """One legend for the figure, unless a look means different things in different panels."""
    meanings: dict[int, str] = {}
    looks: dict[str, int] = {}
    for facet, handles in zip(found, legends, strict=True):
        for label in handles:
            look = facet.styles[label]
            if meanings.setdefault(look, label) != label or looks.setdefault(label, look) != look:
                return None
        if not handles and any(legends) and facet.styles[""] in meanings:
            return None
    return {label: handle for handles in legends for label, handle in handles.items()}


def _frame(
    figure: Figure, width: float, height: float, title: str, caption: str, legend: dict[str, Any]
) -> Figure:
    """Put the title above the panels, and the legend and the caption below them."""
    heading, small = wrap(title, width - 0.2, 1.1 * (FONT_SIZE + 1)), FONT_SIZE - 1
    lines = wrap(caption.strip(), width - 0.2, small)
    count = _legend_columns(list(legend), width) if legend else 1
    top, foot = 0.2 * len(heading) + 0.12, 0.15 * len(lines) + 0.08
    bottom = foot + (0.185 * ceil(len(legend) / count) + 0.1 if legend else 0)
    total = top + height + bottom
    figure.set_size_inches(width, total)
    rect = (0, bottom / total, 1, height / total)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=rect, w_pad=0.08, h_pad=0.06))
    left = 0.1 / width
    bold: Any = {"size": FONT_SIZE + 1, "weight": "bold", "va": "top"}
    figure.text(left, 1 - 0.1 / total, "\n".join(heading), **bold)
    figure.text(left, 0.08 / total, "\n".join(lines), size=small, va="bottom", linespacing=1.3)
    if legend:
        above: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, foot / total)}
        key = figure.legend(legend.values(), legend, ncols=count, borderaxespad=0, **above)
        write_each(key.get_texts(), legend)
    return figure
