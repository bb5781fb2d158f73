import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cwenv
import solvers
from tests.railroad import engineer

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
DISPATCH, WINDOWS = SAMPLES / "dispatch-weights-v1.npz", SAMPLES / "windows-weights-v1.npz"


def rewritten(path, header=None, **arrays):
    with np.load(DISPATCH) as stored:
        told = json.loads(stored["header"].tobytes()) | (header or {})
        np.savez(
            path,
            **dict(stored)
            | {"header": np.frombuffer(json.dumps(told).encode(), np.uint8)}
            | arrays,
        )
    return path


def test_the_stored_samples_still_plan_and_dispatch_well():
    district = cwenv.load_district(days=700)
    own, roster = district.draw_trips(0), solvers.plan_roster(district, str(WINDOWS)).roster
    assert solvers.run_episode(district, roster, own).kpis["undercoverage_pct"] < 5.5
    assert solvers.run_episode(district, roster, own, str(DISPATCH)).kpis["undercoverage_pct"] < 2.5


@pytest.mark.parametrize(("version", "figures"), [(2, [31, 630, 171]), (3, [25, 479, 45])])
def test_each_sample_still_dispatches_as_it_did(version, figures):
    """Its features are part of the format, so a change to them shows here."""
    district = cwenv.load_district("three-city", practice=True, costs={"van": 0.3}, days=56)
    week = "WWWWWOO" * 2
    roster = cwenv.Roster(
        [
            engineer(f"E{turn}", "ABBC"[turn % 4], f"{5 * turn % 24}:00", 12, week[turn % 7 :][:7])
            for turn in range(36)
        ]
    )
    policy = str(SAMPLES / f"dispatch-weights-v{version}.npz")
    kpis = solvers.run_episode(district, roster, district.draw_trips(0), policy).kpis
    assert [kpis[key] for key in ("uncovered", "van_rides", "vans_out")] == figures


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"header": {"version": 9}}, "version 9, but this callwindow reads up to version"),
        ({"header": {"kind": "windows"}}, "Give it to --planner"),
        ({"weights": np.zeros((2, 7), np.float32)}, r"not float32 of shape \(2, 7\)"),
        ({"weights": np.load(DISPATCH)["weights"] * np.nan}, "not finite"),
    ],
)
def test_a_mismatch_is_named(tmp_path, changes, words):
    with pytest.raises(cwenv.InputError, match=words):
        solvers.load_policy(rewritten(tmp_path / "odd.npz", **changes))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_in_the_file_is_never_run(tmp_path):
    path = rewritten(tmp_path / "trap.npz", weights=np.array([Trap(tmp_path / "sprung")]))
    with pytest.raises(cwenv.InputError, match="damaged"):
        solvers.load_policy(path)
    assert not (tmp_path / "sprung").exists()


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.floats(0, 1), st.binary(max_size=8), st.integers(0, 300), st.booleans())
def test_a_damaged_file_loads_whole_or_is_refused(tmp_path_factory, where, junk, lost, near_end):
    data, path = DISPATCH.read_bytes(), tmp_path_factory.getbasetemp() / "damaged.npz"
    at = len(data) - int(200 * where) if near_end else int(len(data) * where**3)
    path.write_bytes(data[:at] + junk + data[at + lost :])
    with suppress(cwenv.InputError):
        assert np.array_equal(solvers.load_policy(path).weights, np.load(DISPATCH)["weights"])


def test_the_shipped_policies_need_no_pytorch():
    code = (
        "import sys; sys.modules['torch'] = None; from cwtui.cli.main import main; "
        "sys.exit(main('run --planner learned --policy learned --json'.split()))"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert json.loads(ran.stdout)["undercoverage_pct"] < 6
