"""From a district, a roster and trips to the engine's arrays."""

from dataclasses import astuple
from functools import lru_cache

import numpy as np

from cwenv.board.state.known import (
    LONG_AGO,
    OVER,
    POOL_LISTS,
    BoardState,
    EngineerState,
    ShownTrip,
    View,
)
from cwenv.board.state.log import pack_log
from cwenv.board.state.truth import RECORDED, Account, Episodes, LoggedDuty, Progress, copy_of_view
from cwenv.demand.timetable import TrueTrip
from cwenv.district import District
from cwenv.model.calendar import Day, absence_table, write_out
from cwenv.model.costs import NO_PAY, Pay
from cwenv.model.disruption import SICKNESS_NOTICE, lateness_of
from cwenv.model.duties import DutyRow
from cwenv.model.network import Network
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.errors import InputError, first_few, suggest
from cwenv.support.records import Array, dtype_of, new_table

_YEAR = 366 * DAY
# Each is the rule of the same name and `_hours`.
_RULES_IN_MINUTES = (
    *("max_trip", "rest", "total", "limbo", "limbo_after", "streak_gap", "long_rest"),
    *("seventh_rest", "notice", "away_notice", "max_hold", "lineup"),
)
# A trip has a train and a van home. Each of its two Positions at most may add a van out and back.
_DUTIES_A_TRIP = 2
_DUTIES_A_TRIP_WITH_VANS_OUT = 6
_DUTIES_A_LOGGED_TOUR = 3  # its last row, a way home and a recrew


def new_episodes(count: int, engineers: int = 0, trips: int = 0, duties: int = 0) -> Episodes:
    """Empty episodes that are over, with room for this many of each thing, and no roster."""
    boards = new_table(BoardState, count)
    boards["kind"] = OVER
    return Episodes(
        boards=boards,
        crews=new_table(EngineerState, count, engineers),
        days=new_table(Day, 1, 0),
        pools=np.zeros((1, 0), np.int32),
        qualified=np.zeros((1, 0, 0), bool),
        progress=new_table(Progress, count),
        trips=new_table(TrueTrip, 1, 0),
        queues=new_table(ShownTrip, count, trips + 1),  # with a row to spare
        due=np.zeros((count, engineers), np.int64),
        absences=np.zeros((1, 0), np.int8),
        accounts=new_table(Account, count, engineers),
        duties=new_table(DutyRow, count, duties),
        log=new_table(LoggedDuty, 1, 0),
        pay=new_table(Pay, 1),
    )


def empty_view() -> View:
    """No crew and no trips, to call a kernel with so that it loads."""
    return copy_of_view(new_episodes(1), 0)


def pack_episodes(
    district: District, roster: Roster, trips: Array, plan: Trips | None = None
) -> Episodes:
    """An episode of a district and a roster, ready for `events.begin`.

    `trips` are rows of `TrueTrip`, for it or for several that it is to run in turn. It starts out
    with all of its row in use, and with the absences that the district has on record. `plan` is
    those trips by name, where they are known, for the log to be matched with.
    """
    pool = len(roster)
    roster = district.everyone(roster)
    capacity = trips.shape[1]
    duties = _DUTIES_A_TRIP_WITH_VANS_OUT if district.van_out else _DUTIES_A_TRIP
    duties = (duties + district.has_extra_board) * capacity
    duties += _DUTIES_A_LOGGED_TOUR * len(roster) * (district.log is not None)
    episodes = new_episodes(1, len(roster), capacity, duties)
    episodes.boards[:] = _pack_board(district, pool, len(roster))
    episodes.progress["trips"] = capacity
    episodes.progress["absence_seed"] = RECORDED
    episodes.pay[:] = astuple(district.pay or NO_PAY)

    homes = _homes(district, roster)
    hour = district.rules.day_start_hour
    first_openings, days = write_out(roster, district.horizon, hour, district.clock)
    span = days.shape[1]
    crew = episodes.crews[0]
    crew["number"] = np.arange(len(roster))
    crew["home"] = homes
    crew["window"] = [engineer.window_minutes for engineer in roster]
    crew["dated"] = ((days["shift"] != 0) | (days["window"] != crew["window"][:, None])).any(1)
    crew["keeps_breaks"] = district.keep_days_off | (crew["number"] >= pool)
    crew["first_opening"] = first_openings
    crew["days_at"] = np.arange(len(roster)) * span
    crew["last_day"] = span - 1

    absences = episodes.absences
    if rates := district.drawn_disruption:
        episodes.progress["leave"] = rates.leave
        episodes.progress["sickness"] = rates.sickness
        table = absence_table(district.absences, roster, district.horizon, first_openings, span)
        absences = table.reshape(1, -1)
    qualifications = tuple(engineer.qualified for engineer in roster)
    _check_qualifications(district.network, roster, homes)
    pools, qualified = _pack_pools(district.network, homes, qualifications, pool)
    log = pack_log(district, roster, plan)
    episodes.progress["log_rows"] = len(log)
    return episodes._replace(
        days=days.reshape(1, -1),
        pools=pools,
        qualified=qualified,
        trips=trips,
        absences=absences,
        log=log[None],
    )


