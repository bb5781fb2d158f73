"""Asking for memory ahead of its use, since a batch's trips do not fit the nearest caches."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from cwenv.board.state import Array
from cwenv.support.jit import inner

_LINE_BYTES = 64


@intrinsic
def _prefetch(typing: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word, pointer = ir.IntType(32), builder.inttoptr(arguments[0], cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, word(0), word(3), word(1)])

    return types.void(types.int64), build


_COMPILED = not numba.config.DISABLE_JIT


@inner
def prefetch(array: Array) -> None:
    for offset in range(0, array.size * array.itemsize if _COMPILED else 0, _LINE_BYTES):
        _prefetch(array.ctypes.data + offset)
