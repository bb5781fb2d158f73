"""Small cases, worked by hand. The line is A–B, and the van takes 3 h."""

import math
from dataclasses import replace
from datetime import date, datetime

import pytest

from cwenv import (
    Change,
    Engineer,
    InputError,
    InputWarning,
    Lane,
    Roster,
    Trips,
    load_district,
    to_minute,
)
from cwenv.model.disruption import Disruption
from cwenv.model.log import LogRow
from cwenv.model.trips import NOT_GIVEN, Actuals
from solvers.desk.check import check_desk
from solvers.desk.example import month_under_fifo
from solvers.desk.forecast import forecast_desk
from solvers.planners.registry import plan_roster
from solvers.reports.desk import words

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")

ON_TIME = Disruption(
    departure_minutes=(0,) * 8, length_minutes=(0,) * 8, cancelled=0, extra=0, sickness=0
)


def at(hours):
    """Hours from the midnight that begins Tuesday 6 January."""
    return to_minute(datetime(2026, 1, 6)) + round(hours * 60)


def engineer(name, home, opens=0, hours=24):
    return Engineer(name, home, date(2026, 1, 1), opens * 60, hours * 60, "W")


def train(name, trip, lane, start, end=None):
    return LogRow(name, "train", trip, *lane, at(start), end and at(end))


def desk(engineers, trains, log=(), now=8, policy="fifo", futures=40, **options):
    """`trains` are (id, lane, departure, length). One more, days later, ends the plan."""
    ids, lanes, departures, lengths = zip(*trains, ("last", "AB", 120, 5), strict=True)
    ends = [at(start + length) for start, length in zip(departures, lengths, strict=True)]
    cities = [["AB".index(lane[end]) for lane in lanes] for end in (0, 1)]
    trips = Trips("AB", *cities, [at(hour) for hour in departures], ends, ids)
    options = {"disruption": ON_TIME, "start": "2026-01-05", **options}
    district = load_district(trips=trips, log=list(log), **options)
    return forecast_desk(district, Roster(engineers), policy, now=at(now), futures=futures)


def test_the_first_out_is_called_and_the_others_have_their_reasons():
    crew = [engineer("Tired", "A"), engineer("First", "A"), engineer("Late", "A", 16, 4)]
    found = desk(crew, [("T1", "AB", 13, 6)], [train("Tired", "T0", "BA", -1, 5)])
    call = found.calls[0]
    assert (call.engineer, call.first_out, call.call_at) == ("First", "First", at(10))
    # With the longest delay the call would come at 12:00.
    assert call.barred == {
        "Tired": "has not rested (by 3 h)",
        "Late": "has no window open (by 4 h)",
    }
    tired, first, _ = found.engineers
    assert (tired.status, tired.rested_at, tired.chance_12h) == ("resting", at(15), 0)
    assert (first.chance_12h, first.call_p10, first.call_p90) == (1, at(10), at(10))
    assert tired.call_p10 is None
    assert found.as_json()["trains"][0]["call_at"] == "2026-01-06T10:00"


def test_a_moved_window_does_what_its_step_promised():
    crew = [engineer("E1", "A", 18, 6)]
    trains = [("T1", "AB", 17, 6)]
    found = desk(crew, trains, max_delay=0)
    assert (found.trains[0].engineer, found.trains[0].uncovered_chance) == (None, 1)
    steps = {step.kind: step for step in found.trains[0].steps}
    assert steps["window"].words == "Move E1's window to Tue 13:00–19:00"
    assert steps["window"].cost.mean == pytest.approx(-5 + 0.02)  # with the van home
    assert steps["delay"].words == "Set T1 back 4 h, to 21:00"
    assert steps["delay"].cost.mean == pytest.approx(-5 + 0.02 + 4 * 0.02)
    moved = [Change("E1", date(2026, 1, 6), 13 * 60, 6 * 60)]
    assert desk(crew, trains, max_delay=0, changes=moved).trains[0].engineer == "E1"


def test_a_hold_is_offered_where_fifo_would_send_the_van():
    """T2 leaves 11 h after the arrival. FIFO does not count on a delay of an hour."""
    trains = [("T1", "AB", 4, 6), ("T2", "BA", 21, 6)]
    found = desk([engineer("E1", "A")], trains, [train("E1", "T1", "AB", 4)])
    assert found.calls[0].action == "van_home"
    step = found.trains[0].steps[0]
    assert (step.words, step.decide_at, step.uncovered_chance) == ("Hold E1 at B", at(10), 0)


def test_a_van_out_is_offered_only_where_the_district_has_it():
    def never_sends(decision):
        return 0 if decision.kind == "position" else decision.fifo

    for van_out, offered in ((True, ["Deadhead E1 out to B"]), (False, [])):
        found = desk(
            [engineer("E1", "A")], [("T1", "BA", 20, 6)], policy=never_sends, van_out=van_out
        )
        assert [step.words for step in found.trains[0].steps] == offered


def test_a_step_that_only_passes_the_trouble_on_is_not_offered():
    found = desk([engineer("E1", "A", 16, 8)], [("T1", "AB", 16, 6), ("T2", "AB", 20, 6)])
    assert [train.uncovered_chance for train in found.trains] == [1, 0]
    assert found.trains[0].steps == ()


