import json
import sys
from typing import NamedTuple

import pytest

from cwtui.cli import output
from cwtui.cli.main import main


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
    """Runs a command line in an empty folder, at 80 columns, and by default with one job."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(output.out, "width", 80)

    def run(line, *more):
        argv = [*line.split(), *map(str, more)]
        capsys.readouterr()
        status = main(argv if "--jobs" in argv else [*argv, "--jobs", "1"])
        return Ran(status, *capsys.readouterr())

    return run
