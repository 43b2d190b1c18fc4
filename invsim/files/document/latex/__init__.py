"""A document as LaTeX that pdflatex can set in the article class."""

from invsim.files.document.latex.pages import is_our_latex, latex, standalone_latex
from invsim.files.document.latex.text import unsettable

__all__ = ["is_our_latex", "latex", "standalone_latex", "unsettable"]
