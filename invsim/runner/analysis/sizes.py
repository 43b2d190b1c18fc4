"""Refuse an experiment before it runs, if its tables or plots are sure to be past a limit.

The counts here are lower bounds, so nothing that would fit is refused. What only the results can
tell is checked again as they arrive and as they are drawn.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.runner.analysis.tables import Tables, matching, spellings, tabulate_inputs
from invsim.runner.configs.cases import Design
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.execution.dispatch import too_many_rows


def check_sizes(experiment: Experiment) -> None:
    total = 0
    for design, _, rows in _row_counts(experiment):
        total += rows
        if total > limits.TABLE_ROWS:
            raise too_many_rows(experiment, design)
    _check_panels(experiment)


def check_workbooks(experiments: Sequence[Experiment], suffixes: Sequence[str]) -> None:
    """Refuse a table that cannot fit on one sheet, if `suffixes` asks for a workbook."""
    for experiment in experiments if "xlsx" in suffixes else ():
        totals = Counter[str]()
        # A derive function may replace a table with a shorter one.
        for _, table, rows in () if experiment.derive else _row_counts(experiment):
            totals[table] += rows
            if totals[table] > limits.XLSX_ROWS:
                raise experiment.document.error(
                    ("tables",),
                    f"the table {table} is past xlsx's limit of {limits.XLSX_ROWS:,} rows. "
                    "Leave out that format, and move any old workbook: the CSV holds every row.",
                )


def _row_counts(experiment: Experiment) -> Iterator[tuple[Design, str, int]]:
    """The fewest rows that each case adds to each table that the experiment asks for."""
    for design in experiment.designs:
        for table in design.tables:
            for rows in _fewest_rows(experiment, design, table):
                yield design, table, rows


def _fewest_rows(experiment: Experiment, design: Design, table: str) -> Iterator[int]:
    """The fewest rows that each case gives a table. It is 0 where the model does not say."""
    count = design.model.fewest_rows.get(table) if table in design.tables else None
    for index, values in enumerate(map(design.completed, design.cases)):
        try:
            yield count(design.model.parameters.parse(values)) if count else 0
        except InputError as error:
            message = f"the table {table}: {error} (In the case {design.describe(index)}.)"
            raise experiment.document.error(("tables",), message) from None


def _check_panels(experiment: Experiment) -> None:
    plots = {index: plot for index, plot in enumerate(experiment.config.plot) if plot.splits}
    if not plots or experiment.derive:  # a derive function may change any column
        return

    inputs = None
    for index, plot in plots.items():
        each = len(plot.outputs) if "output" in plot.panels else 1
        if each * (1 if plot.splits == ["output"] else experiment.size) <= limits.PANELS:
            continue
        inputs = inputs or tabulate_inputs(experiment)
        if (panels := each * _fewest_splits(experiment, inputs, plot)) > limits.PANELS:
            place = ("plot", index, "slider") if plot.slider else ("plot", index)
            refusal = plot.too_many_panels(f"at least {panels:,}")
            raise experiment.document.error(place, f"plot: {refusal}")


def _fewest_splits(experiment: Experiment, inputs: Tables, plot: Panel) -> int:
    """The combinations of a plot's `panels`, among the columns that the cases' inputs settle."""
    designs, known = experiment.designs, inputs.frames["cases"]
    if plot.table != "cases":
        counts = [rows for d in designs for rows in _fewest_rows(experiment, d, plot.table)]
        known = known.loc[[rows > 0 for rows in counts], inputs.keys]
    # An output is known only where every case gives it as a parameter.
    declared = experiment.outputs
    known = known[[c for c in known if c not in declared or known[c].notna().all()]]
    where = {"part": plot.part} if plot.part and "part" in known else {}
    where |= plot.where
    if not where.keys() <= set(known):
        return 0
    rows = matching(known, where)
    splits = pd.DataFrame({name: spellings(rows[name]) for name in plot.splits if name in rows})
    return max(len(splits.drop_duplicates()), min(len(rows), 1))
