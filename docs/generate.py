"""Write the pages that come from the code. Run by `make docs`.

They are models.md, config.schema.json, and the table at the end of limits.md.
"""

import json
from collections import Counter
from dataclasses import replace
from pathlib import Path

from invsim.catalog import catalog
from invsim.core import limits
from invsim.files.document.markdown import markdown_blocks
from invsim.files.document.tables import Grid
from invsim.runner.configs.json_schema import config_schema
from invsim.runner.output.descriptions import description

DOCS = Path(__file__).parent
_MODELS_HEAD = """\
<!-- Written by 'make docs' from the models' declarations. -->
# Models

The same names serve in configs and in the [library](library.md). `invsim describe MODEL` prints
one model's tables in full. A simulated output `x` comes with its standard error, `x_se`, and an
output that a method does not define is empty. [Limits](limits.md) has the largest and smallest
values allowed.

## Shared by several models

Each model below names those of these that it has, and then lists its own and any that differ.
"""
_LIMITS_MARK = "<!-- The rest is written by 'make docs' from invsim/core/limits.py. -->\n"

Row = tuple[str, ...]


def _rows(grid: Grid) -> list[Row]:
    return [tuple(cell.text for cell in row) for row in grid.rows]


def _shared_rows(grids: list[Grid]) -> dict[str, Row]:
    """For each name, the row that most of these grids have, if two or more do."""
    shared: dict[str, Row] = {}
    for row, count in Counter(row for grid in grids for row in _rows(grid)).most_common():
        if count > 1:
            shared.setdefault(row[0], row)
    return shared


def _table(like: Grid, rows: list[Row]) -> str:
    """A table with the columns of `like`, and no title."""
    cells = Grid.of_text("", list(rows[0]), [list(row) for row in rows]).rows
    return markdown_blocks([replace(like, title="", rows=cells)])


def models_page() -> str:
    models = catalog().models
    grids = {name: description(model) for name, model in models.items()}
    by_title: dict[str, list[Grid]] = {}
    for grid in (grid for own in grids.values() for grid in own):
        by_title.setdefault(grid.title, []).append(grid)
    shared = {title: _shared_rows(alike) for title, alike in by_title.items()}

    lines = [_MODELS_HEAD]
    for title, rows in shared.items():
        if rows:
            lines += [f"**{title}**\n", _table(by_title[title][0], sorted(rows.values()))]
    for name, model in models.items():
        lines += [f"## `{name}`", "", model.about, ""]
        for grid in grids[name]:
            same = [row for row in _rows(grid) if shared[grid.title].get(row[0]) == row]
            names = ", ".join(f"`{row[0]}`" for row in same)
            lines.append(f"**{grid.title}.** Shared: {names}.\n" if same else f"**{grid.title}**\n")
            if own := [row for row in _rows(grid) if row not in same]:
                lines.append(_table(grid, own))
    return "\n".join(lines)


def _number(value: float | tuple[float, float]) -> str:
    if isinstance(value, tuple):
        return " to ".join(map(_number, value))
    if value == int(value) and value < 1e9:
        return f"{int(value):,}"
    return f"{value:.7g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def limits_page() -> str:
    """The page's written part as it stands, and then a table of limits for each topic."""
    written, mark, _ = (DOCS / "limits.md").read_text(encoding="utf-8").partition(_LIMITS_MARK)
    lines = [written + mark]
    for topic, described in limits.DESCRIBED.items():
        rows = [f"| {what} | {_number(value)} | {instead} |" for value, what, instead in described]
        lines += [f"## {topic}", "", "| What | Limit | Instead |", "|---|---|---|", *rows, ""]
    return "\n".join(lines)


def pages() -> dict[str, str]:
    schema = json.dumps(config_schema(catalog()), indent=1) + "\n"
    return {"models.md": models_page(), "limits.md": limits_page(), "config.schema.json": schema}


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")
