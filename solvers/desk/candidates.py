"""The steps that might find a train an engineer. Whether they do is for the futures to say."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal, NamedTuple

from cwenv.board.state.known import (
    DISPATCH,
    FIRST_ENGINEER,
    HOLD,
    HOME,
    NOBODY,
    POSITION,
    RETURN,
    VAN,
)
from cwenv.model.bars import Bar
from cwenv.model.calendar import DAY_ON, posted_days, without_overlaps
from cwenv.model.extra_board import LONGEST_WAIT
from cwenv.model.roster import Change, Roster
from cwenv.support.clock import DAY, HOUR, duration, time_of_day
from solvers.desk.calls import Scene
from solvers.desk.playing import Occasion
from solvers.desk.situation import Situation

_OF_A_KIND = 2
_DELAYS = (HOUR, 2 * HOUR, 4 * HOUR)
_MARGIN = HOUR  # for a train that strays from its time
_FURTHEST_WINDOW = 6 * HOUR


class Candidate(NamedTuple):
    """It has one of the last three."""

    kind: Literal["van_out", "hold", "van_home", "call", "delay", "window"]
    words: str
    engineer: int
    decide_at: int  # from `Situation.zero`
    forced: tuple[Occasion, int] | None = None  # an action
    roster: Roster | None = None
    not_before: int | None = None  # the train's departure


def candidates(known: Situation, scenes: Sequence[Scene], trip: int) -> list[Candidate]:
    place = next(n for n, scene in enumerate(scenes) if scene.occasion == (DISPATCH, trip, NOBODY))
    own = scenes[place]
    before = scenes[:place][::-1]
    sources = (_vans_out(known, before, trip), _returns(known, before, own), _windows(known, own))
    found = [step for source in sources for step in islice(source, _OF_A_KIND)]
    found += islice(_other_calls(known, before, own), _OF_A_KIND)
    departs = int(own.view.lineup[0].departure)
    for delay in _DELAYS:
        if delay + known.district.max_delay * HOUR <= LONGEST_WAIT:
            time = time_of_day(known.district.clock.to_wall(known.zero + departs + delay))
            words = f"Set {known.names[trip]} back {duration(delay)}, to {time}"
            now = int(own.view.board.now)
            found.append(Candidate("delay", words, NOBODY, now, not_before=departs + delay))
    return found


def _forced(
    scene: Scene,
    kind: Literal["van_out", "hold", "van_home", "call"],
    words: str,
    engineer: int,
    action: int,
) -> Candidate:
    return Candidate(kind, words, engineer, int(scene.view.board.now), (scene.occasion, action))


def _vans_out(known: Situation, before: Sequence[Scene], trip: int) -> Iterator[Candidate]:
    city = known.district.cities[known.rows[trip].origin]
    for scene in before:
        if scene.occasion == (POSITION, trip, NOBODY):
            for engineer in scene.options:
                words = f"Deadhead {known.everyone[engineer].name} out to {city}"
                yield _forced(scene, "van_out", words, engineer, FIRST_ENGINEER + engineer)


def _returns(known: Situation, before: Sequence[Scene], own: Scene) -> Iterator[Candidate]:
    """Hold someone who could drive the train home, or bring home someone who could take it out."""
    trip = own.view.lineup[0]
    for scene in before:
        if scene.occasion.kind != RETURN or not scene.may_hold:
            continue
        board = scene.view.board
        number = scene.occasion.engineer
        engineer = scene.view.crew[number]
        name = known.everyone[number].name
        city = known.district.cities[engineer.city]
        longest_wait = trip.departure + board.max_delay + _MARGIN - board.now
        rested_at_home = longest_wait >= engineer.van + board.rest + board.notice
        if (engineer.city, engineer.home) == (trip.origin, trip.destination):
            rested = longest_wait >= board.rest + board.away_notice
            if rested and trip.departure - _MARGIN - board.now <= board.max_hold:
                yield _forced(scene, "hold", f"Hold {name} at {city}", number, HOLD)
        elif engineer.home == trip.origin and scene.action == HOLD and rested_at_home:
            yield _forced(scene, "van_home", f"Deadhead {name} home from {city}", number, VAN)


def _other_calls(known: Situation, before: Sequence[Scene], own: Scene) -> Iterator[Candidate]:
    """Give an earlier train to the next out, which spares the first for this one."""
    for scene in before:
        if (
            scene.occasion.kind == DISPATCH
            and scene.view.lineup[0].origin == own.view.lineup[0].origin
        ):
            others = [engineer for engineer in scene.options if engineer != scene.chosen]
            if others and scene.chosen != NOBODY:
                late = scene.options[others[0]]
                words = (
                    f"Call {known.everyone[others[0]].name} for {known.names[scene.occasion.trip]}"
                    f"{f', {duration(late)} late,' if late else ''} in place of "
                    f"{known.everyone[scene.chosen].name}"
                )
                yield _forced(scene, "call", words, others[0], FIRST_ENGINEER + others[0])


def _windows(known: Situation, own: Scene) -> Iterator[Candidate]:
    """Move a window that is all that bars someone, or keep it open longer if it has opened."""
    board, crew, lineup, _ = own.view
    district = known.district
    hour = district.rules.day_start_hour
    standings = enumerate(own.standings[["bar", "minutes"]].tolist())
    near = sorted((short, who) for who, (bar, short) in standings if bar == Bar.WINDOW and short)
    for _, number in near:
        engineer = known.roster[number]
        lead = board.notice if crew[number].place == HOME else board.away_notice
        call = known.zero + int(lineup[0].departure - lead)
        days = posted_days(known.roster, hour, district.clock)[number]
        nearby = days.between(call - _FURTHEST_WINDOW, call + _FURTHEST_WINDOW + board.max_delay)
        for day in nearby:
            earlier = -((day.begins - call + _MARGIN) // -HOUR) * HOUR
            later = -((call + _MARGIN - day.closes) // -HOUR) * HOUR
            move = -earlier if call < day.begins else later
            begun = day.begins <= known.now
            opens = day.begins + move * (not begun)
            length = day.closes + move - opens
            in_time = known.now < day.closes and (begun or known.now <= opens)
            if (
                day.rostered != DAY_ON
                or not in_time
                or abs(move) > _FURTHEST_WINDOW
                or length > DAY
            ):
                continue
            wall = district.clock.to_wall(opens)
            if wall // DAY != district.clock.to_wall(day.begins) // DAY:  # that is another date's
                continue
            change = Change(engineer.name, day.date, wall % DAY, length)
            others = [old for old in known.roster.changes if old[:2] != change[:2]]
            roster = replace(known.roster, changes=(*others, change))
            if without_overlaps(roster, hour) == roster:
                verb = "Extend" if begun else "Move"
                times = f"{time_of_day(wall)}–{time_of_day(wall + length)}"
                words = f"{verb} {engineer.name}'s window to {day.date:%a} {times}"
                decide_at = day.closes if begun else min(opens, day.begins)
                yield Candidate("window", words, number, decide_at - known.zero, roster=roster)
