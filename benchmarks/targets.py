"""What the benchmarks share. Import it first, so that BLAS keeps to one thread."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

DISTRICTS = ("two-city", "three-city")
CORES = os.cpu_count() or 1
RELEASED = "644c394da25a82d3f806607afb3adfc8d8487448"
SECOND_RELEASE = "c50f0015cf9cdea27c729715be67c1dd80822397"

_ROOT = Path(__file__).parents[1]


def check(met: bool, words: str) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {words}", flush=True)
    return met


def say(words: str) -> None:
    print(f"       {words}", flush=True)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


@cache
def released_folder(commit: str = RELEASED) -> Path:
    """A released commit, installed from this repository's history under `build/`.

    It uses this environment's libraries, so that only our own code differs.
    """
    folder = _ROOT / "build" / f"released-{commit[:7]}"
    if not folder.exists():
        archive = subprocess.run(
            ["git", "archive", commit], cwd=_ROOT, capture_output=True, check=True
        )
        with tempfile.TemporaryDirectory() as source:
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
                files.extractall(source, filter="data")
            install = ["pip", "install", "--quiet", "--no-deps", "--target", str(folder), source]
            subprocess.run([sys.executable, "-m", *install], check=True)
    return folder


def released_environment(commit: str = RELEASED) -> dict[str, str]:
    """The variables under which `python -P` imports a released commit."""
    return os.environ | {"PYTHONPATH": str(released_folder(commit))}


def in_released(code: str) -> str:
    """Run Python code in the released commit, and give what it printed."""
    ran = subprocess.run(
        [sys.executable, "-P", "-c", code],
        env=released_environment(),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return ran.stdout.strip()
