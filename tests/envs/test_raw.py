"""The raw observation, against what the Board tells any policy."""

import gymnasium
import numpy as np
import pytest

import cwenv
from cwenv.envs.v1.raw_fields import RAW_FIELDS
from tests.envs.playing import V1, same, v1

OPTIONS = {"days": 10, "practice": True, "extra_board": 2, "costs": {"unfilled": 20, "day_off": 1}}
ROWS = {"decision": 1, "candidates": 8, "crew": 28, "lineup": 12}


def named(seen):
    """Each part as a record array."""
    ends = np.cumsum([ROWS[part] * len(fields) for part, fields in RAW_FIELDS.items()])
    assert ends[-1] == len(seen)
    pairs = zip(RAW_FIELDS.items(), np.split(seen, ends[:-1]), strict=True)
    return {part: flat.view([(name, "f4") for name in fields]) for (part, fields), flat in pairs}


@pytest.mark.parametrize("in_turn", [False, True])
def test_it_shows_the_decision_and_plays_as_the_default_does(in_turn):
    env = v1(observation="raw", in_turn=in_turn, **OPTIONS)
    default = v1(in_turn=in_turn, **OPTIONS)
    seen, info = env.reset(seed=2)
    default.reset(seed=2)
    random = np.random.default_rng(0)
    fills = set()
    while "kpis" not in info:
        assert seen in env.observation_space
        parts = named(seen)
        shown = parts["decision"][0]
        decision = env.board().decision()
        assert (shown["in_turn"], shown["extra_board"]) == (in_turn, 1)
        assert (shown["unfilled_price"], shown["day_off_price"]) == pytest.approx((0.5, 0.2), 1e-3)
        assert shown["options"] * 16 == pytest.approx(len(decision.options))
        delays = [option.delay / 480 for option in decision.options]
        assert parts["candidates"]["delay"][: len(delays)] == pytest.approx(delays)
        assert parts["crew"]["present"].sum() == len(env.roster)
        homes = [engineer.home == decision.city for engineer in env.roster]
        assert parts["crew"]["lives_here"][: len(homes)].tolist() == homes
        others = [trip for trip in decision.lineup if trip is not decision.trip][:12]
        waits = [min((trip.departure - decision.now) / 1440, 1) for trip in others]
        assert parts["lineup"]["departs_in"][: len(waits)] == pytest.approx(waits)

        action = random.choice(info["action_mask"].nonzero()[0])
        before = env.board().kpis()["unfilled"]
        step = env.step(action)
        same(step[1:], default.step(action)[1:])
        seen, info = step[0], step[-1]
        if decision.kind == "dispatch" and action == cwenv.EXTRA_BOARD:
            fills.add(shown["extra_fills"])
            assert shown["extra_fills"] or env.board().kpis()["unfilled"] > before
    assert fills == {0, 1}


def test_it_shows_windows_and_days_off(tmp_path):
    (tmp_path / "trips.csv").write_text(
        "origin,destination,departure,arrival\nA,B,2026-01-05T12:00,2026-01-05T18:00\n"
    )
    (tmp_path / "roster.csv").write_text(
        "engineer,home,first_day,window_start,window_hours,days\n"
        "On,A,2026-01-05,08:00,12,WWOOWWW\n"
        "Off,A,2026-01-05,08:00,12,OOWWWWW\n"
    )
    env = v1(observation="raw", trips=tmp_path / "trips.csv", roster=tmp_path / "roster.csv")
    crew = named(env.reset(seed=0)[0])["crew"][:2]
    hour = 12 - env.district.rules.notice_hours
    assert crew["window_left"] * 12 == pytest.approx([20 - hour, 0])
    assert crew["window_in"] * 48 == pytest.approx([32 - hour, 56 - hour])
    assert crew["day_off_in"] * 48 == pytest.approx([56 - hour, 0])


def test_a_redraw_changes_nothing_that_it_shows():
    envs = gymnasium.make_vec(V1, 8, observation="raw", district="hub", **OPTIONS)
    seen, infos = envs.reset(seed=0)
    for _ in range(150):
        masks = infos["action_mask"]
        seen, *_, infos = envs.step(np.where(masks[:, 3], 3, masks.argmax(1)))
    same(envs.restore_state(envs.save_state(future=7))[0], seen)


def test_only_it_has_crew_rows():
    assert v1(observation="raw", crew_rows=0, lineup_rows=0).observation_space.shape == (150,)
    with pytest.raises(cwenv.InputError, match="crew_rows"):
        v1(crew_rows=4)
