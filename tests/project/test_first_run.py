"""With nothing compiled yet, a small job runs as plain Python, and gives the same result."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest

from cwenv import load_district
from cwenv.support import code_cache, small_jobs
from cwenv.support.jit import kernel, unsigned
from cwenv.support.records import Flag, Int8, Int32, new_rows
from cwenv.support.small_jobs import large_job, may_run_plain, small_job
from solvers.evaluation.warmup import planning, size_up
from tests.project import episodes

ROOT = Path(__file__).parents[2]


def python(*arguments, **variables):
    ran = subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | variables,
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    return ran


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning", "ignore:.*is out of date")
def test_plain_python_and_compiled_code_agree_under_every_option_and_policy():
    plain = json.loads(python(episodes.__file__, NUMBA_DISABLE_JIT="1").stdout)
    compiled = json.loads(episodes.outcomes())
    assert [name for name in compiled if plain[name] != compiled[name]] == []


@pytest.mark.parametrize("switch", ["CALLWINDOW_CACHE_DIR", "NUMBA_DISABLE_JIT"])
def test_a_first_run_compiles_nothing_and_writes_the_same_files(cli, tmp_path, switch):
    line = "run --practice --jobs 1 --duties duties.csv --replay run.jsonl"
    usual = cli(line)
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in files:
        path.unlink()
    first = python("-m", "cwtui", *line.split(), **{switch: "1"})
    assert first.stdout == usual.out
    assert {path: path.read_bytes() for path in files} == files
    assert "ompiling" not in first.stderr and "warning" not in first.stderr
    assert not list(tmp_path.rglob("*.nbc"))


class Counter:
    small: Int8
    large: Int32
    flag: Flag
    bits: Annotated[np.uint64, np.uint64]


def edges(rows, out):
    row = rows[0]
    out[0] = row.small * 1440
    out[1] = row.flag + row.flag
    out[2] = unsigned(-row.small)
    out[3] = (row.bits * row.bits + np.uint64(-row.small)) >> np.uint64(1)
    row.small += 100
    row.large = row.large * 2**31 + 7
    rows[1] = rows[0]
    rows[1:][0].flag = False
    return len(rows[1:])


def doubled(numbers):
    numbers[0] *= 2


@pytest.fixture
def cold(tmp_path, monkeypatch):
    monkeypatch.setattr(code_cache, "cache_folder", lambda: tmp_path)


@pytest.mark.parametrize("job", [small_job, large_job])
def test_numbers_widen_when_read_and_wrap_when_stored(cold, job):
    rows = new_rows(Counter, 2)
    rows[0] = (100, 2, True, 2**32)
    out = np.zeros(4, np.int64)
    fresh = kernel(edges)
    with job():
        assert fresh(rows, out) == 1
    assert bool(fresh.signatures) == (job is large_job)
    assert out.tolist() == [144_000, 2, 2**32 - 100, 2**63 - 50]
    assert rows.tolist() == [(-56, 7, True, 2**32), (-56, 7, False, 2**32)]


def test_a_small_job_compiles_what_it_keeps_busy_and_the_next_one_loads_it(cold, monkeypatch):
    monkeypatch.setattr(small_jobs, "_SECONDS_A_KERNEL", 0.02)
    numbers = np.zeros(1, np.int64)
    fresh = kernel(doubled)
    calls = 0
    with small_job():
        while not fresh.signatures:
            fresh(numbers)
            calls += 1
            assert calls < 10**6
    assert calls > 1
    later = kernel(doubled)
    with small_job():
        later(numbers)
    assert later.stats.cache_hits


def test_single_precision_is_always_compiled(cold):
    fresh = kernel(doubled)
    with small_job():
        fresh(np.ones(1, np.float32))
    assert fresh.signatures


@pytest.mark.parametrize(
    ("options", "policy", "plain"),
    [({}, "fifo", True), ({}, "lookahead", False), ({"days": 365}, "fifo", False)],
)
def test_a_long_episode_repays_compiling(options, policy, plain):
    with small_job():
        size_up(load_district("hub", **options), 60, policy)
        assert may_run_plain(doubled) == plain


@pytest.mark.parametrize(
    ("window", "planner", "plain"),
    [(12, "robust", True), (9, "robust", False), (9, "direct", True)],
)
def test_a_search_repays_compiling_and_a_shipped_roster_does_not(window, planner, plain):
    with small_job():
        with planning(load_district(window=window), planner):
            assert may_run_plain(doubled) == plain
        assert may_run_plain(doubled)
