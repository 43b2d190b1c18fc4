"""Tables laid out for people, with the printed values beside ours. files/document writes them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from invsim.core.text import shorten, show
from invsim.files.csv_text import NUMBER
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.frames import spellings
from invsim.runner.configs.config import Pivot

MOST_ROWS = 60  # on a screen or in a picture; the CSV has them all
MOST_COLUMNS = 40
_ROUNDING = 1e-12  # a standard error below this share of its value is only rounding


class Footnotes:
    """Numbers the reasons in the order in which they are first given."""

    def __init__(self) -> None:
        self.reasons: list[str] = []

    def number(self, reason: str) -> int | None:
        if reason and reason not in self.reasons:
            self.reasons.append(reason)
        return self.reasons.index(reason) + 1 if reason else None


def caption(name: str, value: Any, labels: Mapping[str, str]) -> str:
    """A column's value where its name is not in sight: a word alone, or `name = number`."""
    text = show(value, 6)
    if isinstance(value, str) or not text or text in labels:
        return labels.get(text, text)
    return f"{labels.get(name, name.removesuffix('_given'))} = {shorten(text, 40)}"


def _bare_name(name: str, value: Any, labels: Mapping[str, str]) -> str | None:
    """The name of a column with which `caption` begins, unless a label or a word stands there."""
    text = show(value, 6)
    if name == "output":
        return None if text in labels else text
    unnamed = isinstance(value, str) or not text or text in labels or name in labels
    return None if unnamed else name.removesuffix("_given")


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


def number_cell(value: Any, se: Any, decimals: int | None) -> Cell:
    if not isinstance(value, float) or value != value:
        whole = isinstance(value, int) and not isinstance(value, bool)
        return Cell(show(value, 6), value if whole else None)
    # A fresh value is first cut to the digits that a CSV keeps, so that it rounds as a stored one.
    stored, error = float(show(value)), float(show(se) or 0)
    noisy = error > 0 and error >= _ROUNDING * abs(value)
    if noisy and decimals is None:
        decimals = min(12, max(0, 1 - int(f"{error:e}".split("e")[1])))
    text = show(stored, 6) if decimals is None else f"{round(stored, decimals) + 0.0:.{decimals}f}"
    return Cell(f"{text} ± {error:.{decimals}f}" if noisy else text, value)


def ours(value: Any, printed: Comparison, se: Any = None, digits: int | None = None) -> Cell:
    """Our value, by default to two more decimals than the print has."""
    if printed.decimals is None or not NUMBER.fullmatch(show(value)):
        return number_cell(value, se, digits)
    if printed.decimals > 0:
        value = float(value)  # A CSV cannot tell 4.0 from 4.
    if digits is None:
        digits = 0 if printed.decimals <= 0 and float(value).is_integer() else printed.decimals + 2
    return number_cell(value, se, digits)


def _without(comparison: Comparison, digits: int | None = None, shown: Sequence[str] = ()) -> str:
    """A replayed cell's value by the paper's own method, unless the table has it in a column."""
    if comparison.without is None or comparison.cause is None:
        return ""
    if comparison.cause.without.get("output") in shown:
        return ""
    return ours(comparison.without, comparison, None, digits).text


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
    heads: dict[tuple[str, ...], list[str | None]] = {}  # with the bare name in each line
    output_of: dict[tuple[str, ...], str] = {}
    head = frame.head(most_rows * MOST_COLUMNS if pivot.columns else most_rows + 1)
    for index, record in zip(head.index, head.to_dict("records"), strict=True):
        for name in values:
            comparison, se = printed.get((index, name)), record.get(f"{name}_se")
            if comparison is None:
                cell = number_cell(record[name], se, pivot.digits)
            else:
                cell = replace(
                    ours(record[name], comparison, se, pivot.digits),
                    printed=comparison.printed,
                    verdict=comparison.verdict,
                    footnote=footnotes.number(comparison.reason),
                    without=_without(comparison, pivot.digits, values),
                )
                shown.add((pivot.table, index, name))
            if str(cell):
                fields = {**record, "output": name}
                texts = [show(fields[key], 6) for key in down]
                row = tuple(labels.get(text, text) for text in texts)
                column = tuple(caption(key, fields[key], labels) for key in across)
                while column in cells.get(row, {}):  # rows that no key tells apart
                    row = (*row, str(index))
                if column not in heads:
                    heads[column] = [_bare_name(key, fields[key], labels) for key in across]
                output_of[row] = name
                cells.setdefault(row, {})[column] = cell
    columns = _nested(heads)
    if across == ["output"]:
        order = [labels.get(name, name) for name in values]
        columns.sort(key=lambda column: order.index(column[0]))
    notes = []
    if len(cells) > most_rows or len(columns) > MOST_COLUMNS or len(head) < len(frame):
        notes.append(f"This is the start of the table. The CSV has all {len(frame):,} rows.")
    columns = columns[:MOST_COLUMNS]

    header = [[""] * len(down) + [c[level] for c in columns] for level in range(len(across))]
    header = header or [[""] * len(down) + ["value"]]
    header[-1][: len(down)] = [labels.get(key, "" if key == "output" else key) for key in down]
    bare = {
        (level, len(down) + k): name
        for k, column in enumerate(columns)
        for level, name in enumerate(heads[column] or ["value"])
        if name
    }
    unlabelled = [(k, key) for k, key in enumerate(down) if key not in (*labels, "output")]
    bare |= {(len(header) - 1, k): key for k, key in unlabelled}
    rows: list[list[Cell]] = []
    previous: tuple[str, ...] = ()
    for row in _nested(cells)[:most_rows]:
        repeats = [
            k < len(down) - 1 and row[: k + 1] == previous[: k + 1] for k in range(len(down))
        ]
        stubs = [
            Cell(repeats=text) if repeat else Cell(text)
            for text, repeat in zip(row, repeats, strict=False)
        ]
        if "output" in down and output_of[row] not in labels:
            bare[len(header) + len(rows), down.index("output")] = output_of[row]
        rows.append([*stubs, *(cells[row].get(column, Cell()) for column in columns)])
        previous = row
    return Grid(
        pivot.title or "",
        header,
        len(down),
        rows,
        notes,
        footnotes.reasons,
        shown=shown,
        bare_names=bare,
    )


def comparison_grid(comparisons: Sequence[Comparison]) -> Grid:
    """Printed cells as a list: claims, and whatever no pivot shows."""
    footnotes, rows = Footnotes(), []
    for c in comparisons:
        footnote, without = footnotes.number(c.reason), _without(c)
        said = c.verdict + (f" ({footnote})" if footnote else "")
        said += f", else {without}" if without else ""
        verdict = Cell(said, verdict=c.verdict, footnote=footnote, without=without)
        rows.append([Cell(c.cell), ours(c.computed, c), Cell(c.printed), verdict])
    header = ["value or claim", "ours", "printed", "verdict"]
    bare = {(0, k): name for k, name in enumerate(header)}
    return Grid("", [header], 1, rows, footnotes=footnotes.reasons, bare_names=bare)
