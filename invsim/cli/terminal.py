"""Tables, messages and progress on a terminal, and as plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from time import monotonic

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from invsim.core.text import SPELL_OUT, count, printable
from invsim.files.document.fitting import FittedTable, Medium, fit_table
from invsim.files.document.tables import Cell, Grid
from invsim.files.mathematics import plain

_MOST_LINES = 20
_FIRST_WAIT, _LONGEST_WAIT = 3.0, 60.0  # seconds between lines of progress, which double
_PROSE_WIDTH, _PIPE_WIDTH = 100, 132


def _shown(text: str) -> str:
    """The text as it will be printed, so that a table's columns can be measured."""
    encoding = sys.stdout.encoding or "utf-8"
    return printable(plain(text)).encode(encoding, SPELL_OUT).decode(encoding)


def say(message: str) -> None:
    print(printable(plain(message)), file=sys.stderr, flush=True)


def say_some(messages: Sequence[str], prefix: str) -> None:
    for message in messages[:_MOST_LINES]:
        say(prefix + message)
    if len(messages) > _MOST_LINES:
        say(f"{prefix}and {len(messages) - _MOST_LINES:,} more.")


@contextmanager
def progress(name: str, cases: int) -> Iterator[Callable[[int, float], None]]:
    """Show progress. Give a function to call with the cases done and their share of the work."""
    if not sys.stderr.isatty():
        say(f"{name}: {count(cases, 'case')}")
        last, wait = monotonic(), _FIRST_WAIT

        def quietly(done: int, share: float) -> None:
            nonlocal last, wait
            if monotonic() - last > wait and done < cases:
                last, wait = monotonic(), min(2 * wait, _LONGEST_WAIT)
                say(f"{name}: {done:,} of {cases:,} done")

        yield quietly
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn(f"{{task.fields[done]:,}} of {cases:,}"),
        TimeRemainingColumn(),
        TextColumn("left"),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(name, total=1.0, done=0)
        yield lambda done, share: bar.update(task, completed=share, done=done)


def print_grids(
    grids: Sequence[Grid], title: str | None = None, caption: str | None = None
) -> None:
    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH)

    def prose(text: str | None, style: str = "") -> None:
        if text:
            for line in Text(_shown(text), style).wrap(console, min(console.width, _PROSE_WIDTH)):
                line.rstrip()
                console.print(line)

    prose(title, "bold")
    for grid in grids:
        prose(grid.title, "italic")
        table = _fitted(grid, console.width)
        for columns in table.parts:
            console.print(_rich_table(table, columns))
        for note in grid.lines_below(bold="A star"):
            prose(note)
        console.print()
    prose(caption and caption + "\n")


def _fitted(grid: Grid, width: int) -> FittedTable:
    """The grid fitted to a width. No heading can span columns, so each column repeats it."""
    header = ["\n".join(head).lstrip("\n") for head in zip(*grid.header, strict=True)]
    medium = Medium(
        room=width,
        gap=2,
        text_width=lambda line: cell_len(_shown(line)),
    )
    # A star survives a pipe, which bold type does not.
    rows = [[replace(c, text=f"*{c.text}") if c.bold else c for c in row] for row in grid.rows]
    return fit_table(replace(grid, header=[header], rows=rows), medium)


def _rich_table(table: FittedTable, columns: Sequence[int]) -> Table:
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for k in columns:
        heading = Text(_shown("\n".join(table.headings[k])))
        shown.add_column(
            heading, justify="left" if k < table.grid.stubs else "right", overflow="fold"
        )
    widths = dict(zip(columns, table.widths(columns), strict=True))
    for row in table.grid.rows:
        shown.add_row(*(_cell_text(table, row[k], k, int(widths[k])) for k in columns))
    return shown


def _cell_text(table: FittedTable, cell: Cell, column: int, width: int) -> Text:
    if not cell.is_figure:
        text = Text(_shown("\n".join(table.cell_lines(cell, column))))
    else:
        text, runs = Text(), table.grid.alignments[column].runs(cell)
        for run in runs:
            shown = _shown(run.text.replace("−", "-"))  # A program can read a hyphen as a sign.
            text.append(" " * len(shown) if run.blank else shown, "bold" if run.bold else None)
        if runs[-1].blank:  # rich would drop the last blanks from a line that it set flush right.
            text.justify = "left"
            text.pad_left(width - text.cell_len)
    return text
