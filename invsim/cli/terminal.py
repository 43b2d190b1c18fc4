"""Tables, messages and progress on a terminal, and as plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from invsim.core.text import count
from invsim.runner.grids import Cell, Grid

_MOST_LINES = 20
_QUIET_SECONDS = 15
_PROSE_WIDTH, _STUB_WIDTH, _PIPE_WIDTH = 100, 60, 132


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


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
            for line in Text(text, style).wrap(console, min(console.width, _PROSE_WIDTH)):
                line.rstrip()
                console.print(line)

    prose(title, "bold")
    for grid in grids:
        prose(grid.title, "italic")
        for table in _tables(grid, console.width):
            console.print(table)
        for note in grid.notes:
            prose(note)
        console.print()
    prose(caption and caption + "\n")


def _tables(grid: Grid, width: int) -> Iterator[Table]:
    """The grid in as many tables as fit. Printed values go under ours if they cannot go beside."""
    heads = list(zip(*grid.header, strict=True))

    def widths(stacked: bool) -> list[int]:
        cells = [[row[k] for row in grid.rows] for k in range(len(heads))]
        texts = [[_text(cell, stacked).plain for cell in column] for column in cells]
        words = [" ".join(head).split() if stacked else head for head in heads]
        return [
            2 + min(_STUB_WIDTH, max(cell_len(s) for t in (*a, *b, "") for s in t.split("\n")))
            for a, b in zip(texts, words, strict=True)
        ]

    stacked = sum(widths(False)) > width
    sizes = widths(stacked)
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


def _text(cell: Cell, stacked: bool) -> Text:
    text = Text(cell.text)
    if cell.remark:
        style = "dim" if " ok" in cell.remark else "red" if "unexpl" in cell.remark else "yellow"
        text.append(("\n" if stacked else " ") + cell.remark, style)
    return text
