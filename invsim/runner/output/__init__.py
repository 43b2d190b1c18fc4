"""Pivots, figures, the files that a run saves, and the report."""
