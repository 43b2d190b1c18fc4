"""Split a table into a panel's curves, and draw them on axes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from invsim.core.columns import Role
from invsim.core.errors import InputError
from invsim.core.estimate import Z95
from invsim.core.text import digits_apart, printable, show
from invsim.files.csv_text import is_long
from invsim.files.pictures import for_matplotlib, series_style, set_text
from invsim.runner.analysis.tables import is_numeric, spellings
from invsim.runner.configs.matching import canonical
from invsim.runner.configs.plot_keys import Limits, Panel
from invsim.runner.output.drawing.steps import drawing_step
from invsim.runner.output.drawing.ticks import (
    PlainNumbers,
    are_whole,
    ticks_at,
    whole_ticks,
    word_ticks,
)
from invsim.runner.output.grids import distinguishing
from invsim.runner.output.headings import Wording

MOST_SERIES = 16  # beyond this, a legend cannot be read, and the rows are drawn as one cloud
FEW_POINTS = 26  # up to this many, each point gets a marker and an error bar
_MOST_PARTED_BINS = 60  # up to this many, a white line parts a histogram's bars
_BARS = "#555555"
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")


@dataclass(frozen=True)
class PlottedSeries:
    """A line or the like. A histogram has its bins' `edges`, and `step` is that of a slider."""

    label: str
    rows: pd.DataFrame
    y: str
    spec: Panel
    edges: Any = None
    step: int | None = None

    @property
    def is_bars(self) -> bool:
        return self.spec.kind == "bar"


