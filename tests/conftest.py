import gc
import json
import os
import signal
import sys
from typing import NamedTuple

import pytest

# These take longest. Begun last, one of them would leave the other workers idle.
SLOW_FILES = ("test_docs.py", "test_live.py", "test_sb3.py", "test_views.py", "test_study.py")


def pytest_configure(config):
    """The caller's terminal must not shape what is printed. Rich reads it as cwtui is imported."""
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE", "TEXTUAL_THEME"):
        os.environ.pop(name, None)
    os.environ.update(COLUMNS="80", LINES="24")
    # A shell starts a background job with Ctrl-C ignored, and some tests send it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    config.option.loadscopereorder = False  # xdist would begin with the files of most tests


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)
    gc.freeze()  # all that the tests import is here for good, so no collection need look at it


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """All that was printed, however it was wrapped."""
        return " ".join((self.out + self.err).split())


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, by default with one job."""
    from cwtui.cli.main import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(line, *more):
        argv = [*line.split(), *map(str, more)]
        capsys.readouterr()
        status = main(argv if "--jobs" in argv else [*argv, "--jobs", "1"])
        out, err = capsys.readouterr()
        # Whether this line comes depends on the cache, and so on the tests that ran before.
        return Ran(status, out, err.replace("Compiling, which later runs will skip.\n", ""))

    return run
