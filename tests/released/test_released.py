"""Today's code gives what the released commit gave, and offers every name that it offered."""

import json

import pytest

import cwenv
import cwenv.audit
import solvers
from tests.released.cases import CASES, DATA

RECORDED = json.loads((DATA / "644c394.json").read_text(encoding="utf-8"))
NAMES = {
    cwenv: """DECISION_FIELDS ENGINEER_FIELDS EXTRA_BOARD FIRST_ENGINEER HOLD LINEUP_FIELDS PAPER
        STATUTE VAN Bar Board Costs Decision District Duty Engineer InputError InputWarning Lane
        MaskInObservation Option RecordReplay Roster RuleSet Trip Trips load_district read_duties
        read_roster to_datetime to_minute write_duties write_roster write_trips""",
    cwenv.audit: "audit Breach assumed_start",
    solvers: """PLANNERS POLICIES Comparison Episode Plan SavedModel Sizing Training check_baselines
        compare export_episodes load_policy make_sb3_env plan_roster roster_for run_episode
        size_crew train warm_up write_comparison""",
}


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
@pytest.mark.parametrize("name", RECORDED)
def test_the_released_result_still_holds(name):
    recorded = dict(RECORDED[name])
    found = CASES[name]()
    for key, value in recorded.pop("kpis", {}).items():
        assert found["kpis"][key] == pytest.approx(value), key
    assert {key: found[key] for key in recorded} == recorded


@pytest.mark.parametrize("module", NAMES, ids=lambda module: module.__name__)
def test_every_released_name_still_imports(module):
    assert [name for name in NAMES[module].split() if not hasattr(module, name)] == []
