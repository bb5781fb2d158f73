"""What the audit finds."""

from typing import Literal, NamedTuple

Rule = Literal[
    "overlap",
    "place",
    "route",
    "van",
    "trip_twice",
    "trip_length",
    "rest",
    "short_hold",
    "long_hold",
    "total_hours",
    "limbo",
    "long_rest",
    "seventh",
    "window",
    "not_on_roster",
    "relief",
    "break",
    "short_break",
    "absent",
    "qualified",
    "link",
]


class Breach(NamedTuple):
    """One broken rule. `time` is the start of the duty at fault, and `detail` gives the figures."""

    engineer: str
    time: int
    rule: Rule
    detail: str
