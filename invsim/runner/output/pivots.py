"""An experiment's tables: the config's pivots, or sensible ones if it names none."""

from collections.abc import Sequence
from dataclasses import replace

from invsim.core.results import Table, declared_tables
from invsim.files.document.tables import Grid
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.output.grids import MOST_ROWS, comparison_grid, pivot_grid
from invsim.runner.output.headings import TitleOf, in_a_sentence
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.print_notes import misses


def _pivots(
    shown: Presentation, pivots: Sequence[Pivot], most_rows: int, title_of: TitleOf, audit: bool
) -> list[Grid]:
    grids = []
    for pivot in pivots:
        rows = shown.rows(pivot)
        is_empty = pivot.values and not rows[pivot.values].count().any()
        if is_empty and shown.required(pivot) and not shown.footnotes([pivot]):
            message = f"pivot: no row has a value for {' or '.join(pivot.values)}."
            raise shown.experiment.document.error(shown.place(pivot), message)
        if len(rows):
            grids.append(pivot_grid(rows, pivot, shown, title_of, most_rows, audit))
    return grids


def _in_words(shown: Presentation, name: str, titled: bool, first: bool = True) -> str:
    """A table's or a column's name for a title, in which it may not be the `first` word."""
    if not titled:
        return name
    words = shown.title_of(name)
    return shown.names.labels.get(name, words if first else in_a_sentence(words))


def table_grids(
    shown: Presentation, most_rows: int = MOST_ROWS, titled: bool = False, audit: bool = False
) -> list[Grid]:
    """The pivots, or the cases unless this is a paper's figure; then other printed cells.

    If `titled`, words stand for the names of columns, and of tables that have no title. An
    `audit` gives every printed value, and otherwise footnotes give those that do not match.
    """
    experiment, tables = shown.experiment, shown.tables
    config, title_of = experiment.config, shown.title_of if titled else str
    grids = _pivots(shown, config.pivot, most_rows, title_of, audit)
    only_claims = config.plot and shown.printed and all(c.table != "cases" for c in shown.printed)
    if not grids and (shown.lenient or not only_claims):
        grids = _pivots(shown, _default_pivots(shown, titled), most_rows, title_of, audit)
    if config.best and all(pivot.table != "best" for pivot in config.pivot):
        values = [config.best.target, "margin", "clear", "on_edge"]
        title = f"The best {_in_words(shown, config.best.target, titled, first=False)}"
        best = Pivot(table="best", title=title, rows=tables.keys, values=values)
        grids += _pivots(shown, [best], most_rows, title_of, audit)
    compared = set().union(*(grid.shown for grid in grids))
    rest = [c for c in shown.printed if (c.table, c.row, c.column) not in compared]
    if grids and not audit:
        grids[-1] = replace(grids[-1], notes=[*grids[-1].notes, *misses(rest, grids[-1])])
    elif rest:
        notes = [] if grids else shown.footnotes([Pivot()])
        grids.append(replace(comparison_grid(rest, shown, title_of), notes=notes))
    return grids


def _default_pivots(shown: Presentation, titled: bool) -> list[Pivot]:
    experiment, tables = shown.experiment, shown.tables
    declared = declared_tables(experiment.designs[0].model.result)
    pivots = [Pivot(rows=tables.keys)]
    for name in (name for name in experiment.shown_unasked if name in tables.frames):
        table = declared.get(name, Table(""))
        rows = [*tables.keys_of(name), table.key] if table.key else []
        own = tables.frames[name].select_dtypes("number").dropna(axis=1, how="all")
        cases = tables.frames["cases"]
        is_repeat = len(own) == len(cases) and set(own) <= {*cases, table.key}
        if table.printed and not is_repeat:
            pivots.append(Pivot(table=name, title=_in_words(shown, name, titled), rows=rows))
    if not (experiment.config.plot or experiment.config.pivot):
        pivots += [
            Pivot(table=name, title=_in_words(shown, name, titled))
            for name in sorted(tables.derived - {"best"})
        ]
    return pivots
