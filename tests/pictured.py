"""Draw a config's picture, for tests that look at its artists."""

import pandas as pd
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.text import Text

import invsim
from invsim.catalog import catalog
from invsim.files.pictures import house_style
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.study import compute
from invsim.runner.configs.experiment import Changes
from invsim.runner.execution.dispatch import Resources
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.plots import picture
from invsim.runner.output.presentation import Presentation

PHI = {"math": r"\phi"}
COLUMN = {"width": 3.5, "font": "serif", "font_size": 8}
SWEEP = {
    "model": "toy",
    "title": "Heading",
    "caption": "Under",
    "sweep": {"a": [1, 2, 4], "b": [1, 2, 3]},
}
LINES = {"x": "a", "y": "cost", "series": "b"}
HEAT = {"kind": "heatmap", "x": "a", "y": "b", "values": "cost"}
TEXT = "model: toy\nsweep: {a: [1, 2], b: [1, 2], c: [1, 2]}\n"


def toy(a=1, b=1, c=1):
    return {"cost": 10.0 * a * c + b, "word": "high"}


MODELS = {"toy": toy}


def drawn(title=True, **keys):
    """The figure, and the texts that reach the page."""
    (experiment,) = load([{**SWEEP, **keys}], catalog(MODELS), Changes())
    shown = Presentation(experiment, compute(experiment, Resources(1)).tables, [])
    texts, draw = {}, Text.draw
    with house_style(), pytest.MonkeyPatch.context() as patch:
        figure = picture(shown, table_grids(shown), title=title)
        patch.setattr(Text, "draw", lambda text, to: (texts.setdefault(text), draw(text, to)))
        figure.draw_without_rendering()
    return figure, [text for text in texts if text.get_visible() and text.get_text()]


def plotted(columns, **keys):
    axes = invsim.plot(
        pd.DataFrame(columns), ax=Figure((3.3, 2.6), layout="constrained").subplots(), **keys
    )
    axes.figure.draw_without_rendering()
    return axes


def mesh(axes):
    (found,) = axes.findobj(QuadMesh)
    return found
