"""The compiled forms of functions that numba cannot compile as they are written."""

import operator
from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic, overload

from invsim.simulator import period
from invsim.simulator.compiling import hints

# A function that is only ever compiled into another needs no way in from Python or from C.
INLINED = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A value whose arrays own no memory. The loop's caller holds them for as long as it runs."""
    if isinstance(kind, numba.types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        array.parent = cgutils.get_null_value(array.parent.type)
        return array._getvalue()
    if isinstance(kind, numba.types.BaseTuple):
        items = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return context.make_tuple(builder, kind, [_uncounted(context, builder, *i) for i in items])
    context.nrt.incref(builder, kind, value)
    return value


def _view(context: Any, builder: Any, kind: Any, array: Any, data: Any, length: Any) -> Any:
    """A one-dimensional array like this one, but of `length` items at the address `data`."""
    view = context.make_array(kind)(context, builder, _uncounted(context, builder, kind, array))
    view.data, view.nitems, view.shape = data, length, cgutils.pack_array(builder, [length])
    return view._getvalue()


@intrinsic  # type: ignore[untyped-decorator]
def _without_refcount(typing: Any, value: Any) -> Any:
    return value(value), lambda context, builder, _, given: _uncounted(
        context, builder, value, given[0]
    )


@intrinsic  # type: ignore[untyped-decorator]
def _read_only(typing: Any, array: Any) -> Any:
    signature = array.copy(readonly=True)(array)
    return signature, lambda context, builder, _, given: _uncounted(
        context, builder, array, given[0]
    )


@intrinsic  # type: ignore[untyped-decorator]
def _between(typing: Any, array: Any, start: Any, end: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        data = builder.gep(context.make_array(array)(context, builder, given[0]).data, [given[1]])
        return _view(context, builder, array, given[0], data, builder.sub(given[2], given[1]))

    return array(array, numba.uintp, numba.uintp), generate


@intrinsic  # type: ignore[untyped-decorator]
def _in_registers(typing: Any, stages: Any) -> Any:
    """No array can overlap a copy on the stack, so the compiler need never read it again."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        source = context.make_array(stages)(context, builder, given[0]).data
        copy = cgutils.alloca_once(builder, context.get_data_type(stages.dtype))
        copy.align, one = 8, context.get_constant(numba.intp, 1)
        cgutils.raw_memcpy(builder, copy, source, one, stages.dtype.size)
        return _view(context, builder, stages, given[0], copy, one)

    return stages(stages), generate


@intrinsic  # type: ignore[untyped-decorator]
def _values_in_row(typing: Any, columns: Any, row: Any) -> Any:
    """A tuple whose items differ in type cannot be built by a loop in compiled code."""
    lookups = [
        typing.resolve_function_type(operator.getitem, (column, row), {})
        if isinstance(column, numba.types.Array)
        else None
        for column in columns
    ]
    kinds = [s.return_type if s else column[0] for s, column in zip(lookups, columns, strict=True)]
    result = numba.types.Tuple(kinds)

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        values = []
        for k, lookup in enumerate(lookups):
            column = builder.extract_value(given[0], k)
            if lookup:
                index = context.cast(builder, given[1], row, lookup.args[1])
                look_up = context.get_function(operator.getitem, lookup)
                values.append(look_up(builder, (column, index)))
            else:
                values.append(builder.extract_value(column, 0))
                context.nrt.incref(builder, kinds[k], values[-1])
        return context.make_tuple(builder, result, values)

    return result(columns, row), generate


@overload(period.forecast_and_level, strict=False, jit_options=INLINED)  # type: ignore[untyped-decorator]
def _by_type_of_answer(answer: Any, stage: Any) -> Any:
    has_total = isinstance(answer, numba.types.BaseTuple)
    return period.level_from_total if has_total else period.level_from_forecast


@overload(period.both_orders, strict=False, jit_options=INLINED)  # type: ignore[untyped-decorator]
def _by_number_of_orders(answer: Any) -> Any:
    is_pair = isinstance(answer, numba.types.BaseTuple)
    return period.orders_from_pair if is_pair else period.orders_from_one


COMPILED_FORMS: dict[Any, Any] = {
    hints.without_refcount: _without_refcount,
    hints.in_registers: _in_registers,
    hints.between: _between,
    hints.read_only: _read_only,
    hints.values_in_row: _values_in_row,
    period.forecast_and_level: period.forecast_and_level,
    period.both_orders: period.both_orders,
}
