"""Tables, messages and progress on a terminal, and as plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from textwrap import wrap
from time import monotonic

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from invsim.core.text import count, printable
from invsim.files.document.tables import LEGEND, Cell, Grid
from invsim.files.mathematics import plain

_MOST_LINES = 20
_QUIET_SECONDS = 15
_MARKS = {"reproduced": "ok", "replayed": "P", "rounding": "R", "erratum": "E", "fitted": "F"}
_MARKS |= {"consistent": "C", "unexplained": "?"}
_STACKED_LEGEND = (
    "Under ours: as printed, and the verdict. ok means reproduced, P replayed, R rounding, "
    "E erratum, F fitted, C consistent and ? unexplained."
)
_PROSE_WIDTH, _STUB_WIDTH, _PIPE_WIDTH = 100, 60, 132


def _shown(text: str) -> str:
    return printable(plain(text))


def say(message: str) -> None:
    print(_shown(message), file=sys.stderr, flush=True)


def say_some(messages: Sequence[str], prefix: str) -> None:
    for message in messages[:_MOST_LINES]:
        say(prefix + message)
    if len(messages) > _MOST_LINES:
        say(f"{prefix}and {len(messages) - _MOST_LINES:,} more.")


@contextmanager
def progress(name: str, cases: int) -> Iterator[Callable[[int, float], None]]:
    """Gives a function to call with the cases done and their share of the work."""
    if not sys.stderr.isatty():
        say(f"{name}: {count(cases, 'case')}")
        last = monotonic()

        def quietly(done: int, share: float) -> None:
            nonlocal last
            if monotonic() - last > _QUIET_SECONDS:
                last = monotonic()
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
        stacked = sum(_widths(grid, False)) > console.width
        for table in _tables(grid, console.width, stacked):
            console.print(table)
        for note in grid.lines_below(_STACKED_LEGEND if stacked else LEGEND):
            prose(note)
        console.print()
    prose(caption and caption + "\n")


def _widths(grid: Grid, stacked: bool) -> list[int]:
    """Each column's width. A narrow table has printed values under ours, and wrapped heads."""
    widths = []
    for k, head in enumerate(zip(*grid.header, strict=True)):
        lines = [line for row in grid.rows for line in _text(row[k], stacked).plain.split("\n")]
        lines += [
            word
            for text in map(_shown, head)
            for word in (wrap(text, 12, break_long_words=False) if stacked else [text])
        ]
        widths.append(2 + min(_STUB_WIDTH, max(map(cell_len, lines), default=0)))
    return widths


def _tables(grid: Grid, width: int, stacked: bool) -> Iterator[Table]:
    """The grid, in as many tables as it takes to fit."""
    heads = [[*map(_shown, head)] for head in zip(*grid.header, strict=True)]
    sizes = _widths(grid, stacked)
    blocks: list[list[int]] = [[]]
    for k in range(grid.stubs, len(heads)):
        stubs = min(sum(sizes[: grid.stubs]), width // 2)
        if blocks[-1] and stubs + sum(sizes[j] for j in (*blocks[-1], k)) > width:
            blocks.append([])
        blocks[-1].append(k)
    for block in blocks:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for k in range(grid.stubs):
            head = Text("\n".join(heads[k]).strip())
            table.add_column(head, max_width=_STUB_WIDTH + 15, overflow="fold")
        for k in block:
            table.add_column(Text("\n".join(heads[k])), justify="right", width=sizes[k] - 2)
        for row in grid.rows:
            table.add_row(*(_text(row[k], stacked) for k in (*range(grid.stubs), *block)))
        yield table


def _short(cell: Cell) -> str:
    """A printed value and its verdict for a narrow table, such as 0.90 E (1)."""
    footnote = f" ({cell.footnote})" if cell.footnote else ""
    without = f", else {cell.without}" if cell.without else ""
    return f"{cell.printed} {_MARKS[cell.verdict]}{footnote}{without}"


def _text(cell: Cell, stacked: bool) -> Text:
    text = Text(_shown(cell.text))
    if cell.printed:
        remark = "\n" + printable(_short(cell)) if stacked else " " + printable(cell.remark)
        text.append(remark, {"reproduced": "dim", "unexplained": "red"}.get(cell.verdict, "yellow"))
    return text
