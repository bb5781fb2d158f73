"""Changed days, absences by date, and windows across a clock change."""

from datetime import date, datetime, timedelta

import gymnasium
import pytest

from cwenv import V1_FIELDS, Board, Change, InputError, Roster, Trips, load_district, to_minute
from cwenv.audit import audit_board
from cwenv.model.disruption import Absence, DatedAbsence
from tests.railroad import MONDAY, at, board, drive, engineer, legs, take_all, trips

DAYS = engineer(opens="08:00", hours=12)


def change(day, opens=None, hours=12):
    hour, minute = map(int, (opens or "0:0").split(":"))
    window = (60 * hour + minute, 60 * hours) if opens else ()
    return Change("Ann", MONDAY + timedelta(day), *window)


@pytest.mark.parametrize(
    ("call", "outcome"),
    [
        ((2, "08:00"), "WINDOW"),
        ((2, "13:59"), "WINDOW"),
        ((2, "14:00"), 0),
        ((3, "01:59"), 0),
        ((3, "02:00"), "WINDOW"),
        ((3, "08:00"), 0),
    ],
)
def test_a_changed_window_takes_the_place_of_that_dates(call, outcome):
    row = ("AB", at(*call) + 180, 300)
    assert drive(board(row, crew=[DAYS], changes=[change(2, "14:00")])) == [outcome]


def test_a_date_is_the_one_on_which_the_window_opens():
    early = engineer(opens="05:00", hours=12)
    rows = [("AB", at(day, "10:00"), 120) for day in (2, 3)]
    assert drive(board(*rows, crew=[early], changes=[change(2)])) == ["WINDOW", 0]


def test_a_change_may_put_a_window_on_a_day_off_and_before_the_roster():
    crew = [engineer(opens="08:00", hours=12, days="WO", first_day=MONDAY + timedelta(3))]
    rows = [("AB", at(day, "12:00"), 120) for day in (0, 1, 4)]
    changes = [change(1, "09:00"), change(4, "09:00")]
    assert drive(board(*rows, crew=crew, changes=changes)) == ["WINDOW", 0, 0]


@pytest.mark.parametrize(("length", "outcome"), [(420, 0), (421, "BREAK")])
def test_a_date_changed_to_off_is_kept_like_any_day_off(length, outcome):
    row = ("AB", at(1, "22:00"), length)  # home by 08:00 with the van's 3 h
    episode = board(row, crew=[DAYS], changes=[change(2)], keep_days_off=True)
    assert drive(episode) == [outcome]
    assert episode.kpis()["days_off_kept_pct"] == 100


def test_a_break_ends_when_the_next_window_opens():
    changes = [change(2), change(3, "02:00")]
    row = ("AB", at(3, "05:00"), 300)
    episode = board(row, crew=[DAYS], changes=changes, keep_days_off=True, days=7)
    assert drive(episode) == [0]
    assert episode.kpis()["days_off_kept_pct"] == 100
    assert episode.kpis()["on_call_hours_per_engineer_week"] == 6 * 12
    assert audit_board(episode) == []


@pytest.mark.parametrize(("opens", "refused"), [("20:00", False), ("20:01", True)])
def test_a_change_that_overlaps_the_next_window_is_refused(opens, refused):
    row = ("AB", at(1, "12:00"), 300)
    if not refused:
        assert drive(board(row, crew=[DAYS], changes=[change(2, opens)])) == [0]
        return
    with pytest.raises(InputError, match=r"'Ann' on 2026-01-07 makes two of their windows overlap"):
        board(row, crew=[DAYS], changes=[change(2, opens)])


def test_the_districts_changes_go_over_the_rosters_own():
    own = trips(("AB", at(2, "12:00"), 300))
    roster = Roster([DAYS], [change(2)])
    for changes, outcome in (([], "WINDOW"), ([change(2, "09:00")], 0)):
        district = load_district(trips=own, start=MONDAY, max_delay=0, changes=changes)
        assert drive(Board(district, roster, own)) == [outcome]


@pytest.mark.parametrize(
    ("kind", "outcomes"), [(DatedAbsence, ["ABSENT", 0]), (Absence, [0, "ABSENT"])]
)
def test_sickness_goes_by_date_unless_it_names_roster_days(kind, outcomes):
    day = MONDAY + timedelta(2)
    rows = [("AB", at(day, "10:00"), 240) for day in (2, 3)]
    absences = [kind("Ann", day, day, "sick")]
    crew = [engineer(opens="05:00", hours=12)]
    assert drive(board(*rows, crew=crew, disruption="recorded", absences=absences)) == outcomes


