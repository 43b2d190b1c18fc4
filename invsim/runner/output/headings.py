"""Headings for a reader who has not seen the columns' names: "Fill rate" for fill_rate."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from invsim.files.document.tables import Cell, Grid

_SUFFIXES = {"_se": "standard error", "_diff": "difference", "_given": "as given"}


def stage_title(key: str, title_of: Callable[[str], str], labels: Mapping[str, str]) -> str | None:
    """For a key such as shop.lead_time: the parameter's title, and then the stage's name."""
    stage, _, field = key.rpartition(".")
    if not (stage and field.isidentifier()):
        return None
    return f"{title_of(field)}, {'stage ' * stage.isdigit()}{labels.get(stage, stage)}"


def readable(name: str, titles: Mapping[str, str]) -> str:
    """The model's title for a column, or else its name in words."""
    if name in titles:
        return titles[name]
    if title := stage_title(name, lambda field: readable(field, titles), {}):
        return title
    for suffix, meaning in _SUFFIXES.items():
        if name.endswith(suffix) and name != suffix:
            return f"{readable(name.removesuffix(suffix), titles)}, {meaning}"
    first = name.partition("_")[0]
    if len(first) < 2 or not name.islower():  # A symbol keeps its form, since s is not S.
        return name
    return name.replace("_", " ").capitalize()


def with_titles(grid: Grid, titles: Mapping[str, str]) -> Grid:
    """A copy with a title wherever a heading or a stub gives a column's bare name."""
    header, rows = [list(line) for line in grid.header], [list(row) for row in grid.rows]
    for (line, column), name in grid.bare_names.items():
        if line < len(header):
            header[line][column] = header[line][column].replace(name, readable(name, titles), 1)
        else:
            row, title = rows[line - len(header)], readable(name, titles)
            row[column] = Cell(repeats=title) if row[column].repeats else Cell(title)
    return replace(grid, header=header, rows=rows, bare_names={})