def _pack_board(district: District, pool: int, engineers: int) -> Array:
    rules = district.rules
    prices = district.prices
    values: dict[str, float] = {
        name: minutes(getattr(rules, f"{name}_hours")) for name in _RULES_IN_MINUTES
    }
    # Under changed rules sickness is known sooner, so that no call is promised in its window.
    latest_call = values["notice"] - values["away_notice"] + district.max_delay * HOUR
    values.update(
        kind=OVER,
        epoch=district.horizon.start,
        end=district.horizon.days * DAY,
        cities=len(district.cities),
        engineers=engineers,
        pool=pool,
        starts_at=LONG_AGO if (at := district.starts_at) is None else at - district.horizon.start,
        longest_van=max(district.network.van_minutes),
        max_delay=district.max_delay * HOUR,
        sickness_notice=max(SICKNESS_NOTICE, latest_call),
        van_home=district.van_home,
        van_out=district.van_out,
        keep_days_off=district.keep_days_off,
        disrupted=district.disrupted,
        extra_board=district.has_extra_board,
        in_turn=district.in_turn,
        recrew=minutes(district.relief_hours),
        priced=district.costs is not None,
        streak_limit=rules.streak_limit,
        monthly=rules.period == "month",
        streak_by_gaps=rules.streak_by == "gaps",
        vans_count=rules.vans_count,
        limbo_extends_rest=rules.limbo_extends_rest,
        held_van_is_seventh=rules.held_van_is_seventh,
        uncovered_price=prices.uncovered,
        delay_price=prices.delay_hour / HOUR,
        van_price=prices.van,
        held_price=prices.held_hour / HOUR,
        relief_price=prices.relief,
        run_around_price=prices.run_around,
        day_off_price=prices.day_off,
        unfilled_price=prices.unfilled,
        crew_price=prices.engineer_week * pool * (district.counted_days / 7),
        **_clock_changes(district),
        **lateness_of(district.expected_disruption)._asdict(),
    )
    dtype = dtype_of(BoardState)
    return np.array([tuple(values.get(name, 0) for name in dtype.names or ())], dtype)


def _clock_changes(district: District) -> dict[str, int]:
    """The last change before the horizon, and the two after it, which then come round each year."""
    clock = district.clock
    zero = district.horizon.start
    coming = [minute - zero for minute in clock.changes(zero, zero + 2 * _YEAR)]
    if not coming:
        return {}
    past = clock.changes(zero - _YEAR, zero)
    return {
        "clock_shift": clock.to_wall(zero + coming[0]) - zero - coming[0],
        "clock_set": past[-1] - zero if past else LONG_AGO,
        "clock_shifts_at": coming[0],
        "clock_shifts_for": coming[1] - coming[0] if coming[1:] else _YEAR,
    }


def _homes(district: District, roster: Roster) -> tuple[int, ...]:
    index = {city: number for number, city in enumerate(district.cities)}
    for engineer in roster:
        if engineer.home not in index:
            raise InputError(
                f"Engineer {engineer.name!r} lives in {engineer.home!r}, which is not in the "
                f"district. {suggest(engineer.home, district.cities)}"
            )
    return tuple(index[engineer.home] for engineer in roster)


def _check_qualifications(network: Network, roster: Roster, homes: tuple[int, ...]) -> None:
    for engineer, home in zip(roster, homes, strict=True):
        for city in engineer.qualified:
            near = [network.cities[other] for other in network.neighbours[home]]
            if city not in near:
                raise InputError(
                    f"Engineer {engineer.name!r} is qualified for {city!r}, but no link joins it "
                    f"to their home, {engineer.home}. Its neighbours are {first_few(near, 12)}."
                )


@lru_cache(8)  # a planner tries many rosters with the same homes
def _pack_pools(
    network: Network, homes: tuple[int, ...], qualifications: tuple[tuple[str, ...], ...], pool: int
) -> tuple[Array, Array]:
    qualified = np.zeros((len(homes), len(network.cities)), bool)
    for row, home, named in zip(qualified, homes, qualifications, strict=True):
        cities = [network.cities.index(city) for city in named] or list(network.neighbours[home])
        row[cities] = True
    engineers, away = np.nonzero(qualified[:pool])
    home_of = np.array(homes, int)[engineers]
    whole = POOL_LISTS * network.link_between(home_of, away)
    lists = np.concatenate([whole, whole + 1 + (home_of > away)])
    order = np.argsort(lists, kind="stable")
    entries = POOL_LISTS * len(network.links) + 1
    starts = entries + np.searchsorted(lists[order], np.arange(entries))
    pools = np.concatenate([starts, np.tile(engineers, 2)[order]], dtype=np.int32)
    return pools[None], qualified[None]
