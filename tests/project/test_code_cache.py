"""An edit compiles again just what it bears on."""

import importlib
import sys

import pytest

from cwenv.support import code_cache

SOURCES = {
    "toy_rules": """
from typing import NamedTuple
import numpy as np
from cwenv.support.jit import inlined
from cwenv.support.records import Int32

REST = 10
STEPS = np.array([100, 200])

class Span(NamedTuple):
    start: int
    end: int

class Tour:
    hours: Int32
    delay: Int32

@inlined
def rest(extra=0):
    return REST + STEPS[0] + extra

def describe():
    return "for the reports"
""",
    "toy_board": """
import toy_rules
from cwenv.support.jit import kernel
from cwenv.support.records import new_rows

@kernel
def rested(span, tours):
    return toy_rules.rest() + span.end + tours[0].delay

def ask():
    tours = new_rows(toy_rules.Tour, 1)
    tours["delay"] = 1000
    return rested(toy_rules.Span(start=1, end=2), tours), bool(rested.stats.cache_hits)
""",
}


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Loads the toy anew after an edit. Gives its answer, and whether the cache held it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(code_cache, "cache_folder", lambda: tmp_path / "cache")

    def ask(old="", new=""):
        assert any(old in source for source in SOURCES.values())
        for name, source in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("toy_board").ask()

    assert ask() == (1112, False)
    return ask


def test_no_edit_to_what_a_kernel_reaches_is_run_stale(ask):
    assert ask("REST + STEPS", "-REST + STEPS") == (1092, False)
    assert ask("REST = 10", "REST = 11") == (1113, False)
    assert ask("[100, 200]", "[300, 200]") == (1312, False)
    assert ask("extra=0", "extra=5") == (1117, False)
    assert ask("start: int\n    end: int", "end: int\n    start: int") == (1112, False)
    assert ask("    hours: Int32\n", "") == (1112, False)


def test_any_other_edit_compiles_nothing(ask):
    assert ask("for the reports", "for the pages") == (1112, True)
    assert ask("@inlined", "# A comment that moves the lines.\n@inlined") == (1112, True)


def test_a_damaged_cache_costs_one_compile(tmp_path, ask):
    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:40])
    assert ask() == (1112, False)
    assert ask() == (1112, True)
