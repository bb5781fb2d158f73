"""The built-in districts. The two lines are fitted to the tables of Guo and Bard."""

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
    # B, C and D make a loop, with A and E on branches. Its trips are of mixed lengths.
    "hub": (
        ("A", "B", "C", "D", "E"),
        Rhythm(
            _both_ways("A", "B", 8.0, 8.37)
            + _both_ways("B", "C", 10.0, 7.0)
            + _both_ways("B", "D", 9.0, 6.0)
            + _both_ways("C", "D", 16.0, 5.0)
            + _both_ways("D", "E", 12.0, 9.5)
        ),
    ),
}
PAPER_DISTRICTS = ("two-city", "three-city")
