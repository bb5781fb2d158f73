import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import cwenv
import solvers
from cwenv.audit import audit
from tests.envs.playing import V1, fifo, play_on, same, v1
from tests.railroad import any_legal, at, engineer, trips

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")

DISTRICTS = [
    *cwenv.load_suite("validation", days=6),
    cwenv.load_district("hub", practice=True, days=6),
]
each_district = pytest.mark.parametrize("district", DISTRICTS, ids=lambda one: one.name)


@pytest.mark.parametrize("keywords", [{}, {"practice": True, "observation": "structured"}])
def test_gymnasiums_checker_has_no_warning(keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(v1(render_mode="ansi", **keywords))


@each_district
def test_any_actions_stay_in_one_space_and_within_the_law(district):
    env = v1(district=district, candidates=3)
    usual = v1(candidates=3)
    assert env.observation_space == usual.observation_space
    assert env.action_space == usual.action_space
    random = np.random.default_rng(0)
    _, info = env.reset(seed=1)
    total = 0
    while "kpis" not in info:
        mask = info["action_mask"]
        decision = env.board().decision()
        first_three = [option.action - cwenv.FIRST_ENGINEER for option in decision.options[:3]]
        assert env.candidates() == first_three
        assert mask.tolist() == [*decision.mask[:3], *(row < len(first_three) for row in range(3))]
        action = any_legal(mask, random) if random.random() < 0.8 else random.integers(6)
        seen, reward, _, _, info = env.step(action)
        total += reward
        assert info["illegal_action"] == (not mask[action])
        assert seen in env.observation_space
    assert total == pytest.approx(-info["kpis"]["cost"])
    start = district.horizon.start
    assert audit(env.board().duties(), district.rules, roster=env.roster, start=start) == []


@each_district
def test_the_observation_tells_what_fifo_does_inside_and_outside(district):
    env = v1(district=district)
    first = env.reset(seed=2)[0]
    steps = play_on(env, first)
    shown = []

    def agent(seen, mask):
        shown.append(seen)
        return fifo(seen)

    for policy in ("fifo", solvers.ObservingPolicy(agent)):
        episode = solvers.run_episode(district, env.roster, district.episode_trips(2), policy)
        assert episode.kpis == steps[-1][-1]["kpis"]
    same(shown, [first, *(step[0] for step in steps[:-1])])


def test_each_field_of_an_observation():
    own = trips(
        ("AB", at(1, "12:00"), 360), ("AB", at(1, "20:00"), 360), ("BA", at(2, "07:00"), 360)
    )
    crew = cwenv.Roster([engineer(opens="10:00", hours=6), engineer("Bo", "A", "05:00", 13)])
    env = v1(trips=own, roster=crew, start="2026-01-05", days=3, observation="structured")
    seen, info = env.reset()  # Tuesday 09:00

    def holds(part, row, **expected):
        found = dict(zip(cwenv.V1_FIELDS[part], row, strict=True))
        assert {name: value for name, value in found.items() if value} == pytest.approx(expected)

    assert env.candidates() == [1, 0]  # Bo is on call, and Ann will be in an hour
    assert info["action_mask"].nonzero()[0].tolist() == [0, 3, 4]
    holds(
        "decision",
        seen["decision"],
        dispatch=1,
        fifo_acts=1,
        options=2 / 16,
        length=6 / 24,
        van=3 / 12,
        trips_leaving=1 / 12,
        trips_arriving=1 / 12,
        short_arriving=1 / 3,  # nobody lives at B
        # Calls come 3 h before, and trips wait 2 h. So Ann serves 11:00 to 19:00, and Bo serves
        # 10:00 to 21:00 and again from 06:00 until the day is up at 09:00.
        cover_leaving=(8 + 11 + 3) / 96,
        time_of_day=9 / 24,
        day_of_week=33 / 168,
        horizon_left=46 / 72,
        period_left=142 / 168,
        max_delay=2 / 8,
        delay_price=0.02 / 5,
        van_price=0.02 / 5,
        held_price=15 * 0.002 / 5,
        relief_price=1 / 5,
    )
    # Bo would reach B at 18:00, could leave it from 06:30 to 09:00, or be home by van at 21:00.
    holds(
        "candidates",
        seen["candidates"][0],
        present=1,
        trips=1 / 4,
        alone=1 / 2,
        unbacked=1 / 2,
        window_lost=(9 + 2) / 24,
        scarce_lost=(2 * 2 + 5) / 12,  # from Wednesday 09:00, 2 h alone and 5 h with Ann
        back_window=5 / 6,
        back_scarce=5 / 6,
        back_trips=1 / 2,
        back_alone=1,
        back_unbacked=1,
        rested_in=22 / 72,
        break_in=1,
        duty_left=1,
        hours_left=1,
        limbo_left=7.5 / 8,
        streak=1 / 7,
    )
    assert seen["candidates"][1, cwenv.V1_FIELDS["candidates"].index("delay")] == 1 / 8
    assert not seen["candidates"][2:].any()
    common = {"present": 1, "same_link": 1, "length": 6 / 24}
    holds("lineup", seen["lineup"][0], leaving=1, departs_in=11 / 24, able=1 / 4, given=1, **common)
    holds("lineup", seen["lineup"][1], departs_in=22 / 24, **common)
    assert not seen["lineup"][2:].any()


def test_an_engineer_past_the_last_row_is_counted_but_not_offered():
    env = v1(planner="always", candidates=2, strict=True, render_mode="ansi")
    seen, _ = env.reset(seed=0)
    options = len(env.board().decision().options)
    assert options > 2
    assert seen[cwenv.V1_FIELDS["decision"].index("options")] == options / 16
    assert env.render().count("past the last row") == options - 2
    with pytest.raises(ValueError, match="The legal ones are 0, 3, 4"):
        env.step(5)


def test_each_reset_draws_from_the_lists_and_plays_as_that_district_alone():
    districts = [DISTRICTS[0], DISTRICTS[-1], cwenv.load_district(days=4)]
    env = v1(district=districts)
    met = set()
    for seed in range(10):
        seen = env.reset(seed=seed)[0]
        met.add(env.district.name)
        alone = v1(district=env.district)
        same(play_on(env, seen), play_on(alone, alone.reset(seed=seed)[0]))
    assert len(met) == 3


def test_a_batch_mixes_rosters():
    district = cwenv.load_district(days=3)
    rosters = [solvers.roster_for(district, name).roster for name in ("staggered", "always")]
    envs = gymnasium.make_vec(V1, 16, district=district, roster=rosters)
    envs.reset(seed=0)
    assert {rosters.index(envs.board(i).roster) for i in range(16)} == {0, 1}


def test_any_number_of_threads_gives_one_result():
    batches = [gymnasium.make_vec(V1, 33, district=DISTRICTS, threads=n) for n in (1, 2, 5)]
    steps = [envs.reset(seed=0) for envs in batches]
    random = np.random.default_rng(0)
    for _ in range(200):
        actions = any_legal(steps[0][-1]["action_mask"], random)
        steps = [envs.step(actions) for envs in batches]
        same(steps[1:], steps[:1] * 2)
    assert batches[0].episode_seeds.tolist() != list(range(33))


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"district": []}, "list of them"),
        ({"district": "hub", "suite": "test"}, "not both"),
        ({"suite": "tset"}, "test"),
        ({"district": ["hub"] * 2, "roster": [None] * 3}, "2 districts and 3 rosters"),
        ({"candidates": 0}, "candidates"),
        ({"threads": 0}, "threads"),
        ({"costs": {"van": -1}}, "price of van must be from 0"),
        ({"costs": cwenv.Costs(relief=-1)}, "price of relief must be from 0"),
        ({"district": ["hub", None]}, "district must be a name or a file, not None"),
        ({"roster": [10**6]}, "roster must be a Roster or a file"),
        ({"planner": ["staggered", "always"]}, "planner must be one name"),
        ({"suite": ["train", "test"]}, "Unknown suite"),
        ({"observation": None}, "Unknown observation"),
    ],
)
def test_a_wrong_keyword_gets_a_mend(keywords, words):
    with pytest.raises(cwenv.InputError, match=words):
        v1(**keywords)


@pytest.mark.parametrize("costs", [{"van": 1}, {"van": "1"}, ["van=1"]], ids=str)
def test_prices_go_over_the_districts_own_however_they_are_written(costs):
    district = cwenv.load_district(costs={"uncovered": 9}, days=2)
    env = v1(district=district, costs=costs, practice=None)
    assert env.district.prices == cwenv.Costs(uncovered=9, van=1)


def test_an_agent_can_be_named_on_the_command_line(cli, tmp_path):
    code = "import solvers\nfrom tests.envs.playing import fifo\n"
    code += "policy = solvers.ObservingPolicy(fifo)\n"
    (tmp_path / "my_agent.py").write_text(code)
    line = "run --practice --days 3 --planner staggered --json"
    assert cli(f"{line} --policy my_agent:policy").json == cli(line).json
