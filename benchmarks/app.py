"""The app's speed in a pseudo-terminal of 200×50, beside a bare Textual app's. Needs Linux.

python benchmarks/app.py [cold] [replays] [reading] [--network TRAINS.csv]

`cold` starts `callwindow` with nothing compiled, beside the released commit. `--network` adds a
replay of your own trains under --practice.
"""

import argparse
import fcntl
import os
import pty
import random
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import targets

from cwenv import Lane, load_district
from cwenv.board.board import Board
from cwenv.replay.recording import Recorder
from cwenv.replay.writer import streaming_replay
from solvers import roster_for

COLUMNS = 200
ROWS = 50
PATIENCE_SECONDS = 1800
VIEWS = ("Board", "Engineers", "KPIs", "Timeline", "Why")
REPLAY = [sys.executable, "-m", "cwtui", "replay"]
TITLE = b"callwindow"  # its row holds the clock, so it is written once in every frame

# The bare app fills the screen with new text at each tick or key.
BARE_APP = """
import sys
from textual.app import App
from textual.widgets import Static

class Bare(App):
    count = 0
    def compose(self):
        yield Static(markup=False)
    def on_mount(self):
        self.on_key()
        if sys.argv[1] == "playing":
            self.set_interval(1 / 25, self.on_key)
    def on_key(self):
        self.count += 1
        self.query_one(Static).update("callwindow" + ("\\n" + f"{self.count:9} " * 19) * 48)

Bare().run()
"""
BARE = [sys.executable, "-c", BARE_APP]


class Terminal:
    def __init__(self, screen: int, pid: int) -> None:
        self._screen = screen
        self._pid = pid

    def type(self, keys: str) -> None:
        os.write(self._screen, keys.encode())

    def read(self, seconds: float) -> bytes:
        """What comes within that time."""
        output = b""
        deadline = time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0:
            if select.select([self._screen], [], [], left)[0]:
                output += os.read(self._screen, 2**20)
        return output

    def wait_for(self, *texts: bytes) -> None:
        """Until all have been drawn."""
        awaited = set(texts)
        output = b""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while awaited:
            if not select.select([self._screen], [], [], max(deadline - time.monotonic(), 0))[0]:
                raise SystemExit(f"The app never drew {awaited}.")
            output = output[-100:] + os.read(self._screen, 2**20)
            awaited = {text for text in awaited if text not in output}

    def wait_for_quiet(self) -> None:
        while self.read(0.3):
            pass

    def processor_seconds(self) -> float:
        return _processor_seconds(self._pid)

    def all_seconds(self) -> float:
        """Of processor, for the app and its worker, also once that has ended."""
        ended = Path(f"/proc/{self._pid}/stat").read_text().rpartition(")")[2].split()[13:15]
        total = self.processor_seconds() + sum(map(int, ended)) / os.sysconf("SC_CLK_TCK")
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):  # a process may end meanwhile
                parent = int(stat.read_text().rpartition(")")[2].split()[1])
                if parent == self._pid:
                    total += _processor_seconds(int(stat.parent.name))
        return total


def _processor_seconds(pid: int) -> float:
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


@contextmanager
def opened(*command: object, env: dict[str, str] | None = None) -> Iterator[Terminal]:
    screen, line = pty.openpty()
    fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
    size = {"COLUMNS": str(COLUMNS), "LINES": str(ROWS)}
    env = (env or os.environ) | size | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
    app = subprocess.Popen(list(map(str, command)), stdin=line, stdout=line, stderr=line, env=env)
    try:
        terminal = Terminal(screen, app.pid)
        terminal.wait_for(TITLE)
        yield terminal
    finally:
        app.kill()
        app.wait()
        os.close(screen)
        os.close(line)


def record(folder: str, engineers: int, days: int) -> Path:
    """Three cities under FIFO, with as many trips an engineer as the built-in district has."""
    weekly = 95 / 4 * engineers / 35
    lanes = [Lane(*ends, weekly, 9.5) for ends in ("AB", "BA", "BC", "CB")]
    district = load_district(cities="A,B,C", lanes=lanes, engineers=engineers, days=days)
    board = Board(district, roster_for(district, "staggered").roster, district.draw_trips(0))
    recorder = Recorder(board)
    path = Path(folder, f"{engineers}x{days}.jsonl.gz")
    with streaming_replay(path, recorder.header) as write:
        while not board.done:
            write(recorder.record(action := board.decision().fifo))
            board.step(action)
    return path


def cold_start(env: dict[str, str]) -> dict[str, float]:
    """What `make run` runs, with an empty cache. Each figure is in seconds from its start."""
    with tempfile.TemporaryDirectory() as cache:
        env = env | {"CALLWINDOW_CACHE_DIR": cache}
        started = time.perf_counter()
        with opened(sys.executable, "-P", "-m", "cwtui", env=env) as terminal:
            figures = {
                "something shows": time.perf_counter() - started,
                "  processor": terminal.processor_seconds(),
            }
            terminal.wait_for(b"Line-up")
            figures["the first frame"] = time.perf_counter() - started
            figures["  processor, with the worker"] = terminal.all_seconds()
            terminal.wait_for(b"is called for")
            figures["the first call plays"] = time.perf_counter() - started
            figures["  processor by then"] = terminal.all_seconds()
    return figures


def cold() -> None:
    print("A cold start, in seconds (target: the first frame in 1.5 times the released time)")
    ours = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
    with ThreadPoolExecutor() as pool:  # both at once, so that they meet the same load
        now, released = pool.map(cold_start, [ours, targets.released_environment()])
    for name, seconds in now.items():
        before = released[name]
        say(name, f"{seconds:6.1f}   released {before:6.1f}   {seconds / before:.2f} times")


