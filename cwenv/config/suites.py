"""Named sets of districts: one to train on, one to tune on, and one to be judged on."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations
from typing import Any

from cwenv.config import builtin
from cwenv.config.loading import Options, load_district, merged
from cwenv.config.tasks import TASKS
from cwenv.config.variety import Dice, daily_swell, partly_qualified, timetable, varied_options
from cwenv.demand.model import Lane
from cwenv.district import District
from cwenv.support.errors import InputError, suggest

# The numbers of made-up districts. Any other is free for more training.
TRAINING_NUMBERS = range(42)
VALIDATION_NUMBERS = range(10**9, 10**9 + 12)


def load_suite(name: str, **options: Any) -> tuple[District, ...]:
    """The districts of the suite `train`, `validation` or `test`, with any options changed in all.

    No network of `test` has the shape of one in the others. Every district draws its trips.
    The name of a benchmark task gives the districts that may be trained on for it.
    """
    if name not in (known := (*SUITES, *TASKS)):
        raise InputError(f"Unknown suite {name!r}. {suggest(name, known)}")
    given = {key: value for key, value in options.items() if value is not None}
    members = _of_task(name, _training) if name in TASKS else _SUITES[name]()
    return tuple(_district(merged(own, given)) for own in members)


def scored_districts(task: str) -> tuple[District, ...]:
    """Those on which a benchmark task is scored."""
    return tuple(map(_district, _of_task(task, _test)))


def _of_task(name: str, networks: Callable[[], list[Options]]) -> list[Options]:
    task = TASKS[name]
    members = networks() if task.unseen else [{"name": name}]
    return [merged(own, task.options) for own in members]


def varied_district(number: int) -> District:
    """One of an endless supply of made-up districts, of the kind that `train` holds."""
    return _district(_varied(number))


def _district(options: Options) -> District:
    if "trips" not in options:
        return load_district(**options)
    # A timetable is demand to draw from, on whatever days are asked for.
    asked = load_district(start=options.pop("start", None), days=options.pop("days", None))
    own = load_district(**options, start=builtin.FIRST_DAY, days=builtin.DAYS)
    return own.moved(asked.horizon.first_day, asked.horizon.days)


def _varied(number: int) -> Options:
    return {"name": f"varied-{number}"} | varied_options(number)


def _training() -> list[Options]:
    built_in: list[Options] = []
    for name in ("two-city", "three-city", "hub"):
        built_in.append({"district": name})
        built_in.append({"district": name, "name": f"{name}-practice", "practice": True})
    return built_in + [_varied(number) for number in TRAINING_NUMBERS]


def _validation() -> list[Options]:
    return [
        _varied(number) | {"name": f"validation-{place}"}
        for place, number in enumerate(VALIDATION_NUMBERS, 1)
    ]


def _network(**links: tuple[float, float, float]) -> Options:
    """Links, named by their two cities, from trips a week each way, their hours and the van's."""
    lanes = [
        Lane(origin, destination, weekly, hours)
        for name, (weekly, hours, _) in links.items()
        for origin, destination in permutations(name)
    ]
    return {
        "links": [tuple(name) for name in links],
        "van_hours": [van for _, _, van in links.values()],
        "lanes": lanes,
    }


def _test() -> list[Options]:
    corridor = _network(AB=(18, 7.5, 2.5), BC=(24, 9, 3), CD=(20, 6, 2), DE=(14, 8, 3))
    ring = _network(AB=(16, 6.5, 2), BC=(20, 8, 3), CD=(16, 9.5, 3.5), DA=(22, 5.5, 2))
    star = _network(AB=(20, 6, 2), AC=(15, 8.5, 3), AD=(12, 10, 3.5), AE=(18, 5, 1.5))
    fork = _network(AB=(26, 8, 2.5), BC=(22, 7, 2.5), CD=(12, 5, 1.5), CE=(14, 9, 3))
    port = _network(AB=(30, 6, 2), BC=(14, 8, 3), BD=(14, 7, 2.5), CD=(8, 4.5, 1.5))
    diamond = _network(
        AB=(16, 7, 2), AC=(14, 8, 3), BC=(10, 5, 1.5), BD=(18, 9, 3), CD=(12, 6.5, 2.5)
    )
    branches = _network(
        AC=(12, 6, 2), BC=(14, 9, 3), CD=(28, 8, 2.5), DE=(16, 5.5, 2), DF=(10, 10, 3.5)
    )
    circle = _network(AB=(14, 8, 3), BC=(14, 6, 2), CD=(18, 7, 2.5), DE=(12, 9, 3), EA=(16, 5, 1.5))
    # More trains run to the port than from it, and mostly by night.
    port["lanes"] = [
        replace(
            lane,
            trips_per_week=lane.trips_per_week * (1.2 if lane.destination < lane.origin else 0.8),
            by_hour=daily_swell(0.9, peak_hour=2),
        )
        for lane in port["lanes"]
    ]
    fork["trips"] = timetable(fork.pop("lanes"), Dice(0))
    star["crew"] = partly_qualified(star["lanes"], beta=1.25, every=2)
    winter = {"cancelled": 0.07, "extra": 0.07, "sickness": 0.06}
    dear = {"van": 0.6, "held_hour": 0.04, "delay_hour": 0.25, "relief": 2}
    return [
        corridor | {"name": "corridor"},
        ring | {"name": "ring", "practice": True},
        star | {"name": "star-qualified", "practice": True, "cycle": "6-3"},
        fork | {"name": "fork-timetable", "practice": True, "rules": "statute"},
        port | {"name": "port-nights", "cycle": "4-2", "van_out": True, "window": 10},
        diamond | {"name": "diamond-priced", "practice": True, "costs": dear},
        branches | {"name": "branches-winter", "practice": True, "disruption": winter, "beta": 1.4},
        circle | {"name": "circle-statute", "cycle": "11-4", "rules": "statute", "max_delay": 3},
    ]


_SUITES: dict[str, Callable[[], list[Options]]] = {
    "train": _training,
    "validation": _validation,
    "test": _test,
}
SUITES = tuple(_SUITES)
