"""A document as one HTML file, which needs no other and makes no request.

The markup is in templates/, where Jinja escapes every value that is not marked as safe.
"""

import re
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from html import escape
from itertools import count
from typing import TYPE_CHECKING

from invsim.core.errors import InputError
from invsim.core.text import printable
from invsim.files.csv_text import NUMBER
from invsim.files.document.blocks import Document, Picture
from invsim.files.document.inline import anchor, parts
from invsim.files.document.tables import Cell
from invsim.files.formulas import read_formula
from invsim.files.mathematics import pieces, plain, with_minus

if TYPE_CHECKING:
    from jinja2 import Environment
    from matplotlib.figure import Figure

TOP = "top"  # what a link to the start of the page gives
_SCRIPT = re.compile(r"(?<!\\)([_^]) *(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+(?:\{[^{}]*\})?|.)")
_VARIABLE = re.compile(r"(?<![^\W\d_])[A-Za-zα-ω][\u0300-\u036f]*(?![^\W\d_])")
# An SVG takes about 100 bytes for each marker. Past these sizes a PNG is far smaller, and quicker.
_MOST_MARKERS, _LARGEST_SVG = 15_000, 2_000_000
# Users' text occurs only in the comments, since letters are drawn as outlines. A style element
# would apply to the whole page, so the page's own style takes its place.
_NOT_FOR_A_PAGE = re.compile(
    r'<!--.*?-->|<metadata>.*?</metadata>|<style.*?</style>| xmlns(:\w+)?="[^"]*"', re.DOTALL
)


def html(document: Document, own_script: str = "", data: object = None) -> str:
    """The page. `own_script` is trusted, runs last, and finds `data` as JSON in #data."""
    environment, numbers = _environment(), count(1)
    script = environment.get_template("page.js").render() + own_script
    return environment.get_template("page.html").render(
        document=document,
        top=TOP,
        script=script,
        data=data,
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
        next_number=lambda: next(numbers),
    )


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        kind=lambda thing: type(thing).__name__,
        plain=lambda text: printable(plain(text)),
        markup=_markup,
        sort_value=_sort_value,
        anchor=anchor,
        with_minus=with_minus,
        parts=parts,
        embed=_embedded,
    )
    return environment


def _sort_value(cell: Cell) -> str:
    """The number by which a cell sorts, or nothing if it holds words."""
    if cell.number is not None:
        return f"{cell.number:.10g}".replace("inf", "Infinity")
    text = cell.text or cell.repeats
    return text if NUMBER.fullmatch(text) else ""


def _markup(text: str) -> str:
    """The text escaped for HTML, with its mathematics set."""
    return "".join(
        f'<span class="math">{_formula(run)}</span>' if is_math else escape(run)
        for run, is_math in pieces(printable(text))
    )


def _formula(source: str) -> str:
    """A formula in Unicode, with HTML's subscripts and superscripts, since Unicode has few."""

    def symbols(run: str) -> str:
        shown = " " * run.startswith(" ") + read_formula(run) if run.strip() else run
        return _VARIABLE.sub(r"<var>\g<0></var>", escape(shown, quote=False))

    start, *rest = _SCRIPT.split(source)
    try:
        shown = symbols(start)
        for sign, script, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            tag = "sub" if sign == "_" else "sup"
            shown += f"<{tag}>{symbols(script)}</{tag}>{symbols(after)}"
    except InputError:  # A script inside a fraction or a root leaves runs that cannot stand alone.
        return symbols(source)
    return shown


def _embedded(picture: Picture, next_number: Callable[[], int]) -> dict[str, object]:
    """A picture's `still` image, if it has one, and its `sliders`, each with its images."""
    from invsim.files.pictures import house_style

    with house_style():
        figure = picture.draw()
        sliders = [
            (
                slider,
                [_image(each.figure, next_number(), len(slider.values)) for each in slider.figures],
            )
            for slider in picture.sliders()
        ]
        return {"still": figure and _image(figure, next_number()), "sliders": sliders}


def _image(figure: "Figure", number: int, steps: int = 0) -> dict[str, object]:
    """A figure's `inches_wide`, with either its `svg` element or its `pngs` in base 64: one, or
    one for each of its `steps`.

    Figures share their ids, so each id gets this unique `number`.
    """
    from invsim.files.pictures import picture_bytes, step_id

    width = round(float(figure.get_figwidth()), 2)
    ids = [step_id(step) for step in range(steps)]
    stepped = [a for axes in figure.axes for a in axes.get_children() if a.get_gid() in ids]
    # In an SVG, what is rasterized merges into one image, whichever its steps.
    as_svg = _markers(figure) <= _MOST_MARKERS and not any(a.get_rasterized() for a in stepped)
    svg = picture_bytes(figure, "svg").decode() if as_svg else None
    if svg is None or len(svg) > _LARGEST_SVG:
        pngs = []
        for shown in ids or [""]:
            for artist in stepped:
                artist.set_visible(artist.get_gid() == shown)
            pngs.append(b64encode(picture_bytes(figure, "png")).decode())
        return {"inches_wide": width, "pngs": pngs}
    svg = _NOT_FOR_A_PAGE.sub("", svg[svg.index("<svg") :])
    for step, name in enumerate(ids):
        svg = svg.replace(f' id="{name}"', f' data-step="{step}"' + " hidden" * (step > 0))
    svg = re.sub(r' id="|href="#|url\(#', rf"\g<0>figure{number}-", svg)
    return {"inches_wide": width, "svg": " ".join(svg.split())}


def _markers(figure: "Figure") -> int:
    lines = [line for axes in figure.axes for line in axes.lines]
    marked = [line for line in lines if line.get_marker() not in ("", "None", "none", None)]
    clouds = [cloud.get_offsets() for axes in figure.axes for cloud in axes.collections]
    points = [*clouds, *(line.get_xydata() for line in marked if line.get_markevery() is None)]
    return sum(len(found) for found in points)  # type: ignore[arg-type, misc]
