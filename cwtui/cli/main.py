"""The entry point. It loads only the command that was asked for, so that help is instant."""

import argparse
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from importlib import import_module
from typing import Any

COMMANDS = {
    "inspect": "show how a table is read, and save that as a layout",
    "generate": "draw trips",
    "plan": "make a roster",
    "post": "check a roster with its changes and absences, and issue it",
    "run": "simulate one episode on one Board",
    "replay": "play a replay, or two side by side",
    "play": "dispatch an episode yourself",
    "desk": "show whom to call, which trains are at risk, and when each call will come",
    "audit": "check a duty log against Hours of Service",
    "compare": "rank planners and policies on the same held-out trips",
    "benchmark": "score policies on the fixed tasks",
    "size": "find how many engineers a coverage target needs",
    "study": "run the experiment of Guo and Bard",
    "train": "train a dispatch policy or a planner",
    "export": "save a policy's episodes as arrays, for offline learning",
}
# These take one episode at most, which plain Python finishes before a compiler would.
_SMALL_JOBS = {"live", "generate", "run", "play", "audit", "inspect", "post"}


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(f"callwindow {version('callwindow')}")
        parser.exit()


def _top_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<10}{does}" for name, does in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="callwindow",
        usage="callwindow [COMMAND] [options]",
        description="Call windows for freight rail engineers.\n\n"
        "With no command, opens a live episode in the terminal app. That takes the district,\n"
        "roster and policy options of `callwindow run --help`.\n\n"
        f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    return parser


def _parse(argv: list[str]) -> tuple[Any, argparse.Namespace]:
    if argv and not argv[0].startswith("-"):
        name = argv.pop(0)
        if name not in COMMANDS:
            from cwenv.support.errors import suggest

            _top_parser().error(f"unknown command {name!r}. {suggest(name, COMMANDS)}")
        parser = argparse.ArgumentParser(
            prog=f"callwindow {name}",
            description=f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}.",
            allow_abbrev=False,
        )
    else:
        name, parser = "live", _top_parser()
        if {"-h", "--help", "--version"} & set(argv):
            parser.parse_known_args(argv)
    command = import_module(f"cwtui.cli.{name}")
    command.add_arguments(parser)
    return command, parser.parse_args(argv)


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def main(argv: Sequence[str] | None = None) -> int:
    # The work is small matrices or our own workers, which BLAS threads would only crowd.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    before = signal.signal(signal.SIGTERM, _interrupt)
    try:
        return _run(*_parse(list(sys.argv[1:] if argv is None else argv)))
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr, flush=True)
        if argv is None and any(thread.name == "solver" for thread in threading.enumerate()):
            os._exit(130)  # our files are closed by now, and Python would wait for its answer
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _results_alone_on_stdout() -> Iterator[None]:
    """A user's policy may print. That goes to standard error, and only `out` reaches the pipe."""
    from cwtui.cli.output import out

    out.file = sys.stdout
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        out.file = None  # type: ignore[assignment]  # it follows sys.stdout again


def _run(command: Any, args: argparse.Namespace) -> int:
    from cwenv.support.errors import InputError, InputWarning
    from cwenv.support.small_jobs import small_job
    from cwtui.cli.output import complain, show_warning, warnings_shown

    small = command.__name__.rpartition(".")[2] in _SMALL_JOBS
    warnings_shown.clear()
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = show_warning
        try:
            with _results_alone_on_stdout(), small_job() if small else nullcontext():
                status = command.run(args)
            sys.stdout.flush()
            return status
        except InputError as error:
            complain(str(error))
        except MemoryError:
            complain("There is not enough memory. Use fewer days, trips, engineers or episodes.")
        except BrokenPipeError:
            raise
        except OSError as error:
            complain(f"{error.filename or 'The system refused'}: {error.strerror or error}.")
    return 2