def first_frame(*command: object) -> str:
    runs = []
    for _ in range(3):
        started = time.perf_counter()
        with opened(*command) as terminal:
            runs.append((time.perf_counter() - started, terminal.processor_seconds()))
    return "{:5.2f} s   ({:.2f} s of processor)".format(*sorted(runs)[1])


def slow_imports(path: Path) -> list[str]:
    command = [sys.executable, "-X", "importtime", *REPLAY[1:], str(path)]
    log = subprocess.run([*command, "--screenshot", f"{path}.svg"], capture_output=True, text=True)
    log.check_returncode()
    loaded = {line.rpartition("|")[2].strip() for line in log.stderr.splitlines()}
    return sorted(loaded & {"numba", "ortools", "solvers"})


def frame_rate(terminal: Terminal, seconds: float = 2) -> str:
    terminal.read(0.5)
    before = terminal.processor_seconds()
    frames = terminal.read(seconds).count(TITLE)
    each = (terminal.processor_seconds() - before) / max(frames, 1)
    return f"{frames / seconds:5.1f} a second   ({1000 * each:.1f} ms of processor each)"


def latency(terminal: Terminal, inputs: list[str]) -> str:
    terminal.wait_for_quiet()
    times = []
    before = terminal.processor_seconds()
    for keys in inputs:
        started = time.perf_counter()
        terminal.type(keys)
        terminal.wait_for(TITLE)
        times.append(1000 * (time.perf_counter() - started))
        terminal.read(0.1)
    each = 1000 * (terminal.processor_seconds() - before) / len(inputs)
    return (
        f"{statistics.median(times):5.0f} ms, at worst {max(times):.0f}"
        f"   ({each:.0f} ms of processor each)"
    )


def clicks_on_the_seek_bar(count: int) -> list[str]:
    places = random.Random(0).sample(range(40, COLUMNS - 1), count)
    return [f"\x1b[<0;{x};{ROWS - 1}M\x1b[<0;{x};{ROWS - 1}m" for x in places]


def whole_read(path: Path) -> str:
    # The peak is the reader's own: a child's `ru_maxrss` starts from its parent's size.
    script = (
        "import sys, time; from cwtui.cli.main import main; main(['replay', sys.argv[1]]);"
        "status = open('/proc/self/status').read();"
        "print(time.process_time(), status.split('VmHWM:')[1].split()[0])"
    )
    output = subprocess.check_output([sys.executable, "-c", script, path])
    seconds, kilobytes = map(float, output.split()[-2:])
    return f"{seconds:5.2f} s of processor, {kilobytes / 1024:.0f} MB"


def say(label: str, figure: str) -> None:
    print(f"  {label:<30}{figure}", flush=True)


def frame_rates(path: Path) -> None:
    with opened(*REPLAY, path, "--at", "50%") as terminal:
        terminal.type(" ")
        for key, view in enumerate(VIEWS, 1):
            terminal.type(str(key))
            say(view, frame_rate(terminal))
    with opened(*BARE, "playing") as terminal:
        say("bare app", frame_rate(terminal))


def network(folder: str, trains: str) -> None:
    path = Path(folder, "network.jsonl.gz")
    flags = ["--trips", trains, "--practice", "--planner", "staggered", "--replay", str(path)]
    subprocess.run([*REPLAY[:-1], "run", "--json", *flags], check=True, capture_output=True)
    print(f"{Path(trains).name} under --practice (targets: opens in 1 s, 20 frames a second)")
    say("first frame", first_frame(*REPLAY, path))
    say("  read whole first", first_frame(*REPLAY, path, "--at", "50%"))
    say("  bare app", first_frame(*BARE, "still"))
    frame_rates(path)


def replays(folder: str) -> None:
    month = record(folder, 35, 28)
    year = record(folder, 200, 365)
    print("First frame (target: 1 s, without numba or OR-Tools)")
    say("35 engineers, 28 days", first_frame(*REPLAY, month))
    say("200 engineers, a year", first_frame(*REPLAY, year))
    say("bare app", first_frame(*BARE, "still"))
    say("slow imports", ", ".join(slow_imports(month)) or " none")

    print("Frames on three cities (target: 20 a second; the app stops at 25)")
    frame_rates(month)

    print("From a click on the seek bar to its frame, 200 engineers, a year (target: 100 ms)")
    with opened(*REPLAY, year, "--at", "start") as terminal:
        for key, view in enumerate(VIEWS, 1):
            terminal.type(str(key))
            say(view, latency(terminal, clicks_on_the_seek_bar(15)))
    with opened(*BARE, "still") as terminal:
        say("bare app, from a key", latency(terminal, ["x"] * 15))


def reading(folder: str) -> None:
    print("Reading a whole replay for its summary, start-up included")
    for engineers, days in ((35, 28), (350, 28), (35, 280), (350, 280)):
        say(f"{engineers} engineers, {days} days", whole_read(record(folder, engineers, days)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="cold, replays or reading")
    parser.add_argument("--network", metavar="TRAINS.csv")
    args = parser.parse_args()
    every = ["cold", "replays", "reading"]
    if set(args.parts) - set(every):
        parser.error(f"the parts are {', '.join(every)}")
    parts = args.parts or ([] if args.network else every)
    with tempfile.TemporaryDirectory() as folder:
        if "cold" in parts:
            cold()
        if args.network:
            network(folder, args.network)
        if "replays" in parts:
            replays(folder)
        if "reading" in parts:
            reading(folder)


if __name__ == "__main__":
    main()
