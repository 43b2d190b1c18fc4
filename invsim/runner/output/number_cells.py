"""A number as a table's cell: its decimals, and its error."""

from collections.abc import Iterable
from decimal import Decimal
from math import isfinite
from typing import Any

from invsim.core.text import is_real, show
from invsim.files.csv_text import NUMBER, is_long
from invsim.files.document.tables import PLUS_MINUS, Cell
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.configs.pivot_keys import MOST_DECIMALS

_ROUNDING = 1e-12  # a standard error below this share of its value is only rounding


def _error(value: float, error: Any) -> float:
    """An error as a CSV keeps it, or 0 if there is none."""
    stored = float(show(error) or 0)
    return stored if isfinite(stored) and stored >= _ROUNDING * abs(value) else 0.0


def _decimals_for(number: float, digits: int) -> int:
    """The decimals that give a number so many significant digits."""
    return min(MOST_DECIMALS, max(0, digits - 1 - Decimal(f"{number:e}").adjusted()))


def is_figure(value: Any) -> bool:
    """Whether a value is a number that can be given any decimals."""
    return is_real(value) and not is_long(value) and isfinite(value)


def needs_exponent(value: float, error: Any) -> bool:
    """Whether an exact number is too small or too large to share its decimals with others."""
    return not _error(value, error) and "e" in show(value, 6)


def even_decimals(numbers: Iterable[tuple[float, Any]]) -> int:
    """The decimals for some values of one output, each given with its error.

    The largest error gets two digits, and the smallest at least one. Exact values likewise get
    six and three, but no zeros that all of them would end in.
    """
    wanted, least, used = list[int](), [0], [0]
    for value, se in numbers:
        if error := _error(value, se):
            wanted.append(_decimals_for(error, 2))
            least.append(_decimals_for(error, 1))
            used.append(wanted[-1])
        elif value and not needs_exponent(value, se):
            wanted.append(_decimals_for(value, 6))
            used.append(len(show(value, 6).partition(".")[2]))
            least.append(min(used[-1], _decimals_for(value, 3)))
    return min(max(used), max(min(wanted, default=0), *least))


def number_cell(value: Any, error: Any, decimals: int | None) -> Cell:
    if not isinstance(value, float) or value != value:
        whole = isinstance(value, int) and not isinstance(value, bool)
        return Cell(show(value, 6), value if whole else None)
    # A fresh value is first cut to the digits that a CSV keeps, so that it rounds as a stored one.
    stored, error = float(show(value)), _error(value, error)
    if error and decimals is None:
        decimals = _decimals_for(error, 2)
    text = show(stored, 6) if decimals is None else f"{round(stored, decimals) + 0.0:.{decimals}f}"
    if error:  # An error that rounded to 0 would pass the value off as exact.
        text += f"{PLUS_MINUS}{max(error, 10.0 ** -(decimals or 0)):.{decimals}f}"
    return Cell(text, value, error=error or None, decimals=decimals)


def ours(value: Any, printed: Comparison, error: Any = None, digits: int | None = None) -> Cell:
    """Our value, by default to two more decimals than the print has."""
    if printed.decimals is None or not NUMBER.fullmatch(show(value)):
        return number_cell(value, error, digits)
    if printed.decimals > 0:
        value = float(value)  # A CSV cannot tell 4.0 from 4.
    if digits is None:
        digits = 0 if printed.decimals <= 0 and float(value).is_integer() else printed.decimals + 2
    return number_cell(value, error, digits)
