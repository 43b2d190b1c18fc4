"""Ticks that a reader can use: whole for whole numbers, and never on top of each other."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator, NullFormatter

from invsim.core.text import printable
from invsim.files.mathematics import marked, plain, shorten
from invsim.files.pictures import for_matplotlib, write_each

SLANTED: Any = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
_MOST_WORDS = 30  # along one axis, and of letters in each
_MOST_NAMED_CELLS = 16
_ROUND = [1, 2, 5, 10]


def are_whole(values: Any) -> bool:
    numbers = np.asarray(values, dtype=float)
    return bool((numbers[np.isfinite(numbers)] % 1 == 0).all())


def whole_ticks(values: Any) -> Locator:
    """For whole values. If they are all one number, that is the only whole tick in sight."""
    fewest = min(2, len(np.unique(values)))
    return MaxNLocator("auto", integer=True, steps=_ROUND, min_n_ticks=fewest)


def word_ticks(axis: Axis, words: Sequence[str], labels: Mapping[str, str]) -> None:
    """Name the positions 0, 1, 2 and so on."""
    every = 1 + len(words) // _MOST_WORDS
    names = [shorten(printable(labels.get(word, word)), _MOST_WORDS) for word in words[::every]]
    crowded = len(names) * max((len(plain(name)) for name in names), default=0) > 36
    style = SLANTED if crowded and axis is axis.axes.xaxis else {}
    axis.set_ticks(range(0, len(words), every), list(map(for_matplotlib, names)), **style)
    write_each(axis.get_ticklabels(), names)


def _stand_apart(axis: Any, ticks: Any) -> bool:
    """Whether the labels of some ticks would clear each other, on the axis as it is now."""
    across = axis is axis.axes.xaxis
    box, scale = axis.axes.bbox, axis.get_transform().transform
    points = (box.width if across else box.height) * 72 / axis.figure.dpi
    low, high = scale(np.array(axis.get_view_interval()))
    gaps = np.abs(np.diff(scale(ticks))) * points / abs(high - low)
    letters = np.array([len(label) for label in axis.get_major_formatter().format_ticks(ticks)])
    ems = 0.62 * (letters[1:] + letters[:-1]) / 2 + 0.6 if across else 1.3
    return bool((gaps >= ems * axis.majorTicks[0].label1.get_size()).all())


class _Spaced(Locator):
    """The first of some sets of ticks whose labels stand apart. That is known only at drawing."""

    def choices(self, low: float, high: float) -> Iterator[Any]:
        raise NotImplementedError

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        found, slack = np.array([]), 1e-10
        for choice in self.choices(low, high):
            ticks = choice[
                (choice >= low - slack * abs(low)) & (choice <= high + slack * abs(high))
            ]
            if len(ticks) > 1 or not len(found):
                found = ticks
            if len(ticks) > 1 and _stand_apart(self.axis, ticks):
                break
        return found


def _round_numbers(low: float, high: float, whole: bool = False) -> Iterator[Any]:
    for bins in (7, 5, 4, 3, 2, 1):
        yield MaxNLocator(bins, steps=_ROUND, integer=whole).tick_values(low, high)


class RoundTicks(_Spaced):
    def __init__(self, whole: bool) -> None:
        self.whole = whole

    def choices(self, low: float, high: float) -> Iterator[Any]:
        return _round_numbers(low, high, self.whole)


class TicksAt(_Spaced):
    """At each of a few values, or at every second, third and so on. Many get round numbers."""

    def __init__(self, values: Any, log: bool) -> None:
        self.values, self.log = values, log

    def choices(self, low: float, high: float) -> Iterator[Any]:
        if len(self.values) > _MOST_NAMED_CELLS:
            scaled = _LogTicks().choices if self.log else RoundTicks(are_whole(self.values)).choices
            return scaled(low, high)
        return (self.values[::step] for step in range(1, len(self.values) + 1))


class _LogTicks(_Spaced, LogLocator):
    def choices(self, low: float, high: float) -> Iterator[Any]:
        if high < 8 * low:  # There may be no power of ten in sight.
            yield from _round_numbers(low, high)
        exponents = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
        if high < 1000 * low:
            yield np.outer(10**exponents, [1, 2, 5]).ravel()
            yield np.outer(10**exponents, [1, 3]).ravel()
        for step in range(1 + len(exponents) // 12, len(exponents)):
            yield 10 ** exponents[exponents % step == 0]


class PlainNumbers(Formatter):
    """Decimals, unless one of the ticks would then be long. In that case, powers of ten."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{x:.7g}")

    def format_ticks(self, values: Any) -> list[str]:
        decimals = [self(value) for value in values]
        if not any("e" in text for text in decimals):
            return decimals
        return [self._power(value) if value else "0" for value in values]

    def _power(self, value: float) -> str:
        digits, exponent = f"{value:.6e}".split("e")
        factor = "" if float(digits) == 1 else rf"{float(digits):.7g}\times"
        return self.fix_minus(plain(marked(f"{factor}10^{{{int(exponent)}}}")))


def use_log_scale(axis: Axis) -> None:
    """matplotlib's own labels for this scale are mathematics, and its minor ones collide."""
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    axis.set_major_locator(_LogTicks())
    axis.set_major_formatter(PlainNumbers())
    axis.set_minor_formatter(NullFormatter())
