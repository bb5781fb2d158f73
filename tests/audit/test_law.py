"""Each rule of the law, one minute to either side of its limit. Hours are worked out by hand."""

import copy
import pickle
from dataclasses import replace
from datetime import datetime

import pytest

from cwenv import PAPER, STATUTE, InputError, to_minute
from cwenv.audit import Breach, audit, audit_law
from cwenv.model.crew import Person
from cwenv.model.log import DutyLog, LogRow
from cwenv.support.clock import Clock
from tests.audit.logs import MINUTE, MONDAY, at

JANUARY = -103  # midnight on the 1st
FEBRUARY = JANUARY + 31 * 24


def row(kind, start, length, lane, called=None, relieved=None):
    call, relief = (None if hour is None else at(hour) for hour in (called, relieved))
    return LogRow("Ann", kind, "", *lane, at(start), at(start + length), (), call, relief, "A")


def train(start, length, lane="AA", **times):
    return row("train", start, length, lane, **times)


def van(start, length, lane="BA"):
    return row("van", start, length, lane)


def wait(start, length, place="C"):
    return row("waiting", start, length, place * 2)


def lesson(start, length, place="A", **times):
    return row("service", start, length, place * 2, **times)


def found(*rows):
    breaches = audit_law(rows, terminals=["A", "B"], doubtful=True)
    return [f"{breach.rule}{'?' * breach.doubtful}" for breach in breaches]


def starts(count, ends_at="A"):
    """One a day, of 8 h. The sixth is released at hour 128."""
    return [train(24 * day, 8, "A" + (ends_at if day == 5 else "A")) for day in range(count)]


def stranded(start, limbo):
    return [train(start, 12, "AC"), wait(start + 12, limbo - 1), van(start + 11 + limbo, 1, "CA")]


