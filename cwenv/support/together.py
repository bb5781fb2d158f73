"""Several files that take the place of their old selves together, or not at all."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from cwenv.support.atomic import StrPath, check_writable
from cwenv.support.errors import InputError


@contextmanager
def writing_together() -> Iterator[Callable[[StrPath], Path]]:
    """Gives a function from a file to its draft. All are renamed if the block ends well."""
    folders: dict[Path, Path] = {}
    drafts: dict[Path, Path] = {}  # by their targets
    named: list[StrPath] = []

    def draft_of(path: StrPath) -> Path:
        check_writable(path)
        named.append(path)
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            return Path(path)
        target = Path(os.path.realpath(path))
        if target.parent not in folders:
            folder = TemporaryDirectory(".part", ".", target.parent, ignore_cleanup_errors=True)
            folders[target.parent] = Path(cleanup.enter_context(folder))
        drafts[target] = folders[target.parent] / f"{len(named)}{Path(path).suffix}"
        if target.exists():
            shutil.copy2(target, f"{drafts[target]}.old")
        return drafts[target]

    with ExitStack() as cleanup:
        try:
            yield draft_of
        except (InputError, OSError) as error:
            cause = error if isinstance(error, OSError) else error.__cause__
            if not (named and isinstance(cause, OSError)) or ".part" not in str(error):
                raise
            raise _refusal(named[-1], cause) from error
        _rename(drafts)


def _rename(drafts: dict[Path, Path]) -> None:
    """One may be refused, as a workbook is on Windows while it is open."""
    done = []
    try:
        for target, draft in drafts.items():
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            done.append(target)
    except BaseException as error:
        for path in done:
            old = Path(f"{drafts[path]}.old")
            with suppress(OSError):
                old.replace(path) if old.exists() else path.unlink()
        if isinstance(error, OSError):
            raise _refusal(target, error) from error
        raise


def _refusal(path: StrPath, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}. No file was changed.")
