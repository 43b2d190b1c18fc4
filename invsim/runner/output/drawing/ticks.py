"""Ticks that a reader can use: whole for whole numbers, and never on top of each other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator, NullFormatter

from invsim.core.text import digits_apart, printable
from invsim.files.mathematics import marked, plain, shorten
from invsim.files.pictures import for_matplotlib, set_texts

SLANTED: Any = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
_MOST_WORDS = 30  # along one axis, and of letters in each
_MOST_NAMED_CELLS = 16
_ROUND = [1, 2, 5, 10]


def are_whole(values: Any) -> bool:
    numbers = np.asarray(values, dtype=float)
    return bool((numbers[np.isfinite(numbers)] % 1 == 0).all())


def whole_ticks(values: Any) -> Locator:
    """Ticks for whole values. If those are all one number, it is the only tick."""
    fewest = min(2, len(np.unique(values)))
    return MaxNLocator("auto", integer=True, steps=_ROUND, min_n_ticks=fewest)


def word_ticks(axis: Axis, words: Sequence[str]) -> None:
    """Name the positions 0, 1, 2 and so on."""
    every = 1 + len(words) // _MOST_WORDS
    names = [printable(word) for word in words[::every]]
    cut = [shorten(name, _MOST_WORDS) for name in names]
    names = cut if len(set(cut)) == len(set(names)) else names
    crowded = len(names) * max((len(plain(name)) for name in names), default=0) > 36
    style = SLANTED if crowded and axis is axis.axes.xaxis else {}
    axis.set_ticks(range(0, len(words), every), list(map(for_matplotlib, names)), **style)
    set_texts(axis.get_ticklabels(), names)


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


class SpacedTicks(Locator):
    """The first of some sets of ticks whose labels stand apart. That is known only at drawing."""

    def __init__(self, choices: Callable[[float, float], Iterable[Any]]) -> None:
        super().__init__()
        self.choices = choices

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


def round_numbers(low: float, high: float, whole: bool = False) -> Iterator[Any]:
    for bins in (7, 5, 4, 3, 2, 1):
        yield MaxNLocator(bins, steps=_ROUND, integer=whole).tick_values(low, high)


def ticks_at(values: Any, log: bool) -> Locator:
    """Ticks at each of a few values, or at every second, third and so on. Many values get round
    numbers instead."""
    if len(values) > _MOST_NAMED_CELLS:
        return SpacedTicks(powers if log else partial(round_numbers, whole=are_whole(values)))
    return SpacedTicks(lambda low, high: (values[::step] for step in range(1, len(values) + 1)))


def powers(low: float, high: float) -> Iterator[Any]:
    if high < 8 * low:  # There may be no power of ten in sight.
        yield from round_numbers(low, high)
    exponents = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    if high < 1000 * low:
        yield np.outer(10**exponents, [1, 2, 5]).ravel()
        yield np.outer(10**exponents, [1, 3]).ravel()
    for step in range(1 + len(exponents) // 12, len(exponents)):
        yield 10 ** exponents[exponents % step == 0]


class _LogTicks(SpacedTicks, LogLocator):
    """These keep an axis's limits above 0, as matplotlib's own do."""


class PlainNumbers(Formatter):
    """Tick labels as decimals, or as powers of ten if one of them would be long."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{x:.7g}")

    def format_ticks(self, values: Any) -> list[str]:
        digits = digits_apart(map(float, values), 7)
        decimals = [self.fix_minus(f"{value:.{digits}g}") for value in values]
        if not any("e" in text for text in decimals):
            return decimals
        return [self._power(value) if value else "0" for value in values]

    def _power(self, value: float) -> str:
        digits, exponent = f"{value:.6e}".split("e")
        factor = "" if float(digits) == 1 else rf"{float(digits):.7g}\times"
        return self.fix_minus(plain(marked(f"{factor}10^{{{int(exponent)}}}")))


def use_log_scale(axis: Axis) -> None:
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    use_log_ticks(axis)


def use_log_ticks(axis: Axis) -> None:
    """Give a log scale plain labels. matplotlib's are mathematics, and can collide."""
    axis.set_major_locator(_LogTicks(powers))
    axis.set_major_formatter(PlainNumbers())
    axis.set_minor_formatter(NullFormatter())