# Each log is lawful when `over` is 0, and not when it is a minute.
LIMITS = {
    "one train": (lambda over: [train(0, 12 + over)], "trip_length"),
    "a recrew": (lambda over: [row("recrew", 0, 12 + over, "AA")], "trip_length"),
    "the van out and its wait": (
        lambda over: [wait(-over, 1 + over, "A"), van(1, 3, "AB"), train(4, 8, "BA")],
        "trip_length",
    ),
    "a van between trains": (
        lambda over: [train(0, 5, "AC"), van(5, 1, "CB"), train(6, 6 + over, "BA")],
        "trip_length",
    ),
    "a class before": (lambda over: [lesson(over, 4), train(14, 12)], "trip_length"),
    "a class after": (lambda over: [train(0, 12), lesson(22 - over, 4)], "trip_length"),
    "a van out and then a rest": (
        lambda over: [van(over, 3, "AB"), train(13, 10, "BA")],
        "trip_length",
    ),
    "relieved before the release": (
        lambda over: [train(0, 15, relieved=12 + over)],
        "trip_length",
    ),
    "an interim release": (
        lambda over: [train(0, 6, "AB"), train(10 - over, 6, "BA")],
        "trip_length",
    ),
    "two legs around an interim release": (
        lambda over: [train(0, 6, "AB"), train(10, 6 + over, "BA")],
        "trip_length",
    ),
    "a break by the line": (
        lambda over: [train(0, 3, "AC"), train(9 + over, 3, "CA")],
        "trip_length",
    ),
    "a night by the line": (
        lambda over: [train(0, 0.5, "AC"), train(11.5 + over, 0.5, "CA")],
        "trip_length",
    ),
    "24 h from the start": (
        lambda over: [train(0, 2), train(11, 2), train(22, 2 + over)],
        "trip_length",
    ),
    "9 h 59 min ends no tour": (lambda over: [train(0, 8), train(18 - over, 8)], "trip_length"),
    "rest after 12 h": (lambda over: [train(0, 12, "AB"), train(22 - over, 8, "BA")], "rest"),
    "rest after a long wait": (lambda over: [*stranded(0, 12), train(46 - over, 8)], "rest"),
    "rest after a wait with no row": (
        lambda over: [train(0, 8, "AB"), van(17, 3), train(38 - over, 8)],
        "rest",
    ),
    "10 h before the van are a rest": (
        lambda over: [train(0, 8, "AB"), van(18 - over, 3), train(31, 8)],
        "rest",
    ),
    "rest after relief at 11 h 30 min": (
        lambda over: [train(0, 15, relieved=11.5), train(28 - over, 8)],
        "rest",
    ),
    "an interim release earns no more rest": (
        lambda over: [train(0, 6), train(11, 6, "AB"), van(17, 1), train(29 - over, 8)],
        "rest",
    ),
    "time at home before a van out is no limbo": (
        lambda over: [train(0, 10), van(19, 3, "AB"), train(33 - over, 8, "BA")],
        "rest",
    ),
    "a class in the rest for limbo": (lambda over: [*stranded(0, 3), lesson(28 - over, 2)], "rest"),
    "a call": (lambda over: [train(0, 8), train(20, 8, called=18 - over)], "call_in_rest"),
    "a call at the release": (
        lambda over: [train(0, 8), train(20, 8, called=8 + over)],
        "call_in_rest",
    ),
    "a call after limbo": (
        lambda over: [*stranded(0, 3), train(40, 8, called=28 - over)],
        "call_in_rest",
    ),
    "a call in an earlier rest": (
        lambda over: [train(0, 8), train(20, 8), lesson(60, 2, called=18 - over)],
        "call_in_rest",
    ),
    "a call in an interim release": (
        lambda over: [train(0, 6), train(11, 6, called=10 - over)],
        "call_in_rest?",
    ),
    "the month's hours": (
        lambda over: [
            *(train(JANUARY + 24 * day, 11) for day in range(29) if day % 6 != 5),  # 25 of them
            lesson(FEBRUARY - 1 - over, 8),
        ],
        "total_hours",
    ),
    "the month's limbo": (
        lambda over: [*stranded(0, 10), *stranded(72, 10), *stranded(144, 10 + over)],
        "limbo",
    ),
    "limbo before the 12th hour": (
        lambda over: [*stranded(0, 15), *stranded(72, 15), train(144, 12 + over, relieved=2)],
        "limbo",
    ),
    "limbo at the turn of the month": (
        lambda over: [*stranded(0, 15), *stranded(72, 10), *stranded(FEBRUARY - 17 - over, 9)],
        "limbo",
    ),
    "48 h": (lambda over: [*starts(6), train(176 - over, 8)], "long_rest"),
    "48 h after the van on arrival": (
        lambda over: [*starts(6, "B"), van(128, 3), train(179 - over, 8)],
        "long_rest",
    ),
    "48 h after a late van home": (
        lambda over: [*starts(6, "B"), van(153, 3), train(204 - over, 8)],
        "long_rest",
    ),
    "a class after the 48 h": (lambda over: [*starts(6), lesson(176 - over, 2)], "long_rest?"),
    "72 h": (
        lambda over: [*starts(6, "B"), train(140, 8, "BA"), train(220 - over, 8)],
        "long_rest",
    ),
    "72 h after a van on its own": (
        lambda over: [*starts(6, "B"), van(140, 3), train(215 - over, 8)],
        "long_rest?",
    ),
    "the rest for limbo and then 48 h": (
        lambda over: [*starts(5), *stranded(120, 2), train(184 - over, 8)],
        "long_rest?",
    ),
    "a call late in the 48 h": (
        lambda over: [*starts(6), train(180, 8, called=176 - over)],
        "call_in_rest?",
    ),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_minute_on_either_side(name):
    log, rule = LIMITS[name]
    assert found(*log(0)) == []
    assert found(*log(MINUTE)) == [rule]


@pytest.mark.parametrize(
    ("gap", "expected"),
    [(24 - MINUTE, ["long_rest"]), (24, ["long_rest?"]), (24 + MINUTE, [])],
)
def test_starts_are_in_a_row_within_24_hours(gap, expected):
    assert found(*starts(5), train(104 + gap, 8), train(170, 8)) == expected


@pytest.mark.parametrize(
    ("gap", "expected"),
    [(24 - MINUTE, []), (24, ["seventh?"]), (24 + MINUTE, ["long_rest", "seventh"])],
)
def test_the_seventh_starts_within_24_hours(gap, expected):
    assert found(*starts(6, "B"), train(128 + gap, 8, "BA")) == expected


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ([train(140, 8, "BB")], ["seventh?"]),
        ([train(140, 8, "BB"), train(160, 8, "BA")], ["seventh?", "long_rest", "seventh"]),
        ([van(140, 2), train(152 - MINUTE, 2)], []),  # one tour, which begins away
        ([lesson(153, 2, "B")], ["seventh"]),
        ([van(180, 3), train(200, 8)], ["long_rest"]),  # 52 h away are no long rest
        ([train(200, 8)], ["long_rest?"]),  # the log lacks the way home
    ],
)
def test_after_a_sixth_start_that_ends_away(after, expected):
    assert found(*starts(6, "B"), *after) == expected


