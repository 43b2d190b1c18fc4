"""The look that every picture shares, and a picture's bytes."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind tell apart. Dashes and markers serve in grey.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (8, 1.5, 1, 1.5, 1, 1.5)))
MARKERS = "os^Dv<>P"
FONT_SIZE = 9.0

_STYLE: Any = {
    "font.size": FONT_SIZE,
    "axes.titlesize": FONT_SIZE,
    "legend.fontsize": FONT_SIZE - 0.5,
    "xtick.labelsize": FONT_SIZE - 1,
    "ytick.labelsize": FONT_SIZE - 1,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 3.0,
    "text.parse_math": False,  # a label such as $x stays text
    "savefig.dpi": 150,
    "svg.hashsalt": "invsim",
    "pdf.fonttype": 42,
}
_NO_STAMP: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "svg": {"Creator": None, "Date": None},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save inside this, so that no matplotlibrc has a say."""
    with mpl.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def series_style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "marker": MARKERS[index % len(MARKERS)],
    }


def wrap(text: str, inches: float, size: float = FONT_SIZE) -> list[str]:
    """Lines that fit a width."""
    tie = "\N{NO-BREAK SPACE}"  # keeps "p = 10" on one line
    width = max(10, int(inches * 72 / (0.56 * size)))
    return [
        line.replace(tie, " ") for line in textwrap.wrap(text.replace(" = ", f"{tie}={tie}"), width)
    ]


def picture_bytes(figure: Figure, suffix: str) -> bytes:
    """A PNG, PDF or SVG with no date or version in it."""
    content = io.BytesIO()
    figure.savefig(content, format=suffix, metadata=_NO_STAMP[suffix])
    return content.getvalue()
