"""Draw the plots that have a slider, for a page.

All of a panel's steps are drawn on one pair of axes, and the page shows one step at a time. So the
axes, the colours and the legend cannot move, and the page holds them only once.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from invsim.core.errors import InputError
from invsim.files.document.blocks import Slider, SteppedFigure
from invsim.runner.analysis.tables import as_numbers, is_numeric
from invsim.runner.configs.matching import canonical
from invsim.runner.configs.plot_keys import PanelLayout
from invsim.runner.output.drawing.facets import Facet
from invsim.runner.output.drawing.figure_layout import draw_figure
from invsim.runner.output.drawing.figure_style import FigureStyle

_PHONE_INCHES = 3.6  # Each panel is a figure of its own, so that a narrow screen can stack them.


def slider(found: Sequence[Facet], font: str | None, notes: Sequence[str]) -> Slider:
    """One control, and the panels that it moves. Its steps are those that any of them has."""
    names, column = found[0].names, str(found[0].spec.slider)
    values = pd.Series({canonical(v): v for v in map(_step_value, found)}, dtype=object)
    if is_numeric(values):
        values = values[as_numbers(values).astype(float).sort_values(kind="stable").index]
    places: dict[Any, dict[int, Facet]] = {}
    for facet in found:
        step = list(values.index).index(canonical(_step_value(facet)))
        places.setdefault(facet.place, {})[step] = facet
    panels = [_all_steps(steps) for steps in places.values()]
    figures = [SteppedFigure(_description(panel), _figure(panel, font)) for panel in panels]
    words = [names.word(column, value) or "none" for value in values]
    return Slider(names.axis(column), words, figures, notes)


def _step_value(facet: Facet) -> Any:
    return facet.values[str(facet.spec.slider)]


def _all_steps(steps: dict[int, Facet]) -> Facet:
    first = next(iter(steps.values()))
    values = {name: value for name, value in first.values.items() if name != first.spec.slider}
    curves = [replace(curve, step=k) for k, facet in steps.items() for curve in facet.curves]
    return replace(first, values=values, curves=curves, steps=steps)


def _description(panel: Facet) -> str:
    x, y = panel.axis_labels
    return ": ".join(filter(None, (panel.title, f"{y} against {x}")))


def _figure(panel: Facet, font: str | None) -> Figure:
    def drawn(style: FigureStyle) -> Figure:
        with mpl.rc_context(style.settings):
            return draw_figure([panel], PanelLayout(), "", [], style)

    try:
        return drawn(FigureStyle(None if panel.network else _PHONE_INCHES, font=font))
    except InputError:  # A size that nobody chose is no reason to refuse a run.
        return drawn(FigureStyle())
