"""The districts and rosters on which the dispatcher is trained."""

from dataclasses import replace

import numpy as np

from cwenv.config import builtin
from cwenv.config.loading import Options, load_district
from cwenv.config.suites import varied_district
from cwenv.config.variety import Dice, timetable
from cwenv.demand.model import Lane
from cwenv.district import District
from cwenv.model.costs import Costs
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import Shift, Staffing

_CYCLE: Options = {"cycle": "5-2", "van_out": True}
_PRACTICE: Options = {"practice": True}
_TRIES = 12  # start hours drawn for each engineer, of which the best is kept


def training_district(number: int, random: np.random.Generator) -> District:
    """Every other eight have some of the options of a working day."""
    eighth, turn = divmod(number, 8)
    if eighth % 2 == 0:
        return _district(eighth // 2 * 8 + turn, random)
    if turn >= 6:
        return _working_day(_district(number + 1 - turn % 2, random), random)
    name = builtin.PAPER_DISTRICTS[turn % 2]
    options = _PRACTICE | {"rules": "statute", "beta": random.uniform(1.05, 1.3)}
    if random.random() < 0.2:
        options |= {"cycle": "11-4", "window": 24}
    return _working_day(load_district(name, **options), random)


def _working_day(district: District, random: np.random.Generator) -> District:
    """Mostly a finite extra board, often the turn, and sometimes prices for them."""
    extras = None
    if random.random() < 0.8:
        extras = max(1, round(sum(district.caps) * random.uniform(0.12, 0.32)))
    costs = district.costs
    if extras is None or random.random() < 0.25:
        costs = replace(
            district.prices,
            run_around=random.choice([0, 0.1, 0.5, 2]),
            day_off=random.choice([0, 0.5, 2, 5]),
            unfilled=random.choice([5, 20, 50]),
        )
    keep_days_off = district.keep_days_off and (costs is None or random.random() < 0.7)
    in_turn = random.random() < 0.55
    return replace(
        district, extra_board=extras, in_turn=in_turn, costs=costs, keep_days_off=keep_days_off
    )


def _district(number: int, random: np.random.Generator) -> District:
    """Of every eight, four are built in, three are made up, and one is out of the ordinary."""
    eighth, turn = divmod(number, 8)
    if turn % 2 == 0:
        name = builtin.PAPER_DISTRICTS[(eighth + turn // 2) % 2]
        options = ({}, _PRACTICE, {}, _PRACTICE, {}, _CYCLE)[(number // 2 + eighth // 3) % 6]
        return load_district(name, **options)
    if turn < 7:
        return varied_district(int(random.integers(10**9)))
    if eighth % 3:
        return _thin_network(random)
    return _unusual(varied_district(int(random.integers(10**9))), random)


def _thin_network(random: np.random.Generator) -> District:
    """Eight to twelve cities around a few junctions. Most links see a train a day or fewer."""
    cities = [f"C{number}" for number in range(random.integers(8, 13))]
    links = [
        (cities[int(number * random.random() ** 2)], cities[number])
        for number in range(1, len(cities))
    ]
    lanes = []
    for link in links:
        weekly = min(float(random.lognormal(1.5, 1.0)), 35)
        hours = random.uniform(1.5, 10)
        for origin, destination in (link, link[::-1]):
            each_way = max(weekly * random.uniform(0.5, 1.5), 1)
            lanes.append(Lane(origin, destination, each_way, hours + 0.5, 1, min_hours=0.5))
    options = ({}, {}, _CYCLE, _PRACTICE)[random.integers(4)]
    options = options | {"links": links, "beta": random.uniform(0.8, 1.3)}
    if random.random() < 0.3:
        return load_district(lanes=lanes, **options)
    trips = timetable(lanes, Dice(int(random.integers(10**9))))
    district = load_district(trips=trips, start=builtin.FIRST_DAY, days=builtin.DAYS, **options)
    return district.moved(builtin.FIRST_DAY, builtin.DAYS)


def _unusual(district: District, random: np.random.Generator) -> District:
    """Short windows, or prices at which the extra board can be the cheaper choice."""
    if random.random() < 0.3:
        return replace(district, planning=replace(district.planning, window_hours=6))
    costs = Costs(
        van=random.uniform(1, 8),
        delay_hour=random.choice([0.02, 1, 4]),
        held_hour=random.choice([0.002, 0.05, 0.3]),
        relief=random.choice([1, 10]),
    )
    return replace(district, costs=costs)


def drawn_roster(district: District, random: np.random.Generator) -> Roster:
    """A sensible roster at random, in a small fraction of a planner's time.

    Each engineer in turn takes the line that covers most of the calls left open by the others.
    """
    staffing = Staffing(district)
    hours = 24 * staffing.pattern_days
    window = round(district.planning.window_hours) + district.max_delay // 2
    notice = round(district.rules.notice_hours)
    departures = district.moved(district.horizon.first_day, 7 * staffing.pattern_days)
    calls = departures.hourly_departures().reshape(-1, 7, hours).sum(1)
    calls = np.roll(calls, district.max_delay // 2 - notice, axis=1)
    # Which hours of the pattern a window holds, for each hour at which it might open.
    held = (np.arange(hours) - np.arange(hours)[:, None]) % hours < window
    held = held.reshape(-1, 24, hours).astype(float)

    shifts: list[Shift] = []
    for home, wanted in enumerate(calls):
        places = staffing.places(home)
        cover = np.zeros((len(places), hours))
        chosen: dict[int, Shift] = {}
        for turn, place in [*enumerate(places)] * 2:
            cover[turn] = 0
            others = cover.sum(0)
            worth = held @ (wanted * np.exp(-others / max(1, len(places) / 10)))
            best = -1.0
            for hour in random.permutation(24)[:_TRIES].tolist():
                patterns = staffing.fullest(hour, place.carry)
                worths = patterns @ worth[:, hour] * random.uniform(0.95, 1, len(patterns))
                if worths.max() > best:
                    best = worths.max()
                    chosen[turn] = Shift(home, hour, patterns[worths.argmax()], place.name)
            cover[turn] = chosen[turn].days @ held[:, chosen[turn].hour]
        shifts += chosen.values()
    return staffing.roster(shifts)
