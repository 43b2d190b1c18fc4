"""What a user's rule may use and still be compiled. With anything else, it runs in Python.

numba compiles much that it does not treat as Python does: it widens small integers, catches
every exception alike, and takes 2.5 for 2 in a range. So this lists what is known to agree, once
`guards.py` has added its checks, and reads numba's typed code to see that nothing else is there.
"""

import dis
import math
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import types
from numba.core import ir
from numba.core.errors import TypingError
from numba.core.inline_closurecall import length_of_iterator
from numba.np.ufunc.dufunc import DUFunc
from numba.np.unsafe.ndarray import empty_inferred

from invsim.simulator.compiling.digest import codes_in
from invsim.simulator.compiling.generators import may_draw

_NUMBERS = (types.boolean, types.int64, types.float64)
_SEQUENCES = (types.Array, types.BaseTuple, types.List, types.UnicodeType)
_OTHER_TYPES = (
    *(*_SEQUENCES, types.RangeType, types.SliceType, types.IteratorType, types.Pair),
    *(types.NoneType, types.Optional, types.Omitted, types.EnumMember, types.EnumClass),
    *(types.Callable, types.Module, types.DTypeSpec, types.Phantom),
    types.UndefVar,  # From Python 3.12, a comprehension saves its variable before it is set.
)
_BUILT_IN = (
    *(abs, all, any, bool, divmod, enumerate, float, int, len, list, max, min, pow, print),
    *(range, round, slice, sorted, sum, zip),
)
# These are numpy's functions, besides its ufuncs, and the methods of arrays and lists.
_NAMES = frozenset(
    """all allclose amax amin any append arange argmax argmin around array asarray astype average
    clear clip concatenate convolve copy corrcoef count count_nonzero cov cumprod cumsum diag diff
    dot empty empty_like extend eye fill flatnonzero flatten flip full full_like hstack index insert
    interp inv isclose item linspace lstsq max mean median min nanmax nanmean nanmin nansum nonzero
    norm ones ones_like outer percentile pop prod ptp quantile ravel repeat reshape reverse roll
    round searchsorted solve sort stack std sum transpose var vstack where zeros zeros_like
    """.split()  # noqa: SIM905
)
_NUMPY = [getattr(part, name) for part in (np, np.linalg) for name in _NAMES if hasattr(part, name)]
# `pow` is taken for the operator, and numba makes these calls of a comprehension in np.array.
_ADDED = (operator.pow, empty_inferred, length_of_iterator)
# On truth values alone, numpy's arithmetic is logic and Python's is counting.
_COUNTING = (operator.add, operator.sub, operator.neg, operator.invert, operator.pos)


def operation(expression: Any, typemap: Any) -> tuple[Any, list[Any]]:
    """The function that an operator or a call applies, if it is known, and its operands."""
    if expression.op in ("binop", "inplace_binop"):
        function = expression.fn if expression.op == "binop" else expression.immutable_fn
        return function, [expression.lhs, expression.rhs]
    if expression.op == "unary":
        return expression.fn, [expression.value]
    if expression.op == "call":
        callee = typemap[expression.func.name]
        function = callee.typing_key if isinstance(callee, types.Function) else None
        return (operator.pow if function is pow else function), list(expression.args)
    return None, []


def is_from_math(function: Any) -> bool:
    return getattr(function, "__self__", None) is math


def is_numpy_draw(function: Any) -> bool:
    return isinstance(getattr(function, "__self__", None), np.random.RandomState)


def _is_supported_type(kind: Any) -> bool:
    kind = types.unliteral(kind)
    if isinstance(kind, types.Array):
        return kind.dtype in _NUMBERS
    if isinstance(kind, types.Generator) or getattr(kind, "reflected", False):
        return False
    return kind in _NUMBERS or isinstance(kind, _OTHER_TYPES)


def _is_supported_call(call: Any, state: Any) -> bool:
    callee = state.typemap[call.func.name]
    if isinstance(callee, types.Dispatcher):
        return callee.dispatcher._compiler.pipeline_class is type(state.pipeline)
    if call.vararg is not None:
        return False
    if isinstance(callee, types.BoundFunction | types.NumberClass | types.NamedTupleClass):
        return True
    function, operands = operation(call, state.typemap)
    if isinstance(function, np.ufunc | DUFunc):
        return len(operands) == function.nin  # An output could overlap an input.
    is_listed = any(function is known for known in (*_BUILT_IN, *_NUMPY, *_ADDED))
    return is_listed or may_draw(function) or is_from_math(function)


