"""Made-up districts to train on, so that a policy carries over to districts that it never met."""

import math
from collections.abc import Sequence
from random import Random
from typing import TypeVar

from cwenv.config import builtin
from cwenv.config.loading import Options
from cwenv.demand.model import Lane
from cwenv.model.crew import Person
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY, HOUR, to_minute

Choice = TypeVar("Choice")

# No district of the test suite has one of these shapes.
NETWORKS = (
    "A:B",
    "A:B,B:C",
    "A:B,B:C,C:A",
    "A:B,B:C,C:D",
    "A:B,A:C,A:D",
    "A:B,B:C,B:D,C:D,D:E",
)

_TRIPS_AN_ENGINEER_WEEK = 3
_TIMETABLE_START = to_minute(builtin.FIRST_DAY) + 7 * HOUR


class Dice:
    """Draws that use only `Random.random`, whose sequence no Python version may change."""

    def __init__(self, seed: int) -> None:
        self._random = Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._random()

    def chance(self, share: float) -> bool:
        return self._random() < share

    def one_of(self, choices: Sequence[Choice]) -> Choice:
        return choices[int(self._random() * len(choices))]


def varied_options(number: int) -> Options:
    """The options of made-up district `number`, for `load_district`. They never change."""
    dice = Dice(number)
    links = NETWORKS[number % len(NETWORKS)]
    lanes = _lanes(dice, links)
    options: Options = {
        "links": links,
        "van_hours": [round(dice.between(1.5, 3.5), 1) for _ in links.split(",")],
        "beta": round(dice.between(1.0, 1.4), 2),
        "window": dice.one_of((8, 10, 12, 12, 12, 16, 24)),
        "max_delay": dice.one_of((0, 1, 2, 2, 2, 4)),
        "rules": dice.one_of(("paper", "statute")),
        "van_home": dice.chance(0.05),
        "van_out": dice.chance(0.65),
        "cycle": dice.one_of(("none", "none", "5-2", "5-2", "5-2", "6-3", "11-4")),
        "disruption": dice.one_of(("none", "none", "typical", "typical", "typical", _odds(dice))),
    }
    if options["cycle"] == "none":
        options["keep_days_off"] = dice.chance(0.3)
    if dice.chance(0.3):
        options["costs"] = _prices(dice)
    if "," in links and dice.chance(0.3):
        options["crew"] = partly_qualified(lanes, options["beta"], every=dice.one_of((2, 3)))
    if dice.chance(0.25):
        return options | {"trips": timetable(lanes, dice)}
    return options | {"lanes": lanes}


def daily_swell(depth: float, peak_hour: float) -> tuple[float, ...]:
    """Weights by hour, with one smooth rise and fall a day."""
    angles = (2 * math.pi * (hour - peak_hour) / 24 for hour in range(24))
    return tuple(round(math.exp(depth * math.cos(angle)), 3) for angle in angles)


def partly_qualified(lanes: Sequence[Lane], beta: float, every: int) -> tuple[Person, ...]:
    """A crew for the lanes. At a junction, one in `every` may drive to only one neighbour."""
    crew: list[Person] = []
    for home in sorted({lane.origin for lane in lanes}):
        leaving = [lane for lane in lanes if lane.origin == home]
        weekly = sum(lane.trips_per_week for lane in leaving)
        for turn in range(max(2, round(beta * weekly / _TRIPS_AN_ENGINEER_WEEK))):
            limited = len(leaving) > 1 and turn % every == 0
            only = leaving[turn // every % len(leaving)].destination
            crew.append(Person(f"{home}{turn + 1}", home, qualified=(only,) if limited else ()))
    return tuple(crew)


def timetable(lanes: Sequence[Lane], dice: Dice) -> Trips:
    """Four weeks of trains that each leave at their own time of day, on most days."""
    cities = list(dict.fromkeys(lane.origin for lane in lanes))
    rows = []
    for lane in lanes:
        trains = math.ceil(lane.trips_per_week / 6)
        for _ in range(trains):
            minute = 5 * int(dice.between(0, DAY / 5))
            hours = min(lane.max_hours, lane.mean_hours + dice.between(-1.5, 1.5))
            for day in range(builtin.DAYS):
                if dice.chance(lane.trips_per_week / 7 / trains):
                    leaves = _TIMETABLE_START + day * DAY + minute
                    ends = (cities.index(lane.origin), cities.index(lane.destination))
                    rows.append((*ends, leaves, leaves + round(hours * HOUR)))
    return Trips(cities, *zip(*rows, strict=True))


def _lanes(dice: Dice, links: str) -> list[Lane]:
    rhythmic = dice.chance(0.5)
    weekend = round(dice.between(0.4, 1), 2) if rhythmic else 1
    lanes = []
    for link in links.split(","):
        ends = link.split(":")
        weekly = dice.between(10, 28)
        hours = round(dice.between(4.5, 10.5), 1)
        for origin, destination in (ends, ends[::-1]):
            depth = dice.between(0, 1.2) if rhythmic else 0
            lane = Lane(
                origin,
                destination,
                trips_per_week=round(weekly * dice.between(0.85, 1.15), 1),
                mean_hours=hours,
                by_hour=daily_swell(depth, dice.between(0, 24)),
                by_weekday=(1, 1, 1, 1, 1, weekend, weekend),
            )
            lanes.append(lane)
    return lanes


def _odds(dice: Dice) -> dict[str, float]:
    return {
        "cancelled": round(dice.between(0, 0.08), 3),
        "extra": round(dice.between(0, 0.08), 3),
        "leave": round(dice.between(0, 0.12), 3),
        "sickness": round(dice.between(0, 0.05), 3),
    }


def _prices(dice: Dice) -> dict[str, float]:
    return {
        "delay_hour": dice.one_of((0.02, 0.1, 0.5)),
        "van": dice.one_of((0.02, 0.3, 1.0)),
        "held_hour": dice.one_of((0.002, 0.02, 0.08)),
        "relief": dice.one_of((1, 3)),
    }
