"""Writing replays."""

import gzip
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from cwenv.support.atomic import StrPath, writing

Write = Callable[[Iterable[Mapping[str, Any]]], None]


@contextmanager
def streaming_replay(path: StrPath, header: Mapping[str, Any]) -> Iterator[Write]:
    """A function that appends events to `path.part`, which becomes `path` when the block ends."""
    with ExitStack() as stack:
        file: IO[bytes] | gzip.GzipFile = stack.enter_context(writing(path, ".part"))
        if os.fspath(path).lower().endswith(".gz"):
            # No name or time inside, so that the same episode gives the same bytes.
            file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))

        def write(events: Iterable[Mapping[str, Any]]) -> None:
            for event in events:
                file.write(json.dumps(event, separators=(",", ":")).encode() + b"\n")
            file.flush()

        write([header])
        yield write


def save_replay(
    path: StrPath, header: Mapping[str, Any], events: Iterable[Mapping[str, Any]]
) -> None:
    with streaming_replay(path, header) as write:
        write(events)
