"""A way of working, such as today's, that is set against others on the same trips."""

from typing import NamedTuple

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError

_SHARED = {
    "days": lambda district: (district.horizon, district.clock),
    "cities and links": lambda district: (district.cities, district.network.links),
    "trips": lambda district: (district.trips, getattr(district.model, "trips", district.model)),
    "disruption": lambda district: (district.disruption, district.recorded, district.absences),
    "time to start from": lambda district: district.now,
}


class Side(NamedTuple):
    name: str
    district: District  # with its own cycle, crew and rules
    roster: Roster | str  # or the planner that makes it
    policy: str


def check_side(side: Side, district: District) -> None:
    for what, part in _SHARED.items():
        if part(side.district) != part(district):
            raise InputError(
                f"The side {side.name} differs from the rest in its {what}, which all must share. "
                "Take that out of its file, and give it to the command."
            )
