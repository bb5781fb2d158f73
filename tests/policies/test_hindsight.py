import copy
import warnings
from dataclasses import replace

import gymnasium
import numpy as np
import pytest

import cwenv
import solvers
from benchmarks.mixed import stopped_at
from cwenv.board.policy import dispatcher_for
from solvers.dispatchers.mip.hindsight import Hindsight
from tests.policies.tiny import least_by_search, tiny_board
from tests.railroad import at, board, engineer, random_district

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")


def tiny(seed):
    district, roster = random_district(seed, days=(6, 8), per_week=(7, 12), crew=(1, 4))
    own = district.draw_trips(seed)
    homes = [district.cities.index(one.home) for one in roster]
    near = np.isin(own.origin, homes) | np.isin(own.destination, homes)
    return district, roster, own.select(near & (near.cumsum() <= 11))


@pytest.mark.parametrize("seed", range(30))
def test_it_equals_exhaustive_search_on_tiny_cases(seed):
    setting = tiny(seed)
    episode = solvers.run_episode(*setting, "hindsight")
    fewest = least_by_search(cwenv.Board(*setting), "uncovered")
    assert episode.kpis["uncovered"] == episode.bound == fewest


@pytest.mark.parametrize("seed", range(120))
def test_it_equals_exhaustive_search_with_every_option(seed):
    start = tiny_board(seed)
    episode = solvers.run_episode(start.district, start.roster, start.trips, "hindsight")
    key = "cost" if start.district.costs else "uncovered"
    bound = episode.cost_bound if start.district.costs else episode.bound
    least = least_by_search(start, key)
    assert episode.illegal_actions == 0
    assert episode.kpis[key] == pytest.approx(least)
    assert bound == pytest.approx(least)


@pytest.mark.parametrize("seed", range(5))
def test_it_proves_its_bound_where_a_call_may_come_long_after_its_dispatch(seed):
    district = cwenv.load_district(
        disruption={"sickness": 0.3}, rules={"notice_hours": 14}, max_delay=8, days=2
    )
    roster = cwenv.Roster([engineer("Ann", "A", hours=12), engineer("Bo", "B")])
    setting = district, roster, district.draw_trips(seed)
    episode = solvers.run_episode(*setting, "hindsight")
    assert episode.bound == least_by_search(cwenv.Board(*setting), "uncovered")


@pytest.mark.parametrize("costs", [None, {"van": 1}])
def test_in_blocks_the_bound_holds_in_practice(costs):
    district = cwenv.load_district(practice=True, engineers=(3, 3), days=14, costs=costs)
    setting = district, solvers.plan_roster(district, "staggered").roster, district.draw_trips(0)
    key = "cost" if costs else "uncovered"
    best = solvers.run_episode(*setting, "hindsight").kpis[key]
    episode = solvers.run_episode(*setting, Hindsight(most_tours=600))
    assert 0 < (episode.cost_bound if costs else episode.bound) <= best
    assert episode.kpis[key] <= 1.2 * best


def test_it_equals_exhaustive_search_through_the_environment():
    def best_return(env, mask):
        returns = []
        for action in mask.nonzero()[0]:
            twin = copy.deepcopy(env)
            _, reward, over, _, info = twin.step(action)
            returns.append(reward + (0 if over else best_return(twin, info["action_mask"])))
        return max(returns)

    district, roster, own = tiny(1)
    own = own.select(np.arange(len(own)) < 6)
    env = gymnasium.make(
        "cwenv/Dispatch-v0",
        district=district.with_trips(own),
        roster=roster,
        costs=cwenv.Costs(1, 0, 0, 0),
    )
    episode = solvers.run_episode(district, roster, own, "hindsight")
    assert -best_return(env.unwrapped, env.reset()[1]["action_mask"]) == episode.kpis["uncovered"]


@pytest.mark.parametrize(("first_trip", "uncovered"), [(True, 0), (False, 1)])
def test_a_delay_counts_only_where_rest_forces_it(first_trip, uncovered):
    """The last train is in reach only if the one before it is an hour late."""
    rows = [("AB", at(2, "08:30"), 300), ("BA", at(3, "05:00"), 300)]
    setting = board(*[("AB", at(1, "12:00"), 300)] * first_trip, *rows, max_delay=2)
    episode = solvers.run_episode(setting.district, setting.roster, setting.trips, "hindsight")
    assert episode.kpis["uncovered"] == episode.bound == uncovered


