"""A simulated number with its standard error, and arithmetic that keeps the error."""

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from math import copysign, exp, hypot, log, sqrt
from numbers import Real
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from invsim.core.arrays import Floats

Z95 = 1.959964

# The partial derivatives of each operation, one for each operand, by numpy's name for it.
_DERIVATIVES: Mapping[str, tuple[Callable[..., float], ...]] = {
    "add": (lambda x, y: 1.0, lambda x, y: 1.0),
    "subtract": (lambda x, y: 1.0, lambda x, y: -1.0),
    "multiply": (lambda x, y: y, lambda x, y: x),
    "divide": (lambda x, y: 1 / y, lambda x, y: -x / y / y),
    "power": (lambda x, y: y * x ** (y - 1), lambda x, y: x**y * log(x)),
    "positive": (lambda x: 1.0,),
    "negative": (lambda x: -1.0,),
    "absolute": (lambda x: copysign(1.0, x),),
    "square": (lambda x: 2 * x,),
    "sqrt": (lambda x: 0.5 / sqrt(x),),
    "exp": (exp,),
    "log": (lambda x: 1 / x,),
}


def _method(name: str, operation: Callable[..., Any], reflected: bool = False) -> Any:
    def method(*operands: Any) -> Any:
        operands = operands[::-1] if reflected else operands
        return _with_error(name, operation(*map(_plain, operands)), operands)

    return method


class Estimate(float):
    """A simulated number. It is a float that also has a standard error, `se`.

    `batches` holds its value in each batch. Runs of one length and seed align batch by batch, so
    the differences of their batches give a paired standard error.

    Sums, differences, products, ratios, powers, `abs` and numpy's `sqrt`, `exp` and `log` give an
    Estimate, by the delta method on the batches. Runs with different numbers of batches cannot be
    paired, and count as independent. Anything else, such as `math.sqrt`, gives a plain float.
    """

    batches: Floats
    # The share of the error that comes from runs with other numbers of batches, by that number.
    unpaired: Mapping[int, Floats] = MappingProxyType({})

    def __new__(cls, value: float, batches: ArrayLike | None = None) -> Self:
        if batches is None:  # `statistics.mean` converts its answer to the type of its data.
            return float(value)  # type: ignore[return-value]
        self = super().__new__(cls, value)
        self.batches = np.asarray(batches, dtype=float)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimate, (float(self), self.batches), vars(self)

    def __repr__(self) -> str:
        return f"Estimate({float(self)!r}, se={self.se:.3g})"

    def __str__(self) -> str:
        return str(float(self))

    @property
    def se(self) -> float:
        return hypot(*map(standard_error, (self.batches, *self.unpaired.values())))

    __add__ = _method("add", operator.add)
    __radd__ = _method("add", operator.add, reflected=True)
    __sub__ = _method("subtract", operator.sub)
    __rsub__ = _method("subtract", operator.sub, reflected=True)
    __mul__ = _method("multiply", operator.mul)
    __rmul__ = _method("multiply", operator.mul, reflected=True)
    __truediv__ = _method("divide", operator.truediv)
    __rtruediv__ = _method("divide", operator.truediv, reflected=True)
    __pow__ = _method("power", operator.pow)
    __rpow__ = _method("power", operator.pow, reflected=True)
    __pos__ = _method("positive", operator.pos)
    __neg__ = _method("negative", operator.neg)
    __abs__ = _method("absolute", operator.abs)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        """Without this, a weight that is one of numpy's scalars would silently drop the error."""
        plain = {name: _plain(option) for name, option in options.items()}
        if any(isinstance(target, Estimate) for target in options.get("out", ())):
            return NotImplemented
        wide = (np.float64(x) if isinstance(x, Estimate) else x for x in operands)
        value = getattr(ufunc, method)(*wide, **plain)
        known = method == "__call__" and ufunc.__name__ in _DERIVATIVES
        return _with_error(ufunc.__name__, value, operands) if known else value


def _plain(operand: Any) -> Any:
    return float(operand) if isinstance(operand, Estimate) else operand


def _with_error(name: str, value: Any, operands: tuple[Any, ...]) -> Any:
    """An operation's value as an Estimate; or as it is, if it is no number or has no derivative."""
    if not isinstance(value, Real):
        return value
    with suppress(ArithmeticError, TypeError, ValueError), np.errstate(all="ignore"):
        point, linear = [*map(float, operands)], 0.0
        by_count: dict[int, Any] = {}
        for operand, derivative in zip(operands, _DERIVATIVES[name], strict=True):
            if isinstance(operand, Estimate):
                slope = derivative(*point)
                linear += slope * float(operand)
                for batches in (operand.batches, *operand.unpaired.values()):
                    by_count[len(batches)] = by_count.get(len(batches), 0.0) + slope * batches
        if all(np.isfinite(batches).all() for batches in by_count.values()):
            batches = by_count.pop(max(by_count))
            shift = float(value) - (batches.mean() if by_count else linear)
            estimate = Estimate(float(value), batches + shift)
            if by_count:
                estimate.unpaired = by_count
            return estimate
    return value


def standard_error(batches: Floats) -> float:
    return float(np.std(batches, ddof=1) / np.sqrt(len(batches)))


def batch_correlation(values: Floats, rounding: float = 0.0) -> float:
    """The correlation between neighbouring batches, or 0 if they differ only by rounding."""
    gaps = values - values.mean()
    return float(gaps[1:] @ gaps[:-1] / (gaps @ gaps)) if gaps.std() > rounding else 0.0
