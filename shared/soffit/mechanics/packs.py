"""Eight stations at once, in the processor's vector instructions.

Inside a kernel a *pack* is one number for each of eight stations, and takes the arithmetic of a single number:
+ - * /, abs, min, max, math.sqrt and math.exp. Comparing packs gives a *mask*, which takes & | ~. There is no `if` on
a mask: `where` chooses station by station, and `any_of` tells whether a branch is needed at all.

A storey's solver packs eight loads, elements or columns in the same way.

No station's result depends on the others in its pack. The rest of this file teaches Numba these types, and holds no
engineering.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

WIDTH = 8
_DOUBLES, _BITS, _LANE = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH), ir.IntType(32)
_BYTES = 8 * WIDTH


class _Stations(types.Type):
    """A `plain` number or truth stands for the same at every station."""

    plain: Any

    def can_convert_from(self, _: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, self.plain) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.can_convert_from(context, other) else None


class _Pack(_Stations):
    plain = (types.Float, types.Integer)


class _Mask(_Stations):
    plain = types.Boolean


_PACK, _MASK = _Pack("pack"), _Mask("mask")
register_model(_Pack)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))
register_model(_Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def _gathered(builder: Any, numbers: list[Any]) -> Any:
    pack = ir.Constant(_DOUBLES, ir.Undefined)
    for lane, number in enumerate(numbers):
        pack = builder.insert_element(pack, number, _LANE(lane))
    return pack


@lower_cast(types.Float, _Pack)
@lower_cast(types.Integer, _Pack)
@lower_cast(types.IntegerLiteral, _Pack)
def _spread(context: Any, builder: Any, source: Any, _: Any, value: Any) -> Any:
    first = _gathered(builder, [context.cast(builder, value, source, types.float64)])
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_LANE, WIDTH), None))


@lower_cast(types.Boolean, _Mask)
def _spread_truth(context: Any, builder: Any, source: Any, _: Any, value: Any) -> Any:
    return builder.select(value, ir.Constant(_BITS, [1] * WIDTH), ir.Constant(_BITS, None))


def _teach(function: Any, result: Any, operand: Any, count: int, emit: Callable[..., Any]) -> None:
    def signature(*given: Any) -> Any:
        return result(*[operand] * count) if operand in given else None

    type_callable(function)(lambda _: (lambda a: signature(a)) if count == 1 else (lambda a, b: signature(a, b)))
    lower_builtin(function, *[type(operand)] * count)(lambda _, builder, __, values: emit(builder, *values))


def _instruction(name: str, **options: Any) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, **options)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _function(name: str) -> Callable[..., Any]:
    kind, name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{WIDTH}f64"
    return lambda builder, pack: builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [pack])


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _teach(getattr(operator, _prefix + _name), _PACK, _PACK, 2, _instruction(_code, flags=("contract",)))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _teach(getattr(operator, _name), _MASK, _PACK, 2, _comparison(_code))
for _callable, _code in ((abs, "fabs"), (math.sqrt, "sqrt"), (math.exp, "exp")):
    _teach(_callable, _PACK, _PACK, 1, _function(_code))
_teach(operator.neg, _PACK, _PACK, 1, _instruction("fneg"))
_teach(min, _PACK, _PACK, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_teach(max, _PACK, _PACK, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
_teach(operator.and_, _MASK, _MASK, 2, _instruction("and_"))
_teach(operator.or_, _MASK, _MASK, 2, _instruction("or_"))
_teach(operator.invert, _MASK, _MASK, 1, lambda builder, mask: builder.xor(mask, ir.Constant(_BITS, [1] * WIDTH)))


def _operation(define: Callable[..., Any]) -> Callable[..., Any]:
    """Kernels call it without its first argument."""
    return intrinsic(define)


@_operation
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` at the stations of the mask, and `other` at the rest."""
    return _PACK(_MASK, _PACK, _PACK), lambda _, builder, __, values: builder.select(*values)


@_operation
def any_of(_: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(_MASK), emit


@_operation
def lane(_: Any, pack: Any, station: Any) -> Any:
    """The number of one of the pack's stations."""
    return types.float64(_PACK, types.intp), lambda _, builder, __, values: builder.extract_element(*values)


@_operation
def pack_of(_: Any, row: Any, number: Any) -> Any:
    """Pack `number` of a row of stations. Past the row's end, its last station repeats."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array, index, numbers = context.make_array(row)(context, builder, values[0]), values[1].type, []
        last = builder.sub(array.nitems, index(1))
        for offset in range(WIDTH):
            i = builder.add(builder.mul(values[1], index(WIDTH)), index(offset))
            i = builder.select(builder.icmp_signed("<", i, last), i, last)
            numbers.append(builder.load(cgutils.get_item_pointer(context, builder, row, array, [i])))
        return _gathered(builder, numbers)

    return _PACK(row, types.intp), emit


def _array(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any], memory: Any) -> Any:
    size = context.get_constant(types.intp, _BYTES if kind.dtype == _PACK else 8)
    strides = [size]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    data = builder.bitcast(data, array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=memory)
    return array._getvalue()


@_operation
def packed(_: Any, rows: Any) -> Any:
    """The same numbers, with the last axis in packs. That axis must be a whole number of packs long."""
    kind = types.Array(_PACK, rows.ndim, "C", aligned=False)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array = context.make_array(rows)(context, builder, values[0])
        *shape, last = cgutils.unpack_tuple(builder, array.shape)
        return _array(context, builder, kind, array.data, [*shape, builder.udiv(last, last.type(WIDTH))], None)

    return (kind(rows), emit) if rows.layout == "C" and rows.dtype == types.float64 else None


def _zeros_of(element: Any, size: int, shape: Any) -> Any:
    kind = types.Array(element, len(shape), "C")

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lengths, room = list(cgutils.unpack_tuple(builder, values[0])), context.get_constant(types.intp, size)
        for length in lengths:
            room = builder.mul(room, length)
        memory = context.nrt.meminfo_alloc_aligned(builder, room, _BYTES)
        data = context.nrt.meminfo_data(builder, memory)
        cgutils.memset(builder, data, room, 0)
        return _array(context, builder, kind, data, lengths, memory)

    return kind(types.UniTuple(types.intp, len(shape))), emit


@_operation
def zero_packs(_: Any, shape: Any) -> Any:
    """A new array of packs. `shape` is a tuple."""
    return _zeros_of(_PACK, _BYTES, shape)


@_operation
def zeros(_: Any, shape: Any) -> Any:
    """As np.zeros of a tuple, but placed for `packed`, and with nothing more to compile."""
    return _zeros_of(types.float64, 8, shape)