@pytest.mark.parametrize("rules", ["paper", "statute"])
def test_it_skips_a_day_to_spare_a_long_rest(rules):
    setting = board(
        *[("AB", at(day, "12:00"), 240) for day in range(11)], crew=[engineer()], rules=rules
    )
    terms = setting.district, setting.roster, setting.trips
    episode = solvers.run_episode(*terms, "hindsight")
    assert (episode.kpis["uncovered"], episode.bound) == (1, 1)
    assert solvers.run_episode(*terms, "fifo").kpis["uncovered"] == 2


@pytest.mark.parametrize("seed", range(3))
def test_in_blocks_the_bound_stays_below_the_best_and_the_plan_near_it(seed):
    district = cwenv.load_district(engineers=(5, 5))
    setting = district, solvers.plan_roster(district, "staggered").roster, district.draw_trips(seed)
    best = solvers.run_episode(*setting, "hindsight").kpis["uncovered"]
    episode = solvers.run_episode(*setting, Hindsight(most_tours=1000))
    assert 0 < episode.bound <= best <= episode.kpis["uncovered"] <= best + 2


@pytest.mark.parametrize("steps", [3, 6, 9])
def test_it_can_start_in_the_middle_of_an_episode(steps):
    for seed in range(8):
        episode = cwenv.Board(*tiny(seed))
        for _ in range(steps):
            if not episode.done:
                episode.step(episode.decision().mask.nonzero()[0][-1])
        fewest = least_by_search(episode, "uncovered")
        decide = dispatcher_for(solvers.load_policy("hindsight"), episode)
        while not episode.done:
            assert episode.step(decide(episode.decision()))
        assert episode.kpis()["uncovered"] == decide.proof.uncovered == fewest


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_holds_where_a_week_ends_and_engineers_compete(seed):
    """Patching one engineer's refused tour once got another's legal tour forbidden."""
    random = np.random.default_rng(seed)
    rows = [
        (
            random.choice(["AB", "BA"]),
            at(6, "18:00") + 30 * random.integers(90),
            random.choice([300, 600, 720]),
        )
        for _ in range(6)
    ]
    hours = [(7, 12), (23, 12), (16, 24)]
    if seed == 0:
        times = (6, "20:00"), (6, "22:30"), (7, "02:00"), (8, "01:00"), (8, "07:30")
        rows = zip(
            ["AB"] * 3 + ["BA"] * 2,
            [at(*time) for time in times],
            [600, 600, 720, 480, 720],
            strict=True,
        )
    crew = [
        engineer(f"E{i}", "ABA"[i], f"{(opens + seed) % 24}:00", length)
        for i, (opens, length) in enumerate(hours)
    ]
    setting = board(*rows, crew=crew, max_delay=2, rules={"limbo_hours": 3 if seed % 2 else 7.5})
    episode = solvers.run_episode(setting.district, setting.roster, setting.trips, "hindsight")
    assert episode.kpis["uncovered"] == episode.bound == least_by_search(setting, "uncovered")


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_stays_true_on_a_working_day(seed):
    start = tiny_board(seed, 5)
    prices = cwenv.Costs(run_around=seed % 3, day_off=seed % 4, unfilled=2 * (seed % 5))
    options = {"costs": prices, "extra_board": seed % 3, "in_turn": seed % 2 == 0}
    setting = cwenv.Board(replace(start.district, **options), start.roster, start.trips)
    now = int(start.trips.departure[1])
    for log in ({}, {"log": stopped_at(setting, now).duties(), "now": now}):
        with warnings.catch_warnings(action="ignore"):
            episode = cwenv.Board(setting.district, setting.roster, setting.trips, **log)
        best = solvers.run_episode(episode.district, episode.roster, episode.trips, "hindsight")
        least = least_by_search(episode, "cost")
        assert best.illegal_actions == 0
        assert best.cost_bound - 1e-6 <= least <= best.kpis["cost"] + 1e-6
