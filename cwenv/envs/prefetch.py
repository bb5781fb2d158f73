"""Asking for memory ahead of its use, since a batch's episodes do not fit the nearest caches."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from cwenv.board.state.truth import Episodes
from cwenv.support.clock import DAY
from cwenv.support.jit import inlined, signed, source_inlined, unsigned
from cwenv.support.records import Array

_LINE_BYTES = 64
_DAYS_AHEAD = 2  # as far as most reads go
_MOST_LINES = 32
_QUEUE_LINES = 6  # enough for a usual line-up, and the trips just past it


@intrinsic
def _prefetch(typing: Any, address: Any) -> Any:
    """It is only a hint, so any address is safe."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word = ir.IntType(32)
        pointer = builder.inttoptr(arguments[0], cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, word(0), word(3), word(1)])

    return types.void(types.int64), build


_COMPILED = not numba.config.DISABLE_JIT


@inlined
def _ask_for(table: Array, row: int, column: int, lines: int) -> None:
    first = table.ctypes.data + row * table.strides[0] + column * table.strides[1]
    for line in range(lines if _COMPILED else 0):
        _prefetch(first + line * _LINE_BYTES)


@inlined
def _ask_for_row(table: Array, row: int) -> None:
    first = table.ctypes.data + row * table.strides[0]
    for line in range(min(table.strides[0] // _LINE_BYTES + 1, _MOST_LINES) if _COMPILED else 0):
        _prefetch(first + line * _LINE_BYTES)


@source_inlined
def prefetch_state(episodes: Episodes, episode: int) -> None:
    """What every step reads, and `prefetch_episode` too. So ask for this sooner."""
    _ask_for_row(episodes.progress, episode)
    _ask_for_row(episodes.boards, episode)
    _ask_for_row(episodes.due, episode)
    _ask_for_row(episodes.accounts, episode)
    _ask_for_row(episodes.crews, episode)


@source_inlined
def prefetch_episode(episodes: Episodes, episode: int) -> None:
    """What its next step will need, from the arrays in which episodes lie far apart."""
    progress = episodes.progress[episode]
    _ask_for(episodes.queues, episode, progress.first, _QUEUE_LINES)
    _ask_for(episodes.duties, episode, progress.duties, 2)
    if len(episodes.days) > 1:  # or else they all share one calendar
        now = episodes.boards[episode].now
        for number in range(episodes.crews.shape[1]):
            engineer = episodes.crews[episode, number]
            today = signed(unsigned(now - engineer.first_opening) // unsigned(DAY))
            _ask_for(episodes.days, episode, engineer.days_at + today, 1)
            _ask_for(episodes.days, episode, engineer.days_at + today + _DAYS_AHEAD, 1)
        _ask_for(episodes.trips, episode, progress.news, 3)
