"""Split a table into a panel's curves, and draw them on axes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from invsim.core.errors import InputError
from invsim.core.estimate import Z95
from invsim.core.text import printable, show
from invsim.files.pictures import for_matplotlib, series_style, write
from invsim.runner.analysis.frames import is_numeric, spellings
from invsim.runner.configs.shown import Limits, Panel
from invsim.runner.output.drawing.ticks import are_whole, whole_ticks, word_ticks
from invsim.runner.output.grids import caption, distinguishing

MOST_SERIES = 16  # beyond this, a legend cannot be read, and the rows are drawn as one cloud
FEW_POINTS = 26  # up to this many, each point gets a marker and an error bar
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")


@dataclass(frozen=True)
class Curve:
    label: str
    rows: pd.DataFrame
    y: str
    spec: Panel


class _Slot(NamedTuple):
    """Where a series stands beside the others at one x, in shares of the room that they have."""

    offset: float
    width: float


def split(
    frame: pd.DataFrame, names: Sequence[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows for each combination of some columns, in order of appearance."""
    if not names:
        yield {}, frame
        return
    for _, rows in frame.groupby([spellings(frame[name]) for name in names], sort=False):
        yield {name: rows[name].iloc[0] for name in names}, rows


def joined_caption(values: Mapping[str, Any], labels: Mapping[str, str]) -> str:
    return ", ".join(filter(None, (caption(k, v, labels) for k, v in values.items())))


def curves(
    frame: pd.DataFrame, spec: Panel, ys: list[str], keys: list[str], labels: Mapping[str, str]
) -> list[Curve]:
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
        for values, rows in split(frame[frame[y].notna() & frame[spec.x].notna()], series):
            named = {"output": y, **values} if len(ys) > 1 else values
            label = ", ".join(filter(None, (spec.label, joined_caption(named, labels))))
            if len(rows):
                found.append(Curve(printable(label), rows, y, spec))
    return found


def within(frame: pd.DataFrame, column: str, ends: Limits | None) -> pd.DataFrame:
    """The rows between an axis's limits, if it is one of numbers."""
    if not ends or not is_numeric(frame[column]):
        return frame
    low, high = -np.inf if ends[0] is None else ends[0], np.inf if ends[1] is None else ends[1]
    return frame[frame[column].astype(float).between(*sorted((low, high)))]


def holds_text(column: pd.Series) -> bool:
    return bool(pd.to_numeric(column, errors="coerce").count() < column.count())


def draw_curves(
    axes: Axes,
    found: Sequence[Curve],
    styles: dict[str, int],
    labels: Mapping[str, str],
    points: float,
) -> dict[str, Any]:
    """Draw, and return the legend's handles by label.

    `styles` keeps a label's look the same from panel to panel. `points` is the annotations' size.
    """
    columns = [curve.rows[curve.spec.x] for curve in found]
    numeric = all(_is_number(value) for column in columns for value in column.head(1000).tolist())
    places = {} if numeric else _categories(axes, columns, labels)
    handles = {}
    for index, (curve, column) in enumerate(zip(found, columns, strict=True)):
        x = (column if numeric else column.map(lambda v: places[show(v, 6)])).to_numpy(float)
        order = np.argsort(x, kind="stable")
        style = styles.setdefault(curve.label, len(styles))
        slot = _Slot((index - (len(found) - 1) / 2) / len(found), 1 / len(found))
        curve = replace(curve, rows=curve.rows.iloc[order])
        handle, drawn_x = _draw(axes, curve, x[order], style, numeric, slot)
        _annotate(axes, curve, drawn_x, labels, points)
        if curve.label:
            handle.set_label(for_matplotlib(curve.label))
            handles[curve.label] = handle
    heights = [curve.rows[curve.y] for curve in found]
    for axis, drawn in ((axes.xaxis, columns if numeric else []), (axes.yaxis, heights)):
        if drawn and are_whole(values := np.concatenate([c.to_numpy(float) for c in drawn])):
            axis.set_major_locator(whole_ticks(values))
    return handles


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _categories(axes: Axes, columns: list[pd.Series], labels: Mapping[str, str]) -> dict[str, int]:
    texts = list(dict.fromkeys(show(value, 6) for column in columns for value in column))
    word_ticks(axes.xaxis, texts, labels)
    axes.set_xlim(-0.6, len(texts) - 0.4)
    return {text: position for position, text in enumerate(texts)}


def _draw(
    axes: Axes, curve: Curve, x: Any, index: int, numeric: bool, slot: _Slot
) -> tuple[Any, Any]:
    """Returns the legend's handle, and where along x the points were put."""
    spec, rows, style = curve.spec, curve.rows, series_style(index)
    y, colour, few = rows[curve.y].to_numpy(float), style["color"], len(x) <= FEW_POINTS
    kind = spec.kind if numeric or spec.kind == "bar" else "points"
    markers = {"markersize": 4 if few else 2, "markerfacecolor": "white" if index % 2 else colour}
    handle: Any
    look: dict[str, Any]
    if kind == "bar":
        room = 0.8 * (np.diff(np.unique(x)).min() if len(np.unique(x)) > 1 else 1.0)
        x = x + room * slot.offset
        look = {"hatch": _HATCHES[index % len(_HATCHES)], "edgecolor": "white", "linewidth": 0}
        handle = axes.bar(x, y, room * slot.width, color=colour if index else "#555555", **look)
    elif kind in ("points", "stem"):
        x = x if numeric else x + 0.5 * slot.offset
        (handle,) = axes.plot(x, y, **{**style, **markers, "linestyle": "none"})
        if kind == "stem":
            axes.vlines(x, 0, y, color=colour, linewidth=1.5)
        if spec.size:
            area = (
                900 * rows[spec.size].to_numpy(float).clip(0) / max(rows[spec.size].max(), 1e-300)
            )
            axes.scatter(x, y, area, color=colour, alpha=0.25, linewidths=0)
            handle.set_markersize(2)
            axes.margins(0.18)
    else:
        look = {**style, **markers} if few else {**style, "marker": None}
        drawstyle = "steps-mid" if kind == "step" else "default"
        (handle,) = axes.plot(x, y, linewidth=1.3, drawstyle=drawstyle, **look)

    if f"{curve.y}_se" in rows.columns and rows[f"{curve.y}_se"].notna().any():
        reach = Z95 * rows[f"{curve.y}_se"].fillna(0).to_numpy(float)
        if few or kind not in ("line", "step"):
            axes.errorbar(x, y, reach, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
        else:
            axes.fill_between(x, y - reach, y + reach, color=colour, alpha=0.2, linewidth=0)
    return handle, x


def _annotate(axes: Axes, curve: Curve, x: Any, labels: Mapping[str, str], points: float) -> None:
    if curve.spec.annotate and len(x) <= FEW_POINTS:
        axes.margins(0.18)
        places = zip(x, curve.rows[curve.y].to_numpy(float), strict=True)
        for point, value in zip(places, curve.rows[curve.spec.annotate], strict=True):
            offset: Any = {"xytext": (5, 2), "textcoords": "offset points"}
            note = axes.annotate("", point, size=points, **offset)
            write(note, labels.get(show(value, 6), show(value, 3)))
