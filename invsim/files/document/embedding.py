"""A figure in a form that an HTML page can hold within itself."""

import re
from base64 import b64encode
from dataclasses import dataclass
from typing import TYPE_CHECKING

from invsim.files.document.blocks import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# An SVG takes about 100 bytes for each marker. Past these sizes a PNG is far smaller, and quicker.
_MOST_MARKERS, _LARGEST_SVG = 15_000, 2_000_000
# Users' text occurs only in the comments, since letters are drawn as outlines. A style element
# would apply to the whole page, so the page's own style takes its place.
_NOT_FOR_A_PAGE = re.compile(
    r'<!--.*?-->|<metadata>.*?</metadata>|<style.*?</style>| xmlns(:\w+)?="[^"]*"', re.DOTALL
)


@dataclass(frozen=True)
class Embedded:
    """Either an svg element, or a PNG in base 64."""

    inches_wide: float
    svg: str = ""
    png: str = ""


def embed(picture: Picture, number: int) -> Embedded | None:
    """`number` is unique in the page. It goes into each id, since figures share their ids."""
    from invsim.files.pictures import house_style, picture_bytes

    with house_style():
        figure = picture.draw()
        if figure is None:
            return None
        width = round(float(figure.get_figwidth()), 2)
        svg = picture_bytes(figure, "svg").decode() if _markers(figure) <= _MOST_MARKERS else None
        if svg is None or len(svg) > _LARGEST_SVG:
            return Embedded(width, png=b64encode(picture_bytes(figure, "png")).decode())
    svg = _NOT_FOR_A_PAGE.sub("", svg[svg.index("<svg") :])
    svg = re.sub(r' id="|href="#|url\(#', rf"\g<0>figure{number}-", svg)
    return Embedded(width, svg=" ".join(svg.split()))


def _markers(figure: "Figure") -> int:
    lines = [line for axes in figure.axes for line in axes.lines]
    marked = [line for line in lines if line.get_marker() not in ("", "None", "none", None)]
    clouds = [cloud.get_offsets() for axes in figure.axes for cloud in axes.collections]
    points = [*clouds, *(line.get_xydata() for line in marked if line.get_markevery() is None)]
    return sum(len(found) for found in points)  # type: ignore[arg-type, misc]
