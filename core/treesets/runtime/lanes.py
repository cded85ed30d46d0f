"""Several whole numbers that a kernel works on at once: 8 of int64, or 16 of int32.

The compiler vectorizes a long loop by itself, but leaves up to 31 entries at its end to slower
code, and in a row of 40 that is most of the time. A loop over lanes has no such end, so its arrays
must be padded. Processors with narrower vectors take several instructions for each operation.

In a kernel, lanes have `+`, `-`, `<<`, `min`, `max`, `<` and `==`, each lane by lane. Either side
may be a plain integer. A comparison gives -1, all bits set, where it holds, and 0 elsewhere.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

BITS = 512
MOST_LANES = 16
Lanes = Any
"""They exist only inside kernels."""

at: Any = np.uint64
"""Marks an index as not negative, which spares numba its test for counting from the end."""


class _LanesType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(f"Lanes({number})")


def _vector(kind: _LanesType) -> Any:
    return ir.VectorType(ir.IntType(kind.number.bitwidth), BITS // kind.number.bitwidth)


register_model(_LanesType)(lambda owner, kind: models.PrimitiveModel(owner, kind, _vector(kind)))


def aligned_empty(*shape: int, dtype: type = np.int64) -> np.ndarray:
    """As `np.empty`, but lanes that are loaded from its start lie in one line of the cache."""
    size = math.prod(shape)
    room: np.ndarray = np.empty(size + MOST_LANES, dtype)
    first = -room.__array_interface__["data"][0] % 64 // room.itemsize
    return room[first : first + size].reshape(shape)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each plain integer repeated in lanes like those of the result."""
    vector, vectors = _vector(signature.return_type), []
    for value, kind in zip(arguments, signature.args, strict=True):
        if isinstance(kind, _LanesType):
            vectors.append(value)
        else:
            number = context.cast(builder, value, kind, signature.return_type.number)
            first = builder.insert_element(vector(None), number, ir.IntType(32)(0))
            vectors.append(_shuffled(builder, first, [0] * vector.count))
    return vectors


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed("<", a, b), a, b)


def _result_type(a: Any, b: Any) -> Any:
    for one, other in ((a, b), (b, a)):
        if isinstance(one, _LanesType) and (other == one or isinstance(other, types.Integer)):
            return one
    return None


def _define(function: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, *_vectors(context, builder, signature, arguments))

    type_callable(function)(lambda context: _result_type)
    for side in (_LanesType, _LanesType), (_LanesType, types.Integer), (types.Integer, _LanesType):
        lower_builtin(function, *side)(generate)


_define(operator.add, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.lt, lambda builder, a, b: builder.sext(builder.icmp_signed("<", a, b), a.type))
_define(operator.eq, lambda builder, a, b: builder.sext(builder.icmp_signed("==", a, b), a.type))
_define(min, _lesser)
_define(max, lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))


def _address(context: Any, builder: Any, kind: Any, arguments: Any, count: int) -> Any:
    data = context.make_array(kind)(context, builder, arguments[0]).data
    vector = ir.VectorType(ir.IntType(kind.dtype.bitwidth), count)
    return builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())


def _holds_lanes(array: Any) -> bool:
    return array.dtype in (types.int32, types.int64) and array.layout == "C"


@intrinsic
def _load(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = _vector(signature.return_type).count
        return builder.load(_address(context, builder, array, arguments, count), align=4)

    return (_LanesType(array.dtype)(array, types.int64), generate) if _holds_lanes(array) else None


@intrinsic
def _store(typing_context: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = _vector(lanes).count
        vector = builder.sext(arguments[2], ir.VectorType(ir.IntType(array.dtype.bitwidth), count))
        builder.store(vector, _address(context, builder, array, arguments, count), align=4)

    return (types.void(array, types.int64, lanes), generate) if _holds_lanes(array) else None


@intrinsic
def _lane_count(typing_context: Any, array: Any) -> Any:
    return types.int64(array), lambda *call: ir.IntType(64)(BITS // array.dtype.bitwidth)


@intrinsic
def _spread(typing_context: Any, array: Any, number: Any) -> Any:
    kind = _LanesType(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _vectors(context, builder, kind(number), arguments[1:])[0]

    return kind(array, number), generate


@intrinsic
def _counting(typing_context: Any, array: Any) -> Any:
    kind = _LanesType(array.dtype)
    return kind(array), lambda *call: _vector(kind)(list(range(_vector(kind).count)))


@intrinsic
def _where(typing_context: Any, holds: Any, yes: Any, no: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask, *choices = _vectors(context, builder, signature, arguments)
        return builder.select(builder.icmp_signed("!=", mask, mask.type(None)), *choices)

    return holds(holds, yes, no), generate


@intrinsic
def _least(typing_context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        while (count := vector.type.count) > 1:
            low = _shuffled(builder, vector, list(range(count // 2)))
            high = _shuffled(builder, vector, list(range(count // 2, count)))
            vector = _lesser(builder, low, high)
        return builder.sext(builder.extract_element(vector, ir.IntType(32)(0)), ir.IntType(64))

    return types.int64(lanes), generate


load: Callable[[np.ndarray, int], Lanes] = _load
"""The entries of a contiguous array from an index on, as if the array were flat."""
store: Callable[[np.ndarray, int, Lanes], None] = _store
"""The reverse of `load`. Lanes of int32 may also be written to 16 entries of an int64 array."""
lane_count: Callable[[np.ndarray], int] = _lane_count
"""How many entries `load` takes from an array. The compiler knows it as a constant."""
spread: Callable[[np.ndarray, int], Lanes] = _spread
"""One number in every lane, of the type that an array holds."""
counting: Callable[[np.ndarray], Lanes] = _counting
"""0, 1, 2 and so on, in lanes of the type that an array holds."""
where: Callable[[Lanes, Lanes, Lanes], Lanes] = _where
"""Lanes of the second argument where a comparison holds, and of the third elsewhere."""
least: Callable[[Lanes], int] = _least
"""The smallest of the lanes."""
