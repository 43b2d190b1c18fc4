"""Functions that the loop calls for speed alone. `intrinsics.py` has their compiled forms."""

from typing import Any

from invsim.core.arrays import Floats


def without_refcount(value: Any) -> Any:
    """The same value. Compiled code stops counting references to its arrays in every call."""
    return value


def in_registers(stages: Any) -> Any:
    """The same single stage. Compiled code works on a copy, which can stay in registers."""
    return stages


def between(array: Any, start: Any, end: Any) -> Any:
    """A slice. Compiled code does not fit its ends to the array."""
    return array[start:end]


def read_only(array: Floats) -> Floats:
    """A view that a rule cannot write to."""
    view = array.view()
    view.flags.writeable = False
    return view


def values_in_row(columns: tuple[Any, ...], row: int) -> tuple[Any, ...]:
    """One stage's values. A column is an array with a row for each stage, or a tuple that holds
    the one value that they share."""
    return tuple([_value_in_row(column, row) for column in columns])


def _value_in_row(column: Any, row: int) -> Any:
    if isinstance(column, tuple):
        return column[0]
    return column[row] if column.ndim > 1 else column.item(row)
