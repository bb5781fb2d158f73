"""What commands print. Results go to standard output, and all else to standard error."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.text import Text

from cwenv.support.errors import printable

# No markup or emoji codes, since names from users' files pass through.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)

warnings_shown: list[str] = []  # by the command that is running, for the pages that it writes

_LOG_EVERY_SECONDS = 10


def plain(text: object, style: str = "") -> Text:
    """Users' text, made harmless."""
    return Text("\n".join(map(printable, str(text).split("\n"))), style)


def note(message: str) -> None:
    err.print(plain(message, "dim"), soft_wrap=True)


def complain(message: str) -> None:
    err.print(Text("error: ", "bold red") + plain(message, "not bold default"), soft_wrap=True)


def show_warning(message: object, *_: object, **__: object) -> None:
    warnings_shown.append(str(message))
    err.print(Text("warning: ", "yellow") + plain(message, "default"), soft_wrap=True)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False), file=out.file)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, str], None]]:
    """A function to tell the share done and a few words. It draws a bar, or logs now and then."""
    if not err.is_terminal:
        last = time.monotonic() - _LOG_EVERY_SECONDS + 2

        def log(share: float, words: str) -> None:
            nonlocal last
            if time.monotonic() - last >= _LOG_EVERY_SECONDS:
                last = time.monotonic()
                note(f"{title}: {share:.0%}, {words}".rstrip(", "))

        yield log
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(24),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[words]}", style="dim", markup=False),
    )
    with Progress(*columns, console=err, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(title), total=1, words="")
        yield lambda share, words: bar.update(task, completed=share, words=printable(words))


def compile_once(*, board: bool = True) -> None:
    """Say so when compiling begins. With `board`, compile the Board and FIFO now."""
    from solvers.evaluation.warmup import on_compiling, warm_up

    def tell(words: str) -> None:
        on_compiling(None)
        note(f"{words.capitalize()}.")

    on_compiling(tell)
    if board:
        warm_up(["fifo"])
