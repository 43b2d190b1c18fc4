"""A document as one HTML file, which needs no other and makes no request.

The markup is in templates/, where Jinja escapes every value that is not marked as safe.
"""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from html import escape
from itertools import count
from typing import TYPE_CHECKING

from invsim.core.errors import InputError
from invsim.core.text import printable
from invsim.files.csv_text import NUMBER
from invsim.files.document.blocks import Document
from invsim.files.document.embedding import embed
from invsim.files.document.inline import anchor, parts
from invsim.files.document.tables import Cell
from invsim.files.document.user_markdown import blocks_of
from invsim.files.formulas import read_formula
from invsim.files.mathematics import pieces, plain

if TYPE_CHECKING:
    from jinja2 import Environment

_START = '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
_START += '<meta name="generator" content="invsim">\n'
_SCRIPT = re.compile(r"(?<!\\)([_^]) *(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+(?:\{[^{}]*\})?|.)")
_VARIABLE = re.compile(r"(?<![^\W\d_])[A-Za-zα-ω][\u0300-\u036f]*(?![^\W\d_])")


def html(document: Document, own_script: str = "", data: object = None) -> str:
    """`own_script` is trusted, and runs last. It finds `data` as JSON in the element #data."""
    environment, numbers = _environment(), count(1)
    script = environment.get_template("page.js").render() + own_script
    return _START + environment.get_template("page.html").render(
        document=document,
        script=script,
        data=data,
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
        next_number=lambda: next(numbers),
    )


def is_our_html(text: str) -> bool:
    return text.startswith(_START)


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
        parts=parts,
        blocks_of=blocks_of,
        embed=embed,
    )
    return environment


def _sort_value(cell: Cell) -> str:
    """The number by which a cell sorts, or nothing if it holds words."""
    if cell.number is not None:
        return f"{cell.number:.10g}".replace("inf", "Infinity")
    text = cell.text or cell.repeats
    return text if NUMBER.fullmatch(text) else ""


def _markup(text: str) -> str:
    """Escaped, and with its mathematics set."""
    return "".join(
        f'<span class="math">{_formula(run)}</span>' if is_math else escape(run)
        for run, is_math in pieces(printable(text))
    )


def _formula(source: str) -> str:
    """In Unicode, with true subscripts and superscripts, of which Unicode has only a few."""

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
