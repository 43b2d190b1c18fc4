"""A document as LaTeX that pdflatex can set in the article class."""

from invsim.files.document.latex.pages import is_our_latex, latex, stand_in_note, standalone_latex

__all__ = ["is_our_latex", "latex", "stand_in_note", "standalone_latex"]
