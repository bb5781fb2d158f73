"""Changed dates, absences by date, clock changes, and a Board that starts from a log."""

from dataclasses import replace
from datetime import date, datetime
from types import SimpleNamespace

import pytest

from cwenv import PAPER, load_district, to_minute
from cwenv.audit import audit, audit_board
from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.roster import Change
from cwenv.support.clock import Clock
from tests.audit.logs import MINUTE, MONDAY, ann, at, broken, tour, train, van

TUESDAY = date(2026, 1, 6)
WEDNESDAY = date(2026, 1, 7)


def changed(roster, *changes):
    return replace(roster, changes=[Change("Ann", *change) for change in changes])


def called(hour, roster, **options):
    return broken(tour(hour + 3, 1, 1), roster=roster, **options)


@pytest.mark.parametrize("first_day", [date(2026, 1, 4), date(2026, 1, 20)])
def test_a_changed_date_has_the_changes_window_alone(first_day):
    roster = changed(ann(7, 4, first_day=first_day), (TUESDAY, 15 * 60, 6 * 60))  # hours 32 to 38
    assert called(32, roster) == called(38 - MINUTE, roster) == []
    assert called(25, roster) == called(32 - MINUTE, roster) == called(38, roster) == ["window"]


def test_a_date_changed_to_off_is_a_break_until_the_next_window_opens():
    roster = changed(ann(7, 12), (TUESDAY,), (WEDNESDAY, 5 * 60, 12 * 60))  # off from 24 to 46
    assert called(25, roster) == ["window"]
    assert broken(tour(14, 7), roster=roster, keep_days_off=True) == []
    assert broken(tour(14, 7 + MINUTE), roster=roster, keep_days_off=True) == ["break"]
    late = tour(14, 9)  # home at 26, for a break of 22 h
    options = {"roster": roster, "keep_days_off": True, "disrupted": True}
    assert broken(late + tour(51), **options) == []
    assert broken(late + tour(51 - MINUTE), **options) == ["short_break"]


def test_a_day_off_begins_no_sooner_than_the_window_before_it_closes():
    roster = changed(ann(7, 12), (TUESDAY, 22 * 60, 12 * 60), (WEDNESDAY,))  # closes at hour 51
    assert called(51 - MINUTE, roster) == []
    assert broken(tour(44), roster=roster, keep_days_off=True) == []
    assert broken(tour(44 + MINUTE), roster=roster, keep_days_off=True) == ["break"]


def test_an_absence_by_date_closes_the_window_that_opens_on_it():
    early = ann(5, 8)  # Tuesday's opens at hour 22, and Wednesday's at 46
    by_date = [DatedAbsence("Ann", TUESDAY, TUESDAY, "sick")]
    by_roster_day = [Absence("Ann", TUESDAY, TUESDAY, "sick")]
    assert [called(hour, early, absences=by_date) for hour in (22, 46)] == [["absent"], []]
    assert [called(hour, early, absences=by_roster_day) for hour in (22, 46)] == [[], ["absent"]]


def test_a_window_keeps_its_local_start_across_a_clock_change():
    def calls(hour):
        log = DutyLog.of(tour(hour + 3), Clock.at("America/Chicago", MONDAY))
        return broken(log, roster=ann(7, 4))

    summer = (to_minute(datetime(2026, 3, 9, 7)) - MONDAY) / 60 - 1
    assert calls(summer) == calls(summer + 4 - MINUTE) == []
    assert calls(summer - MINUTE) == calls(summer + 4) == ["window"]


def test_a_board_from_a_log_answers_only_for_its_own_duties():
    def found(log, duties):
        district = replace(load_district(), log=DutyLog.of(log), now=at(30))
        board = SimpleNamespace(
            district=district, roster=ann(), trips=None, duties=lambda: duties, absences=list
        )
        return [(breach.rule, breach.time) for breach in audit_board(board)]

    running = train(28, 4)
    log = [*tour(0, 13), LogRow(*running[:6], None)]
    assert len(audit([*log[:2], running], PAPER)) == 2  # too long, and then too little rest
    assert found(log, [running, van(32), *tour(48)]) == []
    assert found(log, [running, van(32), *tour(47)]) == [("rest", at(47))]
    assert found(tour(20), tour(39)) == [("rest", at(39))]