def _index_faults(container: Any, index: Any) -> Iterator[str]:
    """numba does not check the bounds of an array of indices. A lone mask gets a guard."""
    parts = list(index) if isinstance(index, types.BaseTuple) else [index]
    is_mask = isinstance(index, types.Array) and index.dtype == types.boolean and index.ndim == 1
    is_plain = all(isinstance(p, types.Integer | types.SliceType | types.NoneType) for p in parts)
    is_enum = isinstance(index, types.IntEnumMember)
    if not (isinstance(container, _SEQUENCES) and (is_plain or is_mask or is_enum)):
        yield f"an index of type {index}"


def _storing_faults(container: Any, value: Any) -> Iterator[str]:
    """A list of numba's holds one type, so it would cut a float down to a whole number."""
    is_narrow = isinstance(container, types.List) and container.dtype != types.float64
    if is_narrow and container.dtype not in (value, getattr(value, "dtype", None)):
        yield f"a {value} put in a list of {container.dtype}"


def _expression_faults(expression: Any, result: Any, state: Any) -> Iterator[str]:
    typemap = state.typemap
    function, operands = operation(expression, typemap)
    kinds = [types.unliteral(typemap[operand.name]) for operand in operands]
    if expression.op == "call" and not _is_supported_call(expression, state):
        yield f"a call of {getattr(function, '__name__', 'that function')}"
    if isinstance(result, types.BoundFunction) and expression.op == "getattr":
        cuts_down = expression.attr == "clip" and result.this.dtype != types.float64
        if cuts_down or expression.attr not in _NAMES:
            yield f"the method {expression.attr}"
    if expression.op in ("getitem", "static_getitem") and (index := index_of(expression)):
        yield from _index_faults(typemap[expression.value.name], typemap[index.name])
    if expression.op == "inplace_binop":
        yield from _storing_faults(*kinds)
    wanted = getattr(state.calltypes.get(expression), "args", ())
    pairs = zip(kinds, wanted, strict=False)
    if any(kind == types.float64 and isinstance(taken, types.Integer) for kind, taken in pairs):
        yield "a float in place of a whole number"
    if function in _COUNTING and all(kind == types.boolean for kind in kinds):
        yield "arithmetic on truth values"
    if function in (operator.is_, operator.is_not) and not any(
        isinstance(kind, types.NoneType | types.EnumMember) for kind in kinds
    ):
        yield "`is` between values"
    is_whole = getattr(result, "dtype", result) == types.int64
    is_of_arrays = function is operator.pow and isinstance(result, types.Array)
    if is_whole and (is_of_arrays or function in (np.power, np.reciprocal)):
        yield "numpy's power of whole numbers"
    if is_whole and function is np.clip:
        yield "a clip of whole numbers"


def index_of(indexing: Any) -> Any:
    """The variable that holds an index. A constant one may have none."""
    return indexing.index if isinstance(indexing.index, ir.Var) else indexing.index_var


def _faults(statement: Any, state: Any) -> Iterator[str]:
    typemap = state.typemap
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        container, value = typemap[statement.target.name], typemap[statement.value.name]
        yield from _index_faults(container, typemap[index_of(statement).name])
        yield from _storing_faults(container, types.unliteral(value))
    elif isinstance(statement, ir.Assign):
        result = typemap[statement.target.name]
        if not _is_supported_type(result):
            yield f"a value of type {result}"
        if isinstance(statement.value, ir.Expr):
            yield from _expression_faults(statement.value, result, state)


def refuse_unsupported(state: Any) -> None:
    """Raise TypingError at the first thing in a typed function that Python might do otherwise."""
    own = state.func_id.code
    for step in (step for code in codes_in(own) for step in dis.get_instructions(code)):
        # numba keeps a deleted variable, and takes a nonlocal one for a local.
        is_nonlocal = step.opname == "STORE_DEREF" and step.argval in own.co_freevars
        # It answers these from its own types, and leaves no call in the typed code.
        asks_type = step.opname == "LOAD_GLOBAL" and step.argval in ("isinstance", "hasattr")
        if is_nonlocal or asks_type or step.opname in ("DELETE_FAST", "DELETE_DEREF"):
            place = ir.Loc(own.co_filename, step.positions and step.positions.lineno)
            raise TypingError(f"it might differ from Python in its use of {step.argval}", place)
    for block in state.func_ir.blocks.values():
        # A block that raises is run again in Python, whatever it holds.
        if not isinstance(block.terminator, ir.Raise | ir.StaticRaise | ir.DynamicRaise):
            for statement in block.body:
                for fault in _faults(statement, state):
                    raise TypingError(f"it might differ from Python in {fault}", statement.loc)