def chicago(first_day, *rows, crew, **options):
    """Rows of a local departure from A and elapsed minutes."""
    zone = {"time_zone": "America/Chicago", "start": first_day, "days": 14, "max_delay": 0}
    clock = load_district(**zone).clock
    starts = [clock.from_wall(to_minute(datetime.fromisoformat(text))) for text, _ in rows]
    ends = [start + length for start, (_, length) in zip(starts, rows, strict=True)]
    own = Trips("AB", [0] * len(rows), [1] * len(rows), starts, ends)
    return Board(load_district(trips=own, **zone, **options), Roster(crew), own)


@pytest.mark.parametrize(("departs", "outcome"), [("10:59", "WINDOW"), ("11:00", 0)])
@pytest.mark.parametrize(
    ("first", "later"), [("2026-03-02", "2026-03-10"), ("2026-10-26", "2026-11-03")]
)
def test_a_window_keeps_its_local_start_across_a_clock_change(first, later, departs, outcome):
    episode = chicago(date.fromisoformat(first), (f"{later}T{departs}", 300), crew=[DAYS])
    assert drive(episode) == [outcome]


@pytest.mark.parametrize(("departs", "outcome"), [("10:59", "REST"), ("11:00", 0)])
def test_rest_is_elapsed_time_when_the_clocks_go_forward(departs, outcome):
    """Home at 21:00, and 13 h later the clocks say 11:00."""
    rows = ("2026-03-07T13:00", 300), (f"2026-03-08T{departs}", 300)
    assert drive(chicago(date(2026, 3, 2), *rows, crew=[engineer()])) == [0, outcome]


def test_round_the_clock_call_has_no_gap_when_the_clocks_go_back():
    episode = chicago(date(2026, 10, 26), ("2026-11-01T09:30", 300), crew=[engineer()])
    assert drive(episode) == [0]
    assert episode.kpis()["on_call_hours_per_engineer_week"] == 168


@pytest.mark.parametrize(
    ("departs", "outcome"), [("2026-03-31T23:59", "HOURS"), ("2026-04-01T00:00", 0)]
)
def test_a_month_of_hours_turns_at_local_midnight(departs, outcome):
    rules = {"base": "statute", "total_hours": 8}
    zone = {"time_zone": "America/Chicago", "start": date(2026, 3, 2), "days": 35, "max_delay": 0}
    clock = load_district(**zone).clock
    texts = ("2026-03-20T12:00", departs)
    starts = [clock.from_wall(to_minute(datetime.fromisoformat(text))) for text in texts]
    own = Trips("AB", [0, 0], [1, 1], starts, [start + 300 for start in starts])
    episode = Board(load_district(trips=own, rules=rules, **zone), Roster([engineer()]), own)
    assert drive(episode) == [0, outcome]


def test_a_change_to_the_very_same_window_changes_nothing_that_an_agent_sees():
    """The same windows, read from the table date by date."""
    roster = Roster([DAYS, engineer("Bob", "B", "19:00", 12)])
    far_off = [change(25, "09:00"), Change("Bob", MONDAY + timedelta(25), 18 * 60, 720)]
    for name in ("cwenv/Dispatch-v0", "cwenv/Dispatch-v1"):
        envs = [gymnasium.make(name, roster=roster, changes=given) for given in ([], far_off)]
        steps = [env.reset(seed=1) for env in envs]
        for _ in range(40):
            assert (steps[0][0] == steps[1][0]).all()
            action = steps[0][-1]["action_mask"].nonzero()[0][-1]
            steps = [env.step(action) for env in envs]


def test_an_agent_sees_the_changed_window():
    rows = [("AB", at(1, "12:00"), 120), ("AB", at(2, "06:00"), 120)]
    place = len(V1_FIELDS["decision"]) + V1_FIELDS["candidates"].index("trips")
    seen = []
    for changes in ([], [change(2, "02:00")]):
        setting = board(*rows, crew=[DAYS], changes=changes)
        env = gymnasium.make("cwenv/Dispatch-v1", district=setting.district, roster=Roster([DAYS]))
        seen.append(env.reset(seed=0)[0][place])
    assert seen == [0, 0.25]


def test_a_hold_is_called_in_the_changed_window():
    rows = ("AB", at(1, "12:00"), 300), ("BA", at(2, "05:00"), 300)
    episode = board(*rows, crew=[DAYS], changes=[change(2, "03:00")])
    take_all(episode, hold=True)
    assert [kind for kind, *_ in legs(episode)] == ["train", "train"]
