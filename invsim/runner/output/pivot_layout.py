"""A pivot's rows and columns: their order and their headings."""

from collections.abc import Iterable, Sequence

from invsim.core.columns import DIFFERENCES
from invsim.files.document.tables import Cell
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.output.headings import TitleOf, Wording
from invsim.runner.output.pivot_cells import BASELINE
from invsim.runner.output.pivot_entries import Entry, is_difference

Heads = tuple[str, ...]  # what tells a row or a column from the others


def _nested(heads: Iterable[Heads]) -> list[Heads]:
    """Headings in order of appearance, but with those that begin alike kept together."""
    ranks: dict[Heads, int] = {}
    return sorted(
        heads, key=lambda h: [ranks.setdefault(h[: k + 1], len(ranks)) for k in range(len(h))]
    )


class PivotLayout:
    """A pivot's cells by row and column.

    Two outputs may share a title, so cells are kept by name, and their headings apart.
    """

    def __init__(self, pivot: Pivot, names: Wording, title_of: TitleOf) -> None:
        self._pivot, self._names, self._title_of = pivot, names, title_of
        self._cells: dict[Heads, dict[Heads, Cell]] = {}
        self._heads: dict[Heads, list[str]] = {}
        self._stubs: dict[Heads, list[str]] = {}

    def _title(self, name: str) -> str:
        """Beside its output, and no other's difference, a difference need not say what it is of."""
        roles, values, title = self._names.roles, self._pivot.values, self._title_of(name)
        compared = {roles.owner(value) for value in values if is_difference(value, roles)}
        role = roles.role(name)
        is_plain = compared == {roles.source(name)} and roles.source(name) in values
        if role in DIFFERENCES and is_plain and self._title_of is not str:
            title = role.words.capitalize()
        return self._names.labels.get(name, title)

    def _titled(self, entry: Entry, axes: Sequence[str], words: Sequence[str]) -> list[str]:
        """The words for an entry's place, with titles for its output and its statistic."""
        return [
            self._title(entry.place[axis]) if axis in self._pivot.own_axes else word
            for axis, word in zip(axes, words, strict=False)
        ]

    def add(self, entry: Entry, cell: Cell) -> None:
        down, across, names = self._pivot.rows, self._pivot.columns, self._names
        above = {axis: entry.place[axis] for axis in across}
        row = tuple(names.word(axis, entry.place[axis]) for axis in down)
        column = tuple(names.captions(above))
        while column in self._cells.get(row, {}):  # rows that no key tells apart
            row = (*row, str(entry.rows[0]))
        if column not in self._heads:
            self._heads[column] = self._titled(entry, across, names.captions(above, self._title_of))
        self._stubs[row] = self._titled(entry, down, row)
        self._cells.setdefault(row, {})[column] = cell

    def rows_and_columns(self) -> tuple[list[Heads], list[Heads]]:
        """In order, and without those that have only the baseline's differences from itself."""
        rows, columns = _nested(self._cells), _nested(self._heads)
        if self._pivot.columns == ["output"]:
            order = [self._names.labels.get(name, name) for name in self._pivot.values]
            columns.sort(key=lambda column: order.index(column[0]))
        others = [
            (row, column)
            for row, cells in self._cells.items()
            for column, cell in cells.items()
            if cell.text != BASELINE.text
        ]
        if not others:
            return rows, columns
        kept_rows, kept_columns = map(set, zip(*others, strict=True))
        return [r for r in rows if r in kept_rows], [c for c in columns if c in kept_columns]

    def header(self, columns: Sequence[Heads]) -> list[list[str]]:
        pivot, labels = self._pivot, self._names.labels
        levels = list(zip(*(self._heads[column] for column in columns), strict=True))
        if not pivot.columns:
            levels = [(self._title_of("value"),)]
        header = [[""] * len(pivot.rows) + list(level) for level in levels or [()]]
        header[-1][: len(pivot.rows)] = [
            labels.get(axis, "" if axis in pivot.own_axes else self._title_of(axis))
            for axis in pivot.rows
        ]
        return header

    def body(self, rows: Sequence[Heads], columns: Sequence[Heads]) -> list[list[Cell]]:
        body, previous = [], Heads()
        for row in rows:
            leading = [Cell(text) for text in self._stubs[row]]
            for k, text in enumerate(self._stubs[row][:-1]):
                if row[: k + 1] == previous[: k + 1]:
                    leading[k] = Cell(repeats=text)
            body.append([*leading, *(self._cells[row].get(column, Cell()) for column in columns)])
            previous = row
        return body
