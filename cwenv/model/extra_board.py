"""The extra board: engineers on call round the clock, who take the jobs that the pool leaves."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from cwenv.model.crew import Person
from cwenv.model.planning import Cycle
from cwenv.model.roster import Engineer, Roster
from cwenv.support.clock import DAY, HOUR

USUAL_CYCLE = Cycle(6, 3)  # as at BNSF
LONGEST_WAIT = 8 * HOUR  # of a job, for an extra engineer


def numbered(cities: Sequence[str], counts: Sequence[int], taken: Collection[str]) -> list[Person]:
    """X1, X2 and so on, home by home, with no name that is `taken`."""
    homes = [city for city, count in zip(cities, counts, strict=True) for _ in range(count)]
    prefix = "X"
    while any(f"{prefix}{number + 1}" in taken for number in range(len(homes))):
        prefix += "X"
    return [Person(f"{prefix}{n + 1}", home, board="extra") for n, home in enumerate(homes)]


def extra_roster(people: Sequence[Person], cycle: Cycle, day: date, day_start_hour: int) -> Roster:
    """Each home's breaks are spread evenly over the cycle, and set off from the last home's.

    Turns go by the calendar and not by `day`, the first that is run, so that months run on.
    """
    first_day = day - timedelta(cycle.days + day.toordinal() % cycle.days)
    pattern = "W" * cycle.on + "O" * cycle.off
    homes = list(dict.fromkeys(person.home for person in people))
    engineers = []
    for person in people:
        fellows = [other for other in people if other.home == person.home]
        share = (fellows.index(person) + homes.index(person.home) % 2 / 2) / len(fellows)
        turn, hour = divmod(round(share * cycle.days * 24), 24)
        engineer = Engineer(
            name=person.name,
            home=person.home,
            first_day=first_day,
            window_start=(day_start_hour + hour) * HOUR % DAY,
            window_minutes=DAY,
            days=pattern[-turn:] + pattern[:-turn] if turn else pattern,
            qualified=person.qualified,
        )
        engineers.append(engineer)
    return Roster(tuple(engineers))
