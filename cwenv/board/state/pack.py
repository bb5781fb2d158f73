"""From a district, a roster and trips to the engine's arrays."""

from functools import lru_cache

import numpy as np

from cwenv.board.state.known import OVER, POOL_LISTS, BoardState, EngineerState, ShownTrip, View
from cwenv.board.state.truth import RECORDED, Episodes, Progress, copy_of_view
from cwenv.demand.timetable import TrueTrip
from cwenv.district import District
from cwenv.model.calendar import Day, absence_table, write_out
from cwenv.model.disruption import SICKNESS_NOTICE
from cwenv.model.duties import DutyRow
from cwenv.model.network import Network
from cwenv.model.roster import Roster
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.errors import InputError, first_few, suggest
from cwenv.support.records import Array, dtype_of, new_table

# Each is the rule of the same name and `_hours`.
_RULES_IN_MINUTES = (
    *("max_trip", "rest", "total", "limbo", "limbo_after", "streak_gap", "long_rest"),
    *("seventh_rest", "notice", "away_notice", "max_hold", "lineup"),
)
# A trip has a train and a van home. Each of its two Positions at most may add a van out and back.
_DUTIES_A_TRIP = 2
_DUTIES_A_TRIP_WITH_VANS_OUT = 6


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
        queues=new_table(ShownTrip, count, trips),
        due=np.zeros((count, engineers), np.int64),
        absences=np.zeros((1, 0), np.int8),
        next_sick_day=np.zeros((count, engineers), np.int32),
        duties=new_table(DutyRow, count, duties),
    )


def empty_view() -> View:
    """No crew and no trips, to call a kernel with so that it loads."""
    return copy_of_view(new_episodes(1), 0)


def pack_episodes(district: District, roster: Roster, trips: Array, count: int = 1) -> Episodes:
    """Episodes of one district and roster, ready for `events.begin`.

    `trips` are rows of `TrueTrip`: one for each episode, or one that all share. Every episode
    starts out with all of its row in use, and with the absences that the district has on record.
    """
    capacity = trips.shape[1]
    duties = _DUTIES_A_TRIP_WITH_VANS_OUT if district.van_out else _DUTIES_A_TRIP
    episodes = new_episodes(count, len(roster), capacity, duties * capacity)
    episodes.boards[:] = _pack_board(district, len(roster))
    episodes.progress["trips"] = capacity
    episodes.progress["absence_seed"] = RECORDED

    homes = _homes(district, roster)
    first_openings, days = write_out(roster, district.horizon, district.rules.day_start_hour)
    span = days.shape[1]
    crews = episodes.crews
    crews["number"] = np.arange(len(roster))
    crews["home"] = homes
    crews["window"] = [engineer.window_minutes for engineer in roster]
    crews["first_opening"] = first_openings
    crews["days_at"] = np.arange(len(roster)) * span
    crews["last_day"] = span - 1

    absences = episodes.absences
    if rates := district.drawn_disruption:
        episodes.progress["leave"] = rates.leave
        episodes.progress["sickness"] = rates.sickness
        table = absence_table(district.absences, roster, district.horizon, first_openings, span)
        absences = table.reshape(1, -1).repeat(count, 0)
    # Episodes share their days, unless starting one writes to them.
    days = days.reshape(1, -1)
    if count > 1 and (district.disrupted or district.keep_days_off):
        days = days.repeat(count, 0)
    qualifications = tuple(engineer.qualified for engineer in roster)
    _check_qualifications(district.network, roster, homes)
    pools, qualified = _pack_pools(district.network, homes, qualifications)
    return episodes._replace(
        days=days, pools=pools, qualified=qualified, trips=trips, absences=absences
    )


def _pack_board(district: District, engineers: int) -> Array:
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
        longest_van=max(district.network.van_minutes),
        max_delay=district.max_delay * HOUR,
        sickness_notice=max(SICKNESS_NOTICE, latest_call),
        van_home=district.van_home,
        van_out=district.van_out,
        keep_days_off=district.keep_days_off,
        disrupted=district.disrupted,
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
        crew_price=prices.engineer_week * engineers * district.horizon.weeks,
    )
    dtype = dtype_of(BoardState)
    return np.array([tuple(values.get(name, 0) for name in dtype.names or ())], dtype)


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
    network: Network, homes: tuple[int, ...], qualifications: tuple[tuple[str, ...], ...]
) -> tuple[Array, Array]:
    qualified = np.zeros((len(homes), len(network.cities)), bool)
    for row, home, named in zip(qualified, homes, qualifications, strict=True):
        cities = [network.cities.index(city) for city in named] or list(network.neighbours[home])
        row[cities] = True
    engineers, away = np.nonzero(qualified)
    home_of = np.array(homes, int)[engineers]
    whole = POOL_LISTS * network.link_between(home_of, away)
    lists = np.concatenate([whole, whole + 1 + (home_of > away)])
    order = np.argsort(lists, kind="stable")
    entries = POOL_LISTS * len(network.links) + 1
    starts = entries + np.searchsorted(lists[order], np.arange(entries))
    pools = np.concatenate([starts, np.tile(engineers, 2)[order]], dtype=np.int32)
    return pools[None], qualified[None]
