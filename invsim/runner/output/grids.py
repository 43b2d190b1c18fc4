"""Tables laid out for people, with the printed values beside ours. Other modules render them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from invsim.core.text import show
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.frames import spellings
from invsim.runner.configs.config import Pivot

MOST_ROWS = 60  # on a screen or in a picture; the CSV has them all
MOST_COLUMNS = 40
_ROUNDING = 1e-12  # a standard error below this share of its value is only rounding
LEGEND = "Ours, then [as printed, and the verdict]; ok means reproduced."


@dataclass(frozen=True)
class Cell:
    """`remark` holds the printed value, its verdict and the number of its footnote."""

    text: str = ""
    number: float | None = None
    remark: str = ""

    def __str__(self) -> str:
        return f"{self.text} {self.remark}".strip()


class Span(NamedTuple):
    """A heading over one column or several."""

    first_column: int
    width: int
    text: str


@dataclass
class Grid:
    """The first `stubs` columns name the rows. `shown` locates the printed cells in it."""

    title: str
    header: list[list[str]]
    stubs: int
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)
    shown: set[tuple[str, int, str]] = field(default_factory=set)

    def spans(self, level: int) -> list[Span]:
        """A header row's cells, with repeats joined."""
        spans: list[Span] = []
        for column, text in enumerate(self.header[level]):
            above = [row[column - 1 : column + 1] for row in self.header[: level + 1]]
            if column > self.stubs and all(left == right for left, right in above):
                spans[-1] = spans[-1]._replace(width=spans[-1].width + 1)
            else:
                spans.append(Span(column, 1, text))
        return spans


class Footnotes:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def verdict(self, comparison: Comparison) -> str:
        word = "ok" if comparison.verdict == "reproduced" else comparison.verdict
        if not comparison.reason:
            return word
        return f"{word} ({self._numbers.setdefault(comparison.reason, len(self._numbers) + 1)})"

    def lines(self) -> list[str]:
        return [f"({number}) {reason}" for reason, number in self._numbers.items()]


def caption(name: str, value: Any, labels: Mapping[str, str]) -> str:
    """A column's value where its name is not in sight: a word alone, or `name = number`."""
    text = show(value, 6)
    if isinstance(value, str) or not text or text in labels:
        return labels.get(text, text)
    return f"{labels.get(name, name.removesuffix('_given'))} = {text[:40]}"


def distinguishing(frame: pd.DataFrame, used: Sequence[str], keys: Sequence[str]) -> list[str]:
    """The further keys that it takes to tell apart rows that agree on the columns `used`."""
    columns = {name: spellings(frame[name]) for name in (*used, *keys) if name in frame.columns}

    def distinct(names: list[str]) -> int:
        chosen = {name: columns[name] for name in names if name in columns}
        return len(pd.DataFrame(chosen).drop_duplicates()) if chosen else 1

    extra: list[str] = []
    for key in keys:
        if distinct([*used, *extra, key]) > distinct([*used, *extra]):
            extra.append(key)
    return extra


def number_cell(value: Any, se: Any, decimals: int | None, remark: str = "") -> Cell:
    if not isinstance(value, float) or value != value:
        whole = isinstance(value, int) and not isinstance(value, bool)
        return Cell(show(value, 6), value if whole else None, remark)
    if se is not None and se < _ROUNDING * abs(value):
        se = None
    if se is not None and se > 0 and decimals is None:
        decimals = min(12, max(0, 1 - int(f"{se:e}".split("e")[1])))
    text = show(value, 6) if decimals is None else f"{round(value, decimals) + 0.0:.{decimals}f}"
    if se is not None and se > 0:
        text += f" ± {se:.{decimals}f}"
    return Cell(text, value, remark)


def _compared_cell(
    value: Any, se: Any, digits: int | None, printed: Comparison, remark: str
) -> Cell:
    if digits is None and printed.decimals is not None:
        digits = 0 if printed.decimals <= 0 and float(value).is_integer() else printed.decimals + 2
    return number_cell(value, se, digits, remark)


def _without(comparison: Comparison, digits: int | None = None, shown: Sequence[str] = ()) -> str:
    """A replayed cell's value by the paper's own method, unless the table has it in a column."""
    if comparison.without is None or comparison.cause is None:
        return ""
    if comparison.cause.without.get("output") in shown:
        return ""
    return f", else {_compared_cell(comparison.without, None, digits, comparison, '').text}"


