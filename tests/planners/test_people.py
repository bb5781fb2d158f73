"""Crew lists: qualifications, seniority and wishes, on seeded random crews."""

import random
from datetime import timedelta

import pytest

import cwenv
import solvers
from cwenv.model.crew import Person
from solvers.planners.registry import PLANNERS

NEIGHBOURS = {"A": "B", "B": "ACD", "C": "BD", "D": "BCE", "E": "D"}
OPTIONS = [{}, {"cycle": "6-3", "van_out": True}, {"practice": True, "rules": "statute"}]


def plan(district, planner="robust", **options):
    return solvers.plan_roster(district, planner, **{"effort": 0.0002} | options)


def random_crew(seed, size=12):
    dice = random.Random(seed)
    crew = []
    for seniority in dice.sample(range(1, 100), size):
        home = dice.choice("ABBBD")
        near = NEIGHBOURS[home]
        qualified = dice.choice([(), (), tuple(near), (near[0],)])
        start = dice.choice([None, 30 * dice.randrange(48)])
        days_off = tuple(dice.sample(range(7), dice.randrange(3)))
        crew.append(Person(f"P{seniority}", home, seniority, qualified, start, days_off))
    return crew


def liking(person, line, horizon):
    """More preferred weekdays off, and then a nearer start."""
    dates = [horizon.first_day + timedelta(day) for day in range(horizon.days)]
    first_opening = line.first_day + timedelta(line.window_start < 7 * 60)
    days_off = sum(
        line.days[(day - first_opening).days % len(line.days)] == "O"
        for day in dates
        if day.weekday() in person.prefers_off
    )
    if person.prefers_start is None:
        return days_off, 0
    apart = abs(line.window_start - person.prefers_start)
    return days_off, -min(apart, 1440 - apart)


def envious(district, roster):
    lines = {line.name: line for line in roster}

    def pool(person):
        return person.home, set(person.qualified or NEIGHBOURS[person.home])

    return [
        (senior.name, junior.name)
        for senior in district.crew
        for junior in district.crew
        if senior.seniority < junior.seniority
        and pool(senior) == pool(junior)
        and liking(senior, lines[junior.name], district.horizon)
        > liking(senior, lines[senior.name], district.horizon)
    ]


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("seed", range(3))
def test_nobody_drives_an_unqualified_link_or_prefers_a_juniors_line(planner, seed):
    crew = {person.name: person for person in random_crew(seed)}
    district = cwenv.load_district("hub", days=14, crew=list(crew.values()), **OPTIONS[seed])
    roster = plan(district, planner, seed=seed).roster
    assert {(one.name, one.home) for one in roster} == {(p.name, p.home) for p in crew.values()}
    assert envious(district, roster) == []
    for policy in ("fifo", "random"):
        episode = solvers.run_episode(district, roster, district.draw_trips(seed), policy)
        duties = episode.board.duties()
        assert len(duties) > 10
        for duty in duties:
            person = crew[duty.engineer]
            (away,) = {duty.origin, duty.destination} - {person.home}
            assert away in (person.qualified or NEIGHBOURS[person.home])


@pytest.mark.parametrize("seed", range(30))
def test_the_award_leaves_no_envy_in_a_large_crew_or_in_its_next_roster(seed):
    options = {"days": 14, "crew": random_crew(seed, 30), **OPTIONS[seed % 3]}
    district = cwenv.load_district("hub", **options)
    roster = plan(district, "staggered").roster
    assert envious(district, roster) == []
    if seed % 3 != 1:  # a cycle of 6-3 drifts through the week, and people keep their turns
        later = cwenv.load_district("hub", start="2026-01-19", **options)
        assert envious(later, plan(later, "staggered", after=roster).roster) == []


def test_the_senior_of_two_with_one_wish_gets_it():
    crew = [Person(name, "A", rank, prefers_start=19 * 60) for name, rank in (("J", 2), ("S", 1))]
    roster = plan(cwenv.load_district(crew=crew), "staggered").roster
    assert {one.name: one.window_start // 60 for one in roster} == {"S": 19, "J": 7}


def test_a_weekend_off_has_no_window_that_opens_on_saturday_morning():
    crew = [Person("Early", "A", 1, prefers_start=5 * 60, prefers_off=(5, 6))]
    crew += [Person(f"P{rank}", "A", rank) for rank in range(2, 20)]
    roster = plan(cwenv.load_district(crew=crew, cycle="5-2"), effort=0.001).roster
    (line,) = (one for one in roster if one.name == "Early")
    assert line.window_start // 60 in (4, 5, 6)
    assert line.days == "WWWWOOW"  # each window opens on the date after its day


def test_robust_meets_more_wishes_for_little_cover_and_says_how_little():
    crew = [
        Person(f"P{rank}", "AB"[rank % 2], rank, (), 60 * (5 * rank % 24), (rank % 7,))
        for rank in range(1, 17)
    ]
    district = cwenv.load_district(crew=crew, days=14)
    planned = plan(district, effort=0.003)
    lines = {line.name: line for line in planned.roster}
    likings = [liking(person, lines[person.name], district.horizon) for person in crew]
    trade = planned.wishes
    assert trade.asked == 32
    assert trade.met == sum((days_off == 2) + (start >= -60) for days_off, start in likings)
    assert trade.met > trade.met_before
    assert trade.score < 1.1 * trade.score_before
