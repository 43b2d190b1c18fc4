"""What an experiment shows: the config's pivots and plots, or sensible ones if it names none."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from invsim.core.errors import InputError
from invsim.core.results import Table, declared_tables, outputs
from invsim.files.document.tables import Grid
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.frames import Tables, check_columns, infeasible, is_numeric, select
from invsim.runner.analysis.printed import read_printed
from invsim.runner.configs.document import ConfigError, Place
from invsim.runner.configs.experiment import Experiment, selections
from invsim.runner.configs.sections import Selection
from invsim.runner.configs.shown import Panel, Pivot
from invsim.runner.optimising.model import Optimised
from invsim.runner.output.drawing.arranging import draw_figure
from invsim.runner.output.drawing.curves import MOST_SERIES
from invsim.runner.output.drawing.facets import (
    Facet,
    Names,
    facets,
    needed_columns,
    nothing_to_draw,
)
from invsim.runner.output.drawing.looks import Look
from invsim.runner.output.drawing.table_picture import draw_tables
from invsim.runner.output.grids import MOST_ROWS, comparison_grid, pivot_grid

_FEW_SERIES = 4


def _needs(selection: Selection) -> list[str]:
    if isinstance(selection, Pivot):
        heads = [name for name in (*selection.rows, *selection.columns) if name != "output"]
        return [*heads, *selection.values]
    return needed_columns(selection) if isinstance(selection, Panel) else []


def _for_each_case(plot: Panel, keys: Sequence[str]) -> Panel:
    return plot.model_copy(update={"panels": [*keys, *plot.panels]})


def _with_few_series(plot: Panel, rows: pd.DataFrame) -> Panel:
    """Of more series than a legend can hold, a few from the first to the last."""
    values = rows[plot.series[0]].unique().tolist() if len(plot.series) == 1 else []
    if len(values) <= MOST_SERIES:
        return plot
    chosen = [values[k * (len(values) - 1) // (_FEW_SERIES - 1)] for k in range(_FEW_SERIES)]
    return plot.model_copy(update={"where": {**plot.where, plot.series[0]: chosen}})


def _varies(column: pd.Series) -> bool:
    """By more than rounding."""
    values = column.astype(float)
    return bool(values.max() - values.min() > 1e-9 * values.abs().max())


def check_presentation(experiment: Experiment) -> None:
    """Find a misspelt column or an unreadable printed file before the run, where that can be."""
    config, document = experiment.config, experiment.document
    for index, printed in enumerate(config.printed):
        try:
            read_printed(document.folder / printed.file)
        except InputError as error:
            raise document.error(("printed", index, "file"), str(error)) from None
    if experiment.open_ended:
        return
    names = [name for design in experiment.designs for name in outputs(design.model.result)]
    suffixed = [
        name + suffix for name in names for suffix in ("_se", "_given", "_diff", "_diff_se")
    ]
    if config.best:
        differences = [f"{name}_diff" for name in names] if config.baseline else []
        check_columns([config.best.target], [*names, *differences], document, ("best",))
    for place, selection in selections(config):
        if selection.table == "cases":
            needs = [
                name for name in (*_needs(selection), *selection.where) if name not in suffixed
            ]
            check_columns(needs, [*experiment.keys, *names], document, place)


class Presentation:
    """In a changed or filtered run, or one with an infeasible case, whatever lacks its rows or
    columns is left out."""

    def __init__(
        self, experiment: Experiment, tables: Tables, printed: Sequence[Comparison]
    ) -> None:
        self._experiment, self._tables, self._printed = experiment, tables, printed
        self._places = {id(selection): place for place, selection in selections(experiment.config)}
        blank = infeasible(experiment, tables.frames["cases"]).any()
        self._lenient = bool(experiment.applied.set or experiment.applied.where or blank)
        self._outputs: dict[str, Any] = {}
        titles = {}
        for design in experiment.designs:
            self._outputs.update(outputs(design.model.result))
            fields = design.model.parameters.model_fields
            titles.update({name: field.title for name, field in fields.items() if field.title})
        titles.update(
            {k: about["title"] for k, about in self._outputs.items() if about.get("title")}
        )
        self._names = Names(experiment.config.labels, titles)

    @property
    def titles(self) -> Mapping[str, str]:
        """The models' readable names for their parameters and outputs, by column."""
        return self._names.titles

    def _place(self, selection: Selection) -> Place:
        return self._places.get(id(selection), ("plot",))

    def _required(self, selection: Selection) -> bool:
        """Whether it is a fault in the config for this to show nothing."""
        return id(selection) in self._places and not self._lenient

    def _rows(self, selection: Selection) -> pd.DataFrame:
        document, needs = self._experiment.document, _needs(selection)
        place = self._place(selection)
        try:
            rows = select(self._tables, selection, needs, document, place)
        except ConfigError:
            if not self._lenient:
                raise
            return pd.DataFrame(columns=list(dict.fromkeys(needs)))
        if rows.empty and self._required(selection):
            cause = f"{place[0]}: the table {selection.table!r} has no rows."
            cause = "where: no row has these values." if selection.where else cause
            raise document.error((*place, "where"), cause)
        return rows

    def _shown_outputs(self) -> list[str]:
        """The columns of the cases worth a reader's look: not the keys, nor the error bounds."""
        return [n for n in self._tables.outputs() if not self._outputs.get(n, {}).get("bound")]

    def _pivots(self, pivots: Sequence[Pivot], most_rows: int) -> list[Grid]:
        grids = []
        for pivot in pivots:
            rows = self._rows(pivot)
            if pivot.values and self._required(pivot) and not rows[pivot.values].count().any():
                message = f"pivot: no row has a value for {' or '.join(pivot.values)}."
                raise self._experiment.document.error(self._place(pivot), message)
            keys = [key for key in self._tables.keys if key in rows.columns]
            if pivot.table == "cases" and not pivot.values:
                shown = [n for n in self._shown_outputs() if n not in (*pivot.rows, *pivot.columns)]
                pivot = pivot.model_copy(update={"values": shown})
            if len(rows):
                grids.append(
                    pivot_grid(rows, pivot, keys, self._names.labels, self._printed, most_rows)
                )
        return grids

    def grids(self, most_rows: int = MOST_ROWS) -> list[Grid]:
        """The pivots, or the cases unless this is a paper's figure; then other printed cells."""
        experiment, tables = self._experiment, self._tables
        config = experiment.config
        grids = self._pivots(config.pivot, most_rows)
        only_claims = (
            config.plot and self._printed and all(c.table != "cases" for c in self._printed)
        )
        if not grids and (self._lenient or not only_claims):
            grids = self._pivots(self._default_pivots(), most_rows)
        if config.best and all(pivot.table != "best" for pivot in config.pivot):
            values = [config.best.target, "margin", "clear", "on_edge"]
            title = f"The best {config.best.target}"
            grids += self._pivots(
                [Pivot(table="best", title=title, rows=tables.keys, values=values)], most_rows
            )
        shown = set().union(*(grid.shown for grid in grids))
        rest = [c for c in self._printed if (c.table, c.row, c.column) not in shown]
        return [*grids, comparison_grid(rest)] if rest else grids

    def _default_pivots(self) -> list[Pivot]:
        experiment, tables = self._experiment, self._tables
        declared = declared_tables(experiment.designs[0].model.result)
        pivots = [Pivot(rows=tables.keys)]
        for name in (name for name in experiment.shown_unasked if name in tables.frames):
            table = declared.get(name, Table(""))
            rows = [*tables.keys_of(name), table.key] if table.key else []
            pivots += [Pivot(table=name, title=name, rows=rows)] if table.printed else []
        if not (experiment.config.plot or experiment.config.pivot):
            pivots += [Pivot(table=name, title=name) for name in sorted(tables.derived - {"best"})]
        return pivots

    def _default_plots(self) -> list[Panel]:
        """The model's main table for a few cases, or the outputs against the longest sweep."""
        experiment, tables = self._experiment, self._tables
        declared = declared_tables(experiment.designs[0].model.result)
        listed = [*experiment.shown_unasked, *experiment.config.tables]
        plots = [
            _for_each_case(Panel(table=name, **declared[name].plot), tables.keys_of(name))
            for name in dict.fromkeys(listed)
            if name in declared and name in tables.frames and declared[name].plot
        ]
        cases = tables.frames["cases"]
        if plots and len(cases) <= MOST_SERIES:
            return [_with_few_series(plot, tables.frames[plot.table]) for plot in plots]
        whole = self._sweep_plot(cases)
        if not experiment.config.parts or (whole and cases[whole.x].notna().all()):
            return [whole] if whole else []
        parts = [
            self._sweep_plot(rows, part=str(name), title=str(name))
            for name, rows in cases.groupby("part", sort=False)
        ]
        return [plot for plot in parts if plot]

    def _sweep_plot(self, cases: pd.DataFrame, **keys: Any) -> Panel | None:
        """The outputs that vary, against the longest axis; if possible, one that every case has."""
        best, tables = self._experiment.config.best, self._tables
        shown = set(self._shown_outputs())
        ys = [name for name in tables.numeric_outputs() if name in shown and _varies(cases[name])]
        leading = [best.target] if best else []
        for design in self._experiment.designs:
            if isinstance(design.model, Optimised):
                goal = design.model.goal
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

    def figure(self, grids: Sequence[Grid], *, title: bool = True) -> Figure:
        """The plots, or the tables if there are none. `title` draws the title and the caption."""
        experiment = self._experiment
        config = experiment.config
        found: list[Facet] = []
        for spec in config.plot or ([] if config.pivot else self._default_plots()):
            try:
                panels = facets(spec, self._rows, self._tables.keys, self._names)
                if not panels and self._required(spec):
                    raise InputError(nothing_to_draw(spec))
                found += panels
            except ConfigError:
                raise
            except InputError as error:
                if config.plot:  # A picture that nobody asked for must not cost the results.
                    raise experiment.document.error(self._place(spec), f"plot: {error}") from None
        if not config.plot:  # A case's panels stand together.
            titles = list(dict.fromkeys(facet.title for facet in found))
            found.sort(key=lambda facet: titles.index(facet.title))
        asked = config.figure
        look = Look(asked.width, asked.height, asked.font, asked.font_size)
        heading, caption = experiment.title, experiment.caption or ""
        if not (title and asked.title):
            heading = caption = ""
        # A page that sets the title and caption itself still needs this key to the picture.
        if asked.title and any(facet.has_intervals for facet in found):
            caption += " Bars and bands are 95% intervals."
        try:
            with mpl.rc_context(look.settings):
                if not found:
                    return draw_tables(heading, grids, caption, look)
                return draw_figure(
                    found, config.layout, self._names, heading, caption.strip(), look
                )
        except InputError as error:
            raise experiment.document.error(("figure",), f"figure: {error}") from None
