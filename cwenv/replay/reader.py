"""Reading a replay, plain or gzipped, all at once or as it is written."""

import codecs
import json
import math
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from cwenv.replay.events import Replay
from cwenv.replay.header import parse_header
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError

_CHUNK = 2**16
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_MAX_HEADER_BYTES = 96 * 2**20
# Parsed JSON can take twenty times its bytes, so a header's values are counted before parsing.
_MAX_HEADER_VALUES = 16 * limits.MAX_TRIPS
_SPARE_BLANK_LINES = 1000


def read_replay(path: StrPath) -> Replay:
    """The replay in a file. One that is cut off comes as far as it goes, and is not `whole`."""
    with closing(ReplayReader(path)) as reader:
        reader.read()
        assert reader.replay is not None
        return reader.replay


def being_written(path: StrPath) -> Path:
    """The draft of `path` if a writer has one that is newer than the file, or else `path`."""
    draft = Path(os.path.realpath(path) + ".part")
    with suppress(OSError):
        drafted = draft.stat().st_mtime
        if not os.path.exists(path) or drafted >= os.stat(path).st_mtime:
            return draft
    return Path(path)


class ReplayReader:
    """Reads a file into `replay`, a slice of time at a go.

    With `follow`, the end of the file only means that there is no more yet. The open file is
    followed through its writer's rename.
    """

    def __init__(self, path: StrPath, *, follow: bool = False) -> None:
        self.path = path
        self.replay: Replay | None = None
        self.finished = False
        self._follow = follow
        self._line = 0
        self._blank_lines = 0
        self._tail = bytearray()
        self._longest_line = _MAX_HEADER_BYTES
        try:
            self._file = open(path, "rb", buffering=0)  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from error
        self._chunks = self._unzipped()

    def close(self) -> None:
        self.finished = True
        self._file.close()

    def read(self, seconds: float = math.inf) -> bool:
        """Read on for about that long. True if all that the file holds has been read."""
        deadline = time.monotonic() + seconds
        try:
            while not self.finished:
                # Asked first, so that what a writer adds just before it gives up is still read.
                more_may_come = self._follow and not self._abandoned()
                if chunk := next(self._chunks):
                    self._split(chunk)
                    if time.monotonic() > deadline:
                        return False
                else:
                    self._reach_the_end(more_may_come)
                    break
        except OSError as error:
            self.close()
            raise self._unreadable(error) from error
        except zlib.error as error:
            self.close()
            raise self._damaged("The gzip data is damaged. Copy or record it again.") from error
        except InputError as error:
            self.close()
            raise self._damaged(str(error)) from error
        return True

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(f"Cannot read {self.path}: {getattr(error, 'strerror', error)}.")

    def _damaged(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self._line + 1}: {cause}")

    def _abandoned(self) -> bool:
        """Whether the followed file has been deleted, replaced or begun again."""
        if not self._file.seekable():
            return True
        status = os.fstat(self._file.fileno())
        return status.st_nlink == 0 or status.st_size < self._file.tell()

    def _unzipped(self) -> Iterator[bytes]:
        """The file's text in bounded pieces, and b"" whenever there is no more for now."""
        data = b""
        while len(data) < len(_GZIP_MAGIC):
            data += (piece := self._file.read(_CHUNK))
            if not piece:
                yield b""
        if not data.startswith(_GZIP_MAGIC):
            while True:
                yield data
                data = self._file.read(_CHUNK)
        member = zlib.decompressobj(_GZIP_WINDOW)
        while True:
            if text := member.decompress(data, _CHUNK):
                yield text
            if member.eof:
                data = member.unused_data
                member = zlib.decompressobj(_GZIP_WINDOW)
            else:
                data = member.unconsumed_tail
            while not text and not data and not (data := self._file.read(_CHUNK)):
                yield b""

    def _split(self, chunk: bytes) -> None:
        *ended, rest = chunk.split(b"\n")
        for line in ended:
            self._extend(line)
            self._take(_parsed(self._tail) if self._tail.strip() else None)
            self._line += 1
        self._extend(rest)

    def _extend(self, piece: bytes) -> None:
        self._tail += piece
        if self.replay is None:
            opening = bytes(self._tail[:64]).lstrip(codecs.BOM_UTF8 + b" \t\r")
            if opening and not opening.startswith(b"{"):
                parse_header(None)  # refuses it, without reading on through a file of any size
        if len(self._tail) > self._longest_line:
            raise InputError(f"The line is over the limit of {self._longest_line:,} bytes.")

    def _take(self, record: dict[str, Any] | None) -> None:
        self._tail.clear()
        if record is None:
            self._blank_lines += 1
            if 2 * self._blank_lines > self._line + _SPARE_BLANK_LINES:
                raise InputError("There are more empty lines than events.")
        elif self.replay is not None:
            self.replay.add(record)
        else:
            self.replay = Replay(parse_header(record))
            self._longest_line = 4096 + 32 * len(self.replay.header.roster)

    def _reach_the_end(self, more_may_come: bool) -> None:
        # A last line without its line end is whole if it parses, and else was cut off.
        record = None
        if self._tail[-8:].rstrip().endswith(b"}"):
            with suppress(InputError):
                record = _parsed(self._tail)
        if record is not None:
            self._take(record)
        if not more_may_come or (self.replay is not None and self.replay.whole):
            self.close()
            if self.replay is None:
                raise InputError("The file ends before its header does. Record it again.")


def _parsed(line: bytearray) -> dict[str, Any]:
    if len(line) > _MAX_HEADER_VALUES and sum(map(line.count, b",[{")) > _MAX_HEADER_VALUES:
        raise InputError(f"The header is over the limit of {_MAX_HEADER_VALUES:,} values.")
    try:
        record = json.loads(line.removeprefix(codecs.BOM_UTF8).decode())
    except UnicodeDecodeError:
        raise InputError("The line is not UTF-8 text.") from None
    except json.JSONDecodeError as error:
        raise InputError(f"The line is not JSON: it breaks at column {error.colno}.") from None
    except (ValueError, RecursionError):
        raise InputError("The line nests too deeply, or holds too long a number.") from None
    if not isinstance(record, dict):
        raise InputError("The line must be a JSON object.")
    return record
