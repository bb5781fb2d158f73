"""The XML inside a workbook, streamed in bounded memory. Damage raises ValueError."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

MAX_SHEET_ROWS = 1_048_576

_BLOCK = 2**16
_MAX_TOKEN = 2**20
_MAX_DEPTH = 100
_MAX_ELEMENTS = 500_000

_MAX_MERGES = 500_000
_MERGE = re.compile(
    rb"""mergeCell\s[^<>]{0,80}?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']"""
)

# Row from 1, column from 0, type, style, text, and whether a formula gave it.
Cell = tuple[int, int, str, str, str, bool]


class Merge(NamedTuple):
    """Cells that were merged into one. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


def merges(archive: ZipFile, part: str) -> list[Merge]:
    """A sheet lists these after its rows. A search of its bytes spares parsing it twice."""
    found: set[Merge] = set()
    tail = b""
    with archive.open(part) as file:
        while block := file.read(_BLOCK):
            for left, top, right, bottom in _MERGE.findall(tail + block):
                columns = _column(left.decode()), _column(right.decode())
                found.add(Merge(int(top), columns[0], int(bottom), columns[1]))
            if len(found) > _MAX_MERGES:
                raise ValueError("too many merged cells")
            tail = block[-200:]
    return sorted(found)


def elements(archive: ZipFile, part: str) -> list[tuple[str, str, dict[str, str]]]:
    """The parent's tag, the tag and the attributes of each element of a small part."""
    found: list[tuple[str, str, dict[str, str]]] = []
    open_tags = [""]

    def start(tag: str, values: dict[str, str]) -> None:
        if len(found) == _MAX_ELEMENTS:
            raise ValueError("too many elements")
        found.append((open_tags[-1], _local(tag), {_local(k): v for k, v in values.items()}))
        open_tags.append(_local(tag))

    for _ in _parse(archive, part, start, lambda _: open_tags.pop(), None):
        pass
    return found


class Cells:
    """The cells of a sheet that hold a value or a formula, or each of the shared strings."""

    def __init__(self, archive: ZipFile, part: str) -> None:
        self.hidden_rows: set[int] = set()
        self._archive = archive
        self._part = part
        self._ready: list[Cell] = []
        self._row = self._column = self._depth = 0
        self._kind = self._style = self._text = ""
        self._in_value = self._in_phonetics = self._has_formula = False

    def __iter__(self) -> Iterator[Cell]:
        for _ in _parse(self._archive, self._part, self._start, self._end, self._characters):
            if self._depth > _MAX_DEPTH or len(self._text) > _MAX_TOKEN:
                raise ValueError("no spreadsheet writes this")
            yield from self._ready
            self._ready.clear()

    def _start(self, tag: str, values: dict[str, str]) -> None:
        self._depth += 1
        if ":" in tag:
            tag = _local(tag)
        if tag == "c":
            place = values.get("r")
            self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
            self._kind = values.get("t", "n")
            self._style = values.get("s", "0")
            self._has_formula = False
        elif tag == "v" or tag == "t":
            self._in_value = not self._in_phonetics
        elif tag == "row":
            self._row = int(values.get("r", self._row + 1))
            self._column = -1
            if values.get("hidden") in ("1", "true") or values.get("ht") == "0":
                self.hidden_rows.add(self._row)
            if self._row > MAX_SHEET_ROWS:
                raise ValueError("past the last row of a sheet")
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._in_phonetics = True

    def _characters(self, text: str) -> None:
        if self._in_value:
            self._text += text

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._in_value = False
        if ":" in tag:
            tag = _local(tag)
        if (tag == "c" and (self._text or self._has_formula)) or tag == "si":
            self._ready.append(
                (self._row, self._column, self._kind, self._style, self._text, self._has_formula)
            )
            self._text = ""
        elif tag == "rPh":
            self._in_phonetics = False


def _parse(
    archive: ZipFile,
    part: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    characters: Callable[[str], object] | None,
) -> Iterator[None]:
    """Feed the part to the handlers, pausing after each block."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = _refuse_entities
    with archive.open(part) as file:
        while block := file.read(_BLOCK):
            parser.Parse(block)
            if file.tell() - parser.CurrentByteIndex > _MAX_TOKEN * 4:
                raise ValueError("a tag without end")
            yield
    parser.Parse(b"", True)
    yield


def _refuse_entities(*_: object) -> None:
    raise ValueError("a document type could define entities that grow without end")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if len(letters) > 3:
        raise ValueError("past the last column of a sheet")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
