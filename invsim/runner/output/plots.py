"""An experiment's picture: the config's plots, or sensible ones if it names none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from invsim.core.errors import InputError
from invsim.core.results import declared_tables
from invsim.files.document.blocks import Slider
from invsim.files.document.tables import Grid
from invsim.files.mathematics import plain
from invsim.files.pictures import note_omission
from invsim.runner.analysis.tables import (
    Tables,
    is_numeric,
)
from invsim.runner.configs.document import ConfigError
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.output.drawing.curves import MOST_SERIES
from invsim.runner.output.drawing.facets import Facet, facets, left_out, nothing_to_draw
from invsim.runner.output.drawing.figure_layout import draw_figure
from invsim.runner.output.drawing.figure_style import FigureStyle
from invsim.runner.output.drawing.sliders import slider
from invsim.runner.output.drawing.table_picture import draw_tables
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.print_notes import misses, verdict_sentence

_FEW_SERIES = 4
_SEE_THE_CSV = "The CSV has notes, or points, that are not shown."
_NO_ROOM = "The picture has no room for its notes. Give more height, or put them in your caption."


def _row_names(shown: Presentation, table: str) -> list[str]:
    """Any column that names a table's rows within a case, as a chain's stage does."""
    declared = declared_tables(shown.experiment.designs[0].model.result).get(table)
    frame = shown.tables.frames.get(table, ())
    return [declared.key] if declared and declared.key and declared.key in frame else []


def _for_each_case(plot: Panel, tables: Tables) -> Panel:
    """The plot with a panel for each case, and only a few series if a legend cannot hold all."""
    update: dict[str, Any] = {"panels": [*tables.keys_of(plot.table), *plot.panels]}
    rows = tables.frames[plot.table]
    values = rows[plot.series[0]].unique().tolist() if len(plot.series) == 1 else []
    if len(values) > MOST_SERIES:
        chosen = [values[k * (len(values) - 1) // (_FEW_SERIES - 1)] for k in range(_FEW_SERIES)]
        update["where"] = {**plot.where, plot.series[0]: chosen}
    return plot.model_copy(update=update)


def _varies(column: pd.Series) -> bool:
    """Whether a column's values differ by more than rounding."""
    values = column.astype(float)
    return bool(values.max() - values.min() > 1e-9 * values.abs().max())


def _default_plots(shown: Presentation) -> list[Panel]:
    """The model's main table for a few cases, or the outputs against the longest sweep."""
    experiment, tables = shown.experiment, shown.tables
    declared = declared_tables(experiment.designs[0].model.result)
    listed = [*experiment.shown_unasked, *experiment.config.tables]
    plots = [
        Panel(table=name, **declared[name].plot_of(tables.frames[name]))
        for name in dict.fromkeys(listed)
        if name in declared and name in tables.frames and declared[name].plot
    ]
    cases = tables.frames["cases"]
    if plots and len(cases) <= MOST_SERIES:
        return [_for_each_case(plot, tables) for plot in plots]
    whole = _sweep_plot(shown, cases)
    if not experiment.config.parts or (whole and cases[whole.x].notna().all()):
        return [whole] if whole else []
    parts = [
        _sweep_plot(shown, rows, part=str(name), title=str(name))
        for name, rows in cases.groupby("part", sort=False)
    ]
    return [plot for plot in parts if plot]


def _sweep_plot(shown: Presentation, cases: pd.DataFrame, **keys: Any) -> Panel | None:
    """The outputs that vary, against the longest axis; if possible, one that every case has."""
    best, tables = shown.experiment.config.best, shown.tables
    outputs = set(shown.shown_outputs())
    ys = [name for name in tables.numeric_outputs() if name in outputs and _varies(cases[name])]
    leading = [best.target] if best else []
    for goal in shown.experiment.goals:
        leading += [*goal.searched, *goal.columns, *goal.measured]
    ys.sort(key=lambda name: name not in leading)
    numeric = [key for key in tables.keys if is_numeric(cases[key])]
    ranks = {
        key: (key != "seed", cases[key].notna().all(), cases[key].nunique())
        for key in numeric
        if cases[key].nunique() > 2
    }
    if not ranks or not ys:
        return None
    return Panel(x=max(ranks, key=ranks.__getitem__), y=ys[:6], panels=["output"], **keys)


