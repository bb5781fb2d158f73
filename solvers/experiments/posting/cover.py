"""What absences and changes do to cover under FIFO, and the changes that mend a gap."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from cwenv.board.policy import FIFO
from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.calendar import DAY_ON, posted_days, without_overlaps
from cwenv.model.roster import Change, Roster
from cwenv.support.clock import DAY, HOUR, minutes, to_datetime
from cwenv.support.records import Array
from cwenv.support.seeds import episode_seeds
from cwenv.support.small_jobs import job_is_large
from solvers.evaluation.coverage import expected_trips
from solvers.evaluation.estimates import estimate
from solvers.experiments.posting.checks import Notice, change_faults
from solvers.experiments.posting.days import absent_dates, date_number
from solvers.support.progress import Progress, quiet

_MOST_MENDS = 5
# Work is counted in trips and tries, so that a seed always gives the same mends.
_TRIPS_TO_SCORE_ON = 60_000
_TRIES = 150  # of mends with no fault, and as many again of those with one
_FINALISTS = 25


class Mend(NamedTuple):
    """One engineer's other window, on one date or several."""

    changes: tuple[Change, ...]
    faults: list[str]


class Cover(NamedTuple):
    district: District  # on the days that were scored. With no trips, they are look-alikes.
    trains: float
    # The trains left uncovered in each episode: by the roster alone, with the absences, with the
    # changes too, and then after each mend in turn.
    uncovered: list[Array]
    mends: list[Mend]
    has_gap: bool


def cover_of(
    history: District,
    district: District,
    roster: Roster,
    seed: int,
    notice: Notice | None,
    progress: Progress = quiet,
) -> Cover:
    """`district` is on the dates to post. `history` may have the trains of those days."""
    scored = _scored(history, district)
    count = min(max(round(_TRIPS_TO_SCORE_ON / expected_trips(scored)), 20), 400)
    is_drawn = scored.trips is None
    if is_drawn:
        job_is_large()
    judge = Scorer(scored, FIFO, episode_seeds("evaluation", seed, count) if is_drawn else None)

    # To the Board, a day of absence that is known is a day off.
    absent = absent_dates(district, roster, district.horizon.days)
    days_off = [
        Change(name, to_datetime(number * DAY).date())
        for name, numbers in absent.items()
        for number in sorted(numbers)
    ]
    changed = district.posted(roster)
    stages = [roster, _with(roster, days_off), _with(changed, days_off)]
    mends: list[Mend] = []
    has_gap = bool(judge.uncovered(stages[-1]).sum() > judge.uncovered(changed).sum())
    if has_gap:
        job_is_large()
        # Mends are chosen on other look-alikes than those that give their figures.
        chooser = (
            Scorer(scored, FIFO, episode_seeds("validation", seed, count)) if is_drawn else judge
        )
        candidates = _candidates(chooser, changed, stages[-1], absent, notice)
        mends = _best(chooser, candidates, stages[-1], chooser.uncovered(changed).sum(), progress)
    for mend in mends:
        stages.append(_with(stages[-1], mend.changes))
    uncovered = [judge.uncovered(stage) for stage in stages]
    return Cover(scored, float(judge.counts.mean()), uncovered, mends, has_gap)


def _scored(history: District, district: District) -> District:
    """The user's own trains if they have half of the days, or else look-alikes."""
    wanted = district.horizon
    first = max(wanted.start, history.horizon.start)
    days = (min(wanted.end, history.horizon.end) - first) // DAY
    if history.trips is not None and 2 * days >= wanted.days:
        # One draw of lateness would only add luck.
        scored = replace(
            history.part((first - history.horizon.start) // DAY, days), disruption=None
        )
    elif district.disruption and district.absences:  # booked leave takes the place of drawn leave
        scored = replace(district, disruption=replace(district.disruption, leave=0))
    else:
        scored = district
    return replace(scored, changes=(), absences=())


def _with(roster: Roster, changes: Sequence[Change]) -> Roster:
    latest = {change[:2]: change for change in (*roster.changes, *changes)}
    return replace(roster, changes=tuple(latest.values()))


def _best(
    scorer: Scorer, candidates: Iterator[Mend], roster: Roster, goal: int, progress: Progress
) -> list[Mend]:
    """Each is tried alone, and the best are tried on top of one another until the gap is closed.

    Those with a fault come last. On look-alikes, a gain must be more than luck.
    """
    listed = list(islice(candidates, 10 * _TRIES))
    left = scorer.uncovered(roster)
    chosen: list[Mend] = []
    for has_fault in (False, True):
        tried = [mend for mend in listed if bool(mend.faults) == has_fault][:_TRIES]
        totals = []
        for done, mend in enumerate(tried):
            progress((has_fault + done / len(tried)) / 2, "trying changes")
            totals.append(scorer.uncovered(_with(roster, mend.changes)).sum())
        for place in np.argsort(totals, kind="stable")[:_FINALISTS]:
            mend = tried[place]
            if any(mend.changes[0].engineer == other.changes[0].engineer for other in chosen):
                continue  # two could clash, and one engineer should not bear them all
            after = scorer.uncovered(_with(roster, mend.changes))
            gain = estimate(left - after)
            if gain.mean > (gain.margin or 0):
                chosen.append(mend)
                roster = _with(roster, mend.changes)
                left = after
            if len(chosen) == _MOST_MENDS or left.sum() <= goal:
                return chosen
    return chosen


def _missed_calls(scorer: Scorer, roster: Roster) -> Array:
    """How many uncovered trains each city has to call for, in each hour from the first midnight."""
    district = scorer.district
    trips = scorer.episodes[scorer.runs & ~scorer.run(roster).covered]
    calls = trips["departure"] + district.horizon.start % DAY - minutes(district.rules.notice_hours)
    missed = np.zeros((len(district.cities), (district.horizon.days + 3) * 24))
    np.add.at(missed, (trips["origin"], np.maximum(calls, 0) // HOUR), 1)
    return missed


def _candidates(
    scorer: Scorer, posted: Roster, now: Roster, absent: dict[str, set[int]], notice: Notice | None
) -> Iterator[Mend]:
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
            worth = gain * (1 - moves / 24)
            for opens in np.argsort(-worth, kind="stable")[:3].tolist():
                window = opens * HOUR, engineer.window_minutes
                if gain[opens]:
                    rows = tuple(Change(engineer.name, own[day].date, *window) for day in group)
                    ranked[rows] = worth[opens]

    engineers = {engineer.name: engineer for engineer in posted}
    for rows in sorted(ranked, key=lambda rows: -ranked[rows]):
        engineer = engineers[rows[0].engineer]
        before = [change for change in posted.changes if change.engineer == engineer.name]
        alone = Roster((engineer,), (*before, *rows))
        if without_overlaps(alone, hour) != alone:
            continue
        known = set(change_faults(district, engineer, before, absent[engineer.name]))
        found = change_faults(district, engineer, alone.changes, absent[engineer.name])
        faults = [fault.words for fault in found if fault not in known]
        if notice:
            opens = min(rows[0].window_start or 0, engineer.window_start)
            opens = district.clock.from_wall(date_number(rows[0].date) * DAY + opens)
            if opens <= notice.now:
                continue
            faults += filter(None, [notice.lack(opens)])
        yield Mend(rows, list(dict.fromkeys(faults)))
