"""Other windows for the colleagues of absent engineers, to cover the trains that they leave."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.calendar import DAY_ON, OwnDays, posted_days, without_overlaps
from cwenv.model.roster import Change, Roster
from cwenv.support.clock import DAY, HOUR, Clock, minutes, to_minute
from cwenv.support.records import Array
from solvers.evaluation.estimates import estimate
from solvers.experiments.posting.checks import Notice, change_faults
from solvers.support.progress import Progress

_MOST_MENDS = 5
_TRIES = 150  # of mends with no fault, and as many again of those with one
_FINALISTS = 20


class Mend(NamedTuple):
    """One engineer's other window, on one date or several."""

    changes: tuple[Change, ...]
    faults: list[str]


def with_changes(roster: Roster, changes: Sequence[Change]) -> Roster:
    latest = {change[:2]: change for change in (*roster.changes, *changes)}
    return replace(roster, changes=tuple(latest.values()))


def best_mends(
    scorer: Scorer,
    posted: Roster,
    roster: Roster,
    absent: dict[str, set[int]],
    notice: Notice | None,
    progress: Progress,
) -> list[Mend]:
    """Each is tried alone, and the best on top of one another, until the gap is closed.

    `roster` is the `posted` one with its absences as days off. Mends with a fault come last.
    """
    checked = partial(_checked, scorer.district, posted, absent, notice)
    candidates = _candidates(scorer, posted, roster, absent)
    listed = list(islice(filter(None, map(checked, candidates)), 10 * _TRIES))
    goal = scorer.uncovered(posted).sum()
    left = scorer.uncovered(roster)
    chosen: dict[str, Mend] = {}  # one each: two could clash, and nobody should bear them all
    first_look = slice(-(-len(left) // 4))  # a quarter of the episodes picks the finalists

    def left_by(mend: Mend, part: slice = slice(None)) -> Array:
        return scorer.uncovered(with_changes(roster, mend.changes), part)

    for has_fault in (False, True):
        tried = [mend for mend in listed if bool(mend.faults) == has_fault][:_TRIES]
        totals = []
        for done, mend in enumerate(tried):
            progress((has_fault + done / len(tried)) / 2, "trying changes")
            totals.append(left_by(mend, first_look).sum())
        for place in np.argsort(totals, kind="stable")[:_FINALISTS]:
            mend = tried[place]
            name = mend.changes[0].engineer
            gain = estimate([0] if name in chosen else left - left_by(mend))
            if gain.mean <= (gain.margin or 0):  # it must be more than luck
                continue
            for needless in mend.changes:
                fewer = checked(tuple(row for row in mend.changes if row != needless))
                is_as_sound = fewer and set(fewer.faults) <= set(mend.faults)
                if fewer and is_as_sound and left_by(fewer).sum() <= left_by(mend).sum():
                    mend = fewer
            chosen[name] = mend
            left = left_by(mend)
            roster = with_changes(roster, mend.changes)
            if len(chosen) == _MOST_MENDS or left.sum() <= goal:
                return list(chosen.values())
    return list(chosen.values())


def _checked(
    district: District,
    posted: Roster,
    absent: dict[str, set[int]],
    notice: Notice | None,
    rows: tuple[Change, ...],
) -> Mend | None:
    """The rows with the faults that they add. None if they overlap a window, or come too late."""
    if not rows:
        return None
    engineer = next(engineer for engineer in posted if engineer.name == rows[0].engineer)
    before = [change for change in posted.changes if change.engineer == engineer.name]
    alone = Roster((engineer,), (*before, *rows))
    if without_overlaps(alone, district.rules.day_start_hour) != alone:
        return None
    known = set(change_faults(district, engineer, before, absent[engineer.name]))
    found = change_faults(district, engineer, alone.changes, absent[engineer.name])
    faults = [fault.words for fault in found if fault not in known]
    if notice:
        start = min(rows[0].window_start or 0, engineer.window_start)
        opens = district.clock.from_wall(to_minute(rows[0].date) + start)
        if opens <= notice.now:
            return None
        faults += filter(None, [notice.lack(opens)])
    return Mend(rows, list(dict.fromkeys(faults)))


def _missed_calls(scorer: Scorer, roster: Roster) -> Array:
    """How many uncovered trains each city has to call for, in each hour from the first midnight."""
    district = scorer.district
    trips = scorer.episodes[scorer.runs & ~scorer.run(roster).covered]
    calls = trips["departure"] + district.horizon.start % DAY - minutes(district.rules.notice_hours)
    missed = np.zeros((len(district.cities), (district.horizon.days + 3) * 24))
    np.add.at(missed, (trips["origin"], np.maximum(calls, 0) // HOUR), 1)
    return missed


def _fits(own: OwnDays, group: Sequence[int], length: int, clock: Clock) -> Array:
    """For each hour, whether windows from then on these dates clear those before and after."""
    wall = clock.to_wall
    fits = np.ones(24, bool)
    for number in group:
        opens = number * DAY + np.arange(24) * HOUR
        for other in {number - 1, number + 1}.difference(group):
            if own[other].rostered == DAY_ON:
                fits &= (opens >= wall(own[other].closes)) | (
                    opens + length <= wall(own[other].begins)
                )
    return fits


def _candidates(
    scorer: Scorer, posted: Roster, now: Roster, absent: dict[str, set[int]]
) -> list[tuple[Change, ...]]:
    """Windows for those at an absent engineer's home, by the missed calls that they would reach."""
    district = scorer.district
    hour = district.rules.day_start_hour
    start = district.horizon.start // DAY
    dates = set(range(start, start + district.horizon.days + 1))
    missed = _missed_calls(scorer, now)
    hours = np.arange(48)
    starts = np.arange(24)[:, None]
    ranked: dict[tuple[Change, ...], float] = {}
    for engineer, own in zip(posted, posted_days(posted, hour, district.clock), strict=True):
        at_home = missed[district.cities.index(engineer.home)]
        windows = (hours >= starts) & (hours < starts + engineer.window_minutes / HOUR)
        is_usual = windows[engineer.window_start // HOUR]
        gaps = [absent[other.name] & dates for other in posted if other.home == engineer.home]
        gains = {}  # by date, for each start
        for number in set().union(*gaps) - absent[engineer.name] - own.changes.keys():
            calls = at_home[(number - start) * 24 :][:48]
            gains[number] = windows @ (calls * ~(is_usual & (own[number].rostered == DAY_ON)))
        days_on = {number for number in gains if own[number].rostered == DAY_ON}
        groups = [sorted(gap & days_on) for gap in gaps] + [[number] for number in sorted(gains)]
        # Of two starts that reach as much, the nearer to their own is the smaller change.
        moves = np.abs((starts[:, 0] - engineer.window_start / HOUR + 12) % 24 - 12)
        for group in filter(None, groups):
            gain = np.sum([gains[number] for number in group], axis=0)
            worth = (
                gain * (1 - moves / 24) * _fits(own, group, engineer.window_minutes, district.clock)
            )
            for opens in np.argsort(-worth, kind="stable")[:3].tolist():
                window = opens * HOUR, engineer.window_minutes
                if worth[opens]:
                    rows = tuple(Change(engineer.name, own[day].date, *window) for day in group)
                    ranked[rows] = worth[opens]

    return sorted(ranked, key=lambda rows: -ranked[rows])
