"""The rows, words and notes that a pivot or a plot shows."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import pandas as pd

from invsim.core.columns import DIFFERENCES, columns_about, differences_in
from invsim.core.errors import InputError, Place
from invsim.runner.analysis.baseline import baseline_cases, baseline_of
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.named_columns import named_columns
from invsim.runner.analysis.printed import read_printed
from invsim.runner.analysis.tables import (
    Tables,
    check_columns,
    infeasible,
    select,
    spellings,
)
from invsim.runner.configs.document import ConfigError
from invsim.runner.configs.experiment import Experiment, selections
from invsim.runner.configs.matching import spelt
from invsim.runner.configs.sections import Selection
from invsim.runner.output.headings import Wording, in_a_sentence, readable


def check_presentation(experiments: Sequence[Experiment]) -> None:
    """Find a misspelt column or an unreadable printed file before any run, where that can be."""
    for experiment in experiments:
        _check(experiment)


def _check(experiment: Experiment) -> None:
    config, document = experiment.config, experiment.document
    for index, printed in enumerate(config.printed):
        try:
            read_printed(document.folder / printed.file)
        except InputError as error:
            raise document.error(("printed", index, "file"), str(error)) from None
    for index, pivot in enumerate(config.pivot):
        pivot.check(document, ("pivot", index))
    if experiment.open_ended:
        return
    names = experiment.outputs
    differences = [column for name in names for column in differences_in(name)]
    for place, name in named_columns(experiment, differences):
        if name in differences and not config.baseline:
            check_columns([name], list(names), document, place)
    suffixed = [column for name in names for column in columns_about(name)]
    if config.best:
        targets = [role.of(name) for name in names for role in DIFFERENCES if config.baseline]
        check_columns([config.best.target], [*names, *targets], document, ("best",))
    for place, selection in selections(config):
        if selection.table == "cases":
            needs = [name for name in (*selection.needs, *selection.where) if name not in suffixed]
            check_columns(needs, [*experiment.keys, *names], document, place)


class Presentation:
    """Chooses the rows of an experiment's pivots and plots, and the words and notes for them.

    In a changed or filtered run, or one with an infeasible case or no best one, whatever lacks its
    rows or columns is left out.
    """

    def __init__(
        self, experiment: Experiment, tables: Tables, printed: Sequence[Comparison]
    ) -> None:
        self.experiment, self.tables, self.printed = experiment, tables, printed
        self._places = {id(selection): place for place, selection in selections(experiment.config)}
        blank = infeasible(experiment, tables.frames["cases"]).any()
        no_best = experiment.config.best and tables.frames["best"].empty
        self.lenient = bool(experiment.altered or blank or no_best)
        self.gives_notes = True
        fields = [
            pair for d in experiment.designs for pair in d.model.parameters.model_fields.items()
        ]
        titles = {name: field.title for name, field in fields if field.title}
        titles |= {k: about["title"] for k, about in experiment.outputs.items() if about["title"]}
        self.names = Wording(experiment.config.labels, titles, tables.roles, tables.frames.values())

    def for_picture(self) -> "Presentation":
        """The same, as `figure` asks. A changed run keeps its notes, which may be new ones."""
        shown = copy(self)
        shown.gives_notes = self.experiment.config.figure.notes or self.lenient
        return shown

    @cached_property
    def _table_titles(self) -> dict[str, str]:
        """The titles that suit this experiment's tables, by column.

        A parameter's title serves only where the column is that parameter. A table of the
        inventory's moments has a `mean` too, which is not the mean demand.
        """
        experiment = self.experiment
        meant = {*experiment.outputs, *(name for d in experiment.designs for name in d.varied)}
        meant |= self.tuned
        for pivot in experiment.config.pivot:
            meant |= {
                *pivot.rows,
                *pivot.columns,
                *(pivot.values if pivot.table == "cases" else ()),
            }
        return {name: title for name, title in self.names.titles.items() if name in meant}

    def title_of(self, name: str) -> str:
        """A column's heading. One about another column, as a difference is, follows its label."""
        roles, labels = self.tables.roles, self.names.labels
        owner = roles.owner(name)
        labelled = {owner: labels[owner]} if owner != name and owner in labels else {}
        return readable(name, self._table_titles | labelled, roles)

    def cell_in_words(self, comparison: Comparison) -> str:
        """Which value a printed one is, as in "Order variance, case ii, lead time = 2"."""
        if comparison.case is None:
            return comparison.cell
        names, words = self.names, [self.names.name(comparison.column, self.title_of)]
        for key, value in comparison.case.items():
            caption = names.caption(key, value, names.in_words)
            # A word such as "ii" says little without the heading that the config gives its column.
            is_bare = key in names.labels and caption == value
            words.append(f"{in_a_sentence(names.labels[key])} {caption}" if is_bare else caption)
        return " ".join(", ".join(filter(None, words)).split())

    @cached_property
    def tuned(self) -> set[str]:
        """The parameters that `optimise` searches."""
        return {name for goal in self.experiment.goals for name in goal.searched}

    def in_baseline(self, table: str, rows: pd.DataFrame) -> pd.Series:
        """For each of some rows of a table, whether it is one of the baseline's cases."""
        baseline, keys = baseline_of(self.experiment), self.tables.keys
        if not baseline or table not in ("cases", "best") or not set(keys) <= set(rows):
            return pd.Series(False, rows.index)
        references = baseline_cases(self.experiment.coordinates, baseline)
        cases = self.tables.frames["cases"].iloc[references]
        own = {spelt(case, keys) for case in cases[keys].to_dict("records")}
        found = [spelt(row, keys) in own for row in rows[keys].to_dict("records")]
        return pd.Series(found or False, rows.index, bool)

    def place(self, selection: Selection) -> Place:
        return self._places.get(id(selection), ("plot",))

    def required(self, selection: Selection) -> bool:
        """Whether it is a fault in the config for this to show nothing."""
        return id(selection) in self._places and not self.lenient

    def rows(self, selection: Selection) -> pd.DataFrame:
        document, place = self.experiment.document, self.place(selection)
        try:
            rows = select(self.tables, selection, document, place)
        except ConfigError:
            if not self.lenient:
                raise
            return pd.DataFrame(columns=list(dict.fromkeys(selection.needs)))
        if rows.empty and self.required(selection):
            cause = f"{place[0]}: the table {selection.table!r} has no rows."
            cause = "where: no row has these values." if selection.where else cause
            raise document.error((*place, "where"), cause)
        return rows

    def footnotes(self, shown: Sequence[Selection]) -> list[str]:
        """The notes of the cases behind some selections, each with the cases that have it."""
        tables = self.tables
        has_notes = tables.has_notes("cases") or tables.has_notes("best")
        if not (shown and has_notes and self.gives_notes):
            return []
        # A row of `best` has its case's notes and its own, so it is the one to keep.
        shown = sorted(shown, key=lambda selection: selection.table != "best")
        cases = pd.concat([tables.cases_behind(s.table, self.rows(s)) for s in shown])
        keys = pd.DataFrame({key: spellings(cases[key]).tolist() for key in tables.keys})
        cases = cases[~keys.duplicated().to_numpy()] if tables.keys else cases.head(1)
        return self.names.footnotes(cases, self.title_of)

    def shown_outputs(self) -> list[str]:
        """The columns of the cases worth a reader's look: not the keys, nor the error bounds."""
        bounds = self.experiment.bounds
        return [name for name in self.tables.outputs() if name not in bounds]
