"""A document as LaTeX that pdflatex can set in the article class."""