def _facets(shown: Presentation, spec: Panel) -> list[Facet]:
    try:
        keys = [*shown.tables.keys, *_row_names(shown, spec.table)]
        found = facets(spec, shown.rows, keys, shown.names)
        if not found and shown.required(spec) and not shown.footnotes([spec]):
            raise InputError(nothing_to_draw(spec))
    except ConfigError:
        raise
    except InputError as error:
        raise shown.experiment.document.error(shown.place(spec), f"plot: {error}") from None
    return found


def _default_facets(shown: Presentation) -> tuple[list[Panel], list[Facet], list[str]]:
    """The default plots that can be drawn, their panels, and a note on each of the others.

    A picture that nobody asked for must not cost the results.
    """
    plots, found, omitted = [], [], []
    for spec in _default_plots(shown):
        try:
            found += facets(spec, shown.rows, shown.tables.keys, shown.names)
            plots.append(spec)
        except ConfigError:
            raise
        except InputError as error:
            omitted.append(f"The usual plot of the table {spec.table} is left out: {error}")
    titles = list(dict.fromkeys(facet.title for facet in found))
    found.sort(key=lambda facet: titles.index(facet.title))  # A case's panels stand together.
    return plots, found, omitted


def _notes(shown: Presentation, plots: Sequence[Panel], found: Sequence[Facet]) -> list[str]:
    layers = [layer for spec in plots for layer in (spec, *spec.also)]
    return [*shown.footnotes(layers), *left_out(found)] if found else []


def _key_to_intervals(shown: Presentation, found: Sequence[Facet]) -> list[str]:
    """A page that sets the title and caption itself still needs this key to the picture."""
    needed = shown.experiment.config.figure.title and any(f.has_intervals for f in found)
    return ["Bars and bands are 95% intervals."] if needed else []


def sliders(shown: Presentation) -> list[Slider]:
    """For a page, a control for each column that is some plot's slider."""
    config, moved = shown.experiment.config, dict[str, list[Panel]]()
    for spec in config.plot:
        if spec.slider:
            moved.setdefault(shown.tables.roles.shown_as(spec.slider), []).append(spec)
    controls = []
    for plots in moved.values():
        if found := [facet for spec in plots for facet in _facets(shown, spec)]:
            notes = [*_key_to_intervals(shown, found), *_notes(shown, plots, found)]
            controls.append(slider(found, config.figure.font, notes))
    return controls


def plots_for_a_page(shown: Presentation) -> Figure | None:
    """The plots that have no slider, if there are any. The page has the title and the caption."""
    config = shown.experiment.config
    if config.plot and all(spec.slider for spec in config.plot):
        return None
    figure = picture(shown, [], title=False, with_sliders=False)
    return figure if figure.axes else None


def picture(
    shown: Presentation, grids: Sequence[Grid], *, title: bool = True, with_sliders: bool = True
) -> Figure:
    """The plots, or the tables if there are none. `title` draws the title and the caption."""
    experiment = shown.experiment
    config, asked = experiment.config, experiment.config.figure
    plots = [spec for spec in config.plot if with_sliders or not spec.slider]
    found, omitted = [facet for spec in plots for facet in _facets(shown, spec)], list[str]()
    if not (config.plot or config.pivot):
        plots, found, omitted = _default_facets(shown)
    for note in omitted:
        note_omission(note)
    style = FigureStyle(asked.width, asked.height, asked.font, asked.font_size)
    heading, caption = experiment.title, experiment.caption or ""
    if not (title and asked.title):
        heading = caption = ""
    caption = " ".join([caption, *_key_to_intervals(shown, found)]).strip()
    notes = [note for grid in grids for note in grid.notes]
    if found:
        notes = [*_notes(shown, plots, found), *(misses(shown.printed) if heading else ())]
    verdict = verdict_sentence(shown.printed) if shown.printed and heading else ""
    # A size that the config fixes may have no room for the notes, or even for a line on them.
    for shorter in (None, [_SEE_THE_CSV], []) if notes or verdict else (None,):
        try:
            with mpl.rc_context(style.settings):
                if found:
                    foot = [caption, *([*notes, verdict] if shorter is None else shorter)]
                    figure: Figure = draw_figure(found, config.layout, heading, foot, style)
                elif shorter is None:
                    figure = draw_tables(heading, grids, caption, verdict, style)
                else:
                    cut = [replace(grid, notes=shorter) for grid in grids]
                    figure = draw_tables(heading, cut, caption, "", style)
        except InputError as error:
            refusal = f"figure: {error}"
            continue
        if shorter is not None:
            note_omission(f"{_NO_ROOM} {plain(' '.join(dict.fromkeys([*notes, verdict])).strip())}")
        return figure
    raise experiment.document.error(("figure",), refusal)
