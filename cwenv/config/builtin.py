"""The built-in districts, fitted to the tables of Guo and Bard."""

from datetime import date

from cwenv.demand.model import Lane, Rhythm

FIRST_DAY = date(2026, 1, 5)
DAYS = 28


def _both_ways(one: str, other: str, gap_hours: float, mean_hours: float) -> tuple[Lane, ...]:
    return tuple(Lane(a, b, 168 / gap_hours, mean_hours) for a, b in ((one, other), (other, one)))


DISTRICTS = {
    "two-city": (("A", "B"), Rhythm(_both_ways("A", "B", 8.0, 8.37))),
    "three-city": (
        ("A", "B", "C"),
        Rhythm(_both_ways("A", "B", 8.0, 8.37) + _both_ways("B", "C", 6.34, 10.9)),
    ),
}
