"""Compile a user's function so that it gives what its Python gives, or else raises.

A guard raises wherever machine arithmetic would part from Python's. It need not say what Python
would do, since the block of periods is then run again in Python. Guards are written straight into
the machine code, because a call of a checking function would have to be compiled too.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils, ir
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import ReconstructSSA
from numba.np.arrayobj import extents_may_overlap, get_array_memory_extents

from invsim.simulator.compiling import supported

_EXACT = 2.0**53  # Below this, a whole number is the same as a float and as a machine's integer.
_ROUNDS = 100_000_000  # Past so many rounds of one call's loops, Python goes on and hears Ctrl-C.
_IS_SET = "$is_set."  # This starts the name of a variable's flag.
_READ = "$read."  # This starts the name of a flag's copy, which is made where the variable is read.
_GROWING = {operator.add: "fadd", operator.sub: "fsub", operator.mul: "fmul"}
_SHIFTS = (operator.lshift, operator.rshift)
_REMAINDERS = (operator.mod, operator.floordiv, divmod)
# numpy refuses a negative parameter of a law, but for those listed here from the first.
_SIGNED = dict.fromkeys(("normal", "lognormal", "laplace", "logistic", "gumbel", "vonmises"), 1)
_SIGNED |= dict.fromkeys(("uniform", "randint", "triangular"), 3)


def _rounds_exactly(number: float, digits: int) -> bool:
    """Python rounds the exact decimal, and numba a product, so they can part only near a tie."""
    scaled = abs(number) * 10.0**digits
    return abs(digits) < 20 and scaled < 1e9 and abs(scaled % 1.0 - 0.5) > 1e-6


def _has_a_median(values: Any) -> bool:
    return values.size > 0 and not np.isnan(values).any()


def _same_length(values: Any, mask: Any) -> bool:
    return len(values) == len(mask)


class _GuardedLower(Lower):  # type: ignore[misc]
    """numba's writer of machine code, with a guard at each operation that needs one."""

    def _require(self, condition: Any, otherwise: str) -> None:
        with cgutils.if_unlikely(self.builder, self.builder.not_(condition)):
            place = f'\nFile "{self.loc.filename}", line {self.loc.line}'
            self.return_exception(ArithmeticError, (f"it met {otherwise}{place}",))

    def _require_below(self, value: Any, bound: float, otherwise: str) -> None:
        size = self._library("llvm.fabs", value)
        self._require(self.builder.fcmp_ordered("<", size, value.type(bound)), otherwise)

    def _require_that(self, test: Callable[..., bool], operands: Any, otherwise: str) -> None:
        signature = types.boolean(*[types.unliteral(self.typeof(o.name)) for o in operands])
        values = [self.loadvar(operand.name) for operand in operands]
        self._require(
            self.context.compile_internal(self.builder, test, signature, values), otherwise
        )

    def _library(self, name: str, *values: Any) -> Any:
        kind = values[0].type
        signature = cgutils.ir.FunctionType(kind, [kind] * len(values))
        return self.builder.call(self.module.declare_intrinsic(name, [kind], signature), values)

    def _kind(self, variable: Any) -> Any:
        """A variable's type when it is not None."""
        kind = types.unliteral(self.typeof(variable.name))
        kind = kind.type if isinstance(kind, types.Optional) else kind
        return kind.dtype if isinstance(kind, types.IntEnumMember) else kind

    def _is_number(self, variable: Any) -> bool:
        return isinstance(self._kind(variable), types.Number | types.Boolean)

    def _as_float(self, variable: Any) -> Any:
        value, kind = self.loadvar(variable.name), self._kind(variable)
        value = self.context.cast(self.builder, value, self.typeof(variable.name), kind)
        return self.context.cast(self.builder, value, kind, types.float64)

    def pre_lower(self) -> None:
        super().pre_lower()
        loops = compute_cfg_from_blocks(self.blocks).loops()
        self._loop_starts, self._rounds = [self.blocks[label] for label in loops], None

    def pre_block(self, block: Any) -> None:
        super().pre_block(block)
        if any(block is start for start in self._loop_starts):
            whole = self.context.get_value_type(types.int64)
            self._rounds = self._rounds or cgutils.alloca_once(self.builder, whole)
            rounds = self.builder.add(self.builder.load(self._rounds), whole(1))
            self.builder.store(rounds, self._rounds)
            self._require(self.builder.icmp_signed("<", rounds, whole(_ROUNDS)), "a very long loop")

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.Assign) and statement.target.name.startswith(_READ):
            self._require(self.loadvar(statement.value.name), "a variable that is not set")
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            self._guard_mask(statement.target, supported.index_of(statement))
            is_whole = getattr(self._kind(statement.target), "dtype", None) == types.int64
            if is_whole and self._kind(statement.value) == types.float64:
                self._require_below(self._as_float(statement.value), _EXACT, "a huge whole number")
        super().lower_inst(statement)

    def _guard_mask(self, container: Any, index: Any) -> None:
        if isinstance(self._kind(index), types.Array):
            self._require_that(_same_length, [container, index], "a mask of another length")

    def _guard_overlap(self, arrays: Any) -> None:
        """numpy reads the right side of `a += b` before it writes, and numba as it goes."""
        extents = []
        for variable in arrays:
            kind = self._kind(variable)
            value = self._cast_var(variable, kind)
            array = self.context.make_array(kind)(self.context, self.builder, value)
            layout = (cgutils.unpack_tuple(self.builder, x) for x in (array.shape, array.strides))
            extents += get_array_memory_extents(
                self.context, self.builder, kind, array, *layout, array.data
            )
        overlap = extents_may_overlap(self.context, self.builder, *extents)
        self._require(self.builder.not_(overlap), "an array that is changed by a part of itself")

    def _guard_whole_result(self, function: Any, operands: Any) -> None:
        """Work the result out in floats too, where it cannot overflow unseen."""
        values = [self._as_float(operand) for operand in operands]
        if function is operator.pow or function in _SHIFTS:
            is_positive = self.builder.fcmp_ordered(">=", values[1], values[1].type(0.0))
            self._require(is_positive, "a whole number to a negative power")
            base = values[0] if function is operator.pow else values[0].type(2.0)
            power = self._library("llvm.pow", base, values[1])
            is_left = function is operator.lshift
            values = [power, self.builder.fmul(values[0], power)] if is_left else [power]
        elif function in _GROWING:
            values = [getattr(self.builder, _GROWING[function])(*values)]
        else:
            values = [self._as_float(o) for o in operands if self._kind(o) == types.float64]
        for value in values:
            self._require_below(value, _EXACT, "a huge whole number")

    def _guard_operands(self, expression: Any, function: Any, operands: Any) -> None:
        kinds = [self._kind(operand) for operand in operands]
        if expression.op == "inplace_binop" and all(isinstance(k, types.Array) for k in kinds):
            self._guard_overlap(operands)
        elif function is round and len(operands) + len(expression.kws) == 2:
            given = {
                **dict(zip(("number", "ndigits"), operands, strict=False)),
                **dict(expression.kws),
            }
            self._require_that(
                _rounds_exactly, [given["number"], given["ndigits"]], "a tie in round"
            )
        elif function is np.median:
            self._require_that(_has_a_median, operands[:1], "values that have no median")
        elif function in _REMAINDERS and kinds[0] == types.float64:
            # It may hold a whole number, whose last digits Python would have kept.
            self._require_below(self._as_float(operands[0]), _EXACT, "a huge whole number")
        elif supported.is_numpy_draw(function):
            named = [v for name, v in expression.kws if name in ("scale", "sigma", "lam", "shape")]
            unsigned = [*operands[_SIGNED.get(function.__name__, 0) :], *named]
            for value in map(self._as_float, filter(self._is_number, unsigned)):
                is_valid = self.builder.fcmp_ordered(">=", value, value.type(0.0))
                self._require(is_valid, "a law with a negative parameter")

    def lower_expr(self, result: Any, expression: Any) -> Any:
        if expression.op == "getitem":
            self._guard_mask(expression.value, expression.index)
        function, operands = supported.operation(expression, self.fndesc.typemap)
        if function is None:
            return super().lower_expr(result, expression)
        self._guard_operands(expression, function, operands)
        given = self.fndesc.calltypes[expression].return_type
        on_numbers = all(map(self._is_number, operands))
        if on_numbers and given == types.int64:
            self._guard_whole_result(function, operands)
        if given != types.float64 or not on_numbers:
            return super().lower_expr(result, expression)
        return self.context.cast(
            self.builder, self._float(expression, function, operands), given, result
        )

    def _float(self, expression: Any, function: Any, operands: Any) -> Any:
        """The float that a function of numbers gives."""
        if function in (max, min):
            # Python keeps the earlier value unless the later is beyond it, which a NaN never is.
            best, *others = map(self._as_float, operands)
            for other in others:
                is_beyond = self.builder.fcmp_ordered(">" if function is max else "<", other, best)
                best = self.builder.select(is_beyond, other, best)
            return best
        if function in (operator.pow, math.pow):  # numba would multiply, and round at each step.
            value = self._library("llvm.pow", *map(self._as_float, operands))
        else:
            value = super().lower_expr(types.float64, expression)
        if function is operator.pow or supported.is_from_math(function):
            self._require_below(value, math.inf, "a root, power or logarithm that is not finite")
        return value


