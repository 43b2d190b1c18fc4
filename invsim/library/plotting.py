"""Draw a result or a DataFrame on the caller's axes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from invsim.core.columns import Roles
from invsim.core.errors import InputError, suggest
from invsim.core.notes import note_column, of_results
from invsim.core.results import Result, declared_tables
from invsim.runner.analysis.footnotes import footnotes
from invsim.runner.analysis.tables import Tables, select
from invsim.runner.configs.config import parse_config
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.output.headings import Wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _with_usual(keys: Mapping[str, Any], usual: Mapping[str, Any]) -> dict[str, Any]:
    """A table's usual picture, cut down to one panel. A network gives way to a named y."""
    if keys.get("kind") == "histogram":
        return dict(keys)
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
    """Draw one panel, with intervals wherever a column has a standard error, and notes below.

    Args:
        data: A model's result, or a DataFrame such as `run` returns.
        ax: The axes to draw on. By default, those of a new pyplot figure.
        table: Which of a result's tables. By default its first, drawn in its usual way.
        labels: What to show for a column's name or a word, as in a config.
        **keys: The keys of a config's plot, such as x, y, series, where and kind.
    """
    from invsim.files.pictures import set_text, set_texts
    from invsim.runner.output.drawing.facets import (
        facets,
        left_out,
        nothing_to_draw,
    )
    from invsim.runner.output.drawing.figure_style import FigureStyle
    from invsim.runner.output.drawing.panels import add_colour_bar, draw_facet

    if isinstance(data, Result):
        declared = {name: each for name, each in declared_tables(type(data)).items() if each.plot}
        table = table or next((name for name in data.tables if name in declared), None)
        if table is None:
            raise InputError("This result has no table to draw. Try method='exact'.", "table")
        if table not in data.tables:
            raise InputError(f"There is no table {table!r}. {suggest(table, data.tables)}", "table")
        frame = data.table(table)
        keys = _with_usual(keys, declared[table].plot_of(frame) if table in declared else {})
    elif not isinstance(data, pd.DataFrame):
        raise InputError(f"plot draws a result or a DataFrame, not {type(data).__name__}.", "data")
    elif table not in (None, "cases"):
        raise InputError(f"A DataFrame is one table. Give table={table!r} to run instead.", "table")
    else:
        frame = data
    keys["table"] = "cases"  # A network would otherwise look for a table called stages.
    document = ConfigDocument(
        {"plot": keys, "labels": dict(labels) if isinstance(labels, Mapping) else labels}
    )
    config = parse_config(document)
    (spec,) = config.plot
    if spec.splits:
        key = "panels" if spec.panels else "slider"
        raise InputError("plot draws one panel. Call it for each, with where=...", key)
    varied = [key for key in frame.attrs.get("keys", []) if key in frame.columns]
    note = frame.attrs.get("note_column") or note_column(frame.columns[:-1])
    tables = Tables({"cases": frame}, varied, note=note)
    names = Wording(config.labels, {}, Roles().read(frame.columns), [frame])
    found = facets(spec, lambda layer: select(tables, layer, document, ("plot",)), varied, names)
    if tables.has_notes("cases"):
        rows = pd.concat([select(tables, s, document, ("plot",)) for s in (spec, *spec.also)])
        named = varied or [name for name in dict.fromkeys([spec.x, *spec.series]) if name in frame]
        notes = names.footnotes(rows.loc[~rows.index.duplicated(), [*named, note]])
    else:
        given = data.notes if isinstance(data, Result) else frame.attrs.get("notes", ())
        notes = [f"Note: {footnote.text}" for footnote in footnotes([of_results(given)])]
    if not found:
        raise InputError(" ".join([f"plot: {nothing_to_draw(spec)}", *notes]))
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    for facet in found:
        handles = draw_facet(ax, facet, FigureStyle())
        add_colour_bar([ax], facet, FigureStyle())
        if handles:
            set_texts(ax.legend(handles.values(), handles).get_texts(), handles)
        if facet.title:
            set_text(ax.set_title(""), facet.title)
    if notes := [*notes, *left_out(found)]:
        style, inches = FigureStyle(), ax.bbox.width / ax.figure.dpi
        place: Any = {"xycoords": ("axes fraction", ax.xaxis.label), "textcoords": "offset points"}
        text = ax.annotate("", (0, 0), (0, -6), size=style.points(-1), va="top", **place)
        set_text(text, "\n".join(line for each in notes for line in style.wrap(each, inches, -1)))
    return ax
