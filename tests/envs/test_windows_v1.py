import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import cwenv
import solvers
from cwenv.model.crew import Person
from tests.railroad import any_legal

STOP, FIRST_HOUR, FIRST_DAYS, FIRST_HOME = 0, 1, 25, 153


def make(**options):
    return gymnasium.make("cwenv/Windows-v1", episodes=2, **options)


def fill(env, seed=0):
    """Random legal actions that never stop early. Gives the total reward and the last info."""
    random = np.random.default_rng(seed)
    _, info = env.reset(seed=seed)
    total = 0
    over = False
    while not over:
        mask = info["action_mask"].copy()
        mask[STOP] = 0
        observation, reward, over, _, info = env.step(any_legal(mask, random))
        assert env.observation_space.contains(observation)
        assert not info["illegal_action"]
        total += reward
    return total, info


def test_it_keeps_the_gymnasium_contract():
    check_env(make(district="hub", practice=True, days=7).unwrapped, skip_render_check=True)


def test_a_turn_is_named_by_the_day_on_which_its_break_begins():
    env = make(cycle="6-3")
    env.reset(seed=0)
    for action in (FIRST_HOME + 1, FIRST_HOUR + 3):
        info = env.step(action)[-1]
    assert info["action_mask"].nonzero()[0].tolist() == list(range(FIRST_DAYS, FIRST_DAYS + 9))
    env.step(FIRST_DAYS + 2)
    (engineer,) = env.step(STOP)[-1]["roster"]
    assert (engineer.home, engineer.window_start, engineer.days) == ("B", 600, "WWOOOWWWW")
    assert str(engineer.first_day) == "2025-12-27"


@pytest.mark.parametrize("dense", [False, True])
def test_with_prices_the_rewards_add_up_to_minus_the_cost(dense):
    options = {"district": "hub", "practice": True, "engineers": 10, "days": 7, "dense": dense}
    total, info = fill(make(costs={"van": 1, "engineer_week": 2}, **options))
    assert total == pytest.approx(-info["kpis"]["cost"])
    total, info = fill(make(**options))
    assert total == pytest.approx(-(10 + 5 * info["kpis"]["uncovered"]))


def test_it_plans_for_a_crew_list_and_shows_the_network():
    crew = [Person("Ann", "B", qualified=("D",)), Person("Bo", "A")]
    env = make(district="hub", crew=crew, cycle="5-2", observation="structured")
    env.reset(seed=0)
    seen = env.step(FIRST_HOME + 1)[0]
    assert seen["qualified"].tolist() == [0, 0, 0, 1, 0]
    assert seen["demand"].shape == (5, 7 * 24)
    assert seen["lanes"][2, 1].tolist() == [0.125, 0, 0.125, 0.125, 0]
    roster = fill(env)[1]["roster"]
    assert {one.name: one.qualified for one in roster} == {"Ann": ("D",), "Bo": ()}


@pytest.mark.parametrize("option", [{"cycle": "5-2"}, {"van_out": True}, {"district": "hub"}])
def test_v0_refuses_what_it_cannot_show(option):
    with pytest.raises(cwenv.InputError, match="Windows-v1"):
        gymnasium.make("cwenv/Windows-v0", **option)


@pytest.mark.parametrize("planner", ["learned", "tests/data/released/windows.npz"])
def test_either_version_of_weights_plans_a_cycle_on_a_network(planner, request):
    planner = planner if planner == "learned" else str(request.config.rootpath / planner)
    district = cwenv.load_district("hub", cycle="6-3", van_out=True)
    roster = solvers.plan_roster(district, planner).roster
    assert len(roster) == sum(district.caps)
    assert all("WWWWWWOOO" in one.days * 2 and len(one.days) == 9 for one in roster)
    kpis = solvers.run_episode(district, roster, district.draw_trips(0)).kpis
    assert kpis["undercoverage_pct"] < 15


@pytest.mark.parametrize("keyword", ["after", "policy"])
def test_a_number_is_no_file(keyword):
    with pytest.raises(cwenv.InputError, match=f"{keyword} must be .* not 1000000"):
        gymnasium.make("cwenv/Windows-v1", **{keyword: 10**6})


@pytest.mark.parametrize("options", [{}, {"practice": True, "costs": {"van": 1}}, {"engineers": 7}])
def test_gains_add_up_to_what_is_saved_against_staggered(options):
    env = make(reward="gain", **options)
    gained, _ = fill(env)
    own_reward, _ = fill(make(**options))
    district = env.unwrapped.district
    roster = solvers.roster_for(district, "staggered").roster
    seeds = np.random.default_rng(0).integers(2**60, size=2).tolist()
    months = [solvers.run_episode(district, roster, district.draw_trips(s)).kpis for s in seeds]
    costs = [k["cost"] if district.costs else len(roster) + 5 * k["uncovered"] for k in months]
    assert gained == pytest.approx(np.mean(costs) + own_reward)


def test_the_line_that_staggered_has_gains_nothing():
    env = make(reward="gain", cycle="5-2")
    env.reset(seed=0)
    first = solvers.roster_for(env.unwrapped.district, "staggered").roster[0]
    line = (FIRST_HOME, FIRST_HOUR, FIRST_DAYS + first.days.index("OO"))
    assert [env.step(action)[1] for action in line] == [0, 0, 0]
    assert env.step(STOP)[1] < -100
    with pytest.raises(cwenv.InputError, match="gain"):
        make(reward="gains")
