"""`replay`, `play` and `callwindow` alone, with a terminal and without."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cwtui.cli.main import main
from tests.app.replays import EXAMPLE, FIFO, RANDOM, records, saved

SHORT = ["--planner", "staggered", "--days", "3"]


@pytest.fixture
def command(capsys):
    def command(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status
        return capsys.readouterr()

    return command


def test_summary_tells_the_kpis_and_each_uncovered_trip(command):
    text = " ".join(command("replay", EXAMPLE).out.split())
    assert "Uncovered trips, % 14.29 Trips 7" in text
    assert "Tue 6 Jan 22:51 T7 B → A uncovered: E4 rested 20 min too late" in text
    assert "On trains that the roster may have been planned on." in text
    assert "Roster whether" not in text
    lines = command("replay", FIFO, RANDOM).out.splitlines()
    assert lines[1] == lines[3] == "On trains that the roster was not planned on."


def test_json_at_a_time_and_of_two_replays(command):
    kpis = json.loads(command("replay", EXAMPLE, "--at", "Tue 12:00", "--json").out)
    assert (kpis["trips"], kpis["uncovered"], kpis["van_rides"]) == (3, 0, 1)
    both = json.loads(command("replay", FIFO, RANDOM, "--json").out)
    for shown, path in zip(both, (FIFO, RANDOM), strict=True):
        assert shown.items() >= records(path)[-1]["kpis"].items() and shown["in_sample"] is False


def test_a_cut_off_replay_says_so(command, tmp_path):
    path = saved(tmp_path / "cut.jsonl", records(EXAMPLE)[:5])
    out, err = command("replay", path)
    assert "cut off after 3 of 7 trips" in err and "as far as Tue 6 Jan 10:21" in out
    command("replay", path, "--screenshot", "cut.svg")
    assert "replay cut off" in (tmp_path / "cut.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["replay", "missing.jsonl"], "Cannot read missing.jsonl"),
        (["replay", "."], "Cannot read ."),
        (["replay", "busy.jsonl"], "Add --follow"),
        (["replay", EXAMPLE, FIFO], "not of the same trips"),
        (["replay", FIFO, RANDOM, "--follow"], "--follow takes one replay"),
        (["replay", EXAMPLE, "--view", "compare"], "needs two replays"),
        (["replay", EXAMPLE, "--at", "teatime"], "'teatime' is not a time"),
        (["replay", EXAMPLE, "--screenshot", EXAMPLE], "A screenshot is SVG"),
        (["play"], "play needs a terminal"),
    ],
)
def test_bad_input(command, tmp_path, arguments, message):
    (tmp_path / "busy.jsonl.part").touch()
    assert message in command(*arguments, status=2).err


def test_a_screenshot_needs_no_engine_and_nothing_from_the_web(tmp_path):
    arguments = ["replay", EXAMPLE, "--at", "T7", "--view", "why", "--screenshot", "why.svg"]
    log = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cwtui", *arguments],
        capture_output=True,
        text=True,
        check=True,
    ).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "textual" in loaded and not loaded & {"numba", "ortools", "solvers"}
    svg = (tmp_path / "why.svg").read_text()
    assert "Not yet rested: E4 rested 20 min too late." in ElementTree.fromstring(svg).itertext()
    assert svg.count("://") == 1  # the name of the SVG namespace


def test_with_no_command_and_no_terminal_it_prints_what_run_prints(command):
    assert command(*SHORT).out == command("run", *SHORT).out
    assert json.loads(command(*SHORT, "--json").out)["engineers"] > 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("arguments", "ending", "status"),
    [
        (["replay", EXAMPLE], b"q", 0),
        (["replay", EXAMPLE], signal.SIGTERM, 130),
        (SHORT, b"\x03", 0),
        (["run", *SHORT, "--watch"], b"q", 0),
    ],
    ids=["q", "kill", "ctrl-c when live", "watch"],
)
def test_the_terminal_is_left_as_it_was(arguments, ending, status):
    import termios

    screen, line = os.openpty()
    modes, output = termios.tcgetattr(line), b""
    env = os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"}
    streams = {"stdin": line, "stdout": line, "stderr": line}
    app = subprocess.Popen([sys.executable, "-m", "cwtui", *arguments], env=env, **streams)
    try:
        while app.poll() is None or select.select([screen], [], [], 0)[0]:
            if select.select([screen], [], [], 0.05)[0]:
                output += os.read(screen, 2**16)
            if ending and b"Line-up" in output:
                os.write(screen, ending) if isinstance(ending, bytes) else app.send_signal(ending)
                ending = None
        assert (app.returncode, ending, termios.tcgetattr(line)) == (status, None, modes)
    finally:
        app.kill()
        os.close(screen)
        os.close(line)
    assert output.rindex(b"\x1b[?1049l") > output.rindex(b"\x1b[?1049h")  # the shell's screen
    assert output.rindex(b"\x1b[?25h") > output.rindex(b"\x1b[?25l")  # and its cursor
    assert b"Traceback" not in output


def test_the_samples_play(command):
    samples = sorted((Path(__file__).parents[2] / "replays").glob("*.jsonl.gz"))
    assert samples
    for sample in samples:
        out, err = command("replay", sample)
        assert "Uncovered trips, %" in out and not err
