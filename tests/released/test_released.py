"""Today's code gives what each released commit gave, and offers all that it offered."""

import json

import pytest

import cwenv
import cwenv.audit
import solvers
from tests.released import cases_644c394, cases_c50f001
from tests.released.cases_644c394 import DATA
from tests.released.interface import interface

CASES = {"644c394": cases_644c394.CASES, "c50f001": cases_c50f001.CASES}


def recorded(name):
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))


RESULTS = {release: recorded(release) for release in CASES}
# In these a long rest is owed, which that release's forecast overlooked.
for corrected in ("lookahead in 1", "lookahead in 5", "lookahead in 7", "mip in 5", "mip in 7"):
    del RESULTS["644c394"][corrected]


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning", "ignore:.*is out of date")
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RESULTS for name in RESULTS[release]]
)
def test_the_released_result_still_holds(release, name):
    then = dict(RESULTS[release][name])
    now = CASES[release][name]()
    for key, value in then.pop("kpis", {}).items():
        assert now["kpis"][key] == pytest.approx(value), key
    assert {key: now[key] for key in then} == then


def test_every_released_name_signature_and_flag_still_serves():
    """c50f001 offers all that 644c394 did."""
    today = interface()
    lost = []
    for name, then in recorded("c50f001-names").items():
        now = today.get(name)
        if now is None:
            lost.append(f"{name} is gone")
            continue
        order = then.get("in order", [])
        if now.get("in order", [])[: len(order)] != order:
            lost.append(f"{name} no longer begins with {order}")
        if now.get("is") != then.get("is"):
            lost.append(f"{name} is no longer {then['is']}")
        lost += [f"{name} lacks {x}" for x in then.get("offers", []) if x not in now["offers"]]
        lost += [f"{name} now needs {x}" for x in now.get("needs", []) if x not in then["needs"]]
    # That default now depends on the observation. The next test holds it to what it was.
    assert lost == ["solvers.ObservingPolicy lacks lineup_rows=6"]


def test_an_observing_policy_still_sees_six_rows_of_the_lineup():
    rows = set()

    def agent(observation, mask):
        rows.add(len(observation["lineup"]))
        return int(mask.argmax())

    district = cwenv.load_district(days=2)
    roster = solvers.roster_for(district, "staggered").roster
    policy = solvers.ObservingPolicy(agent, observation="structured")
    solvers.run_episode(district, roster, district.draw_trips(0), policy)
    assert rows == {6}


def test_the_released_tuples_unpack_as_they_did():
    duties = cwenv.read_duties(DATA / "c50f001" / "duties.csv")
    engineer, kind, trip, origin, destination, start, end = duties[1]
    overlong = cwenv.Duty(engineer, kind, trip, origin, destination, start, end + 24 * 60)
    assert len(tuple(cwenv.audit.audit([overlong], cwenv.STATUTE)[0])) == 4
