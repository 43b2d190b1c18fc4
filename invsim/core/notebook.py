"""Results as a notebook shows them. Whatever a name or a note holds, it stays text."""

from collections.abc import Iterable, Mapping
from html import escape

from invsim.core.text import printable


def table(caption: str, values: Mapping[str, str]) -> str:
    """A row for each name and its value."""
    rows = "".join(
        f'<tr><th style="text-align: left">{_text(name)}</th><td>{_text(value)}</td></tr>'
        for name, value in values.items()
    )
    return f"<table><caption>{_text(caption)}</caption><tbody>{rows}</tbody></table>"


def display(tables: Iterable[str], sentences: Iterable[str] = ()) -> str:
    """Some tables and sentences as one block of HTML.

    `tables` are HTML already. The classes keep text between two $ signs from being typeset.
    """
    paragraphs = "".join(f"<p>{_text(sentence)}</p>" for sentence in sentences)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(tables)}{paragraphs}</div>'


def _text(text: str) -> str:
    return escape(printable(text))