def test_a_class_restarts_the_long_rest_and_keeps_no_row_going():
    assert found(*starts(6), lesson(150, 2), train(176, 8)) == ["long_rest?", "long_rest"]
    assert found(*starts(5), lesson(120, 8), train(144, 8), train(168, 8)) == []


def test_a_row_of_starts_that_goes_on_is_reported_once():
    long_rest, seventh = audit_law(starts(10))
    assert (long_rest.rule, seventh.rule, seventh.time) == ("long_rest", "seventh", at(144))
    assert long_rest.detail.endswith("Later tours that do the same: 3.")
    streaks = [breach for breach in audit(starts(10), STATUTE) if breach.rule != "route"]
    assert streaks == [long_rest, seventh]


def test_two_trains_in_a_tour_are_one_start():
    log = [train(24 * day + hour, 3) for day in range(6) for hour in (0, 8)]
    assert found(*log) == []
    assert found(*log, train(144, 3)) == ["long_rest", "seventh"]


def test_vans_and_classes_alone_have_no_limit_but_the_months():
    assert found(lesson(0, 14), lesson(24, 14, called=15), van(48, 13, "AB")) == []


def test_rows_that_overlap_count_once():
    assert found(train(0, 12), train(0, 12), lesson(2, 3)) == []


def test_every_place_is_a_terminal_unless_some_are_named_and_a_home_always_is():
    log = [train(0, 5, "AC"), train(9, 5, "CA")]
    assert audit_law(log) == []
    assert audit_law(log, terminals=["A"]) != []
    assert audit_law(log, terminals=["A"], crew=[Person("Ann", "C")]) == []


def test_the_month_turns_at_midnight_on_the_wall():
    def breaches(hours):
        april = (to_minute(datetime(2026, 4, 1)) - MONDAY) / 60 - 1  # the clocks went forward
        log = [*stranded(april - 300, 15), *stranded(april - 200, 15), *stranded(april - hours, 5)]
        return len(audit_law(DutyLog.of(log, Clock.at("America/Chicago", MONDAY))))

    assert (breaches(12), breaches(12 + MINUTE)) == (0, 1)


def test_a_row_with_no_end_is_bad_input():
    with pytest.raises(InputError, match="has no end"):
        audit_law([train(0, 1)._replace(end=None)])


def test_a_breach_is_still_four_fields_and_keeps_what_stands_beside_them():
    (breach,) = audit_law([train(0, 13)])
    assert breach == Breach(*breach) == ("Ann", MONDAY, "trip_length", breach.detail)
    for same in (breach, copy.copy(breach), pickle.loads(pickle.dumps(breach))):
        assert (same.basis, same.section) == ("law", "49 U.S.C. 21103(a)(2)")
        assert (same.limit, same.taken) == (720, 780)


class TestBesideARuleSet:
    def said(self, log, rules):
        return [(breach.rule, breach.basis) for breach in audit(log, rules)]

    def test_each_breach_says_what_it_breaks(self):
        log = [train(0, 13, "AB"), train(30, 4, "BA"), train(60, 4)]
        expected = [("trip_length", "law"), ("long_hold", "agreement"), ("route", "model")]
        assert self.said(log, PAPER) == self.said(log, STATUTE) == expected

    def test_the_law_counts_only_under_rules_that_keep_it(self):
        log = [lesson(0, 4), train(6, 7, "AB")]
        assert self.said(log, PAPER) == self.said(log, replace(STATUTE, rest_hours=8)) == []
        assert self.said(log, replace(STATUTE, rest_hours=11)) == [("trip_length", "law")]

    def test_a_month_that_both_find_over_stands_once(self):
        log = [*stranded(0, 13), *stranded(72, 13), *stranded(144, 13)]
        assert [pair for pair in self.said(log, STATUTE) if pair[0] == "limbo"] == [
            ("limbo", "law")
        ]

    @pytest.mark.parametrize(
        "tour",
        [
            [train(0, 15, "AB", relieved=11.5), van(15, 0)],
            [train(0, 11.5, "AB"), wait(11.5, 2.5, "B"), van(14, 1)],
            [train(0, 3, "AB"), wait(3, 11, "B"), van(14, 1)],
            [van(0, 3, "AB"), train(3, 8, "BA"), wait(11, 4, "A")],
        ],
    )
    def test_a_rule_set_counts_waiting_and_relief_as_limbo(self, tour):
        assert self.said([*tour, train(31, 4, "AB")], STATUTE) == []  # 13 h, and 3 h of notice
        assert self.said([*tour, train(31 - MINUTE, 4, "AB")], STATUTE) == [("rest", "agreement")]
