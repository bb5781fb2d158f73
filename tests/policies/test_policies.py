from pathlib import Path

import pytest

import cwenv
import solvers
from cwenv.audit import audit
from cwenv.board.decision import view_of
from solvers.dispatchers.mip.program import Answer, Program
from solvers.dispatchers.mip.rolling import Rolling
from tests.railroad import at, board, engineer, random_district

BLIND = [name for name in solvers.POLICIES if name != "hindsight"]


def actions(district, roster, own, policy):
    taken = []
    solvers.run_episode(
        district,
        roster,
        own,
        policy,
        on_action=lambda seen, action: taken.append((seen.now, action)),
    )
    return taken


def drivers(episode, policy):
    ended = solvers.run_episode(episode.district, episode.roster, episode.trips, policy).board
    return [duty.engineer for duty in ended.duties() if duty.kind == "train"]


@pytest.mark.parametrize("seed", range(12))
def test_every_policy_is_legal_and_none_beats_the_bound(seed):
    district, roster = random_district(seed, days=(3, 10))
    own = district.draw_trips(seed)
    episodes = {name: solvers.run_episode(district, roster, own, name) for name in solvers.POLICIES}
    for episode in episodes.values():
        assert episode.illegal_actions == 0
        assert episode.kpis["uncovered"] >= episodes["hindsight"].bound
        assert not audit(
            episode.board.duties(), district.rules, roster=roster, start=district.horizon.start
        )


@pytest.mark.parametrize("policy", solvers.POLICIES)
def test_only_hindsight_acts_on_trips_beyond_the_lineup(policy):
    district = cwenv.load_district(days=7, engineers=(5, 5))
    roster, cut, alike = solvers.plan_roster(district, "staggered").roster, at(4, "12:00"), []
    for seed in range(6):
        whole = district.draw_trips(seed)
        runs = [
            actions(district, roster, own, policy)
            for own in (whole, whole.select(whole.departure < cut))
        ]
        early = [[step for step in run if step[0] + 1440 <= cut] for run in runs]
        alike.append(early[0] == early[1])
    assert all(alike) == (policy != "hindsight")


def test_a_decision_holds_no_later_trip():
    episode = board(("AB", at(1, "12:00"), 300), ("AB", at(5, "12:00"), 300))
    decision = episode.decision()
    assert "T2" not in repr(vars(decision))
    lineup = view_of(decision).lineup
    assert len(lineup) == 1
    assert lineup.base is None or len(lineup.base) == 1


@pytest.mark.parametrize("policy", ["lookahead", "mip", "learned", "hindsight"])
def test_the_engineer_whom_a_later_trip_needs_is_spared(policy):
    crew = [engineer("Long", opens="07:00", hours=12), engineer("Short", opens="08:00", hours=3)]
    episode = board(("AB", at(1, "12:00"), 480), ("AB", at(1, "19:00"), 480), crew=crew)
    assert drivers(episode, "fifo") == ["Long"]
    assert drivers(episode, policy) == ["Short", "Long"]


@pytest.mark.parametrize("policy", ["lookahead", "mip", "learned", "hindsight"])
def test_an_engineer_is_held_for_a_train_that_a_delay_brings_in_reach(policy):
    episode = board(("AB", at(1, "12:00"), 300), ("BA", at(2, "03:00"), 300), max_delay=2)
    assert drivers(episode, "fifo") == ["Ann"]
    assert drivers(episode, policy) == ["Ann", "Ann"]


def test_lookahead_favours_an_engineer_who_could_drive_back():
    crew = [engineer("Off tomorrow", hours=12, days="WWO"), engineer("On", opens="08:00", hours=12)]
    assert drivers(board(("AB", at(1, "15:00"), 480), crew=crew), "lookahead") == ["On"]


def test_lookahead_spreads_the_work_among_equals():
    rows = [("AB", at(2 * day, "12:00"), 300) for day in range(3)]
    crew = [engineer(name) for name in ("Ann", "Bo", "Cy")]
    assert drivers(board(*rows, crew=crew), "lookahead") == ["Ann", "Bo", "Cy"]


@pytest.mark.parametrize("policy", BLIND)
def test_a_policy_repeats_itself_whether_or_not_it_is_watched(policy):
    district = cwenv.load_district("three-city", days=6)
    setting = (
        district,
        solvers.roster_for(district, "staggered").roster,
        district.draw_trips(0),
        policy,
    )
    watched = solvers.run_episode(*setting, on_action=lambda *_: None)
    assert solvers.run_episode(*setting).board.duties() == watched.board.duties()


def test_mip_falls_back_to_lookahead_when_a_limit_leaves_no_answer(monkeypatch):
    district = cwenv.load_district("three-city", days=14, van_home=True)
    setting = district, solvers.roster_for(district, "staggered").roster, district.draw_trips(0)
    expected = actions(*setting, "lookahead")
    assert actions(*setting, "mip") != expected
    assert actions(*setting, Rolling(most_tours=1)) == expected
    monkeypatch.setattr(Program, "solve", lambda *_: Answer(None, 0))
    assert actions(*setting, "mip") == expected


def test_a_users_module_is_found_in_the_working_folder(cli):
    Path("my_rules.py").write_text(
        "def never(decision):\n    return 0\n\ndef broken(decision):\n    return 1 / 0\n"
    )
    assert cli("run --json --policy my_rules:never").json["undercoverage_pct"] == 100
    ran = cli("run --policy my_rules:broken")
    assert ran.status == 2
    assert "my_rules.py, line 5): ZeroDivisionError" in ran.words
    assert "Did you mean 'lookahead'" in cli("run --policy lookahed").words
