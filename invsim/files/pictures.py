"""The look that every picture shares, and a picture's bytes."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.text import Text

from invsim.core.text import printable
from invsim.files.formulas import for_mathtext
from invsim.files.mathematics import has_mathematics, marked, pieces, unmarked, wrap_lines

# Okabe and Ito's colours, which the colour-blind tell apart. Dashes and markers serve in grey.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (8, 1.5, 1, 1.5, 1, 1.5)))
MARKERS = "os^Dv<>P"
FONT_SIZE = 9.0
DOTS_AN_INCH = 200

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
    "savefig.dpi": DOTS_AN_INCH,
    "svg.hashsalt": "invsim",
    "pdf.fonttype": 42,
}
_MISSING_GLYPH = r"Glyph (\d+) .*missing"
_NO_STAMP: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "svg": {"Creator": None, "Date": None},
}


class _PictureNote(UserWarning):
    """Something that a picture lacks. `house_style` gathers these."""


def note_omission(note: str) -> None:
    warnings.warn(note, _PictureNote, stacklevel=1)


def step_id(step: int) -> str:
    """The gid of the artists that show at only one step of a slider."""
    return f"step-{step}"


@contextmanager
def house_style() -> Iterator[list[str]]:
    """A context in which to draw and save, so that no matplotlibrc has a say.

    It gives a list that, at the end, holds a note on whatever could not be drawn.
    """

    def warn_instead(record: logging.LogRecord) -> bool:
        """Make a missing glyph a warning in mathematics too, where matplotlib only logs it."""
        if found := re.search(r"does not have a glyph .*\[U\+(\w+)\]", record.getMessage()):
            warnings.warn(f"Glyph {int(found[1], 16)} is missing", stacklevel=1)
        return not found

    notes: list[str] = []
    logger = logging.getLogger("matplotlib.mathtext")
    logger.addFilter(warn_instead)
    try:
        with mpl.style.context(["default", _STYLE]), warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", _MISSING_GLYPH)
            warnings.simplefilter("always", _PictureNote)
            yield notes
    finally:
        logger.removeFilter(warn_instead)
    missing: dict[str, None] = {}
    for warning in caught:
        if warning.category is _PictureNote:
            notes.append(str(warning.message))
        elif found := re.match(_MISSING_GLYPH, str(warning.message)):
            missing[chr(int(found[1]))] = None
        elif not missing:  # A warning that a script is not supported follows its missing glyph.
            warnings.warn(warning.message, stacklevel=1)
    if missing:
        notes.append(
            f"The picture's font lacks {' '.join(list(missing)[:8])}{' ...' * (len(missing) > 8)}, "
            "so boxes are drawn in their place. The tables have the text as it was given."
        )


def series_style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "marker": MARKERS[index % len(MARKERS)],
    }


def wrap(text: str, inches: float, size: float = FONT_SIZE) -> list[str]:
    """Lines that fit a width, going by the average width of a letter."""
    tie = "\N{NO-BREAK SPACE}"  # keeps "p = 10" on one line
    width = max(10, int(inches * 72 / (0.56 * size)))
    tied = "".join(
        marked(run) if is_math else run.replace(" = ", f"{tie}={tie}")
        for run, is_math in pieces(printable(text))
    )
    return [line.replace(tie, " ") for line in wrap_lines(tied, width)]


def for_matplotlib(text: str) -> str:
    """The text with any mathematics between $ signs, and in that case its own $ signs escaped."""
    if not has_mathematics(text):
        return unmarked(text)
    spelt = ""
    for run, is_math in pieces(text):
        if not is_math:
            spelt += run.replace("$", r"\$")
        elif spelt.endswith("\\"):  # It would escape the $ that opens the formula.
            spelt = spelt[:-1] + rf"$\backslash {for_mathtext(run)}$"
        else:
            spelt += f"${for_mathtext(run)}$"
    return spelt


def set_text(artist: Text, text: str) -> None:
    """Give an artist its text, in which only marked mathematics is set as mathematics."""
    artist.set_text(for_matplotlib(printable(text)))
    artist.set_parse_math(has_mathematics(text))


def set_texts(artists: Iterable[Text], texts: Iterable[str]) -> None:
    for artist, text in zip(artists, texts, strict=True):
        set_text(artist, text)


def picture_bytes(figure: Figure, suffix: str) -> bytes:
    """A PNG, PDF or SVG with no date or version in it."""
    for text in figure.findobj(Text):
        text.set_text(printable(text.get_text()))
    content = io.BytesIO()
    figure.savefig(content, format=suffix, metadata=_NO_STAMP[suffix])
    return content.getvalue()
