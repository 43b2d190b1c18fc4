"""Draw a result or a DataFrame on the caller's axes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from invsim.core.errors import InputError, suggest
from invsim.core.results import Result, declared_tables
from invsim.runner.analysis.frames import Tables, select
from invsim.runner.configs.config import parse_config
from invsim.runner.configs.document import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _with_usual(keys: Mapping[str, Any], usual: Mapping[str, Any]) -> dict[str, Any]:
    """A table's usual picture, cut down to one panel. A network gives way to a named y."""
    if usual.get("kind") == "network" and "y" in keys and keys.get("kind") != "network":
        return {"x": "stage", "kind": "bar", **keys}
    if usual.get("panels") == "output":
        usual = {**usual, "y": usual["y"][0], "panels": []}
    return {**usual, **keys}


def plot(
    data: Result | pd.DataFrame,
    *,
    ax: "Axes | None" = None,
    table: str | None = None,
    labels: Mapping[Any, Any] | None = None,
    **keys: Any,
) -> "Axes":
    """Draw one panel, with intervals wherever a column has a standard error.

    Args:
        data: A model's result, or a DataFrame such as `run` returns.
        ax: The axes to draw on. By default, those of a new pyplot figure.
        table: Which of a result's tables. By default its first, drawn in its usual way.
        labels: What to show for a column's name or a word, as in a config.
        **keys: The keys of a config's plot, such as x, y, series, where and kind.
    """
    from invsim.files.pictures import write, write_each
    from invsim.runner.output.drawing.facets import (
        Names,
        add_colour_bar,
        draw_facet,
        facets,
        needed_columns,
        nothing_to_draw,
    )
    from invsim.runner.output.drawing.looks import Look

    if isinstance(data, Result):
        usual = {name: found.plot for name, found in declared_tables(type(data)).items()}
        table = table or next((name for name in data.tables if usual.get(name)), None)
        if table is None:
            raise InputError("This result has no table to draw. Try method='exact'.", "table")
        if table not in data.tables:
            raise InputError(f"There is no table {table!r}. {suggest(table, data.tables)}", "table")
        frame, keys = data.table(table), _with_usual(keys, usual.get(table, {}))
    elif not isinstance(data, pd.DataFrame):
        raise InputError(f"plot draws a result or a DataFrame, not {type(data).__name__}.", "data")
    elif table not in (None, "cases"):
        raise InputError(f"A DataFrame is one table. Give table={table!r} to run instead.", "table")
    else:
        frame = data
    keys["table"] = "cases"  # A network would otherwise look for a table called stages.
    document = Document(
        {"plot": keys, "labels": dict(labels) if isinstance(labels, Mapping) else labels}
    )
    config = parse_config(document)
    (spec,) = config.plot
    if spec.panels:
        raise InputError("plot draws one panel. Call it for each, with where=...", "panels")
    varied = [key for key in frame.attrs.get("keys", []) if key in frame.columns]
    tables, names = Tables({"cases": frame}, varied), Names(config.labels, {})
    found = facets(
        spec, lambda s: select(tables, s, needed_columns(s), document, ("plot",)), varied, names
    )
    if not found:
        raise InputError(f"plot: {nothing_to_draw(spec)}")
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    for facet in found:
        handles = draw_facet(ax, facet, names, Look())
        add_colour_bar([ax], facet, names, Look())
        if handles:
            write_each(ax.legend(handles.values(), handles).get_texts(), handles)
        if facet.title:
            write(ax.set_title(""), facet.title)
    return ax