def _read_before_set(blocks: Any) -> set[str]:
    """The variables that some path from the function's start reads before it has set them."""
    needed, defined = compute_use_defs(blocks)
    while True:
        count = sum(map(len, needed.values()))
        for label in sorted(blocks, reverse=True):
            for following in blocks[label].terminator.get_targets():
                needed[label] |= needed[following] - defined[label]
        if count == sum(map(len, needed.values())):
            return needed[min(blocks)]


@register_pass(mutates_CFG=False, analysis_only=False)
class _FlagUnsetVariables(FunctionPass):  # type: ignore[misc]
    """Give a flag to each variable that might be read before it is set. numba would read 0."""

    _name = "invsim_flag_unset_variables"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        first, unset = blocks[min(blocks)], sorted(_read_before_set(blocks))
        flags = {name: first.scope.redefine(_IS_SET + name, first.loc) for name in unset}
        for block in blocks.values():
            body, loc = [], block.loc
            if block is first:
                body += [ir.Assign(ir.Const(False, loc), flag, loc) for flag in flags.values()]
            for statement in block.body:
                loc, read = statement.loc, [variable.name for variable in statement.list_vars()]
                written = statement.target.name if isinstance(statement, ir.Assign) else None
                if written:
                    read.remove(written)
                for name in filter(flags.__contains__, read):
                    body.append(
                        ir.Assign(flags[name], block.scope.redefine(_READ + name, loc), loc)
                    )
                if written in flags:
                    body.append(ir.Assign(ir.Const(True, loc), flags[written], loc))
                body.append(statement)
            block.body = body
        state.func_ir._definitions = build_definitions(blocks)
        return bool(flags)


@register_pass(mutates_CFG=True, analysis_only=False)
class _GuardedLowering(NativeLowering):  # type: ignore[misc]
    _name = "invsim_guarded_lowering"
    lowering_class = _GuardedLower

    def run_pass(self, state: Any) -> bool:
        supported.refuse_unsupported(state)
        return super().run_pass(state)


class GuardedCompiler(CompilerBase):  # type: ignore[misc]
    """numba's usual passes, less the one that fuses array operations and so would hide them."""

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        changed: dict[Any, list[Any]] = {
            ReconstructSSA: [_FlagUnsetVariables, ReconstructSSA],
            NopythonRewrites: [],
            NativeLowering: [_GuardedLowering],
        }
        pipeline.passes = [
            (new, about) for old, about in pipeline.passes for new in changed.get(old, [old])
        ]
        pipeline.finalize()
        return [pipeline]
