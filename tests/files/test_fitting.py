"""A table gives way in steps as the room shrinks. Here a letter and a gap are each 1 wide."""

import pytest

from invsim.files.document.fitting import Medium, fit_table
from invsim.files.document.tables import Cell, Grid

NAME = "the name of the only row in this table"  # 38 letters
VALUE = Cell("1.25 ± 0.01", 1.25, printed="1.2", verdict="reproduced")  # 11, and 8 for [1.2 ok]
GRID = Grid("", [["", "a", "a", "b", "b"], ["name", *"wxyz"]], 1, [[Cell(NAME), *[VALUE] * 4]])


def fitted(room, grid=GRID):
    return fit_table(grid, Medium(room, 1, len, lambda cell, stacked: len(cell.remark)))


@pytest.mark.parametrize(
    ("room", "stacked", "lines", "parts"),
    [
        (38 + 4 * 12, False, 1, [[0, 1, 2, 3, 4]]),
        (38 + 4 * 12 - 1, True, 2, [[0, 1, 2, 3, 4]]),
        (20 + 3 * 12, True, 2, [[0, 1, 2], [0, 3, 4]]),  # Three would fit, but a's stay together.
        (20 + 12, True, 2, [[0, 1], [0, 2], [0, 3], [0, 4]]),
    ],
)
def test_it_stacks_then_wraps_and_then_parts(room, stacked, lines, parts):
    table = fitted(room)
    assert (table.stacked, len(table.lines(NAME)), table.parts) == (stacked, lines, parts)
    assert " ".join(table.lines(NAME)) == NAME
    assert all(table.width(columns) <= room for columns in parts)


def test_printed_values_are_stacked_before_any_text_is_wrapped():
    medium = Medium(38 + 4 * 12, 1, len, lambda cell, stacked: 5 if stacked else 20)
    table = fit_table(GRID, medium)
    assert (table.stacked, table.lines(NAME), len(table.parts)) == (True, [NAME], 1)


def test_a_word_is_broken_if_it_must_be_and_a_number_never():
    grid = Grid("", [["name", "value"]], 1, [[Cell("x" * 30), VALUE]])
    assert fitted(42, grid).lines("x" * 30) == ["x" * 30]
    assert fitted(32, grid).lines("x" * 30) == ["x" * 20, "x" * 10]
    narrowest = fitted(12, grid)
    assert (narrowest.fits, narrowest.cell_lines(VALUE, 1)) == (False, ["1.25 ± 0.01"])