def test_passing_someone_over_is_weighed_against_calling_in_turn():
    """Only Anytime could take T2, so it pays to give T1 to Morning."""

    def last_out(decision):
        return decision.options[-1].action if decision.options else decision.fifo

    crew = [engineer("Anytime", "A"), engineer("Morning", "A", 8, 4)]
    trains = [("T1", "AB", 12, 6), ("T2", "AB", 20, 6)]
    found = desk(crew, trains, policy=last_out, pay={"run_around": 150})
    assert words.turn_words(found, found.calls[0]) == (
        "Passes over Anytime, which costs a run-around and 150 in pay. "
        "It saves 1.00 uncovered trains and 4.98 ± 0.00 in cost."
    )
    for in_turn in (False, True):
        steps = [step.words for step in desk(crew, trains, in_turn=in_turn).trains[1].steps]
        assert ("Call Morning for T1 in place of Anytime" in steps) != in_turn


def test_the_chance_of_a_recrew_grows_as_a_train_runs_on():
    """Of typical runs, 25% take 36 min over the plan, and 50% take 11."""
    trains = [("T1", "AB", 0, 11.4), ("T2", "AB", 30, 6)]
    for now, chance in ((8, 0.25), (11.4 + 11 / 60, 0.5)):
        log = [train("E1", "T1", "AB", 0)]
        found = desk([engineer("E1", "A")], trains, log, now, futures=1000, disruption="typical")
        assert found.engineers[0].relief_chance == pytest.approx(chance, abs=0.05)


def test_a_train_that_no_extra_engineer_can_take_is_unfilled():
    trains = [("T1", "BA", 12, 6), ("T2", "BA", 13, 6)]
    found = desk([engineer("E1", "A")], trains, extra_board=(0, 1), extra_cycle="27-1")
    assert [train.unfilled_chance for train in found.trains] == [0, 1]
    assert [(call.action, call.engineer) for call in found.calls] == [
        ("extra_board", "X1"),
        ("unfilled", None),
    ]


def test_lateness_is_learned_from_the_past_alone():
    """Every train leaves an hour late until Tuesday, and five hours late after it."""
    departures = [at(hour) for hour in range(-24 * 25, 24 * 5, 4)]
    left = [minute + (60 if minute < at(0) else 300) for minute in departures]
    nothing = [0] * len(left)
    actuals = Actuals(left, [minute + 300 for minute in left], nothing, [NOT_GIVEN] * len(left))
    ends = [minute + 300 for minute in departures]
    trips = Trips("AB", nothing, [1] * len(left), departures, ends, actuals=actuals)
    district = load_district(trips=trips, disruption="recorded")
    roster = Roster([engineer("E1", "A")])
    found = forecast_desk(district, roster, now=at(-7.5), futures=20)
    assert found.lateness == "learned"
    assert found.engineers[0].call_p50 == at(-6)  # for the train that is planned at 20:00
    assert forecast_desk(district, roster, now=at(-24 * 20), futures=20).lateness == "typical"


def test_trains_past_a_short_line_up_come_from_its_own_days():
    departures = [at(hour) for hour in range(9, 33, 2)]
    ends = [minute + 300 for minute in departures]
    trips = Trips("AB", [0] * 12, [1] * 12, departures, ends)
    wednesday = Engineer("E1", "A", date(2026, 1, 7), 14 * 60, 6 * 60, "W")
    district = load_district(trips=trips, max_delay=0)
    found = forecast_desk(district, Roster([wednesday]), now=at(5), futures=1000, to_plan=True)
    # Twelve trains fall anywhere in a day, and the window holds a quarter of it.
    assert found.engineers[0].chance_48h == pytest.approx(1 - math.pow(0.75, 12), abs=0.03)


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ([], "no duty in the log before 2026-01-06T08:00"),
        ([train("E1", "T0", "BA", -30, -22)], "ends 30 h before 2026-01-06T08:00"),
        ([train("E1", "T1", "AB", 13, 19)], "goes on past 2026-01-06T08:00, to a duty that"),
        ([], "no call for T9, due out within 3 h"),
    ],
)
def test_a_doubtful_log_gets_a_plain_warning(log, message):
    with pytest.warns(InputWarning) as caught:
        desk([engineer("E1", "A")], [("T9", "AB", 9, 6), ("T1", "AB", 13, 6)], log, futures=1)
    assert any(message in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": 119}, "line-up has run out.*no train is left to call"),
        ({"now": 500}, "line-up has run out.*the trains run from"),
        ({"now": -500}, "line-up has not begun"),
        ({"policy": "hindsight"}, "sees the future"),
        ({"futures": 0}, "futures must be"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        desk([engineer("E1", "A")], [("T1", "AB", 13, 6)], **options)


def test_a_day_with_no_drawn_train_is_not_the_end_of_the_line_up():
    lanes = [Lane("A", "B", 1, 6), Lane("B", "A", 1, 6)]
    district = load_district(cities="A,B", lanes=lanes, engineers=(1, 1), disruption="typical")
    roster = Roster([engineer("E1", "A")])
    desks = [forecast_desk(district, roster, now=at(24 * day), futures=40) for day in range(4)]
    assert any(not found.trains and found.engineers[0].chance_48h for found in desks)


def test_the_check_marks_what_really_came():
    district = load_district(days=8, engineers=(4, 4))
    roster = plan_roster(district, "staggered").roster
    month = month_under_fifo(replace(district, trips=district.draw_trips(0)), roster, 0)
    right = check_desk(month, roster, futures=1, to_plan=True)
    assert (right.called.brier, right.uncovered.brier, right.in_band.mean()) == (0, 0, 1)
    assert right.called.happened.any() and right.uncovered.happened.any()
    wrong = check_desk(month, roster, "random", futures=2, to_plan=True)
    assert wrong.called.brier > 0.01 and wrong.in_band.mean() < 0.9
    with pytest.raises(InputError, match="needs a past log"):
        check_desk(replace(month, log=None), roster)