def _nested(heads: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """In order of appearance, but with heads that begin alike kept together."""
    ranks: dict[tuple[str, ...], int] = {}
    return sorted(
        heads, key=lambda h: [ranks.setdefault(h[: k + 1], len(ranks)) for k in range(len(h))]
    )


def pivot_grid(
    frame: pd.DataFrame,
    pivot: Pivot,
    keys: list[str],
    labels: Mapping[str, str],
    comparisons: Sequence[Comparison],
    most_rows: int = MOST_ROWS,
) -> Grid:
    down, across = list(pivot.rows), list(pivot.columns)
    down += distinguishing(frame, [*down, *across], keys)
    values = list(dict.fromkeys(pivot.values)) or [
        name
        for name in frame.columns
        if name not in (*keys, *down, *across) and not (name.endswith("_se") and name[:-3] in frame)
    ]
    if "output" not in (*down, *across) and (len(values) > 1 or not across):
        (across if down or across or len(frame) > 1 else down).append("output")
    printed = {(c.row, c.column): c for c in comparisons if c.table == pivot.table}
    footnotes, shown = Footnotes(), set()
    cells: dict[tuple[str, ...], dict[tuple[str, ...], Cell]] = {}
    heads: dict[tuple[str, ...], None] = {}
    head = frame.head(most_rows * MOST_COLUMNS if pivot.columns else most_rows + 1)
    for index, record in zip(head.index, head.to_dict("records"), strict=True):
        for name in values:
            comparison, se = printed.get((index, name)), record.get(f"{name}_se")
            if comparison is None:
                cell = number_cell(record[name], se, pivot.digits)
            else:
                beside = _without(comparison, pivot.digits, values)
                remark = f"[{comparison.printed} {footnotes.verdict(comparison)}{beside}]"
                cell = _compared_cell(record[name], se, pivot.digits, comparison, remark)
                shown.add((pivot.table, index, name))
            if str(cell):
                fields = {**record, "output": name}
                texts = [show(fields[key], 6) for key in down]
                row = tuple(labels.get(text, text) for text in texts)
                column = tuple(caption(key, fields[key], labels) for key in across)
                while column in cells.get(row, {}):  # rows that no key tells apart
                    row = (*row, str(index))
                heads[column] = None
                cells.setdefault(row, {})[column] = cell
    columns = _nested(heads)
    if across == ["output"]:
        order = [labels.get(name, name) for name in values]
        columns.sort(key=lambda column: order.index(column[0]))
    notes = [LEGEND, *footnotes.lines()] if shown else []
    if len(cells) > most_rows or len(columns) > MOST_COLUMNS or len(head) < len(frame):
        notes.append(f"This is the start of the table. The CSV has all {len(frame):,} rows.")
    columns = columns[:MOST_COLUMNS]

    header = [[""] * len(down) + [c[level] for c in columns] for level in range(len(across))]
    header = header or [[""] * len(down) + ["value"]]
    header[-1][: len(down)] = [labels.get(key, "" if key == "output" else key) for key in down]
    rows, previous = [], tuple[str, ...]()
    for row in _nested(cells)[:most_rows]:
        repeats = [
            k < len(down) - 1 and row[: k + 1] == previous[: k + 1] for k in range(len(down))
        ]
        stubs = [Cell("" if repeat else text) for text, repeat in zip(row, repeats, strict=False)]
        rows.append([*stubs, *(cells[row].get(column, Cell()) for column in columns)])
        previous = row
    return Grid(pivot.title or "", header, len(down), rows, notes, shown)


def comparison_grid(comparisons: Sequence[Comparison]) -> Grid:
    """Printed cells as a list: claims, and whatever no pivot shows."""
    footnotes = Footnotes()
    rows = [
        [
            Cell(c.cell),
            _compared_cell(c.computed, None, None, c, ""),
            Cell(c.printed),
            Cell(footnotes.verdict(c).replace("ok", "reproduced") + _without(c)),
        ]
        for c in comparisons
    ]
    return Grid("", [["value or claim", "ours", "printed", "verdict"]], 1, rows, footnotes.lines())
