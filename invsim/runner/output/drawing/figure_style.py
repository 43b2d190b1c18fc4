"""A picture's size and font: the defaults, or those that a config's `figure` asks for."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import matplotlib as mpl
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from invsim.core.errors import InputError
from invsim.files.mathematics import has_mathematics
from invsim.files.pictures import FONT_SIZE, for_matplotlib, wrap

# Each font for words, with its match for mathematics. All of them come with matplotlib.
_FONTS = {
    "sans-serif": ("DejaVu Sans", "dejavusans"),
    "serif": ("DejaVu Serif", "dejavuserif"),
    "stix": ("STIXGeneral", "stix"),
}
_SIZED = ("font.size", "axes.titlesize", "legend.fontsize", "xtick.labelsize", "ytick.labelsize")
PAGE_INCHES = 7.0  # the width of the text in a journal of two columns
SPARE_WIDTH = 1.03  # Letters are rounded to pixels, so a line may be this much wider.


@dataclass(frozen=True)
class FigureStyle:
    """A figure's size in inches, its font, and the font's size in points. None is the default.

    `is_narrowed` says that the width is a page's, and was not asked for.
    """

    width: float | None = None
    height: float | None = None
    font: str | None = None
    font_size: float | None = None
    is_narrowed: bool = False

    @property
    def is_asked_for(self) -> bool:
        return self != FigureStyle() and not self.is_narrowed

    @property
    def widest(self) -> float:
        """The most inches that a picture takes unasked. Larger text is for a slide or a poster."""
        return PAGE_INCHES * max(self.scale, 1)

    @property
    def scale(self) -> float:
        """The text's size as a multiple of the default. The room around text grows with it."""
        return self.points() / FONT_SIZE

    def points(self, step: float = 0) -> float:
        """The size of text that is `step` larger than the rest, unless one size is asked for."""
        return self.font_size or FONT_SIZE + step

    def ems(self, count: float) -> float:
        """The inches in `count` times the text's size."""
        return count * self.points() / 72

    @property
    def settings(self) -> Any:
        """The font and its size, as settings for matplotlib's rc_context."""
        settings: dict[str, Any] = dict.fromkeys(_SIZED, self.font_size) if self.font_size else {}
        if self.font:
            settings["font.family"] = self._families
            settings["mathtext.fontset"] = _FONTS[self.font][1]
        return settings

    @property
    def _families(self) -> list[str]:
        """The font, and then the sans-serif one, which supplies letters that the others lack."""
        return [
            _FONTS[font][0] for font in dict.fromkeys([self.font or "sans-serif", "sans-serif"])
        ]

    @lru_cache(maxsize=20_000)  # noqa: B019
    def inches(self, line: str, step: float = 0, bold: bool = False) -> float:
        """A line's width, with a little over for the rounding of its letters to pixels."""
        font = FontProperties(
            family=self._families,
            size=self.points(step),
            weight="bold" if bold else "normal",
            math_fontfamily=_FONTS[self.font or "sans-serif"][1],
        )
        spelt, is_math = for_matplotlib(line), has_mathematics(line)
        points = text_to_path.get_text_width_height_descent(spelt, font, is_math)[0]
        return SPARE_WIDTH * points / 72

    def wrap(self, text: str, inches: float, step: float = 0, bold: bool = False) -> list[str]:
        """Lines that fit a width. They are counted in letters first, and then measured."""
        size = self.points(step) * (1.1 if bold else 1)
        for percent in range(130, 45, -5):
            lines = wrap(text, inches * percent / 100, size)
            if all(self.inches(line, step, bold) <= inches for line in lines):
                break
        return lines

    def too_small(self, what: str, remedy: str) -> InputError:
        return InputError(
            f"there is no room for {what} with {self.points():g}-point text. "
            f"Give {remedy}, or a smaller font_size."
        )


class StyledFigure(Figure):
    """A figure that keeps its style, since matplotlib makes some of the text only as it saves."""

    style = FigureStyle()

    def draw(self, renderer: RendererBase) -> None:
        with mpl.rc_context(self.style.settings):
            super().draw(renderer)