def split(
    frame: pd.DataFrame, names: Sequence[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows for each combination of some columns, in order of appearance."""
    if not names:
        yield {}, frame
        return
    for _, rows in frame.groupby([spellings(frame[name]) for name in names], sort=False):
        yield {name: rows[name].iloc[0] for name in names}, rows


def curves(
    frame: pd.DataFrame, spec: Panel, ys: list[str], keys: list[str], names: Wording
) -> list[PlottedSeries]:
    """A curve for each output and series. Keys that still vary along a line split it further."""
    series = [name for name in spec.series if name != "output"]
    if spec.kind != "points":
        series += distinguishing(frame, [spec.x, *series], keys)
    if series and frame.groupby([spellings(frame[name]) for name in series]).ngroups > MOST_SERIES:
        series, spec = [], spec.model_copy(update={"kind": "points"})
    frame = within(frame, spec.x, spec.xlim)  # so that only what shows scales the y axis
    if spec.size and holds_text(frame[spec.size]):
        raise InputError(f"the column {spec.size!r} holds text, so it cannot be a size.")
    found = []
    for y in ys:
        if holds_text(frame[y]):
            raise InputError(f"the column {y!r} holds text, so it cannot be y. Use it as a series.")
        for values, rows in split(_placed(frame, spec, y, series), series):
            # A line breaks where a case has no value, as joining its neighbours would invent one.
            known = rows[y].notna()
            has_gaps = spec.kind in ("line", "step") and is_numeric(rows[spec.x])
            rows = rows[known | ~rows[spec.x].isin(rows[spec.x][known]) if has_gaps else known]
            named = {"output": y, **values} if len(ys) > 1 else values
            label = names.joined_caption(spec.label, named)
            if known.any():
                found.append(PlottedSeries(printable(label), rows, y, spec))
    return found


def _placed(frame: pd.DataFrame, spec: Panel, y: str, series: list[str]) -> pd.DataFrame:
    """The rows that have an x. A line whose cases all ignore x is level, so it spans the others."""
    xs = frame[spec.x]
    if xs.notna().all() or xs.isna().all() or spec.kind != "line" or not is_numeric(xs):
        return frame[xs.notna()]
    parts = []
    for _, rows in split(frame, series):
        is_level = rows[spec.x].isna().all() and rows[y].nunique() == 1
        ends = rows.iloc[[0, -1]].assign(**{spec.x: [xs.min(), xs.max()]})
        parts.append(ends if is_level else rows[rows[spec.x].notna()])
    return pd.concat(parts)


def within(frame: pd.DataFrame, column: str, ends: Limits | None) -> pd.DataFrame:
    """The rows between an axis's limits, if it is one of numbers."""
    if not ends or not is_numeric(frame[column]):
        return frame
    low, high = -np.inf if ends[0] is None else ends[0], np.inf if ends[1] is None else ends[1]
    return frame[frame[column].astype(float).between(*sorted((low, high)))]


def is_on_a_scale(column: pd.Series) -> bool:
    """Whether an axis can place a column's values as numbers. Long seeds would fall together."""
    if not is_numeric(column):
        return False
    long = set(filter(is_long, column.tolist()))
    return len(set(map(float, long))) == len(long)


def holds_text(column: pd.Series) -> bool:
    return bool(pd.to_numeric(column, errors="coerce").count() < column.count())


def draw_curves(
    axes: Axes,
    found: Sequence[PlottedSeries],
    styles: dict[str, int],
    names: Wording,
    points: float,
) -> dict[str, Any]:
    """Draw a panel's series, and return the legend's handles by label.

    `styles` keeps a label's look the same from panel to panel. `points` is the annotations' size.
    """
    columns = [curve.rows[curve.spec.x] for curve in found]
    numeric = all(map(is_on_a_scale, columns))
    places = {} if numeric else _categories(axes, columns, names)
    handles = {}
    # A series keeps its place beside the others, and bars their width, at every step of a slider.
    seats: dict[bool, dict[tuple[str, int], int]] = {True: {}, False: {}}
    for curve in found:
        row = seats[curve.is_bars]
        row.setdefault((curve.label, id(curve.spec)), len(row))
    xs = [(each if numeric else spellings(each).map(places)).to_numpy(float) for each in columns]
    bars = np.unique(
        np.concatenate([[], *(x for x, c in zip(xs, found, strict=True) if c.is_bars)])
    )
    room = 0.8 * (np.diff(bars).min() if len(bars) > 1 else 1.0)
    for curve, x in zip(found, xs, strict=True):
        order = np.argsort(x, kind="stable")
        style = styles.setdefault(curve.label, len(styles))
        row = seats[curve.is_bars]
        offset = (row[curve.label, id(curve.spec)] - (len(row) - 1) / 2) / len(row)
        x = x[order] + offset * (room if curve.is_bars else 0 if numeric else 0.5)
        curve = replace(curve, rows=curve.rows.iloc[order])
        with drawing_step(axes, curve.step):
            handle = _draw(axes, curve, x, style, numeric, room / len(row))
            _annotate(axes, curve, x, names, points)
        if curve.label:
            handle.set_label(for_matplotlib(curve.label))
            handles[curve.label] = handle
    if numeric and all(curve.is_bars for curve in found):
        axes.xaxis.set_major_locator(ticks_at(bars, log=False))
        axes.xaxis.set_major_formatter(PlainNumbers())
    elif numeric and are_whole(values := np.concatenate(xs)):
        axes.xaxis.set_major_locator(whole_ticks(values))
    if are_whole(values := heights(found)):
        axes.yaxis.set_major_locator(whole_ticks(values))
    return handles


def heights(found: Sequence[PlottedSeries]) -> Any:
    return np.concatenate([curve.rows[curve.y].to_numpy(float) for curve in found])


def _categories(axes: Axes, columns: list[pd.Series], names: Wording) -> dict[str, int]:
    """Give each value a place along x, and return the places by canonical spelling."""
    words = {canonical(x): names.word(str(column.name), x) for column in columns for x in column}
    word_ticks(axes.xaxis, list(words.values()))
    axes.set_xlim(-0.6, len(words) - 0.4)
    return {spelling: position for position, spelling in enumerate(words)}


def _draw(
    axes: Axes, curve: PlottedSeries, x: Any, index: int, numeric: bool, bar_width: float
) -> Any:
    """Draw one series, and return its legend's handle."""
    spec, rows, style = curve.spec, curve.rows, series_style(index)
    y, colour, few = rows[curve.y].to_numpy(float), style["color"], len(x) <= FEW_POINTS
    kind = spec.kind if numeric or spec.kind == "bar" else "points"
    markers = {"markersize": 4 if few else 2, "markerfacecolor": "white" if index % 2 else colour}
    handle: Any
    extra: dict[str, Any]
    if kind == "histogram":
        # Filled bars would hide each other, so series are outlines over a faint tint.
        colour, outline = colour if curve.label else _BARS, 1.3 if curve.label else 0
        extra = {"linestyle": style["linestyle"], "linewidth": outline, "edgecolor": colour}
        tint = (colour, 0.13 if curve.label else 1)
        handle = axes.stairs(y, curve.edges, fill=True, facecolor=tint, **extra)
        if not curve.label and len(y) <= _MOST_PARTED_BINS:
            axes.vlines(curve.edges[1:-1], 0, np.minimum(y[1:], y[:-1]), "white", linewidth=0.5)
    elif kind == "bar":
        extra = {"hatch": _HATCHES[index % len(_HATCHES)], "edgecolor": "white", "linewidth": 0}
        handle = axes.bar(x, y, bar_width, color=colour if index else _BARS, **extra)
    elif kind in ("points", "stem"):
        (handle,) = axes.plot(x, y, **{**style, **markers, "linestyle": "none"})
        if kind == "stem":
            axes.vlines(x, 0, y, color=colour, linewidth=1.5)
        if spec.size:
            area = (
                900
                * rows[spec.size].to_numpy(float).clip(0)
                / max(rows[spec.size].astype(float).max(), 1e-300)
            )
            axes.scatter(x, y, area, color=colour, alpha=0.25, linewidths=0)
            handle.set_markersize(2)
            axes.margins(0.18)
    else:
        extra = {**style, **markers} if few else {**style, "marker": None}
        drawstyle = "steps-mid" if kind == "step" else "default"
        (handle,) = axes.plot(x, y, linewidth=1.3, drawstyle=drawstyle, **extra)

    if Role.SE.of(curve.y) in rows.columns and rows[Role.SE.of(curve.y)].notna().any():
        reach = Z95 * rows[Role.SE.of(curve.y)].fillna(0).to_numpy(float)
        if few or kind not in ("line", "step"):
            axes.errorbar(x, y, reach, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
        else:
            axes.fill_between(x, y - reach, y + reach, color=colour, alpha=0.2, linewidth=0)
    return handle


def _annotate(axes: Axes, curve: PlottedSeries, x: Any, names: Wording, points: float) -> None:
    if curve.spec.annotate and len(x) <= FEW_POINTS:
        axes.margins(0.18)
        places = zip(x, curve.rows[curve.y].to_numpy(float), strict=True)
        values = curve.rows[curve.spec.annotate]
        digits = digits_apart(values, 3)
        for point, value in zip(places, values, strict=True):
            offset: Any = {"xytext": (5, 2), "textcoords": "offset points"}
            note = axes.annotate("", point, size=points, **offset)
            set_text(note, names.label(curve.spec.annotate, value) or show(value, digits))
