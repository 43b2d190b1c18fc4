"""Tables laid out for people, which files/document writes.

An audit has each printed value and its verdict beside ours. Otherwise a table looks like a paper's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from invsim.core.notes import notes_in
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.tables import is_numeric, spellings
from invsim.runner.configs.pivot_keys import Pivot
from invsim.runner.output.headings import TitleOf
from invsim.runner.output.number_cells import ours
from invsim.runner.output.pivot_cells import (
    PivotCells,
    bold_outputs,
    footnote_number,
    with_bold,
    without,
)
from invsim.runner.output.pivot_entries import (
    Entry,
    aggregated_entries,
    groups_of,
    row_entries,
)
from invsim.runner.output.pivot_layout import PivotLayout
from invsim.runner.output.pivot_notes import PivotNotes
from invsim.runner.output.presentation import Presentation
from invsim.runner.output.print_notes import without_audit

MOST_ROWS = 60  # on a screen or in a picture; the CSV has them all
MOST_COLUMNS = 40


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


def _completed(pivot: Pivot, frame: pd.DataFrame, shown: Presentation) -> tuple[Pivot, list[str]]:
    """The pivot with every axis placed and its values named, and the keys that it aggregates."""
    tables = shown.tables
    keys = [key for key in tables.keys if key in frame.columns]
    left_out = distinguishing(frame, pivot.axes, keys)
    down, across = [*pivot.rows, *([] if pivot.aggregate else left_out)], list(pivot.columns)
    taken = {*keys, *down, *across, *([tables.note] if tables.has_notes(pivot.table) else [])}
    values = list(dict.fromkeys(pivot.values)) or [
        name
        for name in (shown.shown_outputs() if pivot.table == "cases" else frame.columns)
        if name not in taken and not tables.roles.is_error_in(name, frame.columns)
        if not pivot.aggregate or is_numeric(frame[name])
    ]
    for name in values if pivot.aggregate else ():
        if not is_numeric(frame[name]):
            message = f"aggregate: {name} is not a number. Leave it out of values."
            raise shown.experiment.document.error((*shown.place(pivot), "aggregate"), message)
    if "output" not in (*down, *across) and (len(values) > 1 or not across):
        (across if down or across or len(frame) > 1 else down).append("output")
    statistics = list(dict.fromkeys(pivot.aggregate))
    if len(statistics) > 1 and "aggregate" not in (*down, *across):
        across.append("aggregate")
    complete = {"rows": down, "columns": across, "values": values, "aggregate": statistics}
    return pivot.model_copy(update=complete), left_out


def _entries(
    pivot: Pivot, frame: pd.DataFrame, shown: Presentation, most_rows: int
) -> tuple[list[Entry], pd.DataFrame]:
    """As many entries as a table can show, and the rows that they come from."""
    roles = shown.tables.roles
    most = most_rows * MOST_COLUMNS if set(pivot.columns) & set(pivot.axes) else most_rows + 1
    used = frame if pivot.aggregate else frame.head(most)
    baseline = shown.in_baseline(pivot.table, used)
    if not pivot.aggregate:
        return list(row_entries(used, pivot, baseline, roles)), used
    groups = [frame.iloc[positions] for positions in groups_of(frame, pivot.axes)[:most]]
    entries = [e for rows in groups for e in aggregated_entries(rows, pivot, baseline, roles)]
    return entries, pd.concat(groups)


def _marks(entry: Entry, letters: Mapping[int, Sequence[str]]) -> str:
    own = sorted({letter for index in entry.rows for letter in letters.get(index, ())})
    return f"({', '.join(own)})" if own else ""


def _show_marks(grid: Grid, heading: str | None) -> None:
    """Give the marks of the notes a column with this heading, or else put them in their cells."""
    if heading is None:
        grid.rows = [[replace(c, text=f"{c.marks} {c.text}".strip()) for c in r] for r in grid.rows]
        return
    grid.header[0].append(heading)
    grid.rows = [
        [*(replace(cell, marks="") for cell in row), Cell(max(cell.marks for cell in row))]
        for row in grid.rows
    ]


def _kept_if_empty(
    entries: Sequence[Entry], pivot: Pivot, rows: pd.DataFrame, shown: Presentation
) -> list[bool]:
    """For each entry, whether it keeps its row and column even if it is empty.

    It does if a note may say why, but not just because one policy lacks another's parameter.
    """
    notes = rows[shown.tables.note] if shown.tables.has_notes(pivot.table) else {}
    noted = {index for index, cell in notes.items() if notes_in(cell)}
    outputs = set(pivot.values) - shown.tuned or set(pivot.values)
    return [
        0 < entry.lacking < len(entry.rows)
        or (entry.output in outputs and (bool(pivot.aggregate) or entry.rows[0] in noted))
        for entry in entries
    ]


def pivot_grid(
    frame: pd.DataFrame,
    pivot: Pivot,
    shown: Presentation,
    title_of: TitleOf,
    most_rows: int,
    audit: bool,
) -> Grid:
    pivot, left_out = _completed(pivot, frame, shown)
    entries, used = _entries(pivot, frame, shown, most_rows)
    maker, bold = PivotCells(pivot, entries, shown.printed, audit), bold_outputs(pivot, shown)
    cells = with_bold(entries, [maker.cell(entry) for entry in entries], bold, pivot)
    if pivot.bold_if:
        chosen = set(used.index[used[pivot.bold_if].eq(True)])
        cells = [replace(c, bold=e.rows[0] in chosen) for e, c in zip(entries, cells, strict=True)]
    words, layout = PivotNotes(pivot, shown, title_of), PivotLayout(pivot, shown.names, title_of)
    letters, notes = words.of_cases(used)
    kept_if_empty = _kept_if_empty(entries, pivot, used, shown)
    for entry, cell, kept in zip(entries, cells, kept_if_empty, strict=True):
        if str(cell) or kept:
            layout.add(entry, replace(cell, marks=_marks(entry, letters)))

    rows, columns = layout.rows_and_columns()
    if len(rows) > most_rows or len(columns) > MOST_COLUMNS or len(used) < len(frame):
        notes.append(f"This is the start of the table. The CSV has all {len(frame):,} rows.")
    stubs, body = len(pivot.rows), layout.body(rows[:most_rows], columns[:MOST_COLUMNS])
    grid = Grid(
        pivot.title or "",
        layout.header(columns[:MOST_COLUMNS]),
        stubs,
        body,
        notes,
        footnotes=list(maker.reasons),
        shown=maker.shown,
        key=words.key(entries, [cell for row in body for cell in row[stubs:]], left_out),
        bold_means=words.bold(bold) if any(cell.bold for cell in cells) else "",
    )
    if letters:
        row_is_one_case = pivot.columns in ([], ["output"])
        _show_marks(grid, title_of(shown.tables.note) if row_is_one_case else None)
    if audit or not grid.has_printed:
        return grid
    return without_audit(grid, len({letter for own in letters.values() for letter in own}))


def comparison_grid(
    comparisons: Sequence[Comparison], shown: Presentation, title_of: TitleOf
) -> Grid:
    """Printed cells as a list: claims, and whatever no pivot shows."""
    reasons, rows = dict[str, int](), []
    for c in comparisons:
        footnote, other = footnote_number(reasons, c.reason), without(c)
        said = c.verdict + (f" ({footnote})" if footnote else "")
        said += f", else {other}" if other else ""
        verdict = Cell(said, verdict=c.verdict, footnote=footnote, without=other)
        name = Cell(c.cell if title_of is str else shown.cell_in_words(c))
        value = replace(ours(c.computed, c), source=(c.table, c.row, c.column))
        rows.append([name, value, Cell(c.printed), verdict])
    header = [title_of(name) for name in ("value or claim", "ours", "printed", "verdict")]
    return Grid("", [header], 1, rows, footnotes=list(reasons))
