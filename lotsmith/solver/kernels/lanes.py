"""Vectors of 32 unsigned 16-bit lanes for numba. LLVM maps them onto whatever vector unit the machine has."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from lotsmith.solver.kernels.jit import Words, helper

LANES = 32
LANE_MAX = 65535

_WORDS = ir.VectorType(ir.IntType(16), LANES)
_SUMS = ir.VectorType(ir.IntType(32), LANES // 2)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _WORDS)


_VECTOR = _Vector()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _WORDS.as_pointer())


def _call(builder: Any, name: str, result: Any, operands: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)


def _zeros(_: Any) -> Any:
    return _VECTOR(), lambda *_: ir.Constant(_WORDS, None)


def _load(_: Any, words: Any, position: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=2)

    return _VECTOR(words, types.int64), emit


def _store(_: Any, words: Any, position: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=2)
        return context.get_dummy_value()

    return types.none(words, types.int64, _VECTOR), emit


def _less_or_zero(_: Any, left: Any, right: Any) -> Any:
    """max(0, left - right) in each lane."""
    return _VECTOR(left, right), lambda _, builder, __, pair: _call(builder, "llvm.usub.sat.v32i16", _WORDS, pair)


def _larger(_: Any, left: Any, right: Any) -> Any:
    return _VECTOR(left, right), lambda _, builder, __, pair: _call(builder, "llvm.umax.v32i16", _WORDS, pair)


def _smaller(_: Any, left: Any, right: Any) -> Any:
    return _VECTOR(left, right), lambda _, builder, __, pair: _call(builder, "llvm.umin.v32i16", _WORDS, pair)


def _plus(_: Any, left: Any, right: Any) -> Any:
    """Sums and products wrap round, so they serve signed lanes too."""
    return _VECTOR(left, right), lambda _, builder, __, pair: builder.add(*pair)


def _times(_: Any, left: Any, right: Any) -> Any:
    return _VECTOR(left, right), lambda _, builder, __, pair: builder.mul(*pair)


def _spread(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_WORDS(None), builder.trunc(arguments[0], _WORDS.element), ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _VECTOR(types.int64), emit


def _accumulate(_: Any, sums: Any, vector: Any) -> Any:
    """Add the lanes, in pairs, to `sums`, which holds sixteen 32-bit sums: room for a million branches."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        so_far, pairs = (builder.bitcast(each, _SUMS) for each in arguments)
        even = builder.and_(pairs, ir.Constant(_SUMS, [LANE_MAX] * _SUMS.count))
        odd = builder.lshr(pairs, ir.Constant(_SUMS, [16] * _SUMS.count))
        return builder.bitcast(builder.add(so_far, builder.add(even, odd)), _WORDS)

    return _VECTOR(sums, vector), emit


def _total(_: Any, sums: Any) -> Any:
    """The sum of everything that `accumulate` has added."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = builder.zext(builder.bitcast(arguments[0], _SUMS), ir.VectorType(ir.IntType(64), _SUMS.count))
        return _call(builder, "llvm.vector.reduce.add.v16i64", ir.IntType(64), [wide])

    return types.int64(sums), emit


zeros: Callable[..., Any] = intrinsic(_zeros)
load: Callable[..., Any] = intrinsic(_load)
store: Callable[..., None] = intrinsic(_store)
less_or_zero: Callable[..., Any] = intrinsic(_less_or_zero)
larger: Callable[..., Any] = intrinsic(_larger)
smaller: Callable[..., Any] = intrinsic(_smaller)
plus: Callable[..., Any] = intrinsic(_plus)
times: Callable[..., Any] = intrinsic(_times)
spread: Callable[..., Any] = intrinsic(_spread)
accumulate: Callable[..., Any] = intrinsic(_accumulate)
total: Callable[..., int] = intrinsic(_total)


@helper
def aligned(count: int) -> Words:
    """Zeroed words that start on a cache line."""
    words = np.zeros(count + LANES, np.uint16)
    return words[(-np.int64(words.ctypes.data) % 64) // 2 :]
