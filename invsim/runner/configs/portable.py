"""A config's values as they may be written into a file that others will read."""

import os
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from invsim.files.paths import FOLDERS
from invsim.runner.configs.matching import as_list


def portable(value: Any) -> Any:
    """The value in the plain types that YAML has, with a file's name in place of its path."""
    value = value.item() if isinstance(value, np.generic) else as_list(value)
    if isinstance(value, Mapping):
        return {portable(key): portable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [portable(item) for item in value]
    if isinstance(value, str | os.PathLike):
        text = str(os.fspath(value))
        return PureWindowsPath(text).name if FOLDERS.match(text) else text
    if isinstance(value, float | Decimal | Fraction):
        return float(value)
    return value if value is None or type(value) in (bool, int) else f"<{type(value).__name__}>"
