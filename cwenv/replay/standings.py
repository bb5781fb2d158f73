"""How everyone stood toward each trip, packed so that ten years fit in memory."""

import marshal
import zlib
from array import array
from itertools import chain
from typing import NamedTuple

from cwenv.model.bars import LETTERS, Bar
from cwenv.support.errors import InputError

_BLOCK = 128  # dispatches compressed together: neighbours' bars are much alike
_MAX_PACKED_BYTES = 700 * 2**20
_LETTER_BYTES = LETTERS.encode()
_BAR_OF_BYTE = dict(zip(_LETTER_BYTES, Bar, strict=True))


class Standings(NamedTuple):
    """What a dispatch was decided on."""

    options: list[tuple[int, int]]  # the legal engineers and their delays, in FIFO's order
    bars: list[Bar]  # one for each engineer


class PackedStandings:
    """The `Standings` of each dispatch, in the order decided."""

    def __init__(self, engineers: int) -> None:
        self._engineers = engineers
        self._packed: list[bytes] = []
        self._packed_bytes = 0
        self._loose: list[tuple[bytes, bytes]] = []
        self._unpacked: tuple[int, list[tuple[bytes, bytes]]] = (-1, [])

    def append(self, letters: str, options: list[tuple[int, int]]) -> None:
        bars = letters.encode(errors="replace")
        if len(bars) != self._engineers or bars.translate(None, _LETTER_BYTES):
            raise InputError(f"'bars' must be {self._engineers} letters out of {LETTERS!r}.")
        if options and max(options)[0] >= self._engineers:
            raise InputError("'options' names an engineer who is not on the roster.")
        if self._packed_bytes > _MAX_PACKED_BYTES:
            raise InputError("The replay is too large to hold. Record a shorter horizon.")
        self._loose.append((bars, array("H", chain.from_iterable(options)).tobytes()))
        if len(self._loose) == _BLOCK:
            self._packed.append(zlib.compress(marshal.dumps(self._loose), 1))
            self._packed_bytes += len(self._packed[-1])
            self._loose = []

    def __getitem__(self, number: int) -> Standings:
        block, place = divmod(number, _BLOCK)
        entries = self._loose
        if block < len(self._packed):
            if self._unpacked[0] != block:
                self._unpacked = block, marshal.loads(zlib.decompress(self._packed[block]))
            entries = self._unpacked[1]
        bars, options = entries[place]
        pairs = array("H", options)
        return Standings(
            list(zip(pairs[::2], pairs[1::2], strict=True)),
            list(map(_BAR_OF_BYTE.__getitem__, bars)),
        )
