"""What each colour of a heat map stands for, and at which values it has contours."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    LinearSegmentedColormap,
    ListedColormap,
    LogNorm,
    Normalize,
    TwoSlopeNorm,
)
from matplotlib.ticker import MaxNLocator

from invsim.core.text import digits_apart, show
from invsim.runner.configs.plot_keys import Panel
from invsim.runner.output.drawing.ticks import are_whole, powers

_USUAL_CONTOURS = 6
# Blue below 0, grey at 0 and yellow above. The usual diverging maps are dark at both ends, so in
# grey print they lose the sign. This one grows lighter all the way.
DIVERGING = LinearSegmentedColormap.from_list(
    "differences", ["#08306b", "#3a6cb8", "#a0a0a0", "#f2bc4b", "#fff6a0"], N=255
)
_FALSE_AND_TRUE = ListedColormap(["#e3e3e3", "#3a6cb8"])


@dataclass(frozen=True, eq=False)
class Colours:
    """The colours for a column's finite `values`, over all its panels."""

    values: Any
    spec: Panel
    is_difference: bool
    is_true_or_false: bool

    @property
    def log(self) -> bool:
        return self.spec.colour_scale == "log"

    @cached_property
    def whole(self) -> bool:
        return are_whole(self.values)

    @cached_property
    def mappable(self) -> ScalarMappable:
        if self.is_true_or_false:
            return ScalarMappable(Normalize(-0.5, 1.5), _FALSE_AND_TRUE)
        low, high = self.values.min(), self.values.max()
        diverges = self.is_difference and not self.log
        given = self.spec.colour_limits or (None, None)
        if diverges:  # An end that is not given mirrors the other.
            high = max(0, -(given[0] or 0), given[1] or 0) or max(-low, high) or 1
            low = -high
        low, high = (end if it is None else it for end, it in zip((low, high), given, strict=True))
        # Values that differ only by rounding must not be spread over the whole scale.
        if None in given and high - low <= 1e-9 * abs(high):
            middle = high if given[0] is None else low
            spare = 0.1 * abs(middle) or 1
            low, high = middle - spare * (given[0] is None), middle + spare * (given[1] is None)
        if diverges and low < 0 < high:
            return ScalarMappable(TwoSlopeNorm(0, low, high), DIVERGING)
        norm = (LogNorm if self.log else Normalize)(low, high)
        return ScalarMappable(norm, mpl.colormaps["viridis"])

    @property
    def open_ends(self) -> str:
        """The ends of the bar, in matplotlib's words, beyond which there are values."""
        low, high = self.mappable.get_clim()
        below, above = int(self.values.min() < low), int(self.values.max() > high)
        return ("neither", "min", "max", "both")[below + 2 * above]

    @cached_property
    def levels(self) -> dict[float, str]:
        """The values that have a contour, each with its label."""
        asked, low, high = self.spec.contours, self.values.min(), self.values.max()
        levels = asked if isinstance(asked, list) else []
        if asked and not isinstance(asked, list) and high - low > 1e-9 * abs(high):
            count = _USUAL_CONTOURS if asked is True else asked
            even = (
                MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
                for bins in range(count + 2, 0, -1)
            )
            choices = [*(powers(low, high) if self.log else ()), *even, [(low + high) / 2]]
            inside = ([float(f"{x:.12g}") for x in some if low < x < high] for some in choices)
            fitting = [some for some in inside if 0 < len(some) <= count]
            levels = fitting[0] if self.log else max(fitting, key=len)
        digits = digits_apart(levels, 6)
        return {level: _with_minus(f"{level:.{digits}g}") for level in levels}

    def number(self, value: float, digits: int = 3) -> str:
        """A value as text, with the decimals that give the largest so many digits. On a log scale
        every value has that many."""
        if self.is_true_or_false:
            return show(bool(value))
        largest = (abs(value) if self.log else self._largest) or 1
        exact = self.whole or not np.isfinite(value)
        decimals = 0 if exact else max(0, digits - 1 - int(np.floor(np.log10(largest))))
        text = f"{round(value, decimals) + 0.0:.{decimals}f}"
        return _with_minus(text if len(text) < 8 else f"{value:.{digits}g}")

    @cached_property
    def _largest(self) -> float:
        return float(np.abs(self.values).max())


def _with_minus(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")
