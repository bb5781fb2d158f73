"""Files that appear whole or not at all."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from cwenv.support.errors import InputError

StrPath = str | os.PathLike[str]


def _refusal(path: StrPath, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}. Choose another place.")


def _is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, which a rename would destroy."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft_for(path: StrPath, suffix: str | None) -> tuple[Path, Path]:
    """The file that a link points to, and a name beside it to write under."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Name a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another place.")
    target.parent.mkdir(parents=True, exist_ok=True)
    name = target.name + suffix if suffix else f".{secrets.token_hex(6)}.part"
    return target, target.with_name(name)


def check_writable(path: StrPath) -> None:
    """Fail now, before long work, if the file could not be written. Makes its folder."""
    try:
        if not _is_stream(Path(path)):
            _, draft = _draft_for(path, None)
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _refusal(path, error) from error


@contextmanager
def writing(path: StrPath, draft_suffix: str | None = None) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when the block ends well.

    With `draft_suffix`, the draft has a name that a reader can find and follow.
    """
    draft = None
    try:
        if _is_stream(Path(path)):
            with open(path, "wb") as stream:
                yield stream
            return
        target, draft = _draft_for(path, draft_suffix)
        draft.unlink(missing_ok=True)
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def write_text(path: StrPath, text: str) -> None:
    with writing(path) as file:
        file.write(text.encode())
