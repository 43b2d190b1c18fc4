"""Helpers for turning a paper's statements into a table that its print is compared with."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Frames = Mapping[str, pd.DataFrame]


def claims(values: Mapping[str, Any], table: str = "claims") -> Frames:
    """A table of claims: each statement, with our number or whether it holds."""
    plain = [value.item() if isinstance(value, np.generic) else value for value in values.values()]
    return {table: pd.DataFrame({"claim": list(values), "value": pd.Series(plain, dtype=object)})}


def rows(frame: pd.DataFrame, **where: Any) -> pd.DataFrame:
    """The rows with these values; there must be some."""
    for name, value in where.items():
        frame = frame[frame[name] == value]
    if frame.empty:
        raise LookupError(f"no case has {where}")
    return frame


def value(frame: pd.DataFrame, column: str, **where: Any) -> Any:
    """One column of the only row with these values."""
    return rows(frame, **where)[column].item()


def rising(values: ArrayLike) -> bool:
    """Whether a sequence never falls, beyond rounding."""
    return bool((np.diff(np.asarray(values, dtype=float)) >= -1e-9).all())


def falling(values: ArrayLike) -> bool:
    return rising(-np.asarray(values, dtype=float))


def turns(values: ArrayLike) -> int:
    """How many local maxima and minima a sequence has."""
    steps = np.diff(np.asarray(values, dtype=float))
    return int(np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > 1e-9]))))


def every(frame: pd.DataFrame, by: str | list[str], column: str, holds: Any) -> bool:
    """Whether a column passes a test within each group of rows."""
    return all(holds(group[column]) for _, group in frame.groupby(by))
