"""Count a column's values in bins that all the series of a plot have in common."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from invsim.core.errors import InputError
from invsim.core.text import printable
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.output.drawing.curves import (
    MOST_SERIES,
    PlottedSeries,
    holds_text,
    split,
    within,
)
from invsim.runner.output.drawing.ticks import are_whole
from invsim.runner.output.grids import distinguishing
from invsim.runner.output.headings import Wording

_USUAL_BINS = (6, 40)  # the fewest and the most, unless the config gives a number
_MOST_UNIT_BINS = 60
_SHARE = "share of the rows"


def samples(
    frame: pd.DataFrame, spec: Panel, columns: list[str], keys: list[str], names: Wording
) -> list[PlottedSeries]:
    """The rows that each series counts.

    Cases are kept apart if each has a sample of its own, from a trace or from several seeds.
    Otherwise the cases themselves are the sample.
    """
    series = [name for name in spec.series if name != "output"]
    apart = [*series, *distinguishing(frame, series, [key for key in keys if key != "seed"])]
    groups = list(split(frame, apart))
    if len(groups) == len(frame) or len(groups) > MOST_SERIES:
        groups = list(split(frame, series))
    if len(groups) > MOST_SERIES:
        raise InputError(
            f"this overlays {len(groups):,} histograms, and the limit is {MOST_SERIES}. "
            "Use panels, or where."
        )
    found = []
    for column in columns:
        if holds_text(frame[column]):
            raise InputError(f"the column {column!r} holds text, so it has no histogram.")
        for values, rows in groups:
            named = {"output": column, **values} if len(columns) > 1 else values
            label = printable(names.joined_caption(spec.label, named))
            if rows[column].notna().any():
                found.append(PlottedSeries(label, rows[[column]].dropna(), column, spec))
    return found


def bin_edges(found: Sequence[PlottedSeries], spec: Panel) -> Any:
    """Bins for some samples. Whole numbers stand in the middle of bins of a whole width, since any
    other bins would hold now more of them and now fewer."""
    shown = [within(each.rows, each.y, spec.xlim)[each.y].to_numpy(float) for each in found]
    values = np.concatenate([[], *shown])
    values = values[np.isfinite(values) & ((values > 0) | (spec.xscale != "log"))]
    if not len(values):
        return None
    low, high = values.min(), values.max()
    # Rice's rule, which unlike those on the quartiles is not upset by an atom at 0.
    count = spec.bins or int(np.clip(2 * (len(values) / len(found)) ** (1 / 3), *_USUAL_BINS))
    if are_whole(values) and spec.xscale != "log" and max(-low, high) < 2**50:
        span = high - low + 1
        if spec.bins or span <= _MOST_UNIT_BINS:
            width, first = ceil(span / (spec.bins or span)), low
        else:
            width = int(np.diff(_round_edges(low, high, count, whole=True))[0])
            first = width * floor(low / width)
        return first - 0.5 + width * np.arange((high - first) // width + 2)
    if high - low <= 1e-9 * abs(high):  # The values differ only by rounding.
        return high + (0.05 * abs(high) or 0.5) * np.array([-1, 1])
    if spec.xscale == "log" or spec.bins:
        return (np.geomspace if spec.xscale == "log" else np.linspace)(low, high, count + 1)
    edges = _round_edges(low, high, count)
    return np.array([min(edges[0], low), *edges[1:-1], max(edges[-1], high)])


def _round_edges(low: float, high: float, count: int, whole: bool = False) -> list[float]:
    """Edges at round numbers, without the error that would put 0.3 in the bin below 0.3."""
    locator = MaxNLocator(ceil(1.4 * count), steps=[1, 2, 2.5, 5, 10], integer=whole)
    return [float(f"{edge:.14g}") for edge in locator.tick_values(low, high)]


def counted(sample: PlottedSeries, edges: Any) -> PlottedSeries:
    """A sample's histogram. The shares are of all its rows, also of those beyond the axis."""
    values, spec = sample.rows[sample.y].to_numpy(float), sample.spec
    shares = np.histogram(values, edges)[0] / len(values)
    rows = pd.DataFrame({spec.x: (edges[1:] + edges[:-1]) / 2, _SHARE: shares})
    return PlottedSeries(sample.label, rows, _SHARE, spec, edges)
