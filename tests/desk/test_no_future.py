"""The desk reads nothing of the future, and with nothing left to chance it is exact."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from benchmarks.mixed import mixed_board
from cwenv import Board, InputError, Trips, to_datetime
from cwenv.board.policy import FIFO
from cwenv.model.disruption import DatedAbsence
from cwenv.model.log import DutyLog
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED, Actuals
from cwenv.support.clock import DAY, HOUR, minutes
from solvers.desk.forecast import forecast_desk

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")


def with_its_whole_log(district, roster):
    board = Board(district, roster, district.trips)
    FIFO.finish(board)
    return replace(district, log=DutyLog.of(board.duties(), district.clock))


def another_future(district, roster, now, chance):
    """The same records up to `now`, and other lateness, lengths, extras and sickness after it."""
    trips = district.trips
    departure, arrival, status, known_at = (column.copy() for column in trips.actuals)
    notice = minutes(district.rules.notice_hours)
    keep = np.ones(len(trips), bool)
    for n in range(len(trips)):
        changed = status[n] != PLANNED or departure[n] != trips.departure[n]
        if not (changed and known_at[n] <= now) and trips.departure[n] - notice > now + 1:
            keep[n] = status[n] != EXTRA
            status[n] = chance.choice([PLANNED, PLANNED, PLANNED, CANCELLED])
            departure[n] = trips.departure[n] + chance.randrange(300) * (status[n] == PLANNED)
            known_at[n] = chance.randint(now + 1, trips.departure[n] - notice)
            arrival[n] = departure[n] + chance.randint(60, 800)
        elif arrival[n] > now:
            arrival[n] = max(arrival[n] + chance.randint(-200, 200), now + 1, departure[n] + 1)
    plan = trips.origin, trips.destination, trips.departure, trips.arrival
    other = Trips(
        trips.cities, *plan, trips.ids, actuals=Actuals(departure, arrival, status, known_at)
    )
    day = to_datetime(now).date() + timedelta(2)
    sick = [DatedAbsence(engineer.name, day, day + timedelta(1), "sick") for engineer in roster]
    absences = (*district.absences, *chance.sample(sick, len(sick) // 2))
    return replace(district, trips=other.select(keep), absences=absences)


@pytest.mark.parametrize("seed", range(16))
def test_two_worlds_that_part_after_now_get_one_desk(seed):
    board = mixed_board(seed, 10)
    chance = random.Random(seed)
    start = replace(board.district, recorded=True, disruption=None)
    trips = replace(start, recorded=False, disruption=start.expected_disruption).as_run(
        start.trips.as_planned(), seed
    )
    trips.absence_seed = None
    first = replace(start, trips=trips)
    now = first.horizon.start + chance.randrange(2 * DAY, 6 * DAY)
    worlds = [first, another_future(first, board.roster, now, chance)]
    whole = [with_its_whole_log(world, board.roster) for world in worlds]
    assert whole[0].log != whole[1].log or not whole[0].log.rows
    desks = [forecast_desk(world, board.roster, now=now, futures=20).as_json() for world in whole]
    assert desks[0] == desks[1]


@pytest.mark.parametrize("seed", [*range(12), 32])
def test_when_all_runs_to_plan_it_foretells_the_log(seed):
    board = mixed_board(seed, 10)
    district = replace(board.district, recorded=False, disruption=None, absences=())
    district = with_its_whole_log(
        replace(district, trips=district.trips.as_planned()), board.roster
    )
    now = district.horizon.start + random.Random(seed).randrange(DAY, 5 * DAY) // HOUR * HOUR + 7
    try:
        desk = forecast_desk(district, board.roster, now=now, futures=1, to_plan=True)
    except InputError as error:
        pytest.skip(str(error))
    pool = {engineer.name for engineer in board.roster}
    trains = [row for row in district.log.rows if row.kind == "train" and row.engineer in pool]
    drivers = {row.trip: row.engineer for row in trains}
    assert [(train.engineer, train.uncovered_chance) for train in desk.trains] == [
        (drivers.get(train.trip), train.trip not in drivers) for train in desk.trains
    ]
    notice = minutes(district.rules.notice_hours)
    calls = {(row.engineer, row.origin, row.start - notice) for row in district.log.rows}
    for engineer in desk.engineers:
        if engineer.chance_12h:
            assert engineer.call_p10 == engineer.call_p50 == engineer.call_p90
            assert (engineer.engineer, engineer.home, engineer.call_p50) in calls
