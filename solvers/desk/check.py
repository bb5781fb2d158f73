"""Holding the desk to a past log: it forecasts at many moments, and is marked on what came."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from cwenv.board import kernels
from cwenv.board.state.pack import pack_episodes
from cwenv.district import District
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED, Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.errors import InputError
from cwenv.support.records import Array
from solvers.desk.answer import FURTHEST_CALL, SOON
from solvers.desk.calls import one_run
from solvers.desk.chances import bands, waits
from solvers.desk.forecast import FUTURES, MOST_FUTURES, AnyPolicy, Progress, real_policy
from solvers.desk.futures import draw_futures
from solvers.desk.playing import Played, Player
from solvers.desk.situation import Situation

_RUN_IN = 3 * DAY  # of the log, before it says enough of who is rested
_LEAST_GAP = 7 * HOUR  # between moments, which so go round the clock
_MOST_MOMENTS = 120
_EDGES = (0.02, 0.1, 0.35, 0.65, 0.9, 0.98)  # the middle three are about 20%, 50% and 80%


class Bin(NamedTuple):
    forecasts: int
    chance: float  # their mean
    happened: float  # the share


class Marks(NamedTuple):
    """For one kind of event: the desk's chances, the one run's yes or no, and the truth."""

    chance: Array
    one_run: Array
    happened: Array

    @property
    def brier(self) -> float:
        return float(np.mean((self.chance - self.happened) ** 2))

    @property
    def one_run_brier(self) -> float:
        return float(np.mean(self.one_run != self.happened))

    def bins(self) -> list[Bin]:
        places = np.digitize(self.chance, _EDGES)
        groups = (places == place for place in np.unique(places))
        return [
            Bin(int(own.sum()), float(self.chance[own].mean()), float(self.happened[own].mean()))
            for own in groups
        ]


@dataclass(frozen=True)
class DeskCheck:
    """How the desk did. The last three have an entry for each call that came within 48 h."""

    moments: list[int]
    called: Marks  # from home within 12 h
    uncovered: Marks
    in_band: Array
    miss: Array  # minutes from the desk's middle time. One past 48 h counts as 48 h.
    one_run_miss: Array

    def as_json(self) -> dict[str, Any]:
        events = {
            name: {
                "forecasts": len(marks.chance),
                "brier": marks.brier,
                "one_run_brier": marks.one_run_brier,
                "calibration": [part._asdict() for part in marks.bins()],
            }
            for name, marks in (("called_12h", self.called), ("uncovered", self.uncovered))
        }
        return {
            "moments": len(self.moments),
            **events,
            "calls": len(self.in_band),
            "in_band": float(self.in_band.mean()),
            "miss_minutes": float(self.miss.mean()),
            "one_run_miss_minutes": float(self.one_run_miss.mean()),
        }


def check_desk(
    district: District,
    roster: Roster,
    policy: AnyPolicy = "fifo",
    *,
    futures: int = FUTURES,
    seed: int = 0,
    to_plan: bool = False,
    progress: Progress = lambda share, words: None,
) -> DeskCheck:
    """Forecast through the district's `log`, knowing at each moment only what was known then.

    The parameters are those of `forecast_desk`.
    """
    policy = real_policy(policy)
    futures = limits.whole("futures", futures, 1, MOST_FUTURES)
    trips = district.episode_trips(seed)
    rows = district.log.rows if district.log else ()
    moments = _moments(district, trips, rows)
    starts = _starts_from_home(district.everyone(roster), rows)
    parts = []
    for done, now in enumerate(moments):
        progress(done / len(moments), district.clock.iso(now))
        known = Situation(district, roster, now, seed, to_plan)
        drawn = draw_futures(known, futures, (seed + done) % limits.MAX_SEED)
        played = Played(known, drawn, Player(known, drawn, policy).play(range(futures)))
        run = one_run(known, policy)[1]
        wait = waits(known, played)
        once = waits(known, run)[0]
        real = _real_waits(known, starts)
        early, middle, late = bands(wait)
        came = real <= FURTHEST_CALL
        left = _left_by_the_pool(district, roster, trips, now)
        lineup = known.lineup
        parts.append(
            (
                *((wait < SOON).mean(0), once < SOON, real < SOON),
                played.left[:, lineup].mean(0),
                run.left[0, lineup],
                np.array([known.names[trip] in left for trip in lineup], bool),
                ((early <= real) & (real <= late))[came],
                *(abs(np.minimum(guess, FURTHEST_CALL) - real)[came] for guess in (middle, once)),
            )
        )
    whole = [np.concatenate(column) for column in zip(*parts, strict=True)]
    if not all(map(len, whole)):
        raise InputError("The log has no call for these trains, so there is nothing to check.")
    return DeskCheck(moments, Marks(*whole[:3]), Marks(*whole[3:6]), *whole[6:])


def _moments(district: District, trips: Trips, rows: Iterable[LogRow]) -> list[int]:
    starts = [row.start for row in rows if row.kind == "train"]
    notice = minutes(district.rules.notice_hours)
    first = max(min(starts, default=0) + _RUN_IN, int(trips.departure[0]))
    last = min(max(starts, default=0), int(trips.departure[-1])) - FURTHEST_CALL - notice
    if last < first:
        raise InputError(
            "A check needs a past log and the trains of the same days, for 6 days or more: 3 to "
            "start from, and 2 to see what came. Give them as --log and --trips."
        )
    gap = _LEAST_GAP + (last - first) // _MOST_MOMENTS // DAY * DAY
    return list(range(first, last + 1, gap))[-4 * _MOST_MOMENTS :]


def _starts_from_home(everyone: Roster, rows: Iterable[LogRow]) -> dict[str, list[int]]:
    homes = {engineer.name: engineer.home for engineer in everyone}
    starts = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.start):
        if row.kind in ("train", "van", "recrew") and row.origin == homes.get(row.engineer):
            starts[row.engineer].append(row.start)
    return starts


def _real_waits(known: Situation, starts: dict[str, list[int]]) -> Array:
    """Until each engineer's first call that the desk did not know of."""
    latest = {row.engineer: row.start for row in known.log.rows}
    found = []
    for engineer in known.everyone:
        own = [*starts[engineer.name], np.inf]
        after = max(latest.get(engineer.name, known.now), known.now) + 1
        found.append(own[bisect_left(own, after)] - known.notice - known.now)
    return np.array(found, float)


def _left_by_the_pool(district: District, roster: Roster, trips: Trips, now: int) -> set[str]:
    """Of the coming trains. The Board matches them with the log, as it would to start from it."""
    assert district.log
    pool = {engineer.name for engineer in roster}
    rows = tuple(
        row
        for row in district.log.rows
        if row.engineer in pool and now - DAY < row.start < now + FURTHEST_CALL
    )
    later = replace(district, log=DutyLog(rows, clock=district.clock), now=now)
    packed = district.pack(trips)
    kernels.move(pack_episodes(later, roster, packed[None], trips), 0, kernels.SET_UP, 0)
    left = ~packed["logged"] & (packed["status"] != CANCELLED)
    return {trips.ids[number] for number in np.flatnonzero(left)}
