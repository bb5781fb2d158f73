import os
import subprocess
import sys
from pathlib import Path

import pytest

import cwenv
import solvers

ROOT = Path(__file__).parents[2]


def python(code, cwd=None, **variables):
    ran = subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout.strip()


@pytest.mark.parametrize("package", [cwenv, solvers])
def test_every_public_name_loads_and_is_in_the_manual(package):
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for name in package.__all__:
        assert getattr(package, name) is not None
        assert f"`{name}`" in manual


def test_help_loads_nothing_slow():
    code = """
import contextlib, io, sys
from cwtui.cli.main import main
with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
    main(["--help"])
print(sorted({"numpy", "numba", "gymnasium", "rich", "textual"} & set(sys.modules)))
"""
    assert python(code) == "[]"
